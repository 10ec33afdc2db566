"""The advice as every page of the workshop shows it. All its words come from the one decision."""

from dss.dashboard.widgets import show
from dss.decision.decision import decision_of
from dss.decision.ranking import Ranking
from dss.wording.advice import WordedAdvice, word_advice


def worded(ranking: Ranking) -> WordedAdvice:
    """The advice that follows from `ranking`."""
    return word_advice(decision_of(ranking))


def doubts(words: WordedAdvice) -> None:
    """How sure the advice is, for a page that has already given its next step."""
    show.bullets([line for line in words.confidence if line != words.next_step] or [words.margin])


def cautions(words: WordedAdvice) -> None:
    """The study's caveat and the warnings, then what the advice covers."""
    show.text(*words.cautions)
    show.text(" ".join(words.covers), quiet=True)

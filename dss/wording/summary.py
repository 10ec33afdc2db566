"""The decision in a few sentences, for those who were not in the room."""

from dataclasses import dataclass

from dss.common.formatting import listing, quoted, signed
from dss.decision.decision import Decision, decision_of
from dss.decision.ranking import Ranking
from dss.decision.trade_offs import Difference
from dss.wording import sentences
from dss.wording.advice import WordedAdvice

_MOST = 3


@dataclass(frozen=True, eq=False)
class Brief(WordedAdvice):
    """The advice, and the case for it."""

    gains: list[str]
    """Against the runner-up, the greatest first."""
    losses: list[str]
    overturn: list[str]
    futures: str
    ruled_out: str


def brief(source: Decision | Ranking) -> Brief:
    """Word a decision for a one-page summary."""
    decision = decision_of(source)
    ranking, switchings, gaps = decision.ranking, decision.sensitivity.switching, decision.differences
    overturning = [sentences.overturn(item) for item in switchings[:_MOST] if item.nearest]
    some_out = ranking.ruled_out and decision.advice.option
    return Brief(
        decision,
        gains=[_difference(gap) for gap in gaps if gap.points > 0][:_MOST],
        losses=[_difference(gap) for gap in reversed(gaps) if gap.points < 0][:_MOST],
        overturn=(overturning or [sentences.firmness(ranking, switchings)]) if ranking.runner_up else [],
        futures=sentences.across_futures(ranking) if len(ranking.futures) > 1 else "",
        ruled_out=f"Ruled out by a hard limit: {listing(map(quoted, ranking.ruled_out))}." if some_out else "",
    )


def _difference(gap: Difference) -> str:
    return f"{gap.criterion}: {gap.own} against {gap.other} ({signed(gap.points)} points)"

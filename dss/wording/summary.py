"""The decision in a few sentences, for those who were not in the room."""

from dataclasses import dataclass

from dss.common.formatting import counted, listing, percent, signed
from dss.decision.acceptability import Acceptability, acceptability
from dss.decision.groups import group
from dss.decision.noise import Noise, noise
from dss.decision.ranking import Ranking
from dss.decision.switching import Switching, by_criterion
from dss.decision.trade_offs import Difference, differences
from dss.wording import sentences

BAND = 0.25
"""How far each swing is taken to be uncertain, as a share of itself."""
_MOST = 3


@dataclass(frozen=True, eq=False)
class Brief:
    """All text is plain. What does not apply to a study is empty."""

    recommendation: str
    margin: str
    confidence: list[str]
    """Simulation noise, doubt about the weights, and the stakeholders."""
    gains: list[str]
    """Against the runner-up, the greatest first."""
    losses: list[str]
    overturn: list[str]
    futures: str
    cautions: list[str]
    noise: Noise | None
    switchings: list[Switching]
    differences: list[Difference]
    banded: Acceptability
    """Rank acceptability with every swing varied by `BAND`."""


def brief(ranking: Ranking) -> Brief:
    found, switchings = noise(ranking), by_criterion(ranking)
    banded = acceptability(ranking, 2_000, "band", band=BAND)
    gaps = differences(ranking, ranking.leader, ranking.runner_up) if ranking.runner_up else []
    overturning = [sentences.overturn(item) for item in switchings[:_MOST] if item.nearest]
    return Brief(
        recommendation=_recommendation(ranking, found),
        margin=sentences.headline(ranking),
        confidence=_confidence(ranking, found, banded) if ranking.runner_up else [],
        gains=[_difference(gap) for gap in gaps if gap.points > 0][:_MOST],
        losses=[_difference(gap) for gap in reversed(gaps) if gap.points < 0][:_MOST],
        overturn=(overturning or [sentences.firmness(ranking, switchings)]) if ranking.runner_up else [],
        futures=sentences.across_futures(ranking) if len(ranking.futures) > 1 else "",
        cautions=_cautions(ranking),
        noise=found,
        switchings=switchings,
        differences=gaps,
        banded=banded,
    )


def _recommendation(ranking: Ranking, found: Noise | None) -> str:
    tied = [ranking.options[index] for index in ranking.order if ranking.option_ranks[index] == 1]
    if ranking.leader in ranking.ruled_out:
        return "No option can be recommended: each breaks a hard limit."
    if len(tied) > 1:
        return f"{listing(tied)} are equally good."
    if found and found.too_close:
        rival = max(ranking.order[1:], key=found.chance.__getitem__)
        return f"{ranking.leader} is ahead, but too close to {ranking.options[rival]} to call."
    return f"We recommend {ranking.leader}."


def _confidence(ranking: Ranking, found: Noise | None, banded: Acceptability) -> list[str]:
    share = sentences.chance(banded.shares[ranking.order[0], 0])
    lines = [
        sentences.certainty(ranking, found),
        f"If every swing may be off by {percent(BAND)}, it still comes first in {share} of cases.",
    ]
    if stakeholders := group(ranking):
        lines.append(f"Stakeholders: {sentences.agreement(stakeholders)}")
    return lines


def _difference(gap: Difference) -> str:
    return f"{gap.criterion}: {gap.own} against {gap.other} ({signed(gap.points)} points)"


def _cautions(ranking: Ranking) -> list[str]:
    cautions = [ranking.study.caveat] if ranking.study.caveat else []
    if ranking.ruled_out and ranking.leader not in ranking.ruled_out:
        cautions.append(f"Ruled out by a hard limit: {listing(ranking.ruled_out)}.")
    if failures := ranking.results.failures:
        cautions.append(f"{counted(len(failures), 'replication')} failed, and the figures leave them out.")
    return cautions

"""Stakeholders side by side: where they disagree, and whether it changes the winner."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.switching import by_criterion


@dataclass(frozen=True)
class Disagreement:
    """The lowest and highest weight on one criterion, and whose they are."""

    criterion: str
    low: float
    lowest: str
    high: float
    highest: str
    matters: bool
    """Whether moving the group's weight to either stakeholder's would, alone, change the leader."""


@dataclass(frozen=True, eq=False)
class Group:
    """The agreed ranking, and each stakeholder's own by name."""

    agreed: Ranking
    rankings: Mapping[str, Ranking]

    @property
    def weights(self) -> Floats:
        """[stakeholder, criterion]"""
        return np.array([ranking.weights for ranking in self.rankings.values()])

    @property
    def dissenters(self) -> dict[str, str]:
        """Those for whom the group's leader is not first, with their own leader."""
        leader = self.agreed.order[0]
        return {name: ranking.leader for name, ranking in self.rankings.items() if ranking.option_ranks[leader] > 1}

    @property
    def mean_swings(self) -> dict[str, float]:
        """The mean of the normalised weights, as swings with the greatest at 100: a start for agreement."""
        mean = self.weights.mean(axis=0)
        return dict(zip(self.agreed.criteria, np.round(100 * mean / mean.max(), 1).tolist(), strict=True))

    @property
    def disagreements(self) -> list[Disagreement]:
        """Every criterion, the widest gap first."""
        names, safe = list(self.rankings), {switching.name: switching for switching in by_criterion(self.agreed)}
        found = []
        for criterion, column in zip(self.agreed.criteria, self.weights.T, strict=True):
            low, high = float(column.min()), float(column.max())
            matters = low < safe[criterion].low - 1e-12 or high > safe[criterion].high + 1e-12
            found.append(Disagreement(criterion, low, names[column.argmin()], high, names[column.argmax()], matters))
        return sorted(found, key=lambda gap: gap.low - gap.high)


def group(ranking: Ranking, swings: Mapping[str, Mapping[str, float]] | None = None) -> Group | None:
    """The study's stakeholders, or anyone's `swings` by name. None if there is nobody."""
    if swings is None:
        swings = {stakeholder.name: stakeholder.swings for stakeholder in ranking.study.stakeholders}
    return Group(ranking, {name: ranking.reweighted(own) for name, own in swings.items()}) if swings else None

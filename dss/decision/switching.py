"""One weight moved from 0 to 1, the others keeping their proportions. Each score is then a line, so this is exact."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dss.decision.additive import TIE, normalised
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats


@dataclass(frozen=True, eq=False)
class Switching:
    """The leader stays first while the weight of a criterion, or of a branch, is between `low` and `high`."""

    name: str
    weight: float
    low: float
    high: float
    below: str | None
    """The option that takes over under `low`, if any does."""
    above: str | None
    at_zero: Floats
    """Every option's score when this weight is 0."""
    at_one: Floats

    @property
    def nearest(self) -> tuple[float, str] | None:
        """The switching weight closest to the present one, and the option that takes over there."""
        ends = [(end, rival) for end, rival in ((self.low, self.below), (self.high, self.above)) if rival is not None]
        return min(ends, key=lambda end: abs(end[0] - self.weight), default=None)

    @property
    def margin(self) -> float:
        """How far the weight must move to unseat the leader; infinite if no move can."""
        return abs(self.nearest[0] - self.weight) if self.nearest else np.inf


def by_criterion(ranking: Ranking) -> list[Switching]:
    """Every criterion, the one that must change least first."""
    single = np.eye(len(ranking.criteria), dtype=bool)
    found = (_switching(ranking, name, members) for name, members in zip(ranking.criteria, single, strict=True))
    return sorted(found, key=lambda switching: switching.margin)


def by_branch(ranking: Ranking) -> list[Switching]:
    """The same for every branch of the value tree."""
    found = (_switching(ranking, name, members) for name, members in branches(ranking).items())
    return sorted(found, key=lambda switching: switching.margin)


def branches(ranking: Ranking) -> dict[str, NDArray[np.bool_]]:
    """Each branch's path, such as "Cost/Fleet", with the criteria under it."""
    paths = [scale.criterion.branch for scale in ranking.scales]
    every = dict.fromkeys(path[:depth] for path in paths for depth in range(1, len(path) + 1))
    return {"/".join(branch): np.array([path[: len(branch)] == branch for path in paths]) for branch in every}


def part_scores(ranking: Ranking, members: NDArray[np.bool_]) -> Floats:
    """Options' scores on some criteria alone. If those have no weight at all, they count equally."""
    weights = ranking.weights[members]
    return ranking.option_values[:, members] @ normalised(weights if weights.any() else np.ones(len(weights)))


def _switching(ranking: Ranking, name: str, members: NDArray[np.bool_]) -> Switching:
    at_one = part_scores(ranking, members)
    at_zero = at_one if members.all() else part_scores(ranking, ~members)
    weight, leader = min(float(ranking.weights[members].sum()), 1.0), ranking.order[0]
    ahead_at_zero, ahead_at_one = at_zero[leader] - at_zero, at_one[leader] - at_one

    def first_crossing(wins: NDArray[np.bool_], side: int) -> tuple[float, str | None]:
        rivals = np.flatnonzero(wins & ranking.contenders & (abs(ahead_at_zero - ahead_at_one) > TIE))
        if not len(rivals):
            return float(side > 0), None
        slopes = ahead_at_zero[rivals] - ahead_at_one[rivals]
        crossings = ahead_at_zero[rivals] / slopes
        # Of rivals that cross together, the steepest leads beyond.
        first = np.lexsort((-abs(slopes), np.round(side * crossings, 12)))[0]
        bounds = (weight, 1) if side > 0 else (0, weight)
        return float(np.clip(crossings[first], *bounds)), ranking.options[rivals[first]]

    low, below = first_crossing(ahead_at_zero < -TIE, -1)
    high, above = first_crossing(ahead_at_one < -TIE, 1)
    return Switching(name, weight, low, high, below, above, at_zero, at_one)

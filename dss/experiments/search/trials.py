"""Simulating and scoring the designs that a search asks for, each once, within its budget."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dss.common.errors import InputError
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.scoring import cells_of, limited, rank
from dss.experiments.search.space import Point, Space, outside
from dss.experiments.what_if.trials import Variant, only
from dss.results.table import Results
from dss.simulation.runner import Execution, replicate
from dss.study.alternatives import Alternative, alternatives
from dss.study.checks import check_runnable
from dss.study.schema import Study

# A design's loss is minus its score. Each of these is worse than any loss above it.
RULED_OUT = 1e3
_UNUSABLE = 1e6
_OUTSIDE_SUMS = 2e6
_UNTRIED = 1e9

_MOST_REFUSED = 300
"""A search gives up once the model has refused this many designs, and ten for each that it took."""


class Trials:
    """`study` has its ranges frozen. All designs meet the same random numbers."""

    def __init__(self, study: Study, base: str, space: Space, budget: int, replications: int, how: Execution) -> None:
        self.study, self.base, self.space, self.budget = study, base, space, budget
        self.replications, self.how = replications, how
        self.points: list[Point] = []
        """The designs that have a score, in the order that they were tried."""
        self.refused: list[str] = []
        """Why the model would not take a design, for each that it would not."""
        self.failed: list[str] = []
        self._loss: dict[Point, float] = {}
        self._rankings: list[Ranking] = []

    @property
    def tried(self) -> int:
        return len(self.points) + len(self.failed)

    @property
    def spent(self) -> bool:
        hopeless = len(self.refused) + len(self.failed) >= _MOST_REFUSED + 10 * len(self.points)
        return hopeless or self.tried >= self.budget

    @property
    def best(self) -> Point:
        return min(self._loss, key=self._loss.__getitem__)

    def losses(self, points: Sequence[Point]) -> Floats:
        fresh: dict[Point, list[Alternative]] = {}
        for point in dict.fromkeys(points):
            if point in self._loss or self.spent or self.tried + len(fresh) >= self.budget:
                continue
            if excess := self.space.excess(point):
                self._loss[point] = _OUTSIDE_SUMS + min(excess, _UNUSABLE)
                continue
            try:
                some = alternatives(self._only([point]))
                check_runnable(self.study, some)
                fresh[point] = some
            except InputError as error:
                self._loss[point] = _UNUSABLE
                self.refused.append(error.message)
        if fresh:
            self._try(fresh)
        return np.array([self._loss.get(point, _UNTRIED) for point in points])

    def rescored(self, points: Sequence[Point], replications: int) -> Floats:
        """The losses of designs that have been tried, on more replications."""
        results = self._run(alternatives(self._only(points)), replications, 0)
        return _losses(rank(self._only(points), results))

    def ranking(self) -> Ranking:
        """Every design that has a score, in the order of `points`. It holds their means, but no replications."""
        parts, study = self._rankings, self._only(self.points)
        return replace(
            parts[0],
            study=study,
            levels=np.concatenate([part.levels for part in parts]),
            values=np.concatenate([part.values for part in parts]),
            ruled_out={name: why for part in parts for name, why in part.ruled_out.items()},
        )

    def _try(self, fresh: dict[Point, list[Alternative]]) -> None:
        results = self._run([a for some in fresh.values() for a in some], self.replications, len(fresh))
        failures = {failure.option: failure.message for failure in results.failures}
        self.failed += failures.values()
        self._loss |= dict.fromkeys(fresh, _UNUSABLE)
        if sound := [point for point in fresh if _name(point) not in failures]:
            ranking = rank(self._only(sound), results)
            self._loss |= zip(sound, _losses(ranking).tolist(), strict=True)
            self.points += sound
            self._rankings.append(replace(ranking, results=Results({}, {})))

    def _run(self, some: Sequence[Alternative], replications: int, designs: int) -> Results:
        def report(done: int, total: int) -> None:
            if self.how.progress:
                self.how.progress(self.tried + designs * done // total, self.budget)

        how = replace(self.how, progress=report)
        return replicate(self.study, some, range(1, replications + 1), self.study.run.seed, how)

    def _only(self, points: Sequence[Point]) -> Study:
        return only(self.study, self.base, (Variant(_name(point), self.space.design(point)) for point in points))


def _name(point: Point) -> str:
    return f"Design {point}"


def _losses(ranking: Ranking) -> Floats:
    """Of two designs that break hard limits, the one that breaks them by less is the better, whatever they score."""
    losses, results = -ranking.option_scores, ranking.results
    limits = [(limit, limited(ranking.study, results.metrics, limit)[0]) for limit in ranking.study.limits]
    for index, option in enumerate(ranking.options):
        if option in ranking.ruled_out:
            breach = sum(
                outside(float(cells_of(criterion, results, (option, future)).mean()), limit.at_least, limit.at_most)
                for limit, criterion in limits
                for future in ranking.futures
            )
            losses[index] = RULED_OUT + min(breach, RULED_OUT)
    return losses

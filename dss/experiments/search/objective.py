"""The search's objective: it simulates and scores the designs that are asked for, each once, within a budget."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.decision.measures import metric_of
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.scoring import rank
from dss.experiments.search.space import Point, Space
from dss.experiments.variants import Variant, only, ready_for
from dss.results.table import Results
from dss.simulation.runner import Execution, replicate
from dss.study.alternatives import Alternative, alternatives
from dss.study.checks import check_runnable
from dss.study.experiments import Search
from dss.study.schema import Study

REPLICATIONS, SAMPLES = 5, 16
"""For each design, unless the search says otherwise or the study has fewer."""

# A design's loss is minus its score. Each of these is worse than any loss above it.
RULED_OUT = 1e3
_UNUSABLE = 1e6
_OUTSIDE_SUMS = 2e6
_UNTRIED = 1e9

_MOST_REFUSED = 300
"""A search gives up once the model has refused this many designs, and ten for each that it took."""


class Effort(NamedTuple):
    """How much each design is run."""

    replications: int
    samples: int
    """0 without uncertainties."""

    @classmethod
    def of(cls, study: Study, plan: Search) -> "Effort":
        """What each design gets during the search."""
        samples = study.sample_count and (plan.samples or min(study.sample_count, SAMPLES))
        return cls(plan.replications or min(study.run.replications, REPLICATIONS), samples)

    def at_least(self, study: Study) -> "Effort":
        """This, or the study's own where that is more."""
        return Effort(max(self.replications, study.run.replications), max(self.samples, study.sample_count))


class SimulatedObjective:
    """`study` has its ranges frozen. All designs meet the same samples and random numbers."""

    def __init__(self, study: Study, base: str, space: Space, plan: Search, how: Execution) -> None:
        self.study, self.base, self.space, self.how = ready_for(study, base, space.axes), base, space, how
        self.budget, self.patience, self.effort = plan.designs, plan.patience, Effort.of(study, plan)
        self.points: list[Point] = []
        """The designs that have a score, in the order that they were tried."""
        self.safe: set[Point] = set()
        """Those whose 95% intervals lay inside the hard limits when they were last run."""
        self.refused: list[str] = []
        """Why the model would not take a design, for each that it would not."""
        self.failed: list[str] = []
        self._loss: dict[Point, float] = {}
        self._rankings: list[Ranking] = []
        self._least, self._improved_at = _UNTRIED, 0

    @property
    def tried(self) -> int:
        """How many designs have been simulated."""
        return len(self.points) + len(self.failed)

    @property
    def spent(self) -> bool:
        """Whether the search must stop."""
        hopeless = len(self.refused) + len(self.failed) >= _MOST_REFUSED + 10 * len(self.points)
        stalled = self.patience is not None and self.tried - self._improved_at >= self.patience
        return hopeless or stalled or self.tried >= self.budget

    @property
    def best(self) -> Point:
        """The design with the least loss so far."""
        return min(self._loss, key=self._loss.__getitem__)

    def losses(self, points: Sequence[Point]) -> Floats:
        """Each design's loss. Those that are new are simulated, as far as the budget goes."""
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

    def rescored(self, points: Sequence[Point], effort: Effort) -> Floats:
        """The losses of designs that have been tried, on more replications or samples."""
        return self._scored(points, self._run(alternatives(self._only(points)), effort, 0))[1]

    def ranking(self) -> Ranking:
        """Every design that has a score, in the order of `points`. It holds their means, but no replications."""
        parts = self._rankings
        arrays: dict[str, Any] = {
            name: np.concatenate([getattr(p, name) for p in parts]) for name in ("levels", "values", "bound_levels")
        }
        ruled_out = {name: why for part in parts for name, why in part.ruled_out.items()}
        return replace(parts[0], study=self._only(self.points), ruled_out=ruled_out, **arrays)

    def _try(self, fresh: dict[Point, list[Alternative]]) -> None:
        results = self._run([a for some in fresh.values() for a in some], self.effort, len(fresh))
        failures = {failure.option: failure.message for failure in results.failures}
        self.failed += failures.values()
        self._loss |= dict.fromkeys(fresh, _UNUSABLE)
        if sound := [point for point in fresh if _name(point) not in failures]:
            ranking, losses = self._scored(sound, results)
            self._loss |= zip(sound, losses.tolist(), strict=True)
            self.points += sound
            self._rankings.append(replace(ranking, results=Results({}, {})))
            if losses.min() < self._least:
                self._least, self._improved_at = losses.min(), self.tried

    def _scored(self, points: Sequence[Point], results: Results) -> tuple[Ranking, Floats]:
        ranking = rank(self._only(points), results)
        self.safe = self.safe - set(points) | {p for p, safe in zip(points, _safe(ranking), strict=True) if safe}
        return ranking, _losses(ranking)

    def _run(self, some: Sequence[Alternative], effort: Effort, designs: int) -> Results:
        def report(done: int, total: int) -> None:
            if self.how.progress:
                self.how.progress(self.tried + designs * done // total, self.budget)

        how, samples = replace(self.how, progress=report), range(1, effort.samples + 1) if effort.samples else None
        return replicate(self.study, some, range(1, effort.replications + 1), self.study.run.seed, how, samples=samples)

    def _only(self, points: Sequence[Point]) -> Study:
        return only(self.study, self.base, (Variant(_name(point), self.space.design(point)) for point in points))


def _name(point: Point) -> str:
    return f"Design {point}"


def _losses(ranking: Ranking) -> Floats:
    """Of two designs that break hard limits, the one that breaks them by less is the better, whatever they score."""
    breach = np.zeros(len(ranking.options))
    for index, bound in enumerate(ranking.bounds):
        levels = ranking.bound_levels[:, :, index]
        breach += (bound.broken_by(levels) * np.abs(levels - bound.level)).sum(axis=1) / (abs(bound.level) or 1)
    return np.where(breach > 0, RULED_OUT + np.minimum(breach, RULED_OUT), -ranking.option_scores)


def _safe(ranking: Ranking) -> NDArray[np.bool_]:
    found = np.array([option not in ranking.ruled_out for option in ranking.options])
    for bound in (bound for bound in ranking.bounds if not bound.criterion.judged):
        name = metric_of(ranking.results, bound.criterion.source).name
        ends = np.array([ranking.results.estimate(pair, name)[1:] for pair in ranking.pairs])
        found &= ~bound.broken_by(ends).reshape(len(found), -1).any(axis=1)
    return found

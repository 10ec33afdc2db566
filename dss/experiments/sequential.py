"""Replicating until the leader is separated.

Kim and Nelson, "A fully sequential procedure for indifference-zone selection in simulation" (2001). If one option is
truly ahead by the margin or more, it is selected with at least the stated confidence.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import reduce
from itertools import product

import numpy as np
from numpy.typing import NDArray

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import listing, number
from dss.decision.additive import TIE
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.scoring import cells_of, rank, require_criteria
from dss.results.table import Pair, Results, Runs
from dss.simulation.runner import Execution, replicate, series
from dss.statistics.intervals import check_confidence
from dss.study.alternatives import Alternative, alternatives
from dss.study.checks import check_runnable, check_size
from dss.study.schema import Study

FIRST_STAGE = 10
"""The fewest replications from which variances are estimated."""
_GROWTH = 1.2
"""Options are compared each time the replications have grown by this factor. Looking less often adds no risk."""


@dataclass(frozen=True)
class Rule:
    margin: float = 0.5
    """A difference in score that is too small to matter."""
    confidence: float = 0.95
    most: int = 1000
    """The budget, in replications of any one alternative."""

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        if not 1e-6 <= self.margin <= 100:
            raise InputError("the margin is in points of score. Give one above 0 and at most 100, such as 0.5.")
        if not 2 <= self.most <= limits.REPLICATIONS:
            raise InputError(f"the most replications should be from 2 to {limits.REPLICATIONS:,}.")


@dataclass(frozen=True, eq=False)
class Verdict:
    rule: Rule
    ranking: Ranking
    """On the ranges of the first stage. Each option has the replications that it had when it dropped out."""
    replications: Mapping[str, int]
    left: list[str]
    """The options that are still in the running, best first."""
    decided: bool
    needed: int
    """The replications by which the procedure is sure to end."""

    @property
    def reached(self) -> int:
        return max(self.replications.values())

    def fate(self, option: str) -> str:
        return "Dropped out" if option not in self.left else "Selected" if self.decided else "Still in the running"

    @property
    def sentences(self) -> list[str]:
        rule, leader, after = self.rule, self.ranking.leader, f"after {self.reached:,} replications"
        if leader in self.ranking.ruled_out:
            return ["Every option breaks a hard limit, so there is nothing to decide between."]
        if self.ranking.runner_up is None:
            return [f"{leader} is the only option in the running, so there is nothing to decide between."]
        if not self.decided:
            remedy = "Widen the margin."
            if self.needed <= limits.REPLICATIONS:
                remedy = f"Allow up to {self.needed:,}, which is sure to be enough, or widen the margin."
            return [f"Not decided {after}: {listing(self.left, 4)} are still in the running.", remedy]
        points = f"{number(rule.margin)} point{'s' * (rule.margin != 1)}"
        sure = f"With {number(100 * rule.confidence, 5)}% confidence, no option is better by {points} or more."
        return [f"Decided {after}: {listing(self.left, 4)}{' tie' * (len(self.left) > 1)}.", sure]


def h_squared(options: int, first_stage: int, confidence: float) -> float:
    """2η(n₀ - 1), where η = ((2α / (k - 1)) ^ (-2 / (n₀ - 1)) - 1) / 2."""
    return (first_stage - 1) * math.expm1(-2 / (first_stage - 1) * math.log(2 * (1 - confidence) / max(options - 1, 1)))


def survivors(scores: Floats, horizons: Floats, replications: int, margin: float) -> NDArray[np.bool_]:
    """Who trails nobody by more than W = max(0, δ / 2r × (N - r)), where N = h²S² / δ² is each pair's horizon."""
    allowance = np.maximum(0, margin / (2 * replications) * (horizons - replications))
    return np.asarray((scores[:, None] >= scores[None, :] - allowance - TIE).all(axis=1))


def difference_variances(ranking: Ranking) -> tuple[Floats, int]:
    """[option, option]: S², the variance of one replication's difference in score, and how many it rests on.

    A score is a function of means, so this is the jackknife's estimate. On straight lines it is the sample variance.
    """
    runs = ranking.results.runs
    common = reduce(np.intersect1d, (each.replications for each in runs.values()))
    if (count := len(common)) < 2:
        raise InputError(f"too few replications succeeded to compare the options. {ranking.results.failures[0]}")
    without = np.zeros((len(ranking.options), count))
    for (o, option), (f, future) in product(enumerate(ranking.options), enumerate(ranking.futures)):
        shared = np.searchsorted(runs[option, future].replications, common)
        for scale, weight in zip(ranking.scales, ranking.weights, strict=True):
            if not scale.criterion.judged:
                samples = scale.samples(cells_of(scale.criterion, ranking.results, (option, future)))[shared]
                without[o] += ranking.probabilities[f] * weight * scale.value((samples.sum() - samples) / (count - 1))
    covariances = np.atleast_2d(np.cov((count - 1) * without))
    own = np.diag(covariances)
    return np.maximum(own[:, None] + own[None, :] - 2 * covariances, 0), count


def until_decided(study: Study, rule: Rule, execution: Execution | None = None) -> Verdict:
    """Start from the study's replications, and add more to the options that are still in the running."""
    require_criteria(study)
    every = alternatives(study)
    reached = min(max(study.run.replications, FIRST_STAGE), rule.most)
    check_size(study, reached)
    check_runnable(study, every)
    with series(execution) as how:
        race = _Race(study, every, how)
        first = rank(study, race.run([option.name for option in study.options], reached, reached))
        study, (variances, first_stage) = frozen(study, first), difference_variances(first)
        ranking, contenders, left = rank(study, first.results), first.contenders, np.flatnonzero(first.contenders)
        while True:
            horizons = h_squared(int(contenders.sum()), first_stage, rule.confidence) * variances / rule.margin**2
            if (ranking.contenders != contenders).any():  # A hard limit has changed who may lead: all start again.
                contenders, left = ranking.contenders, np.flatnonzero(ranking.contenders)
            elif ranking.order[0] not in left:  # The others have sunk below one that had dropped out.
                left = np.append(left, ranking.order[0])
            else:
                left = left[survivors(ranking.option_scores[left], horizons[np.ix_(left, left)], reached, rule.margin)]
                needed = math.ceil(horizons[np.ix_(left, left)].max())
                decided = len(left) == 1 or reached >= needed or ranking.leader in ranking.ruled_out
                most = min(rule.most, limits.RUN_REPLICATIONS // (len(left) * len(ranking.futures)))
                if decided or reached >= most:
                    names = [ranking.options[index] for index in ranking.order if index in left]
                    return Verdict(rule, ranking, race.counts, names, decided, needed)
                reached = min(math.ceil(reached * _GROWTH), needed, most)
            bound = max(reached, min(math.ceil(horizons[np.ix_(left, left)].max()), rule.most))
            ranking = rank(study, race.run([ranking.options[index] for index in left], reached, bound))


class _Race:
    """Every replication so far, of options that need not have equally many."""

    def __init__(self, study: Study, every: list[Alternative], how: Execution) -> None:
        self.study, self.every, self.how = study, every, how
        self.counts = dict.fromkeys((option.name for option in study.options), 0)
        self.results = Results({}, {}, study.run.seed)

    def run(self, options: list[str], upto: int, bound: int) -> Results:
        """Bring `options` up to `upto` replications. Progress is the way to `bound`, where the race must end."""
        for had in sorted({self.counts[option] for option in options} - {upto}):
            behind = {option for option in options if self.counts[option] == had}

            def report(done: int, total: int, had: int = had) -> None:
                if self.how.progress:
                    self.how.progress(had + (upto - had) * done // total, bound)

            some, how = [a for a in self.every if a.option in behind], replace(self.how, progress=report)
            self._add(replicate(self.study, some, range(had + 1, upto + 1), self.study.run.seed, how))
            self.counts |= dict.fromkeys(behind, upto)
        return self.results

    def _add(self, more: Results) -> None:
        old = self.results
        runs: dict[Pair, Runs] = dict(old.runs)
        for pair, new in more.runs.items():
            parts = [runs[pair], new] if pair in runs else [new]
            columns = {name: np.concatenate([part.columns[name] for part in parts]) for name in new.columns}
            runs[pair] = Runs(np.concatenate([part.replications for part in parts]), columns, new.key)
        self.results = Results(runs, {**old.metrics, **more.metrics}, old.seed, old.failures + more.failures)

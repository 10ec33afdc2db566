"""Replicating until the best option that meets the hard limits is separated from the rest.

Options are compared by Kim and Nelson, "A fully sequential procedure for indifference-zone selection in simulation"
(2001), and checked against the limits by Andradóttir and Kim, "Fully sequential procedures for comparing constrained
systems via simulation" (2010). An option that trails another rests until that one's limits are settled, and comes back
if it breaks them, as in Healey, Andradóttir and Kim (2014). With uncertainties, the observations are sampled futures.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount, counted, listing, number
from dss.decision.additive import TIE
from dss.decision.noise import SURE, noise
from dss.decision.posterior import observations
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.scoring import rank, require_criteria
from dss.experiments.score_observations import complete_rows, score_observations
from dss.results.table import Results
from dss.simulation.runner import Execution, replicate, series
from dss.statistics.intervals import check_confidence
from dss.study.alternatives import alternatives
from dss.study.checks import check_runnable, check_size
from dss.study.edits import with_run
from dss.study.schema import Study

FIRST_STAGE = 10
"""The fewest observations from which variances are estimated."""
_GROWTH = 1.2
"""Options are compared each time the observations have grown by this factor. Looking less often adds no risk."""
_MOST_LOOKS = math.log(limits.REPLICATIONS / FIRST_STAGE, _GROWTH)

Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Rule:
    """When to stop replicating."""

    margin: float = 0.5
    """The indifference zone: a difference in score that is too small to matter."""
    confidence: float = 0.95
    most: int = 1000
    """The budget, in replications of any one alternative; with uncertainties, in samples."""
    tolerance: float = 0.01
    """A mean within this share of a hard limit may be counted on either side of it."""

    def __post_init__(self) -> None:
        check_confidence(self.confidence)
        if not 1e-6 <= self.margin <= 100:
            raise InputError("the margin is in points of score. Give one above 0 and at most 100, such as 0.5.")
        if not 2 <= self.most <= limits.REPLICATIONS:
            raise InputError(f"the most replications should be from 2 to {limits.REPLICATIONS:,}.")
        if not 1e-8 <= self.tolerance <= 0.5:
            raise InputError("the tolerance is a percentage of each hard limit. Give one above 0 and at most 50.")


@dataclass(frozen=True, eq=False)
class Verdict:
    """The outcome of replicating until decided."""

    rule: Rule
    ranking: Ranking
    """On the ranges of the first stage. Each option has the replications that it had when it dropped out."""
    replications: Mapping[str, int]
    """Each option's replications; with uncertainties, its samples."""
    left: list[str]
    """The options that are still in the running, best first. Empty if all break a hard limit."""
    unsettled: list[str]
    """Those of `left` of which it is not yet known whether they meet the hard limits."""
    decided: bool
    needed: int
    """The replications by which the procedure would end, at the variances seen so far."""

    @property
    def reached(self) -> int:
        """The most replications, or samples, that any option has."""
        return max(self.replications.values())

    @property
    def noun(self) -> str:
        """What was added and counted."""
        return "sample" if self.ranking.study.sample_count else "replication"

    def fate(self, option: str) -> str:
        """What became of an option, in a few words."""
        if option in self.unsettled:
            return "Too near a hard limit to tell"
        if option in self.left:
            return "Selected" if self.decided else "Still in the running"
        return "Breaks a hard limit" if option in self.ranking.ruled_out else "Dropped out"

    def adopted(self, study: Study) -> Study:
        """The study with as many replications, or samples, for every option as the procedure reached."""
        return with_run(study, samples=self.reached) if study.sample_count else with_run(study, self.reached)

    @property
    def sentences(self) -> list[str]:
        """The outcome, and what the procedure does and does not promise of it."""
        after = f"after {counted(self.reached, self.noun)}"
        if not self.left:
            return [f"Every option breaks a hard limit {after}, so there is nothing to decide between."]
        if not self.decided:
            if self.unsettled:
                doubt, setting = (
                    f"it is not known if the hard limits are met by {listing(self.unsettled, 4)}",
                    "tolerance",
                )
            else:
                doubt, setting = f"{listing(self.left, 4)} are still in the running", "margin"
            more = f"Allow up to {self.needed:,}, or widen" if self.needed <= limits.REPLICATIONS else "Widen"
            return [f"Not decided {after}: {doubt}.", f"{more} the {setting}."]
        if len(self.ranking.options) == 1 and not self.ranking.bounds:
            return [f"{self.left[0]} is the only option, so there is nothing to decide between."]
        selected = f"Decided {after}: {listing(self.left, 4)}{' tie' * (len(self.left) > 1)}."
        return [selected, self._promise(), *self._near_limits()]

    def data(self) -> dict[str, Any]:
        """For JSON."""
        outcome = {"decided": self.decided, "left": self.left, "unsettled": self.unsettled}
        rule = {name: getattr(self.rule, name) for name in ("margin", "confidence", "tolerance")}
        each = self.ranking.study.run.replications if (sampled := self.ranking.study.sample_count) else 1
        runs = {"replications": {option: count * each for option, count in self.replications.items()}}
        return outcome | rule | runs | {"samples": self.reached if sampled else None}

    def _promise(self) -> str:
        rule = self.rule
        sure, by = f"With {number(100 * rule.confidence, 5)}% confidence", f"by {amount(rule.margin, 'points')} or more"
        if not self.ranking.bounds:
            return f"{sure}, no option is better {by}."
        within = f"{number(100 * rule.tolerance)}%"
        return f"{sure}, it is within {within} of the hard limits, and no option with {within} to spare is better {by}."

    def _near_limits(self) -> list[str]:
        """Names the options, as good as the selected one, that the tolerance let the procedure place either way."""
        ranking = self.ranking
        if not ranking.bounds or (spread := noise(ranking)) is None:
            return []
        unsure = (spread.within_limits > 1 - SURE) & (spread.within_limits < SURE)
        near = [
            ranking.options[o] for o in np.flatnonzero(unsure & (ranking.option_scores >= ranking.score(self.left[0])))
        ]
        return [f"Too near a limit to be sure of: {listing(near, 4)}. A smaller tolerance may tell."] * bool(near)


def h_squared(options: int, first_stage: int, confidence: float) -> float:
    """Kim and Nelson's constant 2η(n₀ - 1), where η = ((2α / (k - 1)) ^ (-2 / (n₀ - 1)) - 1) / 2."""
    return (first_stage - 1) * math.expm1(-2 / (first_stage - 1) * math.log(2 * (1 - confidence) / max(options - 1, 1)))


def allowance(horizon: Floats, count: int | NDArray[np.int64], zone: float | Floats) -> Floats:
    """How far noise may carry a mean of r observations: W = max(0, δ / 2r × (N - r)), where N = h²S² / δ²."""
    return np.asarray(np.maximum(0, zone / (2 * count) * (horizon - count)))


def difference_variances(ranking: Ranking) -> tuple[Floats, int]:
    """[option, option]: S², the variance of one observation's difference in score, and how many it rests on."""
    results = complete_rows(ranking.results.by_sample())
    if (count := results.replications) < 2:
        raise InputError(f"too few replications succeeded to compare the options. {ranking.results.failures[0]}")
    scores = score_observations(ranking, results, ranking.pairs, ranking.scales)
    covariances = np.atleast_2d(np.cov(ranking.probabilities @ scores.reshape(len(ranking.options), -1, count)))
    own = np.diag(covariances)
    return np.maximum(own[:, None] + own[None, :] - 2 * covariances, 0), count


def feasibility(ranking: Ranking, rule: Rule, confidence: float) -> tuple[Flags, Flags, Floats]:
    """For each option: whether it surely meets the limits, whether it surely breaks one, and the horizon N for it."""
    options, risk = len(ranking.options), 1 - confidence
    checks = options + len(ranking.futures) * len(ranking.bounds)
    meets, breaks, horizon = np.ones(options, bool), np.zeros(options, bool), np.zeros(options)
    for index, bound in enumerate(ranking.bounds):
        means = ranking.bound_levels[:, :, index].ravel()
        every = [cells[~np.isnan(cells)] for cells in observations(ranking, bound.criterion, None)]
        counts, variances = np.array([(len(cells), cells.var(ddof=min(1, len(cells) - 1))) for cells in every]).T
        zone = rule.tolerance * (abs(bound.level) or np.abs(means).max() or 1)
        ends = np.array([h_squared(checks, max(int(n), 2), 1 - 0.8 * risk) for n in counts]) * variances / zone**2
        # The allowance suits means near the limit. A fifth of the risk goes to t tests, which settle those far from it.
        far = -stdtrit(np.maximum(counts - 1, 1), 0.2 * risk / checks / _MOST_LOOKS) * np.sqrt(variances / counts)
        clear = np.abs(means - bound.level) >= np.minimum(allowance(ends, counts, zone), far)
        broken = bound.broken_by(means)
        # No replication can be inside a limit such as "at most 0", so any that is outside settles it.
        never = [len(cells) >= FIRST_STAGE and (bound.sign * (cells - bound.level) >= 0).all() for cells in every]
        meets &= (clear & ~broken).reshape(options, -1).all(axis=1)
        breaks |= (broken & (clear | never)).reshape(options, -1).any(axis=1)
        horizon = np.maximum(horizon, np.where(clear, 0, ends).reshape(options, -1).max(axis=1))
    return meets, breaks, horizon


def until_decided(study: Study, rule: Rule, execution: Execution | None = None, *, equally: bool = False) -> Verdict:
    """Start from the study's replications, and add more to the options that are still in the running.

    With uncertainties it adds samples. Then, or with `equally`, every option gets them.
    """
    require_criteria(study)
    reached = min(max(study.sample_count or study.run.replications, FIRST_STAGE), rule.most)
    with series(execution) as how:
        runs = _Replicator(study, reached, how, equally or bool(study.sample_count))
        first = rank(study, runs.extend(np.ones(len(study.options), bool), reached, reached))
        study, (variances, first_stage) = frozen(study, first), difference_variances(first)
        # With hard limits, half of the risk goes to checking them.
        confidence = (1 + rule.confidence) / 2 if first.bounds else rule.confidence
        horizons = h_squared(len(first.options), first_stage, confidence) * variances / rule.margin**2
        beaten = np.zeros(horizons.shape, bool)  # [option, by which]
        while True:
            ranking, current = rank(study, runs.results), runs.counts == reached
            scores, (meets, breaks, limit_horizons) = ranking.option_scores, feasibility(ranking, rule, confidence)
            trails = scores[:, None] < scores - allowance(horizons, reached, rule.margin) - TIE
            beaten |= trails & current[:, None] & current
            # More replications may have taken an option's mean below that of one which it had beaten.
            beaten &= scores[:, None] < scores
            left = ~breaks & ~(beaten & ~breaks).any(axis=1)
            needed = math.ceil(max(horizons[np.ix_(left, left)].max(initial=0), limit_horizons[left].max(initial=0)))
            needed = needed if left.sum() > 1 or not meets[left].all() else 0
            if current[left].all():
                decided = bool(meets[left].all()) and reached >= needed
                if decided or reached >= (most := min(rule.most, runs.most(left))):
                    left = ~breaks & ~(beaten & meets).any(axis=1)
                    names, order = np.array(ranking.options, object), np.array(ranking.order)
                    chosen, unsettled = (names[order[some[order]]].tolist() for some in (left, left & ~meets))
                    counts = dict(zip(ranking.options, runs.counts.tolist(), strict=True))
                    return Verdict(rule, ranking, counts, chosen, unsettled, decided, needed)
                reached = min(math.ceil(reached * _GROWTH), max(needed, reached + 1), most)
            runs.extend(left, reached, max(reached, min(needed, rule.most)))


class _Replicator:
    """Adds replications, or samples, to some of a study's options, and keeps all the results so far."""

    def __init__(self, study: Study, first_stage: int, how: Execution, equally: bool) -> None:
        self.study, self.every, self.how, self.equally = study, alternatives(study), how, equally
        check_size(study, study.run.replications if study.sample_count else first_stage)
        check_runnable(study, self.every)
        self.counts = np.zeros(len(study.options), np.int64)
        self.results = Results({}, {}, study.run.seed)

    def most(self, options: Flags) -> int:
        """The most that these options can each have within the limits on a run."""
        alternatives = len(self.every) if self.equally else int(options.sum()) * max(len(self.study.futures), 1)
        if self.study.sample_count:
            return min(limits.SAMPLES, limits.RUN_REPLICATIONS // (alternatives * self.study.run.replications))
        return limits.RUN_REPLICATIONS // alternatives

    def extend(self, options: Flags, upto: int, bound: int) -> Results:
        """Bring `options` up to `upto`. Progress is the way to `bound`, where the procedure must end."""
        study, options = self.study, options | self.equally
        for had in sorted(set(self.counts[options].tolist()) - {upto}):
            behind = options & (self.counts == had)

            def report(done: int, total: int, had: int = had) -> None:
                if self.how.progress:
                    self.how.progress(had + (upto - had) * done // total, bound)

            some = [
                each for each, wanted in zip(self.every, behind.repeat(len(study.futures) or 1), strict=True) if wanted
            ]
            more, how = range(had + 1, upto + 1), replace(self.how, progress=report)
            numbers, samples = (range(1, study.run.replications + 1), more) if study.sample_count else (more, None)
            self.results = self.results.merged(replicate(study, some, numbers, study.run.seed, how, samples=samples))
            self.counts[behind] = upto
        return self.results

"""Two kinds of spread in the scores, kept apart.

Noise is how far a score could move with more replications: it shrinks as they are added. Risk is how much outcomes
differ from one replication to the next: it does not.
"""

import bisect
import functools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from dss.common import limits
from dss.common.formatting import round_up
from dss.decision.additive import firsts
from dss.decision.measures import cells_of, judgement_draws, metric_of
from dss.decision.posterior import DRAWS, Column, Posterior, posterior
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.study.alternatives import alternatives, model_of

SURE = 0.95
"""A leader with a smaller chance than this is too close to call."""
NEGLIGIBLE = 0.5
"""A difference in score that is too small to matter."""

_MULTIPLES = (1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 100, 150, 250, 400, 600, 1000)
_SUFFICES = 0.95
"""The forecast share of cases to settle. It is above the four in five promised, as close races are the common ones."""
_FORECASTS, _FORECAST_DRAWS, _FORECAST_OPTIONS = 120, 160, 8
_FORECAST_MEANS = 3000
"""The most means to forecast. A larger study is given no number."""


@dataclass(frozen=True, eq=False)
class Noise:
    """How sure the scores are. Arrays are indexed by option."""

    ranking: Ranking
    posterior: Posterior
    scores: Floats
    """[draw, option]: the scores at each draw of the true means."""
    feasible: NDArray[np.bool_]
    """[draw, option]: whether the option meets every hard limit at that draw."""

    @cached_property
    def chance(self) -> Floats:
        """The chance of being the best option that meets the limits. The rest of 1 is the chance that none does."""
        return np.asarray(firsts(self.scores, self.feasible).mean(axis=0))

    @cached_property
    def within_limits(self) -> Floats:
        """The chance of meeting every hard limit."""
        return np.asarray(self.feasible.mean(axis=0))

    @cached_property
    def _interval(self) -> Floats:
        return np.asarray(np.clip(np.quantile(self.scores, [0.025, 0.975], axis=0), 0, 100))

    @property
    def low(self) -> Floats:
        """The lower end of each score's 95% interval."""
        return np.asarray(self._interval[0])

    @property
    def high(self) -> Floats:
        """The upper end of each score's 95% interval."""
        return np.asarray(self._interval[1])

    @property
    def too_close(self) -> bool:
        """Whether the leader's chance is under 95%."""
        return bool(self.chance[self.ranking.order[0]] < SURE)

    @cached_property
    def as_good_as_equal(self) -> bool:
        """Whether it is 95% sure that the leader meets the limits, and trails no option that does by half a point."""
        leader = self.ranking.order[0]
        loss = np.where(self.feasible, self.scores, -np.inf).max(axis=1) - self.scores[:, leader]
        return bool(np.mean(self.feasible[:, leader] & (loss < NEGLIGIBLE)) >= SURE)

    @property
    def simulated(self) -> bool:
        """Whether any of the doubt comes from replications or samples, and so would shrink with more."""
        return any(column.stretch is not None for column in self.posterior.criteria + self.posterior.bounds)

    @cached_property
    def needed(self) -> int | None:
        """How many replications (with uncertainties, samples) in all would settle it four times in five.

        None if it is settled, if the options are as good as equal, or if no number within reason would do.
        """
        return self.enough_for(_SUFFICES)

    def enough_for(self, share: float) -> int | None:
        """The number of replications or samples that is forecast to settle it in `share` of cases."""
        if not self.too_close or self.as_good_as_equal or not self.simulated:
            return None
        if _FORECAST_OPTIONS * len(self.ranking.futures) * len(self.ranking.scales) > _FORECAST_MEANS:
            return None
        present = int(self.posterior.counts[self.posterior.counts > 1].min())
        multiples = [m for m in _MULTIPLES if m * present <= limits.REPLICATIONS]
        enough = bisect.bisect_left(multiples, True, key=lambda multiple: self._settled_share(multiple) >= share)
        return round_up(present * multiples[enough]) if enough < len(multiples) else None

    @property
    def replications_needed(self) -> int | None:
        """`needed`, for a study without uncertainties."""
        return None if len(self.ranking.sample_numbers) else self.needed

    @cached_property
    def _settled_share(self) -> Callable[[float], float]:
        return functools.cache(self._forecast)

    def _forecast(self, multiple: float) -> float:
        """The share of outcomes in which `multiple` times the observations would give an answer at 95%.

        This is a preposterior analysis (Raiffa and Schlaifer, 1961): the means that the larger run would find are
        drawn first, and then the doubt that would be left about them.
        """
        ranking, found, futures = self.ranking, self.posterior, len(self.ranking.futures)
        options = {*np.argsort(-self.chance, kind="stable")[:_FORECAST_OPTIONS].tolist(), ranking.order[0]}
        everyone = len(options) == len(ranking.options)
        kept = (np.array(sorted(options))[:, None] * futures + np.arange(futures)).ravel()
        outer, inner = slice(_FORECASTS), slice(-_FORECAST_DRAWS, None)

        def forecast(column: Column) -> Floats:
            if column.normal is None:
                return column.centre[None, None, kept]
            centre, later = column.centre[kept], column.normal[None, inner][..., kept]
            if column.stretch is None:
                return np.asarray(centre + later)
            moved = math.sqrt(1 - 1 / multiple) * column.normal[outer, None][..., kept]
            return column.at(column.stretch[outer, None][..., kept] * (moved + later / math.sqrt(multiple)), kept)

        weighted = (
            weight * _values(ranking, c, found.criteria[c], forecast(found.criteria[c]), everyone)
            for c, weight in enumerate(ranking.weights)
            if weight
        )
        scores = functools.reduce(np.add, weighted)
        scores, feasible = np.broadcast_arrays(scores, _feasible(ranking, map(forecast, found.bounds), scores.shape))
        chances = firsts(scores, feasible).mean(axis=1)
        return float(np.mean(np.maximum(chances.max(axis=1), 1 - chances.sum(axis=1)) >= SURE))


def noise(ranking: Ranking, resamples: int = DRAWS, seed: int = 0) -> Noise | None:
    """Draw the true means, and score and check the limits at each draw. Uncertain judged scores are drawn with them.

    None if there is nothing to estimate noise from, or if `unknown_noise` names an alternative.
    """
    usual = (resamples, seed) == (DRAWS, 0)
    found = ranking.cached(posterior) if usual else posterior(ranking, resamples, seed)
    judged = any(scale.criterion.uncertain for scale in ranking.scales)
    if unknown_noise(ranking) or not (judged or (found.counts > 1).any()):
        return None
    values, feasible = ranking.cached(_usual_draws) if usual else _draws(ranking, found)
    scores = np.zeros((found.draws, len(ranking.options)))
    for weight, column in zip(ranking.weights, values, strict=True):
        scores += weight * column
    return Noise(ranking, found, scores, np.broadcast_to(feasible, scores.shape))


def unknown_noise(ranking: Ranking) -> list[str]:
    """The options with a figure that is known to be random, but too few runs or no count to say how random."""
    return ranking.cached(_unknown_noise)


def replication_scores(ranking: Ranking) -> Floats:
    """[replication, option]: the score of each replication that all alternatives have. Their spread is the risk."""
    every = [ranking.results.runs[pair].ids for pair in ranking.pairs]
    common = functools.reduce(np.intersect1d, every)
    return _picked_values(ranking, [np.searchsorted(ids, common) for ids in every]) @ ranking.weights


def sampled_values(ranking: Ranking, count: int, generator: Generator, replications: bool = True) -> Floats:
    """[sample, option, criterion]: the values at draws of the judged scores, and in `replications` taken at random.

    Paired alternatives get the same replication.
    """
    if replications:
        every = [ranking.results.runs[pair].ids for pair in ranking.pairs]
        keys = [ids.tobytes() if ranking.results.paired else index for index, ids in enumerate(every)]
        picks = {
            key: generator.integers(len(ids), size=count) for key, ids in dict(zip(keys, every, strict=True)).items()
        }
        found = _picked_values(ranking, [picks[key] for key in keys])
    else:
        found = np.repeat(ranking.option_values[None], count, axis=0)
    seed = int(generator.integers(2**32))
    for c, scale in enumerate(ranking.scales):
        if scale.criterion.uncertain:
            found[..., c] = scale.value([judgement_draws(scale.criterion, o, count, seed) for o in ranking.options]).T
    return found


def _picked_values(ranking: Ranking, picks: list[NDArray[np.int64]]) -> Floats:
    """[pick, option, criterion] from each alternative's picked rows. A missing figure takes the mean's value."""
    found = np.zeros((len(picks[0]), *ranking.option_values.shape))
    for index, (pair, rows) in enumerate(zip(ranking.pairs, picks, strict=True)):
        o, f = divmod(index, len(ranking.futures))
        for c, scale in enumerate(ranking.scales):
            values = ranking.values[o, f, c]
            if not scale.criterion.judged:
                levels = scale.samples(cells_of(scale.criterion, ranking.results, pair))[rows]
                values = np.where(np.isnan(levels), values, scale.value(levels))
            found[:, o, c] += ranking.probabilities[f] * values
    return found


def _unknown_noise(ranking: Ranking) -> list[str]:
    study, counts = ranking.study, ranking.cached(posterior).counts
    replicated = study.table is not None and ranking.results.paired
    if study.model and (counts == 1).any():
        replicated = any(model_of(study).is_random(each.parameters) for each in alternatives(study))
    if study.table and not study.table.deviations:
        replicated |= any(count and count > 1 for count in study.table.counts) and not (counts > 1).any()
    unknown = ((counts == 1) & ((counts > 1).any(axis=0) | replicated)).any(axis=1)
    used = {metric_of(ranking.results, criterion.source).name for criterion in ranking.measures if not criterion.judged}
    for index, pair in enumerate(ranking.pairs):
        spreads = ranking.results.runs[pair].spreads
        unknown[index] |= any(name in used and spread.count < 2 for name, spread in spreads.items())
    return list(dict.fromkeys(pair[0] for pair, lacking in zip(ranking.pairs, unknown, strict=True) if lacking))


def _usual_draws(ranking: Ranking) -> tuple[list[Floats], NDArray[np.bool_]]:
    return _draws(ranking, ranking.cached(posterior))


def _draws(ranking: Ranking, found: Posterior) -> tuple[list[Floats], NDArray[np.bool_]]:
    """Each criterion's [draw, option] values, and who is feasible in each draw."""
    values = [_values(ranking, c, column, column.means) for c, column in enumerate(found.criteria)]
    return values, _feasible(ranking, (column.means for column in found.bounds), (1, len(ranking.options)))


def _values(ranking: Ranking, criterion: int, column: Column, means: Floats, everyone: bool = True) -> Floats:
    """[..., option] values from [..., alternative] means.

    A range that follows the results follows each draw, if the means are those of `everyone`.
    """
    scale = ranking.scales[criterion]
    if column.valued:
        values = means
    elif everyone and scale.moving and column.stretch is not None:
        values = scale.value_on_own_range(means)
    else:
        values = scale.value(means)
    if len(ranking.futures) == 1:
        return values
    return values.reshape(*values.shape[:-1], -1, len(ranking.futures)) @ ranking.probabilities


def _feasible(ranking: Ranking, means: Iterable[Floats], shape: tuple[int, ...]) -> NDArray[np.bool_]:
    """[..., option] from each bound's [..., alternative] means."""
    found = np.ones(shape, bool)
    for bound, levels in zip(ranking.bounds, means, strict=True):
        found = found & ~bound.broken_by(levels).reshape(*levels.shape[:-1], -1, len(ranking.futures)).any(axis=-1)
    return found

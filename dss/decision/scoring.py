"""From a study and its results to a ranking."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.common.formatting import apart
from dss.decision.measures import (
    Bound,
    bounds_of,
    cells_of,
    judgement_draws,
    limited,
    metric_of,
    sample_means,
    shared_samples,
)
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale, make_scale
from dss.results.table import Pair, Results, label
from dss.study.criteria import Criterion
from dss.study.field_types import Level
from dss.study.schema import Study
from dss.study.value_function import category

__all__ = ["cells_of", "limited", "pairs_of", "rank", "require_criteria", "require_runs"]


def rank(study: Study, results: Results) -> Ranking:
    """Score every alternative. A value is the value function at the metric's mean, on one range for all futures.

    With uncertainties, each sampled future is valued at its own means, and the values are averaged.
    """
    require_criteria(study)
    pairs = pairs_of(study)
    require_runs(results, pairs)
    numbers = shared_samples(results, pairs)
    shape = (len(study.options), max(len(study.futures), 1), len(study.criteria))
    levels, values = np.empty((len(pairs), shape[2]), dtype=object), np.empty((len(pairs), shape[2]))
    scales = []
    for index, criterion in enumerate(study.criteria):
        scale, levels[:, index], values[:, index] = _measure(criterion, results, pairs, numbers)
        scales.append(scale)
    swings = np.array([criterion.importance for criterion in study.criteria])
    if study.criteria[0].priority is not None:
        swings = 100 * swings / swings.max()
    bounds = bounds_of(study, results.metrics)
    bound_levels = np.array([_means(bound.criterion, results, pairs) for bound in bounds]).T
    bound_levels = bound_levels.reshape(*shape[:2], len(bounds))
    return Ranking(
        study,
        results,
        tuple(scales),
        levels.reshape(shape),
        values.reshape(shape),
        swings,
        _ruled_out(study, bounds, bound_levels),
        bounds,
        bound_levels,
        numbers,
    )


def pairs_of(study: Study) -> list[Pair]:
    """Every alternative: each option in each future."""
    futures: list[str | None] = [future.name for future in study.futures]
    return [(option.name, future) for option in study.options for future in futures or [None]]


def require_criteria(study: Study) -> None:
    """Raise an `InputError` if the study has nothing to score by."""
    if not study.criteria:
        example = "criteria: [{name: Cost, metric: ..., swing: 100, value: {better: lower}}]"
        raise InputError(f"the study has no criteria to score. Add some, as in {example}")


def require_runs(results: Results, pairs: list[Pair]) -> None:
    """Raise an `InputError` if any of `pairs` has no replication."""
    for pair in pairs:
        if not results.runs.get(pair):
            cause = next((f for f in results.failures if (f.option, f.future) == pair), None)
            raise InputError(
                f"no replication succeeded. {cause}" if cause else f"{label(pair)} has no results. Run it."
            )


def _measure(
    criterion: Criterion, results: Results, pairs: list[Pair], numbers: NDArray[np.int64]
) -> tuple[Scale, list[Level], Floats]:
    """A criterion's scale, and each alternative's level and value on it."""
    unit = "" if criterion.judged else metric_of(results, criterion.source).unit
    if criterion.value is not None and criterion.value.levels is not None:
        scale, names = make_scale(criterion, unit, ()), {category(name): name for name in criterion.value.levels}
        cells = [cells_of(criterion, results, pair) for pair in pairs]
        values = np.array([scale.samples(column).mean() for column in cells])
        return scale, [names[Counter(map(category, column)).most_common(1)[0][0]] for column in cells], values
    means = _means(criterion, results, pairs)
    if criterion.uncertain:
        draws = {option: judgement_draws(criterion, option) for option, _ in pairs}
        scale = make_scale(criterion, unit, [np.quantile(some, [0.025, 0.975]) for some in draws.values()])
        # Centred on the exact mean, the draws give the exact value wherever the value function is straight.
        centred = (draws[pair[0]] - draws[pair[0]].mean() + mean for pair, mean in zip(pairs, means, strict=True))
        return scale, list(means), np.array([scale.value(some).mean() for some in centred])
    if len(numbers) and not criterion.judged:
        by_sample = np.array([sample_means(cells_of(criterion, results, p), results.runs[p], numbers) for p in pairs])
        _require_numbers(criterion, pairs, np.fmax.reduce(by_sample, axis=1).tolist())
        scale = make_scale(criterion, unit, by_sample[~np.isnan(by_sample)])
        return scale, list(means), np.nanmean(np.where(np.isnan(by_sample), np.nan, scale.value(by_sample)), axis=1)
    scale = make_scale(criterion, unit, means)
    return scale, list(means), scale.value(means)


def _means(criterion: Criterion, results: Results, pairs: list[Pair]) -> list[float]:
    found: list[Any]
    if criterion.judged:
        found = [cells_of(criterion, results, pair).tolist()[0] for pair in pairs]
    else:
        name = metric_of(results, criterion.source).name
        found = [results.estimate(pair, name).mean for pair in pairs]
    _require_numbers(criterion, pairs, found)
    return found


def _require_numbers(criterion: Criterion, pairs: list[Pair], means: list[Any]) -> None:
    for pair, mean in zip(pairs, means, strict=True):
        if isinstance(mean, str) or not abs(mean) < 1e300:
            raise InputError(
                f"{label(pair)} has no number for '{criterion.source}'. A missing figure is never guessed."
            )


def _ruled_out(study: Study, bounds: tuple[Bound, ...], levels: Floats) -> dict[str, list[str]]:
    reasons: dict[str, list[str]] = {}
    for index, bound in enumerate(bounds):
        for o in np.flatnonzero(bound.broken_by(levels[:, :, index]).any(axis=1)):
            worst = int(np.argmax(bound.sign * levels[o, :, index]))
            level, limit = apart(levels[o, worst, index], bound.level, bound.unit, 4)
            future = f" in {study.futures[worst].name}" if study.futures else ""
            breach = f"{level}{future}, {'above' if bound.sign > 0 else 'below'} the limit of {limit}"
            reasons.setdefault(study.options[o].name, []).append(f"{bound.criterion.name} is {breach}")
    return reasons

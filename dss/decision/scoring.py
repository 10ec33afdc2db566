"""From a study and its results to a ranking."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError, suggestion
from dss.common.formatting import amount
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale, make_scale
from dss.models.contract import Metric
from dss.results.table import Pair, Results, as_column, label
from dss.study.alternatives import find_metric
from dss.study.criteria import Criterion, Limit
from dss.study.field_types import Level
from dss.study.schema import Study
from dss.study.value_function import category


def rank(study: Study, results: Results) -> Ranking:
    """Score every alternative. A value is the value function at the metric's mean, on one range for all futures."""
    require_criteria(study)
    pairs = pairs_of(study)
    require_runs(results, pairs)
    shape = (len(study.options), max(len(study.futures), 1), len(study.criteria))
    levels, values = np.empty((len(pairs), shape[2]), dtype=object), np.empty((len(pairs), shape[2]))
    scales = []
    for index, criterion in enumerate(study.criteria):
        scale, levels[:, index], values[:, index] = _measure(criterion, results, pairs)
        scales.append(scale)
    swings = np.array([criterion.importance for criterion in study.criteria])
    if study.criteria[0].priority is not None:
        swings = 100 * swings / swings.max()
    ruled_out = _ruled_out(study, results, pairs)
    return Ranking(study, results, tuple(scales), levels.reshape(shape), values.reshape(shape), swings, ruled_out)


def pairs_of(study: Study) -> list[Pair]:
    futures: list[str | None] = [future.name for future in study.futures]
    return [(option.name, future) for option in study.options for future in futures or [None]]


def require_criteria(study: Study) -> None:
    if not study.criteria:
        example = "criteria: [{name: Cost, metric: ..., swing: 100, value: {better: lower}}]"
        raise InputError(f"the study has no criteria to score. Add some, as in {example}")


def require_runs(results: Results, pairs: list[Pair]) -> None:
    for pair in pairs:
        if not results.runs.get(pair):
            cause = next((f for f in results.failures if (f.option, f.future) == pair), None)
            raise InputError(
                f"no replication succeeded. {cause}" if cause else f"{label(pair)} has no results. Run it."
            )


def cells_of(criterion: Criterion, results: Results, pair: Pair) -> NDArray[Any]:
    """An alternative's level on a criterion in each replication. A judged criterion has just one."""
    if criterion.scores is not None:
        if pair[0] not in criterion.scores:
            raise InputError(f"criterion '{criterion.name}' has no score for '{pair[0]}'. Give every option one.")
        return as_column([criterion.scores[pair[0]]])
    cells = results.runs[pair].columns.get(_metric(results, criterion.source).name)
    if cells is None:
        raise InputError(f"{label(pair)} has no '{criterion.source}', which criterion '{criterion.name}' needs.")
    return cells


def _metric(results: Results, name: str) -> Metric:
    if metric := find_metric(results.metrics, name):
        return metric
    raise InputError(f"the results have no metric '{name}'. {suggestion(name, results.metrics)}")


def _measure(criterion: Criterion, results: Results, pairs: list[Pair]) -> tuple[Scale, list[Level], Floats]:
    unit = "" if criterion.judged else _metric(results, criterion.source).unit
    if criterion.value is None or criterion.value.levels is None:
        means = _means(criterion, results, pairs)
        scale = make_scale(criterion, unit, means)
        return scale, list(means), scale.value(means)
    scale, names = make_scale(criterion, unit, ()), {category(name): name for name in criterion.value.levels}
    cells = [cells_of(criterion, results, pair) for pair in pairs]
    values = np.array([scale.samples(column).mean() for column in cells])
    return scale, [names[Counter(map(category, column)).most_common(1)[0][0]] for column in cells], values


def _means(criterion: Criterion, results: Results, pairs: list[Pair]) -> list[float]:
    found: list[Any]
    if criterion.judged:
        found = [cells_of(criterion, results, pair).tolist()[0] for pair in pairs]
    else:
        name = _metric(results, criterion.source).name
        found = [results.estimate(pair, name).mean for pair in pairs]
    for pair, mean in zip(pairs, found, strict=True):
        if isinstance(mean, str) or not abs(mean) < 1e300:
            raise InputError(
                f"{label(pair)} has no number for '{criterion.source}'. A missing figure is never guessed."
            )
    return found


def limited(study: Study, metrics: Mapping[str, Metric], limit: Limit) -> tuple[Criterion, str]:
    """What a limit measures, as a criterion (which need not be one of the study's), and its unit."""
    named = next((criterion for criterion in study.criteria if criterion.name == limit.metric), None)
    if named is not None and named.judged:
        return named, named.unit
    metric = find_metric(metrics, named.source if named else limit.metric) or Metric(limit.metric)
    same = (c for c in study.criteria if not c.judged and find_metric(metrics, c.source) == metric)
    criterion = named or next(same, Criterion.model_construct(name=metric.label, metric=metric.name))
    return criterion, criterion.unit or metric.unit


def _ruled_out(study: Study, results: Results, pairs: list[Pair]) -> dict[str, list[str]]:
    reasons: dict[str, list[str]] = {}
    for limit in study.limits:
        criterion, unit = limited(study, results.metrics, limit)
        means = np.reshape(_means(criterion, results, pairs), (len(study.options), -1))
        for bound, sign, side in ((limit.at_most, 1, "above"), (limit.at_least, -1, "below")):
            for option, levels in zip(study.options, means, strict=True) if bound is not None else ():
                worst = int(np.argmax(sign * levels))
                if bound is not None and sign * (levels[worst] - bound) > 1e-9 * max(1, abs(bound)):
                    future = f" in {study.futures[worst].name}" if study.futures else ""
                    breach = f"{amount(levels[worst], unit, 4)}{future}, {side} the limit of {amount(bound, unit, 4)}"
                    reasons.setdefault(option.name, []).append(f"{criterion.name} is {breach}")
    return reasons

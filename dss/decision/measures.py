"""Reading what a criterion or a hard limit measures out of the results."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError, suggestion
from dss.decision.scales import Floats
from dss.models.contract import Metric
from dss.results.table import Pair, Results, Runs, as_column, label
from dss.sampling import Distribution
from dss.study.alternatives import find_metric
from dss.study.criteria import Criterion, Limit
from dss.study.schema import Study

_JUDGEMENT_DRAWS = 20_000


@dataclass(frozen=True)
class Bound:
    """One side of a hard limit."""

    criterion: Criterion
    unit: str
    level: float
    sign: int
    """1 for "at most", -1 for "at least"."""

    def broken_by(self, levels: Floats) -> NDArray[np.bool_]:
        """Which of `levels` are past the bound by more than rounding."""
        return np.asarray(self.sign * (levels - self.level) > 1e-9 * max(1, abs(self.level)))


def metric_of(results: Results, name: str) -> Metric:
    """The metric called `name`, or an error that suggests the nearest."""
    if metric := find_metric(results.metrics, name):
        return metric
    raise InputError(f"the results have no metric '{name}'. {suggestion(name, results.metrics)}")


def cells_of(criterion: Criterion, results: Results, pair: Pair) -> NDArray[Any]:
    """An alternative's level on a criterion in each replication. A judged criterion has one: its expected level."""
    if criterion.scores is not None:
        if pair[0] not in criterion.scores:
            raise InputError(f"criterion '{criterion.name}' has no score for '{pair[0]}'. Give every option one.")
        score = criterion.scores[pair[0]]
        return as_column([score.expected() if isinstance(score, Distribution) else score])
    cells = results.runs[pair].columns.get(metric_of(results, criterion.source).name)
    if cells is None:
        raise InputError(f"{label(pair)} has no '{criterion.source}', which criterion '{criterion.name}' needs.")
    return cells


def limited(study: Study, metrics: Mapping[str, Metric], limit: Limit) -> tuple[Criterion, str]:
    """What a limit measures, as a criterion (which need not be one of the study's), and its unit."""
    named = next((criterion for criterion in study.criteria if criterion.name == limit.metric), None)
    if named is not None and named.judged:
        return named, named.unit
    metric = find_metric(metrics, named.source if named else limit.metric) or Metric(limit.metric)
    same = (c for c in study.criteria if not c.judged and find_metric(metrics, c.source) == metric)
    criterion = named or next(same, Criterion.model_construct(name=metric.label, metric=metric.name))
    return criterion, criterion.unit or metric.unit


def bounds_of(study: Study, metrics: Mapping[str, Metric]) -> tuple[Bound, ...]:
    """Every side of every hard limit of the study."""
    return tuple(
        Bound(*limited(study, metrics, limit), level, sign)
        for limit in study.limits
        for level, sign in ((limit.at_most, 1), (limit.at_least, -1))
        if level is not None
    )


def shared_samples(results: Results, pairs: list[Pair]) -> NDArray[np.int64]:
    """The numbers of the sampled futures that every alternative has. Empty without uncertainties."""
    every = [samples for pair in pairs if (samples := results.runs[pair].samples) is not None]
    if not every:
        return np.empty(0, np.int64)
    shared = functools.reduce(np.intersect1d, map(np.unique, every))
    if not len(shared):
        cause = results.failures[0] if results.failures else "Run them again."
        raise InputError(f"the options have no sampled future in common, so they cannot be compared. {cause}")
    return shared


def sample_means(
    cells: Floats, runs: Runs, numbers: NDArray[np.int64], rows: NDArray[np.bool_] | None = None
) -> Floats:
    """The mean of `cells` in each sample of `numbers`, over `rows` if given. NaN where a sample has no figure."""
    if runs.samples is None or len(cells) != len(runs):
        return np.full(len(numbers), cells[0])
    kept = ~np.isnan(cells) if rows is None else rows & ~np.isnan(cells)
    size = int(numbers[-1]) + 1
    # Measured from one replication, a constant keeps exactly its own value.
    origin = cells[kept][0] if kept.any() else 0.0
    totals = np.bincount(runs.samples[kept], cells[kept] - origin, size)[numbers]
    counts = np.bincount(runs.samples[kept], minlength=size)[numbers]
    return np.asarray(origin + totals / np.where(counts, counts, np.nan))


def judgement_draws(criterion: Criterion, option: str, count: int = _JUDGEMENT_DRAWS, seed: int = 0) -> Floats:
    """Draws of an option's judged level on a numeric criterion, independent of all other options and criteria."""
    score = (criterion.scores or {})[option]
    if not isinstance(score, Distribution):
        return np.full(count, float(score))
    return score.sample(np.random.default_rng([seed, *f"{criterion.name}\0{option}".encode()]), count)

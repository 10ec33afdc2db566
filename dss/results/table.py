"""The results table: the seam between simulation and decision."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import counted
from dss.models.contract import Metric
from dss.statistics.intervals import half_width
from dss.study.alternatives import metrics_of
from dss.study.checks import check
from dss.study.schema import Study
from dss.study.table_checks import rows_by_alternative
from dss.study.table_data import TableData

if TYPE_CHECKING:
    import pandas as pd

Pair = tuple[str, str | None]
"""An alternative's name: its option, and its future if the study has any."""


class Estimate(NamedTuple):
    """A mean and its 95% interval. Whatever cannot be known is NaN."""

    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class Failure:
    """A replication that stopped with an error."""

    option: str
    future: str | None
    seed: int
    replication: int
    message: str

    def __str__(self) -> str:
        name = label((self.option, self.future))
        return f"{name}, replication {self.replication} of seed {self.seed}, failed: {self.message}"


@dataclass(frozen=True, eq=False)
class Runs:
    """One alternative's replications: their numbers, and an array for each metric (of objects, if it holds words)."""

    replications: NDArray[np.int64]
    columns: Mapping[str, NDArray[Any]]
    key: str = ""
    """The key of the alternative that was simulated, to tell whether an edit has made these stale."""

    def __len__(self) -> int:
        return len(self.replications)

    def select(self, keep: NDArray[np.bool_]) -> "Runs":
        return Runs(self.replications[keep], {name: cells[keep] for name, cells in self.columns.items()}, self.key)

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        numeric = {name: cells for name, cells in self.columns.items() if cells.dtype != object}
        if not numeric or not len(self):
            return {}
        table = np.array(list(numeric.values()))
        # Measured from the first replication, a constant has exactly its own value and no spread.
        offsets = table - table[:, :1]
        means = table[:, 0] + offsets.mean(axis=1)
        half = half_width(offsets.std(axis=1, ddof=min(1, len(self) - 1)), len(self))
        return {
            name: Estimate(m, m - h, m + h) for name, m, h in zip(numeric, means.tolist(), half.tolist(), strict=True)
        }


@dataclass(frozen=True, eq=False)
class Results:
    """Every replication of every alternative."""

    runs: Mapping[Pair, Runs]
    metrics: Mapping[str, Metric]
    seed: int | None = None
    failures: tuple[Failure, ...] = ()

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """A row per replication: option, future (None if there are none), replication, then the metrics."""
        import pandas as pd

        every, sizes = list(self.runs.values()), [len(runs) for runs in self.runs.values()]
        names = np.repeat(np.array(list(self.runs), dtype=object), sizes, axis=0)
        columns = {"option": names[:, 0], "future": names[:, 1]}
        columns["replication"] = np.concatenate([runs.replications for runs in every])
        for name in self.metrics:
            columns[name] = np.concatenate([runs.columns.get(name, np.full(len(runs), np.nan)) for runs in every])
        return pd.DataFrame(columns)

    @property
    def replications(self) -> int:
        """The fewest that any alternative has."""
        return min(map(len, self.runs.values()))

    def estimate(self, pair: Pair, metric: str) -> Estimate:
        return self.runs[pair].estimates.get(metric, Estimate(math.nan, math.nan, math.nan))

    def failed(self, pair: Pair) -> int:
        return sum((failure.option, failure.future) == pair for failure in self.failures)

    def failure_notes(self, most: int = 3) -> list[str]:
        rest = len(self.failures) - most
        return [*map(str, self.failures[:most]), *([f"{counted(rest, 'more replication')} failed."] * (rest > 0))]


def label(pair: Pair) -> str:
    """An alternative's name in a sentence."""
    return f"{pair[0]} in {pair[1]}" if pair[1] else pair[0]


def from_table(study: Study, table: TableData) -> Results:
    """The results that a study's own table holds."""
    check(study)
    labels = table.labels("replication")
    if labels and all(text.isdecimal() and len(text) < 18 for text in labels):
        numbers = [int(text) for text in labels]
    else:
        order = {text: number for number, text in enumerate(dict.fromkeys(labels or []), 1)}
        numbers = [order[text] for text in labels or []]
    runs = {}
    for pair, rows in rows_by_alternative(study, table).items():
        rows = sorted(rows, key=numbers.__getitem__) if numbers else rows
        cells = list(zip(*(table.rows[row] for row in rows), strict=True))
        columns = {name: as_column(cells[index]) for name, index in table.metric_columns().items()}
        runs[pair] = Runs(np.array([numbers[row] for row in rows] if numbers else range(1, len(rows) + 1)), columns)
    return Results(runs, metrics_of(study))


def as_column(cells: Any) -> NDArray[Any]:
    """Cells as an array: of floats, with NaN for a gap, unless any is a word."""
    return np.array(cells, dtype=object if any(isinstance(cell, str) for cell in cells) else float)

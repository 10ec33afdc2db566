"""One alternative's replications, and the estimates that they give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.statistics.intervals import half_width
from dss.study.template import SAMPLE_STRIDE


class Estimate(NamedTuple):
    """A mean and its 95% interval. Whatever cannot be known is NaN."""

    mean: float
    low: float
    high: float


class Spread(NamedTuple):
    """What a table says of the replications behind a mean: their standard deviation, and how many they were."""

    sd: float
    count: int  # type: ignore[assignment]


@dataclass(frozen=True, eq=False)
class Runs:
    """One alternative's replications, in the order of their ids.

    Each metric has an array: of floats with NaN for a missing value, or of objects if it holds words.
    """

    replications: NDArray[np.int64]
    """Each row's number within its sample."""
    columns: Mapping[str, NDArray[Any]]
    key: str = ""
    """The key of the alternative that was simulated, to tell whether an edit has made these stale."""
    samples: NDArray[np.int64] | None = None
    """Each row's sample, counted from 1; None without sampled futures."""
    spreads: Mapping[str, Spread] = field(default_factory=dict)
    """For metrics whose one row holds a mean."""

    def __len__(self) -> int:
        return len(self.replications)

    @cached_property
    def ids(self) -> NDArray[np.int64]:
        """Rows with the same id met the same sample and the same random numbers."""
        return self.replications if self.samples is None else self.samples * SAMPLE_STRIDE + self.replications

    def select(self, keep: NDArray[Any]) -> "Runs":
        """The rows that a mask or an array of positions picks."""
        columns = {name: cells[keep] for name, cells in self.columns.items()}
        samples = None if self.samples is None else self.samples[keep]
        return replace(self, replications=self.replications[keep], columns=columns, samples=samples)

    def joined(self, more: "Runs") -> "Runs":
        """These rows and those of `more`, which win where both have an id."""
        columns = {name: np.concatenate([cells, self.columns[name]]) for name, cells in more.columns.items()}
        samples = None if self.samples is None or more.samples is None else np.concatenate([more.samples, self.samples])
        both = Runs(np.concatenate([more.replications, self.replications]), columns, more.key, samples)
        return both.select(np.unique(both.ids, return_index=True)[1])

    def missing(self, metric: str) -> int:
        """How many rows have no value of the metric."""
        cells = self.columns.get(metric, np.empty(0))
        return sum(cell is None for cell in cells) if cells.dtype == object else int(np.isnan(cells).sum())

    def by_sample(self) -> "Runs":
        """A row for each sample, which holds its means and is numbered as the sample is; itself if there are none.

        Replications of one sample are not independent, but these rows are. A column of words keeps a sample's first.
        """
        return self if self.samples is None else self._sample_means

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The mean of each numeric metric, with Student's interval over the independent rows that have a value."""
        rows = self.by_sample()
        numeric = {name: cells for name, cells in rows.columns.items() if cells.dtype != object}
        if not numeric or not len(rows):
            return {}
        table = np.array(list(numeric.values()))
        known = ~np.isnan(table)
        counts = known.sum(axis=1)
        # Measured from the first value, a constant has exactly its own value and no spread.
        first = table[np.arange(len(table)), known.argmax(axis=1)]
        offsets = np.where(known, table - first[:, None], 0)
        shift = offsets.sum(axis=1) / np.maximum(counts, 1)
        squares = (np.where(known, offsets - shift[:, None], 0) ** 2).sum(axis=1)
        halves = half_width(np.sqrt(squares / np.maximum(counts - 1, 1)), counts)
        found = {}
        for name, mean, half in zip(numeric, (first + shift).tolist(), halves.tolist(), strict=True):
            width = float(half_width(*self.spreads[name])) if name in self.spreads else half
            found[name] = Estimate(mean, mean - width, mean + width)
        return found

    @cached_property
    def _sample_means(self) -> "Runs":
        numbers, starts, sizes = np.unique(np.asarray(self.samples), return_index=True, return_counts=True)
        columns = {name: cells[starts] for name, cells in self.columns.items()}
        numeric = {name: cells for name, cells in self.columns.items() if cells.dtype != object}
        if numeric and len(starts) < len(self):
            columns.update(zip(numeric, _means(np.array(list(numeric.values()), float), starts, sizes), strict=True))
        return Runs(numbers, columns, self.key)


def _means(cells: NDArray[Any], starts: NDArray[np.intp], sizes: NDArray[np.intp]) -> NDArray[Any]:
    """The mean of each stretch of each row of cells, leaving out NaN. Equal cells give exactly their own value."""
    known, least = ~np.isnan(cells), np.fmin.reduceat(cells, starts, axis=1)
    sums = np.add.reduceat(np.where(known, cells - np.repeat(least, sizes, axis=1), 0), starts, axis=1)
    return np.asarray(least + sums / np.maximum(np.add.reduceat(known, starts, axis=1, dtype=int), 1))


UNKNOWN = Estimate(math.nan, math.nan, math.nan)

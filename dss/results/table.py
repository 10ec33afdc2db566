"""The results table: the seam between simulation and decision."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import counted
from dss.models.contract import Metric
from dss.results import display
from dss.results.runs import UNKNOWN, Estimate, Runs, Spread

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Estimate", "Failure", "Pair", "Results", "Runs", "Spread", "as_column", "label"]

Pair = tuple[str, str | None]
"""An alternative's name: its option, and its future if the study has any."""


@dataclass(frozen=True)
class Failure:
    """A replication that stopped with an error."""

    option: str
    future: str | None
    seed: int
    replication: int
    message: str
    sample: int = 0

    def __str__(self) -> str:
        name = label((self.option, self.future)) + f", sample {self.sample}" * bool(self.sample)
        return f"{name}, replication {self.replication} of seed {self.seed}, failed: {self.message}"


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """Every replication of every alternative."""

    runs: Mapping[Pair, Runs]
    metrics: Mapping[str, Metric]
    seed: int | None = None
    failures: tuple[Failure, ...] = ()
    paired: bool = True
    """Whether rows with the same id belong together: in our own runs, and in a table that numbers its rows."""
    sample_values: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    """Each uncertain parameter's value in samples 1, 2 and so on: floats, or objects for levels that are not."""

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """A row per replication: option, future (None if there are none), replication, then the metrics.

        With sampled futures, `sample` stands before `replication`, and the sample's values come last.
        """
        import pandas as pd

        every, sizes = list(self.runs.values()), [len(runs) for runs in self.runs.values()]
        names = np.repeat(np.array(list(self.runs), dtype=object), sizes, axis=0)
        columns = {"option": names[:, 0], "future": names[:, 1]}
        samples = [runs.samples for runs in every if runs.samples is not None]
        if sampled := len(samples) == len(every):
            columns["sample"] = np.concatenate(samples)
        columns["replication"] = np.concatenate([runs.replications for runs in every])
        for name in self.metrics:
            columns[name] = np.concatenate([runs.columns.get(name, np.full(len(runs), np.nan)) for runs in every])
        for key, values in self.sample_values.items() if sampled else ():
            drawn = values[np.concatenate(samples) - 1]
            if key not in columns or not np.array_equal(columns[key], drawn):
                columns[f"{key} (sampled)" if key in columns else key] = drawn
        return pd.DataFrame(columns)

    @property
    def plot(self) -> display.ResultsPlots:
        """Plotly figures: `results.plot()` or `.plot.means("cost")`, and `.plot.spread("cost")`."""
        return display.ResultsPlots(self._named, self.metrics)

    @cached_property
    def replications(self) -> int:
        """The fewest that any alternative has; with sampled futures, for each sample."""
        return min(math.ceil(len(runs) / max(self.sample_count, 1)) for runs in self.runs.values())

    @cached_property
    def sample_count(self) -> int:
        """How many sampled futures the results hold; 0 if they are not sampled."""
        return max((len(runs.by_sample()) for runs in self.runs.values() if runs.samples is not None), default=0)

    def by_sample(self) -> "Results":
        """The same with `Runs.by_sample` for each alternative: independent rows, which statistics may be taken on."""
        return self._sample_means if self.sample_count else self

    def merged(self, more: "Results") -> "Results":
        """These results with the rows, samples and alternatives of `more` added."""
        runs = {pair: self.runs[pair].joined(new) if pair in self.runs else new for pair, new in more.runs.items()}
        values = dict(self.sample_values)
        values |= {key: new for key, new in more.sample_values.items() if len(new) > len(values.get(key, ()))}
        return replace(
            self,
            runs={**self.runs, **runs},
            metrics={**self.metrics, **more.metrics},
            failures=self.failures + more.failures,
            paired=self.paired and more.paired,
            sample_values=values,
        )

    def estimate(self, pair: Pair, metric: str) -> Estimate:
        """An alternative's mean of one metric, with its 95% interval."""
        return self.runs[pair].estimates.get(metric, UNKNOWN)

    def failed(self, pair: Pair) -> int:
        """How many of an alternative's replications stopped with an error."""
        return self._failed[pair]

    def failure_notes(self, most: int = 3) -> list[str]:
        """A sentence for each of the first failures, and one for the rest."""
        rest = len(self.failures) - most
        return [*map(str, self.failures[:most]), *([f"{counted(rest, 'more replication')} failed."] * (rest > 0))]

    def __repr__(self) -> str:
        return f"<Results: {self._size}>"

    def _repr_html_(self) -> str:
        return display.html_table(self._size, self._named, self.metrics)

    @property
    def _named(self) -> dict[str, Runs]:
        return {label(pair): runs for pair, runs in self.runs.items()}

    @property
    def _size(self) -> str:
        futures = {future for _, future in self.runs if future}
        counts = {"option": len({option for option, _ in self.runs}), "future": len(futures)}
        counts |= {"sample": self.sample_count, "replication": self.replications if self.runs else 0}
        size = " × ".join(counted(count, noun) for noun, count in counts.items() if count or noun == "option")
        return f"{size}, {counted(len(self.metrics), 'metric')}" + f", {len(self.failures):,} failed" * bool(
            self.failures
        )

    @cached_property
    def _failed(self) -> Counter[Pair]:
        return Counter((failure.option, failure.future) for failure in self.failures)

    @cached_property
    def _sample_means(self) -> "Results":
        return replace(self, runs={pair: runs.by_sample() for pair, runs in self.runs.items()})


def label(pair: Pair) -> str:
    """An alternative's name in a sentence."""
    return f"{pair[0]} in {pair[1]}" if pair[1] else pair[0]


def as_column(cells: Any) -> NDArray[Any]:
    """Cells as an array: of floats, with NaN for a gap, unless any is a word."""
    return np.array(cells, dtype=object if any(isinstance(cell, str) for cell in cells) else float)

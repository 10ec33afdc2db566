"""A quantity over time in one or more replications, and ways of putting it on even steps."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import amount, number, round_step
from dss.common.limits import TABLE_CELLS
from dss.statistics.findings import Floats, check_positive, observations

_SLICES = 500


@dataclass(frozen=True)
class Series:
    """Each replication's times, which never fall, and its values at those times."""

    times: tuple[Floats, ...]
    values: tuple[Floats, ...]
    name: str = "Value"
    time_unit: str = ""
    unit: str = ""
    time_weighted: bool = False
    """Each value is a level, such as a queue's length, that holds until the next."""
    sloped: bool = False
    """The level, such as a stock in use, instead moves in a straight line from each value to the next."""
    slice_length: float | None = None
    """Each value is the mean over a slice of time this long."""
    copies: int = 1
    """How many identical replications its only one stands for."""

    def __post_init__(self) -> None:
        observations(np.concatenate([[], *self.values]), self.name)
        observations(np.concatenate(self.times), "time")

    @classmethod
    def numbered(cls, *runs: Floats, name: str = "Value") -> "Series":
        """Replications with no clock: their observations count as times 1, 2, 3..."""
        return cls(tuple(np.arange(1.0, len(run) + 1) for run in runs), runs, name, "observations")

    def __len__(self) -> int:
        return sum(map(len, self.values))

    @property
    def span(self) -> tuple[float, float]:
        """From the start of the run to the end of the shortest replication."""
        first, end = min(float(times[0]) for times in self.times), min(float(times[-1]) for times in self.times)
        return (0.0 if 0 < first < end - first and not self.time_weighted else first), end

    def slice_notes(self) -> list[str]:
        """A sentence if the points are means over slices of time."""
        length = amount(self.slice_length, self.time_unit, 6)
        return [f"Each point is the mean over {length}."] if self.slice_length else []

    def counted_once(self) -> "Series":
        """One replication, if all are the same: copies would narrow an interval falsely.

        Where only some agree, as when a queue stays empty, they may do so by chance, and all are kept.
        """
        same = all(np.array_equal(run, runs[0]) for runs in (self.values, self.times) for run in runs[1:])
        if len(self.values) < 2 or not same:
            return self
        return replace(self, times=self.times[:1], values=self.values[:1], copies=len(self.values))

    def copy_notes(self) -> list[str]:
        """A sentence if identical replications were counted once."""
        return [f"The {self.copies:,} replications are identical, so they count as one."] * (self.copies > 1)

    def after(self, warm_up: float) -> "Series":
        """Without the observations up to and including time `warm_up`."""
        if not 0 <= warm_up < math.inf:
            raise InputError(f"the warm-up should be 0 or more, but is {warm_up:g}.")
        if not warm_up:
            return self
        starts = [int(np.searchsorted(times, warm_up, side="right")) for times in self.times]
        if any(len(times) - start < 2 for times, start in zip(self.times, starts, strict=True)):
            raise InputError(
                f"a warm-up of {number(warm_up, 6)} leaves nothing to analyse in a run that ends at "
                f"{number(self.span[1], 6)}. Shorten the warm-up or lengthen the run."
            )
        return replace(
            self,
            times=tuple(times[start:] for times, start in zip(self.times, starts, strict=True)),
            values=tuple(values[start:] for values, start in zip(self.values, starts, strict=True)),
        )

    def sliced(self, interval: float) -> "Series":
        """The mean over each `interval` of time, stamped with its end. A last, partial slice is left out."""
        check_positive(interval, "the interval")
        start, end = self.span
        count = (end - start) / interval + 1e-9
        if count < 2:
            raise InputError(
                f"an interval of {number(interval, 6)} does not fit twice into a run of {number(end - start, 6)}. "
                "Choose a shorter interval."
            )
        if count * len(self.times) > TABLE_CELLS:
            raise InputError(f"an interval of {interval:g} makes over {TABLE_CELLS:,} slices. Choose a longer one.")
        edges = start + interval * np.arange(int(count) + 1)
        average = partial(_time_averages, sloped=self.sloped) if self.time_weighted else _observation_averages
        values = tuple(average(times, values, edges) for times, values in zip(self.times, self.values, strict=True))
        return replace(
            self, times=(edges[1:],) * len(values), values=values, time_weighted=False, slice_length=interval
        )

    def evenly(self, interval: float | None = None) -> "Series":
        """As it is, unless an `interval` is given or its values are levels, which are averaged over 10 time units."""
        if interval is None and self.time_weighted:
            start, end = self.span
            fits = 100 <= (end - start) / 10 <= TABLE_CELLS / 10 / len(self.times)
            interval = 10.0 if fits else self._round_interval()
        return self if interval is None else self.sliced(interval)

    def aligned(self, interval: float | None = None) -> "Series":
        """With the same times in every replication, cut to the shortest, and sliced if their times differ."""
        length = min(map(len, self.times))
        shared = self.times[0][:length]
        if interval is not None:
            return self.sliced(interval)
        if self.time_weighted or not all(np.array_equal(times[:length], shared) for times in self.times):
            return self.sliced(self._round_interval())
        return replace(self, times=(shared,) * len(self.times), values=tuple(v[:length] for v in self.values))

    def _round_interval(self) -> float:
        start, end = self.span
        if end <= start:
            raise InputError("a replication ends as soon as it starts. Check that the rows are in order of time.")
        return round_step(end - start, min(_SLICES, max(2, len(self) // len(self.times))))


def _time_averages(times: Floats, values: Floats, edges: Floats, sloped: bool) -> Floats:
    """Before its first record, a level is taken to be as first recorded."""
    changes = values - values[0]
    heights = (changes[:-1] + changes[1:]) / 2 if sloped else changes[:-1]
    last = np.maximum(np.searchsorted(times, edges, side="right") - 1, 0)
    since = (changes[last] + np.interp(edges, times, changes)) / 2 if sloped else changes[last]
    area = np.concatenate([[0], np.cumsum(heights * np.diff(times))])[last] + since * (edges - times[last])
    return np.asarray(values[0] + np.diff(area) / np.diff(edges))


def _observation_averages(times: Floats, values: Floats, edges: Floats) -> Floats:
    """A slice with no observation takes its value from its neighbours."""
    # Rounding must not push an observation that is on an edge into the next slice.
    ends = np.searchsorted(times, edges[1:] + 1e-9 * (edges[1] - edges[0]), side="right")
    counts = np.diff(ends, prepend=0)
    if not len(filled := np.flatnonzero(counts)):
        raise InputError("the replications cover different times. Start the clock again in each replication.")
    means = np.add.reduceat(values[: ends[-1]], (ends - counts)[filled]) / counts[filled]
    return np.asarray(np.interp(np.arange(len(counts)), filled, means))

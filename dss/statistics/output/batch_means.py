"""An interval for a steady-state mean from long runs, by cutting them into nearly independent batches."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import amount, counted, number
from dss.statistics.findings import Finding, Floats, Row, Step, figure, interval_cells, interval_steps, level
from dss.statistics.intervals import MeanInterval, mean_interval, skewness
from dss.statistics.output.correlation import autocorrelations, chance_band, vanishing_lag
from dss.statistics.output.replications import Target
from dss.statistics.output.series import Series

LAGS_PER_BATCH = 10
MOST_BATCHES = 10
"""More batches narrow an interval little, and leave each too short to be independent (Schmeiser, 1982)."""
_SKEWNESS_BATCHES = 20
_LONG_RUN = 300
"""In lags at which correlation vanishes. A shorter run of skewed values may have missed its rare extremes."""


def batches_needed(count: int, half_width: float, target: float) -> float:
    """The batches that bring the half-width h down to h*: n (h / h*)², as in Morris (2001)."""
    return count * (half_width / target) ** 2 if half_width else 0.0


@dataclass(frozen=True)
class BatchMeans(Finding):
    """A steady-state mean and its interval, with the batches behind them."""

    series: Series
    """What was batched: after the warm-up, and in slices if it is time-weighted."""
    warm_up: float
    lag: int | None
    """The lag at which correlation vanishes; None if the batch size was given."""
    size: int
    means: Floats
    interval: MeanInterval
    target: Target

    @property
    def needed(self) -> float:
        """How many batches would reach the target half-width."""
        return batches_needed(self.interval.count, self.interval.half_width, self.target.half_width(self.interval))

    @property
    def _has_target(self) -> bool:
        return bool(self.interval.sd) and (not self.target.relative or not self.interval.covers(0))

    def conclusion(self, unit: str = "") -> str:
        interval = self.interval
        if not interval.sd:
            return f"Every batch has the mean {amount(interval.mean, unit, 5)}, so the interval has no width."
        return (
            f"The steady-state mean is {interval.shown(interval.mean, unit)}; with {level(interval.confidence)} "
            f"confidence it lies from {interval.ends(unit)} ({interval.count:,} batches of {self.size:,})."
        )

    def warnings(self) -> Iterator[str]:
        count = self.interval.count
        skewed = self.interval.sd and abs(skewness(np.concatenate(self.series.values))) > 1
        if skewed and self.lag and 1 < self.lag > len(self.series) / _LONG_RUN:
            yield (
                "The values are skewed and change slowly, so a run this short may have missed their rare extremes, and "
                "the interval may be too narrow. Lengthen the run."
            )
        elif count < MOST_BATCHES:
            yield f"Only {count} batches fit in the run, so the interval is rough. Lengthen the run."
        elif self.interval.sd and (r := autocorrelations([self.means], 1)[0]) > max(0.1, chance_band(count)):
            yield f"Neighbouring batches are correlated ({r:.2f}), so the interval is too narrow. Use larger batches."
        if self._has_target and self.needed > count:
            yield (
                f"A half-width of {self.target.shown()} takes {math.ceil(self.needed):,} batches: "
                f"{number(self.needed / count, 2)} times this much data."
            )

    def table(self) -> list[Row]:
        row = {"Batches": f"{self.interval.count:,}", "Batch size": f"{self.size:,}"} | interval_cells(self.interval)
        if self._has_target:
            row[f"Batches for ± {self.target.shown()}"] = f"{max(2, math.ceil(self.needed)):,}"
        return [row]

    def steps(self) -> Iterator[Step]:
        if self.series.slice_length:
            yield Step("Slices", f"the mean over every {amount(self.series.slice_length, self.series.time_unit, 6)}")
        yield Step("Warm-up", f"dropping {number(self.warm_up, 6)} leaves {counted(len(self.series), 'observation')}")
        if self.lag:
            band = f"± {chance_band(len(self.series)):.4f}"
            rule = f"at least {LAGS_PER_BATCH} times that, in about {MOST_BATCHES} batches at most: {self.size:,}"
            yield Step("Batch size", f"correlation first falls within {band} at lag {self.lag:,}; {rule}")
        unused = len(self.series) - self.size * self.interval.count
        yield Step(
            "Batches", f"x = the mean of each of {self.interval.count:,} batches; {unused:,} observations left over"
        )
        yield from interval_steps(replace(self.interval, skew=0.0))
        if self.interval.skew:
            widened = f"Willink's correction widens the interval to {self.interval.ends()}"
            yield Step("Skewness", f"the mean's skewness is {figure(self.interval.skew)}; {widened}")
        if self._has_target:
            target = figure(self.target.half_width(self.interval))
            yield Step("Batches needed", f"n (h / h*)² = {self.needed:,.2f}, for h* = {target}")

    def data(self) -> dict[str, Any]:
        needed = self.needed if self._has_target else None
        return self.interval.data() | {"size": self.size, "lag": self.lag, "warm_up": self.warm_up, "needed": needed}


def batch_means(
    series: Series,
    *,
    warm_up: float = 0.0,
    size: int | None = None,
    interval: float | None = None,
    target: Target | None = None,
    confidence: float = 0.95,
) -> BatchMeans:
    """Cut the runs into batches, and give Student's interval for the mean of the batches. No batch spans two runs.

    Unless `size` is given, there are at most about ten batches, each at least ten times the lag at which correlation
    vanishes, and the interval allows for skewness, as in Tafazzoli and Wilson's Skart (2011).
    """
    kept, lag = series.evenly(interval).after(warm_up), None
    if size is None:
        lag = _independent_lag(kept)
        shortest = min(map(len, kept.values))
        in_a_run = min(math.ceil(MOST_BATCHES / len(kept.values)), shortest // (LAGS_PER_BATCH * lag))
        size = shortest // in_a_run if in_a_run else LAGS_PER_BATCH * lag
    elif size < 1:
        raise InputError(f"the batch size should be at least 1, not {size:,}.")
    means = _means(kept, size)
    if len(means) < 2:
        raise InputError(
            f"{counted(len(kept), 'observation')} do not fill two batches of {size:,}. Lengthen the run, or give a "
            "smaller batch size."
        )
    estimate = mean_interval(means, confidence)
    if lag and estimate.sd:
        finer = _means(kept, max(1, size // math.ceil(_SKEWNESS_BATCHES / len(means))))
        estimate = replace(estimate, skew=skewness(finer) / math.sqrt(len(finer)))
    found = BatchMeans(kept, warm_up, lag, size, means, estimate, target or Target())
    found.data()  # A target that cannot be met is refused here, not when the result is shown.
    return found


def _means(series: Series, size: int) -> Floats:
    """Each batch's mean. Leftovers come off the start of a run, which is nearest the warm-up."""
    whole = [run[len(run) % size :].reshape(-1, size).mean(axis=1) for run in series.values if len(run) >= size]
    return np.concatenate([[], *whole])


def _independent_lag(series: Series) -> int:
    lags = max(1, len(series) // len(series.values) // LAGS_PER_BATCH)
    lag = vanishing_lag(autocorrelations(series.values, lags), chance_band(len(series)))
    if lag is None:
        raise InputError(
            f"observations {lags:,} apart are still correlated, so the run is too short for independent batches. "
            "Drop the warm-up, lengthen the run, or give a batch size."
        )
    return lag

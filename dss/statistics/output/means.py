"""Where each design's mean and percentiles lie."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from dss.common.errors import InputError
from dss.common.formatting import amount, counted, listing, number
from dss.statistics.findings import (
    Finding,
    Floats,
    Row,
    Samples,
    Step,
    checked,
    figure,
    headed,
    interval_cells,
    interval_steps,
    level,
)
from dss.statistics.intervals import MeanInterval, mean_interval


@dataclass(frozen=True)
class Means(Finding):
    """Each design's mean with its interval."""

    samples: dict[str, Floats]
    intervals: dict[str, MeanInterval]

    def conclusion(self, unit: str = "") -> str:
        ordered = sorted(self.intervals, key=lambda name: self.intervals[name].mean)
        lowest, highest = self.intervals[ordered[0]], self.intervals[ordered[-1]]
        if len(ordered) == 1 and not lowest.sd:
            return f"All {lowest.count:,} values are {amount(lowest.mean, unit, 5)}, so the interval has no width."
        if len(ordered) == 1:
            return (
                f"The mean is {lowest.shown(lowest.mean, unit)}; with {level(lowest.confidence)} confidence it lies "
                f"from {lowest.ends(unit)}."
            )
        widest = max(interval.half_width for interval in self.intervals.values())
        return (
            f"The means run from {lowest.shown(lowest.mean, unit)} ({ordered[0]}) to "
            f"{highest.shown(highest.mean, unit)} ({ordered[-1]}), each known to within {amount(widest, unit)} "
            f"with {level(lowest.confidence)} confidence."
        )

    def warnings(self) -> Iterator[str]:
        constant = [name for name, interval in self.intervals.items() if not interval.sd]
        if constant and len(self.intervals) > 1:
            yield f"Every replication gives the same value for {listing(constant)}, so the interval has no width."
        # Cochran's rule: the t interval holds its level once n exceeds 25 times the squared skewness.
        skewness = {name: stats.skew(values) for name, values in self.samples.items() if name not in constant}
        skewed = [name for name, skew in skewness.items() if abs(skew) > 1.5 and len(self.samples[name]) < 25 * skew**2]
        if skewed:
            yield (
                f"The values of {listing(skewed)} are strongly skewed for so few replications, so the interval may "
                "miss the mean more often than stated. Run more replications."
            )

    def table(self) -> list[Row]:
        return [
            {"Design": name, "Replications": f"{each.count:,}", "Standard deviation": number(each.sd)}
            | interval_cells(each)
            for name, each in self.intervals.items()
        ]

    def steps(self) -> Iterator[Step]:
        for name, interval in self.intervals.items():
            yield from interval_steps(interval, name if len(self.intervals) > 1 else "")

    def data(self) -> dict[str, Any]:
        return {"designs": [{"name": name, **interval.data()} for name, interval in self.intervals.items()]}


def estimate_means(samples: Samples, confidence: float = 0.95) -> Means:
    """The t interval for each design's mean, from independent replications."""
    arrays = checked(samples)
    return Means(arrays, {name: mean_interval(values, confidence) for name, values in arrays.items()})


@dataclass(frozen=True)
class Percentile:
    """An end of its interval is None where the sample is too small to bound that side."""

    percent: float
    value: float
    low: float | None
    high: float | None

    def ends(self) -> str:
        """Its interval in words."""
        if self.low is None:
            return "too few replications" if self.high is None else f"at most {number(self.high, 4)}"
        if self.high is None:
            return f"at least {number(self.low, 4)}"
        return f"{number(self.low, 4)} to {number(self.high, 4)}"


@dataclass(frozen=True)
class Percentiles(Finding):
    """Risk (how far one replication may fall from the mean) beside error (how well each figure is known)."""

    means: Means
    percentiles: dict[str, tuple[Percentile, Percentile, Percentile]]
    """Each design's lower percentile, median and upper percentile."""

    def conclusion(self, unit: str = "") -> str:
        widths = {name: upper.value - lower.value for name, (lower, _, upper) in self.percentiles.items()}
        name = max(widths, key=lambda name: (widths[name], self.means.intervals[name].sd))
        (lower, _, upper), mean = self.percentiles[name], self.means.intervals[name]
        if not mean.sd:
            return "Every replication of a design gives the same value, so there is no spread to show."
        return (
            f"{f'{name} varies most: ' if len(self.percentiles) > 1 else ''}{upper.percent - lower.percent:g}% of "
            f"replications fall from {number(lower.value, 4)} to {amount(upper.value, unit, 4)}, while the mean is "
            f"{mean.plus_minus()}."
        )

    def warnings(self) -> Iterator[str]:
        unbounded = [p for three in self.percentiles.values() for p in three if p.low is None or p.high is None]
        if unbounded:
            tail = min(min(p.percent, 100 - p.percent) for p in unbounded) / 100
            confidence = next(iter(self.means.intervals.values())).confidence
            needed = math.ceil(math.log((1 - confidence) / 2) / math.log1p(-tail))
            yield f"It takes {counted(needed, 'replication')} to bound these percentiles on both sides."

    def table(self) -> list[Row]:
        rows = []
        for name, (lower, median, upper) in self.percentiles.items():
            row = {"Design": name, "Mean": self.means.intervals[name].plus_minus(), "Median": number(median.value, 4)}
            rows.append(
                row | {f"Percentile {p.percent:g}": f"{number(p.value, 4)} ({p.ends()})" for p in (lower, upper)}
            )
        return rows

    def steps(self) -> Iterator[Step]:
        for name, three in self.percentiles.items():
            mean = self.means.intervals[name]
            steps = interval_steps(mean)
            for p in three:
                place = f"place {figure(1 + (mean.count - 1) * p.percent / 100)} of {mean.count:,} in order"
                bounds = f"the values at the binomial({mean.count:,}, {p.percent / 100:g}) limits give {p.ends()}"
                steps.append(Step(f"Percentile {p.percent:g}", f"{figure(p.value)}, at {place}; {bounds}"))
            yield from headed(name if len(self.percentiles) > 1 else "", steps)

    def data(self) -> dict[str, Any]:
        return {
            "designs": [
                design | {"percentiles": [vars(p) for p in self.percentiles[design["name"]]]}
                for design in self.means.data()["designs"]
            ]
        }


def estimate_percentiles(
    samples: Samples, lower: float = 25, upper: float = 75, confidence: float = 0.95
) -> Percentiles:
    """Means and percentiles with their intervals, as in Nelson's MORE plot. Percentiles assume no distribution."""
    if not 0.001 <= lower < 50 < upper <= 99.999:
        raise InputError("the lower percentile should lie between 0 and 50, and the upper between 50 and 100.")
    means = estimate_means(samples, confidence)

    def percentile(values: Floats, percent: float) -> Percentile:
        ends = stats.quantile_test(values, p=percent / 100).confidence_interval(confidence)
        low, high = (None if math.isnan(end) else float(end) for end in ends)
        return Percentile(percent, float(np.percentile(values, percent)), low, high)

    return Percentiles(
        means,
        {
            name: (percentile(values, lower), percentile(values, 50), percentile(values, upper))
            for name, values in means.samples.items()
        },
    )

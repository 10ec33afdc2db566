"""Checks that a sample is independent and identically distributed, as fitting assumes.

They use ranks, so that one huge value can neither fake a pattern nor hide one.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from dss.statistics.findings import Floats, Step, p_is
from dss.statistics.intervals import deviation
from dss.statistics.output.correlation import Correlogram, correlogram

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Association:
    """Spearman's rank correlation."""

    correlation: float
    p: float


@dataclass(frozen=True)
class Independence:
    """The tests of whether a sample's values are independent."""

    in_order: bool
    """The values are sorted, so the order in which they arose is lost."""
    serial: Correlogram
    trend: Association
    others: dict[str, Association]
    """With each other quantity that was recorded alongside."""

    def warnings(self) -> Iterator[str]:
        if self.in_order:
            yield "The values are sorted, so their independence cannot be checked. Give them in the order observed."
            return
        if self.trend.p < SIGNIFICANCE:
            yield (
                f"The values {'rise' if self.trend.correlation > 0 else 'fall'} through the sample (rank correlation "
                f"{self.trend.correlation:.2f}, {p_is(self.trend.p)}). Consider fitting each period on its own."
            )
        if self.serial.correlated:
            yield (
                f"Successive values are correlated ({p_is(self.serial.p)}), but a model draws them independently, "
                "which can understate its queues."
            )
        for name, other in self.others.items():
            if other.p < SIGNIFICANCE / len(self.others):
                yield (
                    f"The values move with '{name}' (rank correlation {other.correlation:.2f}, {p_is(other.p)}). "
                    "Fitting each on its own loses that link."
                )

    def steps(self) -> Iterator[Step]:
        if self.in_order:
            return
        lags = len(self.serial.correlations)
        yield Step("Serial correlation", f"Ljung-Box test of the ranks, up to lag {lags}: {p_is(self.serial.p)}")
        for name, each in [("order of observation", self.trend), *self.others.items()]:
            yield Step(f"Link with {name}", f"rank correlation {each.correlation:.3f}; {p_is(each.p)}")

    def data(self) -> dict[str, Any]:
        return {
            "sorted": self.in_order,
            "lag_1": float(self.serial.correlations[0]),
            "serial_p": self.serial.p,
            "trend": vars(self.trend),
            "others": {name: vars(other) for name, other in self.others.items()},
        }


def check_independence(values: Floats, others: Mapping[str, Floats]) -> Independence:
    """Test for serial correlation, for a trend, and for a link with the `others` that were recorded alongside."""
    ranks, steps = stats.rankdata(values), np.diff(values)

    def association(other_ranks: Floats) -> Association:
        test = stats.pearsonr(ranks, other_ranks)
        return Association(float(test.statistic), float(test.pvalue))

    return Independence(
        in_order=bool((steps >= 0).all() or (steps <= 0).all()),
        serial=correlogram([ranks], lags=min(10, len(values) // 4)),
        trend=association(np.arange(float(len(values)))),
        others={
            name: association(stats.rankdata(other))
            for name, other in others.items()
            if len(other) == len(values) and deviation(other)
        },
    )

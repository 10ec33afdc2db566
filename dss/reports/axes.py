"""The scales of charts that are drawn without Plotly."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from dss.common.formatting import number
from dss.reports.content.blocks import Plot, RowChart


@dataclass(frozen=True)
class Axis:
    """A range with evenly spaced ticks. With `shares`, they read as percentages."""

    low: float
    high: float
    step: float
    shares: bool = False

    @property
    def ticks(self) -> list[float]:
        """The values at the ticks, from low to high."""
        return [self.low + self.step * index for index in range(round((self.high - self.low) / self.step) + 1)]

    def label(self, tick: float) -> str:
        """The text at a tick."""
        return f"{number(100 * tick)}%" if self.shares else number(tick, 6)

    def place(self, value: float) -> float:
        """From 0 at the low end to 1 at the high."""
        return (value - self.low) / (self.high - self.low)


def round_axis(values: Iterable[float], steps: int = 5, shares: bool = False) -> Axis:
    """An axis with round ends that holds all the values, in about as many steps as are asked for."""
    every = list(values)
    low, high = min(every), max(every)
    if math.isclose(low, high, rel_tol=1e-9, abs_tol=1e-12):
        high = low + (abs(low) or 1) / 10
    power = 10.0 ** math.floor(math.log10((high - low) / steps))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor * steps >= (high - low) * (1 - 1e-9))
    return Axis(step * math.floor(low / step + 1e-9), step * math.ceil(high / step - 1e-9), step, shares)


def row_axis(chart: RowChart, spare: float = 0) -> Axis:
    """`spare` is room for labels past the ends of the bars, as a share of the whole."""
    rows = [[value or 0.0 for value in row] for row in zip(*(series.values for series in chart.series), strict=True)]
    ends = [value for row in rows for value in row] if chart.dots else [0.0, *map(sum, rows)]
    room = spare * (max(ends) - min(ends))
    return round_axis([min(ends) - room * (min(ends) < 0), max(ends) + room], 6, chart.shares)


def plot_axes(plot: Plot, across: int, up: int) -> tuple[Axis, Axis]:
    """The two axes of a plot, in about `across` and `up` steps."""
    xs, ys = zip(*plot.line, *((dot.x, dot.y) for dot in plot.dots), strict=True)
    return round_axis(xs, across), round_axis(ys, up)

"""Charts in the PDF, drawn as vectors so that no browser is needed."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from reportlab.lib.enums import TA_RIGHT
from reportlab.platypus import Flowable

from dss.charts.rows import MOST_ROWS
from dss.common.formatting import shortened
from dss.common.plotting import NEUTRAL
from dss.reports.axes import Axis, plot_axes, row_axis
from dss.reports.content.blocks import Plot, RowChart
from dss.reports.pdf.text import measure, paragraph, put
from dss.reports.theme import INK, QUIET, RULE, WHITE

_TYPE, _LINE, _AXIS_HEIGHT, _BAR, _END_LABEL = 8, 12, 26, 11, 30
# Marks differ in shape as well as colour, for a printer without colour. The first is a circle.
_SHAPES = (
    (),
    ((0, 1.3), (1.1, 0), (0, -1.3), (-1.1, 0)),
    ((0.9, 0.9), (0.9, -0.9), (-0.9, -0.9), (-0.9, 0.9)),
    ((0, 1.2), (1.1, -0.9), (-1.1, -0.9)),
    ((0, -1.2), (1.1, 0.9), (-1.1, 0.9)),
)
Box = tuple[float, float, float, float]


class Rows(Flowable):  # type: ignore[misc]
    """A row chart. One too tall for a page goes on over the next, with its legend and axis again."""

    def __init__(self, chart: RowChart, width: float, rows: range | None = None) -> None:
        super().__init__()
        self.chart, self.width, self.axis = chart, width, row_axis(chart)
        self.rows = range(len(chart.names)) if rows is None else rows
        self.label_width = min(_TYPE * max(map(measure, chart.names)) + 2, 0.42 * width)
        self.labels = [paragraph(chart.names[row], _TYPE, alignment=TA_RIGHT) for row in self.rows]
        self.pitches = [max(label.wrap(self.label_width, 0)[1] + 4, _BAR + 5) for label in self.labels]
        self.keys = self._legend()
        self.legend_height = _LINE * (self.keys[-1][2] + 1) + 5 if self.keys else 0
        self.height = self.legend_height + sum(self.pitches) + _AXIS_HEIGHT

    def split(self, _width: float, height: float) -> list["Rows"]:
        """The rows that fit in `height`, and the rest; nothing if too few fit."""
        count = sum(used <= height - self.legend_height - _AXIS_HEIGHT for used in accumulate(self.pitches))
        count = min(count, len(self.rows) - 2)
        return [Rows(self.chart, self.width, r) for r in (self.rows[:count], self.rows[count:])] if count > 2 else []

    def draw(self) -> None:
        """Draw the legend, the axis and the rows."""
        canvas, chart, top = self.canv, self.chart, self.height - self.legend_height
        for index, x, line, name in self.keys:
            y = self.height - _LINE * line - _TYPE
            _mark(canvas, x + 4, y + 3, chart.series[index].colour, index if chart.dots else 2, 3.4)
            put(canvas, x + 11, y, name, _TYPE)
        left = self.label_width + 10 + _END_LABEL * (self.axis.low < 0)
        box = (left, _AXIS_HEIGHT, self.width - left - _END_LABEL, top - _AXIS_HEIGHT)
        _x_axis(canvas, self.axis, box, chart.axis)
        for row, label, pitch in zip(self.rows, self.labels, self.pitches, strict=True):
            middle, top = top - pitch / 2, top - pitch
            label.drawOn(canvas, 0, middle - label.height / 2)
            (self._dots if chart.dots else self._bars)(row, middle, box)

    def _x(self, value: float, box: Box) -> float:
        return box[0] + box[2] * self.axis.place(value)

    def _bars(self, row: int, y: float, box: Box) -> None:
        end = 0.0
        for series in self.chart.series:
            start, end = end, end + (series.values[row] or 0)
            if series.colour and end != start:
                self.canv.setFillColor(series.colour)
                self.canv.rect(self._x(start, box), y - _BAR / 2, self._x(end, box) - self._x(start, box), _BAR, 0, 1)
        if self.chart.totals:
            total = f"{self.chart.totals[row]:.{self.chart.decimals}{'%' if self.chart.shares else 'f'}}"
            put(self.canv, self._x(end, box) + (3 if end >= 0 else -3), y - 2.8, total, _TYPE, align=end < 0)

    def _dots(self, row: int, y: float, box: Box) -> None:
        places = [self._x(series.values[row] or 0, box) for series in self.chart.series]
        self.canv.setFillColor(RULE)
        self.canv.rect(min(places), y - 1.2, max(places) - min(places), 2.4, 0, 1)
        for index, (x, series) in enumerate(zip(places, self.chart.series, strict=True)):
            _mark(self.canv, x, y, series.colour, index, 3.4)

    def _legend(self) -> list[tuple[int, float, int, str]]:
        """Each key's series, left edge, line and name."""
        keys, x, line = [], 0.0, 0
        for index, series in enumerate(self.chart.series):
            if series.colour and series.name:
                name = shortened(series.name, 60)
                width = _TYPE * measure(name) + 22
                if x and x + width > self.width:
                    x, line = 0, line + 1
                keys.append((index, x, line, name))
                x += width
        return keys


class Scatter(Flowable):  # type: ignore[misc]
    """A plot of a line with dots."""

    def __init__(self, plot: Plot, width: float, height: float) -> None:
        super().__init__()
        self.plot, self.width, self.height = plot, width, height

    def draw(self) -> None:
        """Draw the axes, the line and the dots."""
        canvas, plot, large = self.canv, self.plot, self.width > 300
        axis, upright = plot_axes(plot, *((6, 5) if large else (4, 2)))
        left, bottom, width, height = box = (34 if large else 20, _AXIS_HEIGHT, self.width - 50, self.height - 36)
        _x_axis(canvas, axis, box, shortened(plot.x_axis, int(self.width / 5)))
        for tick in upright.ticks:
            y = bottom + height * upright.place(tick)
            canvas.line(left, y, left + width, y)
            put(canvas, left - 6, y - 2.5, upright.label(tick), 7, QUIET, align=1)
        if large:
            canvas.saveState()
            canvas.rotate(90)
            put(canvas, bottom + height / 2, -8, plot.y_axis, 7.5, QUIET, align=0.5)
            canvas.restoreState()

        def at(x: float, y: float) -> tuple[float, float]:
            return left + width * axis.place(x), bottom + height * upright.place(y)

        canvas.setStrokeColor(NEUTRAL)
        canvas.setLineWidth(1.2)
        canvas.drawPath(_path(canvas, [at(*point) for point in plot.line]))
        spots = [at(dot.x, dot.y) for dot in plot.dots]
        for dot, spot in reversed(list(zip(plot.dots, spots, strict=True))):
            _mark(canvas, *spot, dot.colour, 0, 3.8 if large else 2.8)
        self._name(spots[:MOST_ROWS], left)

    def _name(self, spots: Sequence[tuple[float, float]], left: float) -> None:
        """Names go beside their dots, the best options first, for as long as there is room."""
        taken: list[Box] = [(x - 3.5, y - 3.5, 7, 7) for x, y in spots]
        for dot, (x, y) in zip(self.plot.dots, spots, strict=False):
            name = shortened(dot.name, 30)
            width = 7.5 * measure(name)
            for dx, dy in ((-width / 2, 5), (-width / 2, -13), (6, -4), (-6 - width, -4), (4, 4), (4, -12)):
                box = (x + dx, y + dy, width, 8)
                inside = left < box[0] < self.width - width and _AXIS_HEIGHT < box[1] < self.height - 8
                if name and inside and not any(_overlap(box, other) for other in taken):
                    self.canv.setFillColor(WHITE)
                    self.canv.rect(*box, 0, 1)
                    put(self.canv, box[0], box[1] + 1.5, name, 7.5, INK)
                    taken.append(box)
                    break


def _overlap(a: Box, b: Box) -> bool:
    return a[0] < b[0] + b[2] and b[0] < a[0] + a[2] and a[1] < b[1] + b[3] and b[1] < a[1] + a[3]


def _x_axis(canvas: Any, axis: Axis, box: Box, title: str) -> None:
    left, bottom, width, height = box
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.4)
    widest = 7 * max(measure(axis.label(tick)) for tick in axis.ticks) + 4
    every = int(widest // (width / (len(axis.ticks) - 1))) + 1
    for index, tick in enumerate(axis.ticks):
        x = left + width * axis.place(tick)
        canvas.line(x, bottom, x, bottom + height)
        if index % every == 0:
            put(canvas, x, bottom - 11, axis.label(tick), 7, QUIET, align=0.5)
    put(canvas, left + width / 2, bottom - 22, title, 7.5, QUIET, align=0.5)


def _path(canvas: Any, points: Sequence[tuple[float, float]]) -> Any:
    path = canvas.beginPath()
    path.moveTo(*points[0])
    for point in points[1:]:
        path.lineTo(*point)
    return path


def _mark(canvas: Any, x: float, y: float, colour: str, index: int, radius: float) -> None:
    canvas.setFillColor(colour)
    if corners := _SHAPES[index % len(_SHAPES)]:
        canvas.drawPath(_path(canvas, [(x + radius * dx, y + radius * dy) for dx, dy in corners]), 0, 1)
    else:
        canvas.circle(x, y, radius, 0, 1)

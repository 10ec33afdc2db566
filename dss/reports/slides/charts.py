"""PowerPoint's own charts, each with its data in a workbook behind it, so that it can be edited."""

import io
from itertools import pairwise
from typing import Any

from pptx.chart.data import CategoryChartData, XyChartData
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.util import Pt
from xlsxwriter import Workbook

from dss.common.formatting import shortened
from dss.common.plotting import NEUTRAL
from dss.reports.axes import Axis, plot_axes, row_axis
from dss.reports.content.blocks import Plot, RowChart, Series
from dss.reports.layout import generous, line_count, printable
from dss.reports.slides.deck import LEADING, WIDTH, Box, add_element, rgb
from dss.reports.theme import ACCENT, INK, QUIET, RULE
from dss.reports.workbook.cells import text_only

_AXIS_HEIGHT, _LEGEND_TYPE, _LEGEND_LINE = 38, 10, 17


class _Categories(CategoryChartData):
    """python-pptx would write a name such as =1+1 into the chart's workbook as a formula."""

    @property
    def xlsx_blob(self) -> bytes:
        file = io.BytesIO()
        with Workbook(file, {"in_memory": True}) as book:
            sheet = text_only(book.add_worksheet())
            sheet.write_column(1, 0, [category.label for category in self.categories])
            for column, series in enumerate(self, 1):
                sheet.write_column(0, column, [series.name, *series.values])
        return file.getvalue()


class Bars:
    """A row chart's measurements on a slide. A slide's rows are all as tall as its tallest name needs."""

    def __init__(self, chart: RowChart) -> None:
        self.chart = chart
        longest = max(map(generous, chart.names))
        self.size = 12 if longest < 30 and len(chart.names) <= 15 else 10
        self.label_width = min(longest * self.size + 24, 0.48 * WIDTH)
        lines = (line_count(name, (self.label_width - 24) / self.size) for name in chart.names)
        self.pitches = [count * self.size * LEADING + 4 for count in lines]
        self.keys = [shortened(s.name, 44) for s in chart.series if s.colour and s.name]
        across = max(1, int(WIDTH // (_LEGEND_TYPE * max(map(generous, self.keys), default=0) + 26)))
        self.legend_height = (
            _LEGEND_LINE * -(-(len(self.keys) + any(not s.colour for s in self._series())) // across) + 4
        )

    def pages(self, height: float) -> list[slice]:
        """The rows of each slide: as few slides as will do, about equally full."""

        def pack(most: int) -> list[slice]:
            starts = [0]
            for row in range(1, len(self.pitches)):
                own = self.pitches[starts[-1] : row + 1]
                if len(own) > most or len(own) * max(own) > height - self.legend_height - _AXIS_HEIGHT:
                    starts.append(row)
            return [slice(*ends) for ends in pairwise([*starts, len(self.pitches)])]

        return min((pack(most) for most in range(1, len(self.pitches) + 1)), key=len)

    def draw(self, slide: Any, box: Box, rows: slice) -> None:
        """Add some rows to a slide, as a chart that can be edited."""
        chart, every = self.chart, self._series()
        pattern = f"0.{'0' * chart.decimals}{'%' * chart.shares}"
        data: Any = _Categories(number_format=pattern)  # type: ignore[no-untyped-call]
        data.categories = [printable(name) for name in chart.names[rows]]
        for series in every:
            # Unpainted and unnamed, it leaves no mark in the legend. Programs disagree on how to delete an entry.
            data.add_series(
                printable(shortened(series.name or chart.axis, 44)) if series.colour else " ", series.values[rows]
            )
        rest = self.legend_height + _AXIS_HEIGHT
        box = box._replace(height=min(box.height, rest + len(chart.names[rows]) * max(*self.pitches[rows], 48)))
        pooled = len(every) > len(chart.series)
        kind = XL_CHART_TYPE.BAR_CLUSTERED if chart.totals and not pooled else XL_CHART_TYPE.BAR_STACKED
        drawn = _add(slide, kind, box, data, chart.title, self.size)
        plot = drawn.plots[0]
        plot.gap_width, plot.overlap, plot.vary_by_categories = 45, 100, False
        for shown, series in zip(plot.series, every, strict=True):
            _paint(shown, series.colour)
            if chart.totals and (not pooled or series is every[-1]):
                labels = shown.data_labels
                labels.show_value, labels.font.bold, labels.font.size = True, True, Pt(self.size)
                labels.position = XL_LABEL_POSITION.INSIDE_BASE if pooled else XL_LABEL_POSITION.OUTSIDE_END
        names = drawn.category_axis
        names.reverse_order, names.major_tick_mark = True, XL_TICK_MARK.NONE
        names.tick_label_position, names.format.line.color.rgb = XL_TICK_LABEL_POSITION.LOW, rgb(RULE)
        names.tick_labels.font.size = Pt(self.size)
        names._element.xpath("c:txPr/a:bodyPr")[0].attrib.update({"rot": "0", "vert": "horz"})
        _scale(drawn.value_axis, row_axis(chart, 0.08 if chart.totals else 0), chart.axis, 10)
        # With the first row on top, this is what keeps the scale at the bottom.
        drawn.value_axis._element.xpath("c:crosses")[0].set("val", "max")
        drawn.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.NEXT_TO_AXIS
        inner = Box(self.label_width, self.legend_height, box.width - self.label_width - 20, box.height - rest)
        _place(drawn._chartSpace.chart.plotArea, 0, inner, box, layoutTarget="inner")
        self._legend(drawn, box)

    def _series(self) -> list[Series]:
        """A stack's total is the label of one more, unpainted, bar: so it follows an edit to the data."""
        chart = self.chart
        stacked = any(
            sum(v is not None for v in row) > 1 for row in zip(*(s.values for s in chart.series), strict=True)
        )
        return [*chart.series, *([Series("Total", "", chart.totals)] if chart.totals and stacked else [])]

    def _legend(self, drawn: Any, box: Box) -> None:
        drawn.has_legend = bool(self.keys)
        if self.keys:
            legend = drawn.legend
            legend.position, legend.include_in_layout, legend.font.size = (
                XL_LEGEND_POSITION.TOP,
                False,
                Pt(_LEGEND_TYPE),
            )
            width = min(box.width, (len(self.keys) + 0.5) * (_LEGEND_TYPE * max(map(generous, self.keys)) + 26))
            _place(legend._element, 1, Box(0, 0, width, self.legend_height - 4), box)


def add_plot(slide: Any, box: Box, plot: Plot) -> None:
    """Add a plot to a slide, as a chart that can be edited."""
    data = XyChartData()
    for name, points in (("Value function", plot.line), ("Options", [(dot.x, dot.y) for dot in plot.dots])):
        series = data.add_series(name)
        # LibreOffice drops a series that is shorter than the next, so its last point is repeated.
        for point in [*points, *[points[-1]] * (len(plot.dots) - len(points))]:
            series.add_data_point(*point)
    drawn = _add(slide, XL_CHART_TYPE.XY_SCATTER_LINES, box, data, plot.title, 9)
    drawn.has_legend = False
    line, dots = drawn.plots[0].series
    line.format.line.color.rgb, line.format.line.width, line.marker.style = rgb(NEUTRAL), Pt(1.5), XL_MARKER_STYLE.NONE
    dots.format.line.fill.background()
    dots.marker.style, dots.marker.size = XL_MARKER_STYLE.CIRCLE, 6
    dots.marker.format.fill.solid()
    dots.marker.format.fill.fore_color.rgb = rgb(ACCENT)
    dots.marker.format.line.fill.background()
    across, up = plot_axes(plot, 2, 2)
    _scale(drawn.category_axis, across, shortened(plot.x_axis, 28), 9)
    _scale(drawn.value_axis, up, "", 9)


def _add(slide: Any, kind: Any, box: Box, data: Any, title: str, size: float) -> Any:
    frame = slide.shapes.add_chart(kind, *box.lengths, data)
    frame.element.nvGraphicFramePr.cNvPr.set("descr", printable(title))
    chart = frame.chart
    chart.has_title, chart.font.size, chart.font.color.rgb = False, Pt(size), rgb(INK)
    return chart


def _paint(series: Any, colour: str) -> None:
    series.invert_if_negative = False
    if colour:
        series.format.fill.solid()
        series.format.fill.fore_color.rgb = rgb(colour)
    else:
        series.format.fill.background()


def _scale(shown: Any, axis: Axis, title: str, size: float) -> None:
    shown.minimum_scale, shown.maximum_scale, shown.major_unit = axis.low, axis.high, axis.step
    shown.has_major_gridlines, shown.major_tick_mark = True, XL_TICK_MARK.NONE
    shown.major_gridlines.format.line.color.rgb = rgb(RULE)
    shown.format.line.fill.background()
    shown.tick_label_position = XL_TICK_LABEL_POSITION.LOW
    labels = shown.tick_labels
    labels.font.size, labels.font.color.rgb, labels.number_format_is_linked = Pt(size), rgb(QUIET), False
    labels.number_format = "0%" if axis.shares else "#,##0" if axis.step % 1 == 0 else "General"
    if title:
        run = shown.axis_title.text_frame.paragraphs[0].add_run()
        run.text, run.font.size, run.font.bold, run.font.color.rgb = printable(title), Pt(size), False, rgb(QUIET)


def _place(element: Any, position: int, box: Box, chart: Box, **first: str) -> None:
    """Fix where a part of a chart stands, so that long names get the room that was measured for them."""
    for old in element.findall("{*}layout"):
        element.remove(old)
    layout = add_element(element, "layout")
    element.insert(position, layout)
    manual = add_element(layout, "manualLayout")
    shares = (length / whole for length, whole in zip(box, (chart.width, chart.height) * 2, strict=True))
    for name, value in (first | {"xMode": "edge", "yMode": "edge"} | dict(zip("xywh", shares, strict=True))).items():
        add_element(manual, name, val=str(value))

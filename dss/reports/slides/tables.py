"""PowerPoint's own tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from dss.charts.text_table import Cell
from dss.reports.content.blocks import Table
from dss.reports.layout import GUTTER, PADDING, SMALL, Grid, generous, grids, gutters, line_count, shade
from dss.reports.slides.deck import LEADING, WIDTH, Box, add_element, add_run, rgb
from dss.reports.theme import INK, NAVY, QUIET, RULE

_MOST_SLIDES = 2
_MARGIN = 3
_PLAIN_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
"""PowerPoint's "No Style, No Grid"."""


def fit_table(table: Table, height: float) -> tuple[int, list[Grid], str]:
    """The size of type, the part for each slide, and a caption. The type is the largest that shows the most."""
    fits = []
    for size in (13, 12, 11, 10, 9):
        columns = grids(table.content, table.keys, WIDTH / size, generous)
        breaks = _breaks(columns[:_MOST_SLIDES], size, height)
        fits.append((size, columns, breaks[: max(1, _MOST_SLIDES // len(columns))]))
    size, columns, breaks = min(fits, key=lambda fit: (len(fit[1]), -fit[2][-1].stop, len(fit[2])))
    parts = [replace(g, rows=[g.rows[0], *g.rows[rows]]) for g in columns[:_MOST_SLIDES] for rows in breaks]
    more = " The full report has more columns." * (len(columns) > _MOST_SLIDES)
    return size, parts, (table.caption(breaks[-1].stop - 1) + more).strip()


def add_table(slide: Any, box: Box, grid: Grid, size: float) -> None:
    """Add a table to a slide, as one that can be edited."""
    heights, indented = _heights(grid, size), gutters(grid.numeric)
    roomy = min((box.height - sum(heights)) / len(heights), 8)
    frame = slide.shapes.add_table(len(grid.rows), len(grid.widths), *box.lengths)
    frame.element.xpath(".//a:tableStyleId")[0].text = _PLAIN_STYLE
    table = frame.table
    table.horz_banding = False
    for column, width in zip(table.columns, grid.widths, strict=True):
        column.width = Pt(width * size)
    for r, (row, cells) in enumerate(zip(table.rows, grid.rows, strict=True)):
        row.height = Pt(heights[r] + max(roomy, 0))
        for c, (shown, cell) in enumerate(zip(row.cells, cells, strict=True)):
            shown.margin_left, shown.margin_right = Pt((PADDING + GUTTER * (c in indented)) * size), Pt(PADDING * size)
            shown.margin_top = shown.margin_bottom = Pt(_MARGIN)
            shown.vertical_anchor = MSO_ANCHOR.MIDDLE if r else MSO_ANCHOR.BOTTOM
            _write(shown.text_frame, cell, size, grid.numeric[c], heading=not r)
            _rule(shown, *((RULE, 0.5) if r else (NAVY, 1.25)))
            if cell.shade:
                shown.fill.solid()
                shown.fill.fore_color.rgb = rgb(shade(cell.shade))


def _write(frame: Any, cell: Cell, size: float, numeric: bool, heading: bool) -> None:
    first = frame.paragraphs[0]
    if cell.dot and not heading:
        add_run(first, "●\u00a0", size, cell.dot)
    add_run(first, cell.text or " ", size, NAVY if heading else INK, heading or cell.strong)
    if cell.beside:
        add_run(first, " " + cell.beside.rjust(3, "\u2007"), size, INK, True)
    if cell.under:
        add_run(frame.add_paragraph(), cell.under, SMALL * size, QUIET)
    for paragraph in frame.paragraphs:
        paragraph.alignment = PP_ALIGN.RIGHT if numeric else PP_ALIGN.LEFT


def _rule(cell: Any, colour: str, width: float) -> None:
    line = add_element(cell._tc.get_or_add_tcPr(), "lnB", w=str(Pt(width)))
    add_element(add_element(line, "solidFill"), "srgbClr", val=colour[1:])


def _heights(grid: Grid, size: float) -> list[float]:
    indented = gutters(grid.numeric)
    widths = [width - 2 * PADDING - GUTTER * (c in indented) for c, width in enumerate(grid.widths)]

    def lines(cell: Cell, width: float, heading: bool) -> float:
        text = "M" * (bool(cell.dot) and not heading) + cell.text + " 100" * bool(cell.beside)
        under = SMALL * line_count(cell.under, width / SMALL) if cell.under else 0
        return line_count(text, width, bold=heading or cell.strong) + under

    return [
        2 * _MARGIN + size * LEADING * max(lines(cell, width, not r) for cell, width in zip(row, widths, strict=True))
        for r, row in enumerate(grid.rows)
    ]


def _breaks(columns: Sequence[Grid], size: float, height: float) -> list[slice]:
    """The rows of each slide, the same for every group of columns."""
    heading, *heights = map(max, zip(*(_heights(grid, size) for grid in columns), strict=True))
    starts, used = [1], heading
    for row, own in enumerate(heights, 1):
        if used + own > height and row > starts[-1]:
            starts, used = [*starts, row], heading
        used += own
    return [slice(start, stop) for start, stop in zip(starts, [*starts[1:], len(heights) + 1], strict=True)]

"""Each block of a report as ReportLab's flowables."""

from collections.abc import Sequence
from typing import Any

from reportlab import platypus
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.platypus import CondPageBreak, Spacer

from dss.charts.text_table import Cell
from dss.common.formatting import shortened
from dss.reports.content.blocks import Block, Gallery, KeyFigures, Panels, Plot, Points, Prose, RowChart, Table
from dss.reports.layout import GUTTER, PADDING, SMALL, Grid, grids, gutters, shade
from dss.reports.pdf.charts import Rows, Scatter
from dss.reports.pdf.text import BOLD, REGULAR, Text, markup, measure, paragraph, style
from dss.reports.theme import ACCENT, INK, NAVY, QUIET, RULE, WARNING, WARNING_WASH, WASH, WHITE

WIDTH = 495.0
BODY = 9.5
_ALL = ((0, 0), (-1, -1))
_KEPT_WHOLE = 330
"""A table or a chart no taller than this is not split between pages."""


def flowables(block: Block) -> list[Any]:
    """A block as ReportLab's flowables."""
    match block:
        case KeyFigures():
            return [Spacer(0, 10), _key_figures(block)]
        case Panels():
            pairs = (block.panels[start : start + 2] for start in range(0, len(block.panels), 2))
            return [part for pair in pairs for part in (Spacer(0, 14), _panels(pair))]
        case Points():
            return _titled(block.title, _bullets(block.items))
        case Prose():
            return _titled(block.title, [paragraph(block.text, BODY)])
        case RowChart():
            return _titled(block.title, [Rows(block, WIDTH)], block.caption())
        case Plot():
            return _titled(block.title, [Scatter(block, WIDTH, 220)], block.caption())
        case Gallery():
            rows = [_plots(block.plots[start : start + 3]) for start in range(0, len(block.plots), 3)]
            return _titled(block.title, rows, block.caption())
        case Table():
            return _titled(block.title, _tables(block), block.caption())


def warning(text: str) -> list[Any]:
    """A sentence in a tinted box."""
    look = [("BACKGROUND", *_ALL, WARNING_WASH), ("LINEBEFORE", *_ALL, 2.5, WARNING), *_padding(8, 5)]
    return [Spacer(0, 6), _table([[paragraph(text, BODY)]], [WIDTH], look)]


def _titled(title: str, parts: list[Any], note: str = "") -> list[Any]:
    """The note comes first, so that it is never left alone on a page."""
    head = [paragraph(title, 10.5, NAVY, True, spaceBefore=15, spaceAfter=2 if note else 5)]
    head += [paragraph(note, 8, QUIET, spaceAfter=6)] if note else []
    above, first = (sum(part.wrap(WIDTH, 1e6)[1] for part in some) for some in (head, parts[:1]))
    return [CondPageBreak(above + 26 + (first if first <= _KEPT_WHOLE else 200)), *head, *parts]


def _bullets(items: Sequence[str]) -> list[Any]:
    look = style(BODY, leftIndent=10, spaceAfter=3, bulletFontName=REGULAR, bulletFontSize=BODY, bulletColor=ACCENT)
    return [Text(markup(item), look, bulletText="•") for item in items]


def _table(cells: list[list[Any]], widths: Sequence[float], look: list[Any], **options: Any) -> Any:
    look = [("FONTNAME", *_ALL, REGULAR), ("VALIGN", *_ALL, "TOP"), *look]
    return platypus.Table(cells, list(widths), style=look, hAlign="LEFT", splitInRow=40, **options)


def _padding(across: float, down: float) -> list[Any]:
    sides = {"LEFT": across, "RIGHT": across, "TOP": down, "BOTTOM": down}
    return [(f"{side}PADDING", *_ALL, amount) for side, amount in sides.items()]


def _key_figures(block: KeyFigures) -> Any:
    cells = [[paragraph(figure, 20, ACCENT, True), paragraph(what, 8.5, QUIET)] for figure, what in block.figures]
    look = [("BACKGROUND", *_ALL, WASH), ("LINEAFTER", (0, 0), (-2, -1), 5, WHITE), *_padding(11, 9)]
    return _table([cells], [WIDTH / len(cells)] * len(cells), look)


def _panels(pair: Sequence[Points]) -> Any:
    titles = [paragraph(panel.title, 10.5, NAVY, True) for panel in pair]
    bodies = [_bullets(panel.items) for panel in pair]
    widths = [WIDTH] if len(pair) == 1 else [WIDTH / 2 - 10, 20, WIDTH / 2 - 10]
    look = [*_padding(0, 4), ("VALIGN", (0, 0), (-1, 0), "BOTTOM")]
    look += [("LINEBELOW", (column, 0), (column, 0), 1, NAVY) for column in (0, -1)]
    return _table(
        [row if len(row) == 1 else [row[0], "", row[1]] for row in (titles, bodies)], widths, look, repeatRows=1
    )


def _plots(plots: Sequence[Plot]) -> Any:
    cells = [[paragraph(shortened(p.title, 90), 8.5, bold=True), Scatter(p, WIDTH / 3 - 4, 96)] for p in plots]
    row = _table([cells], [WIDTH / 3] * len(cells), [*_padding(2, 3), ("VALIGN", *_ALL, "BOTTOM")])
    row.splitInRow = 0
    return row


def _tables(block: Table) -> list[Any]:
    """In the largest type that needs the fewest parts."""
    fits = ((size, grids(block.content, block.keys, WIDTH / size, measure)) for size in (8.5, 7.8, 7.0))
    size, parts = min(fits, key=lambda fit: len(fit[1]))
    tables = [_grid(grid, size) for grid in parts]
    return [tables[0], *(part for table in tables[1:] for part in (Spacer(0, 14), CondPageBreak(160), table))]


def _grid(grid: Grid, size: float) -> Any:
    look = [
        *_padding(PADDING * size, 3),
        ("LINEBELOW", *_ALL, 0.4, RULE),
        ("LINEBELOW", (0, 0), (-1, 0), 1, NAVY),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
    ]
    look += [("LEFTPADDING", (c, 0), (c, -1), (PADDING + GUTTER) * size) for c in gutters(grid.numeric)]
    for r, row in enumerate(grid.rows):
        look += [("BACKGROUND", (c, r), (c, r), shade(cell.shade)) for c, cell in enumerate(row) if cell.shade]
    cells = [
        [_cell(cell, size, numeric, not r) for cell, numeric in zip(row, grid.numeric, strict=True)]
        for r, row in enumerate(grid.rows)
    ]
    return _table(cells, [width * size for width in grid.widths], look, repeatRows=1)


def _cell(cell: Cell, size: float, numeric: bool, heading: bool) -> list[Any]:
    text, alignment = markup(cell.text), TA_RIGHT if numeric else TA_LEFT
    if cell.dot and not heading:
        text = f'<font color="{cell.dot}">●</font>&nbsp;{text}'
    if cell.beside:
        gap = round((measure("100", True) - measure(cell.beside, True)) / measure(" "))
        text += f'{"&nbsp;" * (2 + max(gap, 0))}<font name="{BOLD}">{markup(cell.beside)}</font>'
    main = Text(text, style(size, NAVY if heading else INK, heading or cell.strong, alignment=alignment))
    ink = INK if cell.shade else QUIET
    return [main, paragraph(cell.under, SMALL * size, ink, alignment=alignment)] if cell.under else [main]

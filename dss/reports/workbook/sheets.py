"""The workbook's style, and the sheets that print a section of the report."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from dss.charts.text_table import Cell, as_cell
from dss.reports.content.blocks import KeyFigures, Panels, Points, Prose, Section, Table
from dss.reports.layout import column_need, generous, line_count, shade
from dss.reports.theme import ACCENT, NAVY, QUIET, RULE, WARNING_WASH, WHITE
from dss.reports.workbook.cells import text_only

TYPE = 10
HEADING = {"bold": True, "font_color": WHITE, "bg_color": NAVY, "text_wrap": True, "valign": "bottom"}
RULED = {"bottom": 1, "bottom_color": RULE}
_POINTS_A_LETTER, _TALLEST_ROW, _TEXT_WIDTH = 5.8, 409, 125
_MARGINS = 0.8
_NUMBER = re.compile(r"-?\d{1,3}(,\d{3})*(?:\.(\d+))?(%?)")


class Book:
    """An XlsxWriter workbook whose formats are made on demand."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._styles: dict[tuple[tuple[str, Any], ...], Any] = {}

    def style(self, **properties: Any) -> Any:
        """The cell format with these properties, made once."""
        if (key := tuple(properties.items())) not in self._styles:
            self._styles[key] = self.workbook.add_format({"font_size": TYPE, "valign": "top"} | properties)
        return self._styles[key]

    def sheet(self, name: str, widths: Sequence[float], tab: str = "") -> "Page":
        """Add a sheet with these column widths, and a tab of the colour `tab`."""
        sheet = text_only(self.workbook.add_worksheet(name))
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.set_paper(9)
        sheet.fit_to_pages(-(-int(sum(widths)) // 300), 0)
        if tab:
            sheet.set_tab_color(tab)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        return Page(self, sheet, widths)


class Page:
    """A sheet that is written from the top down."""

    def __init__(self, book: Book, sheet: Any, widths: Sequence[float]) -> None:
        self.book, self.sheet, self.widths, self.row = book, sheet, widths, 0
        self._lines: dict[int, int] = {}

    def line(self, text: str, size: int = TYPE, **look: Any) -> None:
        """Text across the first columns. Its row is made tall enough."""
        count = next((n for n in range(2, len(self.widths)) if sum(self.widths[:n]) >= _TEXT_WIDTH), len(self.widths))
        style = self.book.style(font_size=size, text_wrap=True, **look)
        self.sheet.merge_range(self.row, 0, self.row, count - 1, "", style)
        self.sheet.write(self.row, 0, text, style)
        lines = line_count(text, _POINTS_A_LETTER * sum(self.widths[:count]) / size, bold=look.get("bold", False))
        self.sheet.set_row(self.row, min(1.3 * size * lines + 4, _TALLEST_ROW))
        self.row += 1

    def title(self, finding: str, context: str = "") -> None:
        """Write a finding in large type, and what qualifies it."""
        self.line(finding, 15, bold=True, font_color=NAVY)
        if context:
            self.line(context, font_color=QUIET)

    def subtitle(self, text: str, note: str = "") -> None:
        """Write a heading, with a note in small type."""
        self.row += 1
        self.line(text, 11, bold=True, font_color=ACCENT)
        if note:
            self.line(note, 9, font_color=QUIET)

    def headings(self, names: Sequence[str], numeric: Sequence[int], first: int = 0) -> None:
        """Write a table's headings on the present row, from column `first`."""
        for column, name in enumerate(names):
            self.sheet.write(self.row, first + column, name, self.book.style(**HEADING, **_aligned(column, numeric)))
        self.fit(self.row, dict(enumerate(names, first)), bold=True)

    def fit(self, row: int, texts: Mapping[int, str], bold: bool = False) -> None:
        """Make a row tall enough for the text in some columns. Not every program does so when it opens a file."""
        counts = (line_count(text, self.widths[c] / letters(1) - _MARGINS, bold=bold) for c, text in texts.items())
        self._lines[row] = max(self._lines.get(row, 1), *counts)
        self.sheet.set_row(row, min(1.3 * TYPE * self._lines[row] + 4, _TALLEST_ROW))


def letters(ems: float) -> float:
    """A column's width in Excel's unit."""
    return ems * TYPE / _POINTS_A_LETTER


def write_sections(book: Book, name: str, sections: Sequence[Section], notice: str = "") -> None:
    """Charts are left to the other formats: their figures are all in the tables."""
    tables = {id(b): _spread(b) for section in sections for b in section.blocks if isinstance(b, Table)}
    needs = [
        [_need(column, c in numeric) for c, column in enumerate(zip(*rows, strict=True))]
        for rows, numeric in tables.values()
    ]
    widths = [letters(max(column)) for column in zip_longest(*needs, fillvalue=0)]
    page = book.sheet(name, [*widths, max(_TEXT_WIDTH - sum(widths), 1), 1])
    if notice:
        page.line(notice, 9, italic=True, font_color=QUIET)
    for section in sections:
        page.title(section.finding, section.context)
        for warning in section.warnings:
            page.line(warning, bg_color=WARNING_WASH)
        for block in section.blocks:
            match block:
                case KeyFigures():
                    _points(page, Points("Key figures", [f"{figure}: {what}" for figure, what in block.figures]))
                case Panels():
                    for panel in block.panels:
                        _points(page, panel)
                case Points():
                    _points(page, block)
                case Prose():
                    page.subtitle(block.title)
                    page.line(block.text)
                case Table():
                    page.subtitle(block.title, block.caption())
                    _table(page, *tables[id(block)])
        page.row += 1


def _need(column: Sequence[Cell], numeric: bool) -> float:
    least, most = column_need(column, numeric, generous)
    return least if numeric else min(most, 26) + 1


def _aligned(column: int, numeric: Sequence[int]) -> dict[str, Any]:
    return {"align": "right"} if column in numeric else {"align": "left", "indent": int(column - 1 in numeric)}


def _points(page: Page, points: Points) -> None:
    page.subtitle(points.title)
    for item in points.items:
        page.line(item, indent=1)


def _spread(table: Table) -> tuple[list[list[Cell]], list[int]]:
    """A table's rows and its columns of numbers, with each second figure moved to a column of its own."""
    rows = [[as_cell(cell) for cell in row] for row in (table.content.headings, *table.content.rows)]
    columns: list[Sequence[Cell]] = []
    numeric = []
    for index, column in enumerate(zip(*rows, strict=True)):
        parts: list[Sequence[Cell]] = [column]
        if any(cell.beside for cell in column):
            heading = Cell("rank" if column[1].beside.startswith("#") else "value")
            parts.append([heading, *(Cell(c.beside.lstrip("#"), shade=c.shade, strong=True) for c in column[1:])])
        numeric += [len(columns) + part for part in range(len(parts)) if index in table.content.numeric]
        columns += parts
    return [list(row) for row in zip(*columns, strict=True)], numeric


def _table(page: Page, rows: list[list[Cell]], numeric: list[int]) -> None:
    texts = [["\n".join(filter(None, [cell.text, cell.under])) for cell in row] for row in rows]
    page.headings(texts[0], numeric)
    for row, words in zip(rows[1:], texts[1:], strict=True):
        page.row += 1
        page.fit(page.row, dict(enumerate(words)), bold=row[0].strong)
        for column, (cell, text) in enumerate(zip(row, words, strict=True)):
            look = RULED | _aligned(column, numeric) | {"text_wrap": True, "bold": bool(cell.strong)}
            if cell.shade:
                look["bg_color"] = shade(round(cell.shade, 1))
            content: str | float = text
            if column in numeric and (found := _NUMBER.fullmatch(text)):
                content = float(text.rstrip("%").replace(",", "")) / (100 if found[3] else 1)
                look["num_format"] = "#,##0" + (f".{'0' * len(found[2])}" if found[2] else "") + found[3]
            page.sheet.write(page.row, column, content, page.book.style(**look))
    page.row += 1

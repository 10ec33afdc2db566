"""A file, a sheet or a DataFrame, opened as far as its reader needs: to text, to cells, or to a table."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from dss.common.errors import InputError, PastLimit, suggestion
from dss.common.limits import MEGABYTE, TABLE_BYTES
from dss.tables.columns import MARKS
from dss.tables.extent import Extent
from dss.tables.grid import Grid, name_key
from dss.tables.table import Table
from dss.tables.text.decoding import decode
from dss.tables.text.delimited import split_text
from dss.tables.workbooks.sheets import Workbook, is_workbook


@dataclass
class Source:
    """The text of a file, or the cells of a sheet or a DataFrame."""

    name: str
    content: str | Grid
    decimal: str | None = None
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text, or "" if this is no text file."""
        return self.content if isinstance(self.content, str) else ""

    @cached_property
    def grid(self) -> Grid:
        """The cells. Text is split when they are first asked for."""
        return split_text(self.content, self.name, self.decimal) if isinstance(self.content, str) else self.content

    @cached_property
    def head(self) -> dict[int, list[str]]:
        """The first rows that are not empty, by their place."""
        return self.grid.cells.head(30)

    @cached_property
    def table(self) -> Table:
        """The table under the first header."""
        return self.table_of(self.grid)

    def table_of(self, grid: Grid, extent: Extent | None = None) -> Table:
        """The table in a grid that was made from this source."""
        table = Table(grid, self.name, self.decimal, self.sheet, self.sheets, extent)
        table.notes[:0] = self.notes
        return table


def open_source(
    data: bytes, name: str, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Source:
    """A file's bytes, as text or as a sheet. `sheet`, `decimal` and `encoding` answer what the file leaves open."""
    if len(data) > TABLE_BYTES:
        limit = TABLE_BYTES // MEGABYTE
        raise PastLimit(f"it is larger than the limit of {limit} MB. Delete the rows or columns not needed.", name)
    if decimal and decimal not in MARKS:
        raise InputError(f"the decimal mark should be a point (.) or a comma (,), but is '{decimal[:20]}'.", name)
    if is_workbook(data):
        return _open_sheet(Workbook(data, name), sheet, decimal)
    if sheet:
        raise InputError(f"this is a text file, so it has no sheet '{sheet}'. Leave the sheet out.", name)
    text, note = decode(data, name, encoding)
    return Source(name, text, decimal, notes=[note] if note else [])


def _open_sheet(workbook: Workbook, sheet: str | None, decimal: str | None) -> Source:
    sheets = workbook.sheets
    if sheet:
        chosen = next((other for other in sheets if name_key(other) == name_key(sheet)), None)
        if chosen is None:
            raise InputError(f"there is no sheet '{sheet}'. {suggestion(sheet, sheets)}", workbook.name)
        return Source(workbook.name, workbook.grid(chosen), decimal, chosen, sheets)
    visible = (Source(workbook.name, workbook.grid(each), decimal, each, sheets) for each in workbook.visible_sheets)
    source = next(visible) if len(workbook.visible_sheets) == 1 else _first_with_table(visible, workbook.name)
    notes = [f"Sheet '{source.sheet}' was read, of {len(sheets)}. Set the sheet to read another."] * (len(sheets) > 1)
    return Source(source.name, source.content, decimal, source.sheet, sheets, notes)


def _first_with_table(sheets: Iterator[Source], name: str) -> Source:
    """The first sheet with a table of numbers under a header, which passes over covers and notes."""
    lesser = []
    for sheet in sheets:
        try:
            table = sheet.table
        except InputError:
            continue
        if table.has_header and len(table) > 1 and table.has_figures():
            return sheet
        lesser.append(sheet)
    if not lesser:
        raise InputError("no sheet holds a table. Give one a header and a row for each result.", name)
    return max(lesser, key=lambda each: (bool(each.table.numeric_columns()), len(each.table) * len(each.table.columns)))

"""The one reader of users' tables: CSV and its relatives, and workbooks."""

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from dss.common.errors import InputError, suggestion
from dss.common.files import read_file
from dss.common.limits import MEGABYTE, TABLE_BYTES
from dss.tables.columns import MARKS, Column, Floats, read_column, settle_decimal_mark
from dss.tables.extent import find_layout
from dss.tables.grid import UNCALCULATED, Grid, tidy_name
from dss.tables.numerals import is_spreadsheet_error
from dss.tables.text.decoding import decode
from dss.tables.text.delimited import split_text
from dss.tables.workbooks.sheets import Workbook, is_workbook

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = ("csv", "tsv", "txt", "dat", "xlsx", "xlsm", "xls", "ods")
"""What an upload should offer. The reader itself goes by a file's content."""


class Table:
    """A table as it was understood. A faulty cell is an error only when its column is asked for."""

    def __init__(
        self, grid: Grid, name: str, decimal: str | None, sheet: str | None = None, sheets: tuple[str, ...] = ()
    ) -> None:
        self.name = name
        self.sheet = sheet
        self.sheets = sheets
        self._where = f"{name}, sheet '{sheet}'" if len(sheets) > 1 else name
        layout = find_layout(grid, self._where)
        self._columns = {
            column: read_column(
                grid.cells[layout.rows, place], None if grid.exact is None else grid.exact[layout.rows, place], decimal
            )
            for column, place in layout.columns.items()
        }
        self.columns = tuple(self._columns)
        self.has_header = layout.has_header
        self.shared_names = layout.shared_names
        """Names that the header gave to several columns, and that `columns` therefore has with a letter added."""
        self.row_numbers: tuple[int, ...] = tuple((layout.rows + 1).tolist())
        """Each row's number as a spreadsheet shows it."""
        self.units = layout.units | {column: read.unit for column, read in self._columns.items() if read.unit}
        # Options called 1.1 and 1.2 are no evidence of the decimal mark.
        figures = [read for column, read in self._columns.items() if name_key(column) not in ("option", "future")]
        names = [read for column, read in self._columns.items() if name_key(column) in ("option", "future")]
        decided = settle_decimal_mark(figures, decimal, grid.separator)
        settle_decimal_mark(names, decimal, grid.separator)
        self.notes = [*grid.notes, *layout.notes, *decided]
        """Sentences on what was understood, to be shown with the preview."""

    def __len__(self) -> int:
        return len(self.row_numbers)

    def find(self, name: str) -> str | None:
        """The one column called `name`, whatever its letter case and spacing."""
        if name in self._columns:
            return name
        matches = [column for column in self.columns if name_key(column) == name_key(name)]
        return matches[0] if len(matches) == 1 else None

    def column(self, name: str) -> str:
        if (found := self.find(name)) is None:
            raise InputError(f"there is no column '{name}'. {suggestion(name, self.columns)}", self._where)
        return found

    def numeric_columns(self) -> list[str]:
        """The columns that are mostly numbers. `numbers` names any cell in them that is not."""
        return [name for name, column in self._columns.items() if column.is_numeric]

    def has_figures(self) -> bool:
        """Whether some column is numbers nearly all the way down, as none is on a cover sheet."""
        counts = (np.isfinite(column.values).sum() + len(column.doubtful) for column in self._columns.values())
        return any(count > 0.6 * len(self) for count in counts)

    def numbers(self, column: str) -> Floats:
        name = self.column(column)
        read = self._columns[name]
        self._refuse_doubt(name)
        if len(faulty := np.flatnonzero(np.isnan(read.values))):
            raise InputError(why_not_a_number(read.texts[faulty[0]]), self.place(int(faulty[0]), name))
        return read.values.copy()

    def texts(self, column: str) -> list[str]:
        """The cells as written: 2030, No and 1.10 stay text."""
        return list(self._columns[self.column(column)].texts)

    def cells(self, column: str) -> list[float | str | None]:
        """Numbers where they are numbers, None where they are empty, and otherwise text."""
        name = self.column(column)
        if self._columns[name].is_numeric:
            self._refuse_doubt(name)
        return _cells(self._columns[name], len(self))

    def preview(self, rows: int = 10) -> "pd.DataFrame":
        """The first rows as they were understood, by row number. A column with any text in it is shown as text."""
        import pandas as pd

        shown = {}
        for name, column in self._columns.items():
            cells = _cells(column, rows)
            as_text = not column.is_numeric or any(cell is None or isinstance(cell, str) for cell in cells)
            shown[name] = list(column.texts[:rows]) if as_text else cells
        return pd.DataFrame(shown, index=pd.Index(self.row_numbers[:rows], name="Row"))

    def place(self, position: int, column: str) -> str:
        """Where a cell is, for an error; `position` counts the table's rows from 0."""
        return f"{self._where}, row {self.row_numbers[position]}, column '{column}'"

    def _refuse_doubt(self, name: str) -> None:
        column = self._columns[name]
        if column.clash:
            one, other = column.clash
            message = (
                f"'{column.texts[other]}' is not in the same unit as '{column.texts[one]}' in row "
                f"{self.row_numbers[one]}. Write the whole column in one unit."
            )
            raise InputError(message, self.place(other, name))
        for position, number in column.doubtful.items():
            remedy = "Set the decimal mark to a point (.) for the first, or to a comma (,) for the second."
            if column.marks:
                remedy = "Write the whole column with one decimal mark, and if you set the mark, set it to that one."
            message = f"'{column.texts[position]}' could be {number.with_point:.15g} or {number.with_comma:.15g}."
            raise InputError(f"{message} {remedy}", self.place(position, name))


def _cells(column: Column, rows: int) -> list[float | str | None]:
    pairs = zip(column.values[:rows].tolist(), column.texts[:rows], strict=True)
    return [(text or None) if math.isnan(value) else value for value, text in pairs]


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    return tidy_name(name).casefold()


def why_not_a_number(text: str | None) -> str:
    """What is wrong with a cell that should hold a number, and how to mend it."""
    if not text:
        return "the cell is empty. Fill it in, or delete the row."
    if text == UNCALCULATED:
        return "the formula was saved without its result. Open the file in a spreadsheet, recalculate and save it."
    if is_spreadsheet_error(text):
        return f"the cell shows the error {text}. Mend its formula, or type the number."
    return f"'{text[:60]}' is not a number. Write a number there, or delete the row."


def read_table(
    data: bytes, name: str, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Table:
    """The table in a file's bytes. `sheet`, `decimal` and `encoding` answer what the file leaves open."""
    _check_bytes(len(data), name)
    if decimal and decimal not in MARKS:
        raise InputError(f"the decimal mark should be a point (.) or a comma (,), but is '{decimal[:20]}'.", name)
    if is_workbook(data):
        return _read_sheet(Workbook(data, name), sheet, decimal)
    if sheet:
        raise InputError(f"this is a text file, so it has no sheet '{sheet}'. Leave the sheet out.", name)
    text, note = decode(data, name, encoding)
    grid = split_text(text, name, decimal)
    if note:
        grid.notes.insert(0, note)
    return Table(grid, name, decimal)


def read_table_file(
    path: str | Path, *, sheet: str | None = None, decimal: str | None = None, encoding: str | None = None
) -> Table:
    data = read_file(Path(path), TABLE_BYTES)
    return read_table(data, Path(path).name, sheet=sheet, decimal=decimal, encoding=encoding)


def as_table(
    source: "str | Path | pd.DataFrame | pd.Series",
    *,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Table:
    """The table in a file, a DataFrame or a Series."""
    if isinstance(source, str | Path):
        return read_table_file(source, sheet=sheet, decimal=decimal, encoding=encoding)
    from dss.tables.frames import FRAME_NAME, frame_grid

    return Table(frame_grid(source), FRAME_NAME, decimal)


def _check_bytes(size: int, name: str) -> None:
    if size > TABLE_BYTES:
        limit = TABLE_BYTES // MEGABYTE
        raise InputError(f"it is larger than the limit of {limit} MB. Delete the rows or columns not needed.", name)


def _read_sheet(workbook: Workbook, sheet: str | None, decimal: str | None) -> Table:
    sheets = workbook.sheets
    if sheet:
        chosen = next((other for other in sheets if name_key(other) == name_key(sheet)), None)
        if chosen is None:
            raise InputError(f"there is no sheet '{sheet}'. {suggestion(sheet, sheets)}", workbook.name)
        return Table(workbook.grid(chosen), workbook.name, decimal, chosen, sheets)
    table = _first_table(workbook, decimal)
    if len(sheets) > 1:
        table.notes.insert(0, f"Sheet '{table.sheet}' was read, of {len(sheets)}. Set the sheet to read another.")
    return table


def _first_table(workbook: Workbook, decimal: str | None) -> Table:
    """The first visible sheet with a table of numbers under a header, which passes over covers and notes."""
    lesser: list[Table] = []
    for sheet in workbook.visible_sheets:
        grid = workbook.grid(sheet)
        try:
            table = Table(grid, workbook.name, decimal, sheet, workbook.sheets)
        except InputError:
            if len(workbook.visible_sheets) == 1:
                raise
            continue
        if table.has_header and len(table) > 1 and table.has_figures():
            return table
        lesser.append(table)
    if not lesser:
        raise InputError("no sheet holds a table. Give one a header and a row for each result.", workbook.name)
    return max(lesser, key=lambda table: (bool(table.numeric_columns()), len(table) * len(table.columns)))

"""A table with named columns, whose cells can be had as numbers or as text."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dss.common.errors import InputError, suggestion
from dss.common.limits import NAME_LENGTH
from dss.tables.columns import Column, Floats, read_column, settle_decimal_mark
from dss.tables.extent import Extent, find_extent
from dss.tables.grid import UNCALCULATED, Grid, Indices, encoded, name_key
from dss.tables.grouping import combined
from dss.tables.headings import FUTURE, SCENARIO, says
from dss.tables.numerals import is_spreadsheet_error, is_word
from dss.tables.row_kinds import all_words

_KEPT_GROUPINGS = 4


class Labels(NamedTuple):
    """A column of names: the distinct ones in the order in which they first come, and each row's place among them."""

    codes: Indices
    names: list[str]


class Table:
    """A table as it was understood. A faulty cell is an error only when its column is asked for."""

    def __init__(
        self,
        grid: Grid,
        name: str,
        decimal: str | None,
        sheet: str | None = None,
        sheets: tuple[str, ...] = (),
        extent: Extent | None = None,
    ) -> None:
        self.name = name
        self.decimal = decimal
        self.sheet = sheet
        self.sheets = sheets
        self.where = f"{name}, sheet '{sheet}'" if len(sheets) > 1 else name
        self.grid = grid
        self.extent = extent = extent or find_extent(grid, self.where)
        self._columns = {}
        for column, place in extent.columns.items():
            exact = None if grid.exact is None else grid.exact[extent.rows, place]
            self._columns[column] = read_column(grid.cells.column(extent.rows, place), exact, decimal)
        self._groupings: dict[tuple[str, ...], Indices] = {}
        self.columns = tuple(self._columns)
        self.has_header = extent.has_header
        self.shared_names = extent.shared_names
        """Names that the header gave to several columns, and that `columns` therefore has with a letter added."""
        self.units = extent.units | {column: read.unit for column, read in self._columns.items() if read.unit}
        # Options called 1.1 and 1.2 are no evidence of the decimal mark.
        naming = {c for c in self.columns if name_key(c) == "option" or says(FUTURE, c) or says(SCENARIO, c)}
        figures = [read for column, read in self._columns.items() if column not in naming]
        decided = settle_decimal_mark(figures, decimal, grid.separator)
        settle_decimal_mark([self._columns[column] for column in naming], decimal, grid.separator)
        self.notes = [*grid.notes, *extent.notes, *decided]
        """Sentences on what was understood, to be shown with the preview."""

    @property
    def row_numbers(self) -> tuple[int, ...]:
        """Each row's number as a spreadsheet shows it."""
        return tuple((self.extent.rows + 1).tolist())

    def __len__(self) -> int:
        return len(self.extent.rows)

    def find(self, name: str) -> str | None:
        """The one column called `name`, whatever its letter case and spacing."""
        if name in self._columns:
            return name
        matches = [column for column in self.columns if name_key(column) == name_key(name)]
        return matches[0] if len(matches) == 1 else None

    def column(self, name: str) -> str:
        """The column that `find` gives, or an error that offers the nearest."""
        if (found := self.find(name)) is None:
            raise InputError(f"there is no column '{name}'. {suggestion(name, self.columns)}", self.where)
        return found

    def numeric_columns(self) -> list[str]:
        """The columns that are mostly numbers. `numbers` names any cell in them that is not."""
        return [name for name, column in self._columns.items() if column.is_numeric]

    def has_figures(self) -> bool:
        """Whether some column is numbers nearly all the way down, as none is on a cover sheet."""
        counts = (np.isfinite(column.values).sum() + len(column.doubtful) for column in self._columns.values())
        return any(count > 0.6 * len(self) for count in counts)

    def numbers(self, column: str) -> Floats:
        """A column that must be numbers throughout."""
        name = self.column(column)
        read = self._columns[name]
        self._refuse_doubt(name)
        if len(faulty := np.flatnonzero(np.isnan(read.values))):
            row = self.grid.cells[self.extent.rows[0]]
            if faulty.tolist() == [0] and len(self) > 2 and is_word(read.text(0)) and all_words(row):
                message = "this row has no numbers, so it may hold units or a second line of headings. Delete it."
                raise InputError(message, self.place(0, name))
            raise InputError(why_not_a_number(read.text(int(faulty[0]))), self.place(int(faulty[0]), name))
        return read.values.copy()

    def texts(self, column: str) -> list[str]:
        """The cells as written: 2030, No and 1.10 stay text."""
        return list(self.read(column).texts.to_pylist())

    def labels(self, column: str) -> Labels:
        """The cells as written, with each distinct text held once."""
        codes, distinct = self.read(column).encoding
        return Labels(codes, distinct.to_pylist())

    def codes(self, *columns: str | None) -> Indices:
        """A number for each row, from 0 up, which rows share if their cells in these columns are alike."""
        named = tuple(sorted({column for column in columns if column}))
        if len(named) == 1:
            return self.read(named[0]).encoding[0]
        if named not in self._groupings:
            if len(self._groupings) == _KEPT_GROUPINGS:
                del self._groupings[next(iter(self._groupings))]
            self._groupings[named] = combined(map(self.codes, named), len(self))
        return self._groupings[named]

    def distinct(self, column: str, most: int = 200) -> list[str]:
        """The first of the column's distinct texts."""
        return list(self.read(column).encoding[1][:most].to_pylist())

    def count(self, column: str) -> int:
        """How many distinct texts the column has."""
        return len(self.read(column).encoding[1])

    def read(self, column: str) -> Column:
        """A column's texts and numbers, with any doubt about them still in it."""
        return self._columns[self.column(column)]

    def levels(self, column: str) -> "pd.Series[Any]":
        """What `cells` gives, as floats with NaN for an empty cell unless some cell is a word."""
        read = self.read(column)
        if read.is_numeric:
            self._refuse_doubt(self.column(column))
        words = (
            np.isnan(read.values) & self.grid.cells.filled[self.extent.rows, self.extent.columns[self.column(column)]]
        )
        if not words.any():
            return pd.Series(read.values)
        codes, distinct = encoded(read.texts.filter(words))
        levels = read.values.astype(object)
        levels[words] = distinct.to_numpy(zero_copy_only=False)[codes]
        return pd.Series(levels, dtype=object)

    def cells(self, column: str) -> list[float | str | None]:
        """Numbers where they are numbers, None where they are empty, and otherwise text."""
        name = self.column(column)
        if self._columns[name].is_numeric:
            self._refuse_doubt(name)
        return _cells(self._columns[name], len(self))

    def preview(self, rows: int = 10) -> pd.DataFrame:
        """The first rows as they were understood, by row number. A column with any text in it is shown as text."""
        shown = {}
        for name, column in self._columns.items():
            cells = _cells(column, rows)
            as_text = not column.is_numeric or any(cell is None or isinstance(cell, str) for cell in cells)
            shown[name] = column.texts[:rows].to_pylist() if as_text else cells
        return pd.DataFrame(shown, index=pd.Index(self.extent.rows[:rows] + 1, name="Row"))

    def place(self, position: int, column: str) -> str:
        """Where a cell is, for an error; `position` counts the table's rows from 0."""
        row = self.row_of(position, column)
        return f"{self.where}{f', row {row}' if row else ''}, column '{column}'"

    def row_of(self, position: int, column: str) -> int:
        """The number of the file's row that a cell came from; 0 if the file has no such cell."""
        row, origins = self.extent.rows[position], self.grid.origins
        return int(row if origins is None else origins[row, self.extent.columns[column]]) + 1

    def _refuse_doubt(self, name: str) -> None:
        column = self._columns[name]
        if column.clash:
            one, other = column.clash
            message = (
                f"'{column.text(other)}' is not in the same unit as '{column.text(one)}' in row "
                f"{self.row_of(one, name)}. Write the whole column in one unit."
            )
            raise InputError(message, self.place(other, name))
        if len(column.doubtful):
            position, (with_point, with_comma) = int(column.doubtful[0]), column.readings[:, 0]
            remedy = "Set the decimal mark to a point (.) for the first, or to a comma (,) for the second."
            if column.marks:
                remedy = "Write the whole column with one decimal mark, and if you set the mark, set it to that one."
            message = f"'{column.text(position)}' could be {with_point:.15g} or {with_comma:.15g}."
            raise InputError(f"{message} {remedy}", self.place(position, name))


def _cells(column: Column, rows: int) -> list[float | str | None]:
    pairs = zip(column.values[:rows].tolist(), column.texts[:rows].to_pylist(), strict=True)
    return [(text or None) if math.isnan(value) else value for value, text in pairs]


def why_not_a_number(text: str | None) -> str:
    """What is wrong with a cell that should hold a number, and how to mend it."""
    if not text:
        return "the cell is empty. Fill it in, or delete the row."
    if text == UNCALCULATED:
        return "the formula was saved without its result. Open the file in a spreadsheet, recalculate and save it."
    if is_spreadsheet_error(text):
        return f"the cell shows the error {text}. Mend its formula, or type the number."
    if len(text) > NAME_LENGTH:
        return (
            f"the cell holds {len(text):,} characters of text, not a number. Write a number there, or delete the row."
        )
    return f"'{text[:60]}' is not a number. Write a number there, or delete the row."

"""The cells of a file or a sheet, before anything is known of their meaning."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dss.common.errors import PastLimit
from dss.common.limits import TABLE_CELLS, TABLE_COLUMNS

Texts = NDArray[np.object_]
"""A few cells as Python's strings."""
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

UNCALCULATED = "#FORMULA!"
"""Stands for a formula that was saved without its result."""
EMPTY = 0
"""The place of the empty text among the texts of any `Cells`."""


@dataclass(frozen=True)
class Cells:
    """A rectangle of trimmed texts, indexed like a NumPy array. An empty cell is "".

    The texts lie in one Arrow array, and `index` gives each cell's place in it. So a large file needs no Python
    object for each cell, and transposing or pivoting only rearranges `index`.
    """

    texts: pa.Array
    index: NDArray[np.int32]

    @classmethod
    def in_rows(cls, texts: pa.Array, lengths: NDArray[np.int64], where: str) -> "Cells":
        """Cells from texts in reading order, and the number of them in each row."""
        width = int(lengths.max(initial=0))
        check_size(len(lengths), width, where)
        places = np.arange(1, len(texts) + 1, dtype=np.int32)
        places[pc.equal(texts, "").to_numpy(zero_copy_only=False)] = EMPTY
        index = np.full((len(lengths), width), EMPTY, dtype=np.int32)
        index[np.arange(width) < lengths[:, None]] = places
        return cls(pa.concat_arrays([pa.array([""], pa.string()), texts]), index)

    @classmethod
    def of(cls, rows: Sequence[Sequence[str]] | Texts, where: str) -> "Cells":
        """Cells from rows of strings."""
        texts = pa.array([text for row in rows for text in row], pa.string())
        return cls.in_rows(texts, np.array([len(row) for row in rows], dtype=np.int64), where)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.index.shape

    @cached_property
    def filled(self) -> Mask:
        return np.asarray(self.index != EMPTY)

    def __getitem__(self, key: Any) -> Any:
        places = self.index[key]
        if not places.ndim:
            return self.texts[int(places)].as_py()
        return self.texts.take(places.ravel()).to_numpy(zero_copy_only=False).reshape(places.shape)

    def column(self, rows: Indices | slice, place: int) -> pa.Array:
        """Part of a column, as an Arrow array."""
        return self.texts.take(self.index[rows, place])

    def head(self, count: int) -> dict[int, list[str]]:
        """The first rows that are not empty, by their place."""
        rows = np.flatnonzero(self.filled[: 10 * count].any(axis=1))[:count]
        return dict(zip(rows.tolist(), self[rows].tolist(), strict=True))

    def below(self, row: int) -> Indices:
        """The places of the rows under `row` that are not empty."""
        return row + 1 + np.flatnonzero(self.filled[row + 1 :].any(axis=1))

    def matching(self, rows: Indices | slice, place: int, pattern: str) -> Mask:
        """Which cells of a column match the whole of `pattern`, in any letter case."""
        return matching(self.column(rows, place), f"(?i){pattern}")


@dataclass
class Grid:
    """Rows and columns lie where a spreadsheet would show them."""

    cells: Cells
    exact: Mask | None = None
    """Where a workbook stored a number, which is written here with a decimal point and so is never in doubt."""
    separator: str = ""
    row_lengths: NDArray[np.int64] | None = None
    """How many cells each line of a text file had."""
    notes: list[str] = field(default_factory=list)
    origins: Indices | None = None
    """In a rearranged grid, the file's row that each cell came from, or -1."""
    with_spreads: pa.Array | None = None
    """Where cells such as "15.7 ± 1.0" were cut down to their first number: `cells.texts` as they were written."""

    def rearranged(self, rows: Indices, places: Indices) -> "Grid":
        """The grid whose cell (i, j) is this one's cell (rows[i, j], places[i, j]), or empty where that row is -1."""
        rows, places = np.broadcast_arrays(rows, places)
        index = np.where(rows < 0, EMPTY, self.cells.index[rows, places]).astype(np.int32)
        exact = None if self.exact is None else self.exact[rows, places] & (rows >= 0)
        origins = rows if self.origins is None else np.where(rows < 0, -1, self.origins[rows, places])
        return replace(self, cells=Cells(self.cells.texts, index), exact=exact, row_lengths=None, origins=origins)

    def without(self, rows: Sequence[int] | Indices) -> "Grid":
        """The grid with these rows emptied."""
        index = self.cells.index.copy()
        index[np.asarray(rows, dtype=np.intp)] = EMPTY
        return replace(self, cells=Cells(self.cells.texts, index))


def matching(texts: pa.Array, pattern: str) -> Mask:
    """Which of the texts match the whole of `pattern`, which is in RE2's syntax."""
    return np.asarray(pc.match_substring_regex(texts, f"^(?:{pattern})$").to_numpy(zero_copy_only=False))


def encoded(texts: pa.Array) -> tuple[Indices, pa.Array]:
    """A code for each text, and the distinct texts in the order in which they first come."""
    coded = texts.dictionary_encode()
    return coded.indices.to_numpy().astype(np.intp), coded.dictionary


def check_size(rows: int, columns: int, where: str) -> None:
    """Refuse a grid that is past the limits on cells or columns."""
    if rows * columns > TABLE_CELLS:
        message = f"it reaches row {rows:,} and column {columns:,}, which is over the limit of {TABLE_CELLS:,} cells."
        raise PastLimit(f"{message} Delete what is not needed, and any stray cell far from the table.", where)
    if columns > TABLE_COLUMNS:
        message = f"it has {columns:,} columns, and the limit is {TABLE_COLUMNS:,}. Put each observation in a row."
        raise PastLimit(message, where)


def column_letters(index: int) -> str:
    """A spreadsheet's name for the column at `index`: A for 0, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def tidy_name(text: str) -> str:
    """A name with single spaces, and with its accents composed as the study reader composes them."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def name_key(name: str) -> str:
    """What two spellings of one name have in common."""
    return tidy_name(name).casefold()

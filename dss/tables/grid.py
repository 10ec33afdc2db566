"""The cells of a file or a sheet, before anything is known of their meaning."""

import unicodedata
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.common.limits import TABLE_CELLS, TABLE_COLUMNS

Cells = NDArray[np.object_]
"""Trimmed text; an empty cell is ""."""
Indices = NDArray[np.intp]

UNCALCULATED = "#FORMULA!"
"""Stands for a formula that was saved without its result."""


@dataclass
class Grid:
    """Rows and columns lie where a spreadsheet would show them."""

    cells: Cells
    exact: NDArray[np.bool_] | None = None
    """Where a workbook stored a number, which is written here with a decimal point and so is never in doubt."""
    separator: str = ""
    row_lengths: NDArray[np.int64] | None = None
    """How many cells each line of a text file had."""
    notes: list[str] = field(default_factory=list)


def check_size(rows: int, columns: int, where: str) -> None:
    if rows * columns > TABLE_CELLS:
        message = f"it reaches row {rows:,} and column {columns:,}, which is over the limit of {TABLE_CELLS:,} cells."
        raise InputError(f"{message} Delete what is not needed, and any stray cell far from the table.", where)
    if columns > TABLE_COLUMNS:
        message = f"it has {columns:,} columns, and the limit is {TABLE_COLUMNS:,}. Put each observation in a row."
        raise InputError(message, where)


def column_letters(index: int) -> str:
    """A spreadsheet's name for the column at `index`: A for 0, AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def tidy_name(text: str) -> str:
    """A name with single spaces, and with its accents composed as the study reader composes them."""
    return " ".join(unicodedata.normalize("NFC", text).split())

"""Where the table lies in a grid: its header and its rows, apart from titles, notes and totals."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.tables.grid import Cells, Grid, Indices, column_letters, tidy_name
from dss.tables.headings import names_options
from dss.tables.row_kinds import counts_from, filled_texts, is_header, is_row_of_units, is_unit, numeric_places
from dss.tables.summary_rows import without_summaries
from dss.tables.titles_and_notes import end_of_rows, first_row, left_out, usual_width, without_repeats

_SAMPLED_ROWS = 1_000


@dataclass
class Extent:
    """The rows and the named columns of a grid that make up its table."""

    rows: Indices
    columns: dict[str, int]
    """Each column's name, and its place in the grid."""
    has_header: bool = True
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    shared_names: tuple[str, ...] = ()
    header_row: int = 0
    row_names: bool = False
    """Whether the header was one cell short, and the first column was taken to name the rows."""


def find_extent(grid: Grid, where: str) -> Extent:
    """Find the header and the rows of data, and say what was left out."""
    cells = grid.cells
    filled = cells.filled
    counts = filled.sum(axis=1)
    rows = np.flatnonzero(counts)
    if not len(rows):
        raise InputError("it is empty. Give it a header and a row for each result.", where)
    width = usual_width(counts[rows])
    top = first_row(cells, rows, counts, width)
    bottom = end_of_rows(cells, rows, counts, width, top)
    notes = [*left_out(cells, rows[:top], "above the table"), *left_out(cells, rows[bottom:], "below the table")]
    rows = rows[top:bottom]
    numeric = numeric_places(cells, rows[1:])
    has_header = is_header(cells, rows, numeric)
    first, header, units = int(rows[0]), [""] * cells.shape[1], [""] * cells.shape[1]
    if has_header:
        header = [tidy_name(cell) for cell in cells[first]]
        rows = without_repeats(cells, rows[1:], first, notes)
        if len(rows) > 1 and is_row_of_units(cells[rows[0]], cells[first], numeric):
            notes.append(f"Row {rows[0] + 1} was taken as the units.")
            units, rows = [cell.strip("()[]-") for cell in cells[rows[0]]], rows[1:]
    else:
        notes.append(f"There is no header: row {first + 1} holds data.")
    if not len(rows):
        raise InputError(f"there is nothing below the header in row {first + 1}. Add a row for each result.", where)
    rows = without_summaries(cells, rows, numeric, notes)
    row_names = grid.row_lengths is not None and _has_row_names(grid, rows, first, header, numeric)
    if row_names:
        header = ["", *header[:-1]]
    elif grid.row_lengths is not None:
        _check_row_lengths(grid, rows, first, header, numeric, where)
    places = [int(place) for place in np.flatnonzero(filled[rows].any(axis=0) | (np.array(header, dtype=object) != ""))]
    while has_header and len(places) > 1 and _is_index(cells, rows, header, places, numeric):
        notes.append(f"Column {column_letters(places.pop(0))} only numbers the rows, and was left out.")
    if row_names and places[0] == 0:
        notes.append("The header is one cell short, so the first column was taken as the names of the rows.")
    if len(places) == 1 and len(gaps := np.flatnonzero(counts[rows[0] : rows[-1]] == 0)):
        # In a single column a missing value looks just like a spacer.
        notes.append(f"{counted(len(gaps), 'empty row')} among the values, from row {rows[0] + gaps[0] + 1}: left out.")
    columns = _name_columns(cells, rows, header, places, notes)
    named_units = {name: units[place] for name, place in columns.items() if place in numeric and units[place]}
    shared = tuple({header[place]: None for name, place in columns.items() if header[place] not in ("", name)})
    notes.extend(f"Several columns are called '{name}', so each has had its letter added." for name in shared)
    return Extent(rows, columns, has_header, named_units, notes, shared, first, row_names)


def extent_under(grid: Grid, header_row: int, header: list[str], where: str) -> Extent:
    """The extent of a table whose header is known. Columns that have no name in `header` are left out."""
    notes: list[str] = []
    cells, rows = grid.cells, grid.cells.below(header_row)
    rows = without_repeats(cells, rows, header_row, notes)
    if len(rows) > 1 and all(text == "-" or is_unit(text) for text in filled_texts(cells[rows[0]])):
        notes.append(f"Row {rows[0] + 1} holds units, and was left out.")
        rows = rows[1:]
    if len(rows):
        counts = cells.filled.sum(axis=1)
        end = end_of_rows(cells, rows, counts, usual_width(counts[rows]), -1)
        notes += left_out(cells, rows[end:], "below the table")
        rows = rows[:end]
    if not len(rows):
        raise InputError(f"there is nothing below the header in row {header_row + 1}. Export the results again.", where)
    header = list(map(tidy_name, header))
    places = [place for place, name in enumerate(header) if name]
    if grid.row_lengths is not None:
        named = [*header[: places[-1] + 1], *[""] * len(header)] if places else header
        _check_row_lengths(grid, rows, header_row, named, set(places) & numeric_places(cells, rows), where)
    return Extent(rows, _name_columns(cells, rows, header, places, notes), notes=notes, header_row=header_row)


def extent_of(names: Sequence[str], height: int) -> Extent:
    """The extent of a grid that holds nothing but data. A name that comes again gets a number."""
    columns: dict[str, int] = {}
    uses: Counter[str] = Counter()
    for place, written in enumerate(names):
        stem = name = tidy_name(written) or f"Column {place + 1}"
        while name in columns:
            uses[stem] += 1
            name = f"{stem} ({uses[stem] + 1})"
        columns[name] = place
    return Extent(np.arange(height), columns)


def _has_row_names(grid: Grid, rows: Indices, first: int, header: list[str], numeric: set[int]) -> bool:
    """Whether every row starts with a name or a number that has no place in the header, as R and pandas write them."""
    assert grid.row_lengths is not None
    expected, cells = int(grid.row_lengths[first]), grid.cells
    if not any(header) or not cells.filled[rows, expected:].any(axis=1).all():
        return False
    if counts_from(cells[rows[:_SAMPLED_ROWS], 0], 1) and grid.separator != ",":
        return True
    if cells.filled[rows, expected + 1 :].any() or not all(header[:expected]) or names_options(header[0]):
        return False
    # An unquoted decimal comma also gives a row a cell too many.
    whole = grid.separator == "," and not any(cells.matching(rows, at, r".*\..*").any() for at in numeric)
    return numeric == set(range(1, expected + 1)) and not whole


def _check_row_lengths(grid: Grid, rows: Indices, first: int, header: list[str], numeric: set[int], where: str) -> None:
    """Refuse a line with a cell too many or too few, as its numbers may lie under the wrong names."""
    assert grid.row_lengths is not None
    expected = int(grid.row_lengths[first])
    overflowing = rows[grid.cells.filled[rows, expected:].any(axis=1)]
    short = rows[grid.row_lengths[rows] <= max((place for place in numeric if place < expected), default=-1)]
    # A separator that ends every line gives a stray one room to hide in.
    if not len(overflowing) and any(header) and not header[expected - 1]:
        overflowing = rows[(grid.row_lengths[rows] > expected) & grid.cells.filled[rows, expected - 1]]
    if len(overflowing):
        row, remedy = overflowing[0], "Name every column, and put quotes round a cell that has the separator in it."
        if len(overflowing) == len(rows) > 1 and 0 not in numeric:
            remedy += " If the first column names the rows, it needs a heading too."
    elif len(short):
        row, remedy = short[0], "Fill in what is missing."
        if lacking := [f"'{name}'" for name in header[grid.row_lengths[row] :] if name]:
            remedy = f"That leaves nothing for {listing(lacking, 3)}. {remedy}"
    else:
        return
    other = "the header" if any(header) else f"row {first + 1}"
    message = f"it has {counted(int(grid.row_lengths[row]), 'cell')}, but {other} has {expected}. {remedy}"
    raise InputError(message, f"{where}, row {row + 1}")


def _is_index(cells: Cells, rows: Indices, header: list[str], places: list[int], numeric: set[int]) -> bool:
    """Whether the first column is the row numbers that pandas and R write, and not options named 1, 2 and 3."""
    if not re.fullmatch(r"|Unnamed: 0(?:\.[0-9])?", header[places[0]]):
        return False
    if not cells.matching(rows, places[0], "[0-9]+").all():
        return False
    column = cells[rows[:_SAMPLED_ROWS], places[0]]
    named_elsewhere = any(names_options(header[place]) for place in places) or places[1] not in numeric
    return named_elsewhere or counts_from(column, 0) or (len(places) == 2 and counts_from(column, 1))


def _name_columns(
    cells: Cells, rows: Indices, header: list[str], places: list[int], notes: list[str]
) -> dict[str, int]:
    """Columns that share a name all get their letter, so that asking for the bare name cannot pick the wrong one."""
    firsts: dict[str, int] = {}
    kept = []
    for place in places:
        twin = firsts.setdefault(header[place], place)
        if header[place] and twin != place and cells.column(rows, twin).equals(cells.column(rows, place)):
            notes.append(f"Column {column_letters(place)} repeats '{header[place]}', and was left out.")
        else:
            kept.append(place)
    uses = Counter(header[place] for place in kept)
    columns: dict[str, int] = {}
    for number, place in enumerate(kept, 1):
        name = header[place] or f"Column {number}"
        if header[place] and uses[name] > 1:
            name = f"{name} ({column_letters(place)})"
        while name != header[place] and (name in uses or name in columns):
            name = f"{name} ({column_letters(place)})"
        columns[name] = place
    return columns

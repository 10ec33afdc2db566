"""Where the table lies in a grid: its header and its rows, apart from titles, notes and totals."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from dss.errors import InputError
from dss.formatting import counted, listing
from dss.study.grid import Cells, Grid, column_letters
from dss.study.numerals import YES_OR_NO, is_word, numeral

Indices = NDArray[np.intp]

_REMARK = re.compile(
    r"(?:#(?![0-9])|\*|//|©|(?:notes?|sources?|generated|exported|created|printed|end of)\b)|[^:]{1,30}:(?: |$)",
    re.IGNORECASE,
)
_SUMMARY = re.compile(r"(?:(?:grand )?totals?|sum|average|avg|mean|summe|gesamt|totaal|moyenne|média):?", re.IGNORECASE)
_SEARCHED_ROWS = 50
_SAMPLED_ROWS = 60
_SAMPLED_COLUMNS = 200


@dataclass
class Layout:
    rows: Indices
    columns: dict[str, int]
    """Each column's name, and its place in the grid."""
    has_header: bool
    units: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    shared_names: tuple[str, ...] = ()


def find_layout(grid: Grid, where: str) -> Layout:
    cells = grid.cells
    filled = cells != ""
    counts = filled.sum(axis=1)
    rows = np.flatnonzero(counts)
    if not len(rows):
        raise InputError("it is empty. Give it a header and a row for each result.", where)
    width = _usual_width(counts[rows])
    top = _first_row(cells, rows, counts, width)
    bottom = _end_of_rows(cells, rows, counts, width, top)
    notes = [*_left_out(cells, rows[:top], "above the table"), *_left_out(cells, rows[bottom:], "below the table")]
    rows = rows[top:bottom]
    numeric = _numeric_columns(cells, rows[1:])
    has_header = _is_header(cells, rows, numeric)
    first, header, units = int(rows[0]), [""] * cells.shape[1], [""] * cells.shape[1]
    if has_header:
        header = [" ".join(cell.split()) for cell in cells[first]]
        rows = _without_repeats(cells, rows[1:], first, notes)
        if len(rows) > 1 and _is_row_of_units(cells[rows[0]], numeric):
            notes.append(f"Row {rows[0] + 1} was taken as the units.")
            units, rows = [cell.strip("()[]") for cell in cells[rows[0]]], rows[1:]
    else:
        notes.append(f"There is no header: row {first + 1} holds data.")
    if not len(rows):
        raise InputError(f"there is nothing below the header in row {first + 1}. Add a row for each result.", where)
    rows = _without_summaries(cells, rows, numeric, notes)
    if grid.row_lengths is not None:
        header = _check_row_lengths(grid, rows, first, header, numeric, where)
    places = [int(place) for place in np.flatnonzero(filled[rows].any(axis=0) | (np.array(header, dtype=object) != ""))]
    while has_header and len(places) > 1 and _is_index(cells, rows, header, places, numeric):
        notes.append(f"Column {column_letters(places.pop(0))} only numbers the rows, and was left out.")
    columns = _name_columns(cells, rows, header, places, notes)
    named_units = {name: units[place] for name, place in columns.items() if place in numeric and units[place]}
    shared = tuple({header[place]: None for name, place in columns.items() if header[place] not in ("", name)})
    notes.extend(f"Several columns are called '{name}', so each has had its letter added." for name in shared)
    return Layout(rows, columns, has_header, named_units, notes, shared)


def _usual_width(counts: NDArray[np.intp]) -> int:
    """The number of filled cells in the kind of row that holds most of the cells."""
    cells_by_width = np.bincount(counts, weights=counts)
    return len(cells_by_width) - 1 - int(cells_by_width[::-1].argmax())


def _texts(row: Cells) -> list[str]:
    return [cell for cell in row[row != ""][:_SAMPLED_COLUMNS]]  # noqa: C416


def _all_words(row: Cells) -> bool:
    return all(map(is_word, _texts(row)))


def _first_row(cells: Cells, rows: Indices, counts: NDArray[np.intp], width: int) -> int:
    """The place in `rows` of the header, or of the first data if there is no header."""
    head = rows[:_SEARCHED_ROWS]
    wordy = [_all_words(cells[row]) for row in head]
    if width == 1:
        first_value = next((at for at, row in enumerate(head) if not is_word(_texts(cells[row])[0])), 0)
        return max(first_value - 1, 0)

    def could_open(at: int) -> bool:
        row = head[at]
        lacks_only_a_corner = counts[row] == width - 1 and not cells[row, 0] and at + 1 < len(head)
        if lacks_only_a_corner and cells[head[at + 1], 0]:
            return True
        return bool(counts[row] > width / 2) or not is_word(_texts(cells[row])[0])

    top = next((at for at in range(len(head)) if could_open(at)), 0)
    # What seemed to open the table may be a title with commas in it, or settings such as "Seed, 42".
    for at in range(top + 1, len(head) - 1):
        above = head[top:at]
        if not wordy[at] or wordy[at + 1] or counts[head[at]] < width - (not cells[head[at], 0]):
            continue
        if _is_row_of_units(cells[head[at]], _numeric_columns(cells, rows[at + 1 :])) and wordy[at - 1]:
            return at - 1
        set_apart = head[at] - head[at - 1] > 1 and (len(above) == 1 or not wordy[top] or all(wordy[top:at]))
        narrower = counts[above].max() < counts[head[at]]
        remarks = all(_REMARK.match(_texts(cells[row])[0]) for row in above)
        if narrower or remarks or (set_apart and all(is_word(_texts(cells[row])[0]) for row in above)):
            return at
    # A row of names that is too short for the rows below is still their header.
    if top and not wordy[top] and wordy[top - 1] and counts[head[top - 1]] > 1 and head[top] - head[top - 1] == 1:
        return top - 1
    return top


def _end_of_rows(cells: Cells, rows: Indices, counts: NDArray[np.intp], width: int, top: int) -> int:
    """The place in `rows` where notes begin. A bare name right under the table is a row that lacks its values."""
    end = len(rows)
    for at in range(len(rows) - 1, max(top + 1, len(rows) - _SEARCHED_ROWS), -1):
        texts = _texts(cells[rows[at]])
        remark = bool(_REMARK.match(texts[0])) and (len(texts) < width or _all_words(cells[rows[at]]))
        if not is_word(texts[0]) or not (remark or counts[rows[at]] <= max(1, width / 2)):
            break
        if not remark and any(map(numeral, texts)):
            break
        if width == 1 and is_word(_texts(cells[rows[top + 1]])[0]):
            break
        set_apart = rows[at] - rows[at - 1] > 1 and (width > 1 or " " in texts[0])
        if remark or set_apart or len(texts[0].split()) > 6:
            end = at
    return end


def _left_out(cells: Cells, rows: Indices, place: str) -> list[str]:
    if not len(rows):
        return []
    text = " ".join(" ".join(_texts(cells[rows[0]])).split())
    shown = text if len(text) <= 60 else f"{text[:60]}…"
    if len(rows) == 1:
        return [f"Row {rows[0] + 1}, {place}, was left out: '{shown}'."]
    return [f"Rows {rows[0] + 1} to {rows[-1] + 1}, {place}, were left out, starting with '{shown}'."]


def _numeric_columns(cells: Cells, rows: Indices) -> set[int]:
    """The columns whose first cells are mostly numbers."""
    sample = cells[rows[:_SAMPLED_ROWS]]
    numeric = set()
    for place in np.flatnonzero((sample != "").any(axis=0))[:_SAMPLED_COLUMNS]:
        texts = _texts(sample[:, place])
        numbers = sum(bool(numeral(text)) or text.lower() in YES_OR_NO for text in texts)
        if numbers and numbers >= sum(is_word(text) and text.lower() not in YES_OR_NO for text in texts):
            numeric.add(int(place))
    return numeric


def _is_header(cells: Cells, rows: Indices, numeric: set[int]) -> bool:
    row = cells[rows[0]]
    words = [place for place, cell in enumerate(row[:_SAMPLED_COLUMNS]) if is_word(cell)]
    # A cell that comes again in its column is a value, such as "yes".
    names = [place for place in words if row[place] not in cells[rows[1:_SAMPLED_ROWS], place]]
    if _all_words(row) and not all(text.lower() in YES_OR_NO for text in _texts(row)):
        return True
    if any(row[place].lower() == "option" for place in words):
        return True
    if any(place in numeric and row[place].lower() not in YES_OR_NO for place in names):
        return True
    # Columns may be named by years, or numbered, beside a first column that has a name or none.
    labels = [text for text in _texts(row) if not is_word(text)]
    if not (names or not row[0]) or not all(text.isdecimal() and len(text) < 5 for text in labels):
        return False
    numbers = list(map(int, labels))
    years = len(numbers) > 1 and numbers == sorted(set(numbers)) and numbers[0] >= 1900 and numbers[-1] <= 2200
    return (
        years
        or numbers == list(range(len(numbers))) != [0] * bool(names)
        or (len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1)))
    )


def _without_repeats(cells: Cells, rows: Indices, header: int, notes: list[str]) -> Indices:
    """Files that were joined end to end repeat their header."""
    place = int((cells[header] != "").argmax())
    alike = rows[cells[rows, place] == cells[header, place]]
    repeats = alike[(cells[alike] == cells[header]).all(axis=1)]
    if not len(repeats):
        return rows
    notes.append(f"The header comes again in {counted(len(repeats), 'row')}, from row {repeats[0] + 1}; left out.")
    return np.setdiff1d(rows, repeats)


def _is_row_of_units(row: Cells, numeric: set[int]) -> bool:
    texts = _texts(row)
    if not numeric or any(map(numeral, texts)) or not any(is_word(row[place]) for place in numeric):
        return False
    return texts[0].lower() in ("unit", "units") or all(text[0] + text[-1] in ("()", "[]") for text in texts)


def _without_summaries(cells: Cells, rows: Indices, numeric: set[int], notes: list[str]) -> Indices:
    """A last row called Total or Mean is left out if its figures bear the name out: an option may be called so too."""
    end = len(rows)
    while end > 2 and _SUMMARY.fullmatch(_texts(cells[rows[end - 1]])[0]):
        end -= 1
    summaries = [
        row
        for row in rows[end : end + 5]
        if _mostly(
            [
                _summarises(cells[row, place], cells[rows[:end], place])
                for place in numeric
                if numeral(cells[row, place])
            ]
        )
    ]
    for row in summaries:
        notes.append(f"Row {row + 1} ('{_texts(cells[row])[0]}') sums up the rows above it, and was left out.")
    return np.setdiff1d(rows, summaries) if summaries else rows


def _mostly(findings: list[bool]) -> bool:
    return bool(findings) and 2 * sum(findings) >= len(findings)


def _summarises(text: str, column: Cells) -> bool:
    figure, *above = (number for number in map(numeral, [text, *column]) if number)
    for stated, values in zip(figure[:2], ([n.with_point for n in above], [n.with_comma for n in above]), strict=True):
        if values and isinstance(stated, float):
            total = sum(values)
            if math.isclose(stated, total, rel_tol=0.005) or math.isclose(stated, total / len(values), rel_tol=0.005):
                return True
    return False


def _check_row_lengths(
    grid: Grid, rows: Indices, first: int, header: list[str], numeric: set[int], where: str
) -> list[str]:
    """Refuse a line with a cell too many or too few, as its numbers may lie under the wrong names."""
    assert grid.row_lengths is not None
    expected = int(grid.row_lengths[first])
    overflowing = rows[(grid.cells[rows, expected:] != "").any(axis=1)]
    if len(overflowing) == len(rows) and any(header) and _counts_from(grid.cells[rows, 0], 1) and grid.separator != ",":
        return ["", *header[:-1]]  # R gives its row numbers no place in the header
    short = rows[grid.row_lengths[rows] <= max((place for place in numeric if place < expected), default=-1)]
    # A separator that ends every line gives a stray one room to hide in.
    if not len(overflowing) and any(header) and not header[expected - 1]:
        overflowing = rows[(grid.row_lengths[rows] > expected) & (grid.cells[rows, expected - 1] != "")]
    if len(overflowing):
        row, remedy = overflowing[0], "Name every column, and put quotes round a cell that has the separator in it."
    elif len(short):
        row, remedy = short[0], "Fill in what is missing."
        if lacking := [f"'{name}'" for name in header[grid.row_lengths[row] :] if name]:
            remedy = f"That leaves nothing for {listing(lacking, 3)}. {remedy}"
    else:
        return header
    other = "the header" if any(header) else f"row {first + 1}"
    message = f"it has {counted(int(grid.row_lengths[row]), 'cell')}, but {other} has {expected}. {remedy}"
    raise InputError(message, f"{where}, row {row + 1}")


def _counts_from(column: Cells, start: int) -> bool:
    return all(text == str(number) for number, text in enumerate(column, start))


def _is_index(cells: Cells, rows: Indices, header: list[str], places: list[int], numeric: set[int]) -> bool:
    """Whether the first column is the row numbers that pandas and R write, and not options named 1, 2 and 3."""
    column = cells[rows, places[0]]
    if not re.fullmatch(r"|Unnamed: 0(?:\.[0-9])?", header[places[0]]) or not all(map(str.isdecimal, column)):
        return False
    named_elsewhere = any(header[place].lower() == "option" for place in places) or places[1] not in numeric
    return named_elsewhere or _counts_from(column, 0) or (len(places) == 2 and _counts_from(column, 1))


def _name_columns(
    cells: Cells, rows: Indices, header: list[str], places: list[int], notes: list[str]
) -> dict[str, int]:
    """Columns that share a name all get their letter, so that asking for the bare name cannot pick the wrong one."""
    firsts: dict[str, int] = {}
    kept = []
    for place in places:
        twin = firsts.setdefault(header[place], place)
        if header[place] and twin != place and (cells[rows, twin] == cells[rows, place]).all():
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

"""The rows that are not results: titles above a table, notes below it, and repeats of its header."""

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from dss.common.formatting import counted
from dss.tables.grid import Cells, Indices
from dss.tables.numerals import is_word, numeral
from dss.tables.row_kinds import all_words, filled_texts, is_remark, is_row_of_units, is_unit, numeric_places

_SEARCHED_ROWS = 50


def usual_width(counts: NDArray[np.intp]) -> int:
    """The number of filled cells in the kind of row that holds most of the cells."""
    cells_by_width = np.bincount(counts, weights=counts)
    return len(cells_by_width) - 1 - int(cells_by_width[::-1].argmax())


def first_row(cells: Cells, rows: Indices, counts: NDArray[np.intp], width: int) -> int:
    """The place in `rows` of the header, or of the first data if there is no header."""
    head = rows[:_SEARCHED_ROWS]
    wordy = [all_words(cells[row]) for row in head]
    if width == 1:
        first_value = next((at for at, row in enumerate(head) if not is_word(filled_texts(cells[row])[0])), 0)
        under_header = first_value > 1 and head[first_value - 1] - head[first_value - 2] == 1
        has_unit = under_header and is_unit(filled_texts(cells[head[first_value - 1]])[0])
        return max(first_value - 1 - has_unit, 0)

    def could_open(at: int) -> bool:
        row = head[at]
        lacks_only_a_corner = counts[row] == width - 1 and not cells[row, 0] and at + 1 < len(head)
        if lacks_only_a_corner and cells[head[at + 1], 0]:
            return True
        return bool(counts[row] > width / 2) or not is_word(filled_texts(cells[row])[0])

    top = next((at for at in range(len(head)) if could_open(at)), 0)
    # What seemed to open the table may be a title with commas in it, or settings such as "Seed, 42".
    for at in range(top + 1, len(head) - 1):
        above = head[top:at]
        if not wordy[at] or wordy[at + 1] or counts[head[at]] < width - (not cells[head[at], 0]):
            continue
        if wordy[at - 1] and is_row_of_units(
            cells[head[at]], cells[head[at - 1]], numeric_places(cells, rows[at + 1 :])
        ):
            return at - 1
        set_apart = head[at] - head[at - 1] > 1 and (len(above) == 1 or not wordy[top] or all(wordy[top:at]))
        narrower = counts[above].max() < counts[head[at]]
        remarks = all(is_remark(filled_texts(cells[row])) for row in above)
        names_options = all(wordy[top:at]) and "option" in map(str.lower, filled_texts(cells[head[at]]))
        if (
            narrower
            or remarks
            or names_options
            or (set_apart and all(is_word(filled_texts(cells[row])[0]) for row in above))
        ):
            return at
    # A row of names that is too short for the rows below is still their header.
    if top and not wordy[top] and wordy[top - 1] and counts[head[top - 1]] > 1 and head[top] - head[top - 1] == 1:
        return top - 1
    return top


def end_of_rows(cells: Cells, rows: Indices, counts: NDArray[np.intp], width: int, top: int) -> int:
    """The place in `rows` where notes begin. A bare name right under the table is a row that lacks its values."""
    end = len(rows)
    for at in range(len(rows) - 1, max(top + 1, len(rows) - _SEARCHED_ROWS), -1):
        texts = filled_texts(cells[rows[at]])
        set_apart = rows[at] - rows[at - 1] > 1 and (width > 1 or " " in texts[0])
        remark = is_remark(texts)
        if not remark and (not is_word(texts[0]) or len(texts) > max(1, width / 2) or any(map(numeral, texts))):
            break
        if width == 1 and is_word(filled_texts(cells[rows[top + 1]])[0]):
            break
        if remark or set_apart or len(texts[0].split()) > 6:
            end = at
    return end


def left_out(cells: Cells, rows: Indices, place: str) -> list[str]:
    """A sentence on rows that were left out, if there are any."""
    if not len(rows):
        return []
    text = " ".join(" ".join(filled_texts(cells[rows[0]])).split())
    shown = text if len(text) <= 60 else f"{text[:60]}…"
    if len(rows) == 1:
        return [f"Row {rows[0] + 1}, {place}, was left out: '{shown}'."]
    return [f"Rows {rows[0] + 1} to {rows[-1] + 1}, {place}, were left out, starting with '{shown}'."]


def without_repeats(cells: Cells, rows: Indices, header: int, notes: list[str]) -> Indices:
    """Files that were joined end to end repeat their header."""
    place = int((cells[header] != "").argmax())
    alike = rows[np.asarray(pc.equal(cells.column(rows, place), cells[header, place]))]
    repeats = alike[(cells[alike] == cells[header]).all(axis=1)]
    if not len(repeats):
        return rows
    notes.append(f"The header comes again in {counted(len(repeats), 'row')}, from row {repeats[0] + 1}; left out.")
    return rows[~np.isin(rows, repeats)]

"""A row for each option or run, with or without rows of weights, directions and units above or below them."""

import re

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.tables.choices import Choices
from dss.tables.extent import Extent
from dss.tables.grid import Cells
from dss.tables.headings import DIRECTION, TOTAL, UNIT, WEIGHT, plain_words, says, stated_direction
from dss.tables.layouts import criteria_rows
from dss.tables.numerals import is_gap, is_word, numeral
from dss.tables.questions import Question
from dss.tables.roles import Shaped
from dss.tables.sources import Source
from dss.tables.table import Table, why_not_a_number

_SEARCHED_ROWS, _SEARCHED_COLUMNS = 30, 300
_COULD_BE_OPTION = re.compile(r"w|wt|swing|importance")
_ABOUT_CRITERIA = rf"{WEIGHT.pattern}|types?|directions?|thresholds?|veto|(?:anti )?ideal|targets?"
_TYPE = re.compile(r"type|direction")
_ABOUT = re.compile("|".join(words.pattern for words in (WEIGHT, DIRECTION, UNIT)))
_THRESHOLD = re.compile(
    r"(?:(?:indifference|preference|veto) )?thresholds?(?: [pqv])?|[pqv]|veto|(?:anti |negative |positive )?ideal|"
    r"best|worst|target|goal|limit|range|scale|min(?:imum)?|max(?:imum)?|(?:preference )?function"
)


def read_plain(source: Source, choices: Choices) -> Shaped:
    """The table as it stands."""
    table = source.table
    shaped = Shaped(table, questions=[] if choices.layout or choices.option else criteria_rows.doubts(table))
    labels = [] if choices.layout or len(table) > 1000 else table.distinct(table.columns[0], len(table))
    if odd := [f"'{label}'" for label in labels if re.fullmatch(_ABOUT_CRITERIA, plain_words(label))]:
        text = f"{listing(odd)} may be about the criteria, but was ranked as an option."
        shaped.questions.append(Question(f"{text} If so, delete the row.", {"It is an option": {"layout": "tidy"}}))
    return shaped


def read(source: Source, choices: Choices) -> Shaped | None:
    """The table without its rows about the criteria, which give weights, directions and units."""
    cells = source.grid.cells
    kinds = _rows_about_criteria(cells)
    if not kinds:
        return None
    table = source.table_of(source.grid.without(list(kinds)))
    if not table.has_header and not choices.layout and source.table.has_header:
        return None  # It was the header that named units or weights.
    if set(kinds.values()) == {"weights"} and not choices.layout and criteria_rows.lists_criteria(table):
        return None  # One of the criteria is a weight in kilograms.
    names = {place: column for column, place in table.extent.columns.items()}
    shaped = Shaped(table)
    for row, kind in sorted(kinds.items()):
        own = {names[place]: text for place, text in enumerate(cells[row]) if text and place in names}
        own = {column: text for column, text in own.items() if table.read(column).is_numeric}
        table.notes.append(
            f"Row {row + 1} " + (f"was taken as the {kind}." if kind else "is no option, and was left out.")
        )
        if kind == "weights":
            shaped.weights = _weights(source, table, row, list(own))
        elif kind == "directions":
            shaped.better = {column: way for column, text in own.items() if (way := stated_direction(text))}
        elif kind == "units":
            table.units |= {column: text.strip("()[]") for column, text in own.items() if text.strip("-–")}
    return shaped


def _rows_about_criteria(cells: Cells) -> dict[int, str]:
    """Each such row, and what it gives: weights, directions, units, or nothing that is used."""
    filled = cells.below(-1)
    rows = np.union1d(filled[:_SEARCHED_ROWS], filled[-_SEARCHED_ROWS:])
    lines = dict(zip(rows.tolist(), cells[rows, :_SEARCHED_COLUMNS].tolist(), strict=True))
    numbers = np.array([[bool(numeral(text)) for text in line] for line in lines.values()], dtype=bool)
    if not numbers.any():
        return {}
    in_figures = 2 * numbers.sum(axis=0) > numbers.any(axis=1).sum()
    headers = [row for row, line in lines.items() if _could_be_header(line)]
    kinds: dict[int, str] = {}
    unsure: dict[int, str] = {}
    for row, line in lines.items():
        labels = [text for text, figure in zip(line, in_figures, strict=True) if text and not figure]
        rest = [text for text, figure in zip(line, in_figures, strict=True) if text and figure]
        if rest and says(_ABOUT, rest[0]) and not labels and len(rest) > 1:  # The options are numbered.
            labels, rest = rest[:1], rest[1:]
        if rest and any(other <= row + 3 and other != row for other in headers):
            kind, sure = _kind(labels, rest, under_header=headers[0] < row)
            if kind is not None:
                (kinds if sure else unsure)[row] = kind
    return kinds | unsure if set(kinds.values()) - {"units"} else kinds


def _kind(labels: list[str], rest: list[str], *, under_header: bool) -> tuple[str | None, bool]:
    """What a row gives, and whether that is sure even if no other row is about the criteria."""

    def labelled(words: re.Pattern[str]) -> bool:
        return any(says(words, label) for label in labels)

    numbers = [number[:2] for text in rest if (number := numeral(text))]
    stated = [text for text in rest if text == "-" or not is_gap(text)]
    if labelled(WEIGHT) and 2 * len(numbers) >= max(len(stated), 1):
        return "weights", not labelled(_COULD_BE_OPTION) or _are_shares(numbers)
    if stated and all(map(stated_direction, stated)):
        plain = all(plain_words(text) in ("min", "max") for text in stated)
        if labelled(DIRECTION) or (plain and under_header) or (not labels and all(map(is_word, stated))):
            return "directions", True
    if labelled(_TYPE) and under_header and set(stated) <= {"0", "1", "2", "-1"}:
        return "", True
    if under_header and labelled(UNIT) and not numbers:
        return "units", True
    return "" if under_header and labelled(_THRESHOLD) else None, False


def _could_be_header(line: list[str]) -> bool:
    texts = [text for text in line if text]
    return len(texts) > 1 and all(map(is_word, texts))


def _are_shares(readings: list[tuple[float, float]]) -> bool:
    return bool(np.isclose(np.sum(readings, axis=0)[:, None], [1, 100], rtol=0.011).any())


def _weights(source: Source, table: Table, row: int, columns: list[str]) -> dict[str, float]:
    """The row's numbers, read as a column so that they settle their decimal mark together."""
    places = np.array([table.extent.columns[column] for column in columns], dtype=np.intp)
    grid = source.grid.rearranged(np.array([[row]]), places[:, None])
    cells = source.table_of(grid, Extent(np.arange(len(columns)), {"weights": 0})).cells("weights")
    for column, cell in zip(columns, cells, strict=True):
        if isinstance(cell, str) and not is_gap(cell):
            raise InputError(why_not_a_number(cell), f"{table.where}, row {row + 1}, column '{column}'")
    pairs = zip(columns, cells, strict=True)
    return {column: cell for column, cell in pairs if isinstance(cell, float) and not says(TOTAL, column)}

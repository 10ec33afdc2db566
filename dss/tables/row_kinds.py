"""What a row of a grid is: a header, a row of units, a remark or data."""

import re
from collections.abc import Iterable

import numpy as np

from dss.tables.grid import Cells, Indices, Texts
from dss.tables.headings import CRITERION, says
from dss.tables.numerals import YES_OR_NO, is_word, numeral
from dss.tables.time_units import time_unit

_COMMENT = re.compile(r"#(?![0-9])|\*|//|```|©")
_REMARK = re.compile(
    r"(?:notes?|sources?|legend|date|author)(?::|$)|(?:generated|exported|printed|end of)\b", re.IGNORECASE
)
_UNIT = re.compile(r"(?:[%$€£]|[kM]?(?:EUR|USD|GBP)|k?g|t|[kcm]?m[23²³]?|[kM]Wh?|l|pcs|units|count)(?:/\w{1,7})?")
_SAMPLED_ROWS = 60
_SAMPLED_COLUMNS = 200


def filled_texts(row: Texts) -> list[str]:
    """The first cells of a row that are not empty."""
    return list(row[row != ""][:_SAMPLED_COLUMNS])


def all_words(row: Texts) -> bool:
    """Whether every filled cell could be a name."""
    return all(map(is_word, filled_texts(row)))


def is_remark(texts: list[str]) -> bool:
    """A row with figures in it is no remark, whatever it starts with, unless it is a label such as "Date:"."""
    if not (_COMMENT.match(texts[0]) or _REMARK.match(texts[0])):
        return False
    return ":" in texts[0] or not any(map(numeral, texts))


def numeric_places(cells: Cells, rows: Indices) -> set[int]:
    """The columns whose first cells are mostly numbers."""
    sample = cells[rows[:_SAMPLED_ROWS]]
    numeric = set()
    for place in np.flatnonzero((sample != "").any(axis=0))[:_SAMPLED_COLUMNS]:
        texts = filled_texts(sample[:, place])
        numbers = sum(bool(numeral(text)) or text.lower() in YES_OR_NO for text in texts)
        if numbers and numbers >= sum(is_word(text) and text.lower() not in YES_OR_NO for text in texts):
            numeric.add(int(place))
    return numeric


def is_header(cells: Cells, rows: Indices, numeric: set[int]) -> bool:
    """Whether the first of `rows` names the columns."""
    row = cells[rows[0]]
    words = [place for place, cell in enumerate(row[:_SAMPLED_COLUMNS]) if is_word(cell)]
    # A cell that comes again in its column is a value, such as "yes".
    below = cells[rows[1:_SAMPLED_ROWS], :_SAMPLED_COLUMNS]
    names = [place for place in words if row[place] not in below[:, place]]
    if all_words(row) and not all(text.lower() in YES_OR_NO for text in filled_texts(row)):
        return True
    if any(row[place].lower() == "option" or (place in names and says(CRITERION, row[place])) for place in words):
        return True
    if any(place in numeric and row[place].lower() not in YES_OR_NO for place in names):
        return True
    # Columns may be named by years, or numbered, beside a first column that has a name or none.
    labels = [text for text in filled_texts(row) if not is_word(text)]
    if not (names or not row[0]) or not all(text.isdecimal() and len(text) < 5 for text in labels):
        return False
    numbers = list(map(int, labels))
    if len(numbers) > 1 and numbers == sorted(set(numbers)) and numbers[0] >= 1900 and numbers[-1] <= 2200:
        return True
    return counts_from(labels, 0) if not row[0] else len(labels) > 2 and counts_from(labels, 1)


def is_unit(text: str) -> bool:
    """Whether a cell is in brackets, or is a common unit of measurement."""
    return text[0] + text[-1] in ("()", "[]") or bool(time_unit(text.rstrip(".")) or _UNIT.fullmatch(text))


def is_row_of_units(row: Texts, header: Texts, numeric: set[int]) -> bool:
    """Whether the row under the header has no figure and no option's name, only words under the names of numbers."""
    places = np.flatnonzero(row != "")[:_SAMPLED_COLUMNS].tolist()
    texts = filled_texts(row)
    if (
        numeric
        and len(texts) > 1
        and all(text == "-" or is_unit(text) for text in texts)
        and not any(map(numeral, texts))
    ):
        return True
    if not numeric or any(map(numeral, texts)) or not all(header[places[1:]]):
        return False
    if texts[0].lower() in ("unit", "units") or all(text[0] + text[-1] in ("()", "[]") for text in texts):
        return True
    if (under_numbers := [row[place] for place in places if place in numeric]) and all(map(is_unit, under_numbers)):
        return True
    short = all(len(text) <= 15 and (text == "-" or is_word(text)) and text.lower() not in YES_OR_NO for text in texts)
    beside_others = len(numeric) > 1 or places[0] > min(np.flatnonzero(header != ""))
    return short and beside_others and bool(header[places[0]]) and set(places) <= numeric


def counts_from(column: Iterable[str], start: int) -> bool:
    """Whether the texts are the whole numbers from `start` up."""
    return all(text == str(number) for number, text in enumerate(column, start))

"""Fitting text and tables into a fixed space. Widths are in ems: multiples of the size of the type."""

import functools
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from dss.charts.text_table import Cell, TextTable, as_cell
from dss.common.plotting import GOOD

Measure = Callable[[str, bool], float]
"""The width of some text, plain or bold."""

PADDING = 0.4
"""On each side of a cell."""
GUTTER = 1.0
"""More, before text that follows numbers: the two are aligned towards each other."""
SMALL = 0.85
"""The size of a cell's small print."""
DOT = 1.1
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Grid:
    """A table, or some of its columns, that fits. The first row is the headings."""

    rows: Sequence[Sequence[Cell]]
    widths: Sequence[float]
    numeric: Sequence[bool]


def printable(text: str) -> str:
    """Text without the control characters that XML and fonts have no place for."""
    return _CONTROLS.sub(" ", unicodedata.normalize("NFC", text))


def shade(strength: float) -> str:
    """The opaque colour of a shaded cell on white."""
    mixed = (round(255 - (255 - part) * 0.45 * strength) for part in bytes.fromhex(GOOD[1:]))
    return f"#{bytes(mixed).hex()}"


@functools.lru_cache(maxsize=4096)
def generous(text: str, bold: bool = False) -> float:
    """A measure for Office files, whose reader picks the font: it allows for one as wide as Verdana."""
    return sum(map(_letter, text)) * (1.13 if bold else 1)


def line_count(text: str, width: float, measure: Measure = generous, bold: bool = False) -> int:
    """How many lines `text` takes when wrapped at `width`."""
    count, space = 0, measure(" ", bold)
    for paragraph in text.split("\n"):
        used = math.inf
        for word in paragraph.split() or [""]:
            length = measure(word, bold)
            if used + space + length <= width + 1e-6:
                used += space + length
            else:
                whole = int(max(length - 1e-6, 0) // width)
                count, used = count + 1 + whole, length - whole * width
    return count


def grids(table: TextTable, keys: int, width: float, measure: Measure) -> list[Grid]:
    """The table in as few parts as fit side to side, each with the first `keys` columns."""
    rows = [[as_cell(cell) for cell in row] for row in (table.headings, *table.rows)]
    needs = [
        column_need(column, index in table.numeric, measure) for index, column in enumerate(zip(*rows, strict=True))
    ]
    for c in gutters([index in table.numeric for index in range(len(needs))]):
        needs[c] = (needs[c][0] + GUTTER, needs[c][1] + GUTTER)
    room = width - sum(least for least, _ in needs[:keys])
    groups = _packed([least for least, _ in needs[keys:]], room)
    found = []
    for group in groups:
        columns = [*range(keys), *(keys + index for index in group)]
        widths = _shared([needs[c] for c in columns], width)
        found.append(Grid([[row[c] for c in columns] for row in rows], widths, [c in table.numeric for c in columns]))
    return found


def gutters(numeric: Sequence[bool]) -> list[int]:
    """The columns of text that follow a column of numbers, and so need an indent."""
    return [c for c in range(1, len(numeric)) if numeric[c - 1] and not numeric[c]]


def column_need(column: Sequence[Cell], numeric: bool, measure: Measure) -> tuple[float, float]:
    """The least width at which a column reads well, and the width past which it gains nothing."""
    least = most = 1.0
    for place, cell in enumerate(column):
        bold, dot = cell.strong or not place, DOT * bool(cell.dot and place)
        whole = dot + measure(cell.text, bold) + (measure(" 100", True) + 0.3) * bool(cell.beside)
        under = SMALL * measure(cell.under, False)
        words = [dot + measure(word, bold) for word in cell.text.split()]
        words += [SMALL * measure(word, False) for word in cell.under.split()]
        unbroken = min(whole, 13 if numeric else 8) if place else 0
        least = max(least, min(max([*words, whole / 5, under / 5]), 16), unbroken)
        most = max(most, min(max(whole, under), 45) if place else min(whole, 12))
    return least + 2 * PADDING + 0.1, max(least, most) + 2 * PADDING + 0.1


def _packed(widths: list[float], room: float) -> list[list[int]]:
    """Indices in order, in the fewest groups that fit, made about equally wide."""

    def pack(limit: float) -> list[list[int]]:
        groups: list[list[int]] = [[]]
        for index, width in enumerate(widths):
            if groups[-1] and sum(widths[i] for i in groups[-1]) + width > limit:
                groups.append([])
            groups[-1].append(index)
        return groups

    fewest = len(pack(room))
    return next(groups for tenths in range(5, 11) if len(groups := pack(room * tenths / 10)) <= fewest)


def _shared(needs: list[tuple[float, float]], width: float) -> list[float]:
    """Spare room goes first to the columns that can use it, then to the narrowest, which evens them out."""
    spare = max(width - sum(least for least, _ in needs), 0)
    wanted = sum(most - least for least, most in needs)
    widths = [least + (most - least) * min(spare / wanted, 1) if wanted else least for least, most in needs]
    first, *rest = widths
    ordered = sorted(rest)
    level = min(((width - first - sum(ordered[n:])) / n for n in range(1, len(rest) + 1)), default=0)
    widths = [first, *(max(own, level) for own in rest)]
    return [own * width / sum(widths) for own in widths]


def _letter(letter: str) -> float:
    if letter in " iljI.,:;'!|":
        return 0.31
    if letter in "tfr()[]-/":
        return 0.4
    if letter in "mwMW@%…—" or unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.72 if letter.isupper() else 0.63 if letter.isalnum() else 0.84

"""A table as pandas or R prints it: columns aligned with spaces, and no heading over the names of the rows."""

import re
import textwrap
from dataclasses import replace
from itertools import pairwise

from dss.common.errors import InputError
from dss.tables.grid import Cells, Grid
from dss.tables.numerals import is_gap, numeral
from dss.tables.sources import Source

_MOST_CHARACTERS = 2_000_000
_FOOTER = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]")
_WORDS = re.compile(r"\S+")


def in_cells(source: Source) -> Source | None:
    """The table cut where its columns end, so that names and headings may have spaces; None if it is not printed."""
    text = source.text
    if len(text) > _MOST_CHARACTERS or not re.search(r"(?m)^ +\S", text[:2000]) or re.search(r"[\t;|]", text):
        return None
    lines = {at: line.rstrip() for at, line in enumerate(textwrap.dedent(text).split("\n")) if line.strip()}
    lines = {at: line for at, line in lines.items() if not _FOOTER.fullmatch(line) and not line.startswith("```")}
    top = next((at for at, line in lines.items() if line.startswith(" ")), None)
    if top is None or '"' in lines[top] or re.search(r"\S,\S", lines[top]):
        return None
    titles = {at: line for at, line in lines.items() if at < top}
    blocks = _blocks({at: line for at, line in lines.items() if at >= top})
    cut = [rows for rows in map(_cut, blocks) if rows]
    if len(cut) < len(blocks) or any(len(title) == len(lines[top]) for title in titles.values()):
        return None
    if any(word == "..." for line in lines.values() for word in line.split()):
        message = "the table was cut short when it was printed, at '...'. Save it with to_csv, or print to_string()."
        raise InputError(message, source.name)
    first, *rest = cut
    if any([row[0] for row in rows] != [row[0] for row in first] for rows in rest):
        return None
    rows = [[*row, *(cell for other in rest for cell in other[at][1:])] for at, row in enumerate(first)]
    placed = {at: [title] for at, title in titles.items()} | dict(zip(blocks[0], _with_index(rows), strict=True))
    grid = Grid(Cells.of([placed.get(at, []) for at in range(max(placed) + 1)], source.name))
    return replace(source, content=grid, decimal=source.decimal or (None if "," in text else "."))


def _with_index(rows: list[list[str]]) -> list[list[str]]:
    """Split the names of the rows into the levels of their index, whose own names have a line to themselves."""
    at = next((at for at in (1, 2) if at < len(rows) - 1 and rows[at][0] and not any(rows[at][1:])), None)
    if at is None:
        return [[row[0].strip(), *row[1:]] for row in rows]
    labels = [row[0] for row in rows[at:]]
    starts = [word.start() for word in _WORDS.finditer(labels[0])]
    starts = [0, *(s for s in starts[1:] if all(label[s - 1 : s] == " " != label[s : s + 1] for label in labels))]
    levels = [[row[0][left:right].strip() for left, right in pairwise([*starts, None])] for row in rows]
    for above, level in pairwise(levels[at + 1 :]):  # A name is printed only where it changes.
        level[:] = [own or before for own, before in zip(level, above, strict=True)]
    levels[at - 1], levels[at] = levels[at], [""] * len(starts)
    return [[*level, *row[1:]] for level, row in zip(levels, rows, strict=True)]


def _blocks(lines: dict[int, str]) -> list[dict[int, str]]:
    """A wide table is printed in several blocks, each under an empty line and a header of its own."""
    blocks: list[dict[int, str]] = []
    previous = 0
    for at, line in lines.items():
        if not blocks or (line.startswith(" ") and previous == at - 2 and not _has_figure(line)):
            blocks.append({})
        blocks[-1][at], previous = line.removesuffix("\\").rstrip(), at
    return blocks


def _has_figure(line: str) -> bool:
    return any(numeral(word) for word in line.split()[-1:])


def _cut(block: dict[int, str]) -> list[list[str]] | None:
    """Each line's cells. A column ends where a word of the header and of every row ends, as they are set right."""
    lines = list(block.values())
    width = max(map(len, lines))
    full = [line for line in lines if len(line) == width]
    body = [line for line in full if any(numeral(word) or is_gap(word) for word in line.split())]
    if not body or len(full) < 2 or len(full) < len(lines) - 2:
        return None
    ends = sorted(set.intersection(*({word.end() for word in _WORDS.finditer(line)} for line in full)))
    if not ends:
        return None
    # The names end at the last gap that all the rows share before their first column.
    blank = [at for at in range(1, ends[0]) if all(line[at] == " " for line in full)]
    heading_start = len(lines[0]) - len(lines[0].lstrip())
    start = max((at for at in blank if at < heading_start), default=0)
    edges = list(pairwise([start, *ends]))
    return [[line[:start].rstrip(), *(line[left:right].strip() for left, right in edges)] for line in lines]

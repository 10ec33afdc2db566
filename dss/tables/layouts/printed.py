"""A table as pandas or R prints it: columns aligned with spaces, and no heading over the names of the rows."""

import re
from dataclasses import replace

from dss.common.errors import InputError
from dss.tables.choices import Choices
from dss.tables.grid import Cells, Grid
from dss.tables.layouts import option_rows, pandas_agg
from dss.tables.numerals import is_gap, numeral
from dss.tables.roles import Shaped
from dss.tables.sources import Source

_MOST_CHARACTERS = 2_000_000
_FOOTER = re.compile(r"\[[0-9]+ rows x [0-9]+ columns\]")
_WORDS = re.compile(r"\S+")


def read(source: Source, choices: Choices) -> Shaped | None:
    """Columns are cut where they end, so that names and headings may have spaces in them."""
    text = source.text
    if len(text) > _MOST_CHARACTERS or not re.search(r"(?m)^ +\S", text[:2000]) or re.search(r"[\t;|]", text):
        return None
    lines = {at: line.rstrip() for at, line in enumerate(text.split("\n")) if line.strip()}
    lines = {at: line for at, line in lines.items() if not _FOOTER.fullmatch(line) and not line.startswith("```")}
    top = next((at for at, line in lines.items() if line.startswith(" ")), None)
    if top is None or '"' in lines[top] or re.search(r"\S,\S", lines[top]):
        return None
    blocks = _blocks({at: line for at, line in lines.items() if at >= top})
    cut = [_cut(block) for block in blocks]
    if any(rows is None for rows in cut):
        return None
    if any(word == "..." for line in lines.values() for word in line.split()):
        message = "the table was cut short when it was printed, at '...'. Save it with to_csv, or print to_string()."
        raise InputError(message, source.name)
    first, *rest = [rows for rows in cut if rows]
    if any([row[0] for row in rows] != [row[0] for row in first] for rows in rest):
        return None
    rows = [[*row, *(cell for other in rest for cell in other[at][1:])] for at, row in enumerate(first)]
    padded = [[""]] * (max(blocks[0]) + 1)
    for at, row in zip(blocks[0], rows, strict=True):
        padded[at] = row
    framed = replace(source, content=Grid(Cells.of(padded, source.name)), decimal=source.decimal or _mark(text))
    if shaped := pandas_agg.read(framed, choices):
        return shaped
    if len(rows) > 2 and rows[1][0] and not any(rows[1][1:]):  # The name of the index has a line to itself.
        header, name = list(blocks[0])[:2]
        padded[header][0], padded[name] = padded[name][0], [""]
        framed = replace(framed, content=Grid(Cells.of(padded, source.name)))
    return option_rows.read(framed, choices) or option_rows.read_plain(framed, choices)


def _mark(text: str) -> str | None:
    return None if "," in text else "."


def _blocks(lines: dict[int, str]) -> list[dict[int, str]]:
    """A wide table is printed in several blocks, each under a header of its own."""
    blocks: list[dict[int, str]] = []
    previous = ""
    for at, line in lines.items():
        if not blocks or (line.startswith(" ") and not previous.startswith(" ") and not _has_figure(line)):
            blocks.append({})
        blocks[-1][at], previous = line.removesuffix("\\").rstrip(), line
    return blocks


def _has_figure(line: str) -> bool:
    return any(numeral(word) for word in line.split()[-1:])


def _cut(block: dict[int, str]) -> list[list[str]] | None:
    """Each line's cells. A column ends where a word of the header and of every row ends, as they are set right."""
    lines = list(block.values())
    width = max(map(len, lines))
    full = [line for line in lines if len(line) == width]
    body = [line for line in full if any(numeral(word) or is_gap(word) for word in line.split())]
    if not body or len(full) < 2 or len(full) < len(lines) - 2 or not any(line[0] != " " for line in body):
        return None
    ends = sorted(set.intersection(*({word.end() for word in _WORDS.finditer(line)} for line in full)))
    if not ends:
        return None
    # The names end at the last gap that all the rows share before their first column.
    blank = [at for at in range(1, ends[0]) if all(line[at] == " " for line in full)]
    heading_start = len(lines[0]) - len(lines[0].lstrip())
    start = max((at for at in blank if at < heading_start), default=None)
    if start is None:
        return None
    edges = list(zip([0, start, *ends], [start, *ends], strict=False))
    return [[line[left:right].strip() for left, right in edges] for line in lines]

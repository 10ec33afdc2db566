"""The rows of a large table inside a study file.

They are written and read apart from the rest, which is far quicker, and count against the limits of a table and not
those of a study. A row is written as a JSON array on one line, which is valid YAML too.
"""

import json
import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import yaml

from dss.common import limits
from dss.common.errors import InputError
from dss.study.yaml_reader import LOADER, scalar

LARGE_CELLS = 100_000
"""A table of fewer cells is treated like any other part of a study."""

_TABLE = re.compile(r"^table: *\n(?:(?: .*)?\n){0,100000}?  rows: *\n", re.MULTILINE)
_AFTER_ROWS = re.compile(r"\n(?!  [ -]|\n)")
_ITEM = "    - "
_NOT_IN_YAML = re.compile("[\x7f-\xa0\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def write_rows(rows: Sequence[Sequence[Any]]) -> str:
    """The key `rows` of a table and its value, indented to follow the table's other keys."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    text = "".join(f"{_ITEM}{encode(row)}\n" for row in rows)
    return "  rows:\n" + _NOT_IN_YAML.sub(lambda letter: f"\\u{ord(letter[0]):04x}", text)


def split_rows(text: str) -> tuple[str, str]:
    """A study file without the rows of its table, and those rows, if they are many. Line numbers do not change."""
    if len(text) < 4 * LARGE_CELLS or not (table := _TABLE.search(text)):
        return text, ""
    after = _AFTER_ROWS.search(text, table.end() - 1)
    rows, rest = text[table.end() : after.end() if after else None], text[after.end() :] if after else ""
    if len(rows) < 2 * LARGE_CELLS:
        return text, ""
    return text[: table.end()] + ("\n" * rows.count("\n") + rest if rest else ""), rows


def read_rows(text: str, name: str) -> list[Any]:
    """The rows that `split_rows` set apart."""
    if text.count(",") + text.count("\n") > limits.TABLE_CELLS and _cells_outside_quotes(text) > limits.TABLE_CELLS:
        raise InputError(f"its table passes the limit of {limits.TABLE_CELLS:,} cells. Leave some out.", name)
    text = unicodedata.normalize("NFC", text)
    try:
        rows: list[Any] = json.loads("[" + text.removeprefix(_ITEM).replace(f"\n{_ITEM}", ",") + "]")
    except (ValueError, RecursionError):
        return _read_yaml_rows(text, name)
    return rows


def _cells_outside_quotes(text: str) -> int:
    bare = re.sub(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"', "", text) if '"' in text else text
    return bare.count(",") + bare.count("\n")


def _read_yaml_rows(text: str, name: str) -> list[Any]:
    rows: list[Any] = []
    depth, remedy = 0, "Write each row as a list of cells, such as - [North, 12.5]."
    try:
        for event in yaml.parse(text, LOADER):
            if isinstance(event, yaml.ScalarEvent) and depth == 2 and not event.tag:
                rows[-1].append(event.value if event.style else scalar(event.value))
            elif isinstance(event, yaml.SequenceStartEvent) and depth < 2:
                rows += [[]] * depth
                depth += 1
            elif isinstance(event, yaml.SequenceEndEvent):
                depth -= 1
            elif isinstance(event, yaml.NodeEvent):
                break
        else:
            return rows
    except (yaml.YAMLError, UnicodeError):
        pass
    raise InputError(f"its table cannot be read at or just after row {max(len(rows), 1):,}. {remedy}", name)

"""Splitting a wide table into parts that fit a laptop's screen. Widths are in pixels, estimated from the text."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from dss.charts.text_table import Cell, TextTable, as_cell

PAGE = 1030
"""The width of a page beside the navigation, on a screen of 1366 pixels."""

Part = dict[str, int | None]
"""Some columns of a table editor, each with its width if it must be narrowed."""

_NAMED_WIDTHS = {"small": 75, "medium": 200, "large": 400}
_LEAST_TEXT, _NAME, _ROW_MARKER = 170, 140, 35


def _groups(widths: Sequence[float], room: float) -> list[list[int]]:
    """Columns in as few parts as fit `room`. Each part begins with column 0."""
    found = [[0]]
    for column in range(1, len(widths)):
        if len(found[-1]) > 1 and sum(widths[at] for at in found[-1]) + widths[column] > room:
            found.append([0])
        found[-1].append(column)
    return found


def parts(table: TextTable) -> list[TextTable]:
    """The table itself if it fits, or else tables of some of its columns, to stand one above the other."""
    if len(table.headings) < 2 or any(len(row) != len(table.headings) for row in table.rows):
        return [table]
    widths = [_text_width(as_cell(heading), False) for heading in table.headings]
    for row in table.rows:
        for at, cell in enumerate(map(as_cell, row)):
            widths[at] = max(widths[at], _text_width(cell, at in table.numeric), _NAME * bool(cell.dot))
    splits = [_groups(widths, share * PAGE) for share in (0.6, 0.7, 0.8, 0.9, 1)]
    return [
        replace(
            table,
            headings=[table.headings[at] for at in some],
            rows=[[row[at] for at in some] for row in table.rows],
            numeric=[place for place, at in enumerate(some) if at in table.numeric],
        )
        for some in min(splits, key=len)  # Of those with the fewest parts, the most even.
    ]


def _text_width(cell: Cell, number: bool) -> float:
    """Words wrap, but a number and its small print do not."""
    longest = len(cell.text) if number else max(map(len, cell.text.split()), default=0)
    under = max(map(len, cell.under.splitlines() if number else cell.under.split()), default=0)
    return max(7.4 * longest + 28 * bool(cell.beside), 5.8 * under) + 20


def editor_parts(
    configs: Mapping[str, Mapping[str, Any]], rows: Sequence[Mapping[str, Any]], room: float
) -> list[Part]:
    """The same for a table editor. Columns of text are narrowed before it is split."""
    names, room = list(configs), room - _ROW_MARKER
    wanted = [_editor_width(name, configs[name], rows) for name in names]
    texts = [(configs[name].get("type_config") or {}).get("type") == "text" and at > 0 for at, name in enumerate(names)]
    least = [min(width, _LEAST_TEXT) if text else width for width, text in zip(wanted, texts, strict=True)]
    found: list[Part] = []
    for some in _groups(least, room):
        spare, short = room - sum(least[at] for at in some), sum(wanted[at] - least[at] for at in some)
        share = max(spare, 0) / short if short else 1
        found.append(
            {
                names[at]: int(least[at] + share * (wanted[at] - least[at])) if share < 1 and texts[at] else None
                for at in some
            }
        )
    return found


def _editor_width(name: str, config: Mapping[str, Any], rows: Sequence[Mapping[str, Any]]) -> float:
    if width := config.get("width"):
        return float(_NAMED_WIDTHS.get(width, width))
    choices = (config.get("type_config") or {}).get("options") or ()
    labels = {choice["value"]: choice.get("label") for choice in choices if isinstance(choice, dict)}
    cells = (row[name] for row in rows[:200] if row[name] is not None)
    texts = (f"{cell:,.6g}" if isinstance(cell, float) else labels.get(str(cell)) or str(cell) for cell in cells)
    return min(max(45 + 6.3 * len(config.get("label") or name), 22 + 6.4 * max(map(len, texts), default=0)), 500)

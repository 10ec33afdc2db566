"""Two header lines, as pandas' `groupby(...).agg([...])` writes them: the metric, and under it its statistics."""

from dataclasses import replace

import numpy as np

from dss.tables.choices import Choices
from dss.tables.extent import extent_under
from dss.tables.headings import MEASURES_OF_SPREAD, statistic_named
from dss.tables.numerals import is_word, numeral
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source


def read(source: Source, choices: Choices) -> Shaped | None:
    """Each metric's mean, with its spread and count if they are there."""
    lines = list(source.head.items())
    at = next((at for at in range(1, len(lines) - 1) if _is_statistics(lines[at][1], lines[at - 1][1])), None)
    if at is None:
        return None
    (_, upper), (top, lower), (third_row, third) = lines[at - 1 : at + 2]
    first = next(place for place, text in enumerate(lower) if _statistic(text))
    if not any(numeral(cells[first]) for _, cells in lines[at + 1 : at + 4]):
        return None
    index_names = (
        third if not any(third[place] for place, text in enumerate(lower) if _statistic(text)) else [""] * len(third)
    )
    header, statistics, metric = [], {}, ""
    for place, (above, below) in enumerate(zip(upper, lower, strict=True)):
        if place < first or not (above or below):
            numbers_rows = source.grid.cells.matching(source.grid.cells.below(top), place, "[0-9]*").all()
            unnamed = (
                "Option" if first <= 1 and "Option" not in header else "" if numbers_rows else f"Column {place + 1}"
            )
            header.append(index_names[place] or below or above or unnamed)
            continue
        metric = above or metric  # A spreadsheet shows a name once, over all its columns.
        kind = _statistic(below)
        header.append(metric if kind == "mean" or (above and not below) else f"{metric} {below}" if below else "")
        statistics[place] = (metric, kind)
    grid = replace(source.grid.without([third_row] if any(index_names) else []), row_lengths=None)
    used = np.asarray(grid.cells.filled[top + 1 :].any(axis=0))
    table = source.table_of(
        grid, extent_under(grid, top, [name * bool(u) for name, u in zip(header, used, strict=True)], source.name)
    )
    roles = Roles(metrics=[column for column, place in table.extent.columns.items() if place in statistics])
    for column, place in table.extent.columns.items():
        metric, kind = statistics.get(place, ("", None))
        if kind in MEASURES_OF_SPREAD and metric in table.columns and metric not in roles.spreads:
            roles.spreads[metric] = (column, kind)
        elif kind in (*MEASURES_OF_SPREAD, "count"):
            roles.ignored.append(column)
    counts = [
        column
        for column, place in table.extent.columns.items()
        if place in statistics and statistics[place][1] == "count"
    ]
    roles.count = min(counts, key=lambda column: np.nansum(table.read(column).values), default=None)
    roles.ignored = [column for column in roles.ignored if column != roles.count]
    return Shaped(table, roles)


def _statistic(text: str) -> str | None:
    return statistic_named(text) if is_word(text) or text.endswith("%") else None


def _is_statistics(line: list[str], above: list[str]) -> bool:
    """Whether a line names statistics, a mean among them, under a line that names their metrics."""
    kinds = [_statistic(text) for text in line[:300]]
    if "mean" not in kinds:
        return False
    first = next(place for place, kind in enumerate(kinds) if kind)
    named = [kind for kind, text in zip(kinds[first:], line[first:], strict=False) if text]
    worded = not any(numeral(text) for text in (*line[:first], *above[:first]))
    worded &= all(not text or is_word(text) or text.endswith("%") for text in line[first:300])
    named_above = is_word(above[first]) and not _statistic(above[first])
    return named_above and worded and 3 * sum(map(bool, named)) > 2 * len(named)

"""Rows such as Total and Mean under a table, which would otherwise be ranked as options."""

import math
import re
from collections.abc import Callable

import numpy as np

from dss.tables.columns import Floats, under_both_marks
from dss.tables.grid import Cells, Indices
from dss.tables.numerals import numeral
from dss.tables.row_kinds import filled_texts

Statistic = Callable[[Floats], list[float]]
"""The figures that a row of some name might show for a column."""

_STATISTICS: dict[str, Statistic] = {
    # A row of totals often averages its rates, and the other way about.
    r"(?:grand )?totals?|sum|average|avg|mean|summe|gesamt|mittelwert|totaal|moyenne|média": lambda values: [
        values.sum(),
        values.mean(),
    ],
    r"min(?:imum)?": lambda values: [values.min()],
    r"max(?:imum)?": lambda values: [values.max()],
    r"median": lambda values: [float(np.median(values))],
    r"count|n": lambda values: [len(values)],
    r"sd|std|(?:st|std|standard)\.? ?dev(?:iation)?": lambda values: [values.std(), values.std(ddof=len(values) > 1)],
}
_MOST_ROWS = 8


def without_summaries(cells: Cells, rows: Indices, numeric: set[int], notes: list[str]) -> Indices:
    """A last row called Total or Mean is left out if its figures bear the name out: an option may be called so too."""
    named: dict[int, Statistic] = {}
    for row in rows[:1:-1][:_MOST_ROWS]:
        if not (statistic := _statistic(filled_texts(cells[row])[0])):
            break
        named[int(row)] = statistic
    if not named:
        return rows
    above = {place: under_both_marks(cells.column(rows[: -len(named)], place)) for place in numeric}
    summaries = []
    for row, statistic in sorted(named.items()):
        findings = [_agrees(cells[row, at], above[at], statistic) for at in numeric if numeral(cells[row, at])]
        which = f"Row {row + 1} ('{filled_texts(cells[row])[0]}')"
        if findings and 2 * sum(findings) >= len(findings):
            summaries.append(row)
            notes.append(f"{which} sums up the rows above it, and was left out.")
        else:
            notes.append(f"{which} does not sum up the rows above it, so it was kept as a result.")
    return rows[~np.isin(rows, summaries)]


def _statistic(label: str) -> Statistic | None:
    label = label.lower().rstrip(":.")
    return next((statistic for names, statistic in _STATISTICS.items() if re.fullmatch(names, label)), None)


def _agrees(text: str, readings: Floats, statistic: Statistic) -> bool:
    decimals = re.search(r"[.,]([0-9]+)[^0-9]*$", text)
    rounding = 0.5 * 0.1 ** len(decimals[1]) if decimals else 0
    with np.errstate(all="ignore"):
        return any(
            math.isclose(stated, figure, rel_tol=0.005, abs_tol=rounding)
            for stated, every in zip((numeral(text) or ())[:2], readings, strict=True)
            if len(values := every[np.isfinite(every)])
            for figure in statistic(values)
        )

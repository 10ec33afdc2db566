"""Reading a table as a time series, or as one column of observations."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dss.errors import InputError, located
from dss.formatting import counted, listing, number
from dss.statistics.findings import Floats
from dss.statistics.series import Series
from dss.study.tables import Table, name_key

_TIME = re.compile(
    r"(?:t|(?:sim(?:ulation)?[ _]?)?time|clock|timestamp|zeit|temps|tiempo|tempo)(?: ?[(\[].*|_[a-z]{1,7})?"
)
_REPLICATION = re.compile(r"(?:rep(?:l|lication|licate|etition)?|run|seed|trial)(?:[ _.]?(?:no\.?|number|id|#))?")
_ROW_NUMBER = re.compile(r"id|index|no\.?|#|row|obs(?:ervation)?")


def replication_column(table: Table) -> str | None:
    return next((column for column in table.columns if _REPLICATION.fullmatch(name_key(column))), None)


def measured_columns(table: Table) -> list[str]:
    """The columns of numbers, without any that only number the rows or the replications."""
    numeric = table.numeric_columns()
    if not numeric:
        raise InputError("no column holds numbers. Give it a column with one number in each row.", table.name)

    def only_numbers_rows(column: str) -> bool:
        if column == replication_column(table):
            return True
        if column != table.columns[0]:
            return False
        head = table.texts(column)[:1000]
        counts = any(head == [str(start + row) for row in range(len(head))] for start in (0, 1))
        return counts or (bool(_ROW_NUMBER.fullmatch(name_key(column))) and len(set(head)) == len(head))

    return [column for column in numeric if len(numeric) == 1 or not only_numbers_rows(column)] or numeric


def column_values(table: Table, column: str) -> Floats:
    """A column's numbers. It may end before the others do, but may have no gap."""
    texts = table.texts(column)
    if texts[-1]:
        return table.numbers(column)
    length = next((len(texts) - at for at, text in enumerate(reversed(texts)) if text), 0)
    cells = table.cells(column)[:length]
    if not all(isinstance(cell, float) for cell in cells):
        return table.numbers(column)  # Which names the faulty cell.
    return np.array(cells, dtype=np.float64)


def time_column(table: Table) -> str | None:
    """The column that is called time or, failing that, a first column that mostly rises, as a clock does."""
    numeric = [column for column in table.numeric_columns() if column != replication_column(table)]
    if len(numeric) < 2:
        return None
    named = [column for column in numeric if _TIME.fullmatch(name_key(column))]
    clock = (named or numeric)[0]
    steps = np.diff(column_values(table, clock))
    if named:
        return clock
    # With several replications, each fall goes back to the start.
    falls = np.flatnonzero(steps < 0) + 1
    restarts = len(falls) < len(steps) / 2 and len(np.unique(column_values(table, clock)[[0, *falls]])) == 1
    return clock if (steps > 0).any() and (restarts or len(falls) <= len(steps) / 10) else None


@dataclass(frozen=True)
class Observations:
    """One column, in the order of its rows."""

    column: str
    values: Floats
    label: str
    unit: str
    others: dict[str, Floats]
    """The complete columns that were measured beside it."""
    notes: list[str]


def read_sample(table: Table, column: str | None = None) -> Observations:
    measured = measured_columns(table)
    if column is None and time_column(table) == measured[0] and _rises(column_values(table, measured[0])):
        measured = measured[1:] or measured
    name = table.column(column) if column else measured[0]
    notes = [f"Column '{name}' was read, of {listing(measured)}."] if len(measured) > 1 and not column else []
    others = {}
    for other in [other for other in measured if other != name][:10]:
        try:
            others[other] = table.numbers(other)
        except InputError:
            continue  # A fault in a column that was not asked for only loses the cross-check.
    label = name if table.has_header else "Value"
    return Observations(name, column_values(table, name), label, table.units.get(name, ""), others, notes)


def read_series(
    table: Table, columns: Sequence[str] = (), *, time: str | None = None, time_weighted: bool = False
) -> tuple[Series, list[str]]:
    """A series, and sentences on what was understood.

    Replications stand one after another, each starting its clock again, as CASA writes them; or are named in a
    `replication` column; or stand side by side in the `columns` given.
    """
    clock = table.column(time) if time else time_column(table)
    measured = [column for column in measured_columns(table) if column != clock]
    names = [table.column(column) for column in columns] or _side_by_side(measured) or measured[:1]
    if not names:
        raise InputError(f"there is no column of values beside '{clock}'. Add one.", table.name)
    if clock is None and time_weighted:
        raise InputError("a time-weighted series needs a column of times. Add one called 'time'.", table.name)
    times = None if clock is None else table.numbers(clock)
    groups = _replications(table, clock, times)
    runs = []
    for name in names:
        values = column_values(table, name) if len(names) > 1 or clock is None else table.numbers(name)
        runs += [(rows, values[rows]) for group in groups if len(rows := group[group < len(values)])]
    label = names[0] if len(names) == 1 and table.has_header else "Value"
    with located(table.name):
        series = Series.numbered(*(values for _, values in runs), name=label)
    if times is not None:
        stamps = tuple(times[rows] for rows, _ in runs)
        series = replace(series, times=stamps, time_unit=table.units.get(clock or "", ""), time_weighted=time_weighted)
    fewest, most = (pick(map(len, series.values)) for pick in (min, max))
    over = f"over '{clock}'" if clock else "in the order of the rows"
    quoted = listing(f"'{name}'" for name in names)
    note = (
        f"Read {quoted} {over}: {counted(len(runs), 'replication')} of "
        f"{f'{fewest:,} to ' if fewest < most else ''}{counted(most, 'observation')}."
    )
    return replace(series, unit=table.units.get(names[0], "")), [note]


def _rises(values: Floats) -> bool:
    return bool((np.diff(values) >= 0).mean() > 0.8)


def _side_by_side(columns: list[str]) -> list[str]:
    """Columns such as "Run 1", "Run 2" and "Run 3"."""
    stems = {re.sub(r"[ _.-]*\d+$", "", name_key(column)) for column in columns}
    return columns if len(stems) == 1 and _REPLICATION.fullmatch(stems.pop()) else []


def _replications(table: Table, clock: str | None, times: Floats | None) -> list[np.ndarray]:
    """The rows of each replication."""
    rows, groups = np.arange(len(table)), None
    if column := replication_column(table):
        _, codes, sizes = np.unique(table.texts(column), return_inverse=True, return_counts=True)
        if sizes.max() > 1:
            groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(sizes)[:-1])
    if clock is None or times is None:
        return groups or [rows]
    if groups is None:
        groups = np.split(rows, np.flatnonzero(np.diff(times) < 0) + 1)
        # A new replication starts near where the last one did, and has more than one row.
        firsts, lasts = (times[[group[end] for group in groups]] for end in (0, -1))
        stray = (firsts[1:] > (firsts[:-1] + lasts[:-1]) / 2) | (firsts[1:] == lasts[1:]) | (firsts[:-1] == lasts[:-1])
        faults = [(groups[at][-1], groups[at + 1][0]) for at in np.flatnonzero(stray)[:1]]
    else:
        faults = [(g[at], g[at + 1]) for g in groups for at in np.flatnonzero(np.diff(times[g]) < 0)[:1]]
    for before, row in faults:
        raise InputError(
            f"time goes back from {number(times[before], 8)} to {number(times[row], 8)} within a replication. Sort "
            "each replication by time.",
            table.place(int(row), clock),
        )
    return groups

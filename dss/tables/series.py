"""Reading a table as a time series, or as one column of observations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dss.common.errors import InputError, located
from dss.common.formatting import counted, listing, number
from dss.statistics.findings import Floats
from dss.statistics.output.series import Series
from dss.tables.column_roles import (
    column_values,
    design_rows,
    lone_clock,
    measured_columns,
    option_column,
    replication_column,
    runs_like_a_clock,
    side_by_side,
    time_column,
)
from dss.tables.reading import Table
from dss.tables.time_units import split_heading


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


def sampled_column(table: Table) -> str:
    """The first column of measurements, passing over a clock."""
    measured = measured_columns(table)
    clocked = len(measured) > 1 and time_column(table) == measured[0] and runs_like_a_clock(table, measured[0])
    return measured[1] if clocked else measured[0]


def read_sample(table: Table, column: str | None = None) -> Observations:
    measured, name = measured_columns(table), table.column(column) if column else sampled_column(table)
    notes = [f"Column '{name}' was read, of {listing(measured)}."] if len(measured) > 1 and not column else []
    others = {}
    for other in [other for other in measured if other != name][:10]:
        try:
            others[other] = table.numbers(other)
        except InputError:
            continue  # A fault in a column that was not asked for only loses the cross-check.
    label, unit = split_heading(name) if table.has_header else ("Value", "")
    return Observations(name, column_values(table, name), label, table.units.get(name, unit), others, notes)


def read_series(
    table: Table,
    columns: Sequence[str] = (),
    *,
    time: str | None = None,
    option: str | None = None,
    time_weighted: bool = False,
) -> tuple[Series, list[str]]:
    """A series, and sentences on what was understood.

    Replications stand one after another, each starting its clock again, as CASA writes them; or are named in a
    `replication` column; or stand side by side in the `columns` given. Of a table with several options, only
    `option` is read: by default, the first.
    """
    clock = table.column(time) if time else time_column(table)
    if clock is None and not columns:
        clock = lone_clock(table)
    measured = [column for column in measured_columns(table) if column != clock]
    names = [table.column(column) for column in columns] or side_by_side(measured) or measured[:1]
    if not names:
        raise InputError(f"there is no column of values beside '{clock}'. Add one.", table.name)
    if clock is None and time_weighted:
        raise InputError("a time-weighted series needs a column of times. Add one called 'time'.", table.name)
    times = None if clock is None else table.numbers(clock)
    own, whose = np.arange(len(table)), ""
    if naming := option_column(table):
        design, at = next(iter(design_rows(table, naming, [option] if option else []).items()))
        own, whose = np.array(at), f" of {design}"
    elif option:
        raise InputError(f"there is no column 'option' in which to find '{option}'.", table.name)
    groups = _replications(table, own, clock, times)
    runs = []
    for name in names:
        values = column_values(table, name) if len(names) > 1 or clock is None else table.numbers(name)
        runs += [(rows, values[rows]) for group in groups if len(rows := group[group < len(values)])]
    label = names[0] if len(names) == 1 and table.has_header else "Value"
    with located(table.name):
        series = Series.numbered(*(values for _, values in runs), name=label)
    if clock is not None and times is not None:
        stamps = tuple(times[rows] for rows, _ in runs)
        time_unit = table.units.get(clock, split_heading(clock)[1])
        series = replace(series, times=stamps, time_unit=time_unit, time_weighted=time_weighted)
    fewest, most = (pick(map(len, series.values)) for pick in (min, max))
    over = f"over '{clock}'" if clock else "in the order of the rows"
    quoted = listing(f"'{name}'" for name in names)
    note = (
        f"Read {quoted}{whose} {over}: {counted(len(runs), 'replication')} of "
        f"{f'{fewest:,} to ' if fewest < most else ''}{counted(most, 'observation')}."
    )
    series = replace(series, unit=table.units.get(names[0], "")).counted_once()
    return series, [note, *series.copy_notes()]


def _replications(table: Table, rows: np.ndarray, clock: str | None, times: Floats | None) -> list[np.ndarray]:
    """The `rows`, split by replication."""
    groups = None
    if column := replication_column(table):
        _, codes, sizes = np.unique(np.array(table.texts(column))[rows], return_inverse=True, return_counts=True)
        if sizes.max() > 1:
            groups = np.split(rows[np.argsort(codes, kind="stable")], np.cumsum(sizes)[:-1])
    if clock is None or times is None:
        return groups or [rows]
    if groups is None:
        groups = np.split(rows, np.flatnonzero(np.diff(times[rows]) < 0) + 1)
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

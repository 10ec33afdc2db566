"""Another program's export as a plain table of runs, so that output analysis reads it as `dss read` does."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from dss.common.errors import InputError
from dss.tables.choices import Choices
from dss.tables.collecting import collect
from dss.tables.column_roles import design_column
from dss.tables.contents import Contents
from dss.tables.frames import frame_grid
from dss.tables.headings import names_options
from dss.tables.joining import own_names
from dss.tables.layouts import arena_report, shape
from dss.tables.roles import Shaped
from dss.tables.sources import Source
from dss.tables.table import Table

_EXPORTS = ("netlogo-table", "netlogo-sheet", "omnet", "simio", "jaamsim", "arena-summary", "ema", "pandas-agg")
"""The layouts that no plain table is taken for."""


def plain_table(source: Source) -> Table:
    """The table in a file or, for an export that is no table, a row for each of its runs."""
    if report := arena_report.read(source, Choices()):
        return _tabulated(_collected("arena-out", report))
    try:
        return source.table
    except InputError:
        with suppress(InputError):
            layout, shaped = shape(source, Choices())
            if layout in _EXPORTS:
                return _tabulated(_collected(layout, shaped))
        raise


def as_runs(table: Table, *, series: bool = False) -> Table:
    """The table with the columns `option` and `replication`, and no rows of summaries; or itself, if it is plain.

    Each run has one row or, for a `series`, a row for each step.
    """
    contents = _contents(table, series)
    if contents is None:
        return table
    if _holds_means(contents):
        raise InputError("it holds the means of runs. Export a row for each run.", table.where)
    if not series:
        return _tabulated(replace(contents, notes=list(dict.fromkeys([*table.notes, *contents.notes]))))
    if not (step := contents.roles.step):
        raise InputError("it holds one figure for each run, and no series. Export the values over time.", table.where)
    contents.keep(contents.frame.sort_values([*contents.keys, step], kind="stable").index.to_numpy())
    frame = contents.frame.rename(columns={step: "time"})
    return _tabulated(replace(contents, frame=frame, metrics=["time", *contents.metrics], notes=table.notes))


def _contents(table: Table, series: bool) -> Contents | None:
    """What the reader of results makes of the table, unless that adds nothing to reading it as it stands."""
    numbers = set(table.numeric_columns())
    if all(column in numbers and not names_options(column) and "[" not in column for column in table.columns):
        return None
    layout = ""
    try:
        layout, shaped = shape(Source(table.name, table.grid, table.decimal, table.sheet, table.sheets), Choices())
        if series and layout not in _EXPORTS:
            return None
        contents = _collected(layout, shaped, every_step=series)
    except InputError:
        if layout in _EXPORTS:
            raise
        return None
    if layout in _EXPORTS or _holds_means(contents):
        return contents
    replicated = contents.frame.duplicated(contents.alternatives).any()
    named = contents.roles.option and not contents.questions and not contents.roles.step
    differs = layout != "tidy" or len(contents.frame) != len(table) or contents.roles.option != [design_column(table)]
    return contents if replicated and differs and (named or layout == "long") else None


def _holds_means(contents: Contents) -> bool:
    of_means = contents.layout in ("simio", "pandas-agg") or contents.table.grid.with_spreads is not None
    return of_means and "replication" not in contents.frame


def _collected(layout: str, shaped: Shaped, every_step: bool = False) -> Contents:
    (name,) = own_names([shaped.table.name])
    return collect(shaped, layout, Choices(), name, alone=True, limited=False, every_step=every_step)


def _tabulated(contents: Contents) -> Table:
    grid = frame_grid(contents.frame[[*contents.keys, *contents.metrics]])
    origins = np.broadcast_to(np.append(0, contents.rows)[:, None] - 1, grid.cells.index.shape)
    runs = Table(replace(grid, origins=origins), contents.source, ".")
    runs.units |= contents.units
    runs.notes = contents.notes
    return runs

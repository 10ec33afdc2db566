"""The layouts of results. Each has a module whose `read` reshapes a file of it, and gives None for others."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from dss.common.errors import InputError, suggestion
from dss.tables.choices import Choices
from dss.tables.layouts import (
    arena_report,
    arena_summary,
    criteria_rows,
    ema,
    jaamsim,
    long,
    netlogo,
    omnet,
    option_columns,
    option_rows,
    pandas_agg,
    printed,
    run_columns,
    simio,
    statistic_rows,
)
from dss.tables.roles import Shaped
from dss.tables.sources import Source
from dss.tables.spreads import cut_to_levels


class Layout(NamedTuple):
    """A layout's name on screen, and its reader."""

    title: str
    read: Callable[[Source, Choices], Shaped | None]


# The most particular come first.
LAYOUTS = {
    "arena-out": Layout("Arena's text report", arena_report.read),
    "netlogo-table": Layout("NetLogo's BehaviorSpace table", netlogo.read_table),
    "netlogo-sheet": Layout("NetLogo's BehaviorSpace spreadsheet", netlogo.read_sheet),
    "omnet": Layout("OMNeT++'s CSV records", omnet.read),
    "simio": Layout("Simio's experiment grid", simio.read),
    "jaamsim": Layout("JaamSim's run outputs", jaamsim.read),
    "arena-summary": Layout("Arena's summary statistics", arena_summary.read),
    "pandas-agg": Layout("Means and spreads under two header lines", pandas_agg.read),
    "matrix": Layout("Options in rows, with weights or directions", option_rows.read),
    "statistic-rows": Layout("A row for each statistic of the runs", statistic_rows.read),
    "run-columns": Layout("A column for each run", run_columns.read),
    "long": Layout("A row for each metric of each run", long.read),
    "criteria-rows": Layout("Criteria in rows, options in columns", criteria_rows.read),
    "option-columns": Layout("Runs in rows, options in columns", option_columns.read),
    "ema": Layout("EMA Workbench's experiments", ema.read),
    "tidy": Layout("A row for each option or run", option_rows.read_plain),
}


def shape(source: Source, choices: Choices) -> tuple[str, Shaped]:
    """The name of the source's layout, and the source as a table with a column for each metric."""
    wanted = choices.layout or ("long" if choices.metric_names else None)
    if wanted and wanted not in LAYOUTS:
        raise InputError(f"there is no layout '{wanted[:40]}'. {suggestion(wanted, LAYOUTS)}", source.name)
    for name, layout in LAYOUTS.items():
        if wanted in (None, name) and (shaped := layout.read(source, choices)):
            return name, shaped
        if name == "arena-out":  # It goes by the text, and all the others by cells.
            source = printed.in_cells(source) or source
            source = replace(source, content=cut_to_levels(source.grid))
    raise InputError(f"this does not have the layout '{wanted}'. Leave the layout out, or choose another.", source.name)

"""A column for each replication, under headings such as "Run 1", and a row for each option or for each metric."""

import re

import numpy as np

from dss.tables.choices import Choices
from dss.tables.grid import check_size
from dss.tables.headings import CRITERION, MAYBE_CRITERION, numbers_runs, plain_words, says, statistic_named
from dss.tables.layouts import long
from dss.tables.layouts.reshaping import rearranged
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source


def is_run_heading(heading: str) -> bool:
    """Whether a heading is a word for a run, and its number."""
    numbered = re.fullmatch(r"(.+?) ?[0-9]+", plain_words(heading)) if heading[-1:].isdecimal() else None
    return bool(numbered and numbers_runs(numbered[1]))


def read(source: Source, choices: Choices) -> Shaped | None:
    """A row for each run. Columns of means and spreads beside the runs are left out."""
    table = source.table
    runs = [column for column in table.columns if is_run_heading(column)]
    if len(runs) < 2:
        return None
    others = [column for column in table.columns if column not in runs and not statistic_named(column)]
    check_size(len(table) * len(runs), len(others) + 2, table.where)
    extent = table.extent
    rows, places = np.repeat(extent.rows, len(runs)), np.tile([extent.columns[run] for run in runs], len(table))
    filled = table.grid.cells.filled[rows, places]
    rows, places = rows[filled], places[filled]
    stacked = rearranged(
        source,
        table.grid,
        np.column_stack([*[rows] * len(others), np.full(len(rows), extent.header_row), rows]),
        np.column_stack([*(np.full(len(rows), extent.columns[column]) for column in others), places, places]),
        [*others, "Replication", "Value"],
    )
    *_, numbering, value = stacked.columns
    stacked.notes += [*extent.notes, f"The columns '{runs[0]}' to '{runs[-1]}' were taken as replications."]
    names = next((column for column in others if says(CRITERION, column) or says(MAYBE_CRITERION, column)), None)
    names = names or next((column for column in others if long.lists_measures(stacked, column)), None)
    return (
        long.widened(source, stacked, names, value, choices) if names else Shaped(stacked, Roles(replication=numbering))
    )

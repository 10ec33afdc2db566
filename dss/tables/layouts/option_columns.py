"""One metric, with a column for each option and a row for each run. Nothing tells it apart, so it must be asked for."""

import numpy as np

from dss.tables.choices import Choices
from dss.tables.layouts.reshaping import rearranged
from dss.tables.roles import Roles, Shaped, replication_column
from dss.tables.sources import Source


def read(source: Source, choices: Choices) -> Shaped | None:
    """A row for each run of each option, with its figure under "Value"."""
    if not choices.layout or not (table := source.table).has_header:
        return None
    extent, numbering = table.extent, replication_column(table, list(table.columns))
    options = [extent.columns[column] for column in table.numeric_columns() if column != numbering]
    rows, places = np.tile(extent.rows, len(options)), np.repeat(np.array(options, dtype=np.intp), len(table))
    filled = table.grid.cells.filled[rows, places]
    rows, places = rows[filled], places[filled]
    columns = {"Option": (np.full(len(rows), extent.header_row), places), "Value": (rows, places)}
    if numbering:
        columns["Replication"] = (rows, np.full(len(rows), extent.columns[numbering]))
    from_rows, from_places = (np.column_stack(each) for each in zip(*columns.values(), strict=True))
    stacked = rearranged(source, table.grid, from_rows, from_places, list(columns))
    stacked.notes += extent.notes
    return Shaped(stacked, Roles(option=["Option"], replication="Replication" if numbering else None))

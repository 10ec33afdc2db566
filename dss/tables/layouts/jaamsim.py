"""JaamSim's run outputs (`.dat`): each output is followed by an unnamed column, for its half-width."""

from dataclasses import replace

import numpy as np

from dss.tables.choices import Choices
from dss.tables.extent import extent_under
from dss.tables.grid import name_key
from dss.tables.layouts.reshaping import find_row
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source


def read(source: Source, choices: Choices) -> Shaped | None:
    """The runs, without the row of means and half-widths that follows each scenario's. Failing runs, those rows."""
    found = find_row(source, _is_header)
    if not found:
        return None
    top, header = found
    grid = replace(source.grid, row_lengths=None)  # Editors trim the tabs that end its lines.
    names = {name_key(heading): place for place, heading in enumerate(header)}
    rows = grid.cells.below(top)
    numbered = grid.cells.filled[rows, names["replication"]] if "replication" in names else np.zeros(len(rows), bool)
    if numbered.any():
        means = rows[~numbered & grid.cells.matching(rows, names["scenario"], "[0-9].*")]
        table = source.table_of(grid := grid.without(means), extent_under(grid, top, header, source.name))
        table.notes += ["Each scenario's row of means is no replication, and was left out."] * bool(len(means))
        roles = Roles(option=[table.column("scenario")], replication=table.column("replication"))
    else:
        spreads = [
            heading or (before and f"{before} half-width")
            for before, heading in zip(["", *header], header, strict=False)
        ]
        named = [heading if name_key(heading) != "replication" else "" for heading in spreads]
        table = source.table_of(grid, extent_under(grid, top, named, source.name))
        roles = Roles(option=[table.column("scenario")])
    # Parameters come before the outputs, and have no column for a half-width.
    outputs = next((place for place in range(2, len(header)) if not header[place]), 1) - 1
    roles.settings = [column for column in roles.others(table) if table.extent.columns[column] < outputs]
    return Shaped(table, roles)


def _is_header(row: list[str]) -> bool:
    headings = [name_key(heading) for heading in row if heading]
    last = max((place for place, heading in enumerate(row) if heading), default=0)
    gaps = sum(not heading for heading in row[2:last])
    bracketed = any(heading.startswith("[") and "]." in heading for heading in headings)
    spaced = "replication" in headings[:2] and gaps > 0 and 2 * (gaps + 1) >= len(headings) - 2
    return "scenario" in headings[:2] and (bracketed or spaced)

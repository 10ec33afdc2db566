"""Simio's experiment grid: a row for each scenario, with its controls and the means of its responses."""

import re

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.tables.choices import Choices
from dss.tables.extent import extent_under
from dss.tables.headings import plain_words
from dss.tables.layouts.reshaping import find_row
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source

_SUFFIX = re.compile(r"(.+)_Experiment(Control|Response)\w*", re.IGNORECASE)
_NAME, _STATUS, _COUNT = (
    ("instance name", "name"),
    ("status wrapper", "status"),
    ("replications completed", "completed"),
)


def read(source: Source, choices: Choices) -> Shaped | None:
    """An option for each scenario that has results. Its controls describe it."""
    found = _header(source)
    if not found:
        return None
    top, header, kinds = found
    words = list(map(plain_words, header))
    name, status, count = (
        next((words.index(w) for w in each if w in words), None) for each in (_NAME, _STATUS, _COUNT)
    )
    responses = [place for place, kind in enumerate(kinds) if kind == "response" and header[place]]
    if name is None:
        raise InputError(
            "this Simio grid has no column InstanceName. Export it with the scenarios' names.", source.name
        )
    if not responses:
        raise InputError("this Simio grid has no responses. Add some to the experiment, and run it.", source.name)
    cells = source.grid.cells
    rows = extent_under(source.grid, top, header, source.name).rows
    ran = np.any([cells.matching(rows, place, ".*[0-9].*") for place in responses], axis=0)
    if count is not None:
        ran &= ~cells.matching(rows, count, "0(?: .*)?")
    if not ran.any():
        raise InputError("no scenario in this Simio grid has been run. Run the experiment first.", source.name)
    grid = source.grid.without(rows[~ran])
    table = source.table_of(grid, extent_under(grid, top, header, source.name))
    if not ran.all():
        table.notes.append(f"Scenarios with no results were left out: {listing(cells[rows[~ran], name])}.")
    if status is not None and len(cut := rows[ran & cells.matching(rows, status, "cancel+ed|failed|running|pending")]):
        table.notes.append(f"Not all replications were completed for {listing(cells[cut, name])}.")
    table.notes.append("The grid holds means alone, so their noise is unknown.")
    columns = {place: column for column, place in table.extent.columns.items()}
    roles = Roles(
        option=[columns[name]] if name in columns else None, count=columns.get(-1 if count is None else count)
    )
    roles.settings = [column for place, column in columns.items() if kinds[place] == "control"]
    roles.ignored = [c for place, c in columns.items() if not kinds[place] and place not in (name, count)]
    return Shaped(table, roles)


def _header(source: Source) -> tuple[int, list[str], list[str]] | None:
    """The header's row, its headings, and which are controls and responses: by their endings, or by the band above."""
    if found := find_row(source, lambda row: any(map(_SUFFIX.fullmatch, row[:300]))):
        matches = list(map(_SUFFIX.fullmatch, found[1]))
        header = [match[1] if match else heading for match, heading in zip(matches, found[1], strict=True)]
        return found[0], header, [match[2].lower() if match else "" for match in matches]
    band = find_row(source, lambda row: {"scenario", "replications", "responses"} <= set(map(plain_words, row[:300])))
    if not band or band[0] + 1 not in source.head or "" not in band[1]:
        return None
    kinds, kind = [], ""
    for heading in map(plain_words, band[1]):
        kind = {"controls": "control", "responses": "response"}.get(heading.partition(" ")[0], "") if heading else kind
        kinds.append(kind)
    return band[0] + 1, source.head[band[0] + 1], kinds

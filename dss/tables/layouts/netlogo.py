"""NetLogo's BehaviorSpace output: as a table with a row for each run or step, or as a sheet with columns for each."""

import numpy as np

from dss.common.errors import InputError
from dss.tables.choices import Choices
from dss.tables.grid import name_key
from dss.tables.grouping import group_count, is_unique
from dss.tables.headings import REPLICATION, SEED, says
from dss.tables.layouts.reshaping import find_row, rearranged, table_under
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source
from dss.tables.table import Table

_RUN, _STEP = "[run number]", "[step]"
_FINAL, _ALL, _BOTH = "[final value]", "[all run data]", "[initial & final values]"


def read_table(source: Source, choices: Choices) -> Shaped | None:
    """Parameters stand between the run's number and the step, and reporters after it. A run's last step counts."""
    found = find_row(source, lambda row: {_RUN, _STEP} <= set(map(name_key, row)))
    if not found:
        return None
    table = table_under(source, *found)
    run, step = table.column(_RUN), table.column(_STEP)
    left, right = sorted(map(table.columns.index, (run, step)))
    parameters = table.columns[left + 1 : right]
    shaped = _shaped(table, run, list(parameters))
    if not is_unique(table.codes(run)):
        shaped.roles.step = step
        table.notes += ["Each run's last step was kept."] * (choices.over_steps is None)
    elif table.count(step) == 1:
        shaped.roles.ignored.append(step)
    return shaped


def read_sheet(source: Source, choices: Choices) -> Shaped | None:
    """Each run has a block of columns: its parameters above, and its reporters' final values below."""
    found = find_row(source, lambda row: _RUN in map(name_key, row[:3]))
    if not found:
        return None
    top, numbers = found
    cells, left = source.grid.cells, list(map(name_key, numbers)).index(_RUN)
    labelled = top + np.flatnonzero(cells.filled[top:, left])[:1000]
    labels = dict(zip(cells[labelled, left].tolist(), labelled.tolist(), strict=True))
    heading = next((labels[label] for label in ("[reporter]", _FINAL, _BOTH, _ALL) if label in labels), None)
    if heading is None:
        raise InputError("this BehaviorSpace sheet has no reporters. Add some, and run it again.", source.name)
    blocks: dict[str, list[int]] = {}
    for place, number in enumerate(numbers[left + 1 :], left + 1):
        if number:
            blocks.setdefault(number, []).append(place)
    if len({len(block) for block in blocks.values()}) != 1:
        message = "the runs do not all have the same columns. Export the experiment again."
        raise InputError(message, f"{source.name}, row {top + 1}")
    columns = np.array(list(blocks.values()))
    if "[final]" in labels and "[reporter]" in labels:
        finals = np.full(columns.shape, labels["[final]"])
    else:
        heading = next((labels[label] for label in (_FINAL, _BOTH, _ALL) if label in labels), heading)
        steps = heading + np.flatnonzero(cells.filled[heading:, columns.ravel()].any(axis=1))
        filled = cells.filled[steps][:, columns].any(axis=2)
        last = steps[len(steps) - 1 - filled[::-1].argmax(axis=0)]
        finals = np.broadcast_to(np.where(last > heading, last, -1)[:, None], columns.shape)
    parameters = {label: row for label, row in labels.items() if top < row < heading and not label.startswith("[")}
    above = np.broadcast_to([top, *parameters.values()], (len(blocks), len(parameters) + 1))
    table = rearranged(
        source,
        source.grid,
        np.hstack([above, finals]),
        np.hstack([np.broadcast_to(columns[:, :1], above.shape), columns]),
        [_RUN, *parameters, *cells[heading, columns[0]]],
    )
    shaped = _shaped(table, _RUN, list(table.columns[1 : len(parameters) + 1]))
    shaped.roles.ignored += [column for column in table.columns if column == _STEP and table.count(column) == 1]
    return shaped


def _shaped(table: Table, run: str, parameters: list[str]) -> Shaped:
    """An option for each setting of the parameters that vary. A seed among them numbers the runs."""
    varying = [column for column in parameters if table.count(column) > 1]
    seeds = [column for column in varying if says(SEED, column) or says(REPLICATION, column) or "seed" in column]
    roles = Roles(option=[column for column in varying if column not in seeds], replication=run, ignored=seeds)
    roles.settings = [column for column in parameters if column not in seeds]
    if len(seeds) == 1 and group_count(table.codes(*varying)) == table.count(run):
        roles.replication, roles.ignored = seeds[0], [run]
    return Shaped(table, roles, stray_letters='"')

"""Checking a study's table: its rows against the options, and its cells against the criteria."""

from itertools import product

from dss.common.errors import InputError, suggestion
from dss.common.limits import NAME_LENGTH
from dss.study.field_types import Level
from dss.study.schema import Study
from dss.study.table_data import TableData
from dss.study.value_function import ValueFunction, category


def level_fault(cell: Level | None, function: ValueFunction | None) -> str:
    """What keeps a cell from being scored by `function`; "" if nothing does."""
    if cell is None:
        return "the cell is empty. Fill it in: a missing figure is never guessed."
    if function is not None and function.levels is not None:
        if category(cell) in map(category, function.levels):
            return ""
        return f"'{category(cell)}' is not a level of the value function. {suggestion(str(cell), function.levels)}"
    if isinstance(cell, str) and len(cell) > NAME_LENGTH:
        return f"the cell holds {len(cell):,} characters of text, not a number. Correct it."
    if isinstance(cell, str):
        return f"'{cell[:60]}' is not a number. Correct it, or give the criterion a value function with levels."
    return ""


def check_cells(study: Study, column: str, function: ValueFunction | None) -> None:
    """Refuse the first cell of a table's column that cannot be scored."""
    if table := study.table:
        position, by_levels = table.metric_columns()[column], function is not None and function.levels is not None
        for rows in rows_by_alternative(study, table).values():
            for row in rows:
                cell = table.rows[row][position]
                if (by_levels or type(cell) is not float) and (fault := level_fault(cell, function)):
                    raise InputError(fault, table.place(row, column))


def rows_by_alternative(study: Study, table: TableData) -> dict[tuple[str, str | None], list[int]]:
    """The table's rows for each of the study's alternatives."""
    futures: list[str | None] = [future.name for future in study.futures]
    rows: dict[tuple[str, str | None], list[int]] = {
        pair: [] for pair in product([option.name for option in study.options], futures or [None])
    }
    for row, pair in enumerate(table.alternatives):
        if pair in rows:
            rows[pair].append(row)
    return rows


def check_rows(study: Study, table: TableData) -> None:
    """Refuse a table that lacks an alternative, or has one of its replications twice."""
    if study.parameters:
        raise InputError("parameters need a model, but this study has a table. Remove them.", path=("parameters",))
    for section, labels in (("options", table.labels("option")), ("futures", table.labels("future"))):
        known = dict.fromkeys(labels or [])
        for index, item in enumerate(getattr(study, section)):
            if item.parameters:
                message = "parameters need a model, but this study has a table. Remove them."
                raise InputError(message, path=(section, index, "parameters"))
            if item.name not in known:
                remedy = suggestion(item.name, known) if known else "Give it a column called future."
                raise InputError(f"the table has no rows for '{item.name}'. {remedy}", path=(section, index, "name"))
    replications = table.labels("replication")
    for (option, future), rows in rows_by_alternative(study, table).items():
        if not rows:
            message = f"there is no row for '{option}' in '{future}'. Give every option a row in every future."
            raise InputError(message, table.source or "the table")
        seen = set()
        for row in rows if replications else ():
            label = replications[row] if replications else ""
            if label in seen:
                message = f"'{option}' has replication {label} twice. Remove one row, or renumber it."
                raise InputError(message, table.place(row, "replication"))
            seen.add(label)

"""A user's table as the results that a study carries."""

from collections.abc import Sequence

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.study.table_data import TableData
from dss.tables.grid import tidy_name
from dss.tables.numerals import is_spreadsheet_error
from dss.tables.reading import Table, name_key

_KEYS = ("option", "future", "replication")


def table_data(table: Table) -> TableData:
    """`option` first, then `future` and `replication` if it has them, then the metrics as they were written.

    An empty or textual cell of a metric stays in place: it is a fault only if a criterion uses it.
    """
    if not table.has_header:
        message = "it has no header. Add a first row that names the columns, such as: option, cost, delay."
        raise InputError(message, table.name)
    keys = _key_columns(table)
    metrics = [column for column in table.columns if column not in keys.values()]
    columns: list[Sequence[float | str | None]] = [
        table.cells(column) if key == "replication" else _names(table, column, key) for key, column in keys.items()
    ]
    columns += [table.cells(column) for column in metrics]
    fields = {
        "source": table.name,
        "columns": (*keys, *metrics),
        "units": {column: unit for column, unit in table.units.items() if column in metrics},
        "rows": tuple(zip(*columns, strict=True)),
        "row_numbers": table.row_numbers,
        "notes": [*table.notes, *_doubt_about_names(table, keys["option"], metrics)],
    }
    return validate(TableData, fields)


def _key_columns(table: Table) -> dict[str, str]:
    found = {}
    for key in _KEYS:
        matches = [column for column in table.columns if name_key(column) == key]
        if len(matches) > 1 or key in map(name_key, table.shared_names):
            raise InputError(f"more than one column is called '{key}'. Rename or delete all but one.", table.name)
        if matches:
            found[key] = matches[0]
    option = found.get("option") or next((column for column in table.columns if column not in found.values()), None)
    if option is None:
        raise InputError("no column names the options. Add one called 'option'.", table.name)
    return {"option": option} | found


def _doubt_about_names(table: Table, column: str, metrics: list[str]) -> list[str]:
    """A first column of numbers may name the options (2, 3 or 4 vessels), or the names may lie further along."""
    numeric = table.numeric_columns()
    if name_key(column) == "option" or column not in numeric or set(metrics) <= set(numeric):
        return []
    return [f"The options are named by the first column, '{column}'. If another names them, call that one 'option'."]


def _names(table: Table, column: str, kind: str) -> list[str]:
    """Names with their spacing tidied. Two that differ only in case or spaces may be a slip, or may be two things."""
    texts = table.texts(column)
    tidied: dict[str, str] = {}
    first_seen: dict[str, tuple[str, int]] = {}
    for position, text in enumerate(texts):
        if text in tidied:
            continue
        if not text or is_spreadsheet_error(text):
            message = f"the {kind} has no name. Write it in every row, or delete the row."
            raise InputError(message, table.place(position, column))
        name = tidied[text] = tidy_name(text)
        other, at = first_seen.setdefault(name_key(name).replace(" ", ""), (name, position))
        if other != name:
            message = (
                f"'{name}' differs from '{other}' in row {table.row_numbers[at]} only in capitals or spaces. "
                f"Write them alike if they are one {kind}, or rename one if they are two."
            )
            raise InputError(message, table.place(position, column))
    return [tidied[text] for text in texts]

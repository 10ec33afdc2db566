"""What the columns of a table of observations are for: measurements, a clock, replications or designs."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from dss.common.errors import InputError, suggestion
from dss.statistics.findings import Floats
from dss.tables.grid import name_key
from dss.tables.headings import ROW_NUMBER, numbers_runs, says
from dss.tables.table import Table

_TIME = re.compile(
    r"(?:t|(?:sim(?:ulation)?[ _]?)?time|clock|timestamp|zeit|temps|tiempo|tempo)(?: ?[(\[].*|_[a-z]{1,7})?"
)


def replication_column(table: Table) -> str | None:
    """The first column whose heading says that it numbers runs."""
    return next(filter(numbers_runs, table.columns), None)


def measured_columns(table: Table) -> list[str]:
    """The columns of numbers, without any that only number the rows, the replications or the designs."""
    numeric = table.numeric_columns()
    if not numeric:
        raise InputError("no column holds numbers. Give it a column with one number in each row.", table.name)

    def only_numbers_rows(column: str) -> bool:
        if column in (replication_column(table), option_column(table), table.find("future")):
            return True
        if column != table.columns[0]:
            return False
        head = table.texts(column)[:1000]
        counts = any(head == [str(start + row) for row in range(len(head))] for start in (0, 1))
        return counts or (says(ROW_NUMBER, column) and len(set(head)) == len(head))

    return [column for column in numeric if len(numeric) == 1 or not only_numbers_rows(column)] or numeric


def column_values(table: Table, column: str) -> Floats:
    """A column's numbers. It may end before the others do, but may have no gap."""
    texts = table.texts(column)
    if texts[-1]:
        return table.numbers(column)
    length = next((len(texts) - at for at, text in enumerate(reversed(texts)) if text), 0)
    cells = table.cells(column)[:length]
    if not all(isinstance(cell, float) for cell in cells):
        return table.numbers(column)  # Which names the faulty cell.
    return np.array(cells, dtype=np.float64)


def side_by_side(columns: list[str]) -> list[str]:
    """Columns such as "Run 1", "Run 2" and "Run 3"."""
    stems = {re.sub(r"[ _.-]*\d+$", "", name_key(column)) for column in columns}
    return columns if len(stems) == 1 and numbers_runs(stems.pop()) else []


def time_column(table: Table) -> str | None:
    """The column that is called time or, failing that, a first column that runs like a clock."""
    numeric = [
        column for column in table.numeric_columns() if column not in (replication_column(table), option_column(table))
    ]
    if len(numeric) < 2:
        return None
    named = [column for column in numeric if _TIME.fullmatch(name_key(column))]
    return named[0] if named else numeric[0] if runs_like_a_clock(table, numeric[0]) else None


def lone_clock(table: Table) -> str | None:
    """The only column of numbers, if it is a clock whose values are missing."""
    first, *others = table.numeric_columns() or [""]
    return first if not others and _TIME.fullmatch(name_key(first)) and runs_like_a_clock(table, first) else None


def runs_like_a_clock(table: Table, column: str) -> bool:
    """It rises, but for going back now and then. A column of durations may be called time too, and does not."""
    times = column_values(table, column)
    steps = np.diff(times)
    falls = np.flatnonzero(steps < 0) + 1
    restarts = len(falls) < len(steps) / 2 and np.ptp(times[np.append(falls, 0)]) == 0
    allowed = len(steps) / (5 if _TIME.fullmatch(name_key(column)) else 10)
    return bool((steps > 0).any() and (restarts or len(falls) <= allowed))


def option_column(table: Table) -> str | None:
    named = (table.find(name) for name in ("option", "design", "scenario", "alternative"))
    return next(filter(None, named), None)


def design_column(table: Table) -> str | None:
    """The column that names each row's design, in a table with a row for each replication of each."""
    worded = (c for c in table.columns if c not in table.numeric_columns() and c != replication_column(table))
    return option_column(table) or next(
        (c for c in worded if 1 < len(set(table.texts(c)) - {""}) <= len(table) / 2), None
    )


def design_rows(table: Table, naming: str, options: Sequence[str] = ()) -> dict[str, list[int]]:
    """The rows of each of `options`, or of every option, in each future."""
    names, future = labels_in(table, naming), table.find("future")
    futures = labels_in(table, future) if future and any(table.texts(future)) else None
    rows: dict[str, dict[str, list[int]]] = {
        name: defaultdict(list) for name in chosen(options, list(dict.fromkeys(names)), "option")
    }
    for row, name in enumerate(names):
        if name in rows:
            rows[name][f"{name} in {futures[row]}" if futures else name].append(row)
    return {design: at for by_future in rows.values() for design, at in by_future.items()}


def labels_in(table: Table, column: str) -> list[str]:
    """A column of names, with spellings that differ only in case or spacing made one."""
    texts = table.texts(column)
    if "" in texts:
        raise InputError("the cell is empty. Fill it in, or delete the row.", table.place(texts.index(""), column))
    first: dict[str, str] = {}
    spelling = {text: first.setdefault(name_key(text), text) for text in dict.fromkeys(texts)}
    return [spelling[text] for text in texts]


def chosen(names: Sequence[str], available: Sequence[str], kind: str) -> list[str]:
    """The `names` as `available` spells them; all that are available if none is named."""
    spelt = {name_key(name): name for name in available}
    for name in names:
        if name_key(name) not in spelt:
            raise InputError(f"there is no {kind} '{name}'. {suggestion(name, available)}")
    return [name if name in available else spelt[name_key(name)] for name in names] or list(available)

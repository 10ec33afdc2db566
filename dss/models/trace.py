"""The record of one replication, for pictures and for checking by hand."""

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from dss.common import limits

if TYPE_CHECKING:
    import pandas as pd


class Trace:
    """Named tables of rows. A trace that is off is false and ignores what it is given."""

    def __init__(self, *, on: bool = True) -> None:
        self._on = on
        self._rows: defaultdict[str, list[dict[str, Any]]] = defaultdict(list)
        self.kept: dict[str, Any] = {}
        """Whatever else the model's pictures need, such as whole arrays."""
        self.truncated = False

    def __bool__(self) -> bool:
        return self._on

    @property
    def names(self) -> list[str]:
        """The tables that have rows."""
        return [name for name, rows in self._rows.items() if rows]

    def add(self, table: str, /, **row: Any) -> None:
        """Append a row to a table. Past the limit on rows, the rest of the run is left out."""
        if not self._on:
            return
        if len(self._rows[table]) < limits.TRACE_ROWS:
            self._rows[table].append(row)
        else:
            self.truncated = True

    def event(self, time: float, entity: str, event: str) -> None:
        """Note what happened, in words that a person can check: (3.2, "Vessel 1", "starts loading")."""
        self.add("events", time=time, entity=entity, event=event)

    def complete_until(self, end: float, *tables: str, column: str = "time") -> float:
        """The time up to which these tables miss no row: `end`, or the last time in one that reached the limit."""
        full = [rows for name in tables if len(rows := self._rows.get(name, [])) >= limits.TRACE_ROWS]
        return min([end, *(float(rows[-1][column]) for rows in full)])

    def table(self, name: str, *columns: str) -> "pd.DataFrame":
        """A table as a frame. Name its `columns` to have them even when it has no rows."""
        import pandas as pd

        return pd.DataFrame(self._rows.get(name, []), columns=list(columns) or None)

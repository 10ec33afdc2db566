"""Rows of a table editor that cannot be saved yet, kept in a file for each study until they can."""

import json
import threading
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from dss.common.files import write_file
from dss.common.resources import home

Row = dict[str, Any]

_writing = threading.Lock()


@dataclass(frozen=True)
class Draft:
    """A table as it was typed."""

    saved: list[Row]
    """The study's rows at the time."""
    rows: list[tuple[int | None, Row]]
    """Each row, after the place in `saved` of the row that it came from, or None if it is new."""
    reason: str
    """Why it could not be saved."""

    def over(self, now: list[Row]) -> list[tuple[int | None, Row]]:
        """The draft's rows on top of the study's rows `now`. A row that has changed in the study since is kept."""
        typed = {place: row for place, row in self.rows if place is not None}
        unmatched = dict(enumerate(self.saved))
        rows: list[tuple[int | None, Row]] = []
        for place, (row, plain) in enumerate(zip(now, json.loads(_text(now)), strict=True)):
            was = next((old for old, saved in unmatched.items() if saved == plain), None)
            if was is None:
                rows.append((place, row))
            elif unmatched.pop(was) is not None and was in typed:
                rows.append((place, typed[was]))
        return rows + [(None, row) for place, row in self.rows if place is None]


def find(study: int, table: str) -> Draft | None:
    """The draft of the table editor whose key is `table`."""
    found = _read(study).get(table)
    return Draft(**found) if found else None


def keep(study: int, table: str, draft: Draft | None) -> None:
    """Replace a table's draft. None removes it."""
    with _writing:
        before = _read(study)
        after = {key: value for key, value in before.items() if key != table} | (
            {table: asdict(draft)} if draft else {}
        )
        if after:
            write_file(_path(study), _text(after).encode())
        elif before:
            discard(study)


def discard(study: int) -> None:
    """Remove all of a study's drafts."""
    _path(study).unlink(missing_ok=True)


def _path(study: int) -> Path:
    return home() / "drafts" / f"{study}.json"


def _read(study: int) -> dict[str, Any]:
    try:
        return dict(json.loads(_path(study).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _text(content: object) -> str:
    return json.dumps(content, default=lambda cell: cell.item() if hasattr(cell, "item") else str(cell))

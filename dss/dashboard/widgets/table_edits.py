"""The state of a table editor: the rows that it began with, those that are saved, and those that are not yet."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dss.dashboard.widgets.drafts import Draft, Row
from dss.dashboard.widgets.table_widths import Part

Rows = dict[object, Row]
"""By a key that stays with a row: its place among the first rows, or else an object of its own."""


@dataclass
class TableState:
    """Streamlit reports edits against the rows that an editor was first given, so those must not change under it."""

    first: list[Row]
    epoch: int
    source: list[Row] | None
    """The rows as the study last had them; None just after a save, when the study's next rows are taken on trust."""
    saved: Rows
    widget: str = ""
    columns: list[str] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    unsaved: Rows = field(default_factory=dict)
    """All the rows as typed, while they differ from the study's."""
    reason: str = ""

    @classmethod
    def start(cls, rows: list[Row], draft: Draft | None, epoch: int, widget: str) -> "TableState":
        """The study's rows, with a draft on top of them if there is one."""
        shown = draft.over(rows) if draft else list(enumerate(rows))
        first = [row for _, row in shown]
        saved: Rows = {at: rows[place] for at, (place, _) in enumerate(shown) if place is not None}
        return cls(first, epoch, rows, saved, widget, reason=draft.reason if draft and first != rows else "")

    def rows(self, edits: Mapping[str, Any], defaults: Row) -> Rows:
        """The rows that are not blank, after `edits` as `st.data_editor` reports them. New ones start as `defaults`."""
        edited = {int(index): cells for index, cells in edits["edited_rows"].items()}
        now: Rows = {
            at: {name: row.get(name) for name in defaults} | edited.get(at, {})
            for at, row in enumerate(self.first)
            if at not in edits["deleted_rows"]
        }
        added = [{name: row.get(name, default) for name, default in defaults.items()} for row in edits["added_rows"]]
        now |= _identify(
            added, {key: row for key, row in (self.unsaved or self.saved).items() if not isinstance(key, int)}
        )
        return {key: row for key, row in now.items() if not all(cell is False or blank(cell) for cell in row.values())}

    def draft(self) -> Draft | None:
        """What is not saved yet."""
        if not self.reason:
            return None
        if self.source is None:  # The study has just taken all but the new rows.
            return Draft([], [(None, row) for key, row in self.unsaved.items() if key not in self.saved], self.reason)
        places = _places(self.saved, self.source)
        return Draft(self.source, [(places.get(key), row) for key, row in self.unsaved.items()], self.reason)


def _places(saved: Rows, source: list[Row]) -> dict[object, int]:
    """Where each saved row is in the study, which may have sorted or tidied them: its equal, or the next left over."""
    left, found = dict(enumerate(source)), {}
    for key, row in saved.items():
        if (place := next((at for at, other in left.items() if other == row), None)) is not None:
            found[key] = place
            del left[place]
    return found | dict(zip((key for key in saved if key not in found), left, strict=False))


def blank(cell: object) -> bool:
    """Whether a cell is empty."""
    return cell is None or cell == ""


def _identify(added: list[Row], known: Rows) -> Rows:
    """Added rows have no lasting position, so each is the known row that it equals, or else the next one left over."""
    left = dict(known)
    keys: list[object | None] = []
    for row in added:
        keys.append(next((key for key, old in left.items() if old == row), None))
        left.pop(keys[-1], None)
    spare = iter(left)
    return {key or next(spare, None) or object(): row for key, row in zip(keys, added, strict=True)}

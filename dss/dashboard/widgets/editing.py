"""Widgets that edit the study. Edits are saved in callbacks, which run even if the visitor has already moved on."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.study.schema import Study
from dss.workspace.store import Conflict

T = TypeVar("T")
Row = dict[str, Any]

WAS = "_was"
"""In an edited row: the row as it was last saved, or None if it is new. It tells a renaming from an addition."""


def action(do: Callable[[], object]) -> Callable[[], None]:
    """A callback for `on_click` or `on_change`. If it raises `InputError`, the top of the page says why."""
    return lambda: view().attempt(do)


def edit(label: str, change: Callable[[Study], Study]) -> Callable[[], None]:
    """A callback that saves `change(study)` as a revision: `st.button("Freeze", on_click=edit("Freeze", freeze))`."""
    return action(lambda: view().commit(change(view().study), label))


def follow(key: str, value: object) -> dict[str, Any]:
    """Arguments that have a widget show `value` whenever that changes. Give the widget no default."""
    state, source = st.session_state, (view().epoch, value)
    if key not in state or (state.get(f"{key}:source") != source and state[key] != value):
        state[key] = value
    state[f"{key}:source"] = source
    # Streamlit sends a value once, but a persisted one until the browser has it. A browser that was still loading the
    # widget would otherwise show its minimum, and report that as an edit. The scope "page" can drop a value unasked.
    return {"key": key, "persist_state": "session"}


def bound(key: str, value: T, label: str, change: Callable[[Study, T], Study]) -> dict[str, Any]:
    """Arguments that tie any widget to a value in the study.

    `st.text_input("Title", **bound("title", study.title, "Retitle", lambda study, new: study.changed(title=new)))`
    """

    def save(study: Study) -> Study:
        st.session_state.pop(f"{key}:source", None)  # Whatever comes of the edit, show what the study has next.
        return change(study, st.session_state[key])

    return follow(key, value) | {"on_change": edit(label, save)}


@dataclass
class _Sheet:
    """What a table editor was first given. Streamlit reports edits against that, so it must not change under them."""

    base: list[Row]
    epoch: int
    version: int
    source: list[Row] | None
    """The rows as the study last had them; None just after a save, when the study's next word is taken on trust."""
    saved: dict[object, Row] = field(default_factory=dict)
    refusal: str = ""


def table_editor(
    key: str,
    rows: Sequence[Mapping[str, Any]],
    columns: Mapping[str, Any],
    label: str,
    change: Callable[[Study, list[Row]], Study],
    **options: Any,
) -> None:
    """An editable table that saves every edit as it is made.

    `columns` maps each key of a row to its `st.column_config`. `change` gets all rows that are not blank, with None
    for an empty cell and `WAS` added. If it raises `InputError`, the table keeps what was typed and says what to mend.
    `options` go to `st.data_editor`: pass `num_rows="dynamic"` to let rows be added and deleted.
    """
    given = [{name: row.get(name) for name in columns} for row in rows]
    sheet: _Sheet | None = st.session_state.get(f"{key}:sheet")
    if (
        sheet is None
        or f"{key}:{sheet.version}" not in st.session_state
        or sheet.epoch != view().epoch
        or sheet.source not in (None, given)
    ):
        sheet = _Sheet(given, view().epoch, sheet.version + 1 if sheet else 0, given, dict(enumerate(given)))
        st.session_state[f"{key}:sheet"] = sheet
    sheet.source = given
    frame = pd.DataFrame({name: _column(sheet.base, name, config) for name, config in columns.items()})
    widget = f"{key}:{sheet.version}"
    save = action(lambda: _save(sheet, st.session_state[widget], list(columns), label, change))
    options = {"hide_index": True, "placeholder": "", "height": "content" if len(given) < 18 else 640, **options}
    st.data_editor(frame, key=widget, column_config=dict(columns), on_change=save, **options)
    if sheet.refusal:
        show.warning(f"Not saved yet: {sheet.refusal}")


def _column(rows: list[Row], name: str, config: Any) -> "pd.Series[Any]":
    kind = ((config if isinstance(config, dict) else {}).get("type_config") or {}).get("type")
    dtype = {"number": "float64", "checkbox": "boolean", "text": "string"}.get(kind or "", "object")
    return pd.Series([row[name] for row in rows], dtype=dtype)


def _save(
    sheet: _Sheet, edits: Mapping[str, Any], columns: list[str], label: str, change: Callable[[Study, list[Row]], Study]
) -> None:
    edited = {int(index): cells for index, cells in edits["edited_rows"].items()}
    now: dict[object, Row] = {
        index: row | edited.get(index, {}) for index, row in enumerate(sheet.base) if index not in edits["deleted_rows"]
    }
    added = [{name: row.get(name) for name in columns} for row in edits["added_rows"]]
    now |= _identify(added, {key: row for key, row in sheet.saved.items() if not isinstance(key, int)})
    filled = {key: row for key, row in now.items() if not all(map(_blank, row.values()))}
    try:
        view().commit(change(view().study, [row | {WAS: sheet.saved.get(key)} for key, row in filled.items()]), label)
    except Conflict:
        raise
    except InputError as error:
        sheet.refusal = str(error)
    else:
        sheet.refusal, sheet.source, sheet.saved = "", None, filled


def _blank(cell: object) -> bool:
    return cell is None or cell is False or cell == ""


def _identify(added: list[Row], saved: dict[object, Row]) -> dict[object, Row]:
    """Added rows have no lasting position, so each is the saved row that it equals, or else the next one left over."""
    left = dict(saved)
    keys: list[object | None] = []
    for row in added:
        keys.append(next((key for key, old in left.items() if old == row), None))
        left.pop(keys[-1], None)
    spare = iter(left)
    return {key or next(spare, None) or object(): row for key, row in zip(keys, added, strict=True)}

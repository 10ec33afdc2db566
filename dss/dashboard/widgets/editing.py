"""Widgets that edit the study. Edits are saved in callbacks, which run even if the visitor has already moved on."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import drafts, show, table_widths
from dss.dashboard.widgets.table_edits import Rows, TableState, blank
from dss.dashboard.widgets.table_widths import Part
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


def table_editor(
    key: str,
    rows: Sequence[Mapping[str, Any]],
    columns: Mapping[str, Any],
    label: str,
    change: Callable[[Study, list[Row]], Study],
    *,
    room: float = table_widths.PAGE,
    **options: Any,
) -> None:
    """An editable table that saves every edit as it is made.

    `columns` maps each key of a row to its `st.column_config`. `change` gets all rows that are not blank, with None
    for an empty cell and `WAS` added. If it raises `InputError`, the table keeps what was typed and says what to mend.
    A new row is held back until its `required` columns are filled. What is not saved yet is kept as a draft.
    Columns that would not fit `room` pixels come a few at a time. `options` go to `st.data_editor`: pass
    `num_rows="dynamic"` to let rows be added and deleted.
    """
    visitor, given = view(), [{name: row.get(name) for name in columns} for row in rows]
    configs = {name: config if isinstance(config, dict) else {"label": config} for name, config in columns.items()}
    titles = {name: config.get("label") or name for name, config in configs.items()}
    required = {name: titles[name] for name, config in configs.items() if config.get("required")}
    visible = {name: config for name, config in configs.items() if columns[name] is not None}
    state: TableState | None = st.session_state.get(f"{key}:state")
    if (
        state is None
        or state.widget not in st.session_state
        or state.epoch != visitor.epoch
        or state.source not in (None, given)
        or list(state.columns) != list(columns)
    ):
        # A new key, lest the browser report edits that it made to other rows, or for a session that is gone.
        widget = f"{key}:{secrets.token_hex(4)}"
        state = TableState.start(given, drafts.find(visitor.revision.study, key), visitor.epoch, widget)
        state.columns, state.parts = list(columns), table_widths.editor_parts(visible, state.first, room)
        st.session_state[f"{key}:state"] = state
    state.source = given
    shown = _chosen_part(key, state.parts, titles)
    defaults = {name: None if name in shown else config.get("default") for name, config in configs.items()}

    def save() -> None:
        _save(state, state.rows(st.session_state[state.widget], defaults), required, label, change)
        drafts.keep(visitor.revision.study, key, state.draft())

    def discard() -> None:
        visitor.require_facilitator()
        drafts.keep(visitor.revision.study, key, None)
        del st.session_state[f"{key}:state"]

    frame = pd.DataFrame({name: _column(state.first, name, config) for name, config in configs.items()})
    # Streamlit would not report a new row until its required cells were filled, so it could not be kept.
    lenient: dict[str, Any] = dict.fromkeys(columns)
    for name, width in shown.items():
        lenient[name] = configs[name] | {"required": False, "width": width or configs[name].get("width")}
    options = {"hide_index": True, "placeholder": "", "height": "content" if len(given) < 18 else 640, **options}
    st.data_editor(frame, key=state.widget, column_config=lenient, on_change=action(save), **options)
    if state.reason:
        with st.container(horizontal=True, vertical_alignment="center"):
            show.warning(f"Not saved yet: {state.reason} What you typed is kept as a draft.")
            st.button("Discard the draft", key=f"{key}:discard", on_click=action(discard))


def _chosen_part(key: str, parts: list[Part], titles: Mapping[str, str]) -> Part:
    if len(parts) == 1:
        return parts[0]
    ends = [dict.fromkeys(titles[name] for name in (list(part)[1], list(part)[-1])) for part in parts]
    with st.container(key=f"columns-of-{key}"):
        chosen = st.segmented_control(
            "Columns",
            range(len(parts)),
            default=0,
            required=True,
            format_func=lambda at: show.md(" … ".join(ends[at])),
            key=f"{key}:part:{len(parts)}",
            on_change=lambda: setattr(st.session_state[f"{key}:state"], "epoch", -1),  # It starts afresh.
            label_visibility="collapsed",
        )
    return parts[chosen]


def _column(rows: list[Row], name: str, config: Mapping[str, Any]) -> "pd.Series[Any]":
    kind = (config.get("type_config") or {}).get("type")
    dtype = {"number": "float64", "checkbox": "boolean", "text": "string"}.get(kind or "", "object")
    return pd.Series([row.get(name) for row in rows], dtype=dtype)


def _save(
    state: TableState, typed: Rows, required: Mapping[str, str], label: str, change: Callable[[Study, list[Row]], Study]
) -> None:
    lacking = {key: [title for name, title in required.items() if blank(row[name])] for key, row in typed.items()}
    ready = {key: row for key, row in typed.items() if key in state.saved or not lacking[key]}
    reasons = [f"row {at} needs {listing(titles)}." for at, titles in enumerate(lacking.values(), 1) if titles]
    state.unsaved, state.reason = typed, next(iter(reasons), "")
    if any(lacking[key] for key in ready):
        return
    try:
        view().commit(change(view().study, [row | {WAS: state.saved.get(key)} for key, row in ready.items()]), label)
    except Conflict:
        raise
    except InputError as error:
        state.reason = str(error)
    else:
        state.source, state.saved = None, ready

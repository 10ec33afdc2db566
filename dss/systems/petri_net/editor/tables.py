"""Editing a Petri net, in tables or as YAML."""

from functools import partial
from typing import Any, get_args

import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import editing, show
from dss.systems.petri_net.editor import edits
from dss.systems.petri_net.rows import FAILURE_COLUMNS, rows_of
from dss.systems.petri_net.schema import SIDES, Failures, Net, Place, Transition
from dss.systems.petri_net.studies import net_yaml, with_yaml
from dss.workspace.store import Conflict

_FIELDS = {"places": Place.model_fields | Failures.model_fields, "transitions": Transition.model_fields}
_TYPED = ("delay", "routes", "arrivals", "entity", "group", *FAILURE_COLUMNS)
_TIMING = ("rate", "delay", "infinite_server", "weight")
_COLUMNS = {
    "places": ("label", "type", "tokens", *_TYPED, "capacity", "token_cost"),
    "transitions": ("label", *SIDES, *_TIMING, "priority"),
}
_TIME_HINT = (
    "Write 2.5, EXPO(1.1), GAMMA(7,15), UNIF(1,3), TRIA(1,2,4), NORM(5,1), LOGN(5,2), ERLA(1,3) or WEIB(2,1.5)."
)
_HINTS = {
    **dict.fromkeys(("delay", "arrivals", "between", "downtime"), _TIME_HINT),
    **dict.fromkeys(SIDES, "Write P0, P3. For a weight of 2, write P0=2."),
    "routes": "Write T0=0.8; T1=0.2, or by type T0=Gear; T1=Shaft.",
}
_YAML = "petri-yaml"


def tables(net: Net) -> None:
    show.heading("Places", "Give the places types for a net of activities and resources, or none for an ordinary net.")
    _table(net, "places", () if net.typed else _TYPED)
    show.heading("Transitions and arcs", "In an ordinary net, a transition with no rate or delay is immediate.")
    _table(net, "transitions", _TIMING if net.typed else ())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key, label in (("horizon", "Horizon"), ("warm_up", "Warm-up")):
            st.number_input(label, 0.0, step=1.0, format="%g", width=160, **_setting(net, key, label))
        units = get_args(Net.model_fields["time_unit"].annotation)
        st.selectbox("Time unit", units, width=160, **_setting(net, "time_unit", "Time unit"))
        clear = editing.edit("Lay the net out afresh", partial(edits.with_setting, value={}, key="layout"))
        st.button("Lay out afresh", on_click=clear, disabled=not net.layout, help="Clears every x and y.")


def _setting(net: Net, key: str, label: str) -> dict[str, Any]:
    change = partial(edits.with_setting, key=key)
    tied = editing.bound(f"petri-{key}", getattr(net, key), f"Change the {label.lower()}", change)
    return tied | {"help": Net.model_fields[key].description}


def _table(net: Net, section: str, unused: tuple[str, ...]) -> None:
    """Columns that this kind of net has no use for are left out, unless one holds something to clear."""
    rows = rows_of(net, section)
    shown = [key for key in _COLUMNS[section] if key not in unused or any(key in row for row in rows)]
    columns = {"name": st.column_config.TextColumn("Name", pinned=True)}
    columns |= {key: _column(section, key) for key in shown}
    for axis in "xy":
        columns[axis] = st.column_config.NumberColumn(axis, help="Where it is drawn. Empty: placed automatically.")
    change = partial(edits.with_rows, section=section)
    editing.table_editor(f"petri-{section}:{shown}", rows, columns, f"Edit the {section}", change, num_rows="dynamic")


def _column(section: str, key: str) -> Any:
    field, config = _FIELDS[section][key], st.column_config
    title, hint = field.title, f"{field.description} {_HINTS.get(key, '')}".strip()
    match key:
        case "type":
            return config.SelectboxColumn(title, help=hint, options=list("ABCD"))
        case "by":
            return config.SelectboxColumn(title, help=hint, options=["count", "time"])
        case "infinite_server":
            return config.CheckboxColumn(title, help=hint)
        case "tokens" | "capacity" | "priority":
            return config.NumberColumn(title, help=hint, min_value=0, step=1)
        case "rate" | "weight" | "token_cost":
            return config.NumberColumn(title, help=hint, min_value=0)
    return config.TextColumn(title, help=hint)


def as_yaml() -> None:
    """What was typed stays in the box until it can be saved."""
    saved = view().remember("net yaml", lambda: net_yaml(view().study))
    problem = st.container()
    st.html(
        f"<style>.st-key-{_YAML} textarea {{font: 0.8rem/1.5 monospace; white-space: pre; overflow-x: auto}}</style>"
    )
    st.text_area(
        "The net as YAML",
        **editing.follow(_YAML, saved),
        on_change=editing.action(_save_yaml),
        height=460,
        help="Saved when you leave the box, or press Ctrl+Enter. Rename nodes in the tables, so that options follow.",
    )
    refused, refusal = st.session_state.get(f"{_YAML}:refused", (None, ""))
    if refused == st.session_state[_YAML]:
        with problem:
            show.error(f"Not saved yet: {refusal}")


def _save_yaml() -> None:
    text = st.session_state[_YAML]
    try:
        view().commit(with_yaml(view().study, text), "Edit the net")
    except Conflict:
        raise
    except InputError as error:
        st.session_state[f"{_YAML}:refused"] = text, str(error)
    else:
        st.session_state.pop(f"{_YAML}:refused", None)

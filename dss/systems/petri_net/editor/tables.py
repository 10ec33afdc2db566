"""Editing a Petri net, in tables or as YAML."""

from functools import partial
from typing import Any, get_args

import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import editing, show
from dss.systems.petri_net.editor import edits
from dss.systems.petri_net.editor.columns import columns_of
from dss.systems.petri_net.rows import rows_of
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.studies import net_yaml, with_yaml
from dss.workspace.store import Conflict

_YAML = "petri-yaml"


def tables(net: Net) -> None:
    """Editable tables of the places and the transitions."""
    show.heading("Places", "Give the places types for a net of activities and resources, or none for an ordinary net.")
    _table(net, "places")
    show.heading("Transitions and arcs", "In an ordinary net, a transition with no rate or delay is immediate.")
    _table(net, "transitions")
    settings(net)


def settings(net: Net) -> None:
    """Widgets for the length of the run."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for key, label in (("horizon", "Horizon"), ("warm_up", "Warm-up")):
            st.number_input(label, 0.0, step=1.0, format="%g", width=160, **_setting(net, key, label))
        units = get_args(Net.model_fields["time_unit"].annotation)
        st.selectbox("Time unit", units, width=160, **_setting(net, "time_unit", "Time unit"))


def _setting(net: Net, key: str, label: str) -> dict[str, Any]:
    change = partial(edits.with_setting, key=key)
    tied = editing.bound(f"petri-{key}", getattr(net, key), f"Change the {label.lower()}", change)
    return tied | {"help": Net.model_fields[key].description}


def _table(net: Net, section: str) -> None:
    rows = rows_of(net, section)
    shown = columns_of(net, section, rows)
    columns = {key: column.config(pinned=key == "name") for key, column in shown.items()}
    for axis in "xy":
        columns[axis] = st.column_config.NumberColumn(axis, help="Where it is drawn. Empty: placed automatically.")
    change = partial(edits.with_rows, section=section)
    key = f"petri-{section}:{list(shown)}"
    editing.table_editor(key, rows, columns, f"Edit the {section}", change, num_rows="dynamic")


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

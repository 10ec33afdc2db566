"""The browser tab's side of every page: resuming after a broken connection, and following the facilitator."""

import streamlit as st

from dss.common.formatting import shortened
from dss.dashboard.shell.session import view
from dss.dashboard.shell.study_view import Bookmark
from dss.dashboard.widgets.component import Event, mount

_FOLLOW_SECONDS, _HEARTBEAT_SECONDS = 0.8, 10


def attach() -> None:
    """Mount assets/components/shell.js, and keep a timer running."""
    visitor = view()
    options = () if visitor.role == "participant" else visitor.study.options
    data = {
        "bookmark": visitor.bookmark().model_dump(mode="json"),
        "descriptions": [[option.name, shortened(option.note, 400)] for option in options if option.note],
    }
    with st.container(key="shell"):
        mount("shell", data, "shell-component", {"resume": Event(Bookmark, visitor.resume, anyone=True)})
        (follow if visitor.role == "viewer" else _heartbeat)()


@st.fragment(run_every=_FOLLOW_SECONDS)
def follow() -> None:
    """Redraw the page when the study or its results have changed in another tab."""
    if view().out_of_date():
        st.rerun()


@st.fragment(run_every=_HEARTBEAT_SECONDS)
def _heartbeat() -> None:
    """Streamlit redraws a page on reconnecting only if it has a timer. The timer also exposes a dead connection."""

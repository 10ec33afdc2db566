"""Define a queueing network in tables, and see its loads before anything is run."""

import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.systems.process.editor import edits, overview, tables


def draw() -> None:
    view = session.view()
    show.title(
        "Queueing network",
        "The figure in each station is its load: the work that reaches it, as a share of what its servers can do. "
        "It comes from the traffic equations and needs no run. It counts repeat visits and breakdowns, and assumes "
        "that nobody is lost on the way. Orange marks an overload, overall or in some period.",
    )
    try:
        network = view.remember("network", lambda: edits.network_of(view.study))
    except InputError as error:
        overview.draw(view, None)
        show.info(f"The tables need a network that is complete without its options. In the study file, {error.message}")
        st.stop()

    overview.draw(view, network)
    tables.EDITORS[show.tabs("network-tab", *tables.EDITORS)](network)
    overview.notes(view, network)

"""Define a queueing network in tables, and see its loads before anything is run."""

import streamlit as st

from dss.dashboard import navigation, session, show
from dss.dashboard.editors import network_edits, network_overview, network_tables
from dss.errors import InputError

desk = session.desk()
show.title(
    "Queueing network",
    "The figure in each station is its load: the work that reaches it, as a share of what its servers can do. "
    "It comes from the traffic equations and needs no run. It counts repeat visits and breakdowns, and assumes that "
    "nobody is lost on the way. Orange marks an overload, overall or in some period.",
)
session.need_model("queue_network", "a queueing network")
try:
    network = desk.remember("network", lambda: network_edits.network_of(desk.study))
except InputError as error:
    network_overview.draw(desk, None)
    show.info(f"The tables need a network that is complete without its options. In the study file, {error.message}")
    st.stop()

network_overview.draw(desk, network)
network_tables.EDITORS[show.tabs("network-tab", *network_tables.EDITORS)](network)
network_overview.notes(desk, network)
with st.container(horizontal=True):
    navigation.link("frame", "Add options to compare")
    navigation.link("simulate", "Run the simulation")

"""Edit a Petri net, see it drawn, play it, analyse it, and exchange it with other tools."""

import streamlit as st

from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.systems.petri_net.editor import files, tables, views
from dss.systems.petri_net.studies import net_of


def draw() -> None:
    view = session.view()
    show.title(
        "Petri net",
        "A transition fires by taking tokens from its input places and giving tokens to its output places. In a typed "
        "net, A places are activities, B fixed resources, C controls, and D inputs or pallets. Rules 1 to 8 are "
        "those of Peñarroya, Casado and Rosell; the later ones are Weighpoint's.",
    )
    net = view.remember(("net", None), lambda: net_of(view.study))
    with st.container():
        views.verdict(net)
    match show.tabs("petri", "Tables", "YAML", "Token game", "Analysis", "Import and export"):
        case "Tables":
            views.picture(net)
            tables.tables(net)
        case "YAML":
            left, right = st.columns(2)
            with left:
                tables.as_yaml()
            with right:
                views.picture(net)
        case "Token game":
            views.token_game()
        case "Analysis":
            views.analysis()
        case _:
            left, right = st.columns(2, gap="large")
            with left:
                files.importer()
            with right:
                files.exporter()

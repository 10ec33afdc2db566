"""Edit a Petri net, see it drawn, play it, analyse it, and exchange it with other tools."""

import streamlit as st

from dss.dashboard.shell import session
from dss.dashboard.widgets import canvas, show
from dss.systems.petri_net.analysis import summary
from dss.systems.petri_net.diagram import diagram
from dss.systems.petri_net.editor import drawing, files, tables, views
from dss.systems.petri_net.rules import violations
from dss.systems.petri_net.studies import net_of


def draw() -> None:
    """The page Petri net."""
    view = session.view()
    show.title(
        "Petri net",
        "A transition fires by taking tokens from its input places and giving tokens to its output places. In a typed "
        "net, A places are activities, B fixed resources, C controls, and D inputs or pallets. Rules 1 to 8 are "
        "those of Peñarroya, Casado and Rosell; the later ones are Weighpoint's.",
    )
    net = view.remember(("net", None), lambda: net_of(view.study))
    show.answer(view.remember("net summary", lambda: summary(net, violations(net))))
    match show.tabs("petri", "Drawing", "Tables", "YAML", "Token game", "Analysis", "Import and export"):
        case "Drawing":
            drawing.editor(net)
            views.broken_rules(net)
        case "Tables":
            tables.tables(net)
            views.broken_rules(net)
        case "YAML":
            left, right = st.columns(2)
            with left:
                tables.as_yaml()
            with right:
                canvas.picture(diagram(net), "petri-picture")
            views.broken_rules(net)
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

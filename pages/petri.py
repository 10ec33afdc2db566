"""Edit a Petri net, see it drawn, play it, analyse it, and exchange it with other tools."""

import streamlit as st

from dss.dashboard import navigation, session, show
from dss.dashboard.editors import petri_editors, petri_files, petri_views
from dss.models.petri_net import PetriNet
from dss.study.nets import net_of

desk = session.desk()
show.title(
    "Petri net",
    "A transition fires by taking tokens from its input places and giving tokens to its output places. In a typed "
    "net, A places are activities, B fixed resources, C controls, and D inputs or pallets. Rules 1 to 8 are those of "
    "Peñarroya, Casado and Rosell; the later ones are Weighpoint's.",
)
if desk.study.model != PetriNet.name:
    show.answer("The open study has no Petri net. Import one here, or open the pallet cell example.")
    navigation.link("studies", "Open or start a study")
    petri_files.importer()
    st.stop()

net = desk.remember(("net", None), lambda: net_of(desk.study))
with st.container():
    petri_views.verdict(net)
match show.tabs("petri", "Tables", "YAML", "Token game", "Analysis", "Import and export"):
    case "Tables":
        petri_views.picture(net)
        petri_editors.tables(net)
    case "YAML":
        left, right = st.columns(2)
        with left:
            petri_editors.as_yaml()
        with right:
            petri_views.picture(net)
    case "Token game":
        petri_views.token_game()
    case "Analysis":
        petri_views.analysis()
    case _:
        left, right = st.columns(2, gap="large")
        with left:
            petri_files.importer()
        with right:
            petri_files.exporter()
with st.container(horizontal=True):
    navigation.link("frame", "Add options to compare")
    navigation.link("simulate", "Run the simulation")

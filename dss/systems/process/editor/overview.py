"""What the network page says and draws above its editors."""

import streamlit as st

from dss.common.formatting import listing
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import show
from dss.models.parameters import settings
from dss.study.alternatives import alternatives, overlap
from dss.study.checks import warnings
from dss.study.schema import Study
from dss.systems.process import traffic
from dss.systems.process.diagram import diagram
from dss.systems.process.parameters import Network

_OWN = "As in the tables"
_MOST_WARNINGS = 3


def draw(view: StudyView, own: Network | None) -> None:
    """The loads and the diagram: of the study's own network, or of one option in one future."""
    networks = view.remember("networks", lambda: _networks(view.study, own))
    lead, label = st.container(), next(iter(networks))
    if len(networks) > 1:
        lead, choice = lead.columns([5, 2], vertical_alignment="center")
        label = choice.selectbox("Show the network", list(networks), key="network:shown")
    network = networks[label]
    with lead:
        show.answer(traffic.summary(network))
    # One container whatever it holds, so that the editors below keep their place and their focus.
    with st.container():
        remarks = traffic.warnings(network)
        for sentence in remarks[:_MOST_WARNINGS]:
            show.warning(sentence)
        show.bullets(remarks[_MOST_WARNINGS:])
        if idle := [f"'{name}'" for name in traffic.unreached(network)]:
            show.text(f"Nobody reaches {listing(idle)} yet. Add a route under Routes.")
        show.chart(view.remember(("network diagram", label), lambda: diagram(network)).figure, key="network:diagram")


def notes(view: StudyView, own: Network) -> None:
    """Which cells the options and futures replace, as editing those may change no result; and their overloads."""
    study = view.study
    keys = {key for items in (study.options, study.futures) for item in items for key in item.parameters}
    if labels := [f"'{s.label}'" for s in settings(own) if any(overlap(s.key, key) for key in keys)]:
        show.text(f"Options or futures set their own {listing(labels)}, over what is in these tables.")
    said = traffic.warnings(own)
    show.bullets([text for text in view.remember("network warnings", lambda: warnings(study)) if text not in said])


def _networks(study: Study, own: Network | None) -> dict[str, Network]:
    found = {_OWN: own} if own else {}
    for alternative in alternatives(study):
        if isinstance(alternative.parameters, Network) and (len(study.options) > 1 or alternative.parameters != own):
            found[" in ".join(filter(None, [alternative.option, alternative.future]))] = alternative.parameters
    return found

"""Draw a process model or type it into tables, and see its loads before anything is run."""

import streamlit as st

from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import canvas, show
from dss.models.parameters import settings
from dss.study.alternatives import alternatives
from dss.study.keys import overlap
from dss.study.schema import Study
from dss.systems.process import traffic
from dss.systems.process.diagram import LEGEND, graph
from dss.systems.process.editor import drawing, edits, tables
from dss.systems.process.faults import Fault, faults
from dss.systems.process.parameters import Network

_MOST_REMARKS = 5


def draw() -> None:
    """The page Process model."""
    show.title(
        "Process model",
        f"{LEGEND} Utilisations come from the traffic equations and need no run. They count repeat visits and "
        "breakdowns, and assume that nobody is lost on the way.",
    )
    try:
        network = view().remember("network", lambda: edits.network_of(view().study))
    except InputError as error:
        show.info(f"The editor needs a model that is complete without its options. In the study file, {error.message}")
        _options()
        return
    found = view().remember("network faults", lambda: faults(network))
    show.answer(view().remember("network summary", lambda: _summary(network, found)))
    tab = show.tabs("network-tab", "Drawing", *tables.TABS, "Each option")
    if tab == "Each option":
        _options()
        return
    if tab == "Drawing":
        drawing.editor(network, found)
    with st.container():  # Always there, so that the tables below keep their place and their focus.
        _remarks(view().remember("network remarks", lambda: _sentences(network, found)))
    if tab != "Drawing":
        tables.TABS[tab](network)
    show.text(view().remember("network overrides", lambda: _overridden(view().study, network)), quiet=True)


def _summary(network: Network, found: list[Fault]) -> str:
    if found and network.sources and network.stations:
        return f"The model has {counted(len(found), 'fault')} to mend before it can run."
    return traffic.summary(network)


def _sentences(network: Network, found: list[Fault]) -> list[str]:
    if not network.sources or not network.stations:
        return []
    return [f"{edits.place(fault.path[:2])}: {fault.message}" for fault in found] or traffic.warnings(network)


def _remarks(sentences: list[str]) -> None:
    for sentence in sentences[:_MOST_REMARKS]:
        show.warning(sentence)
    show.bullets(sentences[_MOST_REMARKS:])


def _overridden(study: Study, network: Network) -> str:
    """Which values the options, futures and uncertainties replace, as editing those may change no result."""
    keys = {key for items in (study.options, study.futures) for item in items for key in item.parameters}
    keys |= study.uncertainties.keys()
    labels = [f"'{s.label}'" for s in settings(network) if any(overlap(s.key, key) for key in keys)] if keys else []
    return f"Options, futures or uncertainties set their own {listing(labels)}, over what is here." * bool(labels)


def _options() -> None:
    """The model as each option makes it in each future."""
    every = view().remember("network alternatives", lambda: alternatives(view().study))
    named = {" in ".join(filter(None, [each.option, each.future])): each.parameters for each in every}
    network = named[st.selectbox("Option", list(named), key="network:shown", width=420)]
    assert isinstance(network, Network)
    found = faults(network)
    show.text(_summary(network, found))
    canvas.picture(graph(network), "process-picture")
    _remarks(_sentences(network, found))

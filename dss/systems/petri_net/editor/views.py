"""Looking at a Petri net: its violations, the token game, and the analysis."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dss.charts.text_table import TextTable
from dss.common import limits
from dss.common.formatting import counted
from dss.common.plotting import PALETTE
from dss.dashboard.shell import jobs
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import canvas, show
from dss.dashboard.widgets.editing import action
from dss.models.diagram import Diagram
from dss.systems.petri_net.analysis import analyse
from dss.systems.petri_net.diagram import diagram, with_positions
from dss.systems.petri_net.rules import violations
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.studies import net_of
from dss.systems.petri_net.token_game import TokenGame

_MOST_BUTTONS = 6
_STEPS_SHOWN = 30
_STATE_LIMITS = (100_000, limits.NET_STATES)


def broken_rules(net: Net) -> None:
    """A table of the rules that the net breaks, if it breaks any."""
    if found := violations(net):
        rows = [(str(each.rule), each.message[:1].upper() + each.message[1:]) for each in found]
        show.table(TextTable(["Rule", "What to mend"], rows), "violations")


def chosen_net() -> Net:
    """The study's own net, or the one that an option makes of it."""
    study, option = view().study, None
    if names := [each.name for each in study.options if each.parameters]:
        chosen = st.selectbox(
            "Option",
            ["", *names],
            format_func=lambda name: name or "The study's own net",
            key="petri-option",
            width=320,
        )
        option = chosen or None
    return view().remember(("net", option), lambda: net_of(study, option))


def token_game() -> None:
    """The net with buttons and clicks that fire transitions by hand."""
    status = st.container()
    board, controls = st.columns([4, 1])
    with controls:
        net = chosen_net()
        if st.session_state.get("petri-game", (None,))[0] != net:
            st.session_state["petri-game"] = net, TokenGame(with_positions(net))
        game: TokenGame = st.session_state["petri-game"][1]
        enabled = game.enabled()
        _controls(game, enabled)
    with status:
        show.answer(game.status(), "Click a green transition to fire it. Timing, routes and failures are ignored.")
    with board:
        canvas.picture(_board(game, enabled), "petri-board", partial(_clicked, game))
        if game.steps:
            skipped = "…, " if len(game.steps) > _STEPS_SHOWN else ""
            show.text(f"So far: {skipped}{', '.join(game.steps[-_STEPS_SHOWN:])}.", quiet=True)


def _controls(game: TokenGame, enabled: list[str]) -> None:
    st.button("Random step", icon=":material/casino:", on_click=game.step_at_random, disabled=not enabled)
    st.button("Step back", icon=":material/undo:", on_click=game.back, disabled=not game.steps)
    st.button("Start again", icon=":material/replay:", on_click=game.restart, disabled=not game.steps)
    shown = enabled
    if len(enabled) > _MOST_BUTTONS:
        shown = [st.selectbox("Next step", enabled, format_func=game.wording)]
    with st.container(horizontal=True):
        for name in shown:
            label = f"Fire {game.wording(name)}" if name in game.net.transitions else game.wording(name)
            fire = action(partial(game.step, name))
            st.button(show.md(label), key=f"petri-fire:{name}", type="primary", on_click=fire)


def _clicked(game: TokenGame, name: str) -> None:
    if name in game.enabled():
        game.step(name)


def _board(game: TokenGame, enabled: list[str]) -> Diagram:
    drawn, marking = diagram(game.net), game.marking
    nodes = [
        replace(node, tokens=marking[node.name])
        if node.name in marking
        else replace(
            node, colour=PALETTE[2] if node.name in enabled else "", details="Can fire" * (node.name in enabled)
        )
        for node in drawn.nodes
    ]
    return replace(drawn, nodes=nodes)


def analysis() -> None:
    """States, deadlocks, invariants and bounds."""
    status = st.container()
    with st.container(horizontal=True):
        net = chosen_net()
        limit = st.selectbox("Count up to", _STATE_LIMITS, format_func=lambda most: counted(most, "state"), width=220)
    found = jobs.ensure("net analysis", (net, limit), "Counting states", partial(analyse, net, limit))
    if found is None:
        return
    with status:
        show.answer(found.headline())
    show.bullets(found.findings())
    methods = (
        "Sums of tokens that no firing changes.",
        "Firings that together leave the marking as it was.",
        "The most tokens that each place can hold.",
    )
    columns = st.columns(3)
    for column, method, (heading, lines) in zip(columns, methods, found.invariants().items(), strict=False):
        with column:
            show.heading(heading, method)
            show.table(TextTable(["Invariant"], [[line] for line in lines]), heading)
    if found.bounds:
        with columns[2]:
            show.heading("Bounds", methods[2])
            rows = [(net.caption(name), f"{most:,}") for name, most in found.bounds.items()]
            show.table(TextTable(["Place", "Most tokens"], rows, numeric=[1]))

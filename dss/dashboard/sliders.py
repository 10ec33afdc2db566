"""Sliders for experiments on the swings. They never simulate, and change nothing until the experiment is kept."""

import functools
import math

import streamlit as st

from dss.dashboard import show
from dss.dashboard.editing import action, follow
from dss.dashboard.session import desk
from dss.decision.ranking import Ranking
from dss.errors import InputError
from dss.formatting import percent

_MOST_SLIDERS = 14


def swing_sliders(ranking: Ranking) -> None:
    """A slider for each swing, with the move that it prices. Of many criteria, the heaviest come first."""
    agreed = desk().agreed or ranking
    shown = list(range(len(ranking.criteria)))
    if len(shown) > _MOST_SLIDERS:
        heaviest = sorted(shown, key=lambda c: -agreed.swings[c])[:8]
        shown = st.multiselect("Sliders for", shown, heaviest, format_func=ranking.criteria.__getitem__)
    top = float(agreed.swings.max())
    # Swings may be written as shares of 1, or run past 100.
    reach = 100.0 if 1 < top <= 100 else 10.0 ** math.ceil(math.log10(top))
    with st.container(key="swings", gap=None):
        for index in shown:
            name = ranking.criteria[index]
            worst, best = ranking.scales[index].ends
            move = f":small[:gray[{show.md(worst)} → {show.md(best)}]]"
            st.slider(
                f"**{show.md(name)}** {percent(ranking.weights[index])} {move}",
                0.0,
                reach,
                step=reach / 100,
                format="%.0f" if reach >= 100 else "%.2g",
                key=follow(f"swing:{name}", float(ranking.swings[index])),
                on_change=action(functools.partial(_try, name)),
            )


def _try(name: str) -> None:
    visitor = desk()
    swings = visitor.trial.swings | {name: st.session_state[f"swing:{name}"]}
    if visitor.agreed:
        try:
            visitor.agreed.reweighted(swings)
        except InputError:
            visitor.epoch += 1  # Puts the slider back.
            raise
        visitor.trial.swings = swings

"""Sliders on swings and value functions. They never simulate, and change nothing until the experiment is kept."""

import functools
import math
from typing import Any

import streamlit as st

from dss.common.formatting import with_unit
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action, follow
from dss.decision import value_conversion
from dss.decision.ranking import Ranking

_MOST_SLIDERS = 14


def swing_sliders(ranking: Ranking) -> None:
    """A slider for each swing, with the move that it prices. Of many criteria, the heaviest come first."""
    agreed = view().agreed or ranking
    shown = list(range(len(ranking.criteria)))
    if len(shown) > _MOST_SLIDERS:
        heaviest = sorted(shown, key=lambda c: -agreed.swings[c])[:8]
        shown = st.multiselect("Sliders for", shown, heaviest, format_func=ranking.criteria.__getitem__)
    with st.container(key="swings", gap=None):
        for index in shown:
            name = ranking.criteria[index]
            swing = follow(f"swing:{name}", float(ranking.swings[index]))
            slider(agreed, index, on_change=action(functools.partial(_try, name)), **swing)


def slider(ranking: Ranking, index: int, weight: str = "", **widget: Any) -> None:
    """One swing, labelled with the move that it prices. Labels that change with every move slow the redraw."""
    top = float(ranking.swings.max())
    # Swings may be written as shares of 1, or run past 100.
    reach = 100.0 if 1 < top <= 100 else 10.0 ** math.ceil(math.log10(top))
    worst, best = map(show.md, ranking.scales[index].ends)
    label = f"**{show.md(ranking.criteria[index])}** :small[:gray[{worst} → {best}]] {weight}".strip()
    st.slider(label, 0.0, reach, step=reach / 100, format="%.0f" if reach >= 100 else "%.2g", **widget)


def bend_slider(ranking: Ranking, index: int) -> None:
    """Moves the level that is worth 50."""
    scale = (view().agreed or ranking).scales[index]
    key, (low, high) = f"bend:{scale.name}", sorted((float(scale.worst), float(scale.best)))
    step = (high - low) / 100

    def bend() -> None:
        view().trial.functions[scale.name] = value_conversion.bent(scale, st.session_state[key])

    st.slider(
        show.md(with_unit("The level that is worth 50", scale.unit)),
        low + step,
        high - step,
        step=step,
        format=f"%.{max(0, -math.floor(math.log10(step)))}f",
        help="Moving it tries a smooth curve between the same ends.",
        **follow(key, min(max(value_conversion.midvalue(ranking.scales[index]), low + step), high - step)),
        on_change=action(bend),
    )


def _try(name: str) -> None:
    visitor = view()
    swings = visitor.trial.swings | {name: st.session_state[f"swing:{name}"]}
    if visitor.agreed:
        visitor.agreed.reweighted(swings)  # Refuses swings that are all 0.
        visitor.trial.swings = swings

"""Sliders on swings. They never simulate, and change nothing until the trial is kept."""

import math
from collections.abc import Sequence
from typing import Any

import streamlit as st

from dss.charts.bars import additive_model
from dss.common.plotting import colour
from dss.common.validation import Schema
from dss.dashboard.shell.session import view
from dss.dashboard.widgets.component import Event, mount
from dss.decision.ranking import Ranking


class Swing(Schema):
    """Where a slider was let go."""

    criterion: str
    swing: float


def swing_sliders(ranking: Ranking, future: int | None = None, *, most: int = 14, marks: bool = True) -> None:
    """A slider for each swing, marked where the leader in `future` changes. Of more than `most`, one chooses."""
    agreed = view().agreed or ranking
    shown = list(range(len(ranking.criteria)))
    if len(shown) > most:
        heaviest = sorted(shown, key=lambda c: -agreed.swings[c])[: min(8, most - 2)]
        shown = st.multiselect("Sliders for", shown, heaviest, format_func=ranking.criteria.__getitem__)
    trying = Event(Swing, lambda sent: view().try_out(swings={sent.criterion: sent.swing}), anyone=True)
    mount("swings", slider_data(ranking, shown, future, marks=marks), "swings", {"swing": trying})


def slider_data(
    ranking: Ranking, shown: Sequence[int], future: int | None = None, *, marks: bool = True, rationales: bool = False
) -> dict[str, Any]:
    """What assets/components/swings.js draws: a slider for each criterion in `shown`, with the move that it prices."""
    top = float((view().agreed or ranking).swings.max())
    sliders = [
        {
            "criterion": index,
            "colour": colour(index),
            "range": " → ".join(ranking.scales[index].ends),
            "rationale": ranking.scales[index].criterion.rationale if rationales else None,
        }
        for index in shown
    ]
    # Swings may be written as shares of 1, or run past 100.
    most = 100.0 if 1 < top <= 100 else 10.0 ** math.ceil(math.log10(top))
    return {"model": additive_model(ranking, future), "sliders": sliders, "most": most, "marks": marks}

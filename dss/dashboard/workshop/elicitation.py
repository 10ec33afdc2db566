"""Asking the room for its swings: rank them, rate them, check what they imply. Or just give priorities."""

from collections.abc import Sequence

import numpy as np
import streamlit as st
from streamlit import column_config as config

from dss.charts import bars, tables
from dss.common.errors import InputError
from dss.common.formatting import percent
from dss.common.plotting import colour
from dss.common.validation import Schema
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.component import Event, mount
from dss.dashboard.widgets.editing import Row, action, edit, table_editor
from dss.dashboard.workshop import sliders
from dss.decision import trade_offs
from dss.decision.ranking import Ranking
from dss.study.criterion_edits import ordered_swings, with_criterion, with_priorities
from dss.study.edits import with_swings
from dss.study.schema import Study

RANK, RATE, CHECK = "1 Rank", "2 Rate", "3 Check"
_AT_ONCE = 15


class _Order(Schema):
    names: tuple[str, ...]


class _Rationale(Schema):
    criterion: str
    text: str


def rank(ranking: Ranking) -> None:
    """The swings in order, the most wanted first, to be dragged into the room's order."""
    order = _by_swing(ranking)

    def save(names: Sequence[str]) -> None:
        if sorted(names) != sorted(ranking.criteria):
            raise InputError("The criteria have changed. Put them in order again.")
        st.session_state.pop("rating", None)
        view().commit(with_swings(view().study, ordered_swings(ranking.swing_of, names)), "Rank the swings")

    def go_on() -> None:
        if len(set(ranking.swings)) == 1:
            save(order)
        show.open_tab("weights", RATE)

    show.text(
        "Every criterion is at its worst. Drag to the top the one that you would move to its best first, then the "
        "next. A new order replaces the swings by even steps from 100, ready to be rated."
    )
    items = [
        {"name": name, "detail": ranking.scales[index].swing_text, "colour": colour(index)}
        for name in order
        for index in [ranking.criteria.index(name)]
    ]
    mount("order", items, "swing-order", {"order": Event(_Order, lambda sent: save(sent.names))})
    st.button("Rate them in this order", type="primary", on_click=action(go_on))


def rate(ranking: Ranking) -> None:
    """A slider and a rationale for each swing. Rows keep their order while the sliders move."""
    swings = ranking.swing_of
    epoch, order = st.session_state.get("rating", (None, []))
    if epoch != view().epoch or set(order) != set(swings):
        order = _by_swing(ranking)
        st.session_state["rating"] = (view().epoch, order)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.text(f"If the swing on {order[0]} is worth {swings[order[0]]:.3g}, what is each of the others worth?")
        if abs((top := max(swings.values())) - 100) > 1e-9:
            scaled = {name: 100 * swing / top for name, swing in swings.items()}
            st.button("Make the greatest 100", on_click=edit("Scale the swings", lambda s: with_swings(s, scaled)))
        scores = st.toggle("Show the ranking", help="People rate more honestly before they see who wins.")
    pages = -(-len(order) // _AT_ONCE)
    first = (st.pagination(pages) - 1) * _AT_ONCE if pages > 1 else 0
    shown = [ranking.criteria.index(name) for name in order[first : first + _AT_ONCE]]
    left, right = st.columns(2, gap="large") if scores else (st.container(), None)
    if right:
        with right:
            show.bars(bars.contributions(ranking), "contributions")
    with left:
        mount(
            "swings",
            sliders.slider_data(ranking, shown, marks=scores, rationales=True),
            "rate",
            {"swing": Event(sliders.Swing, _save_swing), "rationale": Event(_Rationale, _save_rationale)},
        )


def _by_swing(ranking: Ranking) -> list[str]:
    return [ranking.criteria[index] for index in np.argsort(-ranking.swings, kind="stable")]


def _save_swing(sent: sliders.Swing) -> None:
    if agreed := view().agreed:
        swings = agreed.reweighted({sent.criterion: sent.swing}).swing_of
        view().commit(with_swings(view().study, swings), f"Rate {sent.criterion}")


def _save_rationale(sent: _Rationale) -> None:
    study = with_criterion(view().study, sent.criterion, rationale=sent.text)
    view().commit(study, f"Give a rationale for the swing of {sent.criterion}")


def check(ranking: Ranking) -> None:
    """The trades that the swings imply, priced in one criterion."""
    if references := trade_offs.reference_criteria(ranking):
        reference = st.selectbox("Price everything in", references, width=420)
        show.text("The swings imply these trades. If the room would refuse one, go back and rate again.")
        show.bullets(trade_offs.implied(ranking, reference))
    else:
        show.info("Trades are priced in a criterion with a straight value function and a swing above 0. There is none.")
    show.table(tables.weights(ranking))


def priorities(ranking: Ranking) -> None:
    """A table of priorities, whose reciprocals become the weights."""
    show.text("The quick route: priority 1 is the most important, and priority 3 gets a third of its weight.")
    columns = {name: config.TextColumn(name, disabled=True) for name in ("Criterion", "Worst", "Best")}
    columns["priority"] = config.NumberColumn("Priority", min_value=0.01, format="%.3g")
    top = ranking.swings.max()
    rows = [
        {"Criterion": scale.name, "Worst": scale.ends[0], "Best": scale.ends[1]}
        | {"priority": scale.criterion.priority or (float(f"{top / swing:.6g}") if swing else None)}
        for scale, swing in zip(ranking.scales, ranking.swings, strict=True)
    ]

    def change(study: Study, rows: list[Row]) -> Study:
        return with_priorities(study, {row["Criterion"]: row["priority"] for row in rows})

    table_editor("priorities", rows, columns, "Set the priorities", change)
    weights = zip(ranking.criteria, ranking.weights, strict=True)
    show.text(f"Weights: {', '.join(f'{name} {percent(weight)}' for name, weight in weights)}.", quiet=True)

"""Asking the room for its swings: rank them, rate them, check what they imply. Or just give priorities."""

import functools

import streamlit as st
from streamlit import column_config as config

from dss.charts import tables
from dss.common.formatting import percent
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import Row, action, bound, edit, table_editor
from dss.dashboard.workshop import sliders
from dss.decision import trade_offs
from dss.decision.ranking import Ranking
from dss.study.criterion_edits import ordered_swings, with_criterion, with_priorities
from dss.study.edits import with_swings
from dss.study.schema import Study

RANK, RATE, CHECK = "1 Rank", "2 Rate", "3 Check"
_AT_ONCE = 15


def rank(ranking: Ranking) -> None:
    """The room picks the swing that it wants most, again and again."""
    picked = [name for name in st.session_state.get("picked", []) if name in ranking.criteria]
    left = [scale for scale in ranking.scales if scale.name not in picked]

    def pick(name: str) -> None:
        st.session_state["picked"] = order = [*picked, name]
        if len(rest := [other for other in ranking.criteria if other not in order]) <= 1:
            del st.session_state["picked"]
            view().commit(with_swings(view().study, ordered_swings(ranking.swing_of, order + rest)), "Rank the swings")
            st.session_state["rating"] = (view().epoch, order + rest)
            show.open_tab("weights", RATE)

    ask = (
        "And which next?" if picked else "Every criterion is at its worst. Which one would you move to its best first?"
    )
    asking, chosen = st.columns([3, 2], gap="large")
    with asking, st.container(key="picks"):
        show.heading(ask)
        for scale in left:
            label = f"**{show.md(scale.name)}** {show.md(scale.swing_text)}"
            st.button(label, width="stretch", on_click=action(functools.partial(pick, scale.name)))
    if picked:
        with chosen:
            show.heading("So far")
            show.text(*(f"{place}. {name}" for place, name in enumerate(picked, 1)))
            st.button("Start again", on_click=lambda: st.session_state.pop("picked"))


def rate(ranking: Ranking) -> None:
    """A slider and a rationale for each swing. Rows keep their order while the sliders move."""
    swings = ranking.swing_of
    epoch, order = st.session_state.get("rating", (None, []))
    if epoch != view().epoch or set(order) != set(swings):
        order = sorted(swings, key=lambda name: -swings[name])
        st.session_state["rating"] = (view().epoch, order)
    with st.container(horizontal=True, vertical_alignment="center"):
        show.text(f"If the swing on {order[0]} is worth {swings[order[0]]:.3g}, what is each of the others worth?")
        if abs((top := max(swings.values())) - 100) > 1e-9:
            scaled = {name: 100 * swing / top for name, swing in swings.items()}
            st.button("Make the greatest 100", on_click=edit("Scale the swings", lambda s: with_swings(s, scaled)))
    pages = -(-len(order) // _AT_ONCE)
    first = (st.pagination(pages) - 1) * _AT_ONCE if pages > 1 else 0
    with st.container(key="swings", gap=None):
        for name in order[first : first + _AT_ONCE]:
            _rate_one(ranking, name)


def _rate_one(ranking: Ranking, name: str) -> None:
    index, swings = ranking.criteria.index(name), ranking.swing_of
    slider, reason = st.columns(2, gap="large", vertical_alignment="center")
    rated = bound(f"rate:{name}", swings[name], f"Rate {name}", lambda s, new: with_swings(s, swings | {name: new}))
    with slider:
        sliders.slider(ranking, index, f"weight {percent(ranking.weights[index])}", **rated)
    why = bound(
        f"reason:{name}",
        ranking.scales[index].criterion.rationale,
        f"Give a rationale for the swing of {name}",
        lambda study, new: with_criterion(study, name, rationale=new),
    )
    reason.text_input(show.md(f"Rationale for {name}"), placeholder="Why?", label_visibility="collapsed", **why)


def check(ranking: Ranking) -> None:
    if yardsticks := trade_offs.yardsticks(ranking):
        yardstick = st.selectbox("Price everything in", yardsticks, width=420)
        show.text("The swings imply these trades. If the room would refuse one, go back and rate again.")
        show.bullets(trade_offs.implied(ranking, yardstick))
    else:
        show.info("Trades are priced in a criterion with a straight value function and a swing above 0. There is none.")
    show.table(tables.weights(ranking))


def priorities(ranking: Ranking) -> None:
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

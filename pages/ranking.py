"""The ranking, a slider for each swing, and the trade-off table."""

import streamlit as st

from dss.charts import bars, tables
from dss.charts.rows import MOST_ROWS
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import sliders
from dss.wording import sentences

show.title(
    "Ranking",
    "A score is the sum of weight × value over the criteria. A value is the value function at the metric's mean, and "
    "the weights are the swings, scaled to add up to 1. With futures, an option's score is its expected score.",
)
ranking = session.need_ranking()
show.answer(sentences.headline(ranking))

left, right = st.columns([5, 3], gap="large")
with left:
    chart = st.container()
    with st.container(horizontal=True):
        future = None
        if len(ranking.futures) > 1:
            names = ["All futures", *map(str, ranking.futures)]
            chosen = st.selectbox("Show", range(len(names)), format_func=names.__getitem__)
            future = chosen - 1 if chosen else None
        hidden = st.multiselect(
            "Hide", ranking.options, placeholder="No options", help="Hiding changes no range or score."
        )
shown = [option for option in ranking.order_in(future) if ranking.options[option] not in hidden]
with chart:
    show.bars(bars.contributions(ranking, future, shown), "contributions")
    if len(shown) > MOST_ROWS:
        show.text(f"The best {MOST_ROWS} of {len(shown):,} options. The table has them all.", quiet=True)
with right:
    sliders.swing_sliders(ranking)

show.heading("Trade-offs", "Each cell has the level, then its value from 0 to 100 in bold. Bluer is better.")
show.paged_table(shown, lambda some: tables.trade_offs(ranking, future, some), "trade-offs")
show.text(*ranking.notes, ranking.study.caveat, quiet=True)

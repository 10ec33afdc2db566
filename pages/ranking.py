"""The ranking, a slider for each swing, and the trade-off table."""

import streamlit as st

from dss.charts import bars, tables
from dss.charts.rows import MOST_ROWS
from dss.dashboard.shell import session
from dss.dashboard.widgets import advice, show
from dss.dashboard.workshop import sliders

show.title(
    "Ranking",
    "A score is the sum of weight × value over the criteria. A value is the value function at the metric's mean, and "
    "the weights are the swings, scaled to add up to 1. With futures, named or sampled, each is valued at its own "
    "means, and an option's score is the average.",
)
ranking = session.need_ranking()
words = advice.worded(ranking)

# The words are in the left column, so that the sliders stay put when they grow or shrink.
left, right = st.columns([5, 3], gap="large")
with right:
    panel = st.container()
    future = None
    if len(ranking.futures) > 1:
        names = ["All futures", *map(str, ranking.futures)]
        chosen = st.selectbox("Show", range(len(names)), format_func=names.__getitem__)
        future = chosen - 1 if chosen else None
    hidden = st.multiselect("Hide", ranking.options, placeholder="No options", help="Hiding changes no range or score.")
shown = [option for option in ranking.order_in(future) if ranking.options[option] not in hidden]
with left:
    show.answer(words.margin, words.answer)
    if future is not None:
        show.text(f"The bars show {ranking.futures[future]} alone.", quiet=True)
    show.bars(bars.contributions(ranking, future, hidden), "contributions")
    if len(shown) > MOST_ROWS:
        show.text(f"The best {MOST_ROWS} of {len(shown):,} options. The table has them all.", quiet=True)
with panel:
    sliders.swing_sliders(ranking, future)
with right, st.container(key="cautions"):
    advice.cautions(words)

show.heading("Trade-offs", "Each cell has the level, then its value from 0 to 100 in bold. Bluer is better.")
show.paged_table(shown, lambda some: tables.trade_offs(ranking, future, some), "trade-offs")
show.text(*ranking.notes, quiet=True)

"""Sliders for the model's parameters make a trial option, which is simulated and ranked among the others."""

import streamlit as st

from dss.charts import bars
from dss.charts import search as charts
from dss.dashboard.exploring import what_if
from dss.dashboard.widgets import show

show.title(
    "What if",
    "The trial meets the same random numbers as the listed options, in every future. The ranges are held where they "
    "are, so no other score moves. On judged criteria it has the scores of the option that it starts from.",
)
ranking = what_if.need_fresh_ranking()
opening = st.container()
left, right = st.columns([5, 4], gap="large")
with right:
    state = what_if.controls(ranking)
with left:
    chart, progress = st.container(), st.container()
    with progress:
        fresh = what_if.trial(ranking, state)
    what_if.keeping(ranking, state, ready=fresh is not None)

if (last := state.last) is None:
    with opening:
        show.answer("The trial has no score yet.")
    st.stop()
with opening:
    show.answer(*(fresh.sentences if fresh else ["Simulating the trial…"]))
    for warning in last.warnings(what_if.sliders_of(last.base)):
        show.warning(warning)
with chart:
    show.bars(bars.with_trial(last.ranking) if last.has_trial else bars.leaders(last.ranking, 12), "trial-bars")
with left:
    if last.has_trial:
        show.heading("What changes")
        show.table(charts.trial_table(last.ranking, last.base))
    show.text(*last.notes, quiet=True)
if fresh and fresh.first_look:
    with progress:
        what_if.refine(ranking, state)

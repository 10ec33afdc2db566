"""Sliders for the model's parameters make a trial option, which is simulated and ranked among the others."""

import streamlit as st

from dss.charts import bars
from dss.charts import search as charts
from dss.dashboard.exploring import what_if
from dss.dashboard.widgets import show
from dss.experiments.what_if.trials import beyond_ranges, standing

show.title(
    "What if",
    "The trial meets the same random numbers as the listed options, in every future. The ranges are held where they "
    "are, so no other score moves. On judged criteria it has the scores of the option that it starts from.",
)
ranking = what_if.need_fresh_ranking()
opening = st.container()
left, right = st.columns([5, 4], gap="large")
with right:
    bench = what_if.controls(ranking)
with left:
    chart = st.container()
    with st.container():
        fresh = what_if.trial(ranking, bench)
    what_if.keeping(ranking, bench, ready=fresh is not None)

if bench.last is None:
    with opening:
        show.answer("The trial has no score yet.")
    st.stop()
with opening:
    if fresh is None:
        show.answer("Simulating the trial…")
    elif bench.changes:
        show.answer(" ".join(standing(fresh, bench.base)))
    else:
        show.answer(f"Move a slider to try a change to {bench.base}, which scores {ranking.score(bench.base):.1f}.")
with chart:
    show.bars(bars.with_trial(bench.last), "trial-bars")
show.heading("What changes")
show.table(charts.trial_table(bench.last, bench.base))
show.text(*beyond_ranges(bench.last, bench.last.options[-1]), *bench.last.results.failure_notes(), quiet=True)

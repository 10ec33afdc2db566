"""Search the model's parameters for an option that nobody listed."""

import streamlit as st

from dss.common.formatting import counted
from dss.dashboard.exploring import search, search_plan, what_if
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show

show.title(
    "Search for options",
    "Hill climbing and differential evolution look for the best expected score within the hard limits, on the saved "
    "weights and with the ranges held still. The finalists are then run on a fresh seed, since the best of many is "
    "partly the luckiest. Those are the scores shown.",
)
ranking = what_if.need_fresh_ranking()
plan, job = session.view().study.search, jobs.find(search.JOB)
found = job.result if job else None
if found:
    show.answer(*found.sentences)
elif plan:
    size = f"{counted(plan.designs, 'design')}, varying {counted(len(plan.parameters), 'parameter')}"
    show.answer(f"Ready to try up to {size}, against {ranking.leader}.")
else:
    show.answer(f"Choose what may vary, and the search will try to beat {ranking.leader}.")

with st.container():
    search.button()
    # If it ends between these two looks, the page must be drawn again to open with its answer.
    if jobs.watch(search.JOB) is not found:
        st.rerun()
    if found and search.outdated(found):
        show.warning("The study has changed since this search. Search again to bring it up to date.")
with st.expander("What to vary", expanded=job is None):
    search_plan.form(ranking.leader)
if found:
    search.findings(found)

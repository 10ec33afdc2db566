"""The decision on one screen, for those who were not in the room."""

import streamlit as st

from dss.charts import bars, tables
from dss.dashboard.room import downloads
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import sliders
from dss.wording.summary import brief

view = session.view()
show.title(view.study.question or "Summary")
ranking = session.need_ranking()
found = view.remember(("brief", repr(view.trial)), lambda: brief(ranking))
note = ranking.study.options[ranking.order[0]].note.rstrip(".")
show.answer(found.recommendation, note and f"{note}.", found.margin)
show.text(" ".join(found.cautions), quiet=True)

with st.container(key="summary"):
    left, middle, right = st.columns([7, 10, 7], gap="medium")
    with left:
        show.heading("The leading scores")
        show.bars(bars.leaders(ranking), "leaders")
    with middle:
        show.section(f"Gains over {ranking.runner_up}", found.gains)
        show.section(
            "What it gives up", found.losses or ["Nothing: it is as good on every criterion."] * bool(found.gains)
        )
    with right:
        show.section("How sure we are", found.confidence)
    columns = st.columns(2 if found.futures else 1, gap="medium")
    with columns[0]:
        show.section("What would overturn it", found.overturn)
    if found.futures:
        with columns[1]:
            show.heading("In each future")
            show.table(tables.leader_by_future(ranking))
            show.text(found.futures, quiet=True)

with st.expander("Try your own weights", key="own-weights", on_change="rerun") as trying:
    if trying.open:
        left, right = st.columns([5, 3], gap="large")
        with left:
            show.bars(bars.contributions(ranking), "contributions")
        with right:
            sliders.swing_sliders(ranking)
downloads.reports(session.need_agreed())

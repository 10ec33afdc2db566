"""The advice on one screen, for those who were not in the room."""

from functools import partial

import streamlit as st

from dss.charts import bars, tables
from dss.charts import uncertainty as charts
from dss.dashboard.room import downloads
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import edit
from dss.dashboard.workshop import sliders
from dss.decision.decision import decision_of
from dss.wording.advice import MEANINGS
from dss.wording.summary import brief

view = session.view()
verdicts = " ".join(f"**{verdict.capitalize()}**: {meaning}." for verdict, meaning in list(MEANINGS.items())[:3])
show.title(view.study.question or "Summary", verdicts)
ranking = session.need_ranking()
decision = decision_of(ranking)
words = view.remember(("brief", repr(view.trial)), lambda: brief(decision))
show.answer(words.answer, words.margin)
show.text(words.next_step)
for warning in decision.advice.warnings:
    if warning.undermines:
        show.warning(warning.text)
if view.editable and view.study.table and view.study.table.doubts:
    from dss.study.table_studies import confirmed

    st.button("The table was read rightly", on_click=edit("Confirm how the table was read", confirmed))
show.text(words.caveat, quiet=True)

with st.container(key="summary"):
    left, right = st.columns([2, 3], gap="large")
    with left:
        show.heading("The leading scores")
        show.bars(bars.leaders(ranking), "leaders")
        note = ranking.study.options[ranking.order[0]].note
        show.text(note and f"The leader: {note}", words.ruled_out, quiet=True)
    with right:
        show.section("How sure is the estimate?", list(filter(None, [words.noise])))
        show.section("Would other swings change it?", words.preferences)
    if sampled := decision.uncertainty:
        left, right = st.columns([2, 3], gap="large") if words.conditions else (st.container(), st.container())
        with left:
            findings = [line for line in words.assumptions if line != words.next_step]
            show.section("Does it hang on what nobody knows?", [*findings, *words.conditions])
        if words.conditions:
            with right:
                show.chart(view.remember(("conditions", repr(view.trial)), partial(charts.conditions_chart, sampled)))
    if words.overturn:
        gains, losses, overturn = st.columns(3, gap="medium")
        with gains:
            show.section("What it gains over the runner-up", words.gains)
        with losses:
            nothing = ["Nothing: it is as good on every criterion."] * bool(words.gains)
            show.section("What it gives up", words.losses or nothing)
        with overturn:
            show.section("What would overturn it", words.overturn)
    if words.futures:
        show.heading("In each future")
        show.table(tables.leader_by_future(ranking))
        show.text(words.futures, quiet=True)
    remarks = [warning.text for warning in decision.advice.warnings if not warning.undermines]
    show.section("Also worth knowing", [*remarks, *(view.study.table.notes if view.study.table else ())])
    show.section("What the advice covers", words.covers)

with st.expander("Try your own weights", key="own-weights", on_change="rerun") as trying:
    if trying.open:
        left, right = st.columns([5, 3], gap="large")
        with left:
            show.bars(bars.contributions(ranking), "contributions")
        with right:
            sliders.swing_sliders(ranking)
downloads.reports(session.need_agreed())

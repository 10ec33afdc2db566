"""The tab that replicates until the leader is separated."""

import streamlit as st

from dss.charts import search as charts
from dss.common import limits
from dss.dashboard import navigation
from dss.dashboard.shell import jobs
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action, follow
from dss.experiments.sequential import Rule, Verdict, until_decided
from dss.study.edits import with_run

_JOB = "until decided"
_MARGIN = "A difference in score that is too small to matter. Halving it takes up to four times the replications."
_METHOD = (
    "Kim and Nelson's fully sequential procedure. An option drops out once it trails another by more than noise "
    "could explain. The ranges stay as they are at the start, and the saved weights are used."
)


def panel() -> None:
    study, job = view().study, jobs.find(_JOB)
    if not study.criteria:
        show.info("A leader needs criteria to lead on.")
        navigation.link("values", "Add criteria")
        return
    opening = st.container()
    _controls(busy=bool(job and job.running))
    verdict: Verdict | None = jobs.watch(_JOB)
    # Taking up the replications that it asks for must not put the verdict out of date.
    if verdict is None or job is None or job.inputs != with_run(study, 1):
        with opening:
            show.text("Add replications to the options that could still lead, until one of them is separated.")
        return
    with opening:
        show.answer(*verdict.sentences)
    for note in verdict.ranking.results.failure_notes():
        show.warning(note)
    show.table(charts.verdict_table(verdict), "verdict")
    if verdict.reached > study.run.replications:
        st.button(
            f"Give every option {verdict.reached:,} replications",
            help="The other pages then show these replications too. Those that were just run are not run again.",
            on_click=action(lambda: _adopt(verdict.reached)),
        )


def _controls(busy: bool) -> None:
    rule: Rule = st.session_state.get("deciding:rule", Rule())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.button(
            "Decide", type="primary", icon=":material/flag:", on_click=action(_start), disabled=busy, help=_METHOD
        )
        margin, confidence = follow("deciding:margin", rule.margin), follow("deciding:sure", 100 * rule.confidence)
        st.number_input("Margin (points)", 0.001, 100.0, step=0.1, format="%g", width=170, help=_MARGIN, **margin)
        st.number_input("Confidence (%)", 50.0, 99.99, step=1.0, format="%g", width=170, **confidence)
        most = follow("deciding:most", rule.most)
        st.number_input("Most replications", 2, limits.REPLICATIONS, step=100, width=170, **most)


def _start() -> None:
    state, visitor = st.session_state, view()
    study = visitor.study
    rule = state["deciding:rule"] = Rule(state["deciding:margin"], state["deciding:sure"] / 100, state["deciding:most"])
    jobs.start(
        _JOB,
        "Replicating",
        lambda progress: until_decided(study, rule, visitor.execution(progress)),
        with_run(study, 1),
    )


def _adopt(replications: int) -> None:
    view().commit(with_run(view().study, replications), "Change the replications")
    running.start()

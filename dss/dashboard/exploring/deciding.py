"""The tab that replicates until the leader is separated."""

import streamlit as st

from dss.charts import search as charts
from dss.common import limits
from dss.common.formatting import counted
from dss.dashboard import navigation
from dss.dashboard.shell import jobs
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action, follow
from dss.decision.decision import Decision
from dss.experiments.sequential import Rule, Verdict, until_decided
from dss.study.edits import with_run
from dss.study.schema import Study
from dss.wording.advice import word_advice

_JOB = "until decided"
_MARGIN = "A difference in score that is too small to matter. Halving it takes up to four times the replications."
_TOLERANCE = "A mean that is within this share of a hard limit may be counted on either side of it."
_METHOD = (
    "Kim and Nelson's fully sequential procedure. An option drops out once it trails another by more than noise "
    "could explain, and that other surely meets the hard limits. The ranges stay as they are at the start, and the "
    "saved weights are used. With uncertainties, it adds sampled futures."
)


def panel() -> None:
    """Draw the stopping rule, and the outcome once there is one."""
    study, job = view().study, jobs.find(_JOB)
    if not study.criteria:
        show.info("A leader needs criteria to lead on.")
        navigation.link("values", "Add criteria")
        return
    opening = st.container()
    _controls(busy=bool(job and job.running))
    verdict: Verdict | None = jobs.watch(_JOB)
    if verdict is None or job is None or job.inputs != _inputs(study):
        with opening:
            show.text("Add replications to the options that could still lead, until one of them is separated.")
        return
    with opening:
        show.answer(*verdict.sentences)
    words = view().remember(verdict, lambda: word_advice(Decision(verdict.ranking, sequential=True)))
    show.text(f"The advice on these runs: {words.recommendation}", *words.cautions, quiet=True)
    show.table(charts.verdict_table(verdict), "verdict")
    if verdict.reached > (study.sample_count or study.run.replications):
        st.button(
            f"Give every option {counted(verdict.reached, verdict.noun)}",
            help="The other pages then show these too. Those that were just run are not run again.",
            on_click=action(lambda: _adopt(verdict)),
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
        noun = "samples" if view().study.sample_count else "replications"
        st.number_input(f"Most {noun}", 2, limits.REPLICATIONS, step=100, width=170, **most)
        if view().study.limits:
            near = follow("deciding:tolerance", 100 * rule.tolerance)
            st.number_input("Tolerance (%)", 0.001, 50.0, step=0.5, format="%g", width=170, help=_TOLERANCE, **near)


def _start() -> None:
    state, visitor = st.session_state, view()
    study = visitor.study
    tolerance = state.get("deciding:tolerance", 100 * Rule.tolerance) / 100
    rule = Rule(state["deciding:margin"], state["deciding:sure"] / 100, state["deciding:most"], tolerance)
    state["deciding:rule"] = rule
    jobs.start(
        _JOB,
        "Replicating",
        lambda progress: until_decided(study, rule, visitor.execution(progress)),
        _inputs(study),
    )


def _inputs(study: Study) -> Study:
    """What the outcome depends on. Taking up the runs that it asks for must not put it out of date."""
    return with_run(study, samples=2) if study.sample_count else with_run(study, 1)


def _adopt(verdict: Verdict) -> None:
    view().commit(verdict.adopted(view().study), f"Change the {verdict.noun}s")
    running.start()

"""The verification runs, on any option of the open study."""

import streamlit as st

from dss.charts import verification as tables
from dss.common.formatting import counted
from dss.dashboard.shell import jobs, session
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.dashboard.workshop import one_run
from dss.experiments import verification
from dss.experiments.outputs import unsampled_note
from dss.simulation.runner import Progress
from dss.study.edits import without_sampling

_EXTREMES = "extremes"
_MOST_ENTITIES = 500


def means() -> None:
    """The run with means in place of distributions, and the checks of consistency."""
    session.need_model()
    view, head = session.view(), st.container()
    study = view.study
    with st.container(horizontal=True):
        alternative = one_run.choose(view, "verify")

    def work(progress: Progress) -> tuple[verification.MeansRun, list[verification.CheckResult]]:
        how = view.execution(progress)
        return verification.means_run(study, alternative, how), verification.consistency(study, alternative, how)

    if done := jobs.ensure("means", (alternative.key, study.run), "Running with means", work):
        found, checks = done
        with head:
            show.answer(
                found.conclusion(),
                "Without variability, you can check the figures by hand; the gap is what variability does.",
                found.caution(),
                *unsampled_note(study),
            )
        show.table(tables.means(found), "means")
        show.heading("Consistency")
        show.table(tables.checks(checks))


def extremes() -> None:
    """The runs with extreme inputs."""
    session.need_model()
    view, head = session.view(), st.container()
    study = view.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        alternative = one_run.choose(view, "verify")
        known = verification.pushable(alternative)
        usual = f"The usual {len(verification.usually_pushed(alternative)):,}"
        keys = st.multiselect("Parameters", list(known), format_func=lambda key: known[key].label, placeholder=usual)
        inputs = (alternative.key, study.run.seed, keys)

        def work(progress: Progress) -> verification.Extremes:
            return verification.extremes(study, alternative, keys, view.execution(progress))

        start = action(lambda: jobs.start(_EXTREMES, "Running extreme inputs", work, inputs))
        st.button("Run the extremes", type="primary", icon=":material/play_arrow:", on_click=start)
    job = jobs.find(_EXTREMES)
    found = jobs.watch(_EXTREMES) if job and (job.running or job.inputs == inputs) else None
    with head:
        if found is None:
            show.answer("Run each parameter at a tenth and at ten times its value.")
        else:
            show.answer(found.conclusion(), "Check that each change goes the way that you would expect.")
    if found:
        show.table(tables.extremes(found, [criterion.source for criterion in study.criteria]), "extremes")


def trace() -> None:
    """The events of one replication."""
    session.need_model()
    view, head = session.view(), st.container()
    study = view.study
    with st.container(horizontal=True, vertical_alignment="bottom"):
        alternative = one_run.choose(view, "verify")
        replication = st.number_input("Replication", 1, without_sampling(study).run.replications, width=150)
        steady = st.toggle("With means")
    traced = jobs.ensure(
        "event trace",
        (alternative.key, study.run.seed, replication, steady),
        "Tracing one replication",
        lambda _: verification.event_trace(study, alternative, replication, means=steady),
    )
    if traced is None:
        return
    with head:
        show.answer(
            f"This replication has {counted(len(traced.events), 'event')}. Follow a few entities by hand."
            if traced.events
            else "This run recorded no events. A model of your own records them with trace.event.",
            "The trace was full before the run ended." * traced.truncated,
        )
    if traced.events:
        entities = st.multiselect("Follow", traced.entities[:_MOST_ENTITIES], placeholder="Everyone")
        show.paged_table(traced.of(entities), lambda some: tables.events(some, traced.time_unit), "events")

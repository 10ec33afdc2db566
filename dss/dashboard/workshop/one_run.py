"""A model's own pictures: of the system, and of one replication."""

import streamlit as st

from dss.dashboard.shell import jobs
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import show
from dss.dashboard.workshop.forms import every_alternative
from dss.simulation.runner import trace_run
from dss.study.alternatives import Alternative, model_of
from dss.study.samples import at_sample
from dss.study.schema import Study


def choose(view: StudyView, key: str) -> Alternative:
    """Selectors for an option and a future, starting on the leader."""
    study, ranking = view.study, view.agreed
    options = [option.name for option in study.options]
    option = st.selectbox("Option", options, options.index(ranking.leader) if ranking else 0, key=f"{key}:option")
    futures = [future.name for future in study.futures]
    future = st.selectbox("Future", futures, key=f"{key}:future") if futures else None
    return next(found for found in every_alternative() if (found.option, found.future) == (option, future))


def choose_run(study: Study, key: str) -> tuple[int, int]:
    """Selectors for a sample of the uncertain assumptions, if there are any, and for a replication."""
    sample = 1
    if study.sample_count:
        about = "Each sample is one set of values for the uncertain assumptions."
        sample = st.number_input("Sample", 1, study.sample_count, key=f"{key}:sample", help=about, width=130)
    return sample, st.number_input("Replication", 1, study.run.replications, key=f"{key}:replication", width=130)


def diagram(view: StudyView) -> None:
    """The model's drawing of the first option, if it has one."""
    first = every_alternative()[0]
    if drawn := view.remember("diagram", lambda: model_of(view.study).diagram(first.parameters)):
        show.picture(drawn)


def pictures(view: StudyView) -> None:
    """The model's figures of one chosen replication."""
    study, model = view.study, model_of(view.study)
    with st.container(horizontal=True):
        alternative = choose(view, "one-run")
        sample, replication = choose_run(study, "one-run")
    run = at_sample(study, alternative, sample)
    drawn = jobs.ensure(
        "one run",
        (run.key, study.run.seed, sample, replication),
        "Tracing one replication",
        lambda _: model.pictures(run.parameters, trace_run(study, alternative, replication, sample=sample)[1]),
    )
    for picture in drawn or ():
        show.picture(picture)
    if drawn is not None and not drawn:
        show.info("This model draws no pictures. Its event trace is on the page Record and checks.")

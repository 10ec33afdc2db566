"""A model's own pictures: of the system, and of one replication."""

import streamlit as st

from dss.dashboard.shell import jobs
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import show
from dss.dashboard.workshop.forms import every_alternative
from dss.simulation.runner import trace_run
from dss.study.alternatives import Alternative, model_of


def choose(view: StudyView, key: str) -> Alternative:
    """Selectors for an option and a future, starting on the leader."""
    study, ranking = view.study, view.agreed
    options = [option.name for option in study.options]
    option = st.selectbox("Option", options, options.index(ranking.leader) if ranking else 0, key=f"{key}:option")
    futures = [future.name for future in study.futures]
    future = st.selectbox("Future", futures, key=f"{key}:future") if futures else None
    return next(found for found in every_alternative() if (found.option, found.future) == (option, future))


def diagram(view: StudyView) -> None:
    first = every_alternative()[0]
    if drawn := view.remember("diagram", lambda: model_of(view.study).diagram(first.parameters)):
        show.picture(drawn)


def pictures(view: StudyView) -> None:
    study, model = view.study, model_of(view.study)
    with st.container(horizontal=True):
        alternative = choose(view, "one-run")
        replication = st.number_input("Replication", 1, study.run.replications, width=150)
    drawn = jobs.ensure(
        "one run",
        (alternative.key, study.run.seed, replication),
        "Tracing one replication",
        lambda _: model.pictures(alternative.parameters, trace_run(study, alternative, replication)[1]),
    )
    for picture in drawn or ():
        show.picture(picture)
    if drawn is not None and not drawn:
        show.info("This model draws no pictures. Its event trace is on the page Record and checks.")

"""The Run button."""

import streamlit as st

from dss.dashboard import navigation
from dss.dashboard.shell import jobs
from dss.dashboard.shell.session import view
from dss.dashboard.widgets.editing import action
from dss.simulation.runner import Progress, simulate

JOB = "simulate"


def start() -> None:
    """Simulate the open study, and keep its results in the workspace."""
    visitor = view()
    study, saved_as = visitor.study, visitor.revision.study

    def work(progress: Progress) -> None:
        visitor.store.attach(saved_as, simulate(study, visitor.execution(progress)))

    jobs.start(JOB, "Running replications", work)


def busy() -> bool:
    """Whether a run is under way."""
    job = jobs.find(JOB)
    return job is not None and job.running


def button(key: str, label: str = "Run", then: str = "") -> None:
    """Show the button. `then` is a page to go to while it runs."""

    def click() -> None:
        start()
        if then:
            navigation.go(then)

    st.button(label, key=key, type="primary", icon=":material/play_arrow:", on_click=action(click), disabled=busy())

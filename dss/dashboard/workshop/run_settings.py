"""What is about to be run, and the controls for it."""

import streamlit as st

from dss.common import limits
from dss.common.formatting import counted
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import bound, follow
from dss.study.checks import warnings
from dss.study.edits import with_run


def status(view: StudyView) -> str:
    """How much there is to run, and whether it has been."""
    study = view.study
    size = [counted(len(study.options), "option"), *([counted(len(study.futures), "future")] if study.futures else [])]
    if study.model is None:
        source = f"come from {study.table.source or 'a table'}" if study.table else "are judged scores"
        return f"The results of {' in '.join(size)} {source}: there is nothing to run."
    size += [counted(study.sample_count, "sampled future")] * bool(study.uncertainties)
    plan = " × ".join([*size, counted(study.run.replications, "replication")])
    return f"Ready to run {plan}." if view.matched.missing or view.matched.stale else f"Results are in for {plan}."


def controls(view: StudyView) -> None:
    """The Run button, with the samples, the replications, the seed and the cluster; then the model's warnings."""
    run, sampled = view.study.run, bool(view.study.uncertainties)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        running.button("run")
        if sampled:
            samples = bound(
                "samples", run.samples, "Change the samples", lambda study, new: with_run(study, samples=new)
            )
            about = "Futures drawn from the uncertainties. A power of two, such as 64, 128 or 256, spreads them best."
            st.number_input("Samples", 1, limits.SAMPLES, step=1, width=150, help=about, **samples)
        about = "Runs of each option in each sample. Two are enough to tell noise from the effect of a parameter."
        replications = bound("replications", run.replications, "Change the replications", with_run)
        st.number_input(
            "Replications", 1, limits.REPLICATIONS, step=1, width=150, help=about if sampled else None, **replications
        )
        seed = bound("seed", min(run.seed, 2**53 - 1), "Change the seed", lambda study, new: with_run(study, seed=new))
        st.number_input("Seed", 0, step=1, width=150, help="The same seed gives the same numbers.", **seed)
        with st.popover("On a cluster" if view.scheduler else "On this machine", icon=":material/dns:"):
            st.text_input(
                "Dask scheduler",
                placeholder="tcp://127.0.0.1:8786",
                help="Leave it empty to use this machine's cores. The numbers are the same either way.",
                **follow("scheduler", view.scheduler or ""),
                on_change=lambda: setattr(view, "scheduler", st.session_state["scheduler"].strip() or None),
            )
    for warning in view.remember("warnings", lambda: warnings(view.study))[:5]:
        show.warning(warning)

"""Starting a search, and showing what it found."""

import streamlit as st

from dss.charts import search as charts
from dss.dashboard import navigation
from dss.dashboard.shell import jobs
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action
from dss.decision.trade_offs import cost_criteria
from dss.experiments.search.optimisation import search
from dss.experiments.search.result import SearchResult
from dss.study.schema import Study

JOB = "search"


def button() -> None:
    """Draw the button that starts the search."""
    job = jobs.find(JOB)
    off = view().study.search is None or bool(job and job.running)
    st.button("Search", type="primary", icon=":material/search:", on_click=action(_start), disabled=off)


def outdated(found: SearchResult) -> bool:
    """Whether an edit has changed what the search would find. Adding options to frozen ranges has not."""
    then, now = found.listed.study, view().study

    def essence(study: Study) -> object:
        criteria = [(c.name, c.source, c.value, c.importance) for c in study.criteria]
        base = [option.parameters for option in study.options if option.name == found.base]
        conditions = study.parameters, study.futures, study.uncertainties
        return study.model, conditions, study.run, study.limits, study.search, criteria, base

    return essence(then) != essence(now)


def findings(found: SearchResult) -> None:
    """Draw what was tried, the finalists, and the button that adds them to the study."""
    criteria = found.listed.criteria
    for warning in view().remember((found, "warnings"), lambda: found.unequal_conditions):
        show.warning(warning)
    place = st.container()
    costs = []
    if len(criteria) > 1:
        costs = st.multiselect(
            "Count as cost",
            criteria,
            cost_criteria(found.listed),
            placeholder="Choose criteria to see cost against benefit",
            help="Benefit is the score on all other criteria. No design beats one on the frontier on both counts.",
            width=572,
        )
    with place:
        # Kept with the view's memory, since thousands of labelled dots are slow to make.
        show.chart(view().remember((found, *costs), lambda: charts.frontier(found, costs) or charts.progress(found)))
    show.heading("Finalists", "The best designs that differ from each other, beside the best listed option.")
    show.table(view().remember(found, lambda: charts.finalists(found)))
    show.text(*found.notes, found.listed.study.caveat, quiet=True)
    if not outdated(found):
        _adding(found)


def _adding(found: SearchResult) -> None:
    notes = {option.note for option in view().study.options}
    names = [finalist.name for finalist in found.finalists if finalist.note not in notes]
    if names:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            chosen = st.multiselect("Finalists to add", names, names[:1], width=416)
            st.button(
                "Add to the study",
                type="primary",
                disabled=not chosen,
                on_click=action(lambda: _add(found, chosen)),
                help="They run on the study's own seed, so their scores differ a little. The ranges are frozen.",
            )
    if len(names) < len(found.finalists):
        navigation.link("ranking", "See the added designs in the ranking")


def _start() -> None:
    visitor = view()
    study = visitor.study
    jobs.start(JOB, "Trying designs", lambda progress: search(study, visitor.execution(progress)))


def _add(found: SearchResult, names: list[str]) -> None:
    view().commit(found.added_to(view().study, names), "Add designs from the search")
    running.start()

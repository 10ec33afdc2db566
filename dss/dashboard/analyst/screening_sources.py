"""The three places that a screening comes from. Each draws its controls, and returns a finding or what to do next."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dss.charts.screening import follow_up_table
from dss.common.formatting import counted, listing
from dss.dashboard.analyst import screening_plan
from dss.dashboard.analyst.analysis_panel import upload
from dss.dashboard.shell import jobs
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action, edit
from dss.experiments.screening import tables
from dss.experiments.screening.finding import ScreeningResult
from dss.experiments.screening.follow_up import FollowUp, search_retained
from dss.experiments.screening.runs import NOTED, StudyScreening, screen_study
from dss.study.schema import Study

Offer = Callable[[ScreeningResult], None]
"""Draws what can be done with the best setting."""
Source = tuple[ScreeningResult | str, Offer | None]

_JOB, _SEARCH = "screening", "screened search"
_MOST_ADDED = 10


def study() -> Source:
    """The open study's own screening."""
    current = view().study
    if current.model is None:
        return "This study has no model to vary. Choose A file to screen runs that were made elsewhere.", None
    with st.expander("Factors and design", expanded=current.screening is None, key="screening-plan"):
        screening_plan.editor(current)
    if current.screening is None:
        return "Choose the parameters to screen.", None
    job = jobs.find(_JOB)
    fresh = job is not None and job.inputs == _inputs(current)
    if not (job and (job.running or (fresh and job.result))):
        st.button("Run the screening", type="primary", icon=":material/play_arrow:", on_click=action(_start))
    screening: StudyScreening | None = jobs.watch(_JOB) if job and (fresh or job.running) else None
    if screening is None:
        changed = "The study has changed since the last screening. " * bool(job and job.result)
        return changed + screening_plan.summary(current, current.screening), None
    return screening.found, lambda found: _offer(replace(screening, found=found))


def file() -> Source:
    """An uploaded table of runs."""
    table = upload("screening")
    if table is None:
        return "Upload a two-level design: a row for each run, a column for each factor, then the response.", None
    own = f"screening:{hash((table.name, table.columns))}"
    with show.errors():
        choices = tables.responses_in(table)
        with st.container(horizontal=True):
            response = st.selectbox("Response", choices, len(choices) - 1, key=f"{own}:response")
            factors = st.multiselect(
                "Factors", table.columns, placeholder="Every column with two levels", key=f"{own}:factors"
            )
        return tables.screen_table(table, response, factors), None
    return "These runs cannot be screened yet.", None


def example() -> Source:
    """One of the published examples."""
    every = tables.worked_examples()
    name = st.selectbox(
        "Published runs, not simulated here", list(every), format_func=lambda name: every[name]["title"], width=320
    )
    return tables.screen_example(name), None


def _inputs(study: Study) -> object:
    """What a screening depends on. Adding its best cells as options changes none of it."""
    others = {option.name for option in study.options if option.note.startswith(NOTED)}
    varied = study.screening and study.screening.option
    options = [(o.name, o.parameters) for o in study.options if o.name not in others or o.name == varied]
    criteria = [(c.source, c.value, c.frozen_range, c.importance) for c in study.criteria]
    return study.screening, study.parameters, study.run, study.futures, study.uncertainties, options, criteria


def _start() -> None:
    visitor = view()
    current = visitor.study
    jobs.start(_JOB, "Screening", lambda progress: screen_study(current, visitor.execution(progress)), _inputs(current))


def _offer(screening: StudyScreening) -> None:
    _search(screening)
    most = min(_MOST_ADDED, len(screening.found.best_cells()))
    show.heading("Observed means")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = st.number_input("How many", 1, most, min(3, most), width=140)
        add = edit(f"Add {counted(count, 'screened setting')}", lambda study: screening.with_best_cells(study, count))
        st.button("Add the best as options", icon=":material/add:", on_click=add)
    added = [option.name for option in view().study.options if option.note.startswith(NOTED)]
    show.text(
        f"In the study: {listing(added)}." * bool(added),
        f"Factors that do not matter keep their values in {screening.base.option}. Add a setting only if its levels "
        "are yours to choose, and not just assumptions.",
        quiet=True,
    )


def _search(screening: StudyScreening) -> None:
    visitor, job = view(), jobs.find(_SEARCH)
    inputs = screening.found.effects, screening.found.response

    def start() -> None:
        compare = st.session_state["screening:compare"]
        jobs.start(
            _SEARCH,
            "Trying designs",
            lambda progress: search_retained(screening, visitor.execution(progress), compare=compare),
            inputs,
        )

    with st.container(horizontal=True, vertical_alignment="center"):
        busy = bool(job and job.running)
        st.button(
            "Search the factors that matter",
            type="primary",
            icon=":material/search:",
            on_click=action(start),
            disabled=busy,
        )
        st.checkbox("Compare with a search over all factors", True, key="screening:compare")
    found: FollowUp | None = jobs.watch(_SEARCH) if job and (job.running or job.inputs == inputs) else None
    if found:
        show.answer(*found.sentences)
        for note in visitor.remember(found, lambda: found.notes):
            show.warning(note)
        show.table(follow_up_table(found), "follow-up")
        st.button(
            "Add this setting as an option", icon=":material/add:", on_click=edit("Add a setting", found.added_to)
        )

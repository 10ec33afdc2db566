"""The visitor's view, and what a page needs from it before it can draw."""

import functools
from typing import NoReturn

import streamlit as st

from dss.dashboard import navigation
from dss.dashboard.shell import access
from dss.dashboard.shell.study_view import StudyView
from dss.decision.ranking import Ranking
from dss.results.table import Results
from dss.study.bundled import FLAGSHIP
from dss.study.loading import load_bundled
from dss.study.schema import Study
from dss.workspace.store import Revision, Store


@functools.cache
def store() -> Store:
    """The workspace's studies, shared by all visitors."""
    return Store()


@functools.cache
def flagship() -> Study:
    """The bundled study that an empty workspace starts with."""
    return load_bundled(FLAGSHIP)


def current_or_flagship() -> Revision:
    """The study that was used last, or else the flagship."""
    return store().current() or store().resume(flagship(), "Open the example")


def begin() -> StudyView:
    """Called by the entry script before each page."""
    if "view" not in st.session_state:
        st.session_state["view"] = StudyView(store(), current_or_flagship(), access.visitor().role)
    view().refresh()
    return view()


def view() -> StudyView:
    """This visitor's view of the open study."""
    found: StudyView = st.session_state["view"]
    return found


def need_results() -> Results:
    """The results, or else the page ends here and says what to do."""
    return view().results or _stop("There are no results yet.", "simulate", "Run the simulation")


def need_ranking() -> Ranking:
    """The ranking on screen, or else the page ends here and says what to do."""
    need_results()
    return view().ranking or _stop("The study has no criteria yet.", "values", "Add criteria")


def need_agreed() -> Ranking:
    """The same as it was saved, without this visitor's slider experiments."""
    on_screen = need_ranking()
    return view().agreed or on_screen


def need_model(*, what: str = "a model") -> None:
    """End the page here unless the study has a model."""
    if view().study.model is None:
        _stop(f"This page needs a study of {what}.", "studies", "Open or start one")


def _stop(message: str, page: str, action: str) -> NoReturn:
    if view().editable:
        st.info(message)
        navigation.link(page, action)
    else:
        st.info(f"{message} This page will change when the facilitator is ready.")
    st.stop()

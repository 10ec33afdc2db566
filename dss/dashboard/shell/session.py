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
from dss.workspace.store import Revision, Store


@functools.cache
def store() -> Store:
    return Store()


def current_or_flagship() -> Revision:
    return store().current() or store().resume(load_bundled(FLAGSHIP), "Open the example")


def begin() -> StudyView:
    """Called by the entry script before each page."""
    if "view" not in st.session_state:
        st.session_state["view"] = StudyView(store(), current_or_flagship(), access.visitor().role)
    view().refresh()
    return view()


def view() -> StudyView:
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


def need_model(name: str = "", what: str = "a model") -> None:
    """End the page here unless the study has a model, or the model `name`."""
    if view().study.model is None or name not in ("", view().study.model):
        _stop(f"This page needs a study of {what}.", "studies", "Open or start one")


def _stop(message: str, page: str, action: str) -> NoReturn:
    if view().editable:
        st.info(message)
        navigation.link(page, action)
    else:
        st.info(f"{message} Reload this page once the facilitator is ready.")
    st.stop()

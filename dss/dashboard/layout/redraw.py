"""What surrounds every page: the visitor's role, the navigation, the notices, and errors that no page caught."""

import contextlib
import functools
import logging

import streamlit as st

from dss.common.errors import InputError
from dss.common.resources import ASSETS
from dss.dashboard import navigation
from dss.dashboard.layout import notices, tab
from dss.dashboard.shell import access, jobs, session
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action

_log = logging.getLogger("dss")


def draw() -> None:
    """Draw the page that was asked for. No traceback reaches the screen."""
    st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=250)
    st.html(_style())
    try:
        _draw()
    except InputError as error:
        show.error(error)
    except Exception:
        _log.exception("A page failed")
        show.error("Something went wrong on this page. Your work is saved; the terminal has the details.")


def _draw() -> None:
    role = access.admit(session.store())
    if role is None:
        st.session_state.pop("view", None)
        navigation.refuse(lambda: show.answer("You need a link to get in.", "Ask the facilitator for a current one."))
        return
    was_running = "view" in st.session_state and running.busy()
    view = session.begin()
    if _runs_on_opening(view):
        running.start()
        was_running = True
    page = navigation.route(role, view.study)
    try:
        tab.attach()
        if role != "participant":
            st.logo(str(ASSETS / "icon.svg"), size="large")
            _study_bar(view)
            with st.container(key="notices"), contextlib.suppress(InputError):  # The page reports it.
                notices.draw(view, was_running or running.busy())
            # Always present and out of the flow, so that the sliders do not jump when the first one is moved.
            with st.container(key="trial"):
                if view.trial:
                    notices.trial(view)
        page.run()
    finally:
        view.settle()


def _runs_on_opening(view: StudyView) -> bool:
    """The flagship opens on its advice. Other studies may take long, so they wait to be asked."""
    unrun = view.editable and view.stored is None and jobs.find(running.JOB) is None
    return unrun and view.remember("flagship", lambda: view.study == session.flagship())


def _study_bar(view: StudyView) -> None:
    with st.container(key="study-bar", horizontal=True, vertical_alignment="center"):
        show.text(view.study.title, quiet=True)
        if view.editable:
            saved = f"Every edit is saved. The last was: {show.md(view.revision.label)}"
            st.button(
                "Undo",
                icon=":material/undo:",
                type="tertiary",
                disabled=view.revision.undoes_to is None and not view.trial,
                on_click=action(view.undo),
                help="Takes back your last move." if view.trial else saved,
            )


@functools.cache
def _style() -> str:
    return f"<style>{''.join((ASSETS / name).read_text('utf-8') for name in ('dashboard.css', 'tables.css'))}</style>"

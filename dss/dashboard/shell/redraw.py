"""What surrounds every page: the visitor's role, the navigation, the notices, and the last word on errors."""

import contextlib
import functools
import logging

import streamlit as st

from dss.dashboard import access, navigation, notices, running, session, show
from dss.dashboard.desk import Desk
from dss.dashboard.editing import action
from dss.errors import InputError
from dss.resources import ASSETS

_log = logging.getLogger("dss")


def draw() -> None:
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
        st.session_state.pop("desk", None)
        navigation.refuse(lambda: show.answer("You need a link to get in.", "Ask the facilitator for a current one."))
        return
    was_running = "desk" in st.session_state and running.busy()
    desk = session.begin()
    page = navigation.route(role, desk.study)
    try:
        if role != "participant":
            st.logo(str(ASSETS / "icon.svg"), size="large")
            _study_bar(desk)
            with st.container(key="notices"), contextlib.suppress(InputError):  # The page reports it.
                notices.draw(desk, was_running or running.busy())
            # Always present and out of the flow, so that the sliders do not jump when the first one is moved.
            with st.container(key="trial"):
                if desk.trial:
                    notices.trial(desk)
        page.run()
    finally:
        desk.settle()


def _study_bar(desk: Desk) -> None:
    with st.container(key="study-bar", horizontal=True, vertical_alignment="center"):
        show.text(desk.study.title, quiet=True)
        if desk.editable:
            st.button(
                "Undo",
                icon=":material/undo:",
                type="tertiary",
                disabled=desk.revision.undoes_to is None,
                on_click=action(desk.undo),
                help=f"Every edit is saved. The last was: {show.md(desk.revision.label)}",
            )


@functools.cache
def _style() -> str:
    return f"<style>{''.join((ASSETS / name).read_text('utf-8') for name in ('dashboard.css', 'tables.css'))}</style>"

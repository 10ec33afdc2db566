"""The studies to open: the bundled ones, and those in the workspace."""

import functools

import streamlit as st

from dss.common.formatting import counted
from dss.dashboard import navigation
from dss.dashboard.room import history
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action
from dss.study.bundled import Example, examples
from dss.study.loading import load_bundled
from dss.workspace.store import Revision

_PER_ROW = 3


def open_study() -> None:
    """The open study, and the next thing to do with it."""
    study = view().study
    show.answer(study.title, study.question)
    show.text(study.description, quiet=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        if view().results is None:
            running.button("run", then="simulate")
        else:
            navigation.link("ranking", "See the ranking")
        navigation.link("frame", "See its options")


def bundled() -> None:
    every = examples()
    for start in range(0, len(every), _PER_ROW):
        for example, column in zip(every[start : start + _PER_ROW], st.columns(_PER_ROW), strict=False):
            with column, st.container(border=True, height="stretch", key=f"example-{example.name}"):
                show.heading(example.title)
                show.text(example.question)
                st.space("stretch")
                with st.container(horizontal=True):
                    resume = action(functools.partial(_open, example, afresh=False))
                    st.button("Open", key=f"open:{example.name}", on_click=resume, help="With any edits that you made.")
                    afresh = action(functools.partial(_open, example, afresh=True))
                    st.button("Start a copy", key=f"copy:{example.name}", type="tertiary", on_click=afresh)


def saved() -> None:
    for revision in view().store.studies():
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            with st.container(gap=None):
                show.text(revision.title)
                show.text(f"{counted(revision.number, 'revision')}, the last on {history.when(revision)}", quiet=True)
            is_open = revision.study == view().revision.study
            opening = action(functools.partial(enter, revision))
            st.button(
                "Is open" if is_open else "Open", key=f"saved:{revision.study}", disabled=is_open, on_click=opening
            )
            with st.popover("Delete", disabled=is_open, key=f"ask:{revision.study}"):
                show.text("This deletes the study with all its history, for good.")
                st.button(
                    "Delete it", key=f"delete:{revision.study}", on_click=action(functools.partial(_delete, revision))
                )


def enter(revision: Revision, page: str = "") -> None:
    """For a callback: open a study, at `page` or else at the page that it is ready for."""
    view().open(revision)
    navigation.go(page or ("ranking" if view().scored else "simulate"))


def _open(example: Example, *, afresh: bool) -> None:
    view().require_facilitator()
    study, store = load_bundled(example.name), view().store
    enter(store.create(study, "Copy the example") if afresh else store.resume(study, "Open the example"))


def _delete(revision: Revision) -> None:
    view().require_facilitator()
    view().store.delete(revision.study)

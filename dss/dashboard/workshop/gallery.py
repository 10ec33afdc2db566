"""The studies to open: the bundled ones, and those in the workspace."""

import base64
import functools

import streamlit as st

from dss.charts import bars
from dss.common.formatting import counted
from dss.common.resources import ASSETS
from dss.dashboard import navigation
from dss.dashboard.shell import session
from dss.dashboard.shell.messages import when
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import advice, drafts, running, show
from dss.dashboard.widgets.editing import action
from dss.study.bundled import Example, examples
from dss.study.loading import load_bundled
from dss.workspace.store import Revision

_PER_ROW = 4


def open_study() -> None:
    """The open study's advice, or else the study and the next thing to do with it."""
    study, ranking = view().study, view().scored and view().ranking
    if ranking:
        words = advice.worded(ranking)
        left, right = st.columns([4, 3], gap="medium")
        with left, st.container(key="advice"):
            show.text(study.question, quiet=True)
            show.answer(words.answer, words.next_step)
            advice.doubts(words)
        with right, st.container(key="cautions"):
            show.bars(bars.leaders(ranking), "leaders")
            advice.cautions(words)
    else:
        show.answer(study.title, study.question)
        show.text(study.description, quiet=True)
    with st.container(horizontal=True, vertical_alignment="center"):
        if view().results is None:
            running.button("run", then="simulate")
        elif ranking:
            navigation.link("summary", "Read the summary")
            navigation.link("ranking", "See the ranking")
        else:
            navigation.link("values", "Set out the criteria")
        navigation.link("frame", "See its options")


def bundled() -> None:
    """A card for each bundled study. Those that belong together come first, under their group's name."""
    groups = dict.fromkeys(sorted((example.group for example in examples()), key=lambda group: not group))
    for group in groups:
        show.heading(group or "Other systems")
        members = [example for example in examples() if example.group == group]
        for start in range(0, len(members), _PER_ROW):
            for example, column in zip(members[start : start + _PER_ROW], st.columns(_PER_ROW), strict=False):
                with column, st.container(border=True, height="stretch", key=f"example-{example.name}"):
                    _card(example)


def _card(example: Example) -> None:
    st.html(_picture(example.name))
    show.heading(example.title)
    show.text(example.purpose or example.question, quiet=True)
    st.space("stretch")
    with st.container(horizontal=True):
        resume = action(functools.partial(_open, example, afresh=False))
        st.button("Open", key=f"open:{example.name}", on_click=resume, help="With any edits that you made.")
        afresh = action(functools.partial(_open, example, afresh=True))
        st.button("Start a copy", key=f"copy:{example.name}", type="tertiary", on_click=afresh)


@functools.cache
def _picture(name: str) -> str:
    """The study's drawing in assets/gallery, or else a general one."""
    path = next(path for stem in (name, "default") if (path := ASSETS / "gallery" / f"{stem}.svg").exists())
    source = f"data:image/svg+xml;base64,{base64.b64encode(path.read_bytes()).decode()}"
    return f'<img class="wp-picture" alt="" src="{source}">'


def saved() -> None:
    """The workspace's studies, to open or delete."""
    for revision in view().store.studies():
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            with st.container(gap=None):
                show.text(revision.title)
                show.text(f"{counted(revision.number, 'revision')}, the last on {when(revision.made)}", quiet=True)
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
    ready = "studies" if view().study == session.flagship() else "ranking" if view().scored else "simulate"
    navigation.go(page or ready)


def _open(example: Example, *, afresh: bool) -> None:
    view().require_facilitator()
    study, store = load_bundled(example.name), view().store
    enter(store.create(study, "Copy the example") if afresh else store.resume(study, "Open the example"))


def _delete(revision: Revision) -> None:
    view().require_facilitator()
    view().store.delete(revision.study)
    drafts.discard(revision.study)

"""What every page must tell the room first: a refused edit, a run, stale results, moved ranges, an unkept trial."""

import streamlit as st

from dss.common.formatting import listing, quoted
from dss.dashboard.shell import jobs
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action, edit
from dss.study.schema import Study


def draw(view: StudyView, was_running: bool) -> None:
    """`was_running` is from before the view last looked for results, so a run that has just ended is not missed."""
    if view.refusal:
        show.error(view.refusal)
        view.refusal = ""
    if view.editable:
        if was_running and not running.busy():
            st.rerun()
        jobs.watch(running.JOB)
    if not running.busy():
        _stale(view)
    if view.editable and view.moved:
        _moved(view)


def trial(view: StudyView) -> None:
    """The bar that offers to keep or throw away the visitor's trial."""
    with _bar("trial"):
        # On a phone the sliders are a screen away from the ranking.
        leads = f" {quoted(ranking.leader)} scores highest." if (ranking := view.scored and view.ranking) else ""
        private = "Nothing is saved yet." if view.editable else "Only you see them."
        show.text(f"You are trying other swings or curves. {private}{leads}")
        if view.editable:
            st.button("Keep", type="primary", on_click=action(view.keep_trial))
        st.button("Throw away", on_click=view.drop_trial)


def _bar(name: str) -> "st.delta_generator.DeltaGenerator":
    return st.container(key=f"notice-{name}", horizontal=True, vertical_alignment="center")


def _stale(view: StudyView) -> None:
    matched = view.matched
    if view.stored is None or not (matched.stale or matched.missing):
        return
    everything = len(view.study.options)
    parts = []
    if matched.stale:
        whose = "The results" if len(matched.stale) == everything else f"The results of {listing(matched.stale, 3)}"
        parts.append(f"{whose} are stale: the study has changed since they were run.")
    if len(matched.missing) == everything:
        parts.append("The study has changed too much for its earlier results to apply.")
    elif matched.missing:
        parts.append(f"No results yet for {listing(matched.missing, 3)}, so not ranked.")
    with _bar("stale"):
        show.text(" ".join(parts))
        if view.editable:
            running.button("run-again", "Run again")


def _moved(view: StudyView) -> None:
    earlier = {move.before.name: move.before.observed for move in view.moved}

    def freeze(study: Study) -> Study:
        return study.changed(
            criteria=[dict(c) | {"frozen_range": earlier.get(c.name, c.frozen_range)} for c in study.criteria]
        )

    first = view.moved[0]
    others = f" So did the range of {listing(list(earlier)[1:], 3)}." if len(earlier) > 1 else ""
    with _bar("moved"):
        change = f"now runs {first.after.swing_text}, not {first.before.swing_text}"
        show.text(f"A range moved, so its swing means something else: {first.after.name} {change}.{others}")
        st.button("Keep the old ranges", on_click=edit("Freeze the earlier ranges", freeze))
        st.button("Accept the new ranges", on_click=view.moved.clear)

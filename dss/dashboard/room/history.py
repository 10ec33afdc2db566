"""Snapshots, what changed between two revisions, and going back."""

import streamlit as st

from dss.charts import tables
from dss.charts.text_table import TextTable
from dss.common import limits
from dss.dashboard.shell.messages import when
from dss.dashboard.shell.session import view
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action
from dss.study.changes import changes
from dss.wording import sentences
from dss.workspace.store import Revision

_MOST_CHANGES = 40


def panel() -> None:
    """Name a snapshot, compare two revisions, and list every edit."""
    store, head = view().store, view().revision
    revisions = {revision.number: revision for revision in store.history(head.study)}
    snapshots = store.snapshots(head.study)
    named = {n: ", ".join(name for name, at in snapshots.items() if at == n) for n in snapshots.values()}

    def snapshot() -> None:
        view().require_facilitator()
        store.snapshot(head, st.session_state["snapshot"])

    with (
        st.form("snapshots", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Name this moment", placeholder="Before the vote", max_chars=limits.NAME_LENGTH, key="snapshot", width=420
        )
        st.form_submit_button("Take a snapshot", icon=":material/bookmark_add:", on_click=action(snapshot))
    if len(revisions) > 1:
        _compare(revisions, named)
    show.heading("Every edit")
    rows = [[f"{number:,}", when(r.made), r.label, named.get(number, "")] for number, r in revisions.items()]
    show.table(TextTable(["Revision", "When", "What", "Snapshot"], rows))


def _compare(revisions: dict[int, Revision], named: dict[int, str]) -> None:
    latest = view().revision.number
    labels = {n: f"Snapshot: {named[n]}" if n in named else f"{n}: {r.label}" for n, r in revisions.items()}
    numbers = sorted(revisions, key=lambda number: (number != latest, number not in named, -number))
    show.heading("What changed")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        first = st.selectbox("From", numbers, 1, format_func=labels.__getitem__)
        second = st.selectbox("To", numbers, 0, format_func=labels.__getitem__)
        back = action(lambda: view().restore(first, f"Go back to {named.get(first, f'revision {first}')}"))
        st.button("Go back to the first", icon=":material/history:", on_click=back, help="Nothing later is lost.")
    before, after = (StudyView(view().store, revisions[number], lambda: "viewer") for number in (first, second))
    found = changes(before.study, after.study)
    left, right = st.columns(2, gap="large")
    with left:
        rest = len(found) - _MOST_CHANGES
        show.bullets(found[:_MOST_CHANGES] + [f"And {rest:,} more."] * (rest > 0) or ["Nothing differs."])
    with right:
        if before.scored and after.scored:
            show.text(sentences.change_of_leader(before.scored, after.scored))
            show.table(tables.before_and_after(before.scored, after.scored))
        else:
            show.text("One of the two has no ranking to compare.", quiet=True)

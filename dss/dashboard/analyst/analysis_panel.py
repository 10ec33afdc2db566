"""What the procedures of output analysis and input fitting share: where things go, and how a finding is shown."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from dss.charts.output import pictures
from dss.charts.text_table import TextTable
from dss.common.plotting import colours
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import edit
from dss.dashboard.widgets.uploads import table_upload
from dss.models.contract import Picture
from dss.statistics.findings import Finding
from dss.statistics.output.replications import Target
from dss.study.schema import Study
from dss.tables.reading import Table
from dss.tables.runs import as_runs

T = TypeVar("T")


class Panel:
    """One procedure's part of the page, on `table` or, if that is None, on the open study.

    The answer is drawn last but stands first, so the places are reserved in order.
    """

    def __init__(self, table: Table | None) -> None:
        self.table = table
        self._head = st.container()
        self.controls = st.container(horizontal=True, vertical_alignment="bottom")
        self.advice = st.container()

    def choice(self, name: str) -> dict[str, Any]:
        """Arguments for a widget that keeps its value from tab to tab, for as long as the data are the same."""
        data = (self.table.name, self.table.sheet, self.table.columns) if self.table else view().revision.study
        return {"key": f"analysis-{hash(data)}-{name}", "persist_state": "session"}

    def kept(self, name: str, choices: object, compute: Callable[[], T]) -> T:
        """The last result of that name, if the table and `choices` are the same: a million rows are read once."""
        slot, inputs = f"analysis-kept-{name}", (self.table, choices)
        if slot not in st.session_state or st.session_state[slot][0] != inputs:
            st.session_state[slot] = inputs, compute()
        found: T = st.session_state[slot][1]
        return found

    def runs(self, table: Table, series: bool = False) -> Table:
        """The table as `as_runs` gives it, which from here on is the panel's own."""
        self.table = self.kept(f"runs-{series}", None, lambda: as_runs(table, series=series))
        return self.table

    def confidence(self) -> float:
        """Draw the field for the confidence, and return it as a share."""
        choice = self.choice("confidence")
        return self.controls.number_input("Confidence (%)", 50.0, 99.99, 95.0, 1.0, "%g", width=130, **choice) / 100

    def target(self, unit: str) -> Target:
        """Draw the fields for a target half-width, and return it."""
        size = self.controls.number_input(
            "Target half-width", 0.0, None, 5.0, 1.0, "%g", width=140, **self.choice("half-width")
        )
        names = {True: "% of the mean", False: unit or "absolute"}
        relative = self.controls.selectbox(
            "In", names, format_func=names.__getitem__, width=160, **self.choice("relative")
        )
        return Target(size, relative)

    def prompt(self, sentence: str) -> None:
        """In place of the answer, what is still needed for one."""
        with self._head:
            show.answer(sentence)

    def report(
        self, finding: Finding, label: str, unit: str, notes: Sequence[str] = (), drawn: Sequence[Picture] = ()
    ) -> None:
        """The conclusion, its figures (`drawn`, or else its own), its table and, on request, its working."""
        self.prompt(finding.conclusion(unit))
        cautions = list(finding.warnings())
        for caution in cautions[:1]:
            show.warning(caution)
        shades = {} if self.table else colours(option.name for option in view().study.options)
        for picture in drawn or pictures(finding, label, unit, shades):
            show.picture(picture)
        show.bullets(cautions[1:])
        rows = finding.table()
        cells = [list(row.values()) for row in rows]
        numeric = [place for place, cell in enumerate(cells[0]) if place and not cell[:1].isalpha()]
        show.table(TextTable(list(rows[0]), cells, numeric), "finding")
        show.text(*(self.table.notes if self.table else ()), *notes, quiet=True)
        steps = st.expander("Show the steps", key="analysis-steps", on_change="rerun")
        if steps.open:
            with steps:
                show.table(TextTable(["Step", "Working"], list(finding.steps())), "steps")


def upload(key: str) -> Table | None:
    """The uploader, folded away once it has a table so that the answer is in view.

    Leaving the page empties an uploader, so its table is kept until another file takes its place.
    """
    state, slot = st.session_state, f"analysis-table-{key}"
    before: Table | None = state.get(slot)
    with st.expander(show.md(_label(before)), expanded=before is None, icon=":material/table:"):
        table = table_upload(key)
    if state.get(f"{key}:file") is None:
        return before
    state[slot] = table
    if _label(table) != _label(before):
        st.rerun()
    return table


def _label(table: Table | None) -> str:
    return table.name if table else "File"


def adopt(action: str, change: Callable[[Study], Study], done: str = "") -> None:
    """The one click that puts a suggestion into the study or, once it is there, the sentence `done`."""
    if done:
        st.success(show.md(done), icon=":material/check:", width="stretch")
    else:
        st.button(show.md(action), type="primary", icon=":material/check:", on_click=edit(action, change))

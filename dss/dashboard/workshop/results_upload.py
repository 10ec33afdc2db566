"""Uploading results: what the files were understood to hold, the questions that they leave open, and the answers."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dss.charts.reading import means_table
from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show, uploads
from dss.dashboard.widgets.editing import follow
from dss.tables.choices import NONE, SUFFIXES, Choices
from dss.tables.contents import Contents
from dss.tables.estimates import Estimates
from dss.tables.importing import File, first_table, read_results
from dss.tables.layouts import LAYOUTS
from dss.tables.questions import OpenQuestion, Question
from dss.tables.spreads import SPREADS
from dss.tables.table import Table
from dss.wording import reading as wording

_CHOICES = "results:choices"
_MOST_COLUMNS = 300


@dataclass(frozen=True)
class Upload:
    """Files that could be read."""

    contents: Contents
    estimates: Estimates
    key: str
    """Changes whenever the files or their reading do."""


def results_upload() -> Upload | None:
    """The uploaded results, once they can be read."""
    view().require_facilitator()
    label = "Results, as a simulator exports them, or a decision matrix. Several files are several options."
    uploaded = st.file_uploader(label, list(SUFFIXES), accept_multiple_files=True, key="results:files")
    if not uploaded:
        return None
    own = ":".join(file.file_id for file in uploaded)
    if st.session_state.get("results:own") != own:
        st.session_state["results:own"], st.session_state[_CHOICES] = own, Choices()
    choices: Choices = st.session_state[_CHOICES]
    files = [(file.name, file.getvalue()) for file in uploaded]
    found, table = uploads.once("results:read", (own, choices), lambda: _read(files, choices, f"{own}:{choices}"))
    sheets = uploads.once("results:sheets", own, lambda: uploads.sheets_of(files[0][1], files[0][0]))
    if isinstance(found, Upload):
        _understood(found)
    elif isinstance(found, OpenQuestion):
        _ask(found.question, 0, f"{found.where}: ")
    else:
        show.error(found)
    needs_panel = not isinstance(found, Upload) or any(not each.answers for each in found.contents.questions)
    with st.expander("Change how it is read", expanded=needs_panel or choices != Choices()):
        if table:
            show.table(
                uploads.preview(table, wording.role_of_columns(found.contents) if isinstance(found, Upload) else {})
            )
        _controls(choices, table, sheets)
    return found if isinstance(found, Upload) else None


def _read(files: list[tuple[str, bytes]], choices: Choices, key: str) -> tuple[Upload | InputError, Table | None]:
    """The results or the error, and the first file's table, whose columns can be given other roles."""
    listed: list[File] = list(files)
    try:
        contents = read_results(listed, choices)
    except InputError as error:
        return error, first_table(listed[0], choices)
    return Upload(contents, Estimates(contents), key), contents.table


def _understood(upload: Upload) -> None:
    contents = upload.contents
    roles = " ".join(f"{role}: {columns}." for role, columns in wording.roles(contents).items())
    show.answer(f"Understood: {wording.headline(contents, upload.estimates)}", roles)
    for number, question in enumerate(contents.questions):
        _ask(question, number)
    show.table(means_table(contents, upload.estimates, most_rows=6), "means")
    more = [f"The first 6 of {len(upload.estimates.names):,} rows are shown."] * (len(upload.estimates.names) > 6)
    show.text(" ".join([*more, *contents.notes, *wording.faulty_cells(contents)]), quiet=True)


def _ask(question: Question, number: int, where: str = "") -> None:
    show.warning(
        where
        + question.text
        + " Say so under 'Change how it is read'." * bool(question.remedy and not question.answers)
    )
    with st.container(horizontal=True):
        for label, changes in question.answers.items():
            st.button(show.md(label), key=f"answer:{number}:{label}", on_click=functools.partial(_change, changes))


def _change(changes: Mapping[str, Any]) -> None:
    st.session_state[_CHOICES] = st.session_state[_CHOICES].updated(changes)


def _controls(choices: Choices, table: Table | None, sheets: tuple[str, ...]) -> None:
    def tied(name: str, offered: Mapping[str, str] | None = None) -> dict[str, Any]:
        key, value = f"choice:{name}", getattr(choices, name)
        if isinstance(value, tuple):
            value = [each for each in value if each in (offered or {})]
        elif offered is not None and value not in offered:
            value = None
        return follow(key, value) | {"on_change": lambda: _change({name: st.session_state[key]})}

    def pick(label: str, name: str, offered: dict[str, str]) -> None:
        uploads.choose(label, offered, **tied(name, offered))

    if table:
        columns = {column: column for column in table.columns[:_MOST_COLUMNS]}
        with st.container(horizontal=True):
            naming = {NONE: "Each file is one option"} | columns
            st.multiselect(
                "Options are named by", list(naming), format_func=naming.__getitem__, placeholder=uploads.AUTOMATIC,
                width=300, **tied("option", naming),
            )  # fmt: skip
            for label, role in (("Replication", "replication"), ("Future", "future"), ("Step of a run", "step")):
                pick(label, role, {NONE: "No column"} | columns)
            st.multiselect("Leave out", list(columns), placeholder="No column", width=300, **tied("ignore", columns))
            pick("Metrics' names, in a long table", "metric_names", columns)
            pick("The number after ±", "spread", {kind: name.capitalize() for kind, name in SPREADS.items()})
            st.number_input(
                "Runs behind each mean", 1, 10**9, None, placeholder="As in the file", width=220, **tied("runs")
            )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        pick("Layout", "layout", {name: layout.title for name, layout in LAYOUTS.items()})
        if len(sheets) > 1:
            pick("Sheet", "sheet", {name: name for name in sheets})
        pick("Decimal mark", "decimal", uploads.MARKS)
        pick("Alphabet", "encoding", uploads.ENCODINGS)
        if choices != Choices():
            st.button("Undo my answers", on_click=lambda: st.session_state.update({_CHOICES: Choices()}))

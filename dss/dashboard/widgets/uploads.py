"""Uploading a plain table: the file, how its text is to be read, and a preview of what was understood."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from dss.charts.text_table import Cell, TextTable
from dss.common.errors import InputError
from dss.common.formatting import counted, number, shortened
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.tables.reading import SUFFIXES, Table, read_table
from dss.tables.workbooks.sheets import Workbook, is_workbook

T = TypeVar("T")

AUTOMATIC = "Work it out"
MARKS = {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
}
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 6, 30


def table_upload(key: str, label: str = "A table, as CSV or a workbook") -> Table | None:
    """The uploaded table, once there is one that can be read."""
    view().require_facilitator()
    file = st.file_uploader(label, type=list(SUFFIXES), key=f"{key}:file")
    if file is None:
        return None
    own = f"{key}:{file.file_id}"
    sheets = once(f"{key}:sheets", own, lambda: sheets_of(file.getvalue(), file.name))
    with st.container(horizontal=True):
        sheet = choose("Sheet", {name: name for name in sheets}, key=f"{own}:sheet") if len(sheets) > 1 else None
        decimal = choose("Decimal mark", MARKS, key=f"{own}:mark")
        encoding = choose("Alphabet", ENCODINGS, key=f"{own}:code")

    def read() -> Table | InputError:
        try:
            return read_table(file.getvalue(), file.name, sheet=sheet, decimal=decimal, encoding=encoding)
        except InputError as error:
            return error

    table = once(f"{key}:read", (own, sheet, decimal, encoding), read)
    if isinstance(table, InputError):
        show.error(table)
        return None
    size = f"Understood: {counted(len(table), 'row')} of {counted(len(table.columns), 'column')}."
    show.text(" ".join([size, *table.notes]), quiet=True)
    show.table(preview(table))
    return table


def choose(label: str, labels: dict[str, str], **arguments: Any) -> str | None:
    """One of the keys of `labels`, or None to leave it to the reader."""
    return st.selectbox(
        label,
        [None, *labels],
        format_func=lambda key: AUTOMATIC if key is None else labels[key],
        width=220,
        **arguments,
    )


def once(slot: str, inputs: object, read: Callable[[], T]) -> T:
    """What `read` gives, kept until `inputs` change. A large file takes seconds, and every click comes through here."""
    if slot not in st.session_state or st.session_state[slot][0] != inputs:
        st.session_state.pop(slot, None)
        with st.spinner("Reading"):
            st.session_state[slot] = (inputs, read())
    kept: T = st.session_state[slot][1]
    return kept


def sheets_of(data: bytes, name: str) -> tuple[str, ...]:
    """A workbook's sheets, so that another can be tried when the first cannot be read."""
    try:
        return Workbook(data, name).sheets if is_workbook(data) else ()
    except InputError:
        return ()


def preview(table: Table, roles: dict[str, str] | None = None) -> TextTable:
    """The first rows as they were understood. Under each heading is its role, its unit or its kind."""
    frame, numeric = table.preview(_PREVIEW_ROWS).iloc[:, :_PREVIEW_COLUMNS], table.numeric_columns()
    under = table.units | (roles or {})
    headings = [Cell(name, under.get(name, "number" if name in numeric else "text")) for name in frame.columns]
    rows = [[shortened(c, 60) if isinstance(c, str) else number(c, 6) for c in row] for row in frame.itertuples()]
    return TextTable(["Row", *headings], rows, [at for at, name in enumerate(frame.columns, 1) if name in numeric])

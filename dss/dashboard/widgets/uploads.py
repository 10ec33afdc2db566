"""Uploading a table: the file, the questions that it leaves open, and a preview of what was understood."""

import streamlit as st

from dss.charts.text_table import Cell, TextTable
from dss.common.errors import InputError
from dss.common.formatting import counted, number
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.tables.reading import SUFFIXES, Table, read_table
from dss.tables.workbooks.sheets import Workbook, is_workbook

_MARKS = {None: "Work it out", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_ENCODINGS = {
    None: "Work it out",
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
    with st.container(horizontal=True):
        sheets = st.container(width="content")
        decimal = st.selectbox(
            "Decimal mark", list(_MARKS), format_func=_MARKS.__getitem__, key=f"{own}:mark", width=200
        )
        encoding = st.selectbox(
            "Alphabet", list(_ENCODINGS), format_func=_ENCODINGS.__getitem__, key=f"{own}:code", width=200
        )
    # A large file takes seconds to read, and every click on the page comes through here.
    asked = (own, st.session_state.get(f"{own}:sheet"), decimal, encoding)
    if st.session_state.get(f"{key}:asked") != asked:
        read: Table | InputError
        try:
            with st.spinner("Reading the table"):
                read = read_table(file.getvalue(), file.name, sheet=asked[1], decimal=decimal, encoding=encoding)
            st.session_state[f"{own}:sheets"] = read.sheets
            st.session_state.setdefault(f"{own}:first", read.sheet)
        except InputError as error:
            read = error
            st.session_state.setdefault(f"{own}:sheets", _sheets(file.getvalue(), file.name))
        st.session_state[f"{key}:asked"], st.session_state[f"{key}:read"] = asked, read
    if len(names := st.session_state.get(f"{own}:sheets", ())) > 1:
        first = st.session_state.setdefault(f"{own}:first", None)
        sheets.selectbox("Sheet", names, first and names.index(first), key=f"{own}:sheet", width=240)
    table: Table | InputError = st.session_state[f"{key}:read"]
    if isinstance(table, InputError):
        show.error(table)
        return None
    size = f"Understood: {counted(len(table), 'row')} of {counted(len(table.columns), 'column')}."
    show.text(" ".join([size, *table.notes]), quiet=True)
    show.table(_preview(table))
    return table


def _sheets(data: bytes, name: str) -> tuple[str, ...]:
    """A workbook's sheets, so that another can be tried when the first cannot be read."""
    try:
        return Workbook(data, name).sheets if is_workbook(data) else ()
    except InputError:
        return ()


def _preview(table: Table) -> TextTable:
    frame, numeric = table.preview(_PREVIEW_ROWS).iloc[:, :_PREVIEW_COLUMNS], table.numeric_columns()
    headings = [Cell(name, table.units.get(name, "number" if name in numeric else "text")) for name in frame.columns]
    rows = [[cell if isinstance(cell, str) else number(cell, 6) for cell in row] for row in frame.itertuples()]
    return TextTable(["Row", *headings], rows, [at for at, name in enumerate(frame.columns, 1) if name in numeric])

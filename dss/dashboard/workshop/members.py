"""A table for a parameter that holds named things of one kind, such as the exits of a room."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.widgets import fields, show
from dss.dashboard.widgets.editing import Row, table_editor
from dss.models.parameters import Collection
from dss.study.schema import Study


def table(collection: Collection, written: Mapping[str, Mapping[str, Any]], key: str, save: fields.Save) -> None:
    """A row for each member, and a column for each of its parameters."""
    columns = {"name": st.column_config.TextColumn("Name", required=True)}
    columns |= {f".{setting.key}": fields.column(setting, default=setting.value) for setting in collection.columns}
    rows = [{"name": name} | {f".{k}": value for k, value in member.items()} for name, member in written.items()]

    def change(study: Study, rows: list[Row]) -> Study:
        names = [(row["name"] or "").strip() for row in rows]
        if not all(names) or len(set(names)) < len(names) or any("." in name for name in names):
            raise InputError("give each row a name of its own, with no full stop in it.")
        given = [{k[1:]: value for k, value in row.items() if k[0] == "." and value is not None} for row in rows]
        return save(study, dict(zip(names, given, strict=True)))

    show.heading(collection.setting.label, show.md(collection.setting.help))
    table_editor(key, rows, columns, f"Set {collection.setting.label}", change, num_rows="dynamic")

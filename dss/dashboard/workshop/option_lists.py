"""Editing the list of options or of futures."""

import functools
from typing import Any

import streamlit as st

from dss.common.errors import InputError
from dss.common.formatting import YES_NO, amount, counted, with_unit
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import fields, show
from dss.dashboard.widgets.editing import WAS, Row, action, edit, table_editor
from dss.dashboard.workshop import forms
from dss.models.parameters import SIMPLE, Setting, settings
from dss.study import option_edits
from dss.study.edits import merged
from dss.study.option_edits import Item, Section
from dss.study.schema import Study

_MOST_COLUMNS = 12


def table(section: Section) -> None:
    """A row for each, with a column for every simple parameter that any of them sets."""
    study, role = view().study, section.removesuffix("s")
    items, varied = getattr(study, section), _varied(study, section)
    columns: dict[str, Any] = {"name": st.column_config.TextColumn(role.capitalize(), required=True, pinned=True)}
    if section == "futures":
        about = "They are scaled to add up to 100%. Leave all empty to count the futures equally."
        columns["probability"] = st.column_config.NumberColumn(
            "Probability (%)", min_value=0, format="%.4g", help=about
        )
    columns |= {f".{setting.key}": fields.column(setting) for setting in varied}
    columns["note"] = st.column_config.TextColumn("Description", width="large")
    rows = [
        {"name": item.name, "note": item.note or None}
        | {f".{setting.key}": item.parameters.get(setting.key) for setting in varied}
        | ({} if getattr(item, "probability", None) is None else {"probability": 100 * item.probability})
        for item in items
    ]
    change = functools.partial(_relist, section)
    table_editor(section, rows, columns, f"Edit the {section}", change, num_rows="delete" if study.table else "dynamic")
    if varied:
        show.text("An empty cell takes the shared value.", quiet=True)
    if study.table:
        _left_out(study, section)


def one(section: Section) -> None:
    """Copy or delete one of them, or set any of its parameters."""
    study, role = view().study, section.removesuffix("s")
    names = [item.name for item in getattr(study, section)]
    if not names:
        return
    key = f"chosen:{section}"

    def copy() -> None:
        view().commit(option_edits.copied(view().study, section, name), f"Copy {name}")
        st.session_state[key] = getattr(view().study, section)[names.index(name) + 1].name

    show.heading(f"One {role}")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox(role.capitalize(), names, key=key, width=420)
        if not study.table:
            st.button("Copy", icon=":material/content_copy:", on_click=action(copy))
        delete = edit(f"Delete {name}", lambda study: option_edits.deleted(study, section, name))
        st.button("Delete", icon=":material/delete:", on_click=delete)
    if study.model:
        forms.form(forms.Owner(section, name))


def grid() -> None:
    """Add an option for every combination of some parameters' levels."""
    study = view().study
    like = st.selectbox("All else as in", [option.name for option in study.options], width=420)
    owner = forms.Owner("options", like)
    every = {s.key: s for s in settings(owner.parameters(study)) if s.kind in SIMPLE and owner.may_set(study, s.key)}
    keys = st.multiselect(
        "Parameters to vary", list(every), format_func=lambda key: every[key].label, placeholder="Choose"
    )
    with show.errors():
        levels = {key: _levels(every[key]) for key in keys}
        count = functools.reduce(lambda total, some: total * len(some), levels.values(), int(bool(levels)))
        add = edit("Add a grid of options", lambda study: option_edits.with_grid(study, like, levels))
        st.button(f"Add {counted(count, 'option')}", type="primary", disabled=not count, on_click=add)
        show.text("A combination that is already an option is not added again.", quiet=True)


def _levels(setting: Setting) -> dict[str, Any]:
    label, key = show.md(with_unit(setting.label, setting.unit)), f"grid:{setting.key}"
    if setting.kind == "flag":
        return {f"{setting.label} {amount(flag, YES_NO)}": flag for flag in (False, True)}
    if setting.kind == "choice":
        chosen = st.multiselect(label, setting.choices, setting.choices, format_func=fields.choice_label, key=key)
        return {fields.choice_label(choice): choice for choice in chosen}
    typed = st.text_input(label, placeholder="Levels with spaces between them, such as 1 2 3", key=key)
    return {
        f"{setting.label} {amount(level, setting.unit, 6)}": int(level) if level.is_integer() else level
        for level in fields.numbers(typed, setting.label)
    }


def _varied(study: Study, section: Section) -> list[Setting]:
    if not study.model:
        return []
    keys = {key for item in getattr(study, section) for key in item.parameters}
    # Where one sets a whole group, an empty cell for something inside it would not mean the shared value.
    keys -= {key for key in keys if "." in key and any(key.startswith(f"{outer}.") for outer in keys)}
    every = settings(forms.every_alternative()[0].parameters)
    return [setting for setting in every if setting.key in keys and setting.kind in SIMPLE][:_MOST_COLUMNS]


def _relist(section: Section, study: Study, rows: list[Row]) -> Study:
    given = [row.get("probability") for row in rows]
    if None in given and any(chance is not None for chance in given):
        raise InputError(f"'{rows[given.index(None)]['name']}' has no probability. Give one to every future, or none.")
    items: list[Item] = []
    for row, chance in zip(rows, option_edits.rescaled(given), strict=True):
        was = row[WAS] or {}
        old = was["name"].strip() if was else None
        edited = {key[1:]: value for key, value in row.items() if key.startswith(".") and value != was.get(key)}
        parameters = merged(option_edits.named(study, section, old).parameters if old else {}, edited)
        kept = {key: value for key, value in parameters.items() if edited.get(key, True) is not None}
        own = {"name": row["name"] or "", "note": row["note"] or "", "parameters": kept}
        items.append((old, own | ({"probability": chance} if section == "futures" else {})))
    return option_edits.relisted(study, section, items)


def _left_out(study: Study, section: Section) -> None:
    names = [item.name for item in getattr(study, section)]
    labels = study.table.labels("option" if section == "options" else "future") if study.table else None
    if missing := [label for label in dict.fromkeys(labels or []) if label not in names]:
        reset = {"probability": None} if section == "futures" else {}
        items: list[Item] = [*((name, reset) for name in names), *((None, {"name": name}) for name in missing)]
        back = edit(f"Bring back the table's {section}", lambda study: option_edits.relisted(study, section, items))
        st.button(f"Bring back {len(missing):,} from the table", on_click=back)

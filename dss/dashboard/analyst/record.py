"""Editing the study record."""

from collections.abc import Mapping
from typing import Any, get_args

import streamlit as st
from streamlit.column_config import CheckboxColumn, SelectboxColumn, TextColumn

from dss.common.errors import InputError
from dss.common.formatting import counted, listing, words
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import Row, bound, table_editor
from dss.study.record import CHECKLIST, Check, Record, SimplificationKind
from dss.study.schema import Study

_IN = CheckboxColumn("Included", default=True, width="small")


def _record(study: Study) -> Record:
    return study.record or Record()


def _with(study: Study, section: str, content: Any) -> Study:
    return study.changed(record=dict(_record(study)) | {section: content})


def sections() -> None:
    """Draw the record's sections for editing."""
    record = _record(view().study)
    counts = {
        "objective": record.objectives,
        "component": record.scope,
        "assumption": record.assumptions,
        "simplification": record.simplifications,
    }
    held = listing(counted(len(items), noun) for noun, items in counts.items() if items)
    show.answer(f"The record holds {held}." if held else "Start the record with what the study is for.")
    _text("background", "Background", record.background, "The problem, and who has it")
    _lines("objectives", "Objectives", record.objectives, "The aim, the performance needed, the constraints")
    show.heading("Scope", "The parts of the real system that the model has, and those that it leaves out.")
    component = TextColumn("Component", width="medium")
    _table("scope", {"component": component, "included": _IN, "reason": TextColumn("Reason", width="large")})
    show.heading(
        "Level of detail", "For each component in scope, the details that are modelled and those that are not."
    )
    detail, comment = TextColumn("Detail", width="medium"), TextColumn("Comment", width="medium")
    _table("detail", {"component": component, "detail": detail, "included": _IN, "comment": comment})
    _lines("assumptions", "Assumptions", record.assumptions, "What is believed where nothing is known")
    show.heading("Simplifications", "What is known, but was left out or made simpler on purpose.")
    kinds = SelectboxColumn("Kind", options=get_args(SimplificationKind), width="small")
    _table("simplifications", {"text": TextColumn("Simplification", width="large"), "kind": kinds})
    _text("plan", "Plan", record.plan, "Expected benefits, data needed and who collects it, schedule, cost, people")
    show.heading("Changes to the specification")
    _table("changes", {name: TextColumn(words(name)) for name in ("date", "author", "change", "reason", "impact")})


def review() -> None:
    """Draw the review checklist."""
    items = _record(view().study).review or CHECKLIST
    left = [check for check in items if not check.done]
    show.answer(
        f"{len(items) - len(left):,} of {counted(len(items), 'check')} done.", f"Next: {left[0].item}" if left else ""
    )
    for place, check in enumerate(items):
        tick, note = st.columns([3, 2], vertical_alignment="center")
        tick.checkbox(show.md(check.item), **_of_check(place, check, "done"))
        label = show.md(f"Note on check {place + 1}")
        note.text_input(
            label,
            placeholder="Who, when, what was found",
            label_visibility="collapsed",
            **_of_check(place, check, "note"),
        )
    with st.expander("Change the checklist"):
        tied = bound("record:review", "\n".join(check.item for check in items), "Change the checklist", _relisted)
        st.text_area("Checks, one to a line", height="content", **tied)


def _of_check(place: int, check: Check, name: str) -> dict[str, Any]:
    def change(study: Study, new: Any) -> Study:
        items = enumerate(_record(study).review or CHECKLIST)
        return _with(study, "review", [dict(each) | {name: new} if at == place else each for at, each in items])

    return bound(f"record:review:{place}:{name}", getattr(check, name), "Edit the review", change)


def _relisted(study: Study, text: str) -> Study:
    """A check keeps its tick and its note if it keeps its words, or is reworded in its place."""
    before, lines = _record(study).review or CHECKLIST, _split(text)
    kept = {check.item: check for check in before}
    if len(lines) == len(before):
        reworded = ((line, old) for line, old in zip(lines, before, strict=True) if old.item not in lines)
        kept = {line: old.model_copy(update={"item": line}) for line, old in reworded} | kept
    return _with(study, "review", [kept.get(line) or Check(item=line) for line in lines])


def _split(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def _text(section: str, title: str, text: str, hint: str) -> None:
    show.heading(title)
    tied = bound(f"record:{section}", text, f"Edit the {section}", lambda study, new: _with(study, section, new))
    st.text_area(title, placeholder=hint, height="content", label_visibility="collapsed", **tied)


def _lines(section: str, title: str, items: tuple[str, ...], hint: str) -> None:
    show.heading(title, "One to a line.")
    text = "\n".join(" ".join(item.split()) for item in items)
    tied = bound(
        f"record:{section}", text, f"Edit the {section}", lambda study, new: _with(study, section, _split(new))
    )
    st.text_area(title, placeholder=f"{hint}. One to a line", height="content", label_visibility="collapsed", **tied)


def _table(section: str, columns: Mapping[str, Any]) -> None:
    first = next(iter(columns))

    def change(study: Study, rows: list[Row]) -> Study:
        items = [{name: row[name] for name in columns if row[name] is not None} for row in rows]
        # A new row starts with its tick, and nothing else.
        items = [item for item in items if any(cell for name, cell in item.items() if name != "included")]
        if section != "changes" and not all(item.get(first) for item in items):
            raise InputError(f"a row has no {columns[first]['label'].lower()}. Fill it in, or delete the row.")
        return _with(study, section, items)

    rows = [dict(item) for item in getattr(_record(view().study), section)]
    table_editor(f"record:{section}", rows, columns, f"Edit the {section}", change, num_rows="dynamic")

"""One row of a table editor as a form, for the node or link that is selected on a canvas."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal

import streamlit as st

from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import WAS, Row, action, follow
from dss.dashboard.widgets.fields import ANY_NUMBER, step_for
from dss.study.schema import Study
from dss.workspace.store import Conflict


@dataclass(frozen=True)
class Column:
    """One field of a row, which a table shows as a column and a form as a widget."""

    label: str
    help: str = ""
    kind: Literal["text", "number", "whole", "flag", "choice"] = "text"
    choices: Mapping[str, str] = field(default_factory=dict)
    """The words for each value."""
    example: str = ""
    """What a form shows in an empty box."""

    def config(self, **options: Any) -> Any:
        """As `table_editor` takes it."""
        config, options = st.column_config, {"help": show.md(self.help) or None, **options}
        if self.kind == "choice":
            words: Callable[[Any], str] = self.choices.__getitem__
            return config.SelectboxColumn(self.label, options=list(self.choices), format_func=words, **options)
        if self.kind in ("number", "whole"):
            return config.NumberColumn(self.label, step=1 if self.kind == "whole" else None, **options)
        return (config.CheckboxColumn if self.kind == "flag" else config.TextColumn)(self.label, **options)


@dataclass
class _Draft:
    """What was typed and could not be saved yet, such as one of two fields that go together."""

    saved: Row
    cells: Row = field(default_factory=dict)
    refusal: str = ""


class RowForm:
    """Saves each edit as it is made. `change` gets the whole row, with `WAS` added, as from a table editor."""

    def __init__(
        self,
        key: str,
        row: Row,
        label: str,
        change: Callable[[Study, Row], Study],
        saved: Callable[[Row], object] = lambda _: None,
    ) -> None:
        draft: _Draft | None = st.session_state.get(f"{key}:draft")
        self._draft = st.session_state[f"{key}:draft"] = draft if draft and draft.saved == row else _Draft(row)
        self._key, self._label, self._change, self._saved = key, label, change, saved
        with st.container():  # Always there, so that the widgets keep their place and their focus.
            if self._draft.refusal:
                show.warning(f"Not saved yet: {self._draft.refusal}")

    def fields(self, columns: Mapping[str, Column]) -> None:
        """Draw a widget for each of these columns."""
        for name, column in columns.items():
            key, value = f"{self._key}:{name}", (self._draft.saved | self._draft.cells).get(name)
            label = show.md(column.label)
            shared: dict[str, Any] = {
                "help": show.md(column.help) or None,
                "on_change": action(partial(self._save, name, key)),
            }
            if column.kind == "flag":
                st.checkbox(label, **follow(key, bool(value)), **shared)
            elif column.kind == "choice":
                words = column.choices.__getitem__
                st.selectbox(label, list(column.choices), None, words, **follow(key, value), **shared)
            elif column.kind == "text":
                st.text_input(label, placeholder=column.example, **follow(key, value or ""), **shared)
            else:
                whole = column.kind == "whole"
                number = None if value is None else int(value) if whole else float(value)
                step, form = (1, "%d") if whole else (step_for(number), ANY_NUMBER)
                shared |= {"step": step, "format": form, "placeholder": column.example}
                st.number_input(label, value=None, **follow(key, number), **shared)

    def _save(self, name: str, key: str) -> None:
        draft, value = self._draft, st.session_state[key]
        draft.cells[name] = None if value == "" else value
        row = draft.saved | draft.cells
        try:
            view().commit(self._change(view().study, row | {WAS: draft.saved}), self._label)
        except Conflict:
            raise
        except InputError as error:
            draft.refusal = str(error)
        else:
            draft.saved, draft.cells, draft.refusal = row, {}, ""
            self._saved(row)

"""The form for the parameters that the study, one option or one future sets."""

import functools
from dataclasses import dataclass
from typing import Any

import streamlit as st

from dss.charts.text_table import Cell, TextTable
from dss.common.errors import InputError
from dss.dashboard.shell.session import view
from dss.dashboard.widgets.editing import edit
from dss.dashboard.widgets.fields import field
from dss.dashboard.workshop import members
from dss.models.parameters import Parameters, Setting, collections, settings
from dss.study.alternatives import Alternative, alternatives, base_parameters, overlap
from dss.study.edits import merged
from dss.study.option_edits import Section, named, with_own_parameters
from dss.study.schema import Study

_PER_ROW, _MOST_FIELDS = 3, 24


@dataclass(frozen=True)
class Owner:
    """What sets the parameters: an option or a future by its name, or else the whole study."""

    section: Section | None = None
    name: str = ""

    def written(self, study: Study) -> dict[str, Any]:
        """The parameters that it sets, as the study has them."""
        if self.section:
            return named(study, self.section, self.name).parameters
        return study.parameters

    def rewritten(self, study: Study, parameters: dict[str, Any]) -> Study:
        """The study with those parameters replaced."""
        if self.section:
            return with_own_parameters(study, self.section, self.name, parameters)
        return study.changed(parameters=parameters)

    def parameters(self, study: Study) -> Parameters:
        """The values in force for it. An option is seen in the first future, and a future with the first option."""
        if self.section:
            role = self.section.removesuffix("s")
            return next(found.parameters for found in every_alternative() if getattr(found, role) == self.name)
        try:
            return base_parameters(study)
        except InputError:  # They are complete only with an option's.
            return every_alternative()[0].parameters

    def may_set(self, study: Study, key: str) -> bool:
        """An option and a future never set the same parameter."""
        others = study.futures if self.section == "options" else study.options if self.section else ()
        return not any(overlap(key, taken) for other in others for taken in other.parameters)


def every_alternative() -> list[Alternative]:
    """Each option of the open study in each future."""
    return view().remember("alternatives", lambda: alternatives(view().study))


def form(owner: Owner) -> None:
    """A field for each parameter that the owner sets, and a choice of any other."""
    study, prefix = view().study, f"form:{owner.section}:{owner.name}"
    parameters, own = owner.parameters(study), owner.written(study)
    tables = {each.setting.key: each for each in collections(parameters) if owner.may_set(study, each.setting.key)}
    single = [s for s in settings(parameters) if owner.may_set(study, s.key) and s.key.split(".")[0] not in tables]
    every = {setting.key: setting for setting in (*(each.setting for each in tables.values()), *single)}
    shown = [key for key in every if any(overlap(key, other) for other in own)]
    shown = shown if len(shown) <= _MOST_FIELDS else []
    chosen = st.selectbox(
        "Set a parameter",
        list(every),
        None,
        format_func=lambda key: every[key].label,
        placeholder="Choose one",
        key=f"{prefix}:another",
        width=420,
    )
    shown = list(dict.fromkeys([*filter(None, [chosen]), *shown]))
    plain = parameters.model_dump(mode="json", by_alias=True)
    for key in filter(tables.__contains__, shown):
        members.table(tables[key], plain[key], f"{prefix}:{key}", functools.partial(_set, owner, key))
        _unset_button(owner, every[key], f"{prefix}:{key}:unset")
    shown = [key for key in shown if key not in tables]
    for start in range(0, len(shown), _PER_ROW):
        for key, column in zip(shown[start : start + _PER_ROW], st.columns(_PER_ROW), strict=False):
            with column, st.container(border=True):
                written = functools.reduce(dict.__getitem__, key.split("."), plain)
                field(every[key], written, f"{prefix}:{key}", functools.partial(_set, owner, key))
                _unset_button(owner, every[key], f"{prefix}:{key}:unset")


def reference(study: Study) -> TextTable:
    """Every parameter as the whole study has it, and where its value comes from."""

    def origin(setting: Setting) -> str:
        for section in ("options", "futures"):
            if any(overlap(setting.key, key) for item in getattr(study, section) for key in item.parameters):
                return f"Varied by the {section}"
        if any(overlap(setting.key, key) for key in study.parameters):
            return "Set by this study"
        return setting.origin.capitalize()

    rows = [[Cell(s.label, s.help), Cell(s.shown), Cell(origin(s))] for s in settings(Owner().parameters(study))]
    return TextTable(["Parameter", "Value", "Source"], rows)


def _set(owner: Owner, key: str, study: Study, value: Any) -> Study:
    return owner.rewritten(study, merged(owner.written(study), {key: value}))


def _unset_button(owner: Owner, setting: Setting, key: str) -> None:
    own = owner.written(view().study)
    kept = {other: value for other, value in own.items() if not f"{other}.".startswith(f"{setting.key}.")}
    if len(kept) < len(own):
        unset = edit(f"Unset {setting.label}", lambda study: owner.rewritten(study, kept))
        label = "Use the shared value" if owner.section else "Use the default"
        st.button(label, key=key, type="tertiary", icon=":material/backspace:", on_click=unset)

"""A widget for one parameter, derived from its declaration."""

from collections.abc import Callable
from typing import Any

import numpy as np
import plotly.graph_objects as go
import streamlit as st

from dss.common.errors import InputError
from dss.common.formatting import amount, with_unit, words
from dss.common.plotting import GOOD, figure
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import number_list, show
from dss.dashboard.widgets.editing import bound
from dss.models.parameters import Setting
from dss.sampling.distributions import FAMILIES, Distribution
from dss.sampling.moment_matching import moment_matched, preview
from dss.study.schema import Study
from dss.study.yaml_reader import read_yaml
from dss.study.yaml_writer import to_text

Save = Callable[[Study, Any], Study]

ANY_NUMBER, ANY_CELL = "%.12g", "%,.12g"
_LARGEST = 2**53 - 1
_FIELDS = {"cv": "Spread (sd / mean)", "sd": "Standard deviation", "a": "Shape a", "b": "Shape b"}


def field(setting: Setting, written: Any, key: str, save: Save) -> None:
    """`written` is the value as a study would write it, and `save` puts a new one into the study."""
    label, done = show.md(with_unit(setting.label, setting.unit)), f"Set {setting.label}"
    about: dict[str, Any] = {"help": show.md(help_of(setting))}
    if setting.kind == "flag":
        st.toggle(show.md(setting.label), **about, **bound(key, bool(written), done, save))
    elif setting.kind == "choice":
        choices = [*setting.choices, *[None] * setting.optional]
        st.selectbox(label, choices, format_func=choice_label, **about, **bound(key, written, done, save))
    elif setting.kind in ("number", "integer"):
        whole = setting.kind == "integer"
        value = written if whole or written is None else float(written)
        st.number_input(
            label,
            value=None,
            step=1 if whole else step_for(value),
            format="%d" if whole else ANY_NUMBER,
            placeholder="Not set",
            **about,
            **bound(key, value if value is None else min(value, _LARGEST), done, save),
        )
    elif setting.kind == "text":
        st.text_input(label, **about, **bound(key, written or "", done, save))
    elif isinstance(setting.value, Distribution):
        _quantity(setting, setting.value, key, save)
    else:
        if number_list.suits(written):
            number_list.editor(
                setting.label,
                written,
                f"{key}:columns",
                lambda new: view().commit(save(view().study, new), done),
                whole=all(isinstance(item, int) for item in written),
                unit=setting.unit,
            )
        text = "" if written is None else to_text(written)
        typed = bound(key, text, done, lambda study, new: save(study, _parsed(new, setting.label)))
        st.text_area(label, height="content", **about, **typed)


def column(setting: Setting, default: Any = None) -> Any:
    """A table editor's column for a simple parameter. A new row starts with `default`."""
    label, config = with_unit(setting.label, setting.unit), st.column_config
    shared: dict[str, Any] = {"help": show.md(help_of(setting)), "default": default}
    if setting.kind == "flag":
        return config.CheckboxColumn(setting.label, **shared)
    if setting.kind == "choice":
        return config.SelectboxColumn(label, options=setting.choices, format_func=choice_label, **shared)
    return config.NumberColumn(label, step=1 if setting.kind == "integer" else None, format=ANY_CELL, **shared)


def help_of(setting: Setting) -> str:
    """A parameter's description, its bounds and the source of its default."""
    allowed = f" Allowed: {setting.allowed}." if setting.kind in ("number", "integer") and setting.allowed else ""
    return f"{setting.help}{allowed} The default is {setting.origin}.".strip()


def choice_label(choice: object) -> str:
    return "Not set" if choice is None else words(str(choice))


def step_for(value: float | None) -> float:
    """A round step of a tenth of the value or less."""
    return float(10 ** np.floor(np.log10(abs(value)) - 1)) if value else 1.0


def numbers(text: str, label: str) -> list[float]:
    """Numbers that were typed with spaces or semicolons between them, or commas and spaces."""
    parts = text.replace(";", " ").replace(", ", " ").split()
    for part in parts:
        try:
            float(part)
        except ValueError:
            remedy = "Part numbers with spaces, and write them like 0.35 or 120000."
            raise InputError(f"'{part[:30]}' is not a number. {remedy}", label) from None
    return list(map(float, parts))


def _parsed(text: str, label: str) -> Any:
    return read_yaml(text, label).data if text.strip() else None


def _quantity(setting: Setting, distribution: Distribution, key: str, save: Save) -> None:
    done, fields = f"Set {setting.label}", distribution.model_dump(mode="json")
    family = bound(
        f"{key}:family", distribution.family, done, lambda s, new: save(s, moment_matched(distribution, new))
    )
    st.selectbox(show.md(setting.label), list(FAMILIES), format_func=words, help=show.md(help_of(setting)), **family)

    def part(name: str, value: Any, read: Callable[[Any], Any] = lambda new: new) -> dict[str, Any]:
        def change(study: Study, new: Any) -> Study:
            whole = {"distribution": distribution.family} | fields | {name: read(new)}
            return save(study, new if distribution.family == "constant" else whole)

        return bound(f"{key}:{distribution.family}:{name}", value, done, change)

    with st.container(horizontal=True):
        for name, value in fields.items():
            unit = setting.unit if name in (*distribution.scaling, "values") else ""
            label = show.md(with_unit(_FIELDS.get(name, words(name)), unit))
            if isinstance(value, list):
                text = " ".join(f"{item:.12g}" for item in value)
                st.text_area(label, **part(name, text, lambda new: numbers(new, setting.label)))
            else:
                st.number_input(label, step=step_for(value), format=ANY_NUMBER, **part(name, float(value)))
    if distribution.family != "constant":
        show.chart(_histogram(distribution, setting.unit), f"{key}:preview")


def _histogram(distribution: Distribution, unit: str) -> go.Figure:
    draws = preview(distribution)
    counts, edges = np.histogram(draws, 40, (draws.min(), np.quantile(draws, 0.998)))
    bars = go.Bar(x=(edges[:-1] + edges[1:]) / 2, y=counts, marker_color=GOOD, hoverinfo="skip")
    low, high = np.quantile(draws, [0.05, 0.95])
    title = f"Mean {amount(distribution.expected(), unit)}; 90% from {amount(low)} to {amount(high)}"
    return figure([bars], x=title, height=140, bargap=0.05, margin={"t": 0}, yaxis={"visible": False})

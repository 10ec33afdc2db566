"""Adding, changing and removing a study's uncertainties."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dss.common.formatting import with_unit, words
from dss.dashboard.shell.study_view import StudyView
from dss.dashboard.widgets import fields, show
from dss.dashboard.widgets.editing import bound, edit
from dss.models.parameters import Setting
from dss.models.variables import described, variables
from dss.sampling.moment_matching import moment_matched
from dss.study.alternatives import alternatives
from dss.study.edits import with_uncertainty, without_uncertainty
from dss.study.keys import overlap
from dss.study.schema import Study
from dss.study.uncertainties import Uncertainty, first_guess, level_text
from dss.study.yaml_reader import read_yaml
from dss.study.yaml_writer import to_text

_SHAPES = {
    "uniform": "Anywhere in a range",
    "triangular": "A range, with a likeliest value",
    "normal": "Normal",
    "lognormal": "Lognormal",
    "levels": "One of some values",
}
_FIGURES = {"low": "From", "mode": "Likeliest", "high": "To", "sd": "Standard deviation", "cv": "Spread (sd / mean)"}
_ORDER = ("low", "mode", "high")


def editor(view: StudyView) -> None:
    """A card for each uncertainty, and a list of the parameters that could become one."""
    study = view.study
    parameters = view.remember("first parameters", lambda: alternatives(study)[0].parameters)
    known = view.remember("variables", lambda: variables(parameters))
    _adder(study, known)
    for key, uncertainty in study.uncertainties.items():
        _card(known.get(key) or described(parameters, key), uncertainty)
    _intended_differences(study, known)


def _adder(study: Study, known: dict[str, Setting]) -> None:
    taken = [*study.uncertainties, *(key for option in study.options for key in option.parameters)]
    taken += (key for future in study.futures for key in future.parameters)
    taken += study.search.parameters if study.search else ()
    free = [key for key in known if not any(overlap(key, other) for other in taken)]

    def add(study: Study, key: str | None) -> Study:
        return with_uncertainty(study, key, first_guess(known[key])) if key else study

    st.selectbox(
        "Add a parameter that nobody knows",
        sorted(free, key=lambda key: not known[key].external),
        index=None,
        format_func=lambda key: f"{known[key].label} (now {known[key].shown})",
        placeholder="Choose, or type to search",
        help="It starts at its value ± 20%. What an option, a future or the search sets is not listed.",
        width=620,
        **bound("uncertainty:add", None, "Add an uncertainty", add),
    )


def _card(setting: Setting, uncertainty: Uncertainty) -> None:
    key = setting.key

    def tied(name: str, value: Any, make: Callable[[Any], dict[str, Any]]) -> dict[str, Any]:
        def change(study: Study, new: Any) -> Study:
            return with_uncertainty(study, key, {"rationale": uncertainty.rationale} | make(new))

        return bound(f"uncertainty:{key}:{name}", value, f"Change the uncertainty of {setting.label}", change)

    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
            st.markdown(f"**{show.md(with_unit(setting.label, setting.unit))}**", help=show.md(setting.help) or None)
            remove = edit(f"Remove the uncertainty of {setting.label}", lambda study: without_uncertainty(study, key))
            st.button(
                "Remove", key=f"uncertainty:{key}:remove", type="tertiary", icon=":material/delete:", on_click=remove
            )
        with st.container(horizontal=True):
            _figures(setting, uncertainty, tied)
        why = tied("why", uncertainty.rationale, lambda new: dict(uncertainty) | {"rationale": new})
        st.text_input("Why these values", placeholder="A source, or whose judgement it is", **why)


def _figures(setting: Setting, uncertainty: Uncertainty, tied: Callable[..., dict[str, Any]]) -> None:
    distribution, levels = uncertainty.drawn_from, list(uncertainty.levels or ())
    choices = list(setting.choices) or [False, True] * (setting.kind == "flag")
    if choices and levels and all(level in choices for level in levels):
        chosen = tied("choices", levels, lambda new: {"levels": new})
        st.multiselect("Might be any of", choices, format_func=level_text, **chosen)
    else:
        shape = distribution.family if distribution else "levels"
        if setting.kind in ("number", "integer", "quantity"):
            reshaped = tied("shape", shape, lambda new: _reshaped(setting, uncertainty, new))
            shapes = {**_SHAPES, shape: _SHAPES.get(shape, words(shape))}
            st.selectbox("Might be", list(shapes), format_func=shapes.__getitem__, width=280, **reshaped)
        if levels:
            listed = tied("levels", to_text(levels), lambda new: {"levels": _listed(new, setting.label)})
            st.text_area("Values, with commas between them", height="content", **listed)
    figures = dict(distribution or ())
    for name in sorted(figures, key=lambda name: _ORDER.index(name) if name in _ORDER else -1):
        if isinstance(value := figures[name], int | float):
            number = tied(
                f"{uncertainty.distribution}:{name}",
                float(value),
                lambda new, name=name: dict(uncertainty) | {name: new},
            )
            step = 1.0 if setting.kind == "integer" and name in _ORDER else fields.step_for(value)
            st.number_input(_FIGURES.get(name, words(name)), step=step, format=fields.ANY_NUMBER, width=170, **number)
    if uncertainty.values or uncertainty.probabilities:
        show.text(f"{words(uncertainty.describe(setting.unit))}.", quiet=True)


def _reshaped(setting: Setting, uncertainty: Uncertainty, shape: str) -> dict[str, Any]:
    """About the same values in another shape. A range keeps its ends."""
    numbers = [level for level in uncertainty.levels or () if type(level) in (int, float)]
    if uncertainty.levels:
        spread = len(set(numbers)) > 1
        uncertainty = Uncertainty(low=min(numbers), high=max(numbers)) if spread else first_guess(setting)
    low, high, distribution = uncertainty.low, uncertainty.high, uncertainty.drawn_from
    if distribution is None:
        return dict(uncertainty)
    if shape in ("normal", "lognormal"):
        return dict(moment_matched(distribution, shape))  # type: ignore[arg-type]
    if low is None or high is None:
        low, high = first_guess(setting).low or 0, first_guess(setting).high or 1
    if shape == "levels":
        return {"levels": [round(end) if setting.kind == "integer" else end for end in (low, high)]}
    peak = {"distribution": shape, "mode": (low + high) / 2} if shape == "triangular" else {}
    return {"low": low, "high": high} | peak


def _listed(text: str, label: str) -> Any:
    return read_yaml(text if text.lstrip().startswith(("[", "- ")) else f"[{text}]", label).data


def _intended_differences(study: Study, known: dict[str, Setting]) -> None:
    own = {key for option in study.options for key in option.parameters}
    external = {key for key in own if any(overlap(key, each.key) for each in known.values() if each.external)}
    if keys := sorted(external | set(study.intended_differences)):
        stated = list(study.intended_differences)
        st.multiselect(
            "Conditions in which the options are meant to differ",
            keys,
            format_func=lambda key: known[key].label if key in known else words(key),
            placeholder="None",
            help="Options that meet different demand, prices or queues are not compared fairly, and get a warning. "
            "List a condition here if the options cause the difference, as when a campaign raises demand.",
            **bound(
                "intended",
                stated,
                "Change the intended differences",
                lambda s, new: s.changed(intended_differences=new),
            ),
        )

"""Setting up a search without YAML. Every edit is saved in the study's `search` section."""

import functools
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import tidy
from dss.dashboard.exploring.what_if import sliders_of
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import bound, edit
from dss.experiments.search.objective import Effort
from dss.experiments.search.space import Space, slider_for, variable_for
from dss.experiments.what_if.slider_ranges import SliderRange
from dss.study.experiments import Search, SumLimit, Variable
from dss.study.schema import Study

_LABEL = "Change the search"
_LEADER = ""


def form(leader: str) -> None:
    """Draw the search's parameters, limits and budget. `leader` supplies what is not varied, unless a base is set."""
    study = view().study
    plan = study.search
    every = sliders_of((plan and plan.base) or leader)
    keys = list(plan.parameters) if plan else []
    st.multiselect(
        "Parameters to vary",
        list(dict.fromkeys([*keys, *every])),
        format_func=lambda key: slider_for(key, every).label,
        placeholder="Choose what the search may change",
        **bound("search:keys", keys, _LABEL, lambda study, new: _varying(study, new, every)),
    )
    if plan is None:
        if varied := [key for key, slider in every.items() if slider.varied]:
            st.button("Vary what the options vary", on_click=edit(_LABEL, lambda s: _varying(s, varied, every)))
        return
    for key, variable in plan.parameters.items():
        _range(slider_for(key, every), variable)
    numbers = {key: slider for key in keys if not (slider := slider_for(key, every)).choices}
    for index, limit in enumerate(plan.limits):
        _limit(index, limit, {key: slider_for(key, every) for key in (*numbers, *limit.sum)})
    if numbers:
        added = edit(_LABEL, lambda study: _planned(study, limits=[*plan.limits, {"sum": list(numbers)[-2:]}]))
        st.button("Limit a total", icon=":material/add:", on_click=added, help="Such as two yards that share one site.")
    _effort(study, plan)
    with show.errors():
        Space(plan, every)


def _range(slider: SliderRange, variable: Variable) -> None:
    def tied(name: str, value: Any, parse: Callable[[Any], Any]) -> dict[str, Any]:
        def change(study: Study, new: Any) -> Study:
            every = study.search.parameters if study.search else {}
            edited = dict(every[slider.key]) | {name: parse(new)}
            if edited["levels"] == [] or (name != "levels" and edited["low"] >= edited["high"]):
                view().epoch += 1  # Puts the field back.
                raise InputError(
                    "Keep one level at least." if name == "levels" else "From should be below To.", slider.label
                )
            return _planned(study, parameters=every | {slider.key: edited})

        return bound(f"search:{slider.key}:{name}", value, _LABEL, change)

    if variable.levels is not None:
        levels = list({repr(level): level for level in (*slider.choices, *variable.levels)}.values())
        chosen = [levels.index(level) for level in variable.levels]
        st.multiselect(
            show.md(slider.label),
            range(len(levels)),
            format_func=lambda index: slider.shown(levels[index]),
            width=652,
            **tied("levels", chosen, lambda new: [levels[index] for index in new]),
        )
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for name, label, width in (
            ("low", f"{slider.heading} from", 260),
            ("high", "to", 180),
            ("step", "in steps of", 180),
        ):
            value = getattr(variable, name)
            optional: dict[str, Any] = {"value": None, "placeholder": "any"} if name == "step" else {}
            st.number_input(
                show.md(label),
                step=float(slider.step),
                format="%.10g",
                width=width,
                **optional,
                **tied(name, value, lambda new: new and tidy(new)),
            )


def _limit(index: int, limit: SumLimit, sliders: Mapping[str, SliderRange]) -> None:
    def change(name: str, study: Study, new: Any) -> Study:
        every: list[Any] = list(study.search.limits if study.search else ())
        every[index : index + 1] = [] if new == [] else [dict(limit) | {name: new}]
        return _planned(study, limits=every)

    def tied(name: str, value: Any) -> dict[str, Any]:
        return bound(f"search:limit:{index}:{name}", value, _LABEL, functools.partial(change, name))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "The total of", sliders, format_func=lambda k: sliders[k].label, width=456, **tied("sum", [*limit.sum])
        )
        for name, label in (("at_least", "is at least"), ("at_most", "is at most")):
            st.number_input(
                label, value=None, format="%.10g", width=180, placeholder="", **tied(name, getattr(limit, name))
            )
        remove = edit(_LABEL, lambda study: change("sum", study, []))
        st.button("Remove", key=f"search:limit:{index}:remove", type="tertiary", on_click=remove)


def _effort(study: Study, plan: Search) -> None:
    def tied(name: str, value: Any) -> dict[str, Any]:
        return bound(f"search:{name}", value, _LABEL, lambda study, new: _planned(study, **{name: new or None}))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "All else as in",
            [_LEADER, *(option.name for option in study.options)],
            format_func=lambda name: name or "The leader",
            help="This option supplies the parameters that are not varied, and the scores on judged criteria.",
            width=260,
            **tied("base", plan.base or _LEADER),
        )
        st.number_input(
            "Designs to try", 1, limits.SEARCH_DESIGNS, step=100, width=180, **tied("designs", plan.designs)
        )
        replications, samples = Effort.of(study, plan)
        st.number_input("Replications each", 1, limits.REPLICATIONS, width=180, **tied("replications", replications))
        if samples:
            st.number_input("Samples each", 2, limits.SAMPLES, width=180, **tied("samples", max(samples, 2)))


def _planned(study: Study, **fields: Any) -> Study:
    return study.changed(search=dict(study.search or {}) | fields)


def _varying(study: Study, keys: list[str], sliders: Mapping[str, SliderRange]) -> Study:
    """Vary these parameters. One that is dropped takes with it the limits that count it."""
    if not keys:
        return study.changed(search=None)
    plan = study.search
    known = plan.parameters if plan else {}
    kept = [limit for limit in (plan.limits if plan else ()) if set(limit.sum) <= set(keys)]
    return _planned(study, parameters={key: known.get(key) or variable_for(sliders[key]) for key in keys}, limits=kept)

"""Editing a study's screening: its factors and their levels, the response and the design."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dss.common import limits
from dss.common.formatting import counted
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import bound
from dss.dashboard.widgets.fields import field
from dss.experiments.outputs import pick_alternative
from dss.experiments.screening.factors import starting_levels
from dss.experiments.screening.runs import SCORE, effort
from dss.models.variables import described, variables
from dss.statistics.designs import two_level
from dss.study.alternatives import Alternative, metrics_for, model_of
from dss.study.experiments import Screening
from dss.study.schema import Study

_DONE = "Edit the screening"


def summary(study: Study, plan: Screening) -> str:
    """What the screening would run, in a sentence."""
    runs = plan.runs or two_level.usual_runs(len(plan.factors))
    replications, samples = effort(study, plan)
    each = counted(replications, "replication") + f" in each of {samples:,} sampled futures" * bool(samples)
    return f"Ready to screen {counted(len(plan.factors), 'factor')} in {runs:,} runs of {each}."


def editor(study: Study) -> None:
    """Draw the screening's factors, levels and design. Every edit is saved in the study."""
    plan = study.screening
    option, future = (plan.option, plan.future) if plan else (None, None)
    ranking = view().agreed
    base = pick_alternative(study, option or (ranking.leader if ranking else None), future)
    known, keys = variables(base.parameters), list(plan.factors) if plan else []
    labels = {key: described(base.parameters, key).label for key in keys} | {k: s.label for k, s in known.items()}

    def choose(study: Study, chosen: list[str]) -> Study:
        kept = plan.factors if plan else {}
        factors = {key: kept.get(key) or starting_levels(known, key) for key in chosen}
        if not factors:
            return study.changed(screening=None)
        first = {"option": base.option, "response": next(iter(_responses(study, base)))}
        runs = plan.runs if plan and plan.runs in two_level.sizes(len(factors)) else None
        return study.changed(screening=dict(plan or first) | {"factors": factors, "runs": runs})

    tied = bound("screening:factors", keys, _DONE, choose)
    st.multiselect("Factors", list(labels), format_func=labels.__getitem__, placeholder="Choose parameters", **tied)
    if plan:
        _design(study, plan, base)
        for key in keys:
            _levels(plan, base, key)


def _responses(study: Study, base: Alternative) -> dict[str, str]:
    metrics = [*[SCORE] * bool(study.criteria), *metrics_for(model_of(study), [base]).values()]
    return {metric.name: metric.label for metric in metrics}


def _tied(name: str, value: Any) -> dict[str, Any]:
    def change(study: Study, new: Any) -> Study:
        return study.changed(screening=dict(study.screening or {}) | {name: new})

    return bound(f"screening:{name}", value, _DONE, change)


def _design(study: Study, plan: Screening, base: Alternative) -> None:
    count = len(plan.factors)
    responses = _responses(study, base)
    responses.setdefault(plan.response, plan.response)
    with st.container(horizontal=True):
        st.selectbox("Response", responses, format_func=responses.__getitem__, **_tied("response", plan.response))
        options = {None: "The leader" if study.criteria else "The first"} | {o.name: o.name for o in study.options}
        st.selectbox("Around", list(options), format_func=options.__getitem__, **_tied("option", plan.option))
        if study.futures:
            st.selectbox("Future", [future.name for future in study.futures], **_tied("future", base.future))
        with show.errors():
            runs = plan.runs or two_level.usual_runs(count)
            sizes = sorted({runs, *two_level.sizes(count)})
            st.selectbox("Runs", sizes, format_func=_runs, width=200, **_tied("runs", runs))
        tied = _tied("replications", plan.replications or study.run.replications)
        st.number_input("Replications", 1, limits.REPLICATIONS, width=150, **tied)
        if samples := effort(study, plan)[1]:
            st.number_input("Samples", 2, limits.SAMPLES, width=150, **_tied("samples", max(samples, 2)))
    meaning = "Also run midway between the levels, to test whether the response is curved."
    st.checkbox("Centre points", help=meaning, **_tied("centre_points", plan.centre_points))
    with show.errors():
        show.text(two_level.design(count, plan.runs).sentence(), quiet=True)


def _runs(runs: int) -> str:
    return f"{runs:,}{', Plackett-Burman' * (runs in two_level.PLACKETT_BURMAN)}"


def _levels(plan: Screening, base: Alternative, key: str) -> None:
    setting = described(base.parameters, key)
    for column, (end, level) in zip(st.columns(2), plan.factors[key], strict=True):

        def save(study: Study, new: Any, end: str = end) -> Study:
            now = study.screening or plan
            factors = now.factors | {key: dict(now.factors[key]) | {end: new}}
            return study.changed(screening=dict(now) | {"factors": factors})

        # A level that is a whole distribution, or not of the parameter's kind, is edited as text.
        fits = level in setting.choices if setting.choices else isinstance(level, int | float)
        kind = setting.kind if fits else "structure"
        with column:
            shown = replace(setting, label=f"{setting.label}, {end}", kind=kind, value=None)
            field(shown, level, f"screening:{key}:{end}:{kind}", save)

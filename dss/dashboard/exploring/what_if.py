"""Sliders for a model's parameters, and the trial option that they make."""

import functools
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dss.common import limits
from dss.common.formatting import tidy
from dss.dashboard.shell import jobs, session
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import running, show
from dss.dashboard.widgets.editing import action, follow
from dss.decision.ranking import Ranking
from dss.experiments.what_if.slider_ranges import SliderRange, dials
from dss.experiments.what_if.trials import Variant, run_trial, with_trial, with_variants
from dss.study.edits import unused_name

_JOB = "what if"
_FIRST_DIALS = 6


@dataclass
class Bench:
    """This visitor's trial. It outlives a visit to another page, which widgets do not."""

    study: int
    base: str
    shown: list[str] | None = None
    changes: dict[str, Any] = field(default_factory=dict)
    last: Ranking | None = None
    """What stays on screen while a slow model works out the next."""
    kept: str = ""


def need_fresh_ranking() -> Ranking:
    """New designs are compared with the listed options, so those must have been run as they now stand."""
    session.need_model()
    matched = view().matched
    if matched.results is None or matched.stale or matched.missing:
        show.info("The listed options have to be run first, to compare with.")
        running.button("run-first")
        st.stop()
    return session.need_ranking()


def dials_of(option: str) -> dict[str, SliderRange]:
    return view().remember(("dials", option), lambda: dials(view().study, option))


def controls(ranking: Ranking) -> Bench:
    bench: Bench | None = st.session_state.get("what-if")
    if bench is None or bench.study != view().revision.study or bench.base not in ranking.options:
        bench = st.session_state["what-if"] = Bench(view().revision.study, ranking.leader)
    every = dials_of(bench.base)
    if bench.shown is None:
        bench.shown = [key for key, dial in every.items() if dial.varied][: 2 * _FIRST_DIALS] or [*every][:_FIRST_DIALS]
    bench.shown = [key for key in bench.shown if key in every]
    bench.changes = {key: v for key, v in bench.changes.items() if key in bench.shown and v != every[key].value}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox("Start from", ranking.options, on_change=_rebase, **follow("what-if:base", bench.base))
        with st.popover("Sliders", icon=":material/tune:"):
            st.multiselect(
                "Parameters",
                list(every),
                format_func=lambda key: every[key].label,
                **follow("what-if:shown", bench.shown),
                on_change=lambda: setattr(bench, "shown", st.session_state["what-if:shown"]),
                width=420,
            )
    if not every:
        show.info("This model has no number or switch that the futures leave free.")
    with st.container(key="dials", gap="xsmall"):
        for key in bench.shown:
            _widget(bench, every[key])
    return bench


def trial(ranking: Ranking, bench: Bench) -> Ranking | None:
    """The ranking with the trial in it. None while it is being simulated, or if the model refuses it."""
    visitor, base, changes = view(), bench.base, dict(bench.changes)
    study = visitor.study
    results = jobs.ensure(
        _JOB,
        (visitor.revision, base, changes),
        "Simulating the trial",
        # Connecting to a cluster would take longer than most trials.
        lambda progress: run_trial(study, base, changes, replace(visitor.execution(progress), scheduler=None)),
    )
    if results is None:
        job = jobs.find(_JOB)
        bench.last = bench.last if job and job.running else None
        return None
    bench.last = with_trial(ranking, base, changes, results)
    return bench.last


def keeping(ranking: Ranking, bench: Bench, ready: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = follow("what-if:name", unused_name("What if", ranking.options))
        st.text_input("Name", max_chars=limits.NAME_LENGTH - 5, width=200, **name)
        st.button(
            "Keep as an option",
            type="primary",
            disabled=not (ready and bench.changes),
            on_click=action(functools.partial(_keep, bench)),
            help="The ranges are frozen as they are, so that every score stays what it is here.",
        )
        st.button("Reset", disabled=not bench.changes, on_click=lambda: bench.changes.clear())
    if bench.kept in ranking.options and not bench.changes:
        show.text(f"{bench.kept} is now an option of the study.", quiet=True)


def _widget(bench: Bench, dial: SliderRange) -> None:
    key = f"what-if:{bench.base}:{dial.key}"

    def turn() -> None:
        value = st.session_state[key]
        bench.changes[dial.key] = tidy(value) if isinstance(value, float) else value

    label, value = show.md(dial.heading), bench.changes.get(dial.key, dial.value)
    options: dict[str, Any] = follow(key, value) | {"on_change": turn, "help": show.md(dial.help) or None}
    if isinstance(dial.value, bool):
        st.toggle(label, **options)
    elif dial.choices:
        st.selectbox(label, dial.choices, format_func=dial.shown, **options)
    else:
        st.slider(label, dial.low, dial.high, step=dial.step, format="localized" if dial.step >= 1 else "%g", **options)


def _rebase() -> None:
    bench: Bench = st.session_state["what-if"]
    bench.base, bench.changes, bench.last = st.session_state["what-if:base"], {}, None


def _keep(bench: Bench) -> None:
    visitor, every = view(), dials_of(bench.base)
    if visitor.agreed and bench.changes:
        changed = "; ".join(f"{every[key].label} {every[key].shown(value)}" for key, value in bench.changes.items())
        name = st.session_state["what-if:name"].strip() or "What if"
        variant = Variant(name, bench.changes, f"{bench.base}, with: {changed}")
        study = with_variants(visitor.study, visitor.agreed, bench.base, [variant])
        visitor.commit(study, f"Keep {study.options[-1].name}")
        bench.kept = bench.base = study.options[-1].name
        bench.changes, bench.last = {}, None
        running.start()

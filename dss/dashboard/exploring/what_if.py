"""Sliders for a model's parameters, and the trial option that they make."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dss.common import limits
from dss.common.formatting import tidy
from dss.dashboard.shell import jobs, session
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import number_list, running, show
from dss.dashboard.widgets.editing import action, follow
from dss.decision.ranking import Ranking
from dss.experiments.variants import Variant, with_variants
from dss.experiments.what_if.slider_ranges import SliderRange, balanced, list_ranges, slider_ranges, uncertainty_ranges
from dss.experiments.what_if.trials import WhatIf, what_if
from dss.simulation.executors import cores
from dss.simulation.runner import Progress
from dss.study.edits import unused_name

_JOB, _REFINING = "what if", "what if, refined"
_FIRST_LOOK_SECONDS = 0.15
_FIRST_SLIDERS = 6


@dataclass
class TrialState:
    """This visitor's trial. It outlives a visit to another page, which widgets do not."""

    study: int
    base: str
    shown: list[str] | None = None
    """The keys of the sliders, and of the lists of numbers, that are on the page."""
    changes: dict[str, Any] = field(default_factory=dict)
    held: dict[str, Any] = field(default_factory=dict)
    """The uncertainties that are held at one value, for every option."""
    last: WhatIf | None = None
    """What stays on screen while a slow model works out the next."""
    kept: str = ""

    def reset(self) -> None:
        """Put every slider back."""
        self.changes, self.held = {}, {}


def need_fresh_ranking() -> Ranking:
    """New designs are compared with the listed options, so those must have been run as they now stand."""
    session.need_model()
    matched = view().matched
    if matched.results is None or matched.stale or matched.missing:
        show.info("The listed options have to be run first, to compare with.")
        running.button("run-first")
        st.stop()
    return session.need_ranking()


def sliders_of(option: str) -> dict[str, SliderRange]:
    """What can be changed in an option of the open study."""
    return view().remember(("sliders", option), lambda: slider_ranges(view().study, option))


def controls(ranking: Ranking) -> TrialState:
    """Draw the choice of option and the sliders, and return where they stand."""
    state: TrialState | None = st.session_state.get("what-if")
    if state is None or state.study != view().revision.study or state.base not in ranking.options:
        state = st.session_state["what-if"] = TrialState(view().revision.study, ranking.leader)
    every = sliders_of(state.base)
    lists = {key: items for key, items in list_ranges(every).items() if len(items) <= number_list.MOST}
    listed = {item.key: key for key, items in lists.items() for item in items}
    labels = {
        listed.get(key, key): each.label.rpartition(", ")[0] if key in listed else each.label
        for key, each in every.items()
    }
    if state.shown is None:
        varied = list(dict.fromkeys(listed.get(key, key) for key, slider in every.items() if slider.varied))
        state.shown = varied[: 2 * _FIRST_SLIDERS] or [*labels][:_FIRST_SLIDERS]
    state.shown = [key for key in state.shown if key in labels]
    state.changes = {
        key: value
        for key, value in state.changes.items()
        if key in every and listed.get(key, key) in state.shown and value != every[key].value
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox("Start from", ranking.options, on_change=_rebase, **follow("what-if:base", state.base))
        with st.popover("Sliders", icon=":material/tune:"):
            st.multiselect(
                "Parameters",
                list(labels),
                format_func=labels.__getitem__,
                **follow("what-if:shown", state.shown),
                on_change=lambda: setattr(state, "shown", st.session_state["what-if:shown"]),
                width=420,
            )
    if not every:
        show.info("This model has no number or switch that the futures and uncertainties leave free.")
    with st.container(key="sliders", gap="xsmall"):
        for key in state.shown:
            if key in lists:
                _list_widget(state, labels[key], lists[key])
            else:
                _widget(state, every[key])
        _uncertainties(state)
    return state


def trial(ranking: Ranking, state: TrialState) -> WhatIf | None:
    """The what-if as the sliders stand. None while it is being simulated, or if the model refuses it."""
    inputs, refining = _inputs(ranking, state), jobs.find(_REFINING)
    if refining and refining.inputs != inputs:
        _stop_refining()
    elif refining and refining.result:
        refined: WhatIf = refining.result
        state.last = refined
        return refined
    found = jobs.ensure(_JOB, inputs, "Simulating the trial", _work(ranking, state, _FIRST_LOOK_SECONDS))
    job = jobs.find(_JOB)
    state.last = found or (state.last if job and job.running else None)
    return found


def refine(ranking: Ranking, state: TrialState) -> None:
    """Follow a first look with all the sampled futures. Call it last, so that the first look is drawn at once."""
    if jobs.ensure(_REFINING, _inputs(ranking, state), "Running the rest", _work(ranking, state, math.inf), wait=0):
        st.rerun()


def _stop_refining() -> None:
    """A move calls this before the page is drawn, which would otherwise have to share the processor with it."""
    if refining := jobs.find(_REFINING):
        refining.stopping = True
        jobs.forget(_REFINING)


def _changes(state: TrialState) -> dict[str, Any]:
    return balanced(state.changes, sliders_of(state.base))


def _inputs(ranking: Ranking, state: TrialState) -> object:
    return view().revision, ranking.swing_of, state.base, dict(state.changes), dict(state.held)


def _work(ranking: Ranking, state: TrialState, seconds: float) -> Callable[[Progress], WhatIf]:
    visitor, base, changes, held, last = view(), state.base, _changes(state), dict(state.held), state.last

    def work(progress: Progress) -> WhatIf:
        # Connecting to a cluster would take longer than most trials. One core is left for the next move.
        how = replace(visitor.execution(progress), scheduler=None, jobs=max(1, cores() - 1))
        return what_if(ranking, base, changes, held, how, previous=last, seconds=seconds)

    return work


def keeping(ranking: Ranking, state: TrialState, ready: bool) -> None:
    """Draw the buttons that keep the trial as an option, or reset it."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = follow("what-if:name", unused_name("What if", ranking.options))
        st.text_input("Name", max_chars=limits.NAME_LENGTH - 5, width=200, **name)
        st.button(
            "Keep as an option",
            type="primary",
            disabled=not (ready and state.changes),
            on_click=action(functools.partial(_keep, state)),
            help="The ranges are frozen as they are, so that no score moves. Uncertainties that are held are not kept.",
        )
        st.button("Reset", disabled=not (state.changes or state.held), on_click=state.reset)
    if state.kept in ranking.options and not state.changes:
        show.text(f"{state.kept} is now an option of the study.", quiet=True)


def _widget(state: TrialState, slider: SliderRange) -> None:
    key = f"what-if:{state.base}:{slider.key}"

    def move() -> None:
        _stop_refining()
        value = st.session_state[key]
        state.changes[slider.key] = tidy(value) if isinstance(value, float) else value

    label, value = show.md(slider.heading), state.changes.get(slider.key, slider.value)
    about = slider.help + " The other shares move to keep a total of 1." * bool(slider.mix)
    options: dict[str, Any] = follow(key, value) | {"on_change": move, "help": show.md(about) or None}
    if isinstance(slider.value, bool):
        st.toggle(label, **options)
    elif slider.choices:
        st.selectbox(label, slider.choices, format_func=slider.shown, **options)
    else:
        digits = "localized" if slider.step >= 1 else "%g"
        st.slider(label, slider.low, slider.high, step=slider.step, format=digits, **options)


def _list_widget(state: TrialState, label: str, items: list[SliderRange]) -> None:
    number_list.editor(
        label,
        [state.changes.get(item.key, item.value) for item in items],
        f"what-if:{state.base}:{items[0].key}:list",
        lambda values: state.changes.update(zip((item.key for item in items), values, strict=True)),
        names=[item.label.rpartition(", ")[2] for item in items],
        low=min(item.low for item in items),
        high=max(item.high for item in items),
        whole=all(item.whole for item in items),
        unit=items[0].unit,
        before=[item.value for item in items],
    )


def _uncertainties(state: TrialState) -> None:
    every = view().remember("uncertainty sliders", lambda: uncertainty_ranges(view().study))
    state.held = {key: value for key, value in state.held.items() if key in every and value in every[key].choices}
    if every:
        show.heading("Suppose that we knew", "An uncertainty that is moved is held at that value for every option.")
    for slider in every.values():
        key = f"what-if:held:{slider.key}"

        def hold(slider: SliderRange = slider, key: str = key) -> None:
            _stop_refining()
            state.held.pop(slider.key, None)
            if (place := st.session_state[key]) >= 0:
                state.held[slider.key] = slider.choices[place]

        def shown(place: int, slider: SliderRange = slider) -> str:
            return "Unknown" if place < 0 else show.md(slider.shown(slider.choices[place]))

        now = follow(key, slider.choices.index(state.held[slider.key]) if slider.key in state.held else -1)
        places, about = range(-1, len(slider.choices)), show.md(slider.help)
        st.select_slider(show.md(slider.label), places, format_func=shown, on_change=hold, help=about, **now)


def _rebase() -> None:
    state: TrialState = st.session_state["what-if"]
    state.base, state.changes, state.last = st.session_state["what-if:base"], {}, None


def _keep(state: TrialState) -> None:
    visitor, every = view(), sliders_of(state.base)
    if visitor.agreed and state.changes:
        changed = "; ".join(f"{every[key].label} {every[key].shown(value)}" for key, value in state.changes.items())
        name = st.session_state["what-if:name"].strip() or "What if"
        variant = Variant(name, _changes(state), f"{state.base}, with: {changed}")
        study = with_variants(visitor.study, visitor.agreed, state.base, [variant])
        visitor.commit(study, f"Keep {study.options[-1].name}")
        state.kept = state.base = study.options[-1].name
        state.changes, state.last = {}, None
        running.start()

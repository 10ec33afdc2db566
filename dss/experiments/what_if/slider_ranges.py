"""The range of a slider for each of a model's numbers, switches and choices, and for each uncertainty."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import YES_NO, amount, round_step, tidy, with_unit, words
from dss.experiments.shorthand import spelt_out
from dss.models.parameters import Setting
from dss.models.variables import described, variables
from dss.sampling import Distribution
from dss.sampling.quantiles import quantiles
from dss.study.alternatives import Alternative, alternatives, model_of, overlap, resolve
from dss.study.checks import check_runnable
from dss.study.schema import Study
from dss.study.uncertainties import Uncertainty

_STEPS = 30


@dataclass(frozen=True)
class SliderRange:
    """`key` is dotted, as an option would write it. A slider has either `choices` or a range."""

    key: str
    label: str
    value: Any
    unit: str = ""
    help: str = ""
    choices: tuple[Any, ...] = ()
    low: float = 0
    high: float = 1
    step: float = 1
    whole: bool = False
    varied: bool = False
    """Whether the study's options differ in it."""
    external: bool = False
    """Whether it is a condition that nobody chooses, and in which the study's options do not mean to differ."""
    mix: Mapping[str, float] = field(default_factory=dict)
    """If it is a share that must add up to 1 with others, all of those by key."""

    @property
    def heading(self) -> str:
        """The label with its unit."""
        return with_unit(self.label, self.unit)

    def shown(self, value: Any) -> str:
        """One of its values in words."""
        if isinstance(value, bool):
            return amount(value, YES_NO)
        if isinstance(value, int | float):
            return amount(value, self.unit, 5)
        if isinstance(value, str) and value in self.choices:
            return words(value)
        return Setting(self.key, self.label, "structure", value).shown


def slider_ranges(study: Study, option: str) -> dict[str, SliderRange]:
    """What can be changed in `option` alone. What a future sets or an uncertainty samples is left out."""
    resolved = {each.option: each for each in alternatives(study)[:: max(len(study.futures), 1)]}
    every = {name: variables(each.parameters) for name, each in resolved.items()}
    taken = {*study.uncertainties, *(key for future in study.futures for key in future.parameters)}
    free = [s for s in every[option].values() if s.value is not None and not any(overlap(s.key, key) for key in taken)]
    largest = {
        _kin(each): each.value for each in sorted((s for s in free if s.kind == "number"), key=lambda s: s.value)
    }
    mixes, found = _mixes(study, resolved[option], free), {}
    for setting in free:
        key = setting.key
        if key in mixes:
            setting = replace(setting, usual=(0, 1))
        elif setting.kind == "number" and setting.value == 0 < largest[_kin(setting)] and not setting.usual:
            setting = replace(setting, usual=(0, largest[_kin(setting)]))
        slider = _slider(setting, [own[key].value for own in every.values() if key in own])
        intended = any(overlap(key, other) for other in study.intended_differences)
        found[key] = replace(slider, external=setting.external and not intended, mix=mixes.get(key, {}))
    return found


def balanced(changes: Mapping[str, Any], sliders: Mapping[str, SliderRange]) -> dict[str, Any]:
    """`changes`, and where they set some shares of a mix, the other shares scaled so that all still add up to 1."""
    found = dict(changes)
    for mix in (sliders[key].mix for key in changes if key in sliders):
        others = {key: share for key, share in mix.items() if key not in changes}
        if (total := sum(others.values())) > 0:
            left = max(1 - sum(changes[key] for key in mix if key in changes), 0)
            found |= {key: tidy(share * left / total) for key, share in others.items()}
    return found


def list_ranges(sliders: dict[str, SliderRange]) -> dict[str, list[SliderRange]]:
    """The sliders of each list of three or more numbers, such as a roster, under the list's key."""
    lists: dict[str, list[SliderRange]] = {}
    for key, slider in sliders.items():
        outer, _, position = key.rpartition(".")
        if position.isdecimal() and not slider.choices:
            lists.setdefault(outer, []).append(slider)
    return {key: items for key, items in lists.items() if len(items) >= 3}


def uncertainty_ranges(study: Study) -> dict[str, SliderRange]:
    """For each uncertainty, the values at which it can be held, as `choices`. Its `value` is None, for sampled."""
    if not study.uncertainties:
        return {}
    parameters, found = alternatives(study)[0].parameters, {}
    for key, uncertainty in study.uncertainties.items():
        setting = described(parameters, key)
        of_mean = isinstance(setting.value, Distribution) and not uncertainty.levels
        choices = uncertainty.levels or _levels(uncertainty, setting.kind == "integer")
        about = f"Sampled, it is {uncertainty.describe(setting.unit)}. {uncertainty.rationale}".strip()
        found[key] = SliderRange(key, setting.label + ": mean" * of_mean, None, setting.unit, about, choices)
    return {key: slider for key, slider in found.items() if len(slider.choices) > 1}


def _mixes(study: Study, alternative: Alternative, settings: Sequence[Setting]) -> dict[str, dict[str, float]]:
    """Each share's mix: sibling numbers that add up to 1, where the model refuses a larger total."""
    groups: dict[tuple[str, ...], dict[str, float]] = {}
    for each in (each for each in settings if each.kind == "number" and 0 <= each.value <= 1 and "." in each.key):
        *outer, member, last = each.key.split(".")
        for pattern in ((*outer, member, "*"), (*outer, "*", last)):
            groups.setdefault(pattern, {})[each.key] = each.value
    found: dict[str, dict[str, float]] = {}
    for shares in (shares for shares in groups.values() if len(shares) > 1 and math.isclose(sum(shares.values()), 1)):
        key = min(shares, key=shares.__getitem__)
        larger = spelt_out(alternative, [key]) | {key: shares[key] + 0.05}
        try:
            check_runnable(study, [resolve(model_of(study), [((), alternative.written), ((), larger)])])
        except InputError:
            found |= dict.fromkeys(shares, shares)
    return found


def _kin(setting: Setting) -> str:
    """Parameters that share this are of one kind, so one that is 0 can take its range from the others."""
    return setting.unit or setting.key.rpartition(".")[2]


def _levels(uncertainty: Uncertainty, whole: bool) -> tuple[float, ...]:
    """Round values across its range, or from its 1st to its 99th percentile."""
    low, high = uncertainty.low, uncertainty.high
    if (low is None or high is None) and (distribution := uncertainty.drawn_from):
        low, high = quantiles(distribution, np.array([0.01, 0.99])).tolist()
    if low is None or high is None or low >= high:
        return ()
    step = max(round_step(high - low, _STEPS // 2), whole)
    levels = (tidy(step * n) for n in range(math.ceil(tidy(low / step)), math.floor(tidy(high / step)) + 1))
    return tuple(round(level) if whole else level for level in levels)


def _slider(setting: Setting, seen: Sequence[Any]) -> SliderRange:
    value = setting.value
    slider = SliderRange(setting.key, setting.label, value, setting.unit, setting.help, varied=len(set(seen)) > 1)
    if isinstance(value, bool) or value in setting.choices:
        return replace(slider, choices=setting.choices or (False, True))
    whole = setting.kind == "integer"
    numbers = [each for each in seen if type(each) in (int, float)]
    usual = (0, 1) if setting.key.endswith(".cv") else setting.usual
    reach = usual or [each * factor for each in numbers for factor in (0.5, 2)]
    if whole and not usual:
        reach = [*reach, max(numbers) + 2]
    low, high = min(*reach, *numbers), max(*reach, *numbers)
    high = high if high > low else low + (5 if whole else 1)
    step = round_step(high - low, _STEPS)
    step = max(1, round(step)) if whole else step
    low, high = tidy(step * math.floor(tidy(low / step))), tidy(step * math.ceil(tidy(high / step)))
    low = max(low, -math.inf if setting.low is None else setting.low)
    high = min(high, math.inf if setting.high is None else setting.high)
    if low >= high:
        return replace(slider, choices=(value,))
    number = int if whole else float
    return replace(slider, value=number(value), low=number(low), high=number(high), step=number(step), whole=whole)

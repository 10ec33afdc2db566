"""A model's parameters as things to turn: single numbers, switches and choices, each with a sensible range."""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dss.common.errors import InputError
from dss.common.formatting import YES_NO, amount, round_step, tidy, with_unit, words
from dss.models.parameters import Setting, settings
from dss.sampling import Distribution
from dss.study.alternatives import Alternative, alternatives, assign, defaults, model_of, overlap
from dss.study.schema import Study

_LONGEST_LIST = 48
_STEPS = 30


@dataclass(frozen=True)
class SliderRange:
    """`key` is dotted, as an option would write it. A dial has either `choices` or a range."""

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

    @property
    def heading(self) -> str:
        return with_unit(self.label, self.unit)

    def shown(self, value: Any) -> str:
        if isinstance(value, bool):
            return amount(value, YES_NO)
        if isinstance(value, int | float):
            return amount(value, self.unit, 5)
        return words(value) if value in self.choices else Setting(self.key, self.label, "structure", value).shown


def dials(study: Study, option: str) -> dict[str, SliderRange]:
    """What can be changed in `option`. What a future sets is not the decision maker's to choose, and is left out."""
    every = alternatives(study)[:: max(len(study.futures), 1)]
    taken = {key for future in study.futures for key in future.parameters}
    seen: dict[str, list[Any]] = {}
    for alternative in every:
        for part in _parts(alternative):
            seen.setdefault(part.key, []).append(part.value)
    own = next(alternative for alternative in every if alternative.option == option)
    free = (part for part in _parts(own) if not any(overlap(part.key, key) for key in taken))
    written, model_defaults = copy.deepcopy(own.written), defaults(type(model_of(study)))

    def reachable(part: Setting) -> bool:
        """A dotted key cannot reach inside shorthand, such as a Petri net's "GAMMA(2, 3)"."""
        try:
            assign(written, part.key, part.value, model_defaults)
        except InputError:
            return False
        return True

    return {part.key: _dial(part, seen[part.key]) for part in free if reachable(part)}


def _parts(alternative: Alternative) -> Iterator[Setting]:
    """Settings with a single value: a distribution is split into its figures, and a list of numbers into its items."""
    for setting in settings(alternative.parameters):
        value = setting.value
        if isinstance(value, Distribution):
            yield from _figures(setting, value)
        elif isinstance(value, list | tuple):
            if len(value) <= _LONGEST_LIST and all(type(item) in (int, float) for item in value):
                for index, item in enumerate(value):
                    key, label = f"{setting.key}.{index}", f"{setting.label}, {alternative.parameters.item_name(index)}"
                    yield replace(setting, key=key, label=label, value=item)
        elif isinstance(value, bool | int | float) or (value is not None and value in setting.choices):
            yield setting


def _figures(setting: Setting, quantity: Distribution) -> Iterator[Setting]:
    written = quantity.written()
    if not isinstance(written, dict):
        yield replace(setting, value=written)
        return
    for name, value in written.items():
        if type(value) in (int, float):
            yield replace(
                setting,
                key=f"{setting.key}.{name}",
                label=f"{setting.label}: {'spread (cv)' if name == 'cv' else name}",
                value=value,
                unit=setting.unit if name in quantity.scaling else "",
                usual=(0, 1) if name == "cv" else setting.usual if name in ("mean", "low", "mode", "high") else None,
            )


def _dial(part: Setting, seen: Sequence[Any]) -> SliderRange:
    dial = SliderRange(part.key, part.label, part.value, part.unit, part.help, varied=len(set(seen)) > 1)
    if isinstance(part.value, bool) or part.value in part.choices:
        return replace(dial, choices=part.choices or (False, True))
    whole = isinstance(part.value, int) and part.kind != "number"
    numbers = [value for value in seen if type(value) in (int, float)]
    reach = part.usual or [value * factor for value in numbers for factor in (0.5, 2)]
    low, high = min(*reach, *numbers), max(*reach, *numbers)
    high = high if high > low else low + (5 if whole else 1)
    step = round_step(high - low, _STEPS)
    step = max(1, round(step)) if whole else step
    low, high = tidy(step * math.floor(tidy(low / step))), tidy(step * math.ceil(tidy(high / step)))
    low, high = (
        max(low, -math.inf if part.low is None else part.low),
        min(high, math.inf if part.high is None else part.high),
    )
    if low >= high:
        return replace(dial, choices=(part.value,))
    number = int if whole else float
    return replace(dial, value=number(part.value), low=number(low), high=number(high), step=number(step), whole=whole)

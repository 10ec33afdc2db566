"""The levels of a screening's factors: where they start, and what lies midway between them."""

from collections.abc import Mapping

from dss.common.errors import InputError, suggestion
from dss.common.formatting import tidy
from dss.models.parameters import Setting
from dss.models.variables import within
from dss.study.experiments import Factor

_SPREAD = 0.2
"""A parameter with no usual range starts this share below and above its value."""


def starting_levels(known: Mapping[str, Setting], key: str) -> Factor:
    """Off and on; the present choice and another; the usual range; or a fifth either side of the value."""
    if (setting := known.get(key)) is None:
        raise InputError(f"'{key}' is no number, switch or choice of the model. {suggestion(key, known)}")
    if setting.kind == "flag":
        return Factor(low=False, high=True)
    if setting.choices:
        return Factor(low=setting.value, high=next(other for other in setting.choices if other != setting.value))
    value = setting.value or 0
    step = max(_SPREAD * abs(value), setting.kind == "integer") or 1
    low, high = (within(setting, end) for end in setting.usual or (value - step * bool(value), value + step))
    return Factor(low=low, high=high)


def is_numeric(setting: Setting, factor: Factor) -> bool:
    """Whether the factor can take numbers between its two levels."""
    return not setting.choices and all(type(level) in (int, float) for level in (factor.low, factor.high))


def middle(setting: Setting, factor: Factor) -> float | None:
    """The level midway between low and high. A switch, a choice, or two or three vessels has none."""
    if not is_numeric(setting, factor):
        return None
    half = tidy((factor.low + factor.high) / 2)
    return int(half) if half.is_integer() else None if setting.kind == "integer" else half

"""A model's parameters as factors: which can be one, what each is called, and its levels to start from."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.common.formatting import words
from dss.models.parameters import Parameters, Setting, settings
from dss.sampling.distributions import Constant, Distribution, quantity
from dss.study.alternatives import Alternative, assign
from dss.study.experiments import Factor

_SPREAD = 0.2
"""A parameter with no usual range starts this share below and above its value."""


def variables(parameters: Parameters) -> dict[str, Setting]:
    """Every number, switch and choice by its dotted key, down to the figures of each distribution."""
    return {each.key: each for setting in settings(parameters) for each in _variables(setting)}


def _variables(setting: Setting) -> Iterator[Setting]:
    value = setting.value
    if isinstance(value, Constant):
        yield replace(setting, kind="number", value=value.value, low=0)
    elif isinstance(value, Distribution):
        for name, figure in value:
            if isinstance(figure, int | float):
                scaling = name in value.scaling
                yield Setting(
                    f"{setting.key}.{name}",
                    f"{setting.label} ({'spread' if name == 'cv' else name})",
                    "integer" if isinstance(figure, int) else "number",
                    figure,
                    setting.unit if scaling else "",
                    published=setting.published is True or bool(setting.published and scaling),
                    usual=setting.usual if name == "mean" else None,
                )
    elif (
        setting.kind == "flag"
        or len(setting.choices) > 1
        or (setting.kind in ("number", "integer") and (value is not None or setting.usual))
    ):
        yield setting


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


def within(setting: Setting, value: float) -> float:
    """The nearest value that the parameter's bounds and kind allow."""
    value = value if setting.low is None else max(value, setting.low)
    value = value if setting.high is None else min(value, setting.high)
    return round(value) if setting.kind == "integer" else float(f"{value:.6g}")


def described(parameters: Parameters, key: str) -> Setting:
    """The parameter at any key that a study may set."""
    known = {setting.key: setting for setting in settings(parameters)} | variables(parameters)
    return known.get(key) or Setting(key, words(key.replace(".", " ")), "structure", None)


def spelt_out(alternative: Alternative, keys: Iterable[str]) -> dict[str, Any]:
    """Distributions to write in full before `keys` can change a figure of theirs, where a model takes a shorthand."""
    every = {setting.key: setting.value for setting in settings(alternative.parameters)}
    whole, stated = {}, alternative.parameters.model_dump(mode="json", by_alias=True)
    for key in keys:
        if isinstance(value := every.get(parent := key.rpartition(".")[0]), Distribution):
            try:
                assign(copy.deepcopy(alternative.written), key, None, stated)
            except InputError:
                whole[parent] = value.written()
    return whole


def in_words(setting: Setting, level: Any) -> str:
    is_quantity = isinstance(level, Mapping) and "distribution" in level
    return replace(setting, value=quantity(level) if is_quantity else level).shown

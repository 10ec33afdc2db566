"""The single numbers, switches and choices in a model's parameters: what a slider, a search or a screening can vary."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from dss.common.formatting import words
from dss.models.parameters import Kind, Parameters, Setting, settings
from dss.sampling.distributions import Constant, Distribution, quantity

_LONGEST_LIST = 200
"""The items of a longer list, such as a year of demand, are not offered one by one."""


def leaves(parameters: Parameters) -> Iterator[Setting]:
    """Every parameter that holds one value or one distribution, down through groups, lists and mappings."""
    for setting in settings(parameters):
        yield from _leaves(setting, parameters)


def variables(parameters: Parameters) -> dict[str, Setting]:
    """Every number, switch and choice by its dotted key, down to the figures of each distribution."""
    return {each.key: each for leaf in leaves(parameters) for each in _scalars(leaf)}


def _leaves(setting: Setting, parameters: Parameters) -> Iterator[Setting]:
    value = setting.value
    if isinstance(value, BaseModel) and not isinstance(value, Distribution):
        for inner in settings(value, f"{setting.key}.", f"{setting.label}: "):
            yield from _leaves(replace(inner, external=inner.external or setting.external), parameters)
    elif isinstance(value, Mapping):
        for name, item in value.items():
            yield from _leaves(_item(setting, name, words(str(name)), item), parameters)
    elif isinstance(value, list | tuple):
        for index, item in enumerate(value if len(value) <= _LONGEST_LIST else ()):
            name = parameters.item_name(index) if isinstance(item, int | float) else f"no. {index + 1}"
            yield from _leaves(_item(setting, index, name, item), parameters)
    else:
        if setting.unit == "time units":  # A model may leave its unit of time to the study.
            setting = replace(setting, unit=getattr(parameters, "time_unit", setting.unit))
        yield replace(setting, kind=_kind(value)) if setting.kind in ("structure", "text") else setting


def _scalars(setting: Setting) -> Iterator[Setting]:
    value = setting.value
    if isinstance(value, Constant):
        yield replace(setting, kind="number", value=value.value, low=setting.low or 0)
    elif isinstance(value, Distribution):
        yield from _figures(setting, value)
    elif len(setting.choices) > 1 and value in setting.choices:
        yield setting
    elif isinstance(value, bool | int | float) and len(setting.choices) != 1:
        yield (
            setting
            if setting.kind in ("flag", "number", "integer")
            else replace(setting, kind=_kind(value), choices=())
        )
    elif value is None and setting.usual and setting.kind in ("number", "integer"):
        yield setting


def _item(setting: Setting, step: str | int, name: str, value: Any) -> Setting:
    key, label = f"{setting.key}.{step}", f"{setting.label}, {name}"
    return replace(setting, key=key, label=label, kind="structure", value=value, choices=())


def _kind(value: Any) -> Kind:
    kinds: dict[type, Kind] = {bool: "flag", int: "integer", float: "number", Distribution: "quantity", str: "text"}
    return next((kind for of, kind in kinds.items() if isinstance(value, of)), "structure")


def _figures(setting: Setting, distribution: Distribution) -> Iterator[Setting]:
    for name, value in distribution:
        if type(value) in (int, float):
            scaling = name in distribution.scaling
            yield replace(
                setting,
                key=f"{setting.key}.{name}",
                label=f"{setting.label}: {'spread (cv)' if name == 'cv' else name}",
                kind=_kind(value),
                value=value,
                unit=setting.unit if scaling else "",
                published=setting.published is True or bool(setting.published and scaling),
                usual=setting.usual if name == "mean" else None,
                choices=(),
            )


def within(setting: Setting, value: float) -> float:
    """The nearest value that the parameter's bounds and kind allow."""
    value = value if setting.low is None else max(value, setting.low)
    value = value if setting.high is None else min(value, setting.high)
    return round(value) if setting.kind == "integer" else float(f"{value:.6g}")


def described(parameters: Parameters, key: str) -> Setting:
    """The parameter at any key that a study may set."""
    groups = [setting for setting in settings(parameters) if f"{key}.".startswith(f"{setting.key}.")]
    inside = [leaf for setting in groups for leaf in _leaves(setting, parameters)]
    known = {each.key: each for each in (*groups, *inside, *(part for leaf in inside for part in _scalars(leaf)))}
    return known.get(key) or Setting(key, words(key.replace(".", " ")), "structure", None)


def in_words(setting: Setting, level: Any) -> str:
    """A level of the parameter, as a study would write it, for people to read."""
    is_quantity = isinstance(level, Mapping) and "distribution" in level
    return replace(setting, value=quantity(level) if is_quantity else level).shown

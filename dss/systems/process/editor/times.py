"""A random time as one cell of a table: "gamma, mean 5, cv 0.5", or "gamma 5 0.5" for short."""

import re
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.sampling import Distribution
from dss.sampling.distributions import FAMILIES, Constant, Empirical

EXAMPLES = "exponential 3 (the mean), uniform 2 to 5, triangular 1 2 6, normal 5 1, or gamma, mean 5, cv 0.5"

_TOKEN = re.compile(r"(?P<number>-?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|(?P<word>[a-z]+)|[^\s,;:=()]")
_ORDER = {"triangular": ("low", "mode", "high"), "beta": ("a", "b", "low", "high")}
_MOST_VALUES_SHOWN = 12


def time_text(time: Distribution | None) -> str | None:
    if time is None:
        return None
    if isinstance(time, Constant):
        return _short(time.value)
    if isinstance(time, Empirical):
        few = len(time.values) <= _MOST_VALUES_SHOWN
        return ", ".join(["empirical", *map(_short, time.values)]) if few else time.describe()
    return ", ".join([time.family, *(f"{name} {_short(getattr(time, name))}" for name in _fields(time.family))])


def read_time(text: str) -> float | dict[str, Any]:
    """What a study file would write for `text`."""
    tokens = [token for token in _TOKEN.finditer(text.casefold()) if token[0] != "to"]
    if len(tokens) == 1 and tokens[0]["number"]:
        return float(tokens[0][0])
    if not tokens or not tokens[0]["word"] or not all(token.lastgroup for token in tokens):
        raise InputError(f"'{text[:60]}' is not a time. Write a number such as 2.5, or: {EXAMPLES}.")
    family, rest = _family(tokens[0][0]), tokens[1:]
    if family == "empirical":
        if not rest or not all(token["number"] for token in rest):
            raise InputError("follow 'empirical' with the observed times, such as: empirical 2.1 3.4 2.8.")
        return {"distribution": family, "values": [float(token[0]) for token in rest]}
    return {"distribution": family, **_numbers(family, rest)}


def _family(word: str) -> str:
    """Any start of a name will do, if no other name has it."""
    found = [family for family in FAMILIES if family.startswith(word)]
    if len(found) != 1:
        raise InputError(f"unknown distribution '{word[:60]}'. {suggestion(word, FAMILIES)}")
    return found[0]


def _numbers(family: str, tokens: list[re.Match[str]]) -> dict[str, float]:
    """Each number goes to the name before it, or else to the first name that has none."""
    names, given, name = _fields(family), {}, None
    misfit = InputError(f"write it as: {', '.join([family, *(f'{name} …' for name in names)])}, with decimal points.")
    for token in tokens:
        if token["word"] and name is None:
            name = token[0]
            continue
        name = name or next((free for free in names if free not in given), "")
        if token["word"] or name not in names or name in given:
            raise misfit
        given[name], name = float(token[0]), None
    if name or any(field.is_required() and key not in given for key, field in FAMILIES[family].model_fields.items()):
        raise misfit
    return given


def _fields(family: str) -> tuple[str, ...]:
    return _ORDER.get(family) or tuple(FAMILIES[family].model_fields)


def _short(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"

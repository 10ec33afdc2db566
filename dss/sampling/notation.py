"""A distribution as a line of text, for a table's cell or another tool's file.

There are two forms. A name and its figures, "gamma, mean 5, cv 0.5" or "gamma 5 0.5", follows the study file. A call
with bare numbers in brackets, "GAMMA(1.25, 4)", follows Arena, whose arguments differ for some families.
"""

import itertools
import math
import re
from collections.abc import Callable
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.sampling.distributions import FAMILIES, Constant, Discrete, Distribution, Empirical, quantity

EXAMPLES = "exponential 3 (the mean), uniform 2 to 5, triangular 1 2 6, normal 5 1, or gamma, mean 5, cv 0.5"

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_TOKEN = re.compile(rf"(?P<number>{_NUMBER})(?![.\d+-])|(?P<word>[a-z]+)|[^\s,;:=()]", re.ASCII)
_CALL = re.compile(r"([a-z]+)\s*\(([^()]*)\)")
_DECIMAL_COMMA = re.compile(r"\d,\d")
_ORDER = {"triangular": ("low", "mode", "high"), "beta": ("a", "b", "low", "high")}
_MOST_VALUES_SHOWN = 12


def _cumulative(*pairs: float) -> dict[str, Any]:
    steps = [after - before for before, after in itertools.pairwise((0, *pairs[::2]))]
    return {"values": pairs[1::2], "probabilities": steps}


# For each of Arena's functions: the family, the arguments in Arena's order, and the family's fields made from them.
_CALLS: dict[str, tuple[str, str, Callable[..., dict[str, Any]]]] = {
    "EXPO": ("exponential", "mean", lambda mean: {"mean": mean}),
    "GAMMA": ("gamma", "scale, shape", lambda scale, shape: {"mean": scale * shape, "cv": 1 / math.sqrt(shape)}),
    "UNIF": ("uniform", "low, high", lambda low, high: {"low": low, "high": high}),
    "TRIA": ("triangular", "low, mode, high", lambda low, mode, high: {"low": low, "mode": mode, "high": high}),
    "NORM": ("normal", "mean, sd", lambda mean, sd: {"mean": mean, "sd": sd}),
    "LOGN": ("lognormal", "mean, sd", lambda mean, sd: {"mean": mean, "cv": sd / mean}),
    "ERLA": ("erlang", "mean of a phase, phases", lambda phase, shape: {"mean": phase * shape, "shape": shape}),
    "WEIB": ("weibull", "scale, shape", lambda scale, shape: {"scale": scale, "shape": shape}),
    "POIS": ("poisson", "mean", lambda mean: {"mean": mean}),
    "BETA": ("beta", "a, b, low, high", lambda a, b, low=0, high=1: {"a": a, "b": b, "low": low, "high": high}),
    "EMPI": ("empirical", "value, value, ...", lambda *values: {"values": values}),
    "INTE": ("integer", "low, high", lambda low, high: {"low": low, "high": high}),
    "DISC": ("discrete", "cumulative probability, value, ...", _cumulative),
}
_CALL_OF = {family: name for name, (family, _, _) in _CALLS.items()}


def decimal(text: str) -> float | None:
    """The finite number that `text` spells, if it is one."""
    text = text.strip().lower()
    return float(text) if re.fullmatch(_NUMBER, text, re.ASCII) and math.isfinite(float(text)) else None


def parse_distribution(text: str) -> Distribution:
    """The distribution that `text` names, in either form. A bare number is a constant."""
    text = text.strip()
    if (constant := decimal(text)) is not None:
        return quantity(constant)
    tokens = [token for token in _TOKEN.finditer(text.lower()) if token[0] != "to"]
    if not tokens or not tokens[0]["word"] or not all(token.lastgroup for token in tokens):
        raise InputError(
            f"'{text[:60]}' is not a number or a distribution. Write a number such as 2.5, or: {EXAMPLES}."
        )
    family, rest = _family(tokens[0][0]), tokens[1:]
    call = _CALL.fullmatch(text.lower())
    if call and family in _CALL_OF and not any(token["word"] for token in rest):
        fields = _call_fields(text, _CALL_OF[family], call[2])
    elif _DECIMAL_COMMA.search(text):
        raise InputError(f"in '{text[:60]}', write decimals with a point, and leave a space after each comma.")
    else:
        fields = (
            _listed_fields(family, rest) if issubclass(FAMILIES[family], Empirical) else _named_fields(family, rest)
        )
    try:
        return quantity({"distribution": family, **fields})
    except InputError as error:
        raise InputError(f"in '{text[:60]}', {error.message}") from None


def distribution_text(distribution: Distribution) -> str:
    """The name and its figures, to four digits. A long list of values is only described."""
    if isinstance(distribution, Constant):
        return _short(distribution.value)
    if not isinstance(distribution, Empirical):
        figures = [f"{name} {_short(getattr(distribution, name))}" for name in _fields(distribution.family)]
    elif len(distribution.values) > _MOST_VALUES_SHOWN:
        return distribution.describe()
    elif isinstance(distribution, Discrete):
        pairs = zip(distribution.values, distribution.probabilities, strict=True)
        figures = [f"{_short(value)}: {_short(chance)}" for value, chance in pairs]
    else:
        figures = list(map(_short, distribution.values))
    return ", ".join([distribution.family, *figures])


def arena_text(distribution: Distribution) -> str:
    """The call that `parse_distribution` turns back into `distribution`, to twelve digits."""
    fields = dict(distribution)
    match distribution.family:
        case "constant":
            return literal(fields["value"])
        case "gamma" if fields["cv"] < 1e-9:
            return literal(fields["mean"])
        case "gamma":
            arguments = [fields["mean"] * fields["cv"] ** 2, fields["cv"] ** -2]
        case "lognormal":
            arguments = [fields["mean"], fields["mean"] * fields["cv"]]
        case "erlang":
            arguments = [fields["mean"] / fields["shape"], fields["shape"]]
        case "empirical":
            arguments = list(fields["values"])
        case "discrete":
            bounds = list(itertools.accumulate(fields["probabilities"]))
            arguments = [
                x for bound, value in zip(bounds, fields["values"], strict=True) for x in (bound / bounds[-1], value)
            ]
        case family:
            arguments = [fields[name] for name in _CALLS[_CALL_OF[family]][1].split(", ")]
    return f"{_CALL_OF[distribution.family]}({','.join(map(literal, arguments))})"


def literal(value: float) -> str:
    """A number to twelve digits."""
    return f"{value:.12g}"


def _family(word: str) -> str:
    """Any start of a name will do, if no other name has it."""
    found = [family for family in FAMILIES if family.startswith(word)]
    if len(found) != 1:
        raise InputError(f"unknown distribution '{word[:60]}'. {suggestion(word, FAMILIES)}")
    return found[0]


def _call_fields(text: str, name: str, inside: str) -> dict[str, Any]:
    _, signature, fields = _CALLS[name]
    arguments = [decimal(argument) for argument in inside.split(",")]
    try:
        if None not in arguments:
            return fields(*arguments)
    except (TypeError, ValueError, ZeroDivisionError):
        pass
    raise InputError(f"'{text[:60]}' should be {name}({signature}), with numbers such as 1.5 that suit it.")


def _listed_fields(family: str, tokens: list[re.Match[str]]) -> dict[str, list[float]]:
    figures = [float(token[0]) for token in tokens if token["number"]]
    complete = figures and len(figures) == len(tokens)
    if family == "empirical":
        if not complete:
            raise InputError("follow 'empirical' with the observed values, such as: empirical 2.1 3.4 2.8.")
        return {"values": figures}
    if not complete or len(figures) % 2:
        raise InputError("follow 'discrete' with each value and its probability, such as: discrete 1: 0.7, 2: 0.3.")
    return {"values": figures[::2], "probabilities": figures[1::2]}


def _named_fields(family: str, tokens: list[re.Match[str]]) -> dict[str, float]:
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

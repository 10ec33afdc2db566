"""Distributions as Arena writes them: `EXPO(1.1)`, `GAMMA(7, 15)`, or a bare number."""

import math
import re
from collections.abc import Callable
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.sampling import Distribution, quantity

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_CALL = re.compile(r"([A-Za-z]+)\s*\(([^()]*)\)")

# For each function: the family, its arguments in Arena's order, and the family's fields made from them.
_FUNCTIONS: dict[str, tuple[str, str, Callable[..., dict[str, Any]]]] = {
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
}
_SPELLINGS = {spelling: name for name, (family, _, _) in _FUNCTIONS.items() for spelling in (name, family.upper())}
_SPELLINGS["GAMM"] = "GAMMA"


def decimal(text: str) -> float | None:
    """The finite number that `text` spells, if it is one."""
    text = text.strip()
    return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else None


def read_expression(text: str) -> Distribution:
    text = text.strip()
    if (constant := decimal(text)) is not None:
        return quantity(constant)
    call = _CALL.fullmatch(text)
    if not call:
        raise InputError(f"'{text[:60]}' is not a number or a distribution. Write it like 2.5 or EXPO(1.1).")
    if call[1].upper() not in _SPELLINGS:
        raise InputError(f"unknown distribution '{call[1][:60]}'. {suggestion(call[1], _FUNCTIONS)}")
    name = _SPELLINGS[call[1].upper()]
    family, signature, fields = _FUNCTIONS[name]
    arguments = [decimal(argument) for argument in call[2].split(",")]
    try:
        if None not in arguments:
            return quantity({"distribution": family, **fields(*arguments)})
    except InputError as error:
        raise InputError(f"in '{text[:60]}', {error.message}") from None
    except (TypeError, ValueError, ZeroDivisionError):
        pass
    raise InputError(f"'{text[:60]}' should be {name}({signature}), with numbers such as 1.5 that suit it.")


def expression(distribution: Distribution) -> str:
    """The text that `read_expression` turns back into `distribution`, to twelve digits."""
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
        case family:
            arguments = [fields[name] for name in _FUNCTIONS[_SPELLINGS[family.upper()]][1].split(", ")]
    return f"{_SPELLINGS[distribution.family.upper()]}({','.join(map(literal, arguments))})"


def literal(value: float) -> str:
    return f"{value:.12g}"

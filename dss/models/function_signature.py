"""A plain function's arguments as a model's parameters."""

import collections.abc
import inspect
import math
import types
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import PlainSerializer, WrapValidator, create_model

from dss.common.errors import InputError
from dss.common.formatting import words
from dss.models.global_random import seed_of
from dss.models.parameters import Parameters, parameter
from dss.sampling import Streams

_SEEDS = ("seed", "random_seed", "rng_seed", "rand_seed", "seed_value", "random_state", "random_number_set")
_GENERATORS = ("rng", "generator", "random_generator")
_RUN_NUMBERS = ("replication", "rep", "run_number", "run_id", "rep_number", "replication_number")
_SCALARS = (bool, int, float, str)
_CONTAINERS = (list, tuple, dict, collections.abc.Sequence, collections.abc.Mapping, typing.Union, types.UnionType)


def _or_fraction(value: Any, whole: Callable[[Any], int]) -> float:
    return value if isinstance(value, float) and math.isfinite(value) and not value.is_integer() else whole(value)


# Scripts write `mean_service=5` for what need not be whole. Such a parameter is whole unless a study says 4.5.
_UsuallyWhole = Annotated[int, WrapValidator(_or_fraction), PlainSerializer(lambda value: value)]


@dataclass(frozen=True)
class Signature:
    """How to call a function for one replication."""

    parameters: type[Parameters]
    fields: dict[str, str]
    """The field of `parameters` for each argument that a study may set."""
    supplied: dict[str, Callable[[Streams], Any]]
    """The arguments that each replication fills in: seeds, generators and its own number."""
    usually_whole: tuple[str, ...]
    fixed: tuple[str, ...]
    """The arguments of other types, which keep their defaults."""


def signature_of(function: Callable[..., Any], name: str, where: str) -> Signature:
    """Types come from annotations, or else from defaults."""
    declared: dict[str, Any] = {}
    fields, supplied, usually_whole, fixed = {}, {}, [], []
    for argument in _arguments(function, name, where):
        default = argument.default.item() if isinstance(argument.default, np.generic) else argument.default
        annotation = _annotation(function, argument)
        if supply := _supply(argument.name, annotation, default):
            supplied[argument.name] = supply
            continue
        kind = _type_of(annotation, default)
        if kind is None and default is argument.empty:
            remedy = "Give it a default, or make it a number, text, bool, or a list or dict of those."
            raise InputError(f"a study cannot set the argument '{argument.name}' of {name}. {remedy}", where)
        if kind is None:
            fixed.append(argument.name)
            continue
        taken = argument.name.startswith(("_", "model_")) or hasattr(Parameters, argument.name)
        field = fields[argument.name] = f"argument_{argument.name}" if taken else argument.name
        given = ... if default is argument.empty else default
        declared[field] = kind, parameter(given, words(argument.name), alias=argument.name if taken else None)
        usually_whole += [argument.name] * (kind is _UsuallyWhole)
    parameters = create_model(name, __base__=Parameters, **declared)
    return Signature(parameters, fields, supplied, tuple(usually_whole), tuple(fixed))


def _arguments(function: Callable[..., Any], name: str, where: str) -> list[inspect.Parameter]:
    if inspect.isclass(function) or inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
        remedy = "Name a function that builds the model, runs it once and returns its results."
        what = "a class" if inspect.isclass(function) else "one process of a simulation"
        raise InputError(f"{name} is {what}. {remedy}", where)
    return [
        a for a in inspect.signature(function).parameters.values() if a.kind not in (a.VAR_POSITIONAL, a.VAR_KEYWORD)
    ]


def _annotation(function: Callable[..., Any], argument: inspect.Parameter) -> Any:
    """The argument's type, or `Any` if it has none that can be resolved."""
    if argument.annotation is argument.empty:
        return Any
    holder = types.SimpleNamespace(__annotations__={"it": argument.annotation})
    try:
        return typing.get_type_hints(holder, getattr(inspect.unwrap(function), "__globals__", {}))["it"]
    except Exception:
        return Any


def _supply(name: str, annotation: Any, default: Any) -> Callable[[Streams], Any] | None:
    kinds, lower = {annotation, *typing.get_args(annotation), type(default)}, name.lower()
    if np.random.Generator in kinds or (lower in _GENERATORS and not kinds & {*_SCALARS}):
        return lambda streams: streams.generator(name)
    if lower in _SEEDS or (lower.endswith("_seed") and not kinds & {bool, float, str}):
        return lambda streams: seed_of(streams, name)
    return (lambda streams: streams.replication) if lower in _RUN_NUMBERS and float not in kinds else None


def _type_of(annotation: Any, default: Any) -> Any:
    """The type of an argument's parameter, or None if a study file could not write one."""
    absent = default is inspect.Parameter.empty
    if not absent and not _is_plain(default):
        return None
    if annotation is int and type(default) is float:
        return float
    if annotation is not Any:
        return None if not _is_plain_type(annotation) else annotation | None if default is None else annotation
    if absent or default is None:
        return Any
    return _UsuallyWhole if type(default) is int else type(default)


def _is_plain(value: Any) -> bool:
    if type(value) is dict:
        return all(isinstance(key, str) and _is_plain(item) for key, item in value.items())
    if type(value) in (list, tuple):
        return all(map(_is_plain, value))
    return value is None or (type(value) in _SCALARS and (type(value) is not float or math.isfinite(value)))


def _is_plain_type(annotation: Any) -> bool:
    origin = typing.get_origin(annotation)
    if origin is None:
        return annotation in (*_SCALARS, list, tuple, dict, type(None), Any, ...)
    return origin is Literal or (origin in _CONTAINERS and all(map(_is_plain_type, typing.get_args(annotation))))

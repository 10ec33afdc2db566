"""From a study to what is simulated: each option in each future, with its parameters."""

import functools
import hashlib
import pickle
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from dss.common.errors import InputError, KeyPath
from dss.common.validation import validate
from dss.models.contract import Metric, Model
from dss.models.parameters import Parameters
from dss.models.registry import find_model
from dss.study.keys import assign, overlap, spell_out
from dss.study.schema import Study

__all__ = [
    "Alternative", "alternatives", "assign", "base_parameters", "defaults", "find_metric", "metrics_for", "metrics_of",
    "model_of", "overlap", "resolve", "shared_parameters",
]  # fmt: skip

Layer = tuple[KeyPath, Mapping[str, Any]]
"""Parameters as written, and where in the study they stand."""


@dataclass(frozen=True)
class Alternative:
    """One option in one future, with its parameters resolved."""

    option: str
    future: str | None
    written: dict[str, Any]
    """The layers merged, as plain values that can be sent to a worker."""
    parameters: Parameters
    key: str
    """The same for any two alternatives that must give the same numbers, whatever they are called."""
    layers: Sequence[Layer] = field(default=(), repr=False, compare=False)
    sample: int = 0
    """The sample whose values its parameters hold, if any."""

    @property
    def pinned(self) -> list[str]:
        """The keys that are set above the study's shared parameters. An uncertainty among them is not sampled."""
        return [key for path, layer in self.layers if path not in ((), ("parameters",)) for key in layer]

    def error_at(self, message: str, inside: KeyPath) -> InputError:
        """An error about something inside its parameters, placed where the study wrote that."""
        return _blamed(message, _origin(self.layers, inside))


def model_of(study: Study, engine: str | None = None) -> Model[Any]:
    """The study's model, or an `InputError` if it has none."""
    if study.model is None:
        source = "takes its results from a table" if study.table else "has judged scores alone"
        raise InputError(f"this study {source}, so it has no model to run.")
    return find_model(study.model, engine)


def alternatives(study: Study, overrides: Mapping[str, Any] | None = None) -> list[Alternative]:
    """Each option in each future. A study is resolved once, however many of its users ask.

    Parameters apply in this order: the model's defaults, the study, the option, the future, `overrides`.
    """
    model = model_of(study)
    shared = shared_parameters(study)
    try:
        named = [[(each.name, each.parameters) for each in section] for section in (study.options, study.futures)]
        content = hashlib.sha256(pickle.dumps([shared, named, dict(overrides or {})])).digest()
    except (pickle.PickleError, TypeError, AttributeError):  # A program may give its own model any object.
        return _resolve_all(model, study, overrides)
    if not (found := _remembered(type(model), model.version, content)):
        found[:] = _resolve_all(model, study, overrides)
    return list(found)


@functools.lru_cache(maxsize=4)
def _remembered(*_key: object) -> list[Alternative]:
    """The place for the alternatives of one of the last few studies; empty until they are resolved."""
    return []


def _resolve_all(model: Model[Any], study: Study, overrides: Mapping[str, Any] | None) -> list[Alternative]:
    futures: list[tuple[str | None, Layer]]
    futures = [(f.name, (("futures", i, "parameters"), f.parameters)) for i, f in enumerate(study.futures)]
    found, shared = [], shared_parameters(study)
    for index, option in enumerate(study.options):
        layers: list[Layer] = [
            (("parameters",), shared),
            (("options", index, "parameters"), option.parameters),
        ]
        for future, layer in futures or [(None, ((), {}))]:
            _refuse_overlap(option.name, option.parameters, layer)
            found.append(resolve(model, [*layers, layer, (("--set",), overrides or {})], option.name, future))
    return found


def resolve(model: Model[Any], layers: Iterable[Layer], option: str = "", future: str | None = None) -> Alternative:
    """One alternative from layers of parameters, each over the one before."""
    layers = list(layers)
    written: dict[str, Any] = {}
    for path, layer in layers:
        for key, value in layer.items():
            try:
                _set(model, written, key, value)
            except InputError as error:
                raise _blamed(error.message, (*path, key)) from None
    try:
        parameters = validate(model.parameters, written)
    except InputError as error:
        raise _blamed(error.message, _origin(layers, error.path)) from None
    stated = parameters.model_dump_json(exclude_defaults=True)
    key = hashlib.sha256(f"{model.name} {model.version} {stated}".encode()).hexdigest()[:32]
    return Alternative(option, future, written, parameters, key, layers)


def _set(model: Model[Any], written: dict[str, Any], key: str, value: Any) -> None:
    """Set a parameter, also one inside a part that is left to its default or written in a shorthand."""
    try:
        assign(written, key, value, defaults(type(model)))
    except InputError:
        with suppress(InputError):
            spell_out(written, validate(model.parameters, written), key)
        assign(written, key, value, defaults(type(model)))


def shared_parameters(study: Study) -> dict[str, Any]:
    """The study's own parameters. An uncertain one that has no other value stands at the middle of its uncertainty."""
    fields = model_of(study).parameters.model_fields if study.uncertainties else {}
    required = {each.alias or name: each.annotation for name, each in fields.items() if each.is_required()}
    unset = (key for key in study.uncertainties if key in required and key not in study.parameters)
    return {key: study.uncertainties[key].typical(whole=required[key] is int) for key in unset} | study.parameters


def base_parameters(study: Study) -> Parameters:
    """The study's own parameters over the model's defaults, before any option or future."""
    return resolve(model_of(study), [(("parameters",), shared_parameters(study))]).parameters


def metrics_of(study: Study) -> dict[str, Metric]:
    """Every metric of the study's model, or every column of its table."""
    if study.table:
        return {name: _column(study, name, study.table.units.get(name, "")) for name in study.table.metric_columns()}
    return metrics_for(model_of(study), alternatives(study)) if study.model else {}


def _column(study: Study, name: str, unit: str) -> Metric:
    """A heading that is only an identifier, such as `npv`, is shown as the one criterion that it measures."""
    users = [c for c in study.criteria if c.metric == name] if name.isidentifier() and name.islower() else []
    return Metric(name, users[0].name, unit or users[0].unit) if len(users) == 1 else Metric(name, unit=unit)


def metrics_for(model: Model[Any], some: Iterable[Alternative]) -> dict[str, Metric]:
    """Every metric that the model gives for any of these alternatives."""
    return {metric.name: metric for alternative in some for metric in model.metrics_for(alternative.parameters)}


def find_metric(metrics: Mapping[str, Metric], name: str) -> Metric | None:
    """The metric called `name`, in any letter case and spacing."""
    wanted = name.casefold().split()
    return metrics.get(name) or next((m for m in metrics.values() if m.name.casefold().split() == wanted), None)


@functools.cache
def defaults(model: type[Model[Any]]) -> dict[str, Any]:
    """The model's default parameters, as a study would write them. Do not change what is returned."""
    required = any(each.is_required() for each in model.parameters.model_fields.values())
    parameters = model.parameters.model_construct() if required else model.parameters()
    try:
        dumped: dict[str, Any] = parameters.model_dump(mode="json", by_alias=True, warnings=False)
    except ValueError:  # A default that is only usable once it is validated.
        return {}
    return dumped


def _refuse_overlap(option: str, parameters: Mapping[str, Any], future: Layer) -> None:
    for key in future[1]:
        if any(overlap(key, other) for other in parameters):
            message = (
                f"this future and option '{option}' both set '{key}'. Set it in the options or the futures, not both."
            )
            raise InputError(message, path=(*future[0], key))


def _origin(layers: Sequence[Layer], inside: KeyPath) -> KeyPath:
    """Where the study last wrote the parameter at fault."""
    dotted = ".".join(map(str, inside))
    for path, layer in reversed(layers):
        for key in layer:
            if dotted and overlap(key, dotted):
                return (*path, key, *inside[key.count(".") + 1 :])
    # A rule between parameters is broken: blame the narrowest part of the study that sets any.
    return next((path for path, layer in reversed(layers) if layer), ())


def _blamed(message: str, path: KeyPath) -> InputError:
    if path[:1] == ("--set",):
        return InputError(message, " ".join(map(str, path[:2])))
    return InputError(message, path=path)

"""From a study to what is simulated: each option in each future, with its parameters."""

import copy
import functools
import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from dss.common.errors import InputError, KeyPath, suggestion
from dss.common.validation import validate
from dss.models.contract import Metric, Model
from dss.models.parameters import Parameters
from dss.models.registry import find_model
from dss.study.schema import Study

Layer = tuple[KeyPath, Mapping[str, Any]]
"""Parameters as written, and where in the study they stand."""


@dataclass(frozen=True)
class Alternative:
    option: str
    future: str | None
    written: dict[str, Any]
    """The layers merged, as plain values that can be sent to a worker."""
    parameters: Parameters
    key: str
    """The same for any two alternatives that must give the same numbers, whatever they are called."""


def model_of(study: Study, engine: str | None = None) -> Model[Any]:
    if study.model is None:
        raise InputError("this study takes its results from a table, so it has no model to run.")
    return find_model(study.model, engine)


def alternatives(study: Study, overrides: Mapping[str, Any] | None = None) -> list[Alternative]:
    """Parameters apply in this order: the model's defaults, the study, the option, the future, `overrides`."""
    model = model_of(study)
    futures: list[tuple[str | None, Layer]]
    futures = [(f.name, (("futures", i, "parameters"), f.parameters)) for i, f in enumerate(study.futures)]
    found = []
    for index, option in enumerate(study.options):
        layers: list[Layer] = [
            (("parameters",), study.parameters),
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
                assign(written, key, value, defaults(type(model)))
            except InputError as error:
                raise _blamed(error.message, (*path, key)) from None
    try:
        parameters = validate(model.parameters, written)
    except InputError as error:
        raise _blamed(error.message, _origin(layers, error.path)) from None
    stated = parameters.model_dump_json(exclude_defaults=True)
    key = hashlib.sha256(f"{model.name} {model.version} {stated}".encode()).hexdigest()[:32]
    return Alternative(option, future, written, parameters, key)


def base_parameters(study: Study) -> Parameters:
    """The study's own parameters over the model's defaults, before any option or future."""
    return resolve(model_of(study), [(("parameters",), study.parameters)]).parameters


def assign(written: dict[str, Any], key: str, value: Any, model_defaults: Mapping[str, Any]) -> None:
    """Set one parameter. A plain key replaces it whole; a dotted key changes one thing inside it."""
    parts = key.split(".")
    if len(parts) > 1 and parts[0] not in written:
        if parts[0] not in model_defaults:
            raise InputError(f"unknown key '{parts[0]}'. {suggestion(parts[0], model_defaults)}")
        written[parts[0]] = copy.deepcopy(model_defaults[parts[0]])
    holder: Any = written
    for depth, part in enumerate(parts):
        last, inside = depth == len(parts) - 1, ".".join(parts[:depth])
        step: str | int = part
        if isinstance(holder, list):
            if not (part.isdecimal() and len(part) < 10 and int(part) < len(holder)):
                raise InputError(f"'{inside}' is a list: follow it with a position from 0 to {len(holder) - 1}.")
            step = int(part)
        elif not isinstance(holder, dict):
            raise InputError(f"'{inside}' is a single value, so it has no '{part}'. Set '{inside}' as a whole.")
        elif not last and part not in holder:
            raise InputError(f"'{inside}' has no '{part}'. {suggestion(part, holder)}")
        if last:
            holder[step] = _unshared(value)
        else:
            holder = holder[step]


def metrics_of(study: Study) -> dict[str, Metric]:
    """Every metric of the study's model, or every column of its table."""
    if study.table:
        return {name: _column(study, name, study.table.units.get(name, "")) for name in study.table.metric_columns()}
    return metrics_for(model_of(study), alternatives(study))


def _column(study: Study, name: str, unit: str) -> Metric:
    """A heading that is only an identifier, such as `npv`, is shown as the one criterion that it measures."""
    users = [c for c in study.criteria if c.metric == name] if name.isidentifier() and name.islower() else []
    return Metric(name, users[0].name, unit or users[0].unit) if len(users) == 1 else Metric(name, unit=unit)


def metrics_for(model: Model[Any], some: Iterable[Alternative]) -> dict[str, Metric]:
    return {metric.name: metric for alternative in some for metric in model.metrics_for(alternative.parameters)}


def find_metric(metrics: Mapping[str, Metric], name: str) -> Metric | None:
    """The metric called `name`, in any letter case and spacing."""
    wanted = name.casefold().split()
    return metrics.get(name) or next((m for m in metrics.values() if m.name.casefold().split() == wanted), None)


@functools.cache
def defaults(model: type[Model[Any]]) -> dict[str, Any]:
    """The model's default parameters, as a study would write them. Do not change what is returned."""
    if any(field.is_required() for field in model.parameters.model_fields.values()):
        return {}
    dumped: dict[str, Any] = model.parameters().model_dump(mode="json", by_alias=True)
    return dumped


def overlap(first: str, second: str) -> bool:
    """Whether two dotted keys set the same thing, or one a part of the other."""
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")


def _unshared(value: Any) -> Any:
    """A copy in which no two places are one object, as they are after a YAML alias."""
    if isinstance(value, Mapping):
        return {key: _unshared(item) for key, item in value.items()}
    return [_unshared(item) for item in value] if isinstance(value, list | tuple) else value


def _refuse_overlap(option: str, parameters: Mapping[str, Any], future: Layer) -> None:
    for key in future[1]:
        if any(overlap(key, other) for other in parameters):
            message = (
                f"this future and option '{option}' both set '{key}'. Set it in the options or the futures, not both."
            )
            raise InputError(message, path=(*future[0], key))


def _origin(layers: list[Layer], inside: KeyPath) -> KeyPath:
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

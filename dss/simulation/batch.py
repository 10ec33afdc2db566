"""The unit of work that a process is given. Workers import little more than this file and the model."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dss.common.errors import InputError, PastLimit
from dss.common.validation import validate
from dss.models.contract import Model
from dss.models.parameters import Parameters
from dss.models.registry import Plugin, find_model, register_plugin
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.simulation.versions import check_worker
from dss.study.template import SAMPLE_STRIDE, Template, Values

Task = tuple[str, int]
"""An alternative's key, and the id of a replication (see `Runs.ids`)."""

Outcome = tuple[str, int, dict[str, float] | str | None]
"""A task with its metrics, with the reason why it failed, or with None if the model refuses its sample."""

Report = tuple[list[Outcome], float]
"""A batch's outcomes, and the seconds that they took."""

_MOST_VALIDATED = 2_000
_validated: dict[tuple[object, str], Parameters] = {}
"""A worker meets the same alternatives in batch after batch, and validating one can cost more than running it."""


@dataclass(frozen=True)
class Inputs:
    """What replications need besides the model, as plain values."""

    templates: Mapping[str, Template]
    metrics: Mapping[str, list[str]]
    """The names of each alternative's metrics."""
    samples: Mapping[int, Values]
    seed: int
    means: bool

    def for_tasks(self, tasks: Sequence[Task]) -> "Inputs":
        """The part that these tasks need."""
        keys, samples = {key for key, _ in tasks}, {number // SAMPLE_STRIDE for _, number in tasks} - {0}
        templates, metrics = {key: self.templates[key] for key in keys}, {key: self.metrics[key] for key in keys}
        return Inputs(templates, metrics, {sample: self.samples[sample] for sample in samples}, self.seed, self.means)


@dataclass(frozen=True)
class Batch:
    """Plain values that any process can run: call it."""

    model: str
    versions: Mapping[str, str]
    engine: str
    plugin: Plugin | None
    inputs: Inputs
    tasks: list[Task]

    def __call__(self) -> Report:
        if self.plugin:
            register_plugin(self.plugin)
        model = find_model(self.model, self.engine)
        check_worker(model, self.versions)
        prepare(model)
        fixed = {key: self._parameters(model, key) for key, each in self.inputs.templates.items() if not each.slots}
        started = time.perf_counter()
        return list(run_tasks(model, self.inputs, fixed, self.tasks)), time.perf_counter() - started

    def _parameters(self, model: Model[Any], key: str) -> Parameters:
        found = _validated.get((model.parameters, key))
        if found is None:
            if len(_validated) >= _MOST_VALIDATED:
                _validated.clear()
            found = _validated[model.parameters, key] = validate(model.parameters, self.inputs.templates[key].written)
        return found


def prepare(model: Model[Any]) -> None:
    """Have the model load or compile what it needs."""
    try:
        model.prepare()
    except Exception as error:
        raise InputError(f"the model '{model.name}' could not be prepared: {reason(error)}") from error


def run_tasks(
    model: Model[Any], inputs: Inputs, fixed: Mapping[str, Parameters], tasks: Iterable[Task]
) -> Iterator[Outcome]:
    """Run tasks one by one. `fixed` has the parameters of the alternatives that no sample changes.

    Neighbours with the same id share their draws, and those of the same sample their parameters: keep them together.
    """
    streams, untraced, sample = None, Trace(on=False), 0
    parameters: dict[str, Parameters | None] = dict(fixed)
    for key, number in tasks:
        if streams is None or streams.replication != number:
            streams = Streams(inputs.seed, number, means=inputs.means)
            if number // SAMPLE_STRIDE != sample:
                sample, parameters = number // SAMPLE_STRIDE, dict(fixed)
        if key not in parameters:
            parameters[key] = _sampled(model, inputs.templates[key], inputs.samples[sample])
        outcome: dict[str, float] | str | None = None
        try:
            if (given := parameters[key]) is not None:
                outcome = checked(model.replicate(given, streams.restarted(), untraced), inputs.metrics[key])
        except PastLimit:
            raise
        except Exception as error:  # One bad replication must not cost the others.
            outcome = reason(error)
        yield key, number, outcome


def _sampled(model: Model[Any], template: Template, values: Values) -> Parameters | None:
    try:
        parameters: Parameters = validate(model.parameters, template.filled(values))
    except InputError:
        return None
    return None if model.faults(parameters) else parameters


def checked(returned: object, names: list[str]) -> dict[str, float]:
    """A replication's metrics, as declared. None or NaN is a missing value of that metric alone."""
    if not isinstance(returned, Mapping):
        raise InputError("the model's replicate method should return a mapping from metrics to numbers.")
    metrics = {}
    for name in names:
        try:
            value = returned[name]
            metrics[name] = math.nan if value is None else float(value)
        except KeyError:
            raise InputError(f"the model declares the metric '{name}' but did not return it.") from None
        except (TypeError, ValueError):
            metrics[name] = math.inf
        if math.isinf(metrics[name]):
            raise InputError(f"the model's metric '{name}' is not a finite number.")
    return metrics


def reason(error: BaseException) -> str:
    """An error as a user should read it."""
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"

"""The unit of work that a process is given. Workers import little more than this file and the model."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dss.errors import InputError
from dss.models.contract import Model
from dss.models.parameters import Parameters
from dss.models.registry import Plugin, find_model, register_plugin
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.validation import validate

Task = tuple[str, int]
"""An alternative's key, and the number of a replication."""

Outcome = tuple[str, int, dict[str, float] | str]
"""A task with its metrics, or with the reason why it failed."""


@dataclass(frozen=True)
class Batch:
    model: str
    version: int
    engine: str
    plugin: Plugin | None
    seed: int
    means: bool
    written: Mapping[str, dict[str, Any]]
    tasks: list[Task]


def run_batch(batch: Batch) -> tuple[list[Outcome], float]:
    """What a worker does. Returns the outcomes, and the seconds that they took."""
    if batch.plugin:
        register_plugin(batch.plugin)
    model = find_model(batch.model, batch.engine)
    if model.version != batch.version:
        raise InputError(f"a worker has another version of the model '{model.name}'. Install the same release on all.")
    model.prepare()
    parameters = {key: validate(model.parameters, written) for key, written in batch.written.items()}
    started = time.perf_counter()
    return list(run_tasks(model, parameters, batch.tasks, batch.seed, batch.means)), time.perf_counter() - started


def run_tasks(
    model: Model[Any], parameters: Mapping[str, Parameters], tasks: Iterable[Task], seed: int, means: bool
) -> Iterator[Outcome]:
    """Run tasks one by one. Neighbours with the same replication share their draws, so keep those together."""
    streams, untraced = None, Trace(on=False)
    names: dict[str, list[str]] = {}
    for key, replication in tasks:
        if streams is None or streams.replication != replication:
            streams = Streams(seed, replication, means=means)
        if key not in names:
            names[key] = [metric.name for metric in model.metrics_for(parameters[key])]
        outcome: dict[str, float] | str
        try:
            outcome = checked(model.replicate(parameters[key], streams.restarted(), untraced), names[key])
        except Exception as error:  # One bad replication must not cost the others.
            outcome = reason(error)
        yield key, replication, outcome


def checked(returned: Mapping[str, float], names: list[str]) -> dict[str, float]:
    """A replication's metrics, as declared and all finite."""
    try:
        metrics = {name: float(returned[name]) for name in names}
    except KeyError as error:
        raise InputError(f"the model declares the metric {error} but did not return it.") from None
    for name, value in metrics.items():
        if not math.isfinite(value):
            raise InputError(f"the model's metric '{name}' is not a finite number.")
    return metrics


def reason(error: Exception) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"

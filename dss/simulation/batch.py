"""The unit of work that a process is given. Workers import little more than this file and the model."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from dss.common.errors import InputError, PastLimit
from dss.common.validation import validate
from dss.common.version import __version__
from dss.models.contract import Model
from dss.models.parameters import Parameters
from dss.models.registry import Plugin, find_model, register_plugin, source_digest
from dss.models.trace import Trace
from dss.sampling import Streams

Task = tuple[str, int]
"""An alternative's key, and the number of a replication."""

Outcome = tuple[str, int, dict[str, float] | str]
"""A task with its metrics, or with the reason why it failed."""

Report = tuple[list[Outcome], float]
"""A batch's outcomes, and the seconds that they took."""

_MOST_VALIDATED = 2_000
_validated: dict[tuple[str, str], Parameters] = {}
"""A worker meets the same alternatives in batch after batch, and validating one can cost more than running it."""


@dataclass(frozen=True)
class Batch:
    """Plain values that any process can run: call it."""

    model: str
    edition: str
    engine: str
    plugin: Plugin | None
    seed: int
    means: bool
    written: Mapping[str, dict[str, Any]]
    tasks: list[Task]

    def __call__(self) -> Report:
        if self.plugin:
            register_plugin(self.plugin)
        model = find_model(self.model, self.engine)
        if edition(model) != self.edition:
            raise InputError(
                f"a worker has another version of the model '{model.name}'. Install the same release on every "
                "machine, and start the workers again."
            )
        prepare(model)
        parameters = {key: self._parameters(model, key) for key in self.written}
        started = time.perf_counter()
        return list(run_tasks(model, parameters, self.tasks, self.seed, self.means)), time.perf_counter() - started

    def _parameters(self, model: Model[Any], key: str) -> Parameters:
        found = _validated.get((self.edition, key))
        if found is None:
            if len(_validated) >= _MOST_VALIDATED:
                _validated.clear()
            found = _validated[self.edition, key] = validate(model.parameters, self.written[key])
        return found


def edition(model: Model[Any]) -> str:
    """Names the code that makes a model's numbers."""
    return f"{__version__} {model.version} {source_digest(model)[:16]}"


def prepare(model: Model[Any]) -> None:
    try:
        model.prepare()
    except Exception as error:
        raise InputError(f"the model '{model.name}' could not be prepared: {reason(error)}") from error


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
        except PastLimit:
            raise
        except Exception as error:  # One bad replication must not cost the others.
            outcome = reason(error)
        yield key, replication, outcome


def checked(returned: object, names: list[str]) -> dict[str, float]:
    """A replication's metrics, as declared and all finite."""
    if not isinstance(returned, Mapping):
        raise InputError("the model's replicate method should return a mapping from metrics to numbers.")
    metrics = {}
    for name in names:
        try:
            metrics[name] = float(returned[name])
        except KeyError:
            raise InputError(f"the model declares the metric '{name}' but did not return it.") from None
        except (TypeError, ValueError):
            metrics[name] = math.nan
        if not math.isfinite(metrics[name]):
            raise InputError(f"the model's metric '{name}' is not a finite number.")
    return metrics


def reason(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"

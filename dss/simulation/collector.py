"""Collects the outcomes of replications into arrays, so that a run needs no more memory than its results."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Protocol

import numpy as np

from dss.results.table import Failure, Results, Runs
from dss.simulation.batch import Inputs, Outcome, Task
from dss.simulation.versions import fingerprint
from dss.study.plan import Plan
from dss.study.template import SAMPLE_STRIDE

REPORT_SECONDS = 0.05
_SAVE_SECONDS = 1.0

Progress = Callable[[int, int], None]
"""Told how many replications are done, of how many, several times a second. It may raise to stop the run."""

Saved = tuple[str, int, dict[str, float]]
"""A key, the id of a replication, and its metrics."""


class Cache(Protocol):
    """Somewhere to keep replications between runs."""

    def get(self, keys: Sequence[str], replications: range) -> Iterable[Saved]:
        """What is kept under these keys, with ids in this range."""

    def put(self, rows: Sequence[Saved]) -> None:
        """Keep these replications."""


class Collector:
    """Knows which of a plan's replications are done, and keeps their outcomes."""

    def __init__(self, plan: Plan, cache: Cache | None, progress: Progress | None, strict: bool) -> None:
        """If `strict`, a sample that the model refuses ends the run; otherwise its replications count as failed."""
        self.plan, self._cache, self._progress, self._strict = plan, cache, progress, strict
        self._names = {key: [m.name for m in plan.model.metrics_for(a.parameters)] for key, a in plan.distinct.items()}
        self.inputs = Inputs(plan.templates, self._names, plan.sample_values, plan.seed, plan.means)
        self._samples = plan.samples or range(1)
        self._ids = np.add.outer(SAMPLE_STRIDE * np.array(self._samples), plan.replications).ravel()
        self.total = self.left = len(plan.distinct) * len(self._ids)
        self._tables = {key: np.empty((len(names), len(self._ids))) for key, names in self._names.items()}
        self._filled = {key: np.zeros(len(self._ids), bool) for key in plan.distinct}
        self._failed: dict[str, dict[int, str]] = {key: {} for key in plan.distinct}
        self._unsaved: list[Saved] = []
        self._suffix = f" {fingerprint(plan.model)} {plan.seed} {plan.means:d} {plan.sample_digest}" if cache else ""
        self._reported = self._saved = time.perf_counter()

    def recall(self) -> None:
        """Take what the cache has."""
        if self._cache and self.total:
            keys = {key + self._suffix: key for key in self._names}
            for cached, number, metrics in self._cache.get(list(keys), range(self._ids.min(), self._ids.max() + 1)):
                wanted = number // SAMPLE_STRIDE in self._samples and number % SAMPLE_STRIDE in self.plan.replications
                if wanted and all(name in metrics for name in self._names[keys[cached]]):
                    self._fill(keys[cached], number, metrics)

    def missing(self) -> Iterator[Task]:
        """The tasks still to do, replication by replication, so that neighbours share their draws."""
        return (
            (key, n) for at, n in enumerate(map(int, self._ids)) for key, done in self._filled.items() if not done[at]
        )

    def take(self, outcome: Outcome) -> None:
        """Keep one replication's outcome."""
        key, number, metrics = outcome
        if metrics is None:
            metrics = self._refusal(key, number)
        if isinstance(metrics, str):
            self._failed[key][number] = metrics
            self.left -= 1
            return
        self._fill(key, number, metrics)
        if self._cache:
            self._unsaved.append((key + self._suffix, number, metrics))

    def tick(self) -> None:
        """Save and report, if it is time to."""
        now = time.perf_counter()
        if now - self._saved >= _SAVE_SECONDS:
            self.save()
        if now - self._reported >= REPORT_SECONDS:
            self.report()

    def save(self) -> None:
        """Put new outcomes in the cache."""
        if self._cache and self._unsaved:
            self._cache.put(self._unsaved)
        self._unsaved, self._saved = [], time.perf_counter()

    def report(self) -> None:
        """Tell whoever follows the progress."""
        self._reported = time.perf_counter()
        if self._progress:
            self._progress(self.total - self.left, self.total)

    def results(self) -> Results:
        """Everything collected, under the alternatives' names."""
        plan, runs = self.plan, {}
        samples, numbers = np.divmod(self._ids, SAMPLE_STRIDE)
        for key, table in self._tables.items():
            kept = self._filled[key]
            columns = dict(zip(self._names[key], table if kept.all() else table[:, kept], strict=True))
            runs[key] = Runs(numbers[kept], columns, key, samples[kept] if plan.samples else None)
        failures = tuple(
            Failure(option, future, plan.seed, number % SAMPLE_STRIDE, message, number // SAMPLE_STRIDE)
            for (option, future), key in plan.keys.items()
            for number, message in sorted(self._failed[key].items())
        )
        by_name = {pair: runs[key] for pair, key in plan.keys.items()}
        return Results(by_name, plan.metrics, plan.seed, failures, sample_values=plan.drawn)

    def _refusal(self, key: str, number: int) -> str:
        """Why the model refuses a sample. The search for the uncertainty at fault is made once for an alternative."""
        if earlier := next((text for text in self._failed[key].values() if text.startswith("in sample ")), None):
            return earlier
        error = self.plan.refusal(key, number // SAMPLE_STRIDE)
        if error and self._strict:
            raise error
        return error.message if error else "a worker refuses parameters that this process accepts."

    def _fill(self, key: str, number: int, metrics: Mapping[str, float]) -> None:
        sample, replication = divmod(number, SAMPLE_STRIDE)
        index = self._samples.index(sample) * len(self.plan.replications) + self.plan.replications.index(replication)
        self._tables[key][:, index] = [metrics[name] for name in self._names[key]]
        self._filled[key][index] = True
        self.left -= 1

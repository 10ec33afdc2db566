"""What one run has and lacks. Outcomes go straight into arrays, so its memory is that of the results."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from dss.models.contract import Model
from dss.results.table import Failure, Results, Runs
from dss.simulation.batch import Outcome, Task, edition
from dss.study.alternatives import Alternative, metrics_for

REPORT_SECONDS = 0.1
_SAVE_SECONDS = 1.0

Progress = Callable[[int, int], None]
"""Told how many replications are done, of how many, several times a second. It may raise to stop the run."""

Saved = tuple[str, int, dict[str, float]]
"""A key, the number of a replication, and its metrics."""


class Cache(Protocol):
    def get(self, keys: Sequence[str], replications: range) -> Iterable[Saved]: ...

    def put(self, rows: Sequence[Saved]) -> None: ...


class Collector:
    def __init__(
        self,
        model: Model[Any],
        some: Sequence[Alternative],
        numbers: range,
        seed: int,
        means: bool,
        cache: Cache | None,
        progress: Progress | None,
    ) -> None:
        self.model, self.seed, self.means = model, seed, means
        self.distinct = {alternative.key: alternative for alternative in some}
        self.total = self.left = len(self.distinct) * len(numbers)
        self._some, self._numbers, self._cache, self._progress = some, numbers, cache, progress
        self._names = {key: [m.name for m in model.metrics_for(a.parameters)] for key, a in self.distinct.items()}
        self._tables = {key: np.empty((len(names), len(numbers))) for key, names in self._names.items()}
        self._filled = {key: np.zeros(len(numbers), bool) for key in self.distinct}
        self._failed: dict[str, dict[int, str]] = {key: {} for key in self.distinct}
        self._unsaved: list[Saved] = []
        # NumPy does not promise the same draws from one release to the next.
        self._suffix = f" {edition(model)} {np.__version__} {model.engine} {seed} {means:d}" if cache else ""
        self._reported = self._saved = time.perf_counter()

    def recall(self) -> None:
        """Take what the cache has."""
        if self._cache:
            keys = {key + self._suffix: key for key in self.distinct}
            for cached, number, metrics in self._cache.get(list(keys), self._numbers):
                if number in self._numbers and all(name in metrics for name in self._names[keys[cached]]):
                    self._fill(keys[cached], number, metrics)

    def missing(self) -> Iterator[Task]:
        """Replication by replication, so that neighbours share their draws."""
        return ((key, n) for i, n in enumerate(self._numbers) for key in self.distinct if not self._filled[key][i])

    def take(self, outcome: Outcome) -> None:
        key, number, metrics = outcome
        if isinstance(metrics, str):
            self._failed[key][number] = metrics
            self.left -= 1
            return
        self._fill(key, number, metrics)
        if self._cache:
            self._unsaved.append((key + self._suffix, number, metrics))

    def beat(self) -> None:
        """Save and report, if it is time to."""
        now = time.perf_counter()
        if now - self._saved >= _SAVE_SECONDS:
            self.save()
        if now - self._reported >= REPORT_SECONDS:
            self.report()

    def save(self) -> None:
        if self._cache and self._unsaved:
            self._cache.put(self._unsaved)
        self._unsaved, self._saved = [], time.perf_counter()

    def report(self) -> None:
        self._reported = time.perf_counter()
        if self._progress:
            self._progress(self.total - self.left, self.total)

    def results(self) -> Results:
        runs, numbers = {}, np.array(self._numbers)
        for key, table in self._tables.items():
            kept = self._filled[key]
            columns = dict(zip(self._names[key], table if kept.all() else table[:, kept], strict=True))
            runs[key] = Runs(numbers[kept], columns, key)
        failures = tuple(
            Failure(a.option, a.future, self.seed, number, message)
            for a in self._some
            for number, message in sorted(self._failed[a.key].items())
        )
        by_name = {(a.option, a.future): runs[a.key] for a in self._some}
        return Results(by_name, metrics_for(self.model, self.distinct.values()), self.seed, failures)

    def _fill(self, key: str, number: int, metrics: Mapping[str, float]) -> None:
        index = self._numbers.index(number)
        self._tables[key][:, index] = [metrics[name] for name in self._names[key]]
        self._filled[key][index] = True
        self.left -= 1

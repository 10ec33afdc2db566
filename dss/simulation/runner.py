"""Running replications: what the cache lacks, in this process if it is little, and on all cores if it is not."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol

import numpy as np

from dss.errors import InputError
from dss.models.contract import Model
from dss.models.registry import plugin_of, source_digest
from dss.models.trace import Trace
from dss.results import Failure, Results, Runs, from_table
from dss.sampling import Streams
from dss.simulation import executors
from dss.simulation.batch import Batch, Outcome, Task, checked, reason, run_batch, run_tasks
from dss.study.alternatives import Alternative, alternatives, metrics_for, model_of
from dss.study.checks import check_size
from dss.study.schema import Study

POOL_PAYS_SECONDS = 1.5
"""Work that would take less than this stays in process: starting a pool costs about as much."""
_BATCH_SECONDS = 0.25
_BEAT_SECONDS = 0.1

Progress = Callable[[int, int], None]
"""Told how many replications are done, of how many, several times a second. It may raise to stop the run."""


class Cache(Protocol):
    def get(self, keys: Sequence[str], replications: range) -> Iterable[tuple[str, int, dict[str, float]]]: ...

    def put(self, rows: Sequence[tuple[str, int, dict[str, float]]]) -> None: ...


@dataclass(frozen=True)
class Execution:
    """How to run. None of it changes the numbers."""

    jobs: int | None = None
    engine: str | None = None
    scheduler: str | None = None
    cache: Cache | None = None
    progress: Progress | None = None


def simulate(study: Study, execution: Execution | None = None, overrides: Mapping[str, Any] | None = None) -> Results:
    """The study's results: its replications, or the rows of its table."""
    if study.table:
        if overrides:
            raise InputError("this study takes its results from a table, so it has no parameters to set.")
        return from_table(study, study.table)
    check_size(study, study.run.replications)
    numbers = range(1, study.run.replications + 1)
    return replicate(study, alternatives(study, overrides), numbers, study.run.seed, execution)


def replicate(
    study: Study,
    some: Sequence[Alternative],
    replications: range,
    seed: int,
    execution: Execution | None = None,
    *,
    means: bool = False,
) -> Results:
    """Run the numbered replications of any alternatives of the study's model. Equal alternatives run once."""
    execution = execution or Execution()
    run = _Run(model_of(study, execution.engine), some, replications, seed, means, execution)
    run.read_cache()
    if run.done < run.total:
        try:
            run.compute()
        finally:  # So that an interrupted run resumes where it stopped.
            run.write_cache()
    run.report()
    return run.results()


def trace_run(
    study: Study, alternative: Alternative, replication: int = 1, *, means: bool = False
) -> tuple[dict[str, float], Trace]:
    """One replication with its trace, on the random numbers that it has in the study's results."""
    model, trace = model_of(study), Trace()
    names = [metric.name for metric in model.metrics_for(alternative.parameters)]
    streams = Streams(study.run.seed, replication, means=means)
    try:
        model.prepare()
        return checked(model.replicate(alternative.parameters, streams, trace), names), trace
    except Exception as error:
        failure = Failure(alternative.option, alternative.future, study.run.seed, replication, reason(error))
        raise InputError(str(failure)) from error


class _Run:
    """The state of one call to `replicate`. Outcomes go straight into arrays, so memory is that of the results."""

    def __init__(
        self, model: Model[Any], some: Sequence[Alternative], numbers: range, seed: int, means: bool, how: Execution
    ) -> None:
        self.model, self.some, self.numbers, self.seed, self.means, self.how = model, some, numbers, seed, means, how
        self.distinct = {alternative.key: alternative for alternative in some}
        self.names = {key: [m.name for m in model.metrics_for(a.parameters)] for key, a in self.distinct.items()}
        self.tables = {key: np.empty((len(names), len(numbers))) for key, names in self.names.items()}
        self.filled = {key: np.zeros(len(numbers), bool) for key in self.distinct}
        self.failed: dict[str, dict[int, str]] = {key: {} for key in self.distinct}
        self.unsaved: list[tuple[str, int, dict[str, float]]] = []
        self.suffix = f" {source_digest(model)[:16]} {model.engine} {seed} {means:d}" if how.cache else ""
        self.done, self.total = 0, len(self.distinct) * len(numbers)
        self.last_beat = time.perf_counter()

    def read_cache(self) -> None:
        if self.how.cache:
            keys = {key + self.suffix: key for key in self.distinct}
            for cached, number, metrics in self.how.cache.get(list(keys), self.numbers):
                if all(name in metrics for name in self.names[keys[cached]]):
                    self._fill(keys[cached], number, metrics)

    def write_cache(self) -> None:
        if self.how.cache and self.unsaved:
            self.how.cache.put(self.unsaved)
        self.unsaved = []

    def report(self) -> None:
        if self.how.progress:
            self.how.progress(self.done, self.total)

    def compute(self) -> None:
        self.report()
        tasks = ((key, n) for i, n in enumerate(self.numbers) for key in self.distinct if not self.filled[key][i])
        if self.how.scheduler:
            with executors.cluster(self.how.scheduler) as (executor, workers):
                self._spread(tasks, executor, workers)
        elif self._in_process(tasks):
            with executors.local_pool(min(self.how.jobs or 10**6, executors.cores())) as (executor, workers):
                self._spread(tasks, executor, workers)

    def results(self) -> Results:
        runs = {}
        for key, table in self.tables.items():
            kept = self.filled[key]
            columns = dict(zip(self.names[key], table if kept.all() else table[:, kept], strict=True))
            runs[key] = Runs(np.array(self.numbers)[kept], columns, key)
        failures = tuple(
            Failure(a.option, a.future, self.seed, number, message)
            for a in self.some
            for number, message in sorted(self.failed[a.key].items())
        )
        by_name = {(a.option, a.future): runs[a.key] for a in self.some}
        return Results(by_name, metrics_for(self.model, self.distinct.values()), self.seed, failures)

    def _in_process(self, tasks: Iterator[Task]) -> bool:
        """Run tasks here, until their pace shows that a pool would pay. Returns whether any are left for it."""
        self.model.prepare()
        parameters = {key: alternative.parameters for key, alternative in self.distinct.items()}
        started, before = time.perf_counter(), self.done
        for outcome in run_tasks(self.model, parameters, tasks, self.seed, self.means):
            self._take(outcome)
            if self._beat() and self.how.jobs != 1 and self.total - self.done > 1:
                left = (time.perf_counter() - started) / (self.done - before) * (self.total - self.done)
                if left > POOL_PAYS_SECONDS and executors.cores() > 1:
                    return True
        return False

    def _spread(self, tasks: Iterator[Task], executor: Executor, workers: int) -> None:
        """Keep two batches per worker under way. Batches grow to a quarter of a second, and shrink near the end."""
        running: set[Future[tuple[list[Outcome], float]]] = set()
        size, unsent = 1, self.total - self.done
        try:
            while unsent or running:
                while unsent and len(running) < 2 * workers:
                    chosen = list(islice(tasks, max(1, min(size, unsent // (2 * workers)))))
                    unsent -= len(chosen)
                    running.add(executor.submit(run_batch, self._batch(chosen)))
                finished, running = wait(running, _BEAT_SECONDS, FIRST_COMPLETED)
                for future in finished:
                    outcomes, seconds = future.result()
                    size = max(1, min(8 * len(outcomes), int(_BATCH_SECONDS * len(outcomes) / max(seconds, 1e-6))))
                    for outcome in outcomes:
                        self._take(outcome)
                self._beat()
        finally:
            for future in running:
                future.cancel()

    def _batch(self, tasks: list[Task]) -> Batch:
        written = {key: self.distinct[key].written for key, _ in tasks}
        model = self.model
        return Batch(
            model.name, model.version, model.engine, plugin_of(model.name), self.seed, self.means, written, tasks
        )

    def _take(self, outcome: Outcome) -> None:
        key, number, metrics = outcome
        if isinstance(metrics, str):
            self.failed[key][number] = metrics
            self.done += 1
            return
        self._fill(key, number, metrics)
        if self.how.cache:
            self.unsaved.append((key + self.suffix, number, metrics))

    def _fill(self, key: str, number: int, metrics: Mapping[str, float]) -> None:
        index = self.numbers.index(number)
        self.tables[key][:, index] = [metrics[name] for name in self.names[key]]
        self.filled[key][index] = True
        self.done += 1

    def _beat(self) -> bool:
        """Ten times a second, save and report. Returns whether it was time to."""
        if time.perf_counter() - self.last_beat < _BEAT_SECONDS:
            return False
        self.write_cache()
        self.report()
        self.last_beat = time.perf_counter()
        return True

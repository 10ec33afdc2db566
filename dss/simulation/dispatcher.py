"""Sharing out replications: in this process while they are few, and in batches to a pool once that pays."""

import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager
from itertools import islice

from dss.common.errors import InputError
from dss.models.registry import plugin_of
from dss.simulation import executors
from dss.simulation.batch import Batch, Outcome, Report, Task, prepare, reason, run_tasks
from dss.simulation.collector import Collector
from dss.simulation.executors import Pool, WorkerError
from dss.simulation.versions import versions

POOL_PAYS_SECONDS = 2.0
"""Work that would take less than this stays in process: starting a worker costs about half as much."""
BATCH_SECONDS = 0.25
_WORKERS_FED = 25
"""A scheduler feeds this many with ease at that length of batch. More workers get longer batches."""
_BRIEF_SECONDS = 0.02
_WAIT_SECONDS = 0.1


class Dispatcher:
    """Runs replications here, or in batches on a worker pool. Over a series of runs it keeps its pace and its pool."""

    def __init__(self, jobs: int | None, stack: ExitStack, pool: Pool | None) -> None:
        self._jobs, self._stack, self._pool = jobs, stack, pool
        self._local_seconds = 0.0
        self._batch_size = 1

    def run(self, collector: Collector) -> None:
        """Compute all that `collector` lacks."""
        tasks = collector.missing()
        plan = collector.plan
        fixed = {key: each.parameters for key, each in plan.distinct.items() if not plan.templates[key].slots}
        here = run_tasks(plan.model, collector.inputs, fixed, tasks)
        if self._pool is None or self._pool.helped:
            prepare(plan.model)
        if self._pool is None:
            self._run_here(collector, here)
        if self._pool is not None:
            self._run_in_pool(collector, tasks, here, self._pool)

    def _run_here(self, collector: Collector, here: Iterator[Outcome]) -> None:
        """Work until all is done, or until the pace shows that a pool would pay."""
        earlier, left_at_start = self._local_seconds, collector.left
        wall, processor = time.perf_counter(), time.thread_time()
        while collector.left:
            _run_briefly(collector, here)
            # On a busy machine a small job takes long, and a pool would only add to that. So processor time is
            # believed first, and the clock only later, for a model that waits on something else.
            waited = time.perf_counter() - wall
            spent = waited if waited > 2 * POOL_PAYS_SECONDS else time.thread_time() - processor
            self._local_seconds = earlier + spent
            if self._jobs == 1 or collector.left < 2 or earlier + spent < POOL_PAYS_SECONDS / 10:
                continue
            ahead = spent / (left_at_start - collector.left) * collector.left
            # A first replication may be slow only because it loads things.
            settled = left_at_start - collector.left > 1 or spent > POOL_PAYS_SECONDS / 2
            if settled and earlier + ahead > POOL_PAYS_SECONDS:
                self._jobs = min(self._jobs or executors.cores(), executors.cores())
                if self._jobs > 1:
                    self._pool = self._stack.enter_context(executors.local_pool(self._jobs))
                    return

    def _run_in_pool(self, collector: Collector, tasks: Iterator[Task], here: Iterator[Outcome], pool: Pool) -> None:
        """Keep two batches per worker under way. Batches grow to a quarter of a second, and shrink near the end."""
        running: set[Future[Report]] = set()
        unsent = collector.left
        while unsent or running:
            workers = pool.workers()
            processes = workers + pool.helped
            with _worker_errors():
                while unsent > pool.helped and len(running) < (2 if unsent > processes else 1) * workers:
                    chosen = list(islice(tasks, max(1, min(self._batch_size, unsent // (2 * processes)))))
                    unsent -= len(chosen)
                    running.add(pool.executor.submit(_batch(collector, chosen)))
            helping = pool.helped and unsent > 0
            if helping:
                unsent -= _run_briefly(collector, here)
            finished, running = wait(running, 0 if helping else _WAIT_SECONDS, FIRST_COMPLETED)
            # What has arrived is kept, even if another batch is lost.
            for future in sorted(finished, key=lambda future: future.cancelled() or future.exception() is not None):
                with _worker_errors():
                    outcomes, seconds = future.result()
                fitting = int(BATCH_SECONDS * max(1, workers / _WORKERS_FED) * len(outcomes) / max(seconds, 1e-6))
                self._batch_size = max(1, min(8 * self._batch_size, fitting))
                for outcome in outcomes:
                    collector.take(outcome)
            collector.tick()


@contextmanager
def open_dispatcher(jobs: int | None, scheduler: str | None) -> Iterator[Dispatcher]:
    """A dispatcher for at most `jobs` processes, or for the cluster at `scheduler`."""
    with ExitStack() as stack:
        yield Dispatcher(jobs, stack, stack.enter_context(executors.cluster(scheduler)) if scheduler else None)


def _run_briefly(collector: Collector, here: Iterator[Outcome]) -> int:
    """Run replications in this process for a moment. Returns how many."""
    until, left = time.perf_counter() + _BRIEF_SECONDS, collector.left
    for outcome in here:
        collector.take(outcome)
        if time.perf_counter() > until:
            break
    collector.tick()
    return left - collector.left


def _batch(collector: Collector, tasks: list[Task]) -> Batch:
    model, inputs = collector.plan.model, collector.inputs.for_tasks(tasks)
    return Batch(model.name, versions(model), model.engine, plugin_of(model.name), inputs, tasks)


@contextmanager
def _worker_errors() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise WorkerError(reason(error)[:300]) from error

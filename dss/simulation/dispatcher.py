"""Sharing out replications: in this process while they are few, and in batches to a pool once that pays."""

import time
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import ExitStack, contextmanager
from itertools import islice

from dss.common.errors import InputError
from dss.models.registry import plugin_of
from dss.simulation import executors
from dss.simulation.batch import Batch, Outcome, Report, Task, edition, prepare, reason, run_tasks
from dss.simulation.collector import Collector
from dss.simulation.executors import Pool, WorkerError

POOL_PAYS_SECONDS = 2.0
"""Work that would take less than this stays in process: starting a worker costs about half as much."""
BATCH_SECONDS = 0.25
_WORKERS_FED = 25
"""A scheduler feeds this many with ease at that length of batch. More workers get longer batches."""
_TURN_SECONDS = 0.02
_WAIT_SECONDS = 0.1


class Dispatcher:
    """Whoever computes a run, or a series of runs. It remembers their pace, and keeps its pool until it is closed."""

    def __init__(self, jobs: int | None, stack: ExitStack, pool: Pool | None) -> None:
        self._jobs, self._stack, self._pool = jobs, stack, pool
        self._alone_seconds = 0.0
        self._batch_size = 1

    def run(self, collector: Collector) -> None:
        """Compute all that `collector` lacks."""
        tasks = collector.missing()
        parameters = {key: alternative.parameters for key, alternative in collector.distinct.items()}
        here = run_tasks(collector.model, parameters, tasks, collector.seed, collector.means)
        if self._pool is None or self._pool.helped:
            prepare(collector.model)
        if self._pool is None:
            self._alone(collector, here)
        if self._pool is not None:
            self._spread(collector, tasks, here, self._pool)

    def _alone(self, collector: Collector, here: Iterator[Outcome]) -> None:
        """Work until all is done, or until the pace shows that a pool would pay."""
        earlier, left_at_start = self._alone_seconds, collector.left
        wall, processor = time.perf_counter(), time.thread_time()
        while collector.left:
            _take_turn(collector, here)
            # On a busy machine a small job takes long, and a pool would only add to that. So processor time is
            # believed first, and the clock only later, for a model that waits on something else.
            waited = time.perf_counter() - wall
            spent = waited if waited > 2 * POOL_PAYS_SECONDS else time.thread_time() - processor
            self._alone_seconds = earlier + spent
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

    def _spread(self, collector: Collector, tasks: Iterator[Task], here: Iterator[Outcome], pool: Pool) -> None:
        """Keep two batches per worker under way. Batches grow to a quarter of a second, and shrink near the end."""
        running: set[Future[Report]] = set()
        unsent = collector.left
        while unsent or running:
            workers = pool.workers()
            hands = workers + pool.helped
            with _blaming_workers():
                while unsent > pool.helped and len(running) < (2 if unsent > hands else 1) * workers:
                    chosen = list(islice(tasks, max(1, min(self._batch_size, unsent // (2 * hands)))))
                    unsent -= len(chosen)
                    running.add(pool.executor.submit(_batch(collector, chosen)))
            helping = pool.helped and unsent > 0
            if helping:
                unsent -= _take_turn(collector, here)
            finished, running = wait(running, 0 if helping else _WAIT_SECONDS, FIRST_COMPLETED)
            # What has arrived is kept, even if another batch is lost.
            for future in sorted(finished, key=lambda future: future.cancelled() or future.exception() is not None):
                with _blaming_workers():
                    outcomes, seconds = future.result()
                fitting = int(BATCH_SECONDS * max(1, workers / _WORKERS_FED) * len(outcomes) / max(seconds, 1e-6))
                self._batch_size = max(1, min(8 * self._batch_size, fitting))
                for outcome in outcomes:
                    collector.take(outcome)
            collector.beat()


@contextmanager
def hired(jobs: int | None, scheduler: str | None) -> Iterator[Dispatcher]:
    with ExitStack() as stack:
        yield Dispatcher(jobs, stack, stack.enter_context(executors.cluster(scheduler)) if scheduler else None)


def _take_turn(collector: Collector, here: Iterator[Outcome]) -> int:
    """Run replications in this process for a moment. Returns how many."""
    until, left = time.perf_counter() + _TURN_SECONDS, collector.left
    for outcome in here:
        collector.take(outcome)
        if time.perf_counter() > until:
            break
    collector.beat()
    return left - collector.left


def _batch(collector: Collector, tasks: list[Task]) -> Batch:
    model, written = collector.model, {key: collector.distinct[key].written for key, _ in tasks}
    plugin = plugin_of(model.name)
    return Batch(model.name, edition(model), model.engine, plugin, collector.seed, collector.means, written, tasks)


@contextmanager
def _blaming_workers() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise WorkerError(reason(error)[:300]) from error

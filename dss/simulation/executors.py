"""Where batches run: a pool of local processes, or a Dask cluster. Both are `concurrent.futures` executors."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from dss.common.errors import InputError

CONNECT_SECONDS = 3.0
NO_WORKERS_SECONDS = 30.0
"""How long a cluster that has lost every worker is given to find another."""
_IDLE_SECONDS = 60
_RESUME = "Run again: with the cache on, what was finished is kept."


class WorkerError(Exception):
    """A batch did not come back. Its cause is what the executor raised."""


@dataclass(frozen=True)
class Pool:
    """An executor, with what a dispatcher must know to keep it busy."""

    executor: Executor
    workers: Callable[[], int]
    """How many batches it can run at once, just now."""
    helped: bool = False
    """Whether the calling process runs replications too."""


def cores() -> int:
    """How many cores this process may use."""
    import loky

    return int(loky.cpu_count())


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    """The shared pool. It stays warm between runs; loky's workers do not run the entry script again.

    A command counts as one of the jobs, which saves starting a process. A server's thread does not: it would keep the
    interpreter from drawing pages.
    """
    import loky

    helped = threading.current_thread() is threading.main_thread()
    executor = loky.get_reusable_executor(
        jobs - helped,
        timeout=_IDLE_SECONDS,
        initializer=_start_worker,
        initargs=(os.getpid(),),
        env=dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    )
    try:
        yield Pool(executor, lambda: jobs - helped, helped)
    except (KeyboardInterrupt, SystemExit):
        executor.shutdown(wait=True, kill_workers=True)
        raise
    except WorkerError as error:
        if isinstance(error.__cause__, BrokenExecutor):
            raise InputError(f"a worker process died, perhaps for lack of memory. {_RESUME}") from None
        raise InputError(f"a worker process failed ({error}). Try --jobs 1.") from error


@contextmanager
def cluster(address: str) -> Iterator[Pool]:
    """A connection to a Dask scheduler that has workers."""
    try:
        import distributed
    except ImportError:
        raise InputError("running on a cluster needs Dask. Install Weighpoint with the extra 'cluster'.") from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except Exception:  # Each of Dask's protocols fails in a way of its own.
        remedy = "Start `dask scheduler`, or check the address, which looks like tcp://HOST:8786."
        raise InputError(f"no Dask scheduler answers there. {remedy}", address) from None
    lost = InputError(f"the connection to the scheduler was lost. {_RESUME}", address)
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError:
            message = f"the scheduler has no workers. Start some with `dask worker {address}`."
            raise InputError(message, address) from None
        try:
            yield Pool(client.get_executor(pure=False), _ThreadCounter(client, address, lost))
        except WorkerError as error:
            if isinstance(error.__cause__, distributed.KilledWorker):
                message = "one batch killed every worker that tried it, perhaps for lack of memory."
                raise InputError(f"{message} {_RESUME}", address) from None
            if client.status != "running" or "Cancelled" in type(error.__cause__).__name__:
                raise lost from None
            remedy = "Install the same release of Weighpoint beside the scheduler and every worker."
            raise InputError(f"the cluster could not run the model ({error}). {remedy}", address) from None


class _ThreadCounter:
    """Counts a cluster's threads once a second, since workers come and go."""

    def __init__(self, client: Any, address: str, lost: InputError) -> None:
        self.client, self.address, self.lost = client, address, lost
        self.threads, self.asked, self.last_seen = 1, -float("inf"), time.monotonic()

    def __call__(self) -> int:
        if self.client.status != "running":
            raise self.lost
        if time.monotonic() - self.asked > 1:
            try:
                threads = sum(self.client.nthreads(callback_timeout=10 * CONNECT_SECONDS).values())
            except Exception:
                raise self.lost from None
            self.asked = time.monotonic()
            if threads:
                self.threads, self.last_seen = threads, self.asked
            elif self.asked - self.last_seen > NO_WORKERS_SECONDS:
                raise InputError(f"every worker has gone. Start some with `dask worker`. {_RESUME}", self.address)
        return self.threads


def _start_worker(parent: int) -> None:
    # The parent ends its workers on Ctrl-C; each would otherwise print a traceback of its own.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed outright cannot end its workers."""
    import psutil

    with suppress(psutil.Error):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)

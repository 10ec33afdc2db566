"""Where batches run: a pool of local processes, or a Dask cluster. Both are `concurrent.futures` executors."""

import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor
from contextlib import contextmanager

from dss.errors import InputError

_CONNECT_SECONDS = 4
_IDLE_SECONDS = 60


def cores() -> int:
    import loky

    return int(loky.cpu_count())


@contextmanager
def local_pool(workers: int) -> Iterator[tuple[Executor, int]]:
    """The shared pool and its size. It stays warm between runs; loky's workers do not run the entry script again."""
    import loky

    single_threaded = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    pool = loky.get_reusable_executor(workers, timeout=_IDLE_SECONDS, initializer=_leave_ctrl_c, env=single_threaded)
    try:
        yield pool, workers
    except (KeyboardInterrupt, SystemExit):
        pool.shutdown(wait=True, kill_workers=True)
        raise
    except BrokenExecutor:
        raise InputError("a worker process died, perhaps for lack of memory. Run again with fewer jobs.") from None


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """A connection to a Dask scheduler, and the number of threads that its workers have."""
    try:
        import distributed
    except ImportError:
        raise InputError("running on a cluster needs Dask. Install Weighpoint with the extra 'cluster'.") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            "no Dask scheduler answers there. Start `dask scheduler`, or check the address.", address
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the scheduler has no workers. Start some with `dask worker {address}`.", address
            ) from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())


def _leave_ctrl_c() -> None:
    """The parent ends its workers; each would otherwise print a traceback of its own."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

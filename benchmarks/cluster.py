"""What a Dask task costs, and the SimPy engine on one core, on a pool and on two Dask workers on loopback."""

import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import psutil

import dss
from dss.simulation import dispatcher

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from simulation.toys import Cluster, toy

TASKS = 1_000


def engines(address):
    study, alone, first = dss.load("steel"), None, None
    print(f"{'steel on the SimPy engine':<34}{'seconds':>9}{'speed-up':>10}{'same numbers':>14}")
    dss.simulate(study, replications=2, engine="simpy", scheduler=address)
    dss.simulate(study, replications=1, engine="simpy", jobs=1)
    for name, how in (
        ("one core", {"jobs": 1}),
        ("two cores, starting the pool", {"jobs": 2}),
        ("two cores, pool warm", {"jobs": 2}),
        ("two Dask workers", {"scheduler": address}),
    ):
        started = time.perf_counter()
        frame = dss.simulate(study, engine="simpy", **how).frame
        seconds = time.perf_counter() - started
        alone, first = (seconds, frame) if first is None else (alone, first)
        print(f"{name:<34}{seconds:>9.2f}{alone / seconds:>9.2f}x{frame.equals(first)!s:>14}", flush=True)


def costs(cluster):
    """Processor time of the two processes that every task passes through, whatever the number of workers."""
    processes = (psutil.Process(), psutil.Process(cluster.scheduler.pid))

    def row(name, count, work):
        before = [sum(process.cpu_times()[:2]) for process in processes]
        work()
        spent = (sum(process.cpu_times()[:2]) - start for process, start in zip(processes, before, strict=True))
        print(f"{name:<34}" + "".join(f"{1000 * seconds / count:>12.3f}" for seconds in spent), flush=True)

    def empty(replications, **how):
        dss.simulate(toy([0], replications, parameters={"sd": 0}), scheduler=cluster.address, **how)

    print(f"\n{'Milliseconds of processor time':<34}{'caller':>12}{'scheduler':>12}")
    client = cluster.client
    row("a bare Dask task", TASKS, lambda: client.gather([client.submit(abs, n) for n in range(TASKS)]))
    with mock.patch.object(dispatcher, "BATCH_SECONDS", 0):
        row("a batch of one replication", TASKS, lambda: empty(TASKS))
    row("a replication in a large batch", 100 * TASKS, lambda: empty(100 * TASKS))
    with tempfile.TemporaryDirectory() as home, mock.patch.dict("os.environ", DSS_HOME=home):
        row("the same, with the cache", 100 * TASKS, lambda: empty(100 * TASKS, cache=True))


def main():
    with tempfile.TemporaryDirectory() as folder, Cluster(folder) as cluster:
        cluster.add_workers(2)
        engines(cluster.address)
        costs(cluster)


if __name__ == "__main__":
    main()

import os
import socket
import sys

import pytest
from simulation.toys import Cluster, eventually, logged, toy

import dss
from dss.simulation import executors

pytest.importorskip("distributed")


def test_a_real_cluster_through_every_loss(tmp_path, monkeypatch):
    """One test, since starting Dask is slow: no workers, two, one killed, the other killed, the scheduler killed."""
    log = tmp_path / "log"
    study = toy((0, 1, 2), 60, parameters={"sleep": 0.01, "log": str(log), "fault": "raise", "faulty": [50]})
    local = dss.simulate(study, jobs=1, overrides={"sleep": 0, "log": ""})

    def killing(process, when):
        return lambda done, total: process.kill() if done < total and when() else None

    with Cluster(tmp_path) as cluster:
        with pytest.raises(dss.InputError, match=r"has no workers|no Dask scheduler answers"):
            dss.simulate(study, scheduler=cluster.address)
        monkeypatch.setattr(executors, "CONNECT_SECONDS", 60)  # The machine may be busy.
        first, second = cluster.add_workers(2)

        steel = dss.load("steel")
        how = {"replications": 2, "overrides": {"horizon_years": 2}, "engine": "simpy"}
        assert dss.simulate(steel, scheduler=cluster.address, **how).frame.equals(dss.simulate(steel, **how).frame)

        sampled, small = (
            dss.load("steel-decision"),
            {"samples": 4, "overrides": {"horizon_years": 2}, "engine": "simpy"},
        )
        there = dss.simulate(sampled, scheduler=cluster.address, **small)
        assert there.sample_count == 4 and there.frame.equals(dss.simulate(sampled, **small).frame)

        both_busy = killing(first, lambda: {first.pid, second.pid} <= {pid for pid, *_ in logged(log)})
        remote = dss.simulate(study, scheduler=cluster.address, progress=both_busy)
        assert first.poll() is not None
        assert os.getpid() not in {pid for pid, *_ in logged(log)}
        assert remote.frame.equals(local.frame) and remote.failures == local.failures

        log.unlink()
        with monkeypatch.context() as patch, pytest.raises(dss.InputError, match="every worker has gone"):
            patch.setattr(executors, "NO_WORKERS_SECONDS", 0)
            dss.simulate(
                study, scheduler=cluster.address, cache=True, progress=killing(second, lambda: len(logged(log)) > 60)
            )
        log.unlink()
        assert dss.simulate(study, cache=True, jobs=1).frame.equals(local.frame)
        assert len(logged(log)) < 180

        log.unlink()
        cluster.add_workers(1)
        cluster.client.close()
        with pytest.raises(dss.InputError, match="connection to the scheduler was lost"):
            dss.simulate(study, scheduler=cluster.address, progress=killing(cluster.scheduler, lambda: logged(log)))
        eventually(lambda: cluster.scheduler.poll() is not None)


def test_a_closed_port_is_a_clear_error_even_with_everything_cached(cli, monkeypatch):
    monkeypatch.setattr(executors, "CONNECT_SECONDS", 0.2)
    quick = ("run", "steel", "--replications", 1, "--engine", "simpy", "--set", "horizon_years=1")
    assert cli(*quick)[0] == 0
    with socket.socket() as held:  # Bound, so that nothing else takes the port, but not listening.
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        code, out, err = cli(*quick, "--scheduler", address)
    assert (code, out) == (2, "") and err.startswith(f"Error: {address}: no Dask scheduler answers")


def test_without_dask_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(dss.InputError, match="extra 'cluster'"):
        dss.simulate(toy(), scheduler="unused")

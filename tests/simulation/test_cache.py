import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from simulation.toys import PLUGIN, logged, toy

import dss
from dss.simulation import collector
from dss.simulation.runner import Execution, simulate
from dss.workspace import cache
from dss.workspace.cache import ReplicationCache


@pytest.fixture
def ran(tmp_path):
    """Runs a toy study with the cache, checks its numbers, and returns what was really run."""
    log = tmp_path / "log"

    def run(*arguments, parameters=None, progress=None, **fields):
        log.unlink(missing_ok=True)
        study = toy(*arguments, parameters={"log": str(log)} | (parameters or {}), **fields)
        results = dss.simulate(study, cache=True, jobs=1, progress=progress)
        really = sorted(run[1:] for run in logged(log))
        assert results.frame.equals(dss.simulate(study, jobs=1).frame)
        return really

    return run


def test_only_what_is_new_runs(ran):
    assert len(ran((0, 1), 3)) == 6
    assert ran((0, 1), 3) == ran((1,), 2) == []
    assert ran((0, 1, 2), 3) == [(2, 1), (2, 2), (2, 3)]
    assert ran((0, 1), 4) == [(0, 4), (1, 4)]
    assert ran(replications=4, options=[{"name": "Renamed", "parameters": {"x": 1.0, "y": 0}}]) == []
    assert len(ran((0, 1), 3, seed=2)) == len(ran((0, 1), 3, parameters={"sd": 2})) == 6


def test_an_edit_to_the_model_is_not_answered_from_the_cache(tmp_path):
    study = toy([1], 1)
    before = dss.simulate(study, cache=True).frame["cost"][0]
    (tmp_path / "edited.py").write_text(PLUGIN.read_text().replace('"cost": p.x', '"cost": 2 * p.x'))
    dss.load_plugin(tmp_path / "edited.py")
    assert (before, dss.simulate(study, cache=True).frame["cost"][0]) == (1, 2)


def test_another_numpy_is_not_answered_from_the_cache(ran, monkeypatch):
    ran([0], 2)
    monkeypatch.setattr("numpy.__version__", "9.0.0")
    assert len(ran([0], 2)) == 2


def test_on_a_network_drive_it_keeps_its_rows_and_leaves_write_ahead_mode(ran, monkeypatch):
    ran([0], 2)
    monkeypatch.setattr("dss.workspace.connections._is_remote", lambda _: True)
    assert ran([0], 3) == [(0, 3)]
    with closing(sqlite3.connect(ReplicationCache().path)) as db:
        assert db.execute("PRAGMA journal_mode").fetchone() == ("delete",)


def test_an_interrupted_run_resumes(ran, monkeypatch):
    monkeypatch.setattr(collector, "REPORT_SECONDS", 0)
    stopped_at = []

    def interrupt(done, total):
        if done:
            stopped_at.append(done)
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        ran((0, 1), 20, parameters={"sleep": 0.002}, progress=interrupt)
    assert 0 < len(ran((0, 1), 20, parameters={"sleep": 0.002})) == 40 - stopped_at[0]


def test_a_failure_is_tried_again(ran):
    faulty = {"fault": "raise", "faulty": [2]}
    ran([0], 3, parameters=faulty)
    assert ran([0], 3, parameters=faulty) == [(0, 2)]


def test_it_keeps_within_its_size_and_forgets_the_least_used(tmp_path):
    small = ReplicationCache(tmp_path / "cache", 200_000)
    for key in range(60):
        small.put([(f"key {key}", number, {f"metric {m}": m / 7 for m in range(10)}) for number in range(40)])
        assert len(list(small.get(["key 0"], range(40)))) == 40
    assert sum(file.stat().st_size for file in tmp_path.glob("cache*")) <= 200_000
    assert {key for key, *_ in small.get(["key 1", "key 59"], range(40))} == {"key 59"}


@pytest.mark.parametrize("damage", ["noise", "truncated", "overwritten"])
def test_a_damaged_file_is_replaced(ran, damage):
    ran((0, 1), 100)
    path = ReplicationCache().path
    whole = path.read_bytes()
    damaged = {
        "noise": b"junk" * 999,
        "truncated": whole[:9000],
        "overwritten": whole[:4096].ljust(len(whole), b"\xfe"),
    }
    path.write_bytes(damaged[damage])
    assert len(ran((0, 1), 100)) == 200
    assert ran((0, 1), 100) == []


@pytest.mark.parametrize("text", ["{", "[1]", "{}", '{"level": "a"}', '{"level": NaN, "hill": 1, "cost": 1}', b"\xff"])
def test_a_damaged_row_is_run_again(ran, text):
    ran([0], 3)
    with closing(sqlite3.connect(ReplicationCache().path)) as db, db:
        db.execute("UPDATE replications SET metrics = ? WHERE number = 2", [text])
    assert ran([0], 3) == [(0, 2)]
    assert ran([0], 3) == []


@pytest.mark.parametrize("obstacle", ["a file for a folder", "a folder for a file", "a lock"])
def test_a_cache_that_cannot_be_written_warns_once_and_the_run_goes_on(cli, home, tmp_path, monkeypatch, obstacle):
    monkeypatch.setattr(cache, "_LOCK_SECONDS", 0.01)
    dss.save(toy(), tmp_path / "toy.yaml")
    with closing(sqlite3.connect(":memory:")) as other:
        if obstacle == "a file for a folder":
            home.touch()
        elif obstacle == "a folder for a file":
            ReplicationCache().path.mkdir(parents=True)
        else:
            dss.simulate(toy([5]), cache=True)
            other.execute("ATTACH ? AS held", [str(ReplicationCache().path)])
            other.execute("BEGIN IMMEDIATE")
        code, out, err = cli("run", tmp_path / "toy.yaml", "--plugin", PLUGIN)
    assert (code, err.count("Running without the cache")) == (0, 1) and "At 1 leads" in out


def test_no_cache_writes_nothing(cli, home, tmp_path):
    dss.save(toy(), tmp_path / "toy.yaml")
    assert cli("run", tmp_path / "toy.yaml", "--plugin", PLUGIN, "--no-cache")[0] == 0
    assert not home.exists()


def test_runs_at_the_same_time_share_it():
    studies = [toy((0, x), 30) for x in range(1, 7)]
    with ThreadPoolExecutor(6) as threads:
        found = list(threads.map(lambda study: simulate(study, Execution(1, cache=ReplicationCache())), studies))
    for study, results in zip(studies, found, strict=True):
        assert results.frame.equals(dss.simulate(study, cache=True).frame)
        assert results.frame.equals(dss.simulate(study).frame)

import os
import signal
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from simulation.toys import PLUGIN, eventually, logged, toy

import dss
from dss.simulation import dispatcher, executors
from dss.simulation.batch import Batch, Inputs
from dss.simulation.runner import Execution, replicate, series, simulate, trace_run
from dss.simulation.versions import versions
from dss.study.alternatives import alternatives, model_of

two_cores = pytest.mark.skipif(executors.cores() < 2, reason="needs two cores")


@pytest.fixture
def eager(monkeypatch):
    """Any work earns a pool."""
    monkeypatch.setattr(dispatcher, "POOL_PAYS_SECONDS", 0)


@two_cores
@pytest.mark.parametrize("threaded", [False, True])
def test_a_pool_gives_the_same_numbers_and_failures(eager, tmp_path, threaded):
    log = tmp_path / "log"
    study = toy((0, 1, 2), 30, parameters={"sleep": 0.002, "log": str(log), "fault": "raise", "faulty": [7, 29]})
    alone = dss.simulate(study, jobs=1)
    assert {pid for pid, *_ in logged(log)} == {os.getpid()}
    log.unlink()
    with ThreadPoolExecutor(1) as server:
        shared = server.submit(dss.simulate, study, jobs=2).result() if threaded else dss.simulate(study, jobs=2)
    assert len({pid for pid, *_ in logged(log)}) > 1
    assert sorted(run[1:] for run in logged(log)) == [(x, n) for x in range(3) for n in range(1, 31)]
    assert shared.frame.equals(alone.frame)
    assert shared.failures == alone.failures


@two_cores
def test_steel_is_the_same_on_any_number_of_jobs(eager):
    how = {"replications": 4, "overrides": {"horizon_years": 3}, "engine": "simpy"}
    study = dss.load("steel")
    assert dss.simulate(study, jobs=2, **how).frame.equals(dss.simulate(study, jobs=1, **how).frame)


@two_cores
def test_a_pool_works_where_processes_are_spawned_and_a_model_prints_to_stderr(tmp_path):
    """Windows and macOS cannot fork: a worker starts afresh, and gets the plug-in with its batches."""
    (tmp_path / "script.py").write_text("""
import os, time, dss, loky.backend.context
from dss.simulation import dispatcher
from dss.study.schema import Study

def noisy(x: float = 0.0):
    print("running")
    time.sleep(0.002)
    return {"x": x, "process": os.getpid()}

if __name__ == "__main__":
    loky.backend.context.set_start_method("spawn")
    dispatcher.POOL_PAYS_SECONDS = 0
    dss.load_plugin(__file__ + ":noisy")
    study = Study(model="noisy", uncertainties={"x": {"low": 0, "high": 1}}, run={"replications": 1})
    frame = dss.simulate(study, jobs=2).frame
    print(frame["process"].nunique(), round(frame["x"].mean(), 2))
""")
    done = subprocess.run([sys.executable, tmp_path / "script.py"], capture_output=True, text=True, check=False)
    assert done.stdout == "2 0.5\n" and done.stderr.count("running") >= 128, done.stderr[-2000:]


def test_a_small_job_stays_in_process(monkeypatch):
    monkeypatch.delattr(executors, "local_pool")
    assert len(dss.simulate(toy(replications=100)).frame) == 200


@two_cores
def test_many_small_runs_earn_a_pool_together(monkeypatch, tmp_path):
    monkeypatch.setattr(dispatcher, "POOL_PAYS_SECONDS", 0.3)
    study = toy(replications=100, parameters={"sleep": 0.0001, "log": str(tmp_path / "log")})
    with series(Execution()) as how:
        eventually(lambda: simulate(study, how) and len({pid for pid, *_ in logged(tmp_path / "log")}) > 1)


def test_a_replication_does_not_depend_on_what_runs_beside_it():
    study = toy((0, 1), 6)
    whole = simulate(study).runs["At 1", None].columns["level"]
    second = alternatives(study)[1]
    assert replicate(study, [second], range(4, 7), 1).runs["At 1", None].columns["level"].tolist() == whole[3:].tolist()
    assert trace_run(study, second, 5)[0]["level"] == whole[4]


def test_equal_options_run_once(tmp_path):
    options = [{"name": "A"}, {"name": "B", "parameters": {"x": 0}}]
    results = simulate(toy(options=options, parameters={"log": str(tmp_path / "log")}))
    assert (len(results.frame), len(logged(tmp_path / "log"))) == (10, 5)


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("raise", "ZeroDivisionError: no luck"),
        ("word", "'hill' is not a finite number"),
        ("missing", "declares the metric 'hill'"),
        ("nothing", "should return a mapping"),
    ],
)
def test_a_failed_replication_is_reported_and_the_rest_are_kept(fault, said):
    options = [{"name": "Sound"}, {"name": "Shaky", "parameters": {"fault": fault, "faulty": [2]}}]
    results = simulate(toy(options=options, replications=3, seed=9))
    assert [runs.replications.tolist() for runs in results.runs.values()] == [[1, 2, 3], [1, 3]]
    (failure,) = map(str, results.failures)
    assert failure.startswith("Shaky, replication 2 of seed 9, failed") and said in failure


def test_the_command_ranks_what_is_left_and_names_the_failure(cli, tmp_path):
    dss.save(toy(parameters={"fault": "raise", "faulty": [2]}), tmp_path / "toy.yaml")
    code, out, err = cli("run", tmp_path / "toy.yaml", "--plugin", PLUGIN)
    assert code == 0 and "At 1 leads" in out and "At 0, replication 2 of seed 1" in err
    code, _, err = cli("run", tmp_path / "toy.yaml", "--plugin", PLUGIN, "--replications", 1, "--set", "faulty=[1]")
    assert code == 2 and "no replication succeeded" in err


@two_cores
def test_a_dead_worker_is_a_clear_error_and_the_next_run_works(eager):
    with pytest.raises(dss.InputError, match="a worker process died"):
        dss.simulate(toy(replications=50, parameters={"sleep": 0.002, "fault": "die", "parent": os.getpid()}))
    assert len(dss.simulate(toy(replications=50, parameters={"sleep": 0.002})).frame) == 100


@pytest.mark.parametrize("part", ["the model 'toy'", "Weighpoint", "NumPy", "SimPy"])
def test_a_worker_that_might_give_other_numbers_refuses(part):
    theirs = versions(model_of(toy())) | {part: "0.1"}
    with pytest.raises(dss.InputError, match=f"another version of {part} .*not 0.1"):
        Batch("toy", theirs, "simpy", None, Inputs({}, {}, {}, 1, False), [])()


def test_progress_runs_from_nothing_to_all():
    seen = []
    simulate(toy(), Execution(progress=lambda *count: seen.append(count)))
    assert (seen[0], seen[-1], sorted(seen)) == ((0, 10), (10, 10), seen)


def test_memory_grows_only_with_the_results():
    def peak(replications):
        study = toy(replications=replications, parameters={"sd": 0})
        tracemalloc.start()
        dss.simulate(study, jobs=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    peak(1)
    # Three metrics and a number are 32 bytes a row.
    assert (peak(1_000) - peak(200)) / 1_600 < 80


def test_tracing_steel_does_not_load_the_compiler():
    script = (
        "import sys, dss; from dss.simulation.runner import trace_run; from dss.study.alternatives import alternatives;"
        "s = dss.load('steel'); trace_run(s, alternatives(s, {'horizon_years': 1})[0]);"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@two_cores
@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize("ending", ["Ctrl-C", "kill"])
def test_an_ended_command_leaves_no_worker_and_resumes(tmp_path, ending):
    log = tmp_path / "log"
    study = toy(replications=2_000, parameters={"sleep": 0.02, "log": str(log)})
    dss.save(study, tmp_path / "toy.yaml")
    # A test runner that was started in the background hands down an ignored SIGINT.
    script = (
        "import signal; from dss.cli import main; from dss.simulation import dispatcher;"
        "signal.signal(signal.SIGINT, signal.default_int_handler); dispatcher.POOL_PAYS_SECONDS = 0.6; main()"
    )
    arguments = ["run", tmp_path / "toy.yaml", "--plugin", PLUGIN, "--jobs", "2"]
    command = psutil.Popen([sys.executable, "-c", script, *arguments], stderr=subprocess.PIPE, start_new_session=True)
    try:
        eventually(lambda: len({pid for pid, *_ in logged(log)}) > 1 and len(logged(log)) > 150)
        children = command.children(recursive=True)
        os.killpg(command.pid, signal.SIGINT) if ending == "Ctrl-C" else command.kill()
        said = command.communicate(timeout=120)[1].decode()
    finally:
        if command.poll() is None:
            os.killpg(command.pid, signal.SIGKILL)
    if ending == "Ctrl-C":
        assert command.returncode == 130 and "Traceback" not in said and "Warning" not in said, said

    def alive(child):
        try:
            return child.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    eventually(lambda: not any(map(alive, children)))
    log.unlink()
    dss.simulate(study, replications=10, cache=True)
    assert not logged(log)

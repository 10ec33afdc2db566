"""`steel-decision` from nothing to advice, a what-if on it, and ten times its samples, beside the model's own time."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from os import environ

import psutil

import dss
from dss.experiments.what_if.trials import run_trial, with_trial
from dss.models.trace import Trace
from dss.simulation.runner import Execution, streams_of
from dss.study.alternatives import alternatives, model_of
from dss.study.edits import with_run
from dss.study.samples import at_sample
from dss.workspace.cache import ReplicationCache

NAME = "steel-decision"


def command():
    """The seconds and the peak megabytes of `dss run`, with its workers, on an empty workspace."""
    with tempfile.TemporaryDirectory() as home, tempfile.TemporaryFile() as out:
        started, peak = time.perf_counter(), 0
        run = psutil.Popen(
            [sys.executable, "-m", "dss", "run", NAME, "--json"],
            env=environ | {"DSS_HOME": home},
            stdout=out,
            stderr=subprocess.DEVNULL,
        )
        while run.poll() is None:
            try:
                peak = max(peak, sum(each.memory_info().rss for each in [run, *run.children(recursive=True)]))
                run.wait(0.1)
            except (psutil.NoSuchProcess, psutil.TimeoutExpired):
                continue
        seconds = time.perf_counter() - started
        out.seek(0)
        assert json.load(out)["advice"]["verdict"]
        return seconds, peak / 1e6


def timed(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def model_alone(study):
    """As many replications as the study has, with parameters that are ready, and nothing kept."""
    model, every = model_of(study), [at_sample(study, each) for each in alternatives(study)]
    for number in range(study.run.samples * study.run.replications):
        streams = streams_of(study, every[0], number)
        for each in every:
            model.replicate(each.parameters, streams.restarted(), Trace(on=False))


def advise(study):
    with tempfile.TemporaryDirectory() as environ["DSS_HOME"]:
        decision = dss.decide(study, dss.simulate(study, jobs=1, cache=True))
        return decision.advice, decision.uncertainty.to_json()


def what_if(ranking, tonnes):
    changes, how = {"ne_capacity_t": tonnes}, Execution(cache=ReplicationCache())
    trial = run_trial(ranking.study, ranking.leader, changes, how)
    return with_trial(ranking, ranking.leader, changes, trial).leader


def main():
    study = dss.load(NAME)
    advise(with_run(study, samples=16))  # Compiles the model, if that is still to do.
    seconds, megabytes = map(statistics.median, zip(*(command() for _ in range(3)), strict=True))
    larger = with_run(study, samples=10 * study.run.samples)
    once, tenfold = map(min, zip(*((timed(advise, study), timed(advise, larger)) for _ in range(3)), strict=True))
    with tempfile.TemporaryDirectory() as environ["DSS_HOME"]:
        ranking = dss.rank(study, dss.simulate(study, jobs=1))
        trial = statistics.median(timed(what_if, ranking, 400_000 + 1_000 * step) for step in range(5))
    rows = [
        ("dss run, nothing cached (s)", seconds, "3"),
        ("its peak memory (MB)", megabytes, "500"),
        ("simulate and decide, one core (s)", once, ""),
        ("peer: the model's replications alone (s)", timed(model_alone, study), ""),
        ("ten times the samples (times as long)", tenfold / once, "11"),
        ("a what-if, without drawing (s)", trial, "0.5"),
    ]
    print(f"{NAME:<44}{'measured':>10}{'at most':>9}")
    for name, figure, target in rows:
        print(f"{name:<44}{figure:>10.2f}{target:>9}")


if __name__ == "__main__":
    main()

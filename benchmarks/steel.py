"""The `steel` study (10 options x 20 replications x 25 years): both engines beside a plain SimPy model of it."""

import contextlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc

import psutil
from steel_peer import Fleet

import dss

STUDY = dss.load("steel")
REPLICATIONS = STUDY.run.replications


def timed(work, rounds=1):
    """The least wall time of some rounds, and the last result."""
    seconds = []
    for _ in range(rounds):
        started = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - started)
    return min(seconds), result


def peer():
    return {
        option.name: [Fleet(seed, **option.parameters).run() for seed in range(REPLICATIONS)]
        for option in STUDY.options
    }


def engines():
    dss.simulate(STUDY, jobs=1)
    peer_seconds, theirs = timed(peer)
    print(f"{'In one process':<34}{'seconds':>9}{'against the peer':>18}")
    print(f"{'plain SimPy peer':<34}{peer_seconds:>9.3f}   (target for compiled: 100x or more)")
    for engine, jobs, rounds in (("compiled", 1, 10), ("simpy", 1, 1)):
        seconds, results = timed(lambda e=engine, j=jobs: dss.simulate(STUDY, engine=e, jobs=j), rounds)
        print(f"{f'dss.simulate, {engine}, jobs={jobs}':<34}{seconds:>9.3f}{peer_seconds / seconds:>17.1f}x")

    ours = results.frame.groupby("option").mean(numeric_only=True)
    print("\nGreatest difference from the peer in an option's mean (on other random numbers)")
    for metric in ("allocation_wait_h", "stoppage_days", "below_safety_pct"):
        gaps = [ours.loc[name, metric] - statistics.fmean(run[metric] for run in runs) for name, runs in theirs.items()]
        print(f"{metric:<34}{max(map(abs, gaps)):>9.2f}")


def command(*arguments):
    """Run `dss`, and return the most megabytes that any one of its processes held."""
    with tempfile.TemporaryDirectory() as home:
        process = psutil.Popen(
            [sys.executable, "-m", "dss", *arguments],
            env=os.environ | {"DSS_HOME": home},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        peak = 0
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peak = max(peak, *(each.memory_info().rss for each in [process, *process.children(recursive=True)]))
            time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"dss {' '.join(arguments)} failed")
    return peak / 1e6


def commands():
    print(f"\n{'Whole command, empty workspace':<34}{'seconds':>9}{'MB a process':>18}")
    for line, rounds in (("--help", 3), ("run steel", 3)):
        seconds, megabytes = timed(lambda line=line: command(*line.split()), rounds)
        print(f"{f'dss {line}':<34}{seconds:>9.2f}{megabytes:>18.0f}")


def scaling():
    print(f"\n{'Compiled, jobs=1':<34}{'seconds':>9}{'against the study':>18}{'MB allocated':>14}")
    base = None
    for name, how in (
        ("the study", {}),
        ("10 times the replications", {"replications": 10 * REPLICATIONS}),
        ("10 times the horizon", {"overrides": {"horizon_years": 250}}),
    ):
        seconds, _ = timed(lambda how=how: dss.simulate(STUDY, jobs=1, **how), 3)
        base = base or seconds
        tracemalloc.start()
        dss.simulate(STUDY, jobs=1, **how)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"{name:<34}{seconds:>9.3f}{seconds / base:>17.1f}x{megabytes:>14.1f}")


def main():
    engines()
    commands()
    scaling()


if __name__ == "__main__":
    main()

"""What it costs to run the mill and the roll shop as a HELICS federation, against one process."""

import time

import dss
from dss.study.edits import keeping_options

STUDY = keeping_options(dss.load("rolling-mill"), ["Two spares"]).changed(futures=[])


def timed(engine, weeks):
    started = time.perf_counter()
    results = dss.simulate(STUDY, engine=engine, jobs=1, overrides={"horizon_weeks": weeks, "warm_up_weeks": 0})
    return time.perf_counter() - started, results.frame


def main():
    timed("simpy", 0.1)
    print(
        f"{'One replication':<24}{'one process (s)':>16}{'federated (s)':>15}{'ratio':>8}  results (target: identical)"
    )
    for name, weeks in (("starting and ending", 0.01), ("1 week", 1), ("4 weeks, as the study", 4)):
        (together, expected), (apart, found) = timed("simpy", weeks), timed("federated", weeks)
        same = "identical" if found.equals(expected) else "DIFFERENT"
        print(f"{name:<24}{together:>16.3f}{apart:>15.2f}{apart / together:>7.0f}x  {same}")


if __name__ == "__main__":
    main()

"""The search on `steel`, beside random search with the same budget and the same scoring."""

import time
from unittest import mock

import dss
from dss.experiments.search import optimisation
from dss.simulation.runner import Execution


def at_random(space, objective, starts, generator):
    while not objective.spent:
        objective.losses(
            [tuple(point) for point in generator.integers(space.sizes, size=(100, len(space.sizes))).tolist()]
        )
    return False


def main():
    study = dss.load("steel")
    dss.simulate(study, replications=1)
    print(f"{'Uncached':<26}{'designs':>9}{'seconds':>9}{'best, confirmed':>17}{'best listed':>13}")
    for name, strategy, jobs in (
        ("dss, all cores", optimisation.explore, None),
        ("dss, one core", optimisation.explore, 1),
        ("random search, all cores", at_random, None),
    ):
        started = time.perf_counter()
        with mock.patch.object(optimisation, "explore", strategy):
            found = optimisation.search(study, Execution(jobs))
        seconds, best = time.perf_counter() - started, found.finalists[0]
        scores = f"{found.confirmed.score(best.name):>17.1f}{found.confirmed.score(found.rival):>13.1f}"
        print(f"{name:<26}{len(found.designs):>9,}{seconds:>9.1f}{scores}\n    {best.note}", flush=True)


if __name__ == "__main__":
    main()

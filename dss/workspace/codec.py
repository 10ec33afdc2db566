"""Results as plain values, for the workspace and for exports."""

from typing import Any

import numpy as np

from dss.models.contract import Metric
from dss.results.table import Failure, Results, Runs


def results_to_plain(results: Results) -> dict[str, Any]:
    return {
        "seed": results.seed,
        "metrics": [vars(metric) for metric in results.metrics.values()],
        "failures": [vars(failure) for failure in results.failures],
        "runs": [
            {
                "option": option,
                "future": future,
                "key": runs.key,
                "replications": runs.replications.tolist(),
                "columns": {name: cells.tolist() for name, cells in runs.columns.items()},
            }
            for (option, future), runs in results.runs.items()
        ],
    }


def results_from_plain(plain: dict[str, Any]) -> Results:
    runs = {
        (item["option"], item["future"]): Runs(
            np.array(item["replications"], dtype=np.int64),
            {name: np.array(cells, dtype=float) for name, cells in item["columns"].items()},
            item["key"],
        )
        for item in plain["runs"]
    }
    for found in runs.values():
        if any(cells.shape != (len(found),) for cells in (found.replications, *found.columns.values())):
            raise ValueError("a metric does not have one figure for each replication")
    metrics = {metric["name"]: Metric(**metric) for metric in plain["metrics"]}
    return Results(runs, metrics, plain["seed"], tuple(Failure(**failure) for failure in plain["failures"]))

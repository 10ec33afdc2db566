"""Results as plain values, for the workspace and for exports."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.models.contract import Metric
from dss.results.table import Failure, Pair, Results, Runs
from dss.study.samples import level_array


def results_to_plain(results: Results) -> dict[str, Any]:
    """Values that JSON can hold. What only sampled futures need is left out of results that have none."""
    plain: dict[str, Any] = {
        "seed": results.seed,
        "metrics": [vars(metric) for metric in results.metrics.values()],
        "failures": [{k: v for k, v in vars(each).items() if k != "sample" or v} for each in results.failures],
        "runs": [_runs_to_plain(pair, runs) for pair, runs in results.runs.items()],
    }
    if results.sample_values:
        plain["sample_values"] = [[key, column.tolist()] for key, column in results.sample_values.items()]
    return plain if results.paired else plain | {"paired": False}


def results_from_plain(plain: dict[str, Any]) -> Results:
    """The reverse of `results_to_plain`. Raises `ValueError` if the parts do not fit together."""
    runs = {(item["option"], item["future"]): _runs_from_plain(item) for item in plain["runs"]}
    values = {key: level_array(column) for key, column in plain.get("sample_values", ())}
    for numbers, column in product((each.samples for each in runs.values()), values.values()):
        if numbers is None or (len(numbers) and not 1 <= numbers.min() <= numbers.max() <= len(column)):
            raise ValueError("a sample has no values")
    metrics = {metric["name"]: Metric(**metric) for metric in plain["metrics"]}
    failures = tuple(Failure(**failure) for failure in plain["failures"])
    return Results(runs, metrics, plain["seed"], failures, plain.get("paired", True), values)


def _runs_to_plain(pair: Pair, runs: Runs) -> dict[str, Any]:
    plain = {
        "option": pair[0],
        "future": pair[1],
        "key": runs.key,
        "replications": runs.replications.tolist(),
        "columns": {name: _with_nulls(cells) for name, cells in runs.columns.items()},
    }
    return plain if runs.samples is None else plain | {"samples": runs.samples.tolist()}


def _runs_from_plain(item: dict[str, Any]) -> Runs:
    numbers = np.array(item["replications"], dtype=np.int64)
    columns = {name: np.array(cells, dtype=float) for name, cells in item["columns"].items()}
    samples = np.array(item["samples"], dtype=np.int64) if "samples" in item else None
    if any(cells is not None and cells.shape != (len(numbers),) for cells in (numbers, samples, *columns.values())):
        raise ValueError("a metric does not have one figure for each replication")
    return Runs(numbers, columns, item["key"], samples)


def _with_nulls(cells: NDArray[Any]) -> Any:
    missing = cells != cells
    return (np.where(missing, None, cells) if missing.any() else cells).tolist()  # type: ignore[call-overload]

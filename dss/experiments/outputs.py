"""A study's output in the forms that output analysis takes: replications, series and factorial points."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.errors import InputError, suggestion
from dss.formatting import counted, listing, words
from dss.models.contract import Metric
from dss.models.trace import Trace
from dss.results import Results, label
from dss.simulation.runner import Execution, replicate, trace_run
from dss.statistics.factorial import design_points, point_name
from dss.statistics.findings import Floats
from dss.statistics.series import Series
from dss.study.alternatives import Alternative, alternatives, find_metric, model_of, overlap, resolve
from dss.study.checks import check_size
from dss.study.samples import Designs, Experiment, chosen
from dss.study.schema import Study

TRACED_REPLICATIONS = 5
MOST_TRACED = 100
FACTORIAL_REPLICATIONS = 10
_UNIT_ENDINGS = {"s": "s", "min": "min", "h": "h", "days": "days", "t": "t", "n": "N", "pct": "%"}


def pick_metric(study: Study, metrics: Mapping[str, Metric], name: str | None) -> Metric:
    """The metric of that name or label, or that criterion's; by default, the first criterion's."""
    measured = {c.name: metric for c in study.criteria if not c.judged and (metric := find_metric(metrics, c.source))}
    if name is None:
        return next(iter((measured or metrics).values()))
    by_label = {key.casefold(): metric for key, metric in ({m.label: m for m in metrics.values()} | measured).items()}
    if found := find_metric(metrics, name) or by_label.get(name.casefold()):
        return found
    raise InputError(f"there is no metric '{name}'. {suggestion(name, metrics)}")


def pick_alternative(study: Study, option: str | None = None, future: str | None = None) -> Alternative:
    """By default, the first option in the first future; or the study's own parameters, if it has no option yet."""
    if not study.options:
        return resolve(model_of(study), [(("parameters",), study.parameters)], study.title)
    every = alternatives(study)
    option = chosen([option] if option else [], [each.name for each in study.options], "option")[0]
    futures = chosen([future] if future else [], [each.name for each in study.futures], "future")
    return next(each for each in every if each.option == option and each.future in futures[:1] + [None])


def designs_of(
    study: Study, results: Results, metric: Metric, options: Sequence[str] = (), future: str | None = None
) -> Designs:
    """One metric of some options, in one future or in all."""
    pairs = list(results.runs)
    wanted = chosen(options, list(dict.fromkeys(option for option, _ in pairs)), "option")
    futures = chosen([future], list(dict.fromkeys(name for _, name in pairs if name)), "future") if future else None
    samples, numbers, lacking = {}, {}, []
    for pair in (p for option in wanted for p in pairs if p[0] == option and (not futures or p[1] in futures)):
        runs, name = results.runs[pair], pair[0] if futures else label(pair)
        if metric.name not in runs.columns:
            lacking.append(name)
        elif runs.columns[metric.name].dtype == object:
            raise InputError(f"'{metric.label}' holds words for {name}. Choose a metric that holds numbers.")
        else:
            samples[name], numbers[name] = runs.columns[metric.name], list(map(str, runs.replications))
    notes = results.failure_notes() + ([f"{listing(lacking)}: no '{metric.label}' to analyse."] if lacking else [])
    return Designs(samples, metric.label, metric.unit, notes, numbers, common_numbers=study.model is not None)


def traced_series(
    study: Study,
    alternative: Alternative,
    replications: int = TRACED_REPLICATIONS,
    progress: Callable[[int, int], None] | None = None,
) -> tuple[dict[str, Series], list[str]]:
    """Every column of numbers that the model's trace holds over time, as "table.column", and any cautions."""
    if not 1 <= replications <= MOST_TRACED:
        raise InputError(f"from 1 to {MOST_TRACED} replications can be traced, not {replications:,}.")
    runs: dict[str, list[tuple[Floats, Floats]]] = {}
    truncated = False
    for number in range(1, replications + 1):
        _, trace = trace_run(study, alternative, number)
        truncated |= trace.truncated
        for key, run in _columns_over_time(trace).items():
            runs.setdefault(key, []).append(run)
        if progress:
            progress(number, replications)
    if not runs:
        raise InputError("this model traces no quantity over time. Analyse its replications, or a series from a file.")
    time_unit = time_unit_of(study, alternative)
    notes = ["A trace holds only so many rows, so a series may end before its run does."] * truncated
    return {key: _series(key, each, time_unit) for key, each in runs.items()}, notes


def time_unit_of(study: Study, alternative: Alternative) -> str:
    return str(getattr(alternative.parameters, "time_unit", model_of(study).time_unit))


def pick_series(series: Mapping[str, Series], name: str | None) -> Series:
    """By "table.column" or by the column alone; by default, the first."""
    for key, each in series.items():
        if name is None or name.casefold() in (key.casefold(), key.partition(".")[2].casefold()):
            return each
    raise InputError(f"the trace has no series '{name}'. Choose from: {', '.join(series)}.")


def _columns_over_time(trace: Trace) -> dict[str, tuple[Floats, Floats]]:
    found = {}
    for table in trace.names:
        frame = trace.table(table).select_dtypes(["number", "bool"])
        if "time" in frame:
            frame = frame.sort_values("time", kind="stable")
            for column in frame.columns.drop("time"):
                rows = frame[["time", column]].to_numpy(float)
                if len(rows := rows[np.isfinite(rows).all(axis=1)]) > 1:
                    found[f"{table}.{column}"] = rows[:, 0].copy(), rows[:, 1].copy()
    return found


def _series(key: str, runs: Sequence[tuple[Floats, Floats]], time_unit: str) -> Series:
    """A table that opens with the state at time 0 and goes on at uneven times follows a level, not arrivals."""
    times, values = zip(*runs, strict=True)
    gaps = np.diff(times[0])[:-1]
    level = all(run[0] == 0 for run in times) and not np.allclose(gaps, gaps[:1])
    table, _, column = key.partition(".")
    stem, _, ending = column.rpartition("_")
    unit = _UNIT_ENDINGS.get(ending, "") if stem else ""
    name = f"{words(table)}: {(stem if unit else column).replace('_', ' ').replace('.', ' ')}"
    return Series(times, values, name, time_unit, unit, level, sloped=any((run % 1).any() for run in values))


@dataclass(frozen=True)
class Change:
    """A factor: the parameters that it alters, and their base settings where those are not the option's own."""

    altered: Mapping[str, Any]
    base: Mapping[str, Any] | None = None


def run_factorial(
    study: Study,
    alternative: Alternative,
    factors: Mapping[str, Change],
    metric: str | None = None,
    replications: int = FACTORIAL_REPLICATIONS,
    execution: Execution | None = None,
) -> Experiment:
    """Simulate every combination of base and altered settings, on common random numbers."""
    names, model = list(factors), model_of(study)
    points = design_points(names)
    keys = [(name, key) for name, change in factors.items() for key in change.altered]
    for index, (name, key) in enumerate(keys):
        if other := next((other for other, used in keys[:index] if other != name and overlap(key, used)), None):
            raise InputError(f"'{key}' belongs to both '{other}' and '{name}'. A setting can be in one factor only.")
    check_size(study.changed(options=[{"name": str(n)} for n in range(len(points))], futures=()), replications)
    cells = []
    for point in points:
        settings = [c.altered if up else c.base or {} for c, up in zip(factors.values(), point, strict=True)]
        layers = [((), layer) for layer in (alternative.written, *settings)]
        cells.append(resolve(model, layers, point_name(names, point)))
    for index, name in enumerate(names):
        if cells[2**index].key == cells[0].key:
            raise InputError(f"'{name}' is the same at its base and altered settings. Give it another altered setting.")
    response = pick_metric(study, {m.name: m for m in model.metrics_for(cells[0].parameters)}, metric)
    results = replicate(study, cells, range(1, replications + 1), study.run.seed, execution)
    designs = designs_of(study, results, response)
    paired = designs.paired()
    origin = f"{counted(replications, 'replication')} of {len(points)} points around {label((alternative.option, alternative.future))}."
    responses = {point: paired.get(cell.option, np.empty(0)) for point, cell in zip(points, cells, strict=True)}
    return Experiment(names, responses, response.label, response.unit, [origin, *designs.notes])

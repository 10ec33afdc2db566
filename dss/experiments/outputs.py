"""A study's output in the forms that output analysis takes: replications and factorial points."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.common.errors import InputError, suggestion
from dss.common.formatting import counted, listing
from dss.experiments.shorthand import spelt_out
from dss.models.contract import Metric
from dss.models.parameters import Setting
from dss.models.variables import leaves
from dss.results.table import Results, label
from dss.simulation.runner import Execution, replicate
from dss.statistics.designs.factorial import design_points, point_name
from dss.study.alternatives import Alternative, alternatives, find_metric, model_of, overlap, resolve
from dss.study.checks import check_size
from dss.study.edits import with_run
from dss.study.schema import Study
from dss.tables.column_roles import chosen
from dss.tables.samples import Designs, Experiment

FACTORIAL_REPLICATIONS = 10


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
    return next(each for each in every if each.option == option and each.future in (*futures[:1], None))


def unsampled_note(study: Study) -> list[str]:
    """For analyses of the model itself, which leave the study's uncertainties at their stated values."""
    return ["The uncertain parameters are at their stated values here, and are not sampled."] * bool(
        study.uncertainties
    )


def numeric_metrics(study: Study, results: Results) -> list[Metric]:
    """The metrics that hold numbers, the criteria's first."""
    used = [metric for c in study.criteria if not c.judged and (metric := find_metric(results.metrics, c.source))]
    every = dict.fromkeys([*used, *results.metrics.values()])
    return [metric for metric in every if any(metric.name in runs.estimates for runs in results.runs.values())]


def first_noisy(results: Results, metrics: Sequence[Metric]) -> Metric:
    """The first metric that varies between the replications of two options in the first future; else the first."""
    first = next(iter(results.runs))[1]
    shown = [runs for (_, future), runs in results.runs.items() if future == first]
    for metric in metrics:
        columns = [runs.columns[metric.name] for runs in shown if metric.name in runs.estimates]
        if sum(len(np.unique(column)) > 1 for column in columns) >= min(2, len(shown)):
            return metric
    return metrics[0]


def designs_of(
    study: Study, results: Results, metric: Metric, options: Sequence[str] = (), future: str | None = None
) -> Designs:
    """One metric of some options, in one future or in all."""
    sampled, results = results.sample_count, results.by_sample()
    pairs = list(results.runs)
    wanted = chosen(options, list(dict.fromkeys(option for option, _ in pairs)), "option")
    futures = chosen([future], list(dict.fromkeys(name for _, name in pairs if name)), "future") if future else None
    samples, numbers, lacking, gaps = {}, {}, [], 0
    for pair in (p for option in wanted for p in pairs if p[0] == option and (not futures or p[1] in futures)):
        runs, name = results.runs[pair], pair[0] if futures else label(pair)
        if metric.name not in runs.columns:
            lacking.append(name)
        elif runs.columns[metric.name].dtype == object:
            raise InputError(f"'{metric.label}' holds words for {name}. Choose a metric that holds numbers.")
        else:
            known = ~np.isnan(runs.columns[metric.name])
            samples[name], numbers[name] = runs.columns[metric.name][known], list(map(str, runs.replications[known]))
            gaps += int((~known).sum())
    notes = results.failure_notes() + ([f"{listing(lacking)}: no '{metric.label}' to analyse."] if lacking else [])
    notes += [f"{counted(gaps, 'replication')} with no '{metric.label}' left out."] * bool(gaps)
    notes += [f"Each of the {sampled:,} sampled futures counts as one replication, by its mean."] * bool(sampled)
    numbers = numbers if results.paired else {}
    return Designs(samples, metric.label, metric.unit, notes, numbers, common_numbers=study.model is not None)


@dataclass(frozen=True)
class Change:
    """A factor: the parameters that it alters, and their base settings where those are not the option's own."""

    altered: Mapping[str, Any]
    base: Mapping[str, Any] | None = None


def suggested_change(setting: Setting) -> Any:
    """An altered setting to start from: the other choice, or about a fifth more. For a distribution, its mean."""
    if setting.kind == "flag":
        return not setting.value
    if setting.kind == "choice":
        return next(choice for choice in setting.choices if choice != setting.value)
    now = setting.value.expected() if setting.kind == "quantity" else setting.value
    step = abs(now) / 5 or (0.1 if setting.high == 1 else 1)
    step = max(1, round(step)) if setting.kind == "integer" else step
    altered = now + step if setting.high is None or now + step < setting.high else now - step
    return altered if setting.kind == "integer" else float(f"{altered:.3g}")


def change_to(setting: Setting, value: Any) -> Change:
    """A distribution keeps its shape, and is scaled to the mean `value`."""
    if setting.kind == "quantity" and (mean := setting.value.expected()):
        value = setting.value.scaled(value / mean).written()
    return Change({setting.key: value})


def possible_factors(alternative: Alternative) -> list[Setting]:
    """The parameters that a factorial can alter."""
    return [
        setting
        for setting in leaves(alternative.parameters)
        if setting.kind not in ("text", "structure") and setting.value is not None and len(setting.choices) != 1
    ]


def run_factorial(
    study: Study,
    alternative: Alternative,
    factors: Mapping[str, Change],
    metric: str | None = None,
    replications: int = FACTORIAL_REPLICATIONS,
    execution: Execution | None = None,
) -> Experiment:
    """Simulate every combination of base and altered settings, on common random numbers.

    With uncertainties, `replications` counts sampled futures, and a factor is not sampled.
    """
    names, model = list(factors), model_of(study)
    points = design_points(names)
    keys = [(name, key) for name, change in factors.items() for key in change.altered]
    for index, (name, key) in enumerate(keys):
        if other := next((other for other, used in keys[:index] if other != name and overlap(key, used)), None):
            raise InputError(f"'{key}' belongs to both '{other}' and '{name}'. A setting can be in one factor only.")
    sampled = {key: each for key, each in study.uncertainties.items() if not any(overlap(key, k) for _, k in keys)}
    study = study.changed(uncertainties=sampled, options=[{"name": str(n)} for n in range(len(points))], futures=())
    study = with_run(study, samples=replications) if sampled else with_run(study, replications)
    check_size(study, study.run.replications)
    cells = []
    for point in points:
        changes = [c.altered if up else c.base or {} for c, up in zip(factors.values(), point, strict=True)]
        layers = [
            ((), layer) for layer in (alternative.written, spelt_out(alternative, (k for _, k in keys)), *changes)
        ]
        cells.append(resolve(model, layers, point_name(names, point)))
    for index, name in enumerate(names):
        if cells[2**index].key == cells[0].key:
            raise InputError(f"'{name}' is the same at its base and altered settings. Give it another altered setting.")
    response = pick_metric(study, {m.name: m for m in model.metrics_for(cells[0].parameters)}, metric)
    results = replicate(study, cells, range(1, study.run.replications + 1), study.run.seed, execution)
    designs = designs_of(study, results, response)
    paired = designs.paired()
    around = label((alternative.option, alternative.future))
    origin = f"{counted(replications, 'replication')} of {len(points)} points around {around}."
    responses = {point: paired.get(cell.option, np.empty(0)) for point, cell in zip(points, cells, strict=True)}
    return Experiment(names, responses, response.label, response.unit, [origin, *designs.notes])

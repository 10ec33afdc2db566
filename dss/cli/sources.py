"""What `dss analyse` reads: a table, or a study that it runs. Import this inside a command: it is not light."""

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from dss.cli import common
from dss.cli.running import execution, open_study
from dss.errors import InputError
from dss.experiments import outputs, traces
from dss.results import label
from dss.simulation.runner import simulate
from dss.statistics.findings import Floats
from dss.statistics.series import Series
from dss.study.alternatives import metrics_of
from dss.study.column_roles import chosen
from dss.study.edits import keeping_options
from dss.study.samples import Designs, Experiment, read_designs, read_experiment
from dss.study.schema import Study
from dss.study.series import read_series
from dss.study.tables import Table, read_table_file
from dss.study.yaml_reader import read_yaml

if TYPE_CHECKING:
    from dss.cli.analyse import Source


def designs(source: "Source") -> Designs:
    opened = _open(source)
    if isinstance(opened, Table):
        found = read_designs(opened, source.columns or (), source.options or ())
    else:
        metric = outputs.pick_metric(opened, metrics_of(opened), _one(source.columns, "--metric"))
        if opened.model and source.options:
            opened = keeping_options(opened, chosen(source.options, [each.name for each in opened.options], "option"))
        with execution(opened, source.jobs, None, None, source.no_cache) as how:
            found = outputs.designs_of(opened, simulate(opened, how), metric, source.options or (), source.future)
    common.warn(*found.notes)
    return found


def model_and_system(source: "Source", matched: str | None) -> tuple[Designs, Floats, Floats]:
    """The first design's replications and, if `matched` names a column, the system's observations in it."""
    if matched and source.columns:
        source = replace(source, columns=[*source.columns, matched])
    read = designs(source)
    system = chosen([matched], list(read.samples), "column")[0] if matched else None
    models = [name for name in read.samples if name != system]
    if not models:
        raise InputError(f"there is no column of the model's results beside '{system}'. Add one.")
    if len(models) > 1:
        common.warn(f"'{models[0]}' is taken as the model. Choose another with --column or --option.")
    samples = read.paired() if system else read.samples
    return read, samples[models[0]], samples[system] if system else np.empty(0)


def series(source: "Source", time: str | None, time_weighted: bool | None) -> Series:
    opened = _open(source)
    if isinstance(opened, Table):
        option = _one(source.options, "--option")
        found, notes = read_series(
            opened, source.columns or (), time=time, option=option, time_weighted=bool(time_weighted)
        )
    else:
        _refuse("a study", {"--time": time})
        alternative = outputs.pick_alternative(opened, _one(source.options, "--option"), source.future)
        count = source.replications or traces.TRACED_REPLICATIONS
        with common.progress_bar("Tracing") as progress:
            every, notes = traces.traced_series(opened, alternative, count, progress)
        found = traces.pick_series(every, _one(source.columns, "--metric"))
        notes.append(f"Traced {label((alternative.option, alternative.future))}, which has: {', '.join(every)}.")
        if time_weighted is not None:
            found = replace(found, time_weighted=time_weighted)
    common.warn(*notes)
    return found


def experiment(source: "Source", factors: list[str]) -> Experiment:
    opened = _open(source)
    if isinstance(opened, Table):
        _refuse("a factorial in a file", {"--option": source.options})
        found = read_experiment(opened, factors, source.columns or ())
    else:
        alternative = outputs.pick_alternative(opened, _one(source.options, "--option"), source.future)
        count, metric = source.replications or outputs.FACTORIAL_REPLICATIONS, _one(source.columns, "--metric")
        with execution(opened, source.jobs, None, None, source.no_cache) as how:
            found = outputs.run_factorial(opened, alternative, _changes(opened, factors), metric, count, how)
    common.warn(*found.notes)
    return found


def _changes(study: Study, factors: list[str]) -> dict[str, outputs.Change]:
    if not factors and study.screening and len(study.screening.factors) <= 6:
        return {key: outputs.Change({key: f.high}, {key: f.low}) for key, f in study.screening.factors.items()}
    if not factors:
        raise InputError("name the factors and their altered settings, as in --factor vessels=3 --factor charter=true.")
    changes = {}
    for factor in factors:
        altered = {}
        for text in factor.split(";"):
            key, equals, value = (part.strip() for part in text.partition("="))
            if not (equals and key and value):
                raise InputError("write it as KEY=VALUE, such as --factor vessels=3.", f"--factor {factor}")
            altered[key] = read_yaml(value, f"--factor {key}").data
        if (name := " and ".join(altered)) in changes:
            raise InputError(f"'{name}' is given twice. A setting can be in one factor only.", f"--factor {factor}")
        changes[name] = outputs.Change(altered)
    return changes


def _open(source: "Source") -> Table | Study:
    path = Path(source.file)
    if path.suffix.lower() in (".yaml", ".yml") or not (path.suffix or os.path.isfile(path)):  # noqa: PTH113
        _refuse("a study", {"--sheet": source.sheet, "--decimal": source.decimal, "--encoding": source.encoding})
        return open_study(source.file, source.replications, source.seed, source.sets)
    _refuse(
        "a table",
        {"--replications": source.replications, "--seed": source.seed, "--set": source.sets, "--future": source.future},
    )
    table = read_table_file(path, sheet=source.sheet, decimal=source.decimal, encoding=source.encoding)
    common.warn(*table.notes)
    return table


def _refuse(kind: str, flags: dict[str, object]) -> None:
    for flag, value in flags.items():
        if value is not None:
            raise InputError(f"{flag} does not apply to {kind}. Leave it out.")


def _one(values: list[str] | None, flag: str) -> str | None:
    if values and len(values) > 1:
        raise InputError(f"this procedure takes {flag} once. Choose one of them.")
    return values[0] if values else None

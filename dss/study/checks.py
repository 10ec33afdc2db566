"""Checking a study against its model or its table, before anything runs."""

from collections.abc import Iterable, Mapping
from itertools import product

from dss import limits
from dss.errors import InputError, KeyPath, suggestion
from dss.formatting import listing
from dss.models.contract import Metric
from dss.study.alternatives import Alternative, alternatives, find_metric, metrics_of, model_of, overlap
from dss.study.schema import Criterion, Level, Study, TableData
from dss.study.value_function import ValueFunction, category


def check(study: Study) -> None:
    """Raise an `InputError` for the first thing that would stop the study from running or being scored."""
    if study.table:
        _check_rows(study, study.table)
    else:
        check_size(study, study.run.replications)
    metrics = metrics_of(study)
    for index, criterion in enumerate(study.criteria):
        if criterion.scores is not None:
            _check_scores(study, criterion, criterion.scores, ("criteria", index, "scores"))
        else:
            metric = _known(metrics, criterion.source, ("criteria", index, "metric"))
            _check_cells(study, metric.name, criterion.value)
    named = {criterion.name: criterion for criterion in study.criteria}
    for index, limit in enumerate(study.limits):
        found = named.get(limit.metric)
        if found is None or not found.judged:
            metric = _known(metrics, found.source if found else limit.metric, ("limits", index, "metric"))
            _check_cells(study, metric.name, None)
        elif any(isinstance(score, str) for score in (found.scores or {}).values()):
            raise InputError(f"'{found.name}' is judged in words; a limit needs numbers.", path=("limits", index))
    _check_experiments(study)


def check_size(study: Study, replications: int) -> None:
    total = len(study.options) * max(len(study.futures), 1) * replications
    if total > limits.RUN_REPLICATIONS:
        message = f"this asks for {total:,} replications in all; the limit is {limits.RUN_REPLICATIONS:,}. Run fewer."
        raise InputError(message, path=("run", "replications"))


def check_runnable(study: Study, some: Iterable[Alternative]) -> None:
    model = model_of(study)
    for alternative in some:
        for fault in model.faults(alternative.parameters):
            raise InputError(f"'{alternative.option}' cannot run. {fault}")


def warnings(study: Study) -> list[str]:
    """What the model has to say before a run, with the options that each remark concerns."""
    if study.table:
        return [f"{study.table.source}: {note}" for note in study.table.notes]
    model, every = model_of(study), alternatives(study)
    concerned: dict[str, list[str]] = {}
    for alternative in every:
        for warning in model.warnings(alternative.parameters):
            name = f"{alternative.option} in {alternative.future}" if alternative.future else alternative.option
            concerned.setdefault(warning, []).append(name)
    return [text if len(names) == len(every) else f"{listing(names, 3)}: {text}" for text, names in concerned.items()]


def _known(metrics: Mapping[str, Metric], name: str, path: KeyPath) -> Metric:
    if metric := find_metric(metrics, name):
        return metric
    raise InputError(f"there is no metric '{name}'. {suggestion(name, metrics)}", path=path)


def _check_scores(study: Study, criterion: Criterion, scores: Mapping[str, Level], path: KeyPath) -> None:
    options = dict.fromkeys(option.name for option in study.options)
    # A table's rows that the study leaves out may keep their scores, ready for their return.
    known = {*options, *(study.table.labels("option") or [] if study.table else [])}
    for name, score in scores.items():
        if name not in known:
            raise InputError(f"there is no option '{name}'. {suggestion(name, options)}", path=(*path, name))
        if fault := _fault(score, criterion.value):
            raise InputError(fault, path=(*path, name))
    if missing := [f"'{name}'" for name in options if name not in scores]:
        raise InputError(f"there is no score for {listing(missing)}. Give every option one.", path=path)


def _fault(cell: Level | None, function: ValueFunction | None) -> str:
    if cell is None:
        return "the cell is empty. Fill it in: a missing figure is never guessed."
    if function is not None and function.levels is not None:
        if category(cell) in map(category, function.levels):
            return ""
        return f"'{category(cell)}' is not a level of the value function. {suggestion(str(cell), function.levels)}"
    if isinstance(cell, str):
        return f"'{cell[:60]}' is not a number. Correct it, or give the criterion a value function with levels."
    return ""


def _check_cells(study: Study, column: str, function: ValueFunction | None) -> None:
    if table := study.table:
        position = table.metric_columns()[column]
        for rows in rows_by_alternative(study, table).values():
            for row in rows:
                if fault := _fault(table.rows[row][position], function):
                    raise InputError(fault, table.place(row, column))


def rows_by_alternative(study: Study, table: TableData) -> dict[tuple[str, str | None], list[int]]:
    """The table's rows for each of the study's alternatives."""
    futures: list[str | None] = [future.name for future in study.futures]
    rows: dict[tuple[str, str | None], list[int]] = {
        pair: [] for pair in product([option.name for option in study.options], futures or [None])
    }
    for row, pair in enumerate(table.alternatives):
        if pair in rows:
            rows[pair].append(row)
    return rows


def _check_rows(study: Study, table: TableData) -> None:
    if study.parameters:
        raise InputError("parameters need a model, but this study has a table. Remove them.", path=("parameters",))
    for section, labels in (("options", table.labels("option")), ("futures", table.labels("future"))):
        known = dict.fromkeys(labels or [])
        for index, item in enumerate(getattr(study, section)):
            if item.parameters:
                message = "parameters need a model, but this study has a table. Remove them."
                raise InputError(message, path=(section, index, "parameters"))
            if item.name not in known:
                remedy = suggestion(item.name, known) if known else "Give it a column called future."
                raise InputError(f"the table has no rows for '{item.name}'. {remedy}", path=(section, index, "name"))
    replications = table.labels("replication")
    for (option, future), rows in rows_by_alternative(study, table).items():
        if not rows:
            message = f"there is no row for '{option}' in '{future}'. Give every option a row in every future."
            raise InputError(message, table.source or "the table")
        seen = set()
        for row in rows if replications else ():
            label = replications[row] if replications else ""
            if label in seen:
                message = f"'{option}' has replication {label} twice. Remove one row, or renumber it."
                raise InputError(message, table.place(row, "replication"))
            seen.add(label)


def _check_experiments(study: Study) -> None:
    options, futures = [option.name for option in study.options], [future.name for future in study.futures]
    if search := study.search:
        _check_name(search.base, options, ("search", "base"))
        _check_keys(study, search.parameters, ("search", "parameters"))
        for index, limit in enumerate(search.limits):
            for key in limit.sum:
                _check_name(key, search.parameters, ("search", "limits", index, "sum"))
        for future, key in product(study.futures, search.parameters):
            if any(overlap(key, other) for other in future.parameters):
                message = f"future '{future.name}' sets '{key}', so it cannot be searched. Remove it from one of them."
                raise InputError(message, path=("search", "parameters", key))
    if screening := study.screening:
        _check_name(screening.option, options, ("screening", "option"))
        _check_name(screening.future, futures, ("screening", "future"))
        _check_keys(study, screening.factors, ("screening", "factors"))


def _check_name(name: str | None, known: Iterable[str], path: KeyPath) -> None:
    if name is not None and name not in known:
        raise InputError(f"'{name}' is not in the study. {suggestion(name, known)}", path=path)


def _check_keys(study: Study, keys: Iterable[str], path: KeyPath) -> None:
    fields = model_of(study).parameters.model_fields
    known = [field.alias or name for name, field in fields.items()]
    for key in keys:
        if (first := key.partition(".")[0]) not in known:
            raise InputError(f"unknown key '{first}'. {suggestion(first, known)}", path=(*path, key))

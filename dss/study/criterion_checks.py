"""Checking a study's criteria and hard limits against its metrics and options."""

from collections.abc import Mapping

from dss.common.errors import InputError, KeyPath, suggestion
from dss.common.formatting import listing
from dss.models.contract import Metric
from dss.sampling import Distribution
from dss.study.alternatives import find_metric, metrics_of
from dss.study.criteria import Criterion, Score
from dss.study.schema import Study
from dss.study.table_checks import check_cells, level_fault


def check_criteria(study: Study) -> None:
    """Raise an `InputError` for the first criterion or limit that the study's results could not score."""
    metrics = metrics_of(study)
    for index, criterion in enumerate(study.criteria):
        if criterion.scores is not None:
            _check_scores(study, criterion, criterion.scores, ("criteria", index, "scores"))
        else:
            metric = _known(metrics, criterion.source, ("criteria", index, "metric"))
            check_cells(study, metric.name, criterion.value)
    named = {criterion.name: criterion for criterion in study.criteria}
    for index, limit in enumerate(study.limits):
        found = named.get(limit.metric)
        if found is None or not found.judged:
            metric = _known(metrics, found.source if found else limit.metric, ("limits", index, "metric"))
            check_cells(study, metric.name, None)
        elif any(isinstance(score, str) for score in (found.scores or {}).values()):
            raise InputError(f"'{found.name}' is judged in words; a limit needs numbers.", path=("limits", index))


def _known(metrics: Mapping[str, Metric], name: str, path: KeyPath) -> Metric:
    if metric := find_metric(metrics, name):
        return metric
    raise InputError(f"there is no metric '{name}'. {suggestion(name, metrics)}", path=path)


def _check_scores(study: Study, criterion: Criterion, scores: Mapping[str, Score], path: KeyPath) -> None:
    options = dict.fromkeys(option.name for option in study.options)
    # A table's rows that the study leaves out may keep their scores, ready for their return.
    known = {*options, *(study.table.labels("option") or [] if study.table else [])}
    for name, score in scores.items():
        if name not in known:
            raise InputError(f"there is no option '{name}'. {suggestion(name, options)}", path=(*path, name))
        if not isinstance(score, Distribution) and (fault := level_fault(score, criterion.value)):
            raise InputError(fault, path=(*path, name))
    if missing := [f"'{name}'" for name in options if name not in scores]:
        raise InputError(f"there is no score for {listing(missing)}. Give every option one.", path=path)

"""New studies, from a model or from a table."""

from collections.abc import Mapping
from typing import Any, Literal

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.registry import find_model
from dss.study.alternatives import metrics_of
from dss.study.checks import check
from dss.study.edits import unused_name
from dss.study.schema import Study
from dss.study.table_data import TableData

Better = Literal["lower", "higher"]


def from_model(title: str, model: str, metrics: list[str]) -> Study:
    """The model at its defaults as the one option, with equal swings on `metrics`."""
    study = validate(Study, {"title": title or find_model(model).title or model, "model": model})
    known = metrics_of(study)
    return _with_criteria(study, {name: known[name].better for name in metrics})


def from_results(title: str, table: TableData, lower: list[str], higher: list[str]) -> Study:
    """The table's options, with equal swings on the columns that are better `lower` and better `higher`."""
    if both := [name for name in lower if name in higher]:
        raise InputError(f"'{both[0]}' cannot be better both lower and higher. Take it out of one list.")
    directions: dict[str, Better] = {
        name: "lower" if name in lower else "higher" for name in table.metric_columns() if name in lower + higher
    }
    return _with_criteria(validate(Study, {"title": title or table.source, "table": table}), directions)


def _with_criteria(study: Study, directions: Mapping[str, Better]) -> Study:
    metrics = metrics_of(study)
    criteria: dict[str, dict[str, Any]] = {}
    for metric, better in directions.items():
        name = unused_name(metrics[metric].label, criteria)
        criteria[name] = {"name": name, "metric": metric, "value": {"better": better}, "swing": 100}
    study = study.changed(criteria=list(criteria.values()))
    check(study)
    return study

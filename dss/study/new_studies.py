"""A new study of a model."""

from typing import Any

from dss.common.validation import validate
from dss.models.registry import find_model
from dss.study.alternatives import metrics_of
from dss.study.checks import check
from dss.study.edits import unused_name
from dss.study.schema import Study


def from_model(title: str, model: str, metrics: list[str]) -> Study:
    """The model at its defaults as the one option, with equal swings on `metrics`."""
    study = validate(Study, {"title": title or find_model(model).title or model, "model": model})
    known = metrics_of(study)
    criteria: dict[str, dict[str, Any]] = {}
    for metric in metrics:
        name = unused_name(known[metric].label, criteria)
        criteria[name] = {"name": name, "metric": metric, "value": {"better": known[metric].better}, "swing": 100}
    study = study.changed(criteria=list(criteria.values()))
    check(study)
    return study

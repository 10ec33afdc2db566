"""Edits to the criteria. Stakeholders' swings and hard limits follow a renaming, and leave with their criterion."""

from collections.abc import Mapping, Sequence
from typing import Any

from dss.common.errors import InputError
from dss.study.alternatives import find_metric, metrics_of
from dss.study.criteria import Criterion
from dss.study.option_edits import Item
from dss.study.schema import Study
from dss.study.value_function import ValueFunction, category

_UNDECIDED = 50.0
"""Where a new swing, judged score or category starts."""


def criterion_of(study: Study, name: str) -> Criterion:
    """The study's criterion called `name`."""
    return next(criterion for criterion in study.criteria if criterion.name == name)


def with_criterion(study: Study, name: str, **fields: Any) -> Study:
    """Change some fields of one criterion, other than its name."""
    return study.changed(criteria=[dict(c) | fields if c.name == name else c for c in study.criteria])


def with_criteria(study: Study, items: Sequence[Item]) -> Study:
    """Replace the criteria. A new one starts at half the greatest swing, or at the lowest priority."""
    listed = []
    for old, fields in items:
        start = dict(criterion_of(study, old)) if old else _first_weight(study)
        if old and not criterion_of(study, old).judged:
            start["metric"] = criterion_of(study, old).source
        listed.append(start | dict(fields))
    origins = {str(item["name"]).strip(): old for item, (old, _) in zip(listed, items, strict=True)}
    renamed = {old: new for new, old in origins.items() if old}
    stakeholders = []
    for person in study.stakeholders:
        middling = max(person.swings.values()) / 2
        swings = {new: person.swings[old] if old else middling for new, old in origins.items()}
        stakeholders += [dict(person) | {"swings": swings}] if swings else []
    before = {criterion.name: criterion for criterion in study.criteria}
    limits = []
    for limit in study.limits:
        gone = before.get(limit.metric)
        if limit.metric in renamed or gone is None or not gone.judged:
            limits.append(dict(limit) | {"metric": renamed.get(limit.metric, gone.source if gone else limit.metric)})
    return study.changed(criteria=listed, stakeholders=stakeholders, limits=limits)


def measured_by(study: Study, name: str | None) -> dict[str, Any]:
    """The fields of a criterion that is newly measured by the metric `name`, or judged if that is None."""
    fields: dict[str, Any] = {"metric": None, "scores": None, "value": None, "frozen_range": None}
    if name is None:
        return fields | {"scores": {option.name: _UNDECIDED for option in study.options}}
    metric = find_metric(metrics_of(study), name)
    value: dict[str, Any] = {"better": metric.better if metric else "lower"}
    if study.table and metric:
        column = study.table.metric_columns()[metric.name]
        cells = [cell for row in study.table.rows if (cell := row[column]) is not None]
        if 2 * sum(isinstance(cell, str) for cell in cells) > len(cells):
            value = {"levels": dict.fromkeys({category(cell): str(cell) for cell in cells}.values(), _UNDECIDED)}
    return fields | {"metric": name, "value": value}


def direction(function: ValueFunction | None) -> str | None:
    """Which way is better, unless the function has categories or a peak."""
    if function is None:
        return "higher"
    if function.points:
        values = [value for _, value in sorted(function.points)]
        return "higher" if values == sorted(values) else "lower" if values == sorted(values)[::-1] else None
    if function.worst is not None and function.best is not None:
        return "higher" if function.best > function.worst else "lower"
    return function.better


def with_levels(study: Study, name: str, levels: Sequence[tuple[str | None, str, float]]) -> Study:
    """Set a criterion's categories from (earlier name, name, value). Judged scores follow a renamed one."""
    if len({category(level) for _, level, _ in levels}) < len(levels):
        raise InputError("two categories have the same name. Rename one.")
    renamed = {category(old): new for old, new, _ in levels if old}
    scores = criterion_of(study, name).scores
    return with_criterion(
        study,
        name,
        value={"levels": {level: value for _, level, value in levels}},
        scores=scores and {option: renamed.get(category(str(score)), score) for option, score in scores.items()},
    )


def with_priorities(study: Study, priorities: Mapping[str, float | None]) -> Study:
    """The study weighted by priorities, 1 for the most important, in place of swings."""
    for name, priority in priorities.items():
        if priority is None:
            raise InputError(f"'{name}' has no priority. Give every criterion one: 1 for the most important.")
    return study.changed(criteria=[dict(c) | {"swing": None, "priority": priorities[c.name]} for c in study.criteria])


def ordered_swings(swings: Mapping[str, float], order: Sequence[str]) -> dict[str, float]:
    """Swings in `order` with the first at 100: the present ones if they agree with it, or else even steps down."""
    present = [swings[name] for name in order]
    if present == sorted(present, reverse=True) and present[0] > present[-1]:
        return {name: 100 * swings[name] / present[0] for name in order}
    return {name: max(1, round(100 * (1 - place / len(order)))) for place, name in enumerate(order)}


def _first_weight(study: Study) -> dict[str, Any]:
    if priorities := [criterion.priority for criterion in study.criteria if criterion.priority]:
        return {"priority": max(priorities)}
    return {"swing": max((criterion.importance / 2 for criterion in study.criteria), default=100.0)}

"""When a part of a model, such as a station or a material, is renamed or deleted, whatever refers to it follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dss.common.errors import InputError
from dss.study.alternatives import find_metric, metrics_of
from dss.study.schema import Study

Path = tuple[str, ...]


@dataclass(frozen=True)
class Renaming:
    """New names for the members of the parameter `section`. A subclass can follow names into other places."""

    names: Mapping[str, str | None] = field(default_factory=dict)
    """The new name of each member; None if it was deleted."""
    section: str = ""

    def part(self, part: str, path: Path) -> str | None:
        """One part of a dotted key, which follows `path`, as it is now; None if it is gone."""
        return self.names.get(part, part) if path == (self.section,) else part

    def value(self, value: Any, path: Path) -> Any:
        """A value that is written at `path`, as it is now."""
        return self.parameters(value, path) if isinstance(value, Mapping) else value

    def metric(self, name: str) -> str | None:
        """The new name of a metric that is called MEMBER.SOMETHING; None if it is gone."""
        owner, stop, rest = name.partition(".")
        moved = self.names.get(owner, owner) if stop else owner
        return moved and moved + stop + rest

    def key(self, key: str, path: Path = ()) -> str | None:
        """A dotted key below `path` as it is now, or None if what it set is gone."""
        parts = [*path, *key.split(".")]
        for depth in range(len(path), len(parts)):
            if (part := self.part(parts[depth], tuple(parts[:depth]))) is None:
                return None
            parts[depth] = part
        return ".".join(parts[len(path) :])

    def parameters(self, written: Mapping[str, Any], path: Path = ()) -> dict[str, Any]:
        """Parameters as written below `path`, with the new names and without what is gone."""
        return {
            moved: self.value(value, (*path, *str(key).split(".")))
            for key, value in written.items()
            if (moved := self.key(str(key), path))
        }


def followed(study: Study, renaming: Renaming, parameters: Mapping[str, Any]) -> Study:
    """The study with these `parameters` of its own, and `renaming` applied to all else. No criterion is dropped."""
    metrics = metrics_of(study)

    def metric(name: str) -> str | None:
        found = find_metric(metrics, name)
        return name if found is None or renaming.metric(found.name) == found.name else renaming.metric(found.name)

    criteria = []
    for criterion in study.criteria:
        source = criterion.source if criterion.judged else metric(criterion.source)
        if source is None:
            raise InputError(f"the criterion '{criterion.name}' is measured there. Change or delete it first.")
        criteria.append(criterion if source == criterion.source else dict(criterion) | {"metric": source})
    named = {criterion.name for criterion in study.criteria}
    limits = [dict(x) | {"metric": x.metric if x.metric in named else metric(x.metric)} for x in study.limits]
    screening = _screening(study, renaming)
    return study.changed(
        parameters=parameters,
        uncertainties={
            moved: each.model_copy(update={"levels": each.levels and _levels(renaming, key, each.levels)})
            for key, each in study.uncertainties.items()
            if (moved := renaming.key(key))
        },
        intended_differences=list(filter(None, map(renaming.key, study.intended_differences))),
        options=[dict(option) | {"parameters": renaming.parameters(option.parameters)} for option in study.options],
        futures=[dict(future) | {"parameters": renaming.parameters(future.parameters)} for future in study.futures],
        criteria=criteria,
        limits=[limit for limit in limits if limit["metric"]],
        search=_search(study, renaming),
        screening=screening and screening | {"response": metric(screening["response"]) or "score"},
    )


def _search(study: Study, renaming: Renaming) -> dict[str, Any] | None:
    if study.search is None:
        return None
    variables = {
        moved: dict(variable) | {"levels": variable.levels and _levels(renaming, key, variable.levels)}
        for key, variable in study.search.parameters.items()
        if (moved := renaming.key(key))
    }
    sums = [dict(limit) | {"sum": list(filter(None, map(renaming.key, limit.sum)))} for limit in study.search.limits]
    kept = {"parameters": variables, "limits": [limit for limit in sums if limit["sum"]]}
    return dict(study.search) | kept if variables else None


def _screening(study: Study, renaming: Renaming) -> dict[str, Any] | None:
    if study.screening is None:
        return None
    factors = {
        moved: dict(zip(("low", "high"), _levels(renaming, key, (factor.low, factor.high)), strict=True))
        for key, factor in study.screening.factors.items()
        if (moved := renaming.key(key))
    }
    return dict(study.screening) | {"factors": factors} if factors else None


def _levels(renaming: Renaming, key: str, levels: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(renaming.value(level, tuple(key.split("."))) for level in levels)

"""When a source, station or period is renamed, moved or deleted, whatever refers to it follows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from dss.common.errors import InputError
from dss.study.alternatives import find_metric, metrics_of
from dss.study.schema import Study

Path = tuple[str, ...]

_HOLD_NAMES = ("sources", "stations", "to", "by_class")
_HOLD_PERIODS = ("servers", "arrivals_per_period", "period_names")


@dataclass(frozen=True)
class Moves:
    names: Mapping[str, str | None] = field(default_factory=dict)
    """The new name of each source or station; None if it was deleted."""
    periods: Sequence[int | None] = ()
    """For each period that there is now, its former position; None if it is new."""

    def parameters(self, written: Mapping[str, Any], path: Path = ()) -> dict[str, Any]:
        return {
            moved: self.value(value, (*path, *str(key).split(".")))
            for key, value in written.items()
            if (moved := self.key(str(key), path))
        }

    def key(self, key: str, path: Path = ()) -> str | None:
        """A dotted key below `path` as it is now, or None if what it set is gone."""
        parts = [*path, *key.split(".")]
        for depth in range(len(path), len(parts)):
            if (part := self._part(parts[depth], tuple(parts[:depth]))) is None:
                return None
            parts[depth] = part
        return ".".join(parts[len(path) :])

    def value(self, value: Any, path: Path) -> Any:
        if isinstance(value, Mapping):
            return self.parameters(value, path)
        if isinstance(value, str) and _field(path) == "to":
            return self.names.get(value, value) or {}
        if isinstance(value, list | tuple) and len(value) > 1 and self.periods and _field(path) in _HOLD_PERIODS:
            kept = [value[0]]
            for former in self.periods:  # A new period starts as the one before it.
                kept.append(value[former] if former is not None and former < len(value) else kept[-1])
            return kept[1:]
        return value

    def metric(self, name: str) -> str | None:
        owner, stop, rest = name.partition(".")
        if stop and self.periods and owner.startswith("period_") and owner[7:].isdecimal():
            position = self._position(int(owner[7:]) - 1)
            return None if position is None or len(self.periods) == 1 else f"period_{position + 1}.{rest}"
        moved = self.names.get(owner, owner) if stop else owner
        return moved and moved + stop + rest

    def _part(self, part: str, path: Path) -> str | None:
        if _field(path) in _HOLD_NAMES:
            return self.names.get(part, part)
        if _field(path) in _HOLD_PERIODS and self.periods and part.isdecimal():
            position = self._position(int(part))
            return None if position is None else str(position)
        return part

    def _position(self, former: int) -> int | None:
        return self.periods.index(former) if former in self.periods else None


def _field(path: Path) -> str:
    """The field that `path` ends on. Fields and users' names alternate, so a station may be called 'to'."""
    return path[-1] if len(path) % 2 else ""


def followed(study: Study, moves: Moves) -> Study:
    """The study with `moves` made everywhere but in its own parameters. A criterion is never dropped unasked."""
    metrics = metrics_of(study)

    def metric(name: str) -> str | None:
        found = find_metric(metrics, name)
        return name if found is None or moves.metric(found.name) == found.name else moves.metric(found.name)

    criteria = []
    for criterion in study.criteria:
        source = criterion.source if criterion.judged else metric(criterion.source)
        if source is None:
            raise InputError(f"the criterion '{criterion.name}' is measured there. Change or delete it first.")
        criteria.append(criterion if source == criterion.source else dict(criterion) | {"metric": source})
    named = {criterion.name for criterion in study.criteria}
    limits = [dict(x) | {"metric": x.metric if x.metric in named else metric(x.metric)} for x in study.limits]
    screening = _screening(study, moves)
    return study.changed(
        options=[dict(option) | {"parameters": moves.parameters(option.parameters)} for option in study.options],
        futures=[dict(future) | {"parameters": moves.parameters(future.parameters)} for future in study.futures],
        criteria=criteria,
        limits=[limit for limit in limits if limit["metric"]],
        search=_search(study, moves),
        screening=screening and screening | {"response": metric(screening["response"]) or "score"},
    )


def _search(study: Study, moves: Moves) -> dict[str, Any] | None:
    if study.search is None:
        return None
    variables = {
        moved: dict(variable) | {"levels": variable.levels and _levels(moves, key, variable.levels)}
        for key, variable in study.search.parameters.items()
        if (moved := moves.key(key))
    }
    sums = [dict(limit) | {"sum": list(filter(None, map(moves.key, limit.sum)))} for limit in study.search.limits]
    kept = {"parameters": variables, "limits": [limit for limit in sums if limit["sum"]]}
    return dict(study.search) | kept if variables else None


def _screening(study: Study, moves: Moves) -> dict[str, Any] | None:
    if study.screening is None:
        return None
    factors = {
        moved: dict(zip(("low", "high"), _levels(moves, key, (factor.low, factor.high)), strict=True))
        for key, factor in study.screening.factors.items()
        if (moved := moves.key(key))
    }
    return dict(study.screening) | {"factors": factors} if factors else None


def _levels(moves: Moves, key: str, levels: Sequence[Any]) -> list[Any]:
    return [moves.value(level, tuple(key.split("."))) for level in levels]

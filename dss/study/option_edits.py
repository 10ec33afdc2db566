"""Edits to the options and futures. Whatever refers to one follows its renaming, and leaves with it."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from dss.common import limits
from dss.common.errors import InputError
from dss.study.alternatives import alternatives
from dss.study.criteria import Score
from dss.study.edits import merged, unused_name
from dss.study.schema import Future, Option, Study
from dss.study.table_data import TableData

Section = Literal["options", "futures"]
Item = tuple[str | None, Mapping[str, Any]]
"""The name that a thing had, or None if it is new, and the fields to give it."""


def named(study: Study, section: Section, name: str) -> Option | Future:
    """The option or the future with this name."""
    found: Option | Future = next(item for item in getattr(study, section) if item.name == name)
    return found


def relisted(study: Study, section: Section, items: Sequence[Item]) -> Study:
    """Replace the options or the futures. A name given twice as the earlier one makes a copy."""
    if section == "options" and not items:
        raise InputError("a study needs at least one option. Add another before deleting this one.")
    if study.table and study.futures and not items:
        raise InputError("the table has futures, so the study needs at least one of them.")
    listed = [(dict(named(study, section, old)) if old else {}) | dict(fields) for old, fields in items]
    origins = {str(item["name"]).strip(): old for item, (old, _) in zip(listed, items, strict=True)}
    renamed = {old: new for new, old in reversed(origins.items()) if old}
    fields: dict[str, Any] = {section: listed}
    if study.table:
        fields["table"] = _relabelled(study.table, section, renamed)
    if section == "options":
        fields["criteria"] = [
            dict(c) | {"scores": _carried(c.scores, origins)} if c.scores else c for c in study.criteria
        ]
        if study.search:
            fields["search"] = dict(study.search) | {"base": renamed.get(study.search.base or "")}
    if study.screening:
        role = section.removesuffix("s")
        fields["screening"] = dict(study.screening) | {role: renamed.get(getattr(study.screening, role))}
    return study.changed(**fields)


def copied(study: Study, section: Section, name: str) -> Study:
    """Insert a copy after its original. A future shares its probability with its copy."""
    original, items = named(study, section, name), _unchanged(study, section)
    halved = {"probability": original.probability / 2} if isinstance(original, Future) and original.probability else {}
    at = [old for old, _ in items].index(name)
    new = unused_name(f"{name[: limits.NAME_LENGTH - 12]} copy", (old or "" for old, _ in items))
    items[at : at + 1] = [(name, halved), (name, halved | {"name": new})]
    return relisted(study, section, items)


def deleted(study: Study, section: Section, name: str) -> Study:
    """Remove an option or a future. The other futures share out its probability."""
    kept = [item for item in _unchanged(study, section) if item[0] != name]
    if section == "futures":
        chances = [future.probability for future in study.futures if future.name != name]
        kept = [(old, {"probability": share}) for (old, _), share in zip(kept, rescaled(chances), strict=True)]
    return relisted(study, section, kept)


def rescaled(chances: Sequence[float | None]) -> list[float | None]:
    """Probabilities in the same proportions that add up to 1; none at all if some are missing or all are 0."""
    total = math.fsum(chance or 0 for chance in chances)
    return [chance / total if total and chance is not None and None not in chances else None for chance in chances]


def with_own_parameters(study: Study, section: Section, name: str, parameters: Mapping[str, Any]) -> Study:
    """Replace all the parameters that one option or future sets."""
    items = [(old, {"parameters": parameters} if old == name else {}) for old, _ in _unchanged(study, section)]
    return relisted(study, section, items)


def with_grid(study: Study, like: str, levels: Mapping[str, Mapping[str, Any]]) -> Study:
    """Add an option for each combination that is not there yet. `levels` has each key's values by their labels."""
    count = math.prod(map(len, levels.values()))
    if len(study.options) + count > limits.OPTIONS:
        raise InputError(f"that makes {count:,} options; a study may have {limits.OPTIONS:,}. List fewer levels.")
    base, items = named(study, "options", like).parameters, _unchanged(study, "options")
    names = {option.name for option in study.options}
    for labels in itertools.product(*levels.values()):
        name = unused_name(", ".join(labels)[: limits.NAME_LENGTH - 6], names)
        names.add(name)
        chosen = {key: levels[key][label] for key, label in zip(levels, labels, strict=True)}
        items.append((like, {"name": name, "parameters": merged(base, chosen), "note": ""}))
    first: dict[str, str] = {}
    for alternative in alternatives(relisted(study, "options", items))[:: max(len(study.futures), 1)]:
        first.setdefault(alternative.key, alternative.option)
    distinct = set(first.values())
    return relisted(study, "options", [item for item in items if not item[1] or item[1]["name"] in distinct])


def _unchanged(study: Study, section: Section) -> list[Item]:
    return [(item.name, {}) for item in getattr(study, section)]


def _carried(scores: Mapping[str, Score], origins: Mapping[str, str | None]) -> dict[str, Score]:
    """A new option starts with the first one's score, until the group judges it."""
    first = next(iter(scores.values()))
    return {new: scores.get(old or new, first) for new, old in origins.items()}


def _relabelled(table: TableData, section: Section, renamed: Mapping[str, str]) -> TableData | dict[str, Any]:
    role: Literal["option", "future"] = "option" if section == "options" else "future"
    labels, column = table.labels(role), table.column_of(role)
    if labels is None or column is None or all(old == new for old, new in renamed.items()):
        return table
    if taken := (set(labels) - set(renamed)) & set(renamed.values()):
        raise InputError(f"the table has other rows called '{taken.pop()}'. Choose another name.")
    pairs = zip(table.rows, labels, strict=True)
    rows = [(*row[:column], renamed.get(label, label), *row[column + 1 :]) for row, label in pairs]
    return {name: getattr(table, name) for name in TableData.model_fields} | {"rows": rows}

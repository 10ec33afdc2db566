"""What differs between two versions of a study, in sentences."""

from collections.abc import Iterator, Mapping
from typing import Any

from dss.common.formatting import number, words
from dss.study.schema import Study
from dss.study.yaml_writer import to_document

_NAMED = {"options": "option", "futures": "future", "criteria": "criterion", "stakeholders": "stakeholder"}
_WHOLE = {"table": "The table", "search": "The search", "screening": "The screening", "record": "The study record"}
_LEFT_OUT_OF_NAMES = ("parameters", "run")


def changes(before: Study, after: Study) -> list[str]:
    """A sentence for each difference."""
    old, new = to_document(before), to_document(after)
    found = []
    for key in Study.model_fields:
        if old.get(key) == new.get(key):
            continue
        if key in _NAMED:
            found += _listed(_NAMED[key], old.get(key, []), new.get(key, []))
        elif key == "uncertainties":
            found += _uncertainties(before, after)
        elif key in _WHOLE:
            found.append(f"{_WHOLE[key]} changed.")
        else:
            found += [f"{words(change)}." for change in _values([key], old.get(key), new.get(key))]
    return found


def _uncertainties(before: Study, after: Study) -> Iterator[str]:
    for key in before.uncertainties | after.uncertainties:
        old, new, name = before.uncertainties.get(key), after.uncertainties.get(key), words(key.replace(".", " "))
        if new is None:
            yield f"{name} is no longer uncertain."
        elif old is None:
            yield f"{name} is now uncertain: {new.describe()}."
        elif old.describe() != new.describe():
            yield f"The uncertainty of {name.lower()} went from ({old.describe()}) to ({new.describe()})."
        elif old != new:
            yield f"The uncertainty of {name.lower()} was edited."


def _listed(kind: str, before: list[dict[str, Any]], after: list[dict[str, Any]]) -> list[str]:
    old, new = ({item["name"]: item | {"name": ""} for item in items} for items in (before, after))
    added, found = [name for name in new if name not in old], []
    for name, item in old.items():
        if name in new:
            found += [f"{words(kind)} {name}: {change}." for change in _values([], item, new[name])]
        elif twin := next((other for other in added if new[other] == item), None):
            added.remove(twin)
            found.append(f"{words(kind)} {name} is now called {twin}.")
        else:
            found.append(f"{words(kind)} {name} was removed.")
    found += [f"{words(kind)} {name} was added." for name in added]
    return found or [f"The order of the {kind} list changed."]


def _values(path: list[str], old: Any, new: Any) -> Iterator[str]:
    if old == new:
        return
    if isinstance(old or {}, Mapping) and isinstance(new or {}, Mapping) and (old or new):
        for key in (old or {}) | (new or {}):
            yield from _values([*path, key], (old or {}).get(key), (new or {}).get(key))
    else:
        what = " ".join(part for part in path if part not in _LEFT_OUT_OF_NAMES).replace("_", " ").replace(".", " ")
        yield f"{what} went from {_shown(old)} to {_shown(new)}"


def _shown(value: Any) -> str:
    if value is None or isinstance(value, bool):
        return {None: "not set", True: "yes", False: "no"}[value]
    if isinstance(value, Mapping):
        return f"({', '.join(f'{words(key).lower()} {_shown(item)}' for key, item in value.items())})"
    if isinstance(value, list):
        return f"({', '.join(map(_shown, value[:12]))}{', ...' * (len(value) > 12)})"
    return f"'{value[:80]}{'...' * (len(value) > 80)}'" if isinstance(value, str) else number(value, 5)

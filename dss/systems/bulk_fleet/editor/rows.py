"""Materials and classes of vessel as rows of a table, and back. A cell that was not touched keeps its exact value."""

from typing import Any

from pydantic_core import PydanticUndefined

from dss.common.errors import InputError, located
from dss.common.formatting import tidy
from dss.dashboard.widgets.editing import WAS, Row
from dss.models.parameters import Parameters
from dss.sampling.distributions import quantity
from dss.sampling.notation import distribution_text, parse_distribution
from dss.study.edits import merged
from dss.study.keys import assign, overlap
from dss.study.renaming import Renaming, followed
from dss.study.schema import Study
from dss.systems.bulk_fleet.parameters import BulkParameters, Material, Vessels

SECTIONS: dict[str, type[Parameters]] = {"materials": Material, "fleet": Vessels}


def is_duration(field: str) -> bool:
    """Whether a field holds a number or a distribution, and so is typed as text."""
    return field.endswith("_days")


def rows(study: Study, section: str) -> list[Row]:
    """The study's own materials or fleet, before any option. Shares are in per cent."""
    fields = SECTIONS[section].model_fields
    return [
        {"name": name} | {key: _cell(key, member.get(key, field.default)) for key, field in fields.items()}
        for name, member in _written(study, section).items()
    ]


def with_rows(study: Study, edited: list[Row], *, section: str) -> Study:
    """The study with these materials or this fleet. What refers to a row follows its renaming, and leaves with it."""
    before, members = _written(study, section), {}
    names: dict[str, str | None] = dict.fromkeys(before)
    for row in edited:
        name, was = (row["name"] or "").strip(), row[WAS] or {}
        if not name or name in members or "." in name:
            raise InputError("give each row a name of its own, with no full stop in it.")
        old = (was.get("name") or "").strip()
        member = dict(before.get(old, {}))
        for key, field in SECTIONS[section].model_fields.items():
            with located(f"{name}, {field.title}"):
                if row[key] in (None, "") and field.is_required() and (key in member or old not in before):
                    raise InputError("fill this in.")
                if row[key] in (None, ""):
                    member.pop(key, None)
                elif row[key] != was.get(key):
                    member[key] = _value(key, row[key])
        members[name] = member
        if old in before:
            names[old] = name
    return followed(study, Renaming(names, section), merged(study.parameters, {section: members}))


def _written(study: Study, section: str) -> dict[str, dict[str, Any]]:
    written: dict[str, Any] = {}
    assign(written, section, BulkParameters.model_fields[section].default, {})
    for key, value in study.parameters.items():
        if overlap(key, section):
            assign(written, key, value, {})
    return {str(name): member for name, member in written[section].items()}


def _cell(key: str, value: Any) -> Any:
    if value is None or value is PydanticUndefined:
        return None
    if is_duration(key):
        return distribution_text(quantity(value))
    return tidy(100 * float(value)) if key == "share" else value


def _value(key: str, cell: Any) -> Any:
    if is_duration(key):
        return parse_distribution(cell).written()
    if key == "share":
        if not 0 <= cell <= 100:
            raise InputError("a share is from 0% to 100%.")
        return tidy(cell / 100)
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell

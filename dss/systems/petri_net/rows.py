"""A net as two tables that people edit: a row for each place, and one for each transition."""

import re
from collections.abc import Mapping
from typing import Any

from dss.common.errors import InputError
from dss.sampling import Distribution
from dss.sampling.notation import arena_text, decimal
from dss.systems.petri_net.annotations import route_text
from dss.systems.petri_net.arcs import Weights, each_arc
from dss.systems.petri_net.schema import SIDES, Net

Row = dict[str, Any]
FAILURE_COLUMNS = ("between", "downtime", "by")


def rows_of(net: Net, section: str) -> list[Row]:
    """The rows of "places" or "transitions". What is at its default is left out, except a place's tokens."""
    rows = []
    for name, node in getattr(net, section).items():
        stated = {*node.model_dump(exclude_defaults=True), "tokens"}
        fields = {key: value for key, value in node if key in stated}
        fields |= dict(fields.pop("failures", ()))
        position = dict(zip("xy", net.layout.get(name, ()), strict=False))
        rows.append({"name": name} | {key: _cell(key, value) for key, value in fields.items()} | position)
    return rows


def _cell(column: str, value: Any) -> Any:
    if column in SIDES:
        return _arcs_text(value)
    if column == "routes":
        return "; ".join(f"{name}={route_text(route)}" for name, route in value.items())
    return arena_text(value) if isinstance(value, Distribution) else value


def _arcs_text(arcs: Weights) -> str:
    return ", ".join(place if weight == 1 else f"{place}={weight}" for place, weight in each_arc(arcs))


def node_of(row: Mapping[str, Any]) -> dict[str, Any]:
    """A row's place or transition, as a study would write it."""
    cells = {key: cell.strip() if isinstance(cell, str) else cell for key, cell in row.items()}
    fields = {key: cell for key, cell in cells.items() if cell not in (None, "") and key not in ("name", "x", "y")}
    for side in SIDES:
        if side in fields:
            fields[side] = [_arc(item) for item in re.split("[,;]", fields[side]) if item.strip()]
    if "routes" in fields:
        fields["routes"] = _routes(fields["routes"])
    failures = {key: fields.pop(key) for key in FAILURE_COLUMNS if key in fields}
    if len(failures.keys() - {"by"}) == 1:
        raise InputError("failures need both the uses or time between them, and a downtime. Fill in or clear both.")
    return fields | ({"failures": failures} if "between" in failures else {})


def _arc(text: str) -> dict[str, float | None]:
    place, equals, weight = text.partition("=")
    return {place.strip(): decimal(weight) if equals else 1}


def _routes(text: str) -> dict[str, float | str]:
    routes: dict[str, float | str] = {}
    # A comma parts two routes only where another `name=` follows; elsewhere it parts entity types.
    for item in filter(str.strip, re.split(r";|,(?=[^,;=]*=)", text)):
        name, _, route = (part.strip() for part in item.partition("="))
        if not route or name in routes or re.fullmatch(r"\d*,\d+", route):
            raise InputError("write each route once, like T0=0.8; T1=0.2, or by type, like T0=Gear; T1=Shaft.")
        chance = decimal(route.removesuffix("%"))
        routes[name] = route if chance is None else chance / 100 if route.endswith("%") else chance
    return routes

"""Finds the parts of a model's tables that the compiled engine can run more quickly. The reference ignores them."""

import math
from collections.abc import Mapping
from typing import Any

from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NO_LIMIT, NONE
from dss.systems.process.expressions import Operation

Fields = dict[str, Any]
Rows = Mapping[str, list[Fields]]


def add_shortcuts(rows: Rows) -> None:
    """Fill in the fields that describe comparisons, fixed routes and simple visits."""
    for value in rows["values"]:
        value |= _comparison(_listed(rows, value, "terms"))
    # Those who compete for servers must all be served by the same code, so a whole group is simple or not.
    stations = rows["stations"]
    general = {station["group"] for station in stations if not _mark_station(rows, station)}
    for step in rows["steps"]:
        rules = _listed(rows, step, "rules")
        onward = [item for rule in rules for item in _listed(rows, rule, "items")]
        if len(rules) == len(onward) == 1 and rules[0]["condition"] == NONE and onward[0].get("bound", 1) >= 1:
            step["always"] = onward[0]["target"]
        if "station" in step and not _is_simple(rows, step, onward):
            general.add(stations[step["station"]]["group"])
    for station in stations:
        if station["group"] not in general:
            rows["groups"][station["group"]]["pool"] = station.get("pool", NONE)
    for step in rows["steps"]:
        step["simple"] = "station" not in step or stations[step["station"]]["group"] not in general


def _listed(rows: Rows, row: Fields, field: str, table: str = "") -> list[Fields]:
    return rows[table or field][row.get(field, 0) : row.get(f"{field}_end", 0)]


def _comparison(terms: list[Fields]) -> Fields:
    match terms:
        case [{"operation": Operation.NAME, "index": attribute}, {"operation": Operation.NUMBER, "number": x}, last]:
            ranges = {
                Operation.EQUAL: (x, x),
                Operation.LESS: (-math.inf, math.nextafter(x, -math.inf)),
                Operation.AT_MOST: (-math.inf, x),
                Operation.GREATER: (math.nextafter(x, math.inf), math.inf),
                Operation.AT_LEAST: (x, math.inf),
            }
            if found := ranges.get(last["operation"]):
                return {"attribute": attribute, "low": found[0], "high": found[1]}
    return {}


def _mark_station(rows: Rows, station: Fields) -> bool:
    """Note a station's one server, if it has one. Returns whether its visits can be simple."""
    first, *more = _listed(rows, station, "options")
    asked = _listed(rows, first, "items")
    if more or [item["count"] for item in asked] not in ([], [1]):
        return False
    for item in asked:
        station |= {"pool": item["target"], "seizes": item["keep"]}
    unusual = station["preempts"] or station.get("blocks") or station["batch"] > 1 or station["join"] > 1
    return not unusual and station["limit"] == NO_LIMIT and station.get("discipline", codes.FIFO) == codes.FIFO


def _is_simple(rows: Rows, step: Fields, onward: list[Fields]) -> bool:
    return not (
        step.get("patience", NONE) != NONE
        or "terms" in rows["values"][step["priority"]]
        or any(_listed(rows, step, field, "items") for field in ("takes", "gives", "pieces"))
        or any(rows["stations"][rows["steps"][item["target"]]["station"]].get("blocks") for item in onward)
    )

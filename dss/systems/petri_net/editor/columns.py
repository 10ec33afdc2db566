"""The fields of places and transitions, as the tables and the canvas's form show them."""

from collections.abc import Sequence
from typing import Any

from dss.dashboard.widgets.row_form import Column
from dss.systems.petri_net.rows import FAILURE_COLUMNS, Row
from dss.systems.petri_net.schema import SIDES, Failures, Net, Place, Transition

_FIELDS = {"places": Place.model_fields | Failures.model_fields, "transitions": Transition.model_fields}
_TYPES_OF = {"delay": "A", "routes": "AD", "arrivals": "D", "entity": "D", "group": "C"}
_TYPES_OF |= dict.fromkeys(FAILURE_COLUMNS, "B")
_TIMING = ("rate", "delay", "infinite_server", "weight")
_KEYS = {
    "places": ("type", "tokens", *_TYPES_OF, "label", "capacity", "token_cost"),
    "transitions": (*SIDES, *_TIMING, "priority", "label"),
}
_TIME = "Write 2.5, EXPO(1.1), GAMMA(7,15), UNIF(1,3), TRIA(1,2,4), NORM(5,1), LOGN(5,2), ERLA(1,3) or WEIB(2,1.5)."
_HINTS = {
    **dict.fromkeys(("delay", "arrivals", "between", "downtime"), _TIME),
    **dict.fromkeys(SIDES, "Write P0, P3. For a weight of 2, write P0=2."),
    "routes": "Write T0=0.8; T1=0.2, or by type T0=Gear; T1=Shaft.",
}
_KINDS: dict[str, Any] = {
    **dict.fromkeys(("tokens", "capacity", "priority"), "whole"),
    **dict.fromkeys(("rate", "weight", "token_cost"), "number"),
    **dict.fromkeys(("type", "by"), "choice"),
    "infinite_server": "flag",
}
_CHOICES = {
    "type": {"A": "A: activity", "B": "B: fixed resource", "C": "C: control", "D": "D: input"},
    "by": {"count": "Uses", "time": "Time"},
}


def columns_of(net: Net, section: str, rows: Sequence[Row]) -> dict[str, Column]:
    """The columns for rows of "places" or "transitions". One that they cannot use is left out, unless it is filled."""
    if section == "places":
        types = {rows[0].get("type")} if len(rows) == 1 else set("ABCD" * net.typed)
        unused = {key for key, owners in _TYPES_OF.items() if not types & set(owners)}
    else:
        unused = set(_TIMING if net.typed else ())
    columns = {"name": Column("Name")}
    for key in _KEYS[section]:
        if key not in unused or any(key in row for row in rows):
            field = _FIELDS[section][key]
            about = f"{field.description} {_HINTS.get(key, '')}".strip()
            example = "Such as EXPO(2)" if _HINTS.get(key) == _TIME else ""
            columns[key] = Column(field.title or key, about, _KINDS.get(key, "text"), _CHOICES.get(key, {}), example)
    return columns

"""The columns of the process model's tables, which are also the fields of the canvas's forms."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal, get_args, get_origin

from dss.common.formatting import with_unit, words
from dss.dashboard.widgets.row_form import Column
from dss.sampling.notation import EXAMPLES
from dss.systems.process.editor import cells
from dss.systems.process.editor.rows import EVERYONE, FIELDS, OUT, SHARE, SHORTEST, SPLIT
from dss.systems.process.parameters import TIME, Network

_BREAKDOWNS = ("up_time", "repair_time", "when_down", "fail_together", "repair_priority")
GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    "sources": {
        "": ("gap", "priority", "set"),
        "Groups, populations and fixed routes": ("arrivals_per_period", "group", "population", "max_arrivals", "route"),
        "Costs": ("waiting_cost_per_hour", "loss_cost"),
    },
    "stations": {
        "": ("servers", "service", "cost_per_hour"),
        "Queue": ("discipline", "priority", "queue_limit", "when_full", "patience"),
        "Attributes, batches and joins": ("set", "batch", "join"),
        "Overtime and pre-emption": ("overtime", "preemptive"),
        "Breakdowns": _BREAKDOWNS,
    },
    "resources": {"": ("servers", "cost_per_hour", "overtime", "preemptive"), "Breakdowns": _BREAKDOWNS},
    "stocks": {
        "": ("initial", "capacity", "use_rate", "when_empty"),
        "Reordering": ("below", "up_to", "lead_time", "review", "top_up"),
        "Costs": ("holding_cost", "backlog_cost", "lost_cost", "order_cost", "unit_cost"),
    },
    "stretches": {"": ("start", "end", "condition")},
}
"""The fields of each section, under their headings. The first group has the name too."""

_WORDS = {
    "fifo": "First in, first out",
    "lifo": "Last in, first out",
    "random": "At random",
    "shortest": "Shortest first",
    "lose": "Lost",
    "block": "Blocks the server before",
    "backlog": "Owed",
    "wait": "Waits",
    "pause": "Pauses",
    "finish": "Is finished",
}
_RANDOM = f"A plain number never varies. For a random one write {EXAMPLES}."
_EXPRESSION = 'An expression can use attributes, constants, now, level(STOCK), queue("a station") and free(RESOURCE).'
_HINTS = {
    **dict.fromkeys(cells.TIMES, (_RANDOM, "Such as exponential 2")),
    **dict.fromkeys(cells.AMOUNTS, (f"{_RANDOM} {_EXPRESSION}", "Such as uniform 2 to 5")),
    "group": (_RANDOM, "Such as integer 1 4"),
    "set": (f"Part them with semicolons. {_RANDOM} {_EXPRESSION}", "size = uniform 1 to 5; due = now + 30"),
    "condition": (_EXPRESSION, "Such as size > 2"),
    "arrivals_per_period": ("", "Such as 12, 30, 18"),
    "route": ("", "Such as saw, drill, saw"),
}
_KINDS: dict[Any, Any] = {bool: "flag", int: "whole", float: "number", int | None: "whole", float | None: "number"}
_HOW_USED = {
    "needs": "Needs, for the service",
    "needs_any": "Needs this or another",
    "seize": "Seizes and keeps",
    "release": "Releases",
    "repair_needs": "Needs for a repair",
    "takes": "Takes from",
    "gives": "Gives to",
}


def of_part(network: Network, section: str, keys: Iterable[str]) -> dict[str, Column]:
    """The columns for some fields of a source, station, resource, stock or stretch."""
    columns = {}
    for key in keys:
        field, (hint, example) = FIELDS[section][key], _HINTS.get(key, ("", ""))
        extra = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
        unit = str(extra.get("unit", "")).replace(TIME, network.time_unit)
        label = "Attributes" if key == "set" else with_unit(field.title or key, unit)
        column = Column(label, f"{field.description} {hint}".strip(), _KINDS.get(field.annotation, "text"), {}, example)
        if get_origin(field.annotation) is Literal:
            choices = {value: _WORDS.get(value, words(value)) for value in get_args(field.annotation)}
            column = replace(column, kind="choice", choices=choices)
        elif key in ("start", "end"):
            column = _choice(column.label, network.stations, column.help)
        columns[key] = column
    return columns


def of_routes(network: Network) -> dict[str, Column]:
    """The columns of the table of routes."""
    ways = {SHARE: "By share", SHORTEST: "Shortest queue", SPLIT: "Split: a piece each way"}
    tried = "Conditions are tried in order, and routes with none come last."
    return {
        "from": _choice("From", [*network.sources, *network.stations]),
        "to": _choice("To", [*network.stations, OUT]),
        "how": Column("Chosen", "How a customer chooses among the routes from here.", "choice", ways),
        "share": Column("Share (%)", "If it is empty, what the other routes leave over.", "number"),
        "condition": Column("Only if", f"{tried} {_EXPRESSION}", example=_HINTS["condition"][1]),
        "source": _choice("For", [EVERYONE, *network.sources], "A class with routes of its own follows only those."),
    }


def of_uses(network: Network, ways: Iterable[str]) -> dict[str, Column]:
    """The columns of a table of the uses of resources, or of stocks, in these `ways`."""
    how = {way: _HOW_USED[way] for way in ways}
    if "takes" in how:
        users, what = [*network.stations], _choice("Stock", network.stocks)
        amount = Column("Amount", _HINTS["amount"][0], example="1")
    else:
        users, what = [*network.stations, *network.resources], _choice("Resource", network.resources)
        amount = Column("How many", "If it is empty, one is taken, and all that are held are released.")
    return {"part": _choice("Station", users), "how": Column("Use", "", "choice", how), "what": what, "amount": amount}


def of_exceptions(network: Network) -> dict[str, Column]:
    """The columns of the table of times by class."""
    owners = {"station": _choice("Station", network.stations), "source": _choice("Class", network.sources)}
    return owners | of_part(network, "stations", ("service", "patience"))


def _choice(label: str, names: Iterable[str], about: str = "") -> Column:
    special = {OUT: "Out (they leave)", EVERYONE: "Everyone"}
    return Column(label, about, "choice", {name: special.get(name, name) for name in names})

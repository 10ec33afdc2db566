"""The editors that define a queueing network, one to a tab."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any, get_args

import streamlit as st
from streamlit import column_config

from dss.common.formatting import amount, with_unit
from dss.dashboard.widgets import fields, show
from dss.dashboard.widgets.editing import table_editor
from dss.models.parameters import settings
from dss.systems.process.editor import edits as edits
from dss.systems.process.editor import rows as rows
from dss.systems.process.editor.times import EXAMPLES
from dss.systems.process.parameters import LARGEST, MOST_SERVERS, TIME, Network, Station

_WORDS: dict[Any, str] = {
    "fifo": "First in, first out",
    "lifo": "Last in, first out",
    "random": "At random",
    "shortest": "Shortest first",
    "lose": "Turn away",
    "block": "Block",
}
_SPECIAL: dict[Any, Any] = {rows.OUT: "Out (they leave)", rows.EVERYONE: "Everyone"}


def sources(network: Network) -> None:
    columns = {
        "name": column_config.TextColumn("Source"),
        "gap": _text("gap"),
        "priority": _number("priority", step=1, max_value=1000),
        "waiting_cost_per_hour": _number("waiting_cost_per_hour", "US$ an hour"),
        "loss_cost": _number("loss_cost", "US$"),
    }
    table_editor("sources", rows.sources(network), columns, "Edit the sources", edits.with_sources, num_rows="dynamic")
    _hint(network, "Each source is a class of customer. A new one feeds the first station until you change its route.")


def stations(network: Network) -> None:
    columns = {
        "name": column_config.TextColumn("Station"),
        "servers": _text("servers"),
        "service": _text("service"),
        "cost_per_hour": _number("cost_per_hour", "US$ an hour"),
    }
    given = rows.stations(network)
    table_editor("stations", given, columns, "Edit the stations", edits.with_stations, num_rows="dynamic")
    _hint(network, "A station is one queue and its servers. Add one in the last row, then give it a route.")


def routes(network: Network) -> None:
    columns = {
        "from": _choice("From", [*network.sources, *network.stations]),
        "to": _choice("To", [*network.stations, rows.OUT]),
        "share": column_config.NumberColumn("Share (%)", min_value=0, max_value=100),
        "source": _choice("For", [rows.EVERYONE, *network.sources]),
    }
    table_editor("routes", rows.routes(network), columns, "Edit the routes", edits.with_routes, num_rows="dynamic")
    show.text(
        "Customers with no route from a station leave. An empty share takes what the other routes leave over. "
        "A class with routes of its own from a station follows only those.",
        quiet=True,
    )


def queues(network: Network) -> None:
    def choice(key: str) -> Any:
        field = Station.model_fields[key]
        options = get_args(field.annotation)
        return column_config.SelectboxColumn(
            field.title, help=field.description, options=options, format_func=_WORDS.__getitem__
        )

    columns = {
        "name": column_config.TextColumn("Station", disabled=True),
        "discipline": choice("discipline"),
        "queue_limit": _number("queue_limit", step=1),
        "when_full": choice("when_full"),
        **{key: _text(key) for key in ("patience", "up_time", "repair_time")},
    }
    table_editor("queues", rows.stations(network), columns, "Edit the queues", edits.with_stations)
    _hint(network, "Empty cells mean a queue of any length, endless patience and no breakdowns.")


def periods(network: Network) -> None:
    columns = {"name": column_config.TextColumn("Period")}
    for name in network.sources:
        columns[f"sources.{name}"] = column_config.NumberColumn(f"Arrivals: {name}", min_value=0)
    for name in network.stations:
        label = f"Servers: {name}"
        columns[f"stations.{name}"] = column_config.NumberColumn(label, min_value=0, max_value=MOST_SERVERS, step=1)
    given = rows.periods(network)
    table_editor(
        "periods", given, columns, "Edit the periods", edits.with_periods, num_rows="dynamic", height=_height(given)
    )
    show.text(
        f"Each period lasts {amount(network.period, network.time_unit)}, and they repeat until the horizon. An empty "
        "cell repeats the one above. Changing a source's arrivals here makes them Poisson, with these means.",
        quiet=True,
    )


def exceptions(network: Network) -> None:
    columns = {
        "station": _choice("Station", network.stations),
        "source": _choice("Class", network.sources),
        **{key: _text(key) for key in ("service", "patience")},
    }
    given = rows.exceptions(network)
    table_editor("exceptions", given, columns, "Edit the exceptions", edits.with_exceptions, num_rows="dynamic")
    _hint(network, "Add a row where one class of customer has a service time or a patience of its own.")


def clock(network: Network) -> None:
    own = [setting for setting in settings(network) if "." not in setting.key and setting.kind in ("choice", "number")]
    for setting, column in zip(own, cycle(st.columns(3))):
        with column:
            shown = replace(setting, unit=setting.unit.replace(TIME, network.time_unit))
            fields.field(shown, setting.value, f"network:{setting.key}", partial(edits.with_setting, key=setting.key))


EDITORS: dict[str, Callable[[Network], None]] = {
    "Stations": stations,
    "Sources": sources,
    "Routes": routes,
    "Queues and breakdowns": queues,
    "Periods and rosters": periods,
    "Exceptions by class": exceptions,
    "Horizon and target": clock,
}


def _height(given: list[rows.Row]) -> Any:
    return "content" if len(given) <= 24 else "auto"


def _text(key: str) -> Any:
    return column_config.TextColumn(edits.FIELDS[key].title, help=edits.FIELDS[key].description)


def _number(key: str, unit: str = "", *, step: int | None = None, max_value: float = LARGEST) -> Any:
    field = edits.FIELDS[key]
    label = with_unit(field.title or "", unit)
    return column_config.NumberColumn(label, help=field.description, min_value=0, max_value=max_value, step=step)


def _choice(label: str, names: Iterable[str]) -> Any:
    return column_config.SelectboxColumn(label, options=list(names), format_func=lambda name: _SPECIAL.get(name, name))


def _hint(network: Network, sentence: str) -> None:
    times = f"Times are in {network.time_unit}. A plain number never varies; for a random time write {EXAMPLES}."
    show.text(sentence, times, quiet=True)

"""The tables that define a process model, by tab."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

import streamlit as st

from dss.common.formatting import amount
from dss.dashboard.widgets import fields, show
from dss.dashboard.widgets.editing import WAS, table_editor
from dss.dashboard.widgets.row_form import Column
from dss.models.parameters import settings
from dss.sampling.notation import EXAMPLES
from dss.study.schema import Study
from dss.systems.process.editor import columns, edits, link_edits, rows
from dss.systems.process.editor.rows import Row
from dss.systems.process.parameters import TIME, Network, Resource

_NEW_ROW: dict[str, dict[str, Any]] = {
    **{key: {"required": True} for key in ("name", "from", "to", "part", "what", "station")},
    "overtime": {"default": Resource().overtime},
}
_NOTES = {
    "sources": "Each source is a class of customer. Give it its first station under Routes.",
    "stations": "A station is one step and the queue before it. Add one in the last row, then give it a route.",
    "resources": "A resource is a pool of servers that stations share, or that a customer keeps over several steps.",
    "stocks": "A stock is an amount that stations take from and give to, and that may be reordered.",
    "stretches": "A stretch is a part of the route whose time is measured, such as a ship's time in port.",
}


def run_settings(network: Network, across: int = 3) -> None:
    """Widgets for the model's own numbers and choices, such as the horizon."""
    own = [setting for setting in settings(network) if "." not in setting.key and setting.kind in ("choice", "number")]
    for setting, column in zip(own, cycle(st.columns(across, gap="small"))):
        with column:
            shown = replace(setting, unit=setting.unit.replace(TIME, network.time_unit))
            fields.field(shown, setting.value, f"network:{setting.key}", partial(edits.with_setting, key=setting.key))


def _parts(network: Network, section: str) -> None:
    given, change = rows.parts(network, section), partial(edits.with_parts, section=section)
    for heading, keys in columns.GROUPS[section].items():
        name, own = Column(edits.KINDS[section].capitalize()), columns.of_part(network, section, keys)
        if not heading:
            _table(section, given, {"name": name, **own}, change)
            random = f"A plain number never varies; for a random time write {EXAMPLES}."
            show.text(_NOTES[section], random * (section in ("sources", "stations")), quiet=True)
        elif given:
            show.heading(heading)
            configs = {"name": name.config(disabled=True)} | {key: column.config() for key, column in own.items()}
            table_editor(f"{section}:{heading}", given, configs, f"Edit the {section}", change)


def _stations(network: Network) -> None:
    _parts(network, "stations")
    show.heading("Exceptions by class", "Add a row where one class has a service time or a patience of its own.")
    _table("exceptions", rows.exceptions(network), columns.of_exceptions(network), edits.with_exceptions)


def _routes(network: Network) -> None:
    _table("routes", rows.routes(network), columns.of_routes(network), link_edits.with_routes)
    show.text(
        "Customers with no route from a station leave. An empty share takes what the other routes leave over. "
        "Conditions are tried in order. A class with routes of its own from a station follows only those.",
        quiet=True,
    )


def _used(network: Network, section: str, ways: Sequence[str]) -> None:
    def change(study: Study, edited: list[Row]) -> Study:
        others = [use | {WAS: use} for use in rows.uses(edits.network_of(study)) if use["how"] not in ways]
        return link_edits.with_uses(study, [*edited, *others])

    _parts(network, section)
    if getattr(network, section):
        show.heading("Where they are used")
        given = [use for use in rows.uses(network) if use["how"] in ways]
        _table(f"uses of {section}", given, columns.of_uses(network, ways), change)


def _periods(network: Network) -> None:
    shown = {"name": Column("Period")}
    for key in rows.period_columns(network):
        section, name = key.split(".")
        arrivals = section == "sources"
        shown[key] = Column(f"{'Arrivals' if arrivals else 'Servers'}: {name}", kind="number" if arrivals else "whole")
    given = rows.periods(network)
    _table("periods", given, shown, edits.with_periods, height="content" if len(given) <= 24 else "auto")
    show.text(
        f"Each period lasts {amount(network.period, network.time_unit)}, and they repeat until the horizon. An empty "
        "cell repeats the one above. Changing a source's arrivals here makes them Poisson, with these means.",
        quiet=True,
    )


def _rest(network: Network) -> None:
    run_settings(network)
    show.heading("Stretches")
    _parts(network, "stretches")
    show.heading("Constants", "Name a number here and use it in an expression, and options can then change it.")
    shown = {"name": Column("Constant"), "value": Column("Value", kind="number")}
    _table("constants", rows.constants(network), shown, edits.with_constants)


def _table(
    name: str,
    given: list[Row],
    shown: Mapping[str, Column],
    change: Callable[[Study, list[Row]], Study],
    **options: Any,
) -> None:
    configs = {key: column.config(**_NEW_ROW.get(key, {})) for key, column in shown.items()}
    table_editor(name, given, configs, f"Edit the {name}", change, num_rows="dynamic", **options)


TABS: dict[str, Callable[[Network], None]] = {
    "Sources": partial(_parts, section="sources"),
    "Stations": _stations,
    "Routes": _routes,
    "Resources": partial(_used, section="resources", ways=rows.RESOURCE_USES),
    "Stocks": partial(_used, section="stocks", ways=rows.STOCK_USES),
    "Periods and rosters": _periods,
    "Horizon and measures": _rest,
}

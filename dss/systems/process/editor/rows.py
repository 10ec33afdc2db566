"""A process model as the rows of its tables. The canvas's forms show the same rows, one at a time."""

from collections.abc import Iterator
from typing import Any

from pydantic.fields import FieldInfo

from dss.systems.process.editor.cells import cell
from dss.systems.process.field_types import Routing, Shortest, branches
from dss.systems.process.parameters import Network, Reorder, Resource, Source, Station, Stock, Stretch

Row = dict[str, Any]

OUT, EVERYONE = ".out", ".everyone"
"""Choices in the table of routes. No part has a full stop in its name."""
SHARE, SHORTEST, SPLIT = "share", "shortest", "split"
RESOURCE_USES, STOCK_USES = ("needs", "needs_any", "seize", "release", "repair_needs"), ("takes", "gives")

_ELSEWHERE = {"to", "split", "by_class", "reorder", *RESOURCE_USES, *STOCK_USES}
FIELDS: dict[str, dict[str, FieldInfo]] = {
    section: {key: field for key, field in fields.items() if key not in _ELSEWHERE}
    for section, fields in {
        "sources": Source.model_fields,
        "stations": Station.model_fields,
        "resources": Resource.model_fields,
        "stocks": Stock.model_fields | Reorder.model_fields,
        "stretches": Stretch.model_fields,
    }.items()
}
"""The fields in a part's own row. The rest are rows of `routes`, `uses` and `exceptions`."""


def parts(network: Network, section: str) -> list[Row]:
    """A row for each source, station, resource, stock or stretch."""
    rows = []
    for name, part in getattr(network, section).items():
        values = dict(part) | dict(getattr(part, "reorder", None) or {})
        row = {"name": name} | {key: cell(key, values.get(key)) for key in FIELDS[section]}
        if section == "stations" and row["priority"] is not None:
            row["priority"] = str(row["priority"])
        rows.append(row)
    return rows


def constants(network: Network) -> list[Row]:
    """A row for each number that expressions can name."""
    return [{"name": name, "value": value} for name, value in network.constants.items()]


def exceptions(network: Network) -> list[Row]:
    """A row for each class that has a service time or a patience of its own at a station."""
    return [
        {"station": name, "source": source, "service": cell("", own.service), "patience": cell("", own.patience)}
        for name, station in network.stations.items()
        for source, own in station.by_class.items()
        if own.service is not None or own.patience is not None
    ]


def routes(network: Network) -> list[Row]:
    """A row for each way from a source or a station to the next station. Fixed routes are in their sources' rows."""
    rows = [row for name, source in network.sources.items() for row in _ways(name, EVERYONE, source.to)]
    for name, station in network.stations.items():
        rows += [_way(name, to, EVERYONE, SPLIT) for to in station.split]
        rows += _ways(name, EVERYONE, station.to)
        for source, own in station.by_class.items():
            if own.to is not None:
                rows += _ways(name, source, own.to or {OUT: 1})
    return rows


def uses(network: Network) -> list[Row]:
    """A row for each use of a resource or a stock."""
    rows = []
    for name, part in (*network.stations.items(), *network.resources.items()):
        for how in (*RESOURCE_USES, *STOCK_USES):
            used = getattr(part, how, {})
            for what in used:
                amount = None if how == "needs_any" else str(cell("amount", used[what]))
                rows.append({"part": name, "how": how, "what": what, "amount": amount})
    return rows


def periods(network: Network) -> list[Row]:
    """A row for each period, with the columns of `period_columns`."""
    columns = period_columns(network)
    return [
        {"name": label} | {key: values[index] for key, values in columns.items()}
        for index, label in enumerate(network.period_labels)
    ]


def period_columns(network: Network) -> dict[str, list[float]]:
    """The arrivals of each source and the servers of each pool, period by period, by "section.name"."""
    columns: dict[str, tuple[float, ...]] = {}
    for name, source in network.sources.items():
        steady = round(network.period / source.gap.expected(), 2) if source.gap else 0
        columns[f"sources.{name}"] = source.arrivals_per_period or (steady,)
    for name, pool in network.pools.items():
        columns[f"{network.section_of(name)}.{name}"] = pool.roster
    return {key: list(values * (network.periods // len(values))) for key, values in columns.items()}


def _ways(start: str, source: str, routing: Routing) -> Iterator[Row]:
    for rule in branches(routing):
        if isinstance(rule.to, Shortest):
            yield from (_way(start, to, source, SHORTEST, None, rule.condition) for to in rule.to.shortest)
        else:
            shares = rule.to or ({OUT: 1} if rule.condition else {})
            for to, share in shares.items():
                yield _way(start, to, source, SHARE, round(100 * share, 10), rule.condition)


def _way(start: str, to: str, source: str, how: str, share: float | None = None, condition: str | None = None) -> Row:
    return {"from": start, "to": to, "how": how, "share": share, "condition": condition, "source": source}

"""A queueing network as the rows of its tables."""

from typing import Any

from dss.sampling import Distribution
from dss.systems.process.editor.times import time_text
from dss.systems.process.parameters import Network, Source, Station, Treatment

Row = dict[str, Any]

OUT, EVERYONE = ".out", ".everyone"
"""Choices in the table of routes. No source or station has a full stop in its name."""


def sources(network: Network) -> list[Row]:
    return [
        _row(source, name=name) | ({} if source.gap else {"gap": "by period"})
        for name, source in network.sources.items()
    ]


def stations(network: Network) -> list[Row]:
    return [
        _row(station, name=name) | {"servers": ", ".join(map(str, station.roster))}
        for name, station in network.stations.items()
    ]


def exceptions(network: Network) -> list[Row]:
    return [
        _row(own, station=name, source=source)
        for name, station in network.stations.items()
        for source, own in station.by_class.items()
        if own.service or own.patience
    ]


def routes(network: Network) -> list[Row]:
    every = [(name, EVERYONE, source.to) for name, source in network.sources.items()]
    for name, station in network.stations.items():
        every.append((name, EVERYONE, station.to))
        every += [(name, source, own.to or {OUT: 1}) for source, own in station.by_class.items() if own.to is not None]
    return [
        {"from": start, "to": end, "share": round(100 * share, 10), "source": source}
        for start, source, shares in every
        for end, share in shares.items()
    ]


def periods(network: Network) -> list[Row]:
    columns = period_columns(network)
    return [
        {"name": label} | {key: values[index] for key, values in columns.items()}
        for index, label in enumerate(network.period_labels)
    ]


def period_columns(network: Network) -> dict[str, list[float]]:
    """The arrivals of each source and the servers of each station, period by period."""
    columns: dict[str, tuple[float, ...]] = {}
    for name, source in network.sources.items():
        steady = (round(network.period / source.gap.expected(), 2),) if source.gap else ()
        columns[f"sources.{name}"] = source.arrivals_per_period or steady
    for name, station in network.stations.items():
        columns[f"stations.{name}"] = station.roster
    return {key: list(values * (network.periods // len(values))) for key, values in columns.items()}


def _row(part: Source | Station | Treatment, **names: str) -> Row:
    return names | {key: time_text(value) if isinstance(value, Distribution) else value for key, value in part}

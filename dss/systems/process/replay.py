"""One traced run of a process model as a replay: customers, queues, resources, stocks and breakdowns."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from dss.common.formatting import amount
from dss.models.diagram import Diagram
from dss.models.replay import Alert, Level, Mark, Move, Replay
from dss.models.trace import Trace
from dss.systems.process.diagram import STYLES, graph
from dss.systems.process.parameters import Network

if TYPE_CHECKING:
    import pandas as pd


def replay(network: Network, trace: Trace) -> Replay:
    """Each dot is a customer, coloured by class: left of a station while it waits, and under it while it is served."""
    visits = trace.table("visits", "entity", "source", "station", "arrived", "started", "finished", "ended")
    stocks = trace.table("stocks", "time", "stock", "level")
    end = _end(network, trace, visits)
    levels = [
        Level(str(name), rows["time"], rows["level"], "", stock.capacity, stock.use_rate > 0)
        for name, rows in stocks.groupby("stock", sort=False)
        if (stock := network.stocks[str(name)])
    ]
    for name, rows in trace.table("resources", "time", "resource", "busy").groupby("resource", sort=False):
        roster = set(network.pools[str(name)].roster)
        unit = f"of {roster.pop():,} in use" if len(roster) == 1 else "in use"
        levels.append(Level(str(name), rows["time"], rows["busy"], unit))
    breakdowns = trace.table("breakdowns", "name", "start", "end").itertuples(index=False)
    alerts = [Alert(name, start, stop, "Breakdown") for name, start, stop in breakdowns]
    drawn = graph(network)
    # What the equations expected is left out, as the run shows what happened.
    nodes = [
        replace(node, colour=STYLES[section][1], note="" if section == "stocks" else node.note.partition(", ")[0])
        for node in drawn.nodes
        if (section := network.section_of(node.name))
    ]
    caption = "Each dot is a customer: left of a station while waiting, and under it while being served."
    if end < network.horizon:
        caption += " The record is full before the horizon, so the replay ends early."
    marks = [mark for mark in _marks(visits, stocks, alerts) if mark.time <= end]
    moves = list(_moves(visits, network.time_unit))
    return Replay(
        Diagram(nodes, [replace(link, label="") for link in drawn.links]),
        end,
        network.time_unit,
        levels,
        moves,
        alerts,
        marks,
        list(network.sources),
        caption=caption,
    )


def _end(network: Network, trace: Trace, visits: "pd.DataFrame") -> float:
    end = max(network.horizon, float(visits["ended"].max()) if len(visits) else 0)
    end = min(end, trace.kept.get("complete_until", end))
    return min(trace.complete_until(end, "visits", column="arrived"), trace.complete_until(end, "stocks", "resources"))


def _moves(visits: "pd.DataFrame", unit: str) -> Iterator[Move]:
    for entity, source, station, arrived, started, _, ended in visits.itertuples(index=False):
        begun = ended if math.isnan(started) else started
        if begun > arrived:
            wait = f"waits {amount(begun - arrived, unit)}"
            yield Move(str(entity), arrived, begun, station, kind=source, waiting=True, text=wait)
        if ended > begun:
            yield Move(str(entity), begun, ended, station, kind=source, text=f"at {station}")


def _marks(visits: "pd.DataFrame", stocks: "pd.DataFrame", alerts: list[Alert]) -> Iterator[Mark]:
    """The longest wait is shown as it begins."""
    if len(visits) and (waits := visits["started"].fillna(visits["ended"]) - visits["arrived"]).max() > 0:
        yield Mark("Longest wait", float(visits["arrived"].iloc[waits.argmax()]))
    if len(stocks):
        was_held = stocks.groupby("stock")["level"].cummax() > 0
        if len(empty := stocks[was_held & (stocks["level"] <= 0)]):
            yield Mark("First empty stock", float(empty["time"].min()))
    if alerts:
        yield Mark("First breakdown", min(alert.start for alert in alerts))

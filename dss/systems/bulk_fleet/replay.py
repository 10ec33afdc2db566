"""A traced run as an animation: vessels between their terminals and the berths, and the stock in each yard."""

import heapq
from collections.abc import Iterator

import pandas as pd

from dss.common import plotting
from dss.common.formatting import amount, counted
from dss.models.diagram import Diagram, Link, Node, Shape
from dss.models.replay import Alert, Level, Mark, Move, Replay
from dss.models.trace import Trace
from dss.systems.bulk_fleet.recording import capitalised
from dss.systems.bulk_fleet.terms import FleetTerms, Route

_ROW = 130
_PLANT, _ANCHORAGE, _IDLE, _DOCK, _EMPTY = "Plant", "Anchorage", "Waiting for orders", "Dry dock", "No cargo"
_TEXTS = {
    "idle": "Waiting for orders",
    "in_dock": "In dock",
    "sailing_out": "Sailing to the terminal",
    "queueing": "Queueing at the terminal",
    "loading": "Loading",
    "sailing_back": "Sailing to the plant",
    "at_anchor": "Waiting for a berth, or for room in the yard",
    "unloading": "Unloading",
}


def replay(p: FleetTerms, trace: Trace) -> Replay:
    """The whole run, with marks at its first and longest stoppages and at the longest wait of any vessel."""
    routes, stock = p.routes(), trace.table("stock")
    spans = trace.table("activities", "vessel", "activity", "material", "start", "end")
    stoppages = trace.table("stoppages", "start", "end")
    berths = min(p.berths, sum(each.vessels for each in p.classes()))
    end = min(stock["time"].iloc[-1], spans.groupby("vessel")["end"].max().min())  # Earlier if the trace is cut short.
    marks = []
    if len(stoppages):
        marks += [Mark("First stoppage", stoppages["start"].iloc[0])]
    if len(stoppages) > 1:
        marks += [Mark("Longest stoppage", _start_of_longest(stoppages))]
    if len(waits := spans[spans["activity"].isin(["queueing", "at_anchor"])]):
        marks += [Mark("Longest wait", _start_of_longest(waits))]
    stopped = amount((stoppages["end"] - stoppages["start"]).sum(), "days")
    return Replay(
        _diagram(p, routes, berths),
        float(end),
        "days",
        levels=[
            Level(_yard(route), stock["time"], stock[f"{route.key}_t"], "t", route.capacity_t, continuous=True)
            for route in routes
            if route.share
        ],
        moves=list(_moves(spans, routes, berths)),
        alerts=[Alert(_PLANT, start, until, "Stopped") for start, until in stoppages.itertuples(index=False)],
        marks=[mark for mark in marks if mark.time <= end],
        kinds=[*(capitalised(route.goods) for route in routes), _EMPTY],
        named=True,
        caption=f"The plant stops {counted(len(stoppages), 'time')}, for {stopped} in all."
        if len(stoppages)
        else "The plant never stops in this run.",
    )


def _start_of_longest(spans: pd.DataFrame) -> float:
    return float(spans["start"].iloc[(spans["end"] - spans["start"]).to_numpy().argmax()])


def _terminal(route: Route) -> str:
    return f"{capitalised(route.name)} terminal"


def _yard(route: Route) -> str:
    return f"{capitalised(route.name)} yard"


def _berth(index: int) -> str:
    return f"Berth {index + 1}"


def _diagram(p: FleetTerms, routes: list[Route], berths: int) -> Diagram:
    """From left to right: the terminals, the anchorage, the berths, the yards and the plant."""
    used = [(route, plotting.colour(index)) for index, route in enumerate(routes) if route.share]
    middle = (max(len(used), berths) - 1) * _ROW / 2

    def in_column(name: str, x: float, row: float, rows: int, shape: Shape, note: str = "", colour: str = "") -> Node:
        return Node(name, x, middle + (row - (rows - 1) / 2) * _ROW, shape, note=note, colour=colour)

    nodes = [in_column(_ANCHORAGE, 300, 0, 1, "point"), in_column(_PLANT, 850, 0, 1, "box")]
    nodes += [in_column(_berth(index), 480, index, berths, "box") for index in range(berths)]
    nodes += [in_column(_IDLE, 300, berths, berths, "point")]
    if p.docking_interval_years and not p.charter and not all(each.chartered for each in p.classes()):
        nodes += [in_column(_DOCK, 480, berths, berths, "pill")]
    links = [Link(_ANCHORAGE, _berth(index)) for index in range(berths)]
    for row, (route, colour) in enumerate(used):
        note = f"{amount(route.sail.expected(), 'days', 2)} away"
        nodes += [
            in_column(_terminal(route), 0, row, len(used), "box", note, colour),
            in_column(_yard(route), 670, row, len(used), "tank", colour=colour),
        ]
        links += [Link(_terminal(route), _ANCHORAGE), Link(_yard(route), _PLANT)]
        links += [Link(_berth(index), _yard(route)) for index in range(berths)]
    return Diagram(nodes, links)


def _moves(spans: pd.DataFrame, routes: list[Route], berths: int) -> Iterator[Move]:
    """Each activity at its place. The model's berths are alike, so a vessel is shown at the one free for longest."""
    by_name = {route.name: route for route in routes}
    free_from = [(0.0, _berth(index)) for index in range(berths)]
    for vessel, doing, material, start, end in spans.sort_values("start", kind="stable").itertuples(index=False):
        route, to = by_name.get(material), None
        if route is None:
            node = _IDLE if doing == "idle" else _DOCK
        elif doing == "unloading":
            node = free_from[0][1]
            heapq.heapreplace(free_from, (end, node))
        else:
            node, to = {
                "sailing_out": (_IDLE, _terminal(route)),
                "sailing_back": (_terminal(route), _ANCHORAGE),
                "at_anchor": (_ANCHORAGE, None),
            }.get(doing, (_terminal(route), None))
        kind = _EMPTY if route is None or doing in ("sailing_out", "queueing") else capitalised(route.goods)
        yield Move(vessel, start, end, node, to, kind, waiting=doing == "queueing", text=_TEXTS[doing])

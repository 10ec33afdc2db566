"""A traced run as an animation: vessels between their terminals and the berths, and the stock in each yard."""

import heapq
from collections.abc import Iterator

import pandas as pd

from dss.common.formatting import amount, counted
from dss.models.replay import Alert, Level, Mark, Move, Replay
from dss.models.trace import Trace
from dss.systems.bulk_fleet import diagram
from dss.systems.bulk_fleet.diagram import ANCHORAGE, DOCK, IDLE, PLANT
from dss.systems.bulk_fleet.recording import capitalised
from dss.systems.bulk_fleet.terms import FleetTerms, Route

_EMPTY = "No cargo"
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
        diagram.diagram(p),
        float(end),
        "days",
        levels=[
            Level(diagram.yard(route), stock["time"], stock[f"{route.key}_t"], "t", route.capacity_t, continuous=True)
            for route in routes
            if route.share
        ],
        moves=list(_moves(spans, routes, diagram.berths(p))),
        alerts=[Alert(PLANT, start, until, "Stopped") for start, until in stoppages.itertuples(index=False)],
        marks=[mark for mark in marks if mark.time <= end],
        kinds=[*(capitalised(route.goods) for route in routes), _EMPTY],
        named=True,
        caption=f"The plant stops {counted(len(stoppages), 'time')}, for {stopped} in all."
        if len(stoppages)
        else "The plant never stops in this run.",
    )


def _start_of_longest(spans: pd.DataFrame) -> float:
    return float(spans["start"].iloc[(spans["end"] - spans["start"]).to_numpy().argmax()])


def _moves(spans: pd.DataFrame, routes: list[Route], berths: list[str]) -> Iterator[Move]:
    """Each activity at its place. The model's berths are alike, so a vessel is shown at the one free for longest."""
    by_name = {route.name: route for route in routes}
    free_from = sorted((0.0, berth) for berth in berths)
    for vessel, doing, material, start, end in spans.sort_values("start", kind="stable").itertuples(index=False):
        route, to = by_name.get(material), None
        if route is None:
            node = IDLE if doing == "idle" else DOCK
        elif doing == "unloading":
            node = free_from[0][1]
            heapq.heapreplace(free_from, (end, node))
        else:
            node, to = {
                "sailing_out": (IDLE, diagram.terminal(route)),
                "sailing_back": (diagram.terminal(route), ANCHORAGE),
                "at_anchor": (ANCHORAGE, None),
            }.get(doing, (diagram.terminal(route), None))
        kind = _EMPTY if route is None or doing in ("sailing_out", "queueing") else capitalised(route.goods)
        yield Move(vessel, start, end, node, to, kind, waiting=doing == "queueing", text=_TEXTS[doing])

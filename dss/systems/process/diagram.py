"""A drawing of the network, from left to right, with the load on each station."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, counted, listing, percent, words
from dss.common.plotting import plain
from dss.models.contract import Picture
from dss.sampling.distributions import Floats
from dss.systems.process import traffic
from dss.systems.process.parameters import Network, Station

Point = tuple[float, float]
_EXIT = ".out"
"""Ends the name of a station's way out. No station has a full stop in its name."""
_ROW_PIXELS = 160
_MOST_LABELS = 60


class _Node(NamedTuple):
    name: str
    inside: str
    below: str
    hover: str
    symbol: str
    colour: str
    pixels: int = 46


def diagram(network: Network) -> Picture:
    loads, arrows = traffic.loads(network), _arrows(network)
    places = _layout(network, arrows)
    nodes = [
        *(_source_node(network, name) for name in network.sources),
        *(_station_node(network, name, loads[name]) for name in network.stations),
        *(_Node(end, "Out", "", "Customers leave", "circle", "#5F6670", 32) for _, end in arrows if _EXIT in end),
    ]
    xs, ys = zip(*places.values(), strict=True)
    curves = {ends: _curve(*ends, places) for ends in arrows}
    heights = np.concatenate([[min(ys) - 0.3, max(ys)], *(curve[:, 1] for curve in curves.values())])
    low, high = heights.min() - 0.25, heights.max() + 0.3
    hidden = {"visible": False, "fixedrange": True}
    figure = plotting.figure(
        [*_arrow_traces(curves, arrows), _node_trace(nodes, places)],
        height=min(1500, int((high - low) * _ROW_PIXELS) + 20),
        showlegend=False,
        margin={"t": 10},
        xaxis=hidden | {"range": [-0.5, max(xs) + 0.4]},
        yaxis=hidden | {"range": [low, high]},
    )
    caption = (
        "The figure in each station is its load: the work that reaches it, as a share of what its servers can do. "
        "Orange marks an overload."
    )
    return Picture("The network", figure, caption)


def _arrows(network: Network) -> dict[tuple[str, str], str]:
    """The label of each arrow: its share, by class where the classes differ."""
    arrows = {(name, to): _share(p) for name, source in network.sources.items() for to, p in source.to.items() if p}
    reached = {source: traffic.visits_per_customer(network, source) for source in network.sources}
    for name, station in network.stations.items():
        routes = {source: station.routes_of(source) for source in network.sources if name in reached[source]}
        shares: defaultdict[str, dict[str, float]] = defaultdict(dict)
        for source, onward in (routes or {"": station.to}).items():
            for to, share in (onward | {name + _EXIT: 1 - sum(onward.values())}).items():
                if share > traffic.ROUNDING:
                    shares[to][source] = share
        for to, by_class in shares.items():
            labels = {source: _share(share) for source, share in by_class.items()}
            alike = len(labels) >= len(routes) and len(set(labels.values())) == 1
            named = (f"{words(source)} {label}".strip() for source, label in labels.items())
            arrows[name, to] = next(iter(labels.values())) if alike else listing(named, 3)
    return arrows


def _share(share: float) -> str:
    return "" if share > 1 - traffic.ROUNDING else amount(100 * share, "%")


def _layout(network: Network, arrows: dict[tuple[str, str], str]) -> dict[str, Point]:
    """Each station stands to the right of all that feed it, but for arrows that close a loop."""
    onward: defaultdict[str, list[str]] = defaultdict(list)
    for start, end in arrows:
        if _EXIT not in end:
            onward[start].append(end)
    finished: list[str] = []
    seen = set()

    def visit(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for end in onward[name]:
                visit(end)
            finished.append(name)

    for name in [*network.sources, *network.stations]:
        visit(name)
    column = {name: int(name in network.stations) for name in finished}
    for index, name in reversed(list(enumerate(finished))):
        for end in set(onward[name]).intersection(finished[:index]):
            column[end] = max(column[end], column[name] + 1)
    columns: defaultdict[int, list[str]] = defaultdict(list)
    for name in [*network.sources, *network.stations]:
        columns[column[name]].append(name)
    places: dict[str, Point] = {}
    for x, names in columns.items():
        for row, name in enumerate(names):
            y = (len(names) - 1) / 2 - row
            places[name] = (x, y)
            if (name, name + _EXIT) in arrows:
                goes_on = any(column[end] > x for end in onward[name])
                places[name + _EXIT] = (x + 0.4, y + 0.65) if goes_on else (x + 0.6, y)
    return places


def _curve(start: str, end: str, places: dict[str, Point]) -> Floats:
    """The flattest arc that keeps clear of the other nodes. A way back is never straight, as the way out may be."""
    first, last = np.array(places[start], float), np.array(places[end], float)
    if start == end:
        return _bezier(first, last, (0.3, 0.6), (-0.3, 0.6))
    lifts = (0, 0.6, -0.8, 1.1, -1.3) if last[0] > first[0] else (-0.9, 0.7, -1.4, 1.2)
    arcs = [_bezier(first, last, (0, lift), (0, lift)) for lift in lifts]
    others = np.array([place for name, place in places.items() if name not in (start, end)])
    return max(arcs, key=lambda arc: min(0.27, np.linalg.norm(arc[:, None] - others, axis=2).min()))


def _bezier(first: Floats, last: Floats, pull_first: Point, pull_last: Point) -> Floats:
    controls = [first, (2 * first + last) / 3 + pull_first, (first + 2 * last) / 3 + pull_last, last]
    step = np.linspace(0, 1, 41)
    weights = [(1 - step) ** 3, 3 * step * (1 - step) ** 2, 3 * step**2 * (1 - step), step**3]
    return np.asarray(np.array(weights).T @ np.array(controls))


def _arrow_traces(curves: dict[tuple[str, str], Floats], labels: dict[tuple[str, str], str]) -> list[go.Scatter]:
    gap = np.full((1, 2), np.nan)
    lines = np.concatenate([part for curve in curves.values() for part in (curve, gap)])
    # A marker points away from the point before it, so each head follows an unseen point on its curve.
    heads = np.concatenate([curve[26:28] for curve in curves.values()])
    spots = np.array([curve[19] for curve in curves.values()])
    texts = [plain(label, 22) if len(labels) <= _MOST_LABELS else "" for label in labels.values()]
    slopes = [np.subtract(*curve[[20, 18]]).prod() for curve in curves.values()]
    sides = ["top center" if abs(slope) < 1e-4 else "top left" if slope > 0 else "top right" for slope in slopes]
    head = {"symbol": "arrow", "angleref": "previous", "size": [0, 13] * len(curves), "color": plotting.NEUTRAL}
    return [
        go.Scatter(x=points[:, 0], y=points[:, 1], hoverinfo="skip", **style)
        for points, style in (
            (lines, {"mode": "lines", "line": {"color": plotting.NEUTRAL, "width": 1.5}}),
            (heads, {"mode": "markers", "marker": head | {"opacity": 1, "line": {"width": 0}}}),
            (spots, {"mode": "text", "text": texts, "textposition": sides, "textfont": {"size": 13}}),
        )
    ]


def _node_trace(nodes: list[_Node], places: dict[str, Point]) -> go.Scatter:
    """Markers keep their size on any screen, which shapes would not."""
    xs, ys = zip(*(places[node.name] for node in nodes), strict=True)
    return go.Scatter(
        x=xs,
        y=ys,
        mode="markers+text",
        marker={
            "size": [node.pixels for node in nodes],
            "symbol": [node.symbol for node in nodes],
            "color": [node.colour for node in nodes],
            "opacity": 1,
            "line": {"width": 0},
        },
        text=[_centred(node) for node in nodes],
        textfont={"size": 13},
        hovertext=[node.hover for node in nodes],
        hoverinfo="text",
        cliponaxis=False,
    )


def _centred(node: _Node) -> str:
    """As many empty lines above as there are lines below, so that the first words fall inside the marker."""
    below = f"<br> <br>{node.below}" if node.below else ""
    return " <br>" * below.count("<br>") + f'<span style="color:white"><b>{node.inside}</b></span>{below}'


def _source_node(network: Network, name: str) -> _Node:
    gap, given = network.sources[name].gap, network.sources[name].arrivals_per_period or ()
    arrivals = f"Gap: {gap.describe(network.time_unit)}" if gap else f"{_range(given)} arrivals a period"
    hover = f"{plain(arrivals)}<br>Priority {network.sources[name].priority}"
    return _Node(name, "In", plain(words(name), 16), hover, "circle", "#007A59")


def _station_node(network: Network, name: str, load: traffic.Load) -> _Node:
    station = network.stations[name]
    overloaded = load.overall >= 1 - traffic.ROUNDING or load.overloaded_periods
    servers = (
        counted(station.roster[0], "server") if len(set(station.roster)) == 1 else f"{_range(station.roster)} servers"
    )
    return _Node(
        name,
        percent(load.overall) if load.overall < 9.99 else "999+",
        f"<b>{plain(words(name), 16)}</b><br>{servers}",
        "<br>".join(map(plain, _details(station, network.time_unit))),
        "square",
        plotting.BAD if overloaded else plotting.GOOD,
    )


def _details(station: Station, unit: str) -> list[str]:
    times = {
        "Service": station.service,
        "Patience": station.patience,
        "Between breakdowns": station.up_time,
        "Repair": station.repair_time,
    }
    places = [] if station.queue_limit is None else [f"{counted(station.queue_limit, 'place')} in the queue"]
    return [f"{label}: {time.describe(unit)}" for label, time in times.items() if time] + places


def _range(values: tuple[float, ...]) -> str:
    return "–".join(dict.fromkeys([amount(min(values)), amount(max(values))]))

"""A diagram as a Plotly figure, for where the canvas cannot go, such as a notebook."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.plotting import BAD, NEUTRAL, plain
from dss.models.diagram import Diagram, Node
from dss.models.layout import bends, curve

_SYMBOLS = {
    "box": "square",
    "pill": "circle",
    "circle": "circle",
    "bar": "square",
    "tank": "hexagon",
    "point": "circle",
}
_SIZES = {"bar": 0.55, "point": 0.3}
_INK = "#1B1F24"
_PAGE_WIDTH = 950
_MOST_LABELS = 200
# The last piece of a link is long and straight, so that its arrowhead lies on it.
_SHARES = np.array([*np.linspace(0, 0.75, 7), 1.0])
_LOOP = np.array([(0, 0), (30, -35), (15, -55), (-15, -55), (-30, -35), (0, 0)])


def figure(diagram: Diagram) -> go.Figure:
    """Nodes are markers, which keep their size on any screen, with their names below them."""
    points = np.array([(node.x, node.y) for node in diagram.nodes] or [(0, 0)], float)
    size = float(np.interp(len(points), [15, 80, 400], [40, 20, 8]))
    traces = [*_links(diagram, size), *_nodes(diagram, size)]
    reached = np.array([points[0], *(at for trace in traces for at in zip(trace.x, trace.y, strict=True))], float)
    low = np.nanmin(reached, axis=0)
    spread = np.nanmax(reached, axis=0) - low
    tallest = np.interp(len(points), [10, 60], [430, 800])
    height = int(np.clip(_PAGE_WIDTH * spread[1] / max(spread[0], 1) + 140, 280, tallest))
    drawn = plotting.figure(traces, height=height, showlegend=False, hovermode="closest", dragmode="pan")
    pad = np.maximum(spread * [0.09, 65 / (height - 150)], 70)
    drawn.update_xaxes(visible=False, range=[low[0] - pad[0], low[0] + spread[0] + pad[0]])
    return drawn.update_yaxes(visible=False, range=[low[1] + spread[1] + pad[1], low[1] - pad[1]])


def _coordinates(points: list[Any]) -> dict[str, list[float | None]]:
    return {axis: [None if at is None else round(float(at[i]), 2) for at in points] for i, axis in enumerate("xy")}


def _nodes(diagram: Diagram, size: float) -> list[go.Scatter]:
    nodes = diagram.nodes
    shared = {**_coordinates([(node.x, node.y) for node in nodes]), "mode": "markers+text", "cliponaxis": False}
    sizes = [size * _SIZES.get(node.shape, 1) for node in nodes]
    shapes = go.Scatter(
        **shared,
        marker={
            "symbol": [_SYMBOLS[node.shape] for node in nodes],
            "size": sizes,
            "color": [_pale(node.colour) if node.colour else NEUTRAL for node in nodes],
            "line": {"color": [BAD if node.fault else node.colour or NEUTRAL for node in nodes], "width": 2},
            "opacity": 1,
        },
        text=[f"<b>{node.tokens:,}</b>" if node.tokens else "" for node in nodes],
        textfont={"color": _INK, "size": max(8, 0.42 * size)},
        hovertext=[_lines(node, node.details, node.fault) for node in nodes],
        hoverinfo="text",
    )
    names = go.Scatter(
        **shared,
        marker={"size": sizes, "opacity": 0},
        text=[_lines(node, node.note, wrap=20) for node in nodes],
        textposition="bottom center",
        textfont={"size": float(np.interp(size, [15, 40], [10, 13]))},
        hoverinfo="skip",
    )
    return [shapes, names] if len(nodes) <= _MOST_LABELS else [shapes]


def _pale(colour: str) -> str:
    """An opaque fill hides the links under it, and with dark figures reads on a light page and on a dark one."""
    return "#" + bytes(round(255 - 0.3 * (255 - part)) for part in bytes.fromhex(colour.removeprefix("#"))).hex()


def _lines(node: Node, *more: str, wrap: int = 60) -> str:
    rest = [plain(line, wrap) for text in more for line in text.splitlines()]
    return "<br>".join([f"<b>{plain((node.label or node.name)[:60], wrap)}</b>", *rest])


def _links(diagram: Diagram, size: float) -> list[go.Scatter]:
    nodes = {node.name: node for node in diagram.nodes}
    lines: dict[str, list[Any]] = {"solid": [], "dot": []}
    heads: list[Any] = []
    middles, symbols, standoffs = [], [], []
    for link, bend in zip(diagram.links, bends(diagram), strict=True):
        start, end = (np.array([nodes[name].x, nodes[name].y], float) for name in (link.source, link.target))
        points = start + _LOOP if link.source == link.target else curve(start, end, bend, _SHARES)
        lines["dot" if link.style == "dashed" else "solid"] += [*points, None]
        heads += [points[-2], end]
        middles.append(points[len(points) // 2])
        symbols += ["circle-open" if link.style == "inhibitor" else "arrow"] * 2
        standoffs += [0.55 * size * _SIZES.get(nodes[link.target].shape, 1)] * 2
    # Each head takes its direction from a point of no size just before it.
    head = {"symbol": symbols, "standoff": standoffs, "size": [0, max(6, 0.3 * size)] * len(middles)}
    head |= {"angleref": "previous", "color": NEUTRAL, "opacity": 1, "line": {"width": 0}}
    labels = [plain(link.label, 22) if len(middles) <= _MOST_LABELS else "" for link in diagram.links]
    styles: list[tuple[list[Any], dict[str, Any]]] = [
        *(
            (at, {"mode": "lines", "line": {"color": NEUTRAL, "width": 1.3, "dash": dash}})
            for dash, at in lines.items()
        ),
        (heads, {"mode": "markers", "marker": head}),
        (middles, {"mode": "text", "text": labels, "textposition": "top center", "textfont": {"size": 12}}),
    ]
    return [go.Scatter(**_coordinates(at), hoverinfo="skip", **style) for at, style in styles if at]

"""The net as a figure: places as circles, transitions as squares."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, counted
from dss.common.plotting import BAD, NEUTRAL, PALETTE, plain
from dss.systems.petri_net.annotations import annotation
from dss.systems.petri_net.arcs import each_arc
from dss.systems.petri_net.expressions import expression, literal
from dss.systems.petri_net.layout import positions
from dss.systems.petri_net.schema import SIDES, Net, Transition

# Nodes have pale, opaque fills with dark figures on them, which read on a light page and on a dark one.
_INK = "#1B1F24"
_PLACES = {
    "A": ("Activity (A)", "#CFE6F5", PALETTE[0]),
    "B": ("Fixed resource (B)", "#FBE7BD", PALETTE[1]),
    "C": ("Control (C)", "#F3DCE9", PALETTE[3]),
    "D": ("Input or variable resource (D)", "#C9EEE2", PALETTE[2]),
    None: ("Place", "#CFE6F5", PALETTE[0]),
}
_PAGE_WIDTH = 950
_MOST_LABELS = 200
_MOST_BENT = 1_500


def key(net: Net) -> str:
    """A sentence on how to read the drawing."""
    rings = " An arc that ends in a ring inhibits." if any(t.inhibitors for t in net.transitions.values()) else ""
    return f"Circles are places, showing their tokens; squares are transitions. Point at one for details.{rings}"


def draw(
    net: Net, marking: Mapping[str, int] | None = None, *, enabled: Collection[str] = (), faulty: Collection[str] = ()
) -> go.Figure:
    """The net at `marking` (default: the initial one), with `enabled` transitions lit and `faulty` nodes ringed."""
    points = {name: np.array(point, dtype=float) for name, point in positions(net).items()}
    spread = np.ptp(list(points.values()), axis=0) if points else np.zeros(2)
    size = float(np.interp(len(points), [15, 80, 400], [40, 20, 8]))
    height = np.clip(
        _PAGE_WIDTH * spread[1] / max(spread[0], 1) + 120, 280, np.interp(len(points), [10, 60], [430, 800])
    )
    tokens = {name: place.tokens for name, place in net.places.items()} | dict(marking or {})

    def nodes(names: list[str], legend: str, **marker: Any) -> go.Scatter:
        return go.Scatter(
            **_coordinates([points[name] for name in names]),
            name=legend,
            mode="markers+text",
            marker=marker,
            text=[f"<b>{tokens[name]:,}</b>" if tokens.get(name) else "" for name in names],
            textfont={"color": _INK, "size": max(8, 0.42 * size)},
            hovertext=[_details(net, name, tokens) for name in names],
            hoverinfo="text",
            customdata=[[name] for name in names],
            cliponaxis=False,
        )

    traces = _arcs(net, points, size)
    for kind, (legend, fill, edge) in _PLACES.items():
        if names := [name for name, place in net.places.items() if place.type == kind]:
            traces.append(nodes(names, legend, size=size, color=fill, line={"color": edge, "width": 2}))
    groups: dict[tuple[str, str], list[str]] = {}
    for name, transition in net.transitions.items():
        look = ("Timed", "white") if transition.timed else ("Transition" if net.typed else "Immediate", NEUTRAL)
        groups.setdefault(("Can fire", PALETTE[2]) if name in enabled else look, []).append(name)
    for (legend, fill), names in sorted(groups.items(), reverse=True):
        line = {"color": NEUTRAL, "width": 2}
        traces.append(nodes(names, legend, symbol="square", size=0.55 * size, color=fill, line=line))
    if names := [name for name in points if name in faulty]:
        ring = {"symbol": "circle-open", "size": size + 12, "color": BAD, "line": {"width": 3}}
        traces.append(nodes(names, "Breaks a rule", **ring))
    if len(points) <= _MOST_LABELS:
        traces.append(_labels(net, points, size))
    figure = plotting.figure(traces, height=int(height), showlegend=True, hovermode="closest", dragmode="pan")
    low = np.min(list(points.values()), axis=0) if points else np.zeros(2)
    pad = np.maximum(spread * [0.09, 55 / (height - 150)], 30)
    figure.update_xaxes(visible=False, range=[low[0] - pad[0], low[0] + spread[0] + pad[0]])
    figure.update_yaxes(visible=False, range=[low[1] + spread[1] + pad[1], low[1] - 0.7 * pad[1]])
    return figure.update_layout(legend={"itemclick": False, "itemdoubleclick": False, "itemsizing": "constant"})


def _coordinates(points: list[Any]) -> dict[str, list[float | None]]:
    return {axis: [None if at is None else round(float(at[i]), 2) for at in points] for i, axis in enumerate("xy")}


def _labels(net: Net, points: dict[str, np.ndarray], size: float) -> go.Scatter:
    """Names sit below their nodes, held off by markers that are not seen."""
    labels = {name: node.label for nodes in (net.places, net.transitions) for name, node in nodes.items()}
    return go.Scatter(
        **_coordinates(list(points.values())),
        mode="markers+text",
        marker={"size": [size * (0.9 if name in net.places else 0.55) for name in points], "opacity": 0},
        text=[plain(f"{name} {labels[name]}"[:60].strip(), 18) for name in points],
        textposition="bottom center",
        textfont={"size": float(np.interp(size, [15, 40], [10, 14]))},
        hoverinfo="skip",
        showlegend=False,
        cliponaxis=False,
    )


def _arcs(net: Net, points: dict[str, np.ndarray], size: float) -> list[go.Scatter]:
    arcs = [
        ((name, place) if side == "outputs" else (place, name), side, weight)
        for name, transition in net.transitions.items()
        for side in SIDES
        for place, weight in each_arc(getattr(transition, side))
    ]
    everything = np.array(list(points.values()))
    pairs = [frozenset(ends) for ends, _, _ in arcs]
    drawn = dict.fromkeys(pairs, 0)
    for pair in pairs:
        drawn[pair] += 1
    lines: list[Any] = []
    heads: dict[str, list[Any]] = {side: [] for side in SIDES}
    notes: list[tuple[np.ndarray, str]] = []
    for ((source, target), side, weight), pair in zip(arcs, pairs, strict=True):
        start, end = points[source], points[target]
        bend = 0.0 if len(arcs) > _MOST_BENT else _bend(start, end, everything, shared=drawn[pair] > 1)
        curve = _curve(start, end, bend * (-1 if side == "inhibitors" and drawn[pair] > 1 else 1))
        lines += [*curve, None]
        heads[side] += [curve[-2], end]
        route = net.places[source].routes.get(target) if side == "inputs" else None
        texts = [] if weight == 1 else [f"×{weight:,}"]
        if route is not None:
            texts.append(route if isinstance(route, str) else amount(100 * route, "%"))
        if texts:
            notes.append(((curve[len(curve) // 2] + curve[(len(curve) - 1) // 2]) / 2, plain(" ".join(texts))))
    quiet = {"hoverinfo": "skip", "showlegend": False}
    traces = [go.Scatter(**_coordinates(lines), mode="lines", line={"color": NEUTRAL, "width": 1.3}, **quiet)]
    for side, ends in heads.items():
        head = max(6, 0.3 * size)
        marker = {"symbol": "arrow", "color": NEUTRAL, "standoff": size * (0.52 if side == "outputs" else 0.34)}
        if side == "inhibitors":
            marker = {"color": "white", "standoff": 0.34 * size + head / 2, "line": {"color": NEUTRAL, "width": 2}}
        # Each head takes its direction from a point of no size just before it.
        marker |= {"size": [0, head] * (len(ends) // 2), "angleref": "previous", "opacity": 1}
        marker.setdefault("line", {"width": 0})
        if ends:
            traces.append(go.Scatter(**_coordinates(ends), mode="markers", marker=marker, **quiet))
    if notes:
        places, texts = [at for at, _ in notes], [text for _, text in notes]
        font = {"size": 12}
        traces.append(go.Scatter(**_coordinates(places), text=texts, mode="text", textfont=font, **quiet))
    return traces


def _bend(start: np.ndarray, end: np.ndarray, nodes: np.ndarray, *, shared: bool) -> float:
    """How far an arc bows, as a share of its length: enough to clear its twin, or a node that lies in its way."""
    along = end - start
    length_squared = along @ along or 1.0
    ahead = (nodes - start) @ along / length_squared
    aside = (nodes - start) @ [-along[1], along[0]] / length_squared
    in_way = aside[(ahead > 0.08) & (ahead < 0.92) & (np.abs(aside) < 0.035)]
    if shared:
        return 0.14
    return 0.0 if not len(in_way) else -0.13 if in_way.mean() > 0 else 0.13


def _curve(start: np.ndarray, end: np.ndarray, bend: float) -> list[np.ndarray]:
    along = end - start
    # The last piece is long and straight, so that the arrowhead lies on it.
    shares = [*np.linspace(0, 0.75, 7), 1.0] if bend else [0.0, 1.0]
    return [
        start + share * along + 4 * bend * share * (1 - share) * np.array([-along[1], along[0]]) for share in shares
    ]


def _details(net: Net, name: str, tokens: Mapping[str, int]) -> str:
    if place := net.places.get(name):
        lines = [counted(tokens[name], "token") + (f", room for {place.capacity:,}" if place.capacity else "")]
        lines += annotation(dict(place)).splitlines()[1:-1]
    else:
        lines = [] if net.typed else [_timing(net.transitions[name])]
    return "<br>".join([f"<b>{plain(net.caption(name))}</b>", *(plain(line[:80]) for line in lines[:12])])


def _timing(transition: Transition) -> str:
    if not transition.timed:
        return f"immediate, weight {literal(transition.weight)}, priority {transition.priority}"
    timing = f"delay {expression(transition.delay)}" if transition.delay else f"rate {transition.rate:,.5g}"
    return timing + (", infinite server" if transition.infinite_server else "")

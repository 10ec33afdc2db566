"""Figures of one traced run of a net."""

import numpy as np
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, with_unit
from dss.common.plotting import BAD, GOOD, plain
from dss.models.contract import Picture
from dss.models.trace import Trace
from dss.systems.petri_net.schema import Net

_MOST_PLACES = 40
_PERIODS = 320


def pictures(net: Net, trace: Trace) -> list[Picture]:
    """The tokens in each place over time, and their means."""
    steps = trace.table("marking", "time", "place", "tokens")
    end = float(steps["time"].max()) if trace.truncated and len(steps) else net.horizon
    edges = np.linspace(0, end or net.horizon, _PERIODS + 1)
    means = {}
    for name, rows in steps.groupby("place", sort=False):
        times = np.append(rows["time"], edges[-1])
        area = np.append(0, np.cumsum(np.diff(times) * rows["tokens"].to_numpy()))
        means[str(name)] = np.diff(np.interp(edges, times, area)) / np.diff(edges)
    busiest = set(sorted(means, key=lambda name: -means[name].mean())[:_MOST_PLACES])
    shown = {plain(net.caption(name)): levels for name, levels in means.items() if name in busiest}
    which = f" Only the {_MOST_PLACES} fullest places are shown." if len(means) > _MOST_PLACES else ""
    if "deadlock" in trace.kept:
        which += f" The net deadlocked after {amount(trace.kept['deadlock'], net.time_unit)}."
    crosses = " A cross marks a breakdown." if len(trace.table("failures")) else ""
    return [
        Picture(
            "Tokens over time", _over_time(net, trace, shown, edges), f"Stronger colour is more tokens.{crosses}{which}"
        ),
        Picture("Where the tokens are", _on_average(shown), f"The mean over the run, warm-up included.{which}"),
    ]


def _rows(shown: dict[str, np.ndarray]) -> dict[str, object]:
    return {"type": "category", "categoryorder": "array", "categoryarray": list(shown)[::-1], "showgrid": False}


def _over_time(net: Net, trace: Trace, shown: dict[str, np.ndarray], edges: np.ndarray) -> go.Figure:
    heat = go.Heatmap(
        x=edges,
        y=list(shown),
        z=np.round(list(shown.values()), 2),
        zmin=0,
        ygap=3,
        colorscale=[[0, plotting.tint(GOOD, 0.04)], [1, plotting.tint(GOOD, 1)]],
        colorbar={"title": {"text": "Tokens"}, "thickness": 12, "outlinewidth": 0},
        hovertemplate="%{y} at %{x}: %{z} tokens<extra></extra>",
    )
    failures = trace.table("failures", "time", "place", "down")
    starts = [(time, plain(net.caption(place))) for time, place, down in failures.itertuples(index=False) if down]
    starts = [(time, row) for time, row in starts if row in shown]
    crosses = go.Scatter(
        x=[time for time, _ in starts],
        y=[row for _, row in starts],
        mode="markers",
        name="Breakdown",
        marker={"symbol": "x", "size": 12, "color": BAD},
    )
    return plotting.figure(
        [heat, crosses],
        x=with_unit("Time", net.time_unit),
        height=max(260, 120 + 24 * len(shown)),
        yaxis=_rows(shown),
        xaxis={"range": [0, edges[-1]], "showgrid": False},
        showlegend=False,
    )


def _on_average(shown: dict[str, np.ndarray]) -> go.Figure:
    means = [levels.mean() for levels in shown.values()]
    bars = go.Bar(x=means, y=list(shown), orientation="h", name="Mean tokens", marker={"color": GOOD})
    return plotting.figure([bars], x="Mean tokens", height=max(260, 120 + 24 * len(shown)), yaxis=_rows(shown))

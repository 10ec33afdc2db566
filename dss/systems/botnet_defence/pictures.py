"""The spread, the load on the server, and what becomes of legitimate requests."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from scipy.special import expit, logit

from dss.common.formatting import counted, number
from dss.common.plotting import BAD, GOOD, NEUTRAL, figure, lines, tint
from dss.models.contract import Picture
from dss.models.trace import Trace
from dss.systems.botnet_defence.parameters import BotnetParameters

_TIME = "Time (s)"
_GUIDE = {"color": NEUTRAL, "dash": "dash", "width": 1.5}
_LEAD_IN_S = 20


def pictures(parameters: BotnetParameters, trace: Trace) -> list[Picture]:
    """The spread, the load on the server, and what becomes of legitimate requests."""
    seconds = trace.table("seconds")
    under_attack = seconds[seconds["time"] >= parameters.overload_start_s - _LEAD_IN_S]
    return [
        _spread(parameters, seconds, trace.table("events", "time", "entity")),
        _load(parameters, under_attack),
        _service(under_attack),
    ]


def _spread(p: BotnetParameters, seconds: pd.DataFrame, events: pd.DataFrame) -> Picture:
    chart = lines(seconds, "time", {"infected_hosts": "This run"}, x=_TIME, y="Infected hosts")
    growth = p.contact_rate_per_s * p.vulnerable_hosts / p.contact_space
    elapsed = np.maximum(seconds["time"] - p.spread_start_s, 0)
    logistic = p.vulnerable_hosts * expit(logit(p.initially_infected / p.vulnerable_hosts) + growth * elapsed)
    chart.add_scatter(x=seconds["time"], y=logistic, name="Logistic curve, no defence", mode="lines", line=_GUIDE)
    trips = events.loc[[entity.startswith("Sensor") for entity in events["entity"]], "time"].to_numpy(int)
    if len(trips):
        marker = {"color": BAD, "size": 11, "symbol": "diamond"}
        infected = seconds["infected_hosts"].iloc[trips]
        chart.add_scatter(x=trips, y=infected, name="A sensor trips", mode="markers", marker=marker)
    chart.add_vline(p.overload_start_s, line=_GUIDE | {"dash": "dot"})
    chart.add_annotation(
        text="Overload", x=p.overload_start_s, xanchor="left", y=0.5, yref="paper", xshift=4, showarrow=False
    )
    at_overload = round(seconds["infected_hosts"].iloc[p.overload_start_s])
    caption = f"Illustrative. When the overload begins, {at_overload:,} of {p.vulnerable_hosts:,} hosts are infected."
    return Picture("Spread of the infection", chart.update_layout(showlegend=True), caption)


def _load(p: BotnetParameters, seconds: pd.DataFrame) -> Picture:
    arrived = seconds["hostile_arrived"] + seconds["legitimate_offered"] - seconds["legitimate_blocked"]
    series = {"arrived": "All load that reaches the server", "hostile_offered": "Hostile load before filters"}
    chart = lines(seconds.assign(arrived=arrived), "time", series, x=_TIME, y="Requests a second", steps=True)
    ends = seconds["time"].iloc[[0, -1]]
    chart.add_scatter(x=ends, y=[p.capacity_per_s] * 2, name="Capacity", mode="lines", line=_GUIDE)
    overflowing = int((seconds["overflow"] > 0).sum())
    outcome = f"overflows for {counted(overflowing, 'second')}" if overflowing else "never overflows"
    caption = f"The server {outcome}, and its delay peaks at {number(seconds['delay_ms'].max())} ms."
    return Picture("Load on the server", chart.update_yaxes(rangemode="tozero"), caption)


def _service(seconds: pd.DataFrame) -> Picture:
    offered = seconds["legitimate_offered"].where(seconds["legitimate_offered"] > 0)
    blocked, dropped = ((seconds[f"legitimate_{fate}"] / offered).fillna(0) for fate in ("blocked", "dropped"))
    fates = {
        "Served": (1 - blocked - dropped, GOOD),
        "Blocked by a defence": (blocked, NEUTRAL),
        "Dropped by the server": (dropped, BAD),
    }
    bands = (
        go.Scatter(
            x=seconds["time"], y=shares, name=fate, stackgroup="fates", mode="lines",
            line={"width": 0, "shape": "hv"}, fillcolor=tint(shade, 0.75),
        )
        for fate, (shares, shade) in fates.items()
    )  # fmt: skip
    chart = figure(bands, x=_TIME, y="Share of legitimate requests", yaxis={"tickformat": ".0%", "hoverformat": ".1%"})
    caption = f"In the worst second, {(blocked + dropped).max():.0%} of legitimate requests are lost."
    return Picture("What becomes of legitimate requests", chart, caption)

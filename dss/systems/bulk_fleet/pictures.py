"""The stockyard chart and the vessel timeline of one traced run."""

import pandas as pd
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, counted
from dss.models.contract import Picture
from dss.models.trace import Trace
from dss.systems.bulk_fleet.recording import capitalised, vessel_names
from dss.systems.bulk_fleet.terms import YEAR_DAYS, FleetTerms

_OPENING_YEARS = 5
_LABELS = {
    "sailing_out": "Sailing, {}",
    "sailing_back": "Sailing, {}",
    "queueing": "At the {} terminal",
    "loading": "At the {} terminal",
    "at_anchor": "At anchor",
    "unloading": "Unloading",
    "idle": "Waiting for orders",
    "in_dock": "In dock",
}


def stockyards(p: FleetTerms, trace: Trace) -> Picture:
    """Each yard's stock and the total over time, with the safety level and the stoppages."""
    routes, stock = p.routes(), trace.table("stock").drop_duplicates()
    stoppages = trace.table("stoppages", "start", "end")
    years, total = stock["time"] / YEAR_DAYS, stock.drop(columns="time").sum(axis="columns")
    safety_t = p.safety_days * p.demand_t_per_year / YEAR_DAYS
    figure = plotting.figure(x="Year", y="Stock (t)", height=440, showlegend=True, dragmode="pan")
    lines = [(capitalised(r.goods), stock[f"{r.key}_t"], plotting.colour(i)) for i, r in enumerate(routes) if r.share]
    if len(lines) > 1:
        lines.insert(0, ("All yards", total, plotting.colour(len(routes))))
    for name, tonnes, shade in lines:
        line = {"color": shade, "width": 1.3}
        figure.add_scatter(
            x=years, y=tonnes, name=plotting.plain(name), mode="lines", line=line, hovertemplate="%{y:,.0f} t"
        )
    figure.add_scatter(
        x=[0, years.max()],
        y=[safety_t, safety_t],
        name=f"Safety stock, all yards ({amount(safety_t, 't')})",
        mode="lines",
        line={"color": plotting.NEUTRAL, "dash": "dash", "width": 2.5},
    )
    days = stoppages["end"] - stoppages["start"]
    if len(stoppages):
        figure.add_scatter(
            x=stoppages["start"] / YEAR_DAYS,
            y=[0] * len(stoppages),
            customdata=days,
            name="Plant stops",
            mode="markers",
            marker={"color": plotting.BAD, "symbol": "x", "size": 11},
            hovertemplate="for %{customdata:,.1f} days",
        )
    figure.update_yaxes(rangemode="tozero", tickformat=",.0f")
    _open_on(figure, min(years.max(), _OPENING_YEARS), years.max())
    caption = "The plant never stops in this run."
    if len(stoppages):
        caption = (
            f"The plant stops {counted(len(stoppages), 'time')} in this run, for {amount(days.sum(), 'days')} in all."
        )
    caption += f" Total stock falls as low as {amount(total.min(), 't')}. Drag to see later years."
    return Picture("Stockyards", figure, caption + _cut_short(trace))


def vessels(p: FleetTerms, trace: Trace) -> Picture:
    """What each vessel does over time. A voyage has its material's colour: pale under way, full at the terminal."""
    routes, shades = p.routes(), {}
    for index, route in enumerate(routes):
        shades[_LABELS["sailing_out"].format(route.name)] = plotting.tint(plotting.colour(index), 0.45)
        shades[_LABELS["loading"].format(route.name)] = plotting.colour(index)
    shades |= {
        "At anchor": plotting.colour(11),
        "Unloading": plotting.colour(len(routes)),
        "Waiting for orders": plotting.tint(plotting.NEUTRAL, 0.45),
        "In dock": plotting.colour(7),
    }
    places = {name: place for place, name in enumerate(vessel_names(p.classes()))}
    spans = trace.table("activities", "vessel", "activity", "material", "start", "end")
    labels = [_LABELS[doing].format(name) for doing, name in zip(spans["activity"], spans["material"], strict=True)]
    spans = spans.assign(row=spans["vessel"], activity=labels)
    spans = spans.sort_values("row", key=lambda names: names.map(places), kind="stable")
    charters = trace.table("charters", "vessel", "start", "end")
    if len(charters):
        spans = pd.concat([spans, charters.assign(row="Replaced by charter", activity="In dock")])
    figure = plotting.timeline(spans, x="Day", activities=shades)
    figure.update_layout(dragmode="pan", height=figure.layout.height + 70)
    last_day = spans["end"].max()
    _open_on(figure, min(last_day, YEAR_DAYS / 2), last_day)
    idle = spans[spans["activity"] == _LABELS["idle"]]
    share = (idle["end"] - idle["start"]).sum() / (len(places) * last_day)
    caption = f"The fleet waits for orders {amount(100 * share, '%', 2)} of the time. Drag to see later days."
    return Picture("Vessels", figure, caption + _cut_short(trace))


def _open_on(figure: go.Figure, first: float, last: float) -> None:
    """Show the start of the run, above a strip that shows all of it."""
    strip = {"visible": True, "thickness": 0.1, "range": [0, last]}
    figure.update_xaxes(range=[0, first], rangeslider=strip, minallowed=0, maxallowed=last)


def _cut_short(trace: Trace) -> str:
    return " The run is too long to record in full, so its end is missing." if trace.truncated else ""

"""Figures of one traced run."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, percent, with_unit, words
from dss.models.contract import Picture
from dss.models.trace import Trace
from dss.systems.process.parameters import Network

_BINS = 30


def pictures(network: Network, trace: Trace) -> list[Picture]:
    """The waits, the queues, the use of servers and the stocks."""
    levels = trace.table("levels")
    customers = trace.table("customers", "time", "wait", "time_in_system")
    waits = customers["wait"][customers["time"] - customers["time_in_system"] >= network.warm_up]
    drawn = [_histogram(network, waits)] if len(waits) else []
    if network.periods > 1:
        drawn.append(_queue_by_period(network, pd.DataFrame(trace.kept["periods"])))
    drawn.append(_queue_over_time(network, levels))
    drawn += [_utilisation(network, levels)] if network.pools else []
    return [*drawn, _stocks(network, levels)] if network.stocks else drawn


def _histogram(network: Network, waits: "pd.Series[float]") -> Picture:
    unit, target = network.time_unit, network.target_wait
    width = max(waits.max(), target) / _BINS or 1.0
    if target >= width:  # The target falls between two bars, so that no bar is partly within it.
        width = target / round(target / width)
    bins = np.maximum(np.ceil(np.round(waits.to_numpy() / width, 9)).astype(int) - 1, 0)
    counts = np.bincount(bins)
    starts = np.arange(len(counts)) * width
    bars = go.Bar(
        x=starts + width / 2,
        y=counts,
        width=width * 0.94,
        marker_color=np.where(starts + width / 2 <= max(target, width / 2), plotting.GOOD, plotting.BAD),
        customdata=np.column_stack([starts, starts + width]),
        hovertemplate="%{y:,} waited %{customdata[0]:.3~r} to %{customdata[1]:.3~r}<extra></extra>",
    )
    figure = plotting.figure([bars], x=with_unit("Time in queues", unit), y="Customers", showlegend=False)
    figure.add_vline(target, line={"color": plotting.NEUTRAL, "dash": "dash"}, annotation_text="Target")
    caption = (
        f"{percent((waits <= target).mean(), 1)} waited no longer than {amount(target, unit)}. The mean was "
        f"{amount(waits.mean(), unit)}, the standard deviation {amount(waits.std(ddof=0), unit)}, the shortest "
        f"{amount(waits.min(), unit)} and the longest {amount(waits.max(), unit)}."
    )
    return Picture("Waiting times", figure, caption)


def _queue_by_period(network: Network, periods: pd.DataFrame) -> Picture:
    means = periods.groupby(periods.index % network.periods).mean()
    labels = [words(label) for label in network.period_labels[: len(means)]]
    bars = [
        go.Bar(y=means[f"{name}.queue_length"], name=plotting.plain(words(name)), hovertemplate="%{y:.3~r}")
        for name in network.stations
    ]
    every = -(-len(labels) // 24)
    ticks = {"tickvals": list(range(0, len(labels), every)), "ticktext": list(map(plotting.plain, labels[::every]))}
    figure = plotting.figure(bars, y="Mean queue (customers)", barmode="stack", xaxis=ticks)
    total = sum(means[f"{name}.queue_length"].to_numpy() for name in network.stations)
    worst = int(np.argmax(total))
    caption = f"The queue was longest in this period: {labels[worst]}, with {amount(np.max(total), 'customers')}."
    return Picture("Queue by period", figure, caption if np.max(total) else "Nobody had to queue.")


def _queue_over_time(network: Network, levels: pd.DataFrame) -> Picture:
    series = {f"{name}.queue_length": words(name) for name in network.stations}
    figure = plotting.lines(levels, "time", series, x=with_unit("Time", network.time_unit), y="Queue (customers)")
    if network.warm_up:
        figure.add_vrect(0, network.warm_up, fillcolor=plotting.NEUTRAL, opacity=0.2, line_width=0)
    caption = "A line that keeps climbing is a station that cannot keep up."
    return Picture("Queue over time", figure, caption + " The warm-up is shaded." * bool(network.warm_up))


def _utilisation(network: Network, levels: pd.DataFrame) -> Picture:
    levels = levels[levels["time"] > network.warm_up]
    so_far = pd.DataFrame({"time": levels["time"]})
    for name in network.pools:
        busy, at_work = levels[f"{name}.busy_servers"].cumsum(), levels[f"{name}.servers_at_work"].cumsum()
        so_far[f"{name}.utilisation"] = (busy / at_work).fillna(0.0)
    series = {f"{name}.utilisation": words(name) for name in network.pools}
    figure = plotting.lines(so_far, "time", series, x=with_unit("Time", network.time_unit), y="Utilisation so far")
    figure.update_yaxes(range=[0, 1.02], tickformat=".0%", hoverformat=".1%")
    final = so_far.iloc[-1]
    busiest = max(series, key=lambda column: final[column])
    caption = f"{series[busiest]} was the busiest, at {percent(final[busiest])} utilised."
    return Picture("Utilisation", figure, caption)


def _stocks(network: Network, levels: pd.DataFrame) -> Picture:
    series = {f"{name}.level": words(name) for name in network.stocks}
    figure = plotting.lines(levels, "time", series, x=with_unit("Time", network.time_unit), y="Stock on hand")
    figure.update_yaxes(rangemode="tozero")
    return Picture("Stocks", figure, "Each point is the mean over a thousandth of the horizon.")

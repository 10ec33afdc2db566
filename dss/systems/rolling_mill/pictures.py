"""What mill and shop did in one run."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, percent
from dss.models.contract import Picture
from dss.models.stacked_series import stacked_figure
from dss.models.trace import Trace
from dss.systems.rolling_mill.parameters import ROLL_TYPES, WEEK_MIN, MillParameters

_DAY_MIN = 24 * 60
_SHOWN_DAYS = 4
_STATES = {"Rolling": plotting.NEUTRAL, "Waiting for rolls": plotting.BAD, "Changing rolls": plotting.colour(4)}


def timeline(parameters: MillParameters, trace: Trace) -> Picture:
    """What the mill and each machine do over a few days."""
    start, end = _window(parameters, trace)
    machines = trace.table("machines", "machine", "rolls", "start", "end")
    machines = machines.rename(columns={"machine": "row", "rolls": "activity"})
    machines = machines.sort_values("row", key=lambda rows: rows.str.replace("Work", "A"))  # In a roll's own order.
    spans = pd.concat([_mill_spans(parameters, trace).assign(row="Mill"), machines])
    spans[["start", "end"]] = spans[["start", "end"]].astype(float).clip(start, end) / _DAY_MIN
    activities = plotting.colours(kind.label for kind in ROLL_TYPES) | _STATES
    figure = plotting.timeline(spans[spans["end"] > spans["start"]], x="Day", activities=activities)
    figure.update_layout(height=figure.layout.height + 40)
    caption = "When the mill waits, see which rolls are still on the machines. Gaps in the shop mean too few spares."
    return Picture(f"Mill and shop over {amount((end - start) / _DAY_MIN, 'days')}", figure, caption)


def spares(parameters: MillParameters, trace: Trace) -> Picture:
    """The fresh sets in each rack over the same days."""
    start, end = _window(parameters, trace)
    racks = trace.table("spare_sets").drop_duplicates("time", keep="last").set_index("time")
    times = sorted({start, end, *racks.index[(racks.index > start) & (racks.index < end)]})
    shown = racks.reindex(times, method="ffill").assign(day=np.array(times) / _DAY_MIN)
    series = {kind.key: kind.label for kind in ROLL_TYPES}
    figure = stacked_figure(shown, "day", series, x="Day", top=max(1, *shown[list(series)].max()))
    return Picture("Fresh sets at the mill", figure, "The mill halts when a set is due and its rack is empty.")


def service(parameters: MillParameters, trace: Trace) -> Picture:
    """The service level in each week."""
    spans = _mill_spans(parameters, trace)
    rolling = spans[spans["activity"] == "Rolling"]
    end = spans["end"].max()
    edges = np.append(np.arange(0, end, WEEK_MIN), end)
    rolled = np.array([(rolling["end"].clip(upper=edge) - rolling["start"]).clip(lower=0).sum() for edge in edges])
    shares = np.diff(rolled) / np.diff(edges)
    shades = np.where(edges[1:] <= parameters.warm_up_weeks * WEEK_MIN, plotting.NEUTRAL, plotting.GOOD)
    bars = go.Bar(x=np.arange(len(shares)) + 1, y=100 * shares, marker_color=shades, name="Service level")
    figure = plotting.figure([bars], x="Week", y="Service level (%)", yaxis={"range": [0, 100]})
    figure.update_xaxes(dtick=1 + len(shares) // 15)
    caption = f"The mill rolled for {percent(shares.min())} of its worst week. Weeks of warm-up are grey."
    return Picture("Service level, week by week", figure, caption)


def _mill_spans(parameters: MillParameters, trace: Trace) -> pd.DataFrame:
    states = trace.table("mill", "time", "state")
    end = states["time"].iloc[-1] if trace.truncated else parameters.horizon_weeks * WEEK_MIN
    ends = states["time"].astype(float).shift(-1, fill_value=end)
    return pd.DataFrame({"activity": states["state"], "start": states["time"], "end": ends})


def _window(parameters: MillParameters, trace: Trace) -> tuple[float, float]:
    """The first days after the warm-up, or those of the run if the trace was cut short."""
    start = 0.0 if trace.truncated else parameters.warm_up_weeks * WEEK_MIN
    return start, min(start + _SHOWN_DAYS * _DAY_MIN, parameters.horizon_weeks * WEEK_MIN)

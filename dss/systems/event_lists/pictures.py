"""Where an event list spends its work."""

import numpy as np
import plotly.graph_objects as go

from dss.common.formatting import number
from dss.common.plotting import colour, figure, lines, tint
from dss.models.contract import Picture
from dss.models.trace import Trace
from dss.systems.event_lists.parameters import EventListParameters

_SHAPES = {
    "heap": "A heap works hardest for events that are due soon, which climb furthest towards its root.",
    "sorted_list": "A sorted list walks past every earlier event, so the work grows with the delay.",
    "calendar_queue": "A calendar queue goes straight to a bucket, and works hard only where that bucket is crowded.",
    "digest_queue": "A digest queue scans its ring, then walks the events of one key unless the new one is the last.",
}
_POINTS = 2000
_BLOCKS = 100


def pictures(parameters: EventListParameters, trace: Trace) -> list[Picture]:
    """The work of each insertion against how far ahead it is due, and the work over time."""
    holds = trace.table("holds")
    sample = holds.iloc[:: max(1, len(holds) // _POINTS)]
    insertions = go.Scatter(
        x=sample["delay_s"],
        y=sample["insertion_visits"],
        mode="markers",
        marker={"color": tint(colour(0), 0.45), "size": 5},
        hovertemplate="%{x:,.3~r} s ahead: %{y:,} visits<extra></extra>",
    )
    scatter = figure([insertions], x="How far ahead the event is due (s)", y="Visits to insert it")
    blocks = holds.groupby(np.arange(len(holds)) * _BLOCKS // len(holds)).mean()
    series = {"insertion_visits": "Insertion", "removal_visits": "Removal"}
    course = lines(blocks, "time", series, x="Simulated time (s)", y="Visits per operation")
    return [
        Picture("Work of each insertion", scatter.update_yaxes(rangemode="tozero"), _SHAPES[parameters.structure]),
        Picture(
            "Work through the run",
            course.update_yaxes(rangemode="tozero"),
            f"Over these {len(holds):,} holds, visits average {number(holds['insertion_visits'].mean())} "
            f"for an insertion and {number(holds['removal_visits'].mean())} for a removal.",
        ),
    ]

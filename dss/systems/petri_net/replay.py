"""One traced run of a net as a replay: the marking, the firings and the breakdowns."""

from dataclasses import replace

import numpy as np

from dss.models.replay import Alert, Level, Mark, Replay
from dss.models.trace import Trace
from dss.systems.petri_net.diagram import diagram, legend
from dss.systems.petri_net.schema import Net


def replay(net: Net, trace: Trace) -> Replay:
    """Each place shows its tokens, and each transition how often it has fired."""
    marking, firings = trace.table("marking", "time", "place", "tokens"), trace.table("firings", "time", "transition")
    end = trace.complete_until(net.horizon, "marking", "firings")
    levels = [Level(str(name), rows["time"], rows["tokens"]) for name, rows in marking.groupby("place", sort=False)]
    fired = {name: rows["time"] for name, rows in firings.groupby("transition", sort=False)}
    for name in net.transitions:
        times = np.append(0.0, fired.get(name, []))
        levels.append(Level(name, times, np.arange(len(times)), "fired"))
    alerts = []
    for place, rows in trace.table("failures", "time", "place", "down").groupby("place", sort=False):
        changes = [*rows["time"], end]
        alerts += [Alert(str(place), *span, "Broken down") for span in zip(changes[::2], changes[1::2], strict=False)]
    marks = [Mark("First breakdown", min(alert.start for alert in alerts))] if alerts else []
    if len(marking) > len(net.places):
        changes_only = marking.iloc[len(net.places) :].drop_duplicates(["time", "place"], keep="last")
        fullest = changes_only.iloc[int(changes_only["tokens"].argmax())]
        marks.append(Mark("Most tokens in a place", float(fullest["time"])))
    if "deadlock" in trace.kept:
        marks.append(Mark("Deadlock", trace.kept["deadlock"]))
    drawn = diagram(net)
    drawn = replace(drawn, nodes=[replace(node, fault="") for node in drawn.nodes])
    caption = legend(net) + " The record is full before the horizon, so the replay ends early." * (end < net.horizon)
    marks = [mark for mark in marks if mark.time <= end]
    return Replay(drawn, end, net.time_unit, levels, alerts=alerts, marks=marks, caption=caption)

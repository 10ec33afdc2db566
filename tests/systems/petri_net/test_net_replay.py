"""A net's replay against the metrics of the same run."""

import numpy as np
import pytest
from systems.petri_net.nets import cell, run

from dss.common import limits
from dss.models.trace import Trace
from dss.systems.petri_net.replay import replay


def test_levels_and_breakdowns_give_the_runs_metrics():
    net, trace = cell({"places.P3.failures.between": 5}), Trace()
    metrics, played = run(net, trace=trace), replay(net, trace)
    for level in played.levels:
        times, values = np.append(level.times, played.end), np.asarray(level.values)
        if level.node in net.places:
            assert np.diff(times) @ values / played.end == pytest.approx(metrics[f"{level.node}.tokens"])
        else:
            assert values[-1] == metrics[f"{level.node}.firings"]
    assert sum(alert.end - alert.start for alert in played.alerts) == pytest.approx(metrics["P3.downtime"])
    assert played.marks[0].time == played.alerts[0].start


def test_it_ends_where_the_trace_is_full(monkeypatch):
    monkeypatch.setattr(limits, "TRACE_ROWS", 100)
    run(cell(), trace=(trace := Trace()))
    played = replay(cell(), trace)
    assert played.end == trace.table("marking")["time"].max() < 160 and "ends early" in played.caption

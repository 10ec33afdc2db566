"""Writes a finished run to its trace."""

import numpy as np

from dss.models.trace import Trace
from dss.systems.online_control.parameters import RULES, ControlParameters
from dss.systems.online_control.simulation import Run

_NARRATED_JOBS = 10_000
_LISTED_JOBS = 100_000
_QUEUE_SAMPLES = 2000


def record(trace: Trace, parameters: ControlParameters, run: Run) -> None:
    """Write a finished run's jobs, switches and trials to a trace."""
    trace.kept["run"] = run
    _narrate(trace, parameters, run)

    departures = run.jobs["start"] + run.jobs["service"]
    finished = np.argsort(departures)[: np.count_nonzero(departures <= parameters.horizon_min)]
    for arrival, service, due, start in run.jobs[finished[:_LISTED_JOBS]].tolist():
        left = start + service
        trace.add("jobs", time=left, time_in_system_min=left - arrival, lateness_min=max(0.0, left - due))

    times = np.linspace(0, parameters.horizon_min, _QUEUE_SAMPLES + 1)
    arrived, started = (np.searchsorted(np.sort(run.jobs[field]), times, "right") for field in ("arrival", "start"))
    for time, waiting in zip(times.tolist(), (arrived - started).tolist(), strict=True):
        trace.add("queue", time=time, queue_length=waiting)


def _narrate(trace: Trace, parameters: ControlParameters, run: Run) -> None:
    last = parameters.horizon_min
    if len(run.jobs) > _NARRATED_JOBS:
        last, trace.truncated = run.jobs["arrival"][_NARRATED_JOBS - 1], True
    # At one instant a departure comes first, then an arrival, then the start that either allows.
    lines = []
    for number, (arrival, service, due, start) in enumerate(run.jobs[:_NARRATED_JOBS].tolist(), 1):
        job, late = f"Job {number}", start + service - due
        lines += [
            (arrival, 1, job, f"arrives, needing {service:,.2f} min, due at {due:,.2f}"),
            (start, 2, job, "starts service"),
            (start + service, 0, job, f"leaves {late:,.2f} min late" if late > 0 else "leaves on time"),
        ]
    ignored = ", which the plant ignores" if parameters.mode == "as_listed" else ""
    for time, rule in zip(run.rule_starts[1:].tolist(), run.rules[1:], strict=True):
        lines.append((time, 3, "Controller", f"switches to {RULES[rule].upper()}{ignored}"))
    for time, _, entity, event in sorted(line for line in lines if line[0] <= last):
        trace.event(time, entity, event)

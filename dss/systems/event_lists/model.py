"""Replays one workload through an event list, and counts the work."""

from collections.abc import Mapping, Sequence
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import YES_NO, counted
from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.event_lists.parameters import EventListParameters, Structure
from dss.systems.event_lists.workload import ORDINARY, Workload, hold_workload

_TRACED_HOLDS = 10_000


class EventLists(Model[EventListParameters]):
    """Four structures for a simulator's pending events, after Wang and Yang (2012)."""

    name = "event_lists"
    title = "Event lists"
    description = (
        "Replays one stream of insertions and removals through a binary heap, a sorted list, a calendar queue or a "
        "digest queue, checks the order of release, and counts the work and the memory."
    )
    engines = ("compiled",)
    time_unit = "s"
    parameters = EventListParameters
    metrics = (
        Metric("visits_per_operation", "Visits per operation", "visits", "Stored events and index entries examined."),
        Metric("visits_per_insertion", "Visits per insertion", "visits", "The mean for insertions alone."),
        Metric("visits_per_removal", "Visits per removal", "visits", "The mean for removals alone."),
        Metric(
            "weighted_visits_per_operation",
            "Cache-weighted visits per operation",
            "visits",
            "The source's cost model: steps along the ring or the buckets are divided by the latency ratio.",
        ),
        Metric("most_visits", "Visits in the slowest operation", "visits", "The most that any one operation took."),
        Metric("memory_kb", "Memory", "kB", "The arrays that hold the events and their index."),
        Metric("bytes_per_event", "Memory per event", "bytes", "Memory divided by the pending events."),
        Metric("order_agrees", "Order agrees", YES_NO, "Whether events left in the order of SimPy's heap.", "higher"),
    )

    def prepare(self) -> None:
        for structure in get_args(Structure):
            smallest = EventListParameters(structure=structure, pending_events=1, holds=1)
            self.replicate(smallest, Streams(0, 0), Trace(on=False))

    def replicate(self, parameters: EventListParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        from dss.systems.event_lists.structures import EventList

        workload = hold_workload(parameters, streams)
        events = EventList(parameters)
        events.replay(workload.fill)
        log = events.replay(workload.holds)
        visits = log["visits"] + log["scanned"]
        if trace:
            _record(trace, workload, log["released"], visits)
        return {
            "visits_per_operation": float(visits.mean()),
            "visits_per_insertion": float(visits[1::2].mean()),
            "visits_per_removal": float(visits[::2].mean()),
            "weighted_visits_per_operation": float(np.mean(log["visits"] + log["scanned"] / parameters.cache_ratio)),
            "most_visits": float(visits.max()),
            "memory_kb": events.memory_bytes / 1000,
            "bytes_per_event": events.memory_bytes / parameters.pending_events,
            "order_agrees": float(np.array_equal(log["released"][::2], workload.order)),
        }

    def pictures(self, parameters: EventListParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.event_lists.pictures import pictures

        return pictures(parameters, trace)


def _record(trace: Trace, workload: Workload, released: NDArray[np.int64], visits: NDArray[np.int64]) -> None:
    def note(time: float, rank: int, what: str) -> None:
        trace.event(time, f"{'Event' if rank >= ORDINARY else 'Urgent event'} {rank % ORDINARY + 1}", what)

    for due, rank in workload.fill[:_TRACED_HOLDS].tolist():
        note(0.0, rank, f"is inserted for {due:,.4f} s")
    steps = workload.holds[: 2 * _TRACED_HOLDS].tolist()
    for step in range(0, len(steps), 2):
        (now, _), (due, rank) = steps[step : step + 2]
        removal, insertion = visits[step : step + 2].tolist()
        note(now, int(released[step]), f"is released after {counted(removal, 'visit')}")
        note(now, rank, f"is inserted for {due:,.4f} s after {counted(insertion, 'visit')}")
        trace.add("holds", time=now, delay_s=due - now, insertion_visits=insertion, removal_visits=removal)
    trace.truncated |= max(len(workload.fill), len(workload.order)) > _TRACED_HOLDS

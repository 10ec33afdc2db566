"""The hold workload: fill the list, then again and again remove the first event and insert a later one."""

import heapq
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dss.sampling import Streams
from dss.systems.event_lists.parameters import EventListParameters

EVENT = np.dtype([("time", np.float64), ("rank", np.int64)])
"""Events sort by time and then by rank, which packs the priority above the insertion number."""
ORDINARY = 1 << 40
"""Added to the rank of every event that is not urgent."""


@dataclass(frozen=True)
class Workload:
    """Steps for an event list. A step is an event to insert or, where its rank is negative, a removal."""

    fill: NDArray[np.void]
    holds: NDArray[np.void]
    order: NDArray[np.int64]
    """The ranks that the holds release from `heapq`, the heap that SimPy uses."""


def hold_workload(parameters: EventListParameters, streams: Streams) -> Workload:
    """The hold model: fill the list, then repeatedly remove the first event and insert a later one."""
    size, count = parameters.pending_events, parameters.pending_events + parameters.holds
    delays = streams.draw("delays", parameters.delay_s, count).tolist()
    tied = (streams.generator("ties").random(count) < parameters.tie_share).tolist()
    ordinary = streams.generator("priorities").random(count) >= parameters.urgent_share
    ranks = (np.arange(count) + ORDINARY * ordinary).tolist()

    beat, now = parameters.beat_s, 0.0
    pending: list[tuple[float, int]] = []
    steps: list[tuple[float, int]] = []
    order = []
    for delay, on_beat, rank in zip(delays, tied, ranks, strict=True):
        if len(pending) == size:
            now, released = heapq.heappop(pending)
            order.append(released)
            steps.append((now, -1))
        time = ((now + delay) // beat + 1) * beat if on_beat else now + delay
        event = (max(time, now), rank)  # Rounding must never put a beat in the past.
        heapq.heappush(pending, event)
        steps.append(event)
    script = np.array(steps, EVENT)
    return Workload(script[:size], script[size:], np.array(order))

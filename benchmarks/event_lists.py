"""CPU time of one hold (a removal and an insertion) in each event list, from 100 to 200,000 pending events.

Delays are exponential. The peer is `heapq` on tuples, which is SimPy's event list. The tuned digest has the ring that
the source's cost model recommends, sqrt(10 n) entries, and keys fine enough to use it. A structure is dropped from
the larger sizes once a hold costs more than `GIVE_UP_NS`, as filling it would take minutes.
"""

import heapq
import math
import time

import numpy as np

from dss.sampling import Streams
from dss.systems.event_lists import EventLists
from dss.systems.event_lists.parameters import EventListParameters
from dss.systems.event_lists.structures import EventList
from dss.systems.event_lists.workload import Workload, hold_workload

SIZES = (100, 1_000, 10_000, 50_000, 200_000)
WORKLOADS = {"No ties": 0.0, "Nine events in ten tied to a beat": 0.9, "Every event tied to a beat": 1.0}
HOLDS, PARTS = 30_000, 3
GIVE_UP_NS = 5_000


def contenders(size: int) -> dict[str, dict[str, object]]:
    ring = round(math.sqrt(10 * size))
    return {
        "heap": {"structure": "heap"},
        "sorted list": {"structure": "sorted_list"},
        "calendar": {"structure": "calendar_queue"},
        "digest": {"structure": "digest_queue"},
        "tuned digest": {"structure": "digest_queue", "ring_size": ring, "digest_keys_per_delay": ring / 8},
    }


def compiled_ns(parameters: EventListParameters, workload: Workload) -> float:
    events = EventList(parameters)
    events.replay(workload.fill)
    seconds, released = [], []
    for steps in np.split(workload.holds, PARTS):
        start = time.process_time()
        log = events.replay(steps)
        seconds.append(time.process_time() - start)
        released.append(log["released"][::2])
    if not np.array_equal(np.concatenate(released), workload.order):
        raise SystemExit(f"{parameters.structure} released events in the wrong order")
    return float(np.median(seconds)) * 1e9 * PARTS / HOLDS


def heapq_ns(workload: Workload) -> float:
    pending, arriving = workload.fill.tolist(), workload.holds[1::2].tolist()
    heapq.heapify(pending)
    start = time.process_time()
    for event in arriving:
        heapq.heappop(pending)
        heapq.heappush(pending, event)
    return (time.process_time() - start) * 1e9 / HOLDS


def main() -> None:
    EventLists().prepare()
    for title, tie_share in WORKLOADS.items():
        print(f"\n{title}: nanoseconds of CPU per hold")
        print("".join(f"{name:>14}" for name in ("pending", *contenders(1), "heapq")))
        dropped = set()
        for size in SIZES:
            shared = {"pending_events": size, "holds": HOLDS, "tie_share": tie_share}
            workload = hold_workload(EventListParameters.model_validate(shared), Streams(1, 0))
            cells = [f"{size:,}"]
            for name, settings in contenders(size).items():
                if name in dropped:
                    cells.append("-")
                    continue
                cost = compiled_ns(EventListParameters.model_validate(shared | settings), workload)
                cells.append(f"{cost:,.0f}")
                if cost > GIVE_UP_NS:
                    dropped.add(name)
            print("".join(f"{cell:>14}" for cell in (*cells, f"{heapq_ns(workload):,.0f}")), flush=True)


if __name__ == "__main__":
    main()

"""The four event lists, on flat arrays so that memory layout counts.

Each `replay_*` carries out `steps` and notes in `log`, for each step, the rank released, the stored events visited,
and the entries scanned along an index array. All state is in the arguments, so a later call carries on.

The three linked structures share a pool of nodes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.models.compiling import kernel

Array = NDArray[Any]
END = np.int64(-1)
# The places in `state`.
SIZE, FREE, HEAD, DAY, FRONT, ENTRIES = range(6)


@kernel
def _before(first: Any, second: Any) -> Any:
    return first.time < second.time or (first.time == second.time and first.rank < second.rank)


@kernel
def _copy(source: Any, target: Any) -> None:
    target.time, target.rank = source.time, source.rank


@kernel
def replay_heap(steps: Array, log: Array, state: Array, heap: Array) -> None:
    """Carry out insertions and removals on a binary heap, logging the entries that each visits."""
    size = state[SIZE]
    for index in range(len(steps)):
        event, visits = steps[index], 0
        if event.rank >= 0:
            place = size
            size += 1
            while place > 0:
                visits += 1
                parent = (place - 1) >> 1
                if _before(heap[parent], event):
                    break
                _copy(heap[parent], heap[place])
                place = parent
            _copy(event, heap[place])
        else:
            log[index].released = heap[0].rank
            size -= 1
            place, child, visits = 0, 1, 1
            while child < size:
                visits += 1
                if child + 1 < size:
                    visits += 1
                    child += _before(heap[child + 1], heap[child])
                if _before(heap[size], heap[child]):
                    break
                _copy(heap[child], heap[place])
                place, child = child, 2 * child + 1
            _copy(heap[size], heap[place])
        log[index].visits = visits
    state[SIZE] = size


@kernel
def _link(event: Any, nodes: Array, state: Array, head: int, after: Any) -> tuple[int, int, int]:
    """Walk on from the node `after` (END: from `head`) and link the event in order.

    Returns its node, the list's head, and the nodes visited.
    """
    visits = 0
    following = head if after == END else nodes[after].next
    while following != END:
        visits += 1
        if _before(event, nodes[following]):
            break
        after, following = following, nodes[following].next
    node = state[FREE]
    state[FREE] = nodes[node].next
    nodes[node].time, nodes[node].rank, nodes[node].next = event.time, event.rank, following
    if after == END:
        return node, node, visits
    nodes[after].next = node
    return node, head, visits


@kernel
def _release(head: int, nodes: Array, state: Array, entry: Any) -> Any:
    """Log a list's first event and return its node to the pool. Returns the new head."""
    entry.released = nodes[head].rank
    entry.visits += 1
    following = nodes[head].next
    nodes[head].next = state[FREE]
    state[FREE] = head
    return following


@kernel
def replay_sorted_list(steps: Array, log: Array, state: Array, nodes: Array) -> None:
    """Carry out insertions and removals on a linked list that is searched from its head."""
    for index in range(len(steps)):
        if steps[index].rank >= 0:
            _, state[HEAD], log[index].visits = _link(steps[index], nodes, state, state[HEAD], END)
        else:
            state[HEAD] = _release(state[HEAD], nodes, state, log[index])


@kernel
def replay_calendar(steps: Array, log: Array, state: Array, nodes: Array, buckets: Array, width: float) -> None:
    """Brown's calendar queue. Days are whole numbers, so rounding cannot file an event under one and seek another."""
    for index in range(len(steps)):
        event, entry = steps[index], log[index]
        if event.rank >= 0:
            bucket = int(event.time / width) % len(buckets)
            _, buckets[bucket], entry.visits = _link(event, nodes, state, buckets[bucket], END)
            entry.scanned = 1
            continue
        day, earliest = state[DAY], 1 << 62
        bucket = day % len(buckets)
        for _ in range(len(buckets)):
            entry.scanned += 1
            if buckets[bucket] != END:
                earliest = min(earliest, int(nodes[buckets[bucket]].time / width))
                if earliest == day:
                    break
                entry.visits += 1
            day += 1
            bucket = bucket + 1 if bucket + 1 < len(buckets) else 0
        else:  # Nothing is due for a whole year: leap to the earliest head that was passed.
            bucket = earliest % len(buckets)
        state[DAY] = earliest
        buckets[bucket] = _release(buckets[bucket], nodes, state, entry)


@kernel
def replay_digest(steps: Array, log: Array, state: Array, nodes: Array, ring: Array, resolution: float) -> None:
    """Wang and Yang's digest queue: one sorted list, and a small ring that points to the last event of each key."""
    size = len(ring)
    for index in range(len(steps)):
        event, entry = steps[index], log[index]
        if event.rank < 0:
            if state[ENTRIES] > 0:
                entry.scanned = 1
                if ring[state[FRONT]].last == state[HEAD]:
                    state[FRONT] = (state[FRONT] + 1) % size
                    state[ENTRIES] -= 1
            state[HEAD] = _release(state[HEAD], nodes, state, entry)
            continue

        key, entries = int(event.time * resolution), state[ENTRIES]
        passed, slot, after = 0, state[FRONT], END
        while passed < entries and ring[slot].key < key:
            after = ring[slot].last
            passed += 1
            slot = slot + 1 if slot + 1 < size else 0
        entry.scanned = min(passed + 1, entries)
        known = passed < entries and ring[slot].key == key
        is_last = known and _before(nodes[ring[slot].last], event)
        node, state[HEAD], visits = _link(event, nodes, state, state[HEAD], ring[slot].last if is_last else after)
        entry.visits = visits + known

        if is_last:
            ring[slot].last = node
        elif not known and entries < size - 1:
            gap = (state[FRONT] + entries) % size
            while gap != slot:
                previous = gap - 1 if gap > 0 else size - 1
                ring[gap].key, ring[gap].last = ring[previous].key, ring[previous].last
                gap = previous
            ring[slot].key, ring[slot].last = key, node
            entry.scanned += entries - passed
            state[ENTRIES] += 1

"""The timers that are set. Any can be cancelled, and those of one instant go off in the order in which they were set.

The earliest stand in a short sorted list, which is quickest for the few that most models have at once. All later ones
stand in a binary heap.
"""

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled.state import LISTED, SOON, TIMER_BITS, State
from dss.systems.process.engine.tables import Row

_TIMER = 2**TIMER_BITS - 1


@subroutine
def _sift_up(s: State, slot: int, time: float, key: int) -> None:
    """Put a timer at the heap's vacant `slot`, or as far above it as it belongs."""
    while slot > 0:
        parent = s.later[(slot - 1) >> 1]
        if parent.time < time or (parent.time == time and parent.key < key):
            break
        s.later[slot].time, s.later[slot].key, s.slots[parent.key & _TIMER] = parent.time, parent.key, slot
        slot = (slot - 1) >> 1
    s.later[slot].time, s.later[slot].key, s.slots[key & _TIMER] = time, key, slot


@subroutine
def _leave_heap(s: State, slot: int) -> None:
    later = s.later
    s.clock[0].later -= 1
    size = s.clock[0].later
    if slot == size:
        return
    while 2 * slot + 1 < size:
        below = 2 * slot + 1
        if below + 1 < size:
            left, right = later[below], later[below + 1]
            below += (right.time < left.time) | ((right.time == left.time) & (right.key < left.key))
        child = later[below]
        later[slot].time, later[slot].key, s.slots[child.key & _TIMER] = child.time, child.key, slot
        slot = below
    _sift_up(s, slot, later[size].time, later[size].key)


@subroutine
def _refill(s: State) -> None:
    """Half fill the empty list from the heap."""
    clock = s.clock[0]
    clock.soon = min(clock.later, SOON // 2)
    for taken in range(clock.soon):
        entry, first = s.soon[clock.soon - taken], s.later[0]
        entry.time, entry.key, s.slots[first.key & _TIMER] = first.time, first.key, LISTED
        _leave_heap(s, 0)


@subroutine
def _spill(s: State) -> None:
    """Move the later half of the full list to the heap."""
    clock = s.clock[0]
    clock.soon = SOON // 2
    for at in range(1, clock.soon + 1):
        entry, earlier = s.soon[at], s.soon[at + clock.soon]
        clock.later += 1
        _sift_up(s, clock.later - 1, entry.time, entry.key)
        entry.time, entry.key = earlier.time, earlier.key


@inlined
def next_time(s: State) -> Row:
    """When the next timer goes off. With none it is NaN, which is before no time."""
    return s.soon[s.clock[0].soon].time


@inlined
def take_next(s: State) -> Row:
    """Take the next timer off the calendar."""
    clock = s.clock[0]
    timer = s.soon[clock.soon].key & _TIMER
    s.slots[timer] = NONE
    clock.soon -= 1
    if clock.later and not clock.soon:
        _refill(s)
    return timer


@subroutine
def cancel(s: State, timer: int) -> Row:
    """Take a timer off the calendar, if it is on it. Returns when it would have gone off."""
    clock, slot = s.clock[0], s.slots[timer]
    if slot == NONE:
        return clock.now
    if slot != LISTED:
        time, s.slots[timer] = s.later[slot].time, NONE
        _leave_heap(s, slot)
        return time
    at = clock.soon
    while s.soon[at].key & _TIMER != timer:
        at -= 1
    time, key = s.soon[at].time, s.soon[at].key
    for place in range(at, clock.soon):
        s.soon[place].time, s.soon[place].key = s.soon[place + 1].time, s.soon[place + 1].key
    s.soon[clock.soon].key = key
    take_next(s)
    return time


@inlined
def set_timer(s: State, timer: int, delay: float) -> None:
    """Have a timer go off after a delay."""
    clock, soon = s.clock[0], s.soon
    clock.scheduled += 1
    time, key = clock.now + delay, clock.scheduled << TIMER_BITS | timer
    if clock.later and time >= s.later[0].time:
        clock.later += 1
        _sift_up(s, clock.later - 1, time, key)
        return
    at = clock.soon
    while soon[at].time <= time:
        soon[at + 1].time, soon[at + 1].key = soon[at].time, soon[at].key
        at -= 1
    soon[at + 1].time, soon[at + 1].key, s.slots[timer] = time, key, LISTED
    clock.soon += 1
    if clock.soon == SOON:
        _spill(s)


@inlined
def schedule(s: State, entity: Row, phase: int, delay: float) -> None:
    """Have an entity go on with `phase` after a delay."""
    entity.phase = phase
    set_timer(s, 2 * entity.index, delay)


@subroutine
def any_open(s: State) -> bool:
    """Whether any timer is that of a customer who will leave."""
    clock = s.clock[0]
    for at in range(clock.soon + clock.later):
        key = s.soon[at + 1].key if at < clock.soon else s.later[at - clock.soon].key
        if s.entities[(key & _TIMER) >> 1].open:
            return True
    return False

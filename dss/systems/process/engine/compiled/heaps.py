"""The calendar: a binary heap of timers, from which any can be removed."""

from dss.models.compiling import inlined
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.tables import Row


@inlined
def _place_timer(s: State, slot: int, time: float, order: int, timer: int) -> None:
    """Put a timer at the vacant `slot`, or as far above it as it belongs."""
    calendar, slots = s.calendar, s.slots
    while slot > 0:
        parent = calendar[(slot - 1) >> 1]
        if parent.time < time or (parent.time == time and parent.order < order):
            break
        entry = calendar[slot]
        entry.time, entry.order, entry.timer = parent.time, parent.order, parent.timer
        slots[parent.timer] = slot
        slot = (slot - 1) >> 1
    entry = calendar[slot]
    entry.time, entry.order, entry.timer = time, order, timer
    slots[timer] = slot


@inlined
def cancel(s: State, timer: int) -> None:
    """Take a timer off the calendar, if it is on it."""
    clock, calendar, slots = s.clock[0], s.calendar, s.slots
    slot = slots[timer]
    if slot == NONE:
        return
    slots[timer] = NONE
    clock.timers -= 1
    size = clock.timers
    if slot == size:
        return
    while 2 * slot + 1 < size:
        below = 2 * slot + 1
        if below + 1 < size:
            left, right = calendar[below], calendar[below + 1]
            below += (right.time < left.time) | ((right.time == left.time) & (right.order < left.order))
        entry, child = calendar[slot], calendar[below]
        entry.time, entry.order, entry.timer = child.time, child.order, child.timer
        slots[child.timer] = slot
        slot = below
    last = calendar[size]
    _place_timer(s, slot, last.time, last.order, last.timer)


@inlined
def set_timer(s: State, timer: int, delay: float) -> None:
    """Timers of the same instant go off in the order in which they were set."""
    clock = s.clock[0]
    clock.timers += 1
    clock.scheduled += 1
    _place_timer(s, clock.timers - 1, clock.now + delay, clock.scheduled, timer)


@inlined
def schedule(s: State, entity: Row, phase: int, delay: float) -> None:
    """Have an entity go on with `phase` after a delay."""
    entity.phase = phase
    set_timer(s, 2 * entity.index, delay)

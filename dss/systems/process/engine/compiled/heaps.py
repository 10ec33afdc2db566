"""The calendar of timers and the queues of entities: binary heaps from which any member can be removed."""

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine.codes import NONE, RUNAWAY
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


@subroutine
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


@subroutine
def schedule(s: State, entity: Row, phase: int, delay: float) -> None:
    """Have an entity go on with `phase` after a delay."""
    entity.phase = phase
    set_timer(s, 2 * entity.index, delay)


@inlined
def _ahead(first: Row, second: Row) -> Row:
    if first.rank != second.rank:
        return first.rank < second.rank
    return first.turn < second.turn or (first.turn == second.turn and first.ticket < second.ticket)


@subroutine
def _place_entity(s: State, slot: int, entity: Row) -> None:
    queue, queued, entities = entity.queue, s.queued, s.entities
    while slot > 0:
        parent = entities[queued[queue, (slot - 1) >> 1]]
        if _ahead(parent, entity):
            break
        queued[queue, slot], parent.slot = parent.index, slot
        slot = (slot - 1) >> 1
    queued[queue, slot], entity.slot = entity.index, slot


@subroutine
def enqueue(s: State, queue: int, entity: Row, rank: float, turn: float) -> None:
    """Put an entity in a queue, which is sorted by rank, then by turn, then by ticket."""
    clock, row = s.clock[0], s.queues[queue]
    entity.queue, entity.rank, entity.turn = queue, rank, turn
    row.length += 1
    _place_entity(s, row.length - 1, entity)
    if row.length > clock.longest_queue:
        clock.status, clock.place = RUNAWAY, queue


@subroutine
def dequeue(s: State, entity: Row) -> None:
    """Take an entity out of its queue."""
    queue, slot, queued, entities = entity.queue, entity.slot, s.queued, s.entities
    entity.queue = NONE
    s.queues[queue].length -= 1
    size = s.queues[queue].length
    if slot == size:
        return
    while 2 * slot + 1 < size:
        below = 2 * slot + 1
        child = entities[queued[queue, below]]
        if below + 1 < size and _ahead(entities[queued[queue, below + 1]], child):
            below += 1
            child = entities[queued[queue, below]]
        queued[queue, slot], child.slot = child.index, slot
        slot = below
    _place_entity(s, slot, entities[queued[queue, size]])

"""Queues of entities, sorted by rank, then by turn, then by ticket. Any member can be removed.

Those who belong behind the last of a linked list join that, as everyone does under first come, first served. The
others stand in a binary heap.
"""

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine.codes import NONE, RUNAWAY
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.tables import Row


@inlined
def _ahead(one: Row, other: Row) -> Row:
    if one.rank != other.rank:
        return one.rank < other.rank
    return one.turn < other.turn or (one.turn == other.turn and one.ticket < other.ticket)


@subroutine
def _sift_up(s: State, queue: int, slot: int, entity: Row) -> None:
    queued, entities = s.queued, s.entities
    while slot > 0:
        parent = entities[queued[queue, (slot - 1) >> 1]]
        if _ahead(parent, entity):
            break
        queued[queue, slot], parent.slot = parent.index, slot
        slot = (slot - 1) >> 1
    queued[queue, slot], entity.slot = entity.index, slot


@subroutine
def _leave_heap(s: State, queue: int, slot: int) -> None:
    queued, entities = s.queued, s.entities
    s.queues[queue].in_heap -= 1
    size = s.queues[queue].in_heap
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
    _sift_up(s, queue, slot, entities[queued[queue, size]])


@inlined
def first_in(s: State, queue: int) -> Row:
    """The entity at the front of a queue that is not empty."""
    row = s.queues[queue]
    index = row.head
    if row.in_heap and (index == NONE or _ahead(s.entities[s.queued[queue, 0]], s.entities[index])):
        index = s.queued[queue, 0]
    return s.entities[index]


@inlined
def enqueue(s: State, queue: int, entity: Row, rank: float, turn: float) -> None:
    """Put an entity in a queue."""
    clock, row = s.clock[0], s.queues[queue]
    entity.queue, entity.rank, entity.turn = queue, rank, turn
    row.length += 1
    if row.tail == NONE or _ahead(s.entities[row.tail], entity):
        entity.slot, entity.in_front, entity.behind = NONE, row.tail, NONE
        if row.tail == NONE:
            row.head = entity.index
        else:
            s.entities[row.tail].behind = entity.index
        row.tail = entity.index
    else:
        row.in_heap += 1
        _sift_up(s, queue, row.in_heap - 1, entity)
    if row.length > clock.longest_queue:
        clock.status, clock.place = RUNAWAY, queue


@inlined
def dequeue(s: State, entity: Row) -> None:
    """Take an entity out of its queue."""
    queue, row = entity.queue, s.queues[entity.queue]
    entity.queue = NONE
    row.length -= 1
    if entity.slot != NONE:
        _leave_heap(s, queue, entity.slot)
        return
    if entity.in_front == NONE:
        row.head = entity.behind
    else:
        s.entities[entity.in_front].behind = entity.behind
    if entity.behind == NONE:
        row.tail = entity.in_front
    else:
        s.entities[entity.behind].in_front = entity.in_front

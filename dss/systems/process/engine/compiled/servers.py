"""Servers in the kernel: who is on duty, who is free, and who gets one next."""

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled.calendar import cancel, schedule
from dss.systems.process.engine.compiled.queues import dequeue, enqueue, first_in
from dss.systems.process.engine.compiled.records import change, note, observe
from dss.systems.process.engine.compiled.state import FINISH, MOVE, START, TAKE, WORK, State
from dss.systems.process.engine.tables import Row

NO_PRIORITY = 1e308
"""In place of a priority: interrupts nobody."""


@inlined
def mark_changed(s: State, index: int) -> None:
    """Have a group looked at when everything else at this instant has happened."""
    clock, group = s.clock[0], s.groups[index]
    if not group.changed:
        group.changed, group.next = 1, NONE
        if clock.first_changed == NONE:
            clock.first_changed = index
        else:
            s.groups[clock.last_changed].next = index
        clock.last_changed = index


@inlined
def _count_as(s: State, pool: Row, unit: Row, before: int, state: int) -> None:
    """Change a server's state. Idle ones stand in a list, so that the one who has been idle longest is taken first."""
    now, units, meters = s.clock[0].now, s.units, s.meters
    if before == codes.IDLE:
        if unit.previous_idle == NONE:
            pool.first_idle = unit.next_idle
        else:
            units[unit.previous_idle].next_idle = unit.next_idle
        if unit.next_idle == NONE:
            pool.last_idle = unit.previous_idle
        else:
            units[unit.next_idle].previous_idle = unit.previous_idle
        if pool.first_idle == NONE:
            change(meters[pool.meter + codes.FULL], 1.0, now)
    elif state == codes.IDLE:
        unit.previous_idle, unit.next_idle = pool.last_idle, NONE
        if pool.last_idle == NONE:
            pool.first_idle = unit.index
            change(meters[pool.meter + codes.FULL], -1.0, now)
        else:
            units[pool.last_idle].next_idle = unit.index
        pool.last_idle = unit.index
        if s.groups[pool.group].waiting:
            mark_changed(s, pool.group)
    change(meters[pool.meter + before], -1.0, now)
    change(meters[pool.meter + state], 1.0, now)
    unit.state = state


@subroutine
def review(s: State, unit: Row) -> None:
    """Bring a server's state up to date after any change to it."""
    pool = s.pools[unit.pool]
    if unit.holder != NONE:
        held_up = s.entities[unit.holder].held_up and not unit.keep
        state = codes.DOWN if unit.broken and pool.pauses else codes.BLOCKED if held_up else codes.BUSY
    else:
        if unit.on_duty and pool.on_duty > pool.rostered:
            unit.on_duty = 0
            pool.on_duty -= 1
        state = codes.OFF if not unit.on_duty else codes.DOWN if unit.broken else codes.IDLE
    if state != unit.state:
        _count_as(s, pool, unit, unit.state, state)
    elif state == codes.IDLE and s.groups[pool.group].waiting:
        mark_changed(s, pool.group)


@inlined
def free(s: State, unit: Row) -> None:
    """Give a server back. The caller takes it off its holder's list."""
    note(s, codes.IN_USE, s.entities[unit.holder], unit.pool, -1.0)
    unit.holder, pool = NONE, s.pools[unit.pool]
    if unit.state == codes.BUSY and unit.on_duty and not unit.broken and pool.on_duty <= pool.rostered:
        _count_as(s, pool, unit, codes.BUSY, codes.IDLE)
    else:
        review(s, unit)


@inlined
def free_all(s: State, first: int) -> None:
    """Give back a whole list of servers."""
    while first != NONE:
        free(s, s.units[first])
        first = s.units[first].next_held


@subroutine
def hold_up(s: State, entity: Row, held_up: int) -> None:
    """Count an entity's servers as blocked, or as busy again."""
    entity.held_up, index = held_up, entity.using
    while index != NONE:
        review(s, s.units[index])
        index = s.units[index].next_held


@subroutine
def staff(s: State, entity: Row, pool: Row, count: int) -> None:
    """Put `count` servers on duty. Without overtime, those who go off duty are the first to be free."""
    note(s, codes.STAFFED, entity, pool.index, float(count))
    pool.rostered = count
    for index in range(pool.units, pool.units_end):
        unit = s.units[index]
        on_duty = index - pool.units < count if pool.overtime else unit.on_duty == 1 or pool.on_duty < count
        pool.on_duty += on_duty - unit.on_duty
        unit.on_duty = on_duty
    for index in range(pool.units, pool.units_end):
        review(s, s.units[index])


@subroutine
def _interruptible(s: State, unit: Row, priority: float) -> Row:
    if unit.holder == NONE or unit.keep or unit.broken or not unit.on_duty:
        return False
    holder = s.entities[unit.holder]
    return holder.priority > priority and WORK <= holder.phase <= FINISH


@inlined
def find_option(s: State, station: Row, priority: float) -> int:
    """The station's first option whose servers are all idle, or at work for a higher priority number."""
    for index in range(station.options, station.options_end):
        enough = True
        for at in range(s.options[index].items, s.options[index].items_end):
            pool = s.pools[s.items[at].target]
            available = s.meters[pool.meter + codes.IDLE].count
            if pool.preemptive and priority < NO_PRIORITY:
                for unit in range(pool.units, pool.units_end):
                    available += _interruptible(s, s.units[unit], priority)
            enough &= available >= s.items[at].count
        if enough:
            return index
    return NONE


@subroutine
def is_full(s: State, station: Row, priority: float) -> Row:
    """Whether the queue has no place, even after all have started who can at this instant."""
    waiting = s.meters[station.meter + codes.WAITING].count
    if waiting < station.limit:
        return False
    found = find_option(s, station, priority)
    if found == NONE or station.batch > 1:
        return True
    option = s.options[found]
    if option.items == option.items_end:
        return waiting > 0
    item = s.items[option.items]
    return waiting >= station.limit + max(1.0, s.meters[s.pools[item.target].meter + codes.IDLE].count // item.count)


@inlined
def take_idle(s: State, entity: Row, pool: Row, keep: Row) -> None:
    """Give an entity the server of a pool that has been idle longest, to `keep` beyond this station or not."""
    unit = s.units[pool.first_idle]
    unit.holder, unit.keep = entity.index, keep
    unit.next_held, entity.using = entity.using, unit.index
    _count_as(s, pool, unit, codes.IDLE, codes.BUSY)


@inlined
def acquire(s: State, entity: Row, option: Row) -> None:
    """Give an entity the servers of an option, which must be idle."""
    clock = s.clock[0]
    for at in range(option.items, option.items_end):
        item = s.items[at]
        pool = s.pools[item.target]
        for taken in range(item.count):
            take_idle(s, entity, pool, taken < item.keep)
            note(s, codes.IN_USE, entity, pool.index, 1.0)
        if pool.tally != NONE and not entity.started and entity.since >= clock.warm_up:
            observe(s, pool.tally, clock.now - entity.since, codes.SERVED)
    entity.phase = START if entity.started else TAKE


@inlined
def wait_for_servers(s: State, entity: Row, station: Row) -> None:
    """Put an entity in its station's queue."""
    enqueue(s, station.queue, entity, entity.priority, entity.order)
    change(s.meters[station.meter + codes.QUEUED], float(entity.weight), s.clock[0].now)
    s.groups[station.group].waiting += 1


@inlined
def stop_waiting(s: State, entity: Row, station: Row) -> None:
    """Take an entity out of its station's queue."""
    dequeue(s, entity)
    change(s.meters[station.meter + codes.QUEUED], -float(entity.weight), s.clock[0].now)
    s.groups[station.group].waiting -= 1


@subroutine
def pause(s: State, entity: Row) -> None:
    """Stop an entity's service where it is, if one is under way."""
    if entity.phase == FINISH and s.slots[2 * entity.index] != NONE:
        entity.remaining, entity.phase = cancel(s, 2 * entity.index) - s.clock[0].now, WORK


@subroutine
def _interrupt(s: State, option: Row, priority: float) -> None:
    """Send the least urgent user of the first pool that is short back to its queue, with the work that is left."""
    clock, found = s.clock[0], NONE
    for at in range(option.items, option.items_end):
        pool = s.pools[s.items[at].target]
        if found == NONE and s.meters[pool.meter + codes.IDLE].count < s.items[at].count:
            for index in range(pool.units, pool.units_end):
                if _interruptible(s, s.units[index], priority):
                    holder, worst = s.entities[s.units[index].holder], s.entities[max(found, 0)]
                    later = holder.priority == worst.priority and holder.ticket > worst.ticket
                    if found == NONE or holder.priority > worst.priority or later:
                        found = holder.index
    entity = s.entities[found]
    station = s.stations[s.steps[entity.step].station]
    pause(s, entity)
    free_all(s, entity.using)
    entity.using, entity.phase = NONE, START
    member = found
    while member != NONE:
        one = s.entities[member]
        one.since = clock.now
        change(s.meters[station.meter + codes.WAITING], 1.0, clock.now)
        change(s.meters[s.sources[one.source].meter + codes.CLASS_WAITING], 1.0, clock.now)
        note(s, codes.INTERRUPTED, one, station.index, 0.0)
        member = entity.members if member == found else one.next
    wait_for_servers(s, entity, station)


@inlined
def more_urgent(one: Row, other: Row) -> Row:
    """Whether one entity has the better claim, of two that are each first in a queue."""
    return one.priority < other.priority or (one.priority == other.priority and one.ticket < other.ticket)


@subroutine
def offer(s: State, group: Row) -> bool:
    """Start the most urgent of those first in a queue who can start, or else let in one who is blocked.

    Returns whether anything happened. The entity that goes on is left in `clock.current`.
    """
    clock, best, found = s.clock[0], NONE, NONE
    if not group.waiting:
        return False
    for at in range(group.stations, group.stations_end):
        station = s.stations[s.items[at].target]
        if s.queues[station.queue].length:
            option = find_option(s, station, first_in(s, station.queue).priority if station.preempts else NO_PRIORITY)
            if option != NONE:
                first = first_in(s, station.queue)
                if best == NONE or more_urgent(first, s.entities[best]):
                    best, found = first.index, option
    if best != NONE:
        entity = s.entities[best]
        step = s.steps[entity.step]
        station = s.stations[step.station]
        idle = find_option(s, station, NO_PRIORITY) if station.preempts else found
        if idle == NONE:
            _interrupt(s, s.options[found], entity.priority)
            return True
        stop_waiting(s, entity, station)
        if step.peer != NONE:
            s.steps[step.peer].last_drawn = max(s.steps[step.peer].last_drawn, entity.order)
        acquire(s, entity, s.options[idle])
        clock.current = best
        return True
    for at in range(group.stations, group.stations_end):
        station = s.stations[s.items[at].target]
        if s.queues[station.gate].length and not is_full(s, station, NO_PRIORITY):
            entity = first_in(s, station.gate)
            dequeue(s, entity)
            group.waiting -= 1
            entity.phase, clock.current = MOVE, entity.index
            return True
    return False


@subroutine
def set_broken(s: State, entity: Row, broken: int) -> None:
    """Break or mend the servers of a failure, and pause or resume the services that use them."""
    failure = s.failures[entity.failure]
    pool = s.pools[failure.pool]
    note(s, codes.BREAKS_DOWN if broken else codes.REPAIRED, entity, entity.failure, 0.0)
    for index in range(failure.units, failure.units_end):
        unit = s.units[index]
        unit.broken = broken
        review(s, unit)
        if unit.holder != NONE and pool.pauses:
            holder = s.entities[unit.holder]
            if broken:
                pause(s, holder)
            elif holder.phase == WORK and s.slots[2 * holder.index] == NONE:
                schedule(s, holder, WORK, 0.0)
    if not broken and s.groups[pool.group].waiting:
        mark_changed(s, pool.group)


@inlined
def any_down(s: State, first: int) -> bool:
    """Whether a breakdown has stopped any of a list of servers."""
    while first != NONE:
        if s.units[first].state == codes.DOWN:
            return True
        first = s.units[first].next_held
    return False

"""The phases of a visit to a station. Each returns the index of the entity that goes on at once, or `NONE`."""

import math

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NO_LIMIT, NONE
from dss.systems.process.engine.compiled import servers, state, stocks
from dss.systems.process.engine.compiled.calendar import cancel, schedule, set_timer
from dss.systems.process.engine.compiled.entities import create, discard
from dss.systems.process.engine.compiled.queues import enqueue
from dss.systems.process.engine.compiled.records import change, note, observe
from dss.systems.process.engine.compiled.servers import NO_PRIORITY, mark_changed
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.compiled.values import draw, holds, value_of
from dss.systems.process.engine.depletion import TOLERANCE
from dss.systems.process.engine.tables import Row


@inlined
def count_waiting(s: State, entity: Row, station: Row, step: float) -> None:
    """Count an entity as waiting, or no longer."""
    now = s.clock[0].now
    change(s.meters[station.meter + codes.WAITING], step, now)
    change(s.meters[s.sources[entity.source].meter + codes.CLASS_WAITING], step, now)


@inlined
def open_stretches(s: State, entity: Row, first: int, end: int) -> None:
    """Start timing the stretches of some items, unless they are being timed."""
    for at in range(first, end):
        if s.attributes[entity.original + 1, s.items[at].target] < 0:
            s.attributes[entity.original + 1, s.items[at].target] = s.clock[0].now


@inlined
def close_stretches(s: State, entity: Row, first: int, end: int) -> None:
    """Stop timing the stretches of some items."""
    clock = s.clock[0]
    for at in range(first, end):
        item = s.items[at]
        start = s.attributes[entity.original + 1, item.count]
        s.attributes[entity.original + 1, item.count] = -1.0
        if start >= clock.warm_up and holds(s, item.value, entity):
            observe(s, item.target, clock.now - start, codes.SERVED)


@inlined
def set_attributes(s: State, entity: Row, step: Row) -> None:
    """Set the attributes that a step sets, in order."""
    for at in range(step.sets, step.sets_end):
        s.attributes[entity.index + 1, s.items[at].target] = value_of(s, s.items[at].value, entity)


@inlined
def arrive(s: State, entity: Row, step: Row) -> Row:
    """Times are drawn whether or not they will be needed, so that a customer brings the same to every option."""
    clock = s.clock[0]
    set_attributes(s, entity, step)
    if step.station == NONE:
        entity.phase = state.ROUTE
        return entity.index
    station = s.stations[step.station]
    open_stretches(s, entity, station.opens, station.opens_end)
    entity.remaining = value_of(s, step.service, entity)
    entity.patience = -1.0 if step.patience == NONE else value_of(s, step.patience, entity)
    entity.priority = value_of(s, step.priority, entity)
    entity.reached = entity.since = clock.now
    entity.visited, entity.started, entity.weight, entity.cursor = 1, 0, 1, step.takes
    note(s, codes.REACHES, entity, station.index, 0.0)
    limited = station.limit < NO_LIMIT and not entity.admitted
    full = limited and (s.queues[station.gate].length > 0 or servers.is_full(s, station, entity.priority))
    change(s.meters[station.meter + codes.PRESENT], 1.0, clock.now)
    count_waiting(s, entity, station, 1.0)
    entity.phase = state.REQUEST
    if full:
        entity.phase, entity.outcome = state.GIVE_UP, codes.LOST
    elif station.batch > 1:
        return _gather_batch(s, entity, station)
    elif station.join > 1:
        return _gather_pieces(s, entity, station)
    return entity.index


@subroutine
def _gather_batch(s: State, entity: Row, station: Row) -> Row:
    """The last to come carries the others."""
    if station.gathered + 1 == station.batch:
        entity.members, entity.weight = station.first_gathered, station.batch
        station.first_gathered, station.gathered = NONE, 0
        return entity.index
    if station.gathered:
        s.entities[station.last_gathered].next = entity.index
    else:
        station.first_gathered = entity.index
    station.last_gathered, entity.next, entity.phase = entity.index, NONE, state.GATHERED
    station.gathered += 1
    return NONE


@subroutine
def _gather_pieces(s: State, entity: Row, station: Row) -> Row:
    """The last to come carries the others, until they become one with it at the start of the service."""
    clock, original = s.clock[0], s.entities[entity.original]
    if entity.original == entity.index:
        clock.status, clock.place, clock.source, clock.number = codes.UNFILLED_JOIN, station.index, entity.source, 1.0
        return NONE
    here, index = 1, original.members
    while index != NONE:
        here += s.steps[s.entities[index].step].station == station.index
        index = s.entities[index].next
    if here < station.join:
        entity.next, original.members, entity.phase = original.members, entity.index, state.GATHERED
        original.gathered += 1
        original.phase = state.CLOSE
        return original.index
    index, previous = original.members, NONE
    while index != NONE:
        piece = s.entities[index]
        index = piece.next
        if s.steps[piece.step].station != station.index:
            previous = piece.index
            continue
        if previous == NONE:
            original.members = index
        else:
            s.entities[previous].next = index
        piece.next, entity.members, piece.phase = entity.members, piece.index, state.DORMANT
    original.gathered -= here - 1
    entity.weight = here
    return entity.index


@inlined
def _start_patience(s: State, entity: Row) -> None:
    if entity.patience >= 0 and s.slots[2 * entity.index + 1] == NONE:
        set_timer(s, 2 * entity.index + 1, entity.patience)


@inlined
def request(s: State, entity: Row, step: Row, station: Row) -> Row:
    """Take the station's servers, unless someone else may have a better claim.

    A random order gives each a turn that is an exponential time after the last turn served. As that has no memory,
    everyone of one priority is then equally likely to be next.
    """
    clock = s.clock[0]
    clock.tickets += 1
    entity.ticket, entity.order = clock.tickets, 0.0
    if station.discipline == codes.LIFO:
        entity.order = -float(entity.ticket)
    elif station.discipline == codes.SHORTEST:
        entity.order = entity.remaining
    elif station.discipline == codes.RANDOM:
        entity.order = s.steps[step.peer].last_drawn - math.log1p(-draw(s, step.lottery))
    if not s.queues[station.queue].length and not s.groups[station.group].changed:
        option = servers.find_option(s, station, NO_PRIORITY)
        if option != NONE:
            servers.acquire(s, entity, s.options[option])
            return entity.index
    servers.wait_for_servers(s, entity, station)
    note(s, codes.QUEUES, entity, station.index, s.meters[station.meter + codes.WAITING].count)
    _start_patience(s, entity)
    if station.preempts:
        mark_changed(s, station.group)
    return NONE


@subroutine
def _wait_for_stock(s: State, entity: Row, stock: Row, queue: int, amount: float) -> None:
    clock = s.clock[0]
    clock.tickets += 1
    entity.amount = amount
    enqueue(s, queue, entity, 0.0, float(clock.tickets))
    servers.hold_up(s, entity, 1)
    mark_changed(s, stock.group)


@subroutine
def take(s: State, entity: Row, step: Row) -> Row:
    """Take from each stock in turn. Someone who is lost for want of one has taken none."""
    short = False
    for at in range(entity.cursor, step.takes_end):
        stock = s.stocks[s.items[at].target]
        stocks.bring_up_to_date(s, stock)
        if stock.policy == codes.LOSE:
            amount = value_of(s, s.items[at].value, entity)
            if stock.level < amount - TOLERANCE:
                s.meters[stock.meter + codes.UNMET].area += amount
                short = True
    if short:
        entity.phase, entity.outcome = state.GIVE_UP, codes.LOST
        return entity.index
    while entity.cursor < step.takes_end:
        item = s.items[entity.cursor]
        stock, amount = s.stocks[item.target], value_of(s, item.value, entity)
        entity.cursor += 1
        if stock.policy == codes.WAIT and (s.queues[stock.takers].length or stock.level < amount - TOLERANCE):
            stock.wanted += amount
            _wait_for_stock(s, entity, stock, stock.takers, amount)
            _start_patience(s, entity)
            return NONE
        stocks.add(s, entity, stock, -amount)
    entity.phase = state.START
    return entity.index


@inlined
def start(s: State, entity: Row, station: Row) -> Row:
    """End the wait of an entity and of those that it carries. Only a visit's first wait counts for the station."""
    clock, index, group = s.clock[0], entity.index, s.groups[station.group]
    if entity.patience >= 0:
        cancel(s, 2 * index + 1)
    while index != NONE:
        one = s.entities[index]
        index = entity.members if one.index == entity.index else one.next
        wait = clock.now - one.since
        one.waited += wait
        count_waiting(s, one, station, -1.0)
        if not entity.started and one.reached >= clock.warm_up:
            observe(s, station.index, wait, codes.SERVED)
        note(s, codes.STARTS, one, station.index, wait)
        if station.join > 1 and one.index != entity.index:
            change(s.meters[station.meter + codes.PRESENT], -1.0, clock.now)
            note(s, codes.MOVES_ON, one, station.index, 0.0)
            s.entities[one.original].pieces -= 1
            discard(clock, one)
    if station.join > 1:
        entity.members, entity.weight = NONE, 1
    if s.queues[station.gate].length:
        mark_changed(s, group.index)
    entity.started, entity.phase = 1, state.WORK
    return entity.index


@inlined
def work(s: State, entity: Row) -> Row:
    """Let the service run, unless a server is down. The repair then wakes the entity."""
    if servers.any_down(s, entity.using) or servers.any_down(s, entity.keeping):
        return NONE
    if entity.remaining > 0:
        schedule(s, entity, state.FINISH, entity.remaining)
        return NONE
    entity.phase = state.FINISH
    return entity.index


@subroutine
def give(s: State, entity: Row, step: Row, station: Row) -> Row:
    """Give to each stock in turn, and then let those of a batch go on in the order in which they came."""
    clock = s.clock[0]
    while entity.cursor < step.gives_end:
        item = s.items[entity.cursor]
        stock, amount = s.stocks[item.target], value_of(s, item.value, entity)
        entity.cursor += 1
        stocks.bring_up_to_date(s, stock)
        if s.queues[stock.givers].length or not stocks.has_room(clock.now, stock, amount):
            entity.since = clock.now
            _wait_for_stock(s, entity, stock, stock.givers, amount)
            return NONE
        stocks.add(s, entity, stock, amount)
    if entity.members == NONE:
        entity.phase = state.ROUTE
        return entity.index
    while entity.members != NONE:
        member = s.entities[entity.members]
        entity.members = member.next
        note(s, codes.ENDS, member, station.index, 0.0)
        schedule(s, member, state.ROUTE, 0.0)
    schedule(s, entity, state.ROUTE, 0.0)
    return NONE


@inlined
def next_step(s: State, entity: Row, step: Row) -> Row:
    """Where an entity goes from a step, or `NONE` if it leaves."""
    if step.always != NONE:
        return step.always
    for index in range(step.rules, step.rules_end):
        rule = s.rules[index]
        if not holds(s, rule.condition, entity):
            continue
        found, fewest, chance = NONE, math.inf, 0.0
        if not rule.shortest and rule.items < rule.items_end and s.items[rule.items].bound < 1:
            chance = draw(s, step.chance)
        for at in range(rule.items, rule.items_end):
            item = s.items[at]
            if rule.shortest:
                present = s.meters[s.stations[s.steps[item.target].station].meter + codes.PRESENT].count
                if present < fewest:
                    found, fewest = item.target, present
            elif chance < item.bound:
                return item.target
        return found
    return NONE


@inlined
def route(s: State, entity: Row, step: Row) -> Row:
    """Choose the next station, and wait here if it blocks. One who returns to this station frees a place in it."""
    clock = s.clock[0]
    entity.destination = next_step(s, entity, step)
    entity.phase, entity.admitted = state.MOVE, 0
    if entity.destination == NONE or step.station == NONE:
        return entity.index
    onward = s.stations[s.steps[entity.destination].station]
    entity.admitted = onward.blocks or onward.index == step.station
    if (
        onward.blocks
        and onward.index != step.station
        and (s.queues[onward.gate].length or servers.is_full(s, onward, NO_PRIORITY))
    ):
        clock.tickets += 1
        entity.since = clock.now
        enqueue(s, onward.gate, entity, 0.0, float(clock.tickets))
        s.groups[onward.group].waiting += 1
        servers.hold_up(s, entity, 1)
        note(s, codes.HELD_UP, entity, onward.index, 0.0)
        return NONE
    return entity.index


@inlined
def give_back(s: State, entity: Row, station: Row) -> None:
    """Keep what was seized; then release; then free the rest. What is freed first is offered first."""
    change(s.meters[station.meter + codes.PRESENT], -1.0, s.clock[0].now)
    entity.held_up = 0
    if entity.using == NONE and station.releases == station.releases_end:
        return
    original, index, needed = s.entities[entity.original], entity.using, NONE
    entity.using = NONE
    while index != NONE:
        unit = s.units[index]
        index = unit.next_held
        if unit.keep:
            unit.holder, unit.next_held, original.keeping = original.index, original.keeping, unit.index
        else:
            unit.next_held, needed = needed, unit.index
    for at in range(station.releases, station.releases_end):
        left, index, previous = s.items[at].count, original.keeping, NONE
        while index != NONE and left:
            unit = s.units[index]
            index = unit.next_held
            if unit.pool != s.items[at].target:
                previous = unit.index
                continue
            if previous == NONE:
                original.keeping = index
            else:
                s.units[previous].next_held = index
            servers.free(s, unit)
            left -= 1
    servers.free_all(s, needed)


@subroutine
def _split(s: State, entity: Row, step: Row) -> None:
    """A whole customer stays behind as the original of its pieces. A piece is replaced by its own."""
    original = s.entities[entity.original]
    for at in range(step.pieces, step.pieces_end):
        piece = create(s, entity.index)
        original.pieces += 1
        original.piece_count += 1
        piece.original, piece.piece, piece.step = original.index, original.piece_count, s.items[at].target
        piece.source, piece.number, piece.open, piece.waited = entity.source, entity.number, entity.open, entity.waited
        piece.visited, piece.admitted = 1, s.stations[s.steps[piece.step].station].blocks
        schedule(s, piece, state.ARRIVE, 0.0)
    entity.phase = state.DORMANT
    if entity.index != original.index:
        original.pieces -= 1
        discard(s.clock[0], entity)


@inlined
def move(s: State, entity: Row, step: Row) -> Row:
    """Leave the station: for the next, for several as pieces, or for good. A repair ends here."""
    if step.station != NONE:
        station = s.stations[step.station]
        if station.closes < station.closes_end:
            close_stretches(s, entity, station.closes, station.closes_end)
        give_back(s, entity, station)
        note(s, codes.MOVES_ON, entity, station.index, 0.0)
    if entity.failure != NONE:
        entity.phase = state.RUN
    elif step.pieces < step.pieces_end:
        _split(s, entity, step)
        return NONE
    elif entity.destination == NONE:
        entity.phase = state.LEAVE
    else:
        entity.step, entity.phase = entity.destination, state.ARRIVE
    return entity.index


@subroutine
def give_up(s: State, entity: Row, station: Row) -> Row:
    """End a visit without service, for an entity and for those that it carries."""
    clock = s.clock[0]
    if entity.queue == station.queue:
        servers.stop_waiting(s, entity, station)
    elif entity.queue != NONE:
        stock = s.stocks[s.items[entity.cursor - 1].target]
        stocks.bring_up_to_date(s, stock)
        s.meters[stock.meter + codes.UNMET].area += entity.amount
        stocks.withdraw(s, entity, stock)
        mark_changed(s, stock.group)
    cancel(s, 2 * entity.index + 1)
    servers.free_all(s, entity.using)
    entity.using = NONE
    while entity.members != NONE:
        member = s.entities[entity.members]
        entity.members, member.outcome = member.next, entity.outcome
        schedule(s, member, state.GIVE_UP, 0.0)
    wait = clock.now - entity.since
    entity.waited += wait
    count_waiting(s, entity, station, -1.0)
    change(s.meters[station.meter + codes.PRESENT], -1.0, clock.now)
    if entity.reached >= clock.warm_up:
        observe(s, station.index, wait, entity.outcome)
    note(s, codes.MOVES_ON, entity, station.index, float(entity.outcome))
    if s.groups[station.group].waiting:
        mark_changed(s, station.group)
    entity.phase = state.LEAVE
    return entity.index

"""The compiled engine's main loop, with the arrival and the departure of customers and the model's own timers."""

from collections.abc import Callable
from pathlib import Path

from dss.models.compiling import inlined, lean_kernel, source_digest, subroutine
from dss.systems.process import expressions
from dss.systems.process.engine import codes, depletion
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled import servers, simple_visits, state, stocks, uniforms, visits
from dss.systems.process.engine.compiled.calendar import any_open, next_time, schedule, take_next
from dss.systems.process.engine.compiled.entities import create, discard
from dss.systems.process.engine.compiled.pointers import by_reference
from dss.systems.process.engine.compiled.records import ask_for_upkeep, change, note, observe
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.compiled.values import draw, value_of
from dss.systems.process.engine.tables import Row


@inlined
def _begin_stay(s: State, customer: Row) -> None:
    clock = s.clock[0]
    customer.arrived, customer.waited = clock.now, 0.0
    s.meters[s.sources[customer.source].meter + codes.CLASS_ARRIVED].area += 1
    visits.open_stretches(s, customer, clock.arrival_stretches, clock.arrival_stretches_end)


@inlined
def _end_stay(s: State, customer: Row) -> None:
    clock, outcome, tally = s.clock[0], customer.outcome, s.sources[customer.source].tally
    stay = clock.now - customer.arrived
    s.meters[codes.DEPARTED].area += outcome == codes.SERVED
    if customer.arrived >= clock.warm_up:
        observe(s, clock.all_tally, customer.waited, outcome)
        observe(s, tally, customer.waited, outcome)
        if clock.periods > 1:
            period = int(customer.arrived // clock.period) % clock.periods
            observe(s, clock.period_tally + period, customer.waited, outcome)
        if outcome == codes.SERVED:
            observe(s, clock.all_tally + 1, stay, outcome)
            observe(s, tally + 1, stay, outcome)
    note(s, codes.LEAVES, customer, outcome, customer.waited)


@inlined
def _spawn(s: State) -> Row:
    clock = s.clock[0]
    source, customer = s.sources[clock.spawning], create(s, NONE)
    clock.to_spawn -= 1
    source.created += 1
    customer.source, customer.number, customer.open = clock.spawning, source.created, source.open
    customer.step, customer.phase = source.step, state.ARRIVE
    clock.open += source.open
    change(s.meters[codes.IN_SYSTEM], 1.0, clock.now)
    _begin_stay(s, customer)
    note(s, codes.ARRIVES, customer, NONE, 0.0)
    return customer.index


@subroutine
def _lap(s: State, entity: Row) -> None:
    """One who never leaves ends a stay, and begins the next, on coming back to its first station."""
    clock, original = s.clock[0], s.entities[entity.original]
    visits.close_stretches(s, entity, clock.stretches, clock.stretches_end)
    original.waited = entity.waited
    _end_stay(s, original)
    _begin_stay(s, original)
    entity.waited = 0.0


@inlined
def _leave(s: State, entity: Row) -> Row:
    """An original has the worst outcome and the longest wait of its pieces."""
    clock, original = s.clock[0], s.entities[entity.original]
    original.outcome, original.waited = max(original.outcome, entity.outcome), max(original.waited, entity.waited)
    if original.pieces <= 1 and original.outcome == codes.SERVED:
        visits.close_stretches(s, entity, clock.stretches, clock.stretches_end)
    if entity.index != original.index:
        original.pieces -= 1
        discard(clock, entity)
    original.phase = state.CLOSE
    return original.index


@inlined
def _close(s: State, original: Row) -> None:
    """Let an original leave if no piece of it can go on. Pieces that wait for one that was lost are discarded."""
    clock = s.clock[0]
    original.phase = state.DORMANT
    if original.pieces > original.gathered:
        return
    while original.members != NONE:
        piece = s.entities[original.members]
        station, original.members = s.stations[s.steps[piece.step].station], piece.next
        if original.outcome == codes.SERVED:
            clock.status, clock.place, clock.source = codes.UNFILLED_JOIN, station.index, original.source
            return
        visits.count_waiting(s, piece, station, -1.0)
        change(s.meters[station.meter + codes.PRESENT], -1.0, clock.now)
        note(s, codes.MOVES_ON, piece, station.index, float(original.outcome))
        discard(clock, piece)
    if original.keeping != NONE and original.outcome == codes.SERVED:
        clock.status, clock.place, clock.source = codes.STILL_HOLDING, s.units[original.keeping].pool, original.source
        return
    servers.free_all(s, original.keeping)
    change(s.meters[codes.IN_SYSTEM], -1.0, clock.now)
    clock.open -= original.open
    clock.last_departure = clock.now
    _end_stay(s, original)
    discard(clock, original)


@inlined
def _keep_time(s: State, entity: Row) -> Row:
    """The phases of the entities that are not customers. `cursor` counts the times that each has gone off."""
    clock, phase = s.clock[0], entity.phase
    again = -1.0
    if phase <= state.CLOSING:
        pool = s.pools[entity.subject]
        periods = pool.roster_end - pool.roster
        count = (
            max(pool.rostered, pool.closing)
            if phase == state.CLOSING
            else s.items[pool.roster + entity.cursor % periods].count
        )
        servers.staff(s, entity, pool, count)
        if phase == state.ROSTER and periods > 1 and (entity.cursor + 1) * clock.period < clock.horizon:
            again = (entity.cursor + 1) * clock.period
    elif phase <= state.SOURCE:
        source = s.sources[entity.subject]
        clock.spawning, clock.to_spawn = entity.subject, source.population if phase == state.POPULATE else 1
        if phase == state.SOURCE and source.group != NONE:
            clock.to_spawn = int(min(value_of(s, source.group, entity), 1e18) + 0.5)
        if source.times != NONE and entity.cursor < source.most:
            time, phase = draw(s, source.times), state.SOURCE
            again = time if time < clock.horizon else -1.0
    elif phase <= state.FAIL:
        if phase == state.FAIL or entity.visited:
            servers.set_broken(s, entity, phase - state.RUN)
        if phase == state.FAIL:
            entity.number += 1
            entity.phase = state.ARRIVE
            return entity.index
        schedule(s, entity, state.FAIL, value_of(s, s.failures[entity.failure].up_time, entity))
    elif phase == state.DELIVER:
        stocks.deliver(s, entity)
    else:
        stock = s.stocks[entity.subject]
        servers.mark_changed(s, stock.group)
        if phase == state.REVIEW:
            stock.due, again = 1, (entity.cursor + 1) * stock.review
    if again >= 0:
        entity.cursor += 1
        schedule(s, entity, phase, max(again - clock.now, 0.0))
    return NONE


@inlined
def _count_event(clock: Row) -> None:
    clock.budget -= 1
    if clock.budget == 0:
        ask_for_upkeep(clock)


@inlined
def _go_on(s: State, entity: Row) -> Row:
    """Run an entity's next phase, and those that follow it at once. Returns the entity that goes on, or `NONE`."""
    if entity.phase == state.FINISH and s.steps[entity.step].simple:
        simple_visits.finish(s, entity, s.steps[entity.step])
    if entity.phase == state.ARRIVE:
        _count_event(s.clock[0])
        step = s.steps[entity.step]
        if step.lap and entity.visited:
            _lap(s, entity)
        if step.simple:
            return simple_visits.arrive(s, entity, step)
    if entity.phase < state.LEAVE:
        return _visit(s, entity)
    if entity.phase >= state.ROSTER:
        _count_event(s.clock[0])
        return _keep_time(s, entity)
    if entity.phase == state.LEAVE:
        return _leave(s, entity)
    _close(s, entity)
    return NONE


@subroutine
def _visit(s: State, entity: Row) -> Row:
    """The phases of any visit."""
    index, step = entity.index, s.steps[entity.step]
    station = s.stations[max(step.station, 0)]
    going = index
    if entity.phase == state.ARRIVE:
        going = visits.arrive(s, entity, step)
    if going == index and entity.phase == state.REQUEST:
        going = visits.request(s, entity, step, station)
    if going == index and entity.phase == state.TAKE and step.takes < step.takes_end:
        going = visits.take(s, entity, step)
    if going == index and state.TAKE <= entity.phase <= state.START:
        going = visits.start(s, entity, station)
    if going == index and entity.phase == state.WORK:
        going = visits.work(s, entity)
    if going == index and entity.phase == state.FINISH:
        s.meters[station.meter + codes.FINISHED].area += entity.weight
        note(s, codes.ENDS, entity, station.index, 0.0)
        alone = step.gives == step.gives_end and entity.members == NONE
        entity.phase, entity.cursor = state.ROUTE if alone else state.GIVE, step.gives
    if going == index and entity.phase == state.GIVE:
        going = visits.give(s, entity, step, station)
    if going == index and entity.phase == state.ROUTE:
        going = visits.route(s, entity, step)
    if going == index and entity.phase == state.MOVE:
        going = visits.move(s, entity, step)
    if going == index and entity.phase == state.GIVE_UP:
        going = visits.give_up(s, entity, station)
    return going


@inlined
def _hand_out(s: State, group: Row) -> Row:
    """Let one go on who waits for a group's servers or stock. Returns whether anything happened."""
    if group.pool != NONE:
        return simple_visits.offer(s, group)
    return servers.offer(s, group) if group.stock == NONE else stocks.settle(s, s.stocks[group.stock])


@inlined
def _may_advance(s: State) -> bool:
    """Whether the clock may move to the next timer. If not, the status says why."""
    clock = s.clock[0]
    if not clock.draining:
        if next_time(s) < clock.until:
            return True
        clock.now, clock.status = clock.until, codes.REACHED
        return False
    if any_open(s):
        clock.grace, clock.moved = 0, 1
        return True
    if clock.open and clock.soon and clock.grace:
        clock.grace -= 1
        return True
    clock.status = codes.EMPTIED if not clock.open else codes.STALLED if clock.moved else codes.STILL_STALLED
    return False


def _entry(digest: int) -> Callable[[State], int]:
    def run(arrays: State) -> int:
        """Go on until `clock.status` gives a reason to stop."""
        s = by_reference(arrays)
        clock = s.clock[0]
        for index in range(s.streams.shape[0]):
            if s.streams[index].next == s.streams[index].end:
                uniforms.start(s, index)
        while clock.status == codes.RUNNING:
            if clock.current == NONE:
                if clock.to_spawn:
                    clock.current = _spawn(s)
                elif clock.closing:  # The first entities are the pools' rosters.
                    clock.current = clock.pools - clock.closing
                    clock.closing -= 1
                    s.entities[clock.current].phase = state.CLOSING
                elif clock.first_changed != NONE and not next_time(s) <= clock.now:
                    group = s.groups[clock.first_changed]
                    if not _hand_out(s, group):
                        group.changed, clock.first_changed = 0, group.next
                    continue
                elif next_time(s) <= clock.now or _may_advance(s):
                    clock.now, timer = next_time(s), take_next(s)
                    clock.current = timer >> 1
                    if timer & 1:
                        s.entities[timer >> 1].phase, s.entities[timer >> 1].outcome = state.GIVE_UP, codes.RENEGED
                else:
                    break
            clock.current = _go_on(s, s.entities[clock.current])
        return digest  # Numba's cache is keyed by the closure, so an edit to any of the sources compiles afresh.

    return lean_kernel(run)


run = _entry(
    source_digest(*Path(__file__).parent.glob("*.py"), codes.__file__, depletion.__file__, expressions.__file__)
)

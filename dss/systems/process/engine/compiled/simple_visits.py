"""The commonest kind of visit, without the phases and the checks that it does not need.

A simple visit is first come, first served, for at most one server, with no limit, patience, stock, batch or split. The
results are those of `visits`, which runs all other visits, and every visit of a traced run.
"""

from dss.models.compiling import inlined
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled import servers, state, visits
from dss.systems.process.engine.compiled.queues import first_in
from dss.systems.process.engine.compiled.records import change, observe
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.compiled.values import value_of
from dss.systems.process.engine.tables import Row


@inlined
def arrive(s: State, entity: Row, step: Row) -> Row:
    """Start the service, or join the queue. Returns the entity if it goes on at once, or else `NONE`."""
    clock = s.clock[0]
    if step.sets < step.sets_end:
        visits.set_attributes(s, entity, step)
    if step.station == NONE:
        _move_on(entity, visits.next_step(s, entity, step))
        return entity.index
    station = s.stations[step.station]
    if station.opens < station.opens_end:
        visits.open_stretches(s, entity, station.opens, station.opens_end)
    entity.remaining, entity.visited, entity.weight = value_of(s, step.service, entity), 1, 1
    change(s.meters[station.meter + codes.PRESENT], 1.0, clock.now)
    if station.pool == NONE or not (
        s.pools[station.pool].first_idle == NONE or s.queues[station.queue].length or s.groups[station.group].changed
    ):
        return _start(s, entity, station, clock.now)
    clock.tickets += 1
    entity.since, entity.phase = clock.now, state.REQUEST
    entity.priority, entity.order, entity.ticket = s.values[step.priority].number, 0.0, clock.tickets
    visits.count_waiting(s, entity, station, 1.0)
    servers.wait_for_servers(s, entity, station)
    return NONE


@inlined
def _start(s: State, entity: Row, station: Row, since: float) -> Row:
    clock = s.clock[0]
    wait, counted = clock.now - since, since >= clock.warm_up
    if counted:
        observe(s, station.index, wait, codes.SERVED)
    if station.pool != NONE:
        pool = s.pools[station.pool]
        servers.take_idle(s, entity, pool, station.seizes)
        if counted and pool.tally != NONE:
            observe(s, pool.tally, wait, codes.SERVED)
    entity.phase = state.WORK
    return visits.work(s, entity)


@inlined
def offer(s: State, group: Row) -> bool:
    """As `servers.offer`, for a group whose visits are all simple."""
    if not group.waiting or s.pools[group.pool].first_idle == NONE:
        return False
    best = NONE
    for at in range(group.stations, group.stations_end):
        queue = s.stations[s.items[at].target].queue
        if s.queues[queue].length:
            first = first_in(s, queue)
            if best == NONE or servers.more_urgent(first, s.entities[best]):
                best = first.index
    clock, entity = s.clock[0], s.entities[best]
    station = s.stations[s.steps[entity.step].station]
    servers.stop_waiting(s, entity, station)
    visits.count_waiting(s, entity, station, -1.0)
    entity.waited += clock.now - entity.since
    clock.current = _start(s, entity, station, entity.since)
    return True


@inlined
def finish(s: State, entity: Row, step: Row) -> None:
    """End the service, and leave the station."""
    station = s.stations[step.station]
    s.meters[station.meter + codes.FINISHED].area += 1
    destination = visits.next_step(s, entity, step)
    if station.closes < station.closes_end:
        visits.close_stretches(s, entity, station.closes, station.closes_end)
    visits.give_back(s, entity, station)
    _move_on(entity, destination)


@inlined
def _move_on(entity: Row, destination: int) -> None:
    entity.admitted = 0
    if destination != NONE:
        entity.step, entity.phase = destination, state.ARRIVE
    else:
        entity.phase = state.LEAVE if entity.failure == NONE else state.RUN

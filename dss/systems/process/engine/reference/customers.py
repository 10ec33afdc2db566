"""The life of a customer, as a SimPy process. A repair visits its station in the same way."""

import itertools
import math
from collections import defaultdict
from collections.abc import Generator
from typing import Any

import simpy

from dss.common import limits
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.depletion import TOLERANCE
from dss.systems.process.engine.interface import Halt
from dss.systems.process.engine.reference.servers import Servers
from dss.systems.process.engine.reference.stocks import Stocks
from dss.systems.process.engine.reference.world import Entity, Process, World
from dss.systems.process.engine.tables import Row

Stage = Generator[simpy.Event, Any, bool]
"""A part of a visit, which returns whether the customer goes on."""


class Customers:
    """All the customers of one replication."""

    def __init__(self, world: World, servers: Servers, stocks: Stocks) -> None:
        self.world, self.servers, self.stocks = world, servers, stocks
        self.live: dict[Entity, None] = {}
        self.gathering: defaultdict[int, list[Entity]] = defaultdict(list)
        self.last_departure = 0.0

    def arrivals(self, index: int) -> Process:
        """Start the population of a source, and then each of its arrivals."""
        w, source = self.world, self.world.sources[index]
        yield w.env.timeout(0)
        count = source.population
        for arrival in itertools.count():
            for _ in range(min(count, limits.ENTITIES + 1)):
                customer = Entity(index, list(w.tables.attributes))
                customer.process = w.env.process(self._stay(customer, source))
            time = next(w.draws[source.times]) if source.times != NONE and arrival < source.most else math.inf
            if not time < w.tables.horizon:
                return
            yield w.env.timeout(max(float(time) - w.now, 0))
            count = 1 if source.group == NONE else int(w.value(source.group, Entity(index, [])) + 0.5)

    def breakdowns(self, index: int) -> Process:
        """Let some servers fail, and be repaired, for ever."""
        w, failure = self.world, self.world.failures[index]
        repair = Entity(len(w.sources) - 1, list(w.tables.attributes), process=w.env.active_process)
        yield w.env.timeout(0)
        while True:
            yield w.env.timeout(w.value(failure.up_time, repair))
            self.servers.set_broken(index, True)
            repair.number += 1
            repair.down = w.listed(failure, "units", w.units)
            self.live[repair] = None
            yield from self._visit(repair, w.steps[failure.step], admitted=True)
            self._move_on(repair)
            del self.live[repair]
            self.servers.set_broken(index, False)

    def _stay(self, customer: Entity, source: Row) -> Process:
        w, entry = self.world, self.world.steps[source.step]
        source.created += 1
        customer.number = source.created
        self._enter(customer)
        w.change(codes.IN_SYSTEM, 1)
        self._begin_stay(customer)
        w.note(codes.ARRIVES, customer, NONE)
        self._set(customer, entry)
        yield from self._journey(customer, self._next_step(customer, entry), admitted=False)

    def _journey(self, entity: Entity, step: Row, *, admitted: bool) -> Process:
        """Visit station after station, until the entity leaves, is lost, is split or is joined to another."""
        w = self.world
        while step is not None:
            if step.lap and (entity.step or entity.whole):
                self._close_stretches(entity, w.items[w.tables.stretches.start : w.tables.stretches.stop])
                entity.original.waited = entity.waited
                self._end_stay(entity.original)
                self._begin_stay(entity.original)
                entity.waited = 0.0
            if not (yield from self._visit(entity, step, admitted=admitted)):
                self._give_up(entity)
                return
            step, here = self._next_step(entity, step), entity.station
            onward = step and w.stations[step.station]
            admitted = bool(onward and (onward.blocks or onward is here))
            if admitted and onward is not here and (w.queues[onward.gate] or self.servers.is_full(onward)):
                entity.since = w.now
                w.enqueue(onward.gate, entity)
                self.servers.hold_up(entity, True)
                w.note(codes.HELD_UP, entity, onward.index)
                yield w.sleep(entity)
            self._move_on(entity)
            if pieces := w.listed(entity.step, "pieces"):
                self._split(entity, pieces)
                return
        self._leave(entity)

    def _visit(self, entity: Entity, step: Row, *, admitted: bool) -> Stage:
        w, station = self.world, self.world.stations[step.station]
        self._reach(entity, step)
        full = not admitted and (w.queues[station.gate] or self.servers.is_full(station, entity.priority))
        w.change(station.meter + codes.PRESENT, 1)
        self.servers.count_waiting(entity, 1)
        if full:
            entity.outcome = codes.LOST
            return False
        if not self._gathered(entity):
            carries = yield w.sleep(entity)
            if not carries:
                return entity.outcome == codes.SERVED
        yield from self._request(entity)
        if not (yield from self._take(entity)):
            return False
        yield from self._work(entity)
        w.meters[station.meter + codes.FINISHED].area += 1 + len(entity.members)
        w.note(codes.ENDS, entity, station.index)
        yield from self._give(entity)
        if members := entity.members:
            entity.members = []
            for member in members:
                w.note(codes.ENDS, member, station.index)
                member.wakeup.succeed()
            yield w.env.timeout(0)
        return True

    def _reach(self, entity: Entity, step: Row) -> None:
        w = self.world
        w.count_event()
        entity.step, entity.station = step, w.stations[step.station]
        self._set(entity, step)
        self._open_stretches(entity, w.listed(entity.station, "opens"))
        entity.remaining = w.value(step.service, entity)
        entity.patience = None if step.patience == NONE else w.value(step.patience, entity)
        entity.priority = w.value(step.priority, entity)
        entity.reached = entity.since = w.now
        entity.started = False
        w.note(codes.REACHES, entity, step.station)

    def _gathered(self, entity: Entity) -> bool:
        """Whether the entity completes a batch or a join, and so carries the others; or there is none."""
        station, original = entity.station, entity.original
        if station.batch > 1:
            if len(self.gathering[station.index]) + 1 < station.batch:
                self.gathering[station.index].append(entity)
                return False
            entity.members = self.gathering.pop(station.index)
        elif station.join > 1:
            here = [piece for piece in original.at_joins if piece.station is station]
            if not entity.whole:
                raise Halt(codes.UNFILLED_JOIN, station.index, entity.source)
            if len(here) + 1 < station.join:
                original.at_joins.append(entity)
                self._close(original)
                return False
            entity.members, original.at_joins = here, [piece for piece in original.at_joins if piece not in here]
        return True

    def _request(self, entity: Entity) -> Process:
        w, station, step = self.world, entity.station, entity.step
        entity.ticket = next(w.tickets)
        if station.discipline == codes.RANDOM:
            entity.order = w.steps[step.peer].last_drawn - math.log1p(-next(w.draws[step.lottery]))
        else:
            entity.order = {codes.FIFO: 0, codes.LIFO: -entity.ticket, codes.SHORTEST: entity.remaining}[
                station.discipline
            ]
        contested = w.queues[station.queue] or w.groups[station.group].changed
        if not contested and (items := self.servers.find_option(station)) is not None:
            self.servers.acquire(entity, items)
            return
        self.servers.enqueue(entity)
        w.note(codes.QUEUES, entity, station.index, w.meters[station.meter + codes.WAITING].count)
        self._start_patience(entity)
        if station.preempts:
            w.mark_changed(station.group)
        yield w.sleep(entity)

    def _start_patience(self, entity: Entity) -> None:
        """One who gives up is never woken, so its process just ends there."""

        def run_out(deadline: simpy.Event) -> None:
            if deadline is entity.deadline:
                entity.outcome = codes.RENEGED
                self._give_up(entity)

        if entity.patience is not None and not entity.deadline:
            entity.deadline = self.world.env.timeout(entity.patience)
            entity.deadline.callbacks.append(run_out)

    def _take(self, entity: Entity) -> Stage:
        w, items = self.world, self.world.listed(entity.step, "takes")
        for item in items:
            stock = self.stocks.get(item.target)
            if stock.policy == codes.LOSE and stock.level < (amount := w.value(item.value, entity)) - TOLERANCE:
                w.meters[stock.meter + codes.UNMET].area += amount
                entity.outcome = codes.LOST
        for item in items if entity.outcome == codes.SERVED else ():
            stock, entity.amount = self.stocks.get(item.target), w.value(item.value, entity)
            if stock.policy == codes.WAIT and (w.queues[stock.takers] or stock.level < entity.amount - TOLERANCE):
                stock.wanted += entity.amount
                self._start_patience(entity)
                yield from self._wait_for_stock(entity, stock, stock.takers)
            else:
                self.stocks.add(stock, -entity.amount)
        return entity.outcome == codes.SERVED

    def _give(self, entity: Entity) -> Process:
        w = self.world
        for item in w.listed(entity.step, "gives"):
            entity.amount = w.value(item.value, entity)
            stock = self.stocks.get(item.target)
            if w.queues[stock.givers] or not self.stocks.has_room(stock, entity.amount):
                entity.since = w.now
                yield from self._wait_for_stock(entity, stock, stock.givers)
            else:
                self.stocks.add(stock, entity.amount)

    def _wait_for_stock(self, entity: Entity, stock: Row, queue: int) -> Process:
        self.world.enqueue(queue, entity)
        self.servers.hold_up(entity, True)
        self.world.mark_changed(stock.group)
        yield self.world.sleep(entity)
        self.servers.hold_up(entity, False)

    def _work(self, entity: Entity) -> Process:
        """The service, which a breakdown may pause and a more urgent customer may interrupt."""
        w = self.world
        while True:
            if not entity.working:
                self._start(entity)
            if any(unit.state == codes.DOWN for unit in (*entity.using, *entity.keeping)):
                yield w.sleep(entity)
                continue
            try:
                if (service := entity.remaining) > 0:
                    entity.running, entity.remaining = True, w.now + service
                    yield w.env.timeout(service)
                entity.working = entity.running = False
                return
            except simpy.Interrupt:
                pass
            yield entity.wakeup

    def _start(self, entity: Entity) -> None:
        w, station = self.world, entity.station
        for one in (entity, *entity.members):
            wait = w.now - one.since
            one.waited += wait
            self.servers.count_waiting(one, -1)
            if not entity.started:
                w.observe(station.index, one.reached, wait)
            w.note(codes.STARTS, one, station.index, wait)
            if station.join > 1 and one is not entity:
                self._discard(one, codes.SERVED)
        if station.join > 1:
            entity.members = []
        if w.queues[station.gate]:
            w.mark_changed(station.group)
        entity.deadline, entity.started, entity.working = None, True, True

    def _next_step(self, entity: Entity, step: Row) -> Row:
        w = self.world
        for rule in w.listed(step, "rules", w.rules):
            if rule.condition == NONE or w.value(rule.condition, entity):
                items = w.listed(rule, "items")
                if rule.shortest:
                    steps = (w.steps[item.target] for item in items)
                    return min(steps, key=lambda one: w.meters[w.stations[one.station].meter + codes.PRESENT].count)
                chance = next(w.draws[step.chance]) if items and items[0].bound < 1 else 0.0
                return next((w.steps[item.target] for item in items if chance < item.bound), None)
        return None

    def _move_on(self, entity: Entity) -> None:
        """Keep what was seized; then release; then free the rest."""
        w, station, original = self.world, entity.station, entity.original
        self._close_stretches(entity, w.listed(station, "closes"))
        taken, entity.using, entity.held_up = entity.using[::-1], [], False
        original.keeping[:0] = [unit for unit in taken if unit.keep]
        for unit in original.keeping:
            unit.holder = original
        needed = [unit for unit in taken if not unit.keep]
        for item in w.listed(station, "releases"):
            released = [unit for unit in original.keeping if unit.pool == item.target][: item.count]
            original.keeping = [unit for unit in original.keeping if not any(unit is one for one in released)]
            self.servers.free(released)
        self.servers.free(needed)
        w.change(station.meter + codes.PRESENT, -1)
        w.note(codes.MOVES_ON, entity, station.index)

    def _split(self, entity: Entity, items: list[Row]) -> None:
        w, original = self.world, entity.original

        def journey(piece: Entity, step: Row, start: simpy.Event) -> Process:
            yield start
            yield from self._journey(piece, step, admitted=w.stations[step.station].blocks)

        for item in items:
            original.pieces, original.pieces_made = original.pieces + 1, original.pieces_made + 1
            piece = Entity(entity.source, list(entity.attributes), entity.number, original.pieces_made, original)
            piece.waited, piece.process = (
                entity.waited,
                w.env.process(journey(piece, w.steps[item.target], w.env.timeout(0))),
            )
            self._enter(piece)
        if entity.whole:
            original.pieces -= 1
            del self.live[entity]

    def _give_up(self, entity: Entity) -> None:
        w, station = self.world, entity.station
        if entity.queue == station.queue:
            self.servers.dequeue(entity)
        elif entity.queue != NONE:
            stock = self.stocks.get(entity.queue // 2 - len(w.stations))
            w.meters[stock.meter + codes.UNMET].area += entity.amount
            self.stocks.withdraw(stock, entity)
            w.mark_changed(stock.group)
        self.servers.free(entity.using)
        for member in entity.members:
            member.outcome = entity.outcome
            member.wakeup.succeed()
        entity.deadline, entity.waited = None, entity.waited + (w.now - entity.since)
        self.servers.count_waiting(entity, -1)
        w.change(station.meter + codes.PRESENT, -1)
        w.observe(station.index, entity.reached, w.now - entity.since, entity.outcome)
        w.note(codes.MOVES_ON, entity, station.index, entity.outcome)
        self.servers.mark_if_awaited(station.group)
        self._leave(entity)

    def _leave(self, entity: Entity) -> None:
        """An original has the worst outcome and the longest wait of its pieces."""
        w, original = self.world, entity.original
        original.outcome, original.waited = max(original.outcome, entity.outcome), max(original.waited, entity.waited)
        if original.pieces <= 1 and original.outcome == codes.SERVED:
            self._close_stretches(entity, w.items[w.tables.stretches.start : w.tables.stretches.stop])
        if entity.whole:
            original.pieces -= 1
            del self.live[entity]
        self._close(original)

    def _close(self, original: Entity) -> None:
        """Let an original leave if no piece of it can go on."""
        if original.pieces > len(original.at_joins):
            return
        for piece in reversed(original.at_joins):
            if original.outcome == codes.SERVED:
                raise Halt(codes.UNFILLED_JOIN, piece.station.index, original.source)
            self.servers.count_waiting(piece, -1)
            self._discard(piece, original.outcome)
        if original.keeping and original.outcome == codes.SERVED:
            raise Halt(codes.STILL_HOLDING, original.keeping[0].pool, original.source)
        self.servers.free(original.keeping)
        self.world.change(codes.IN_SYSTEM, -1)
        self.last_departure = self.world.now
        self._end_stay(original)
        del self.live[original]

    def _enter(self, entity: Entity) -> None:
        self.live[entity] = None
        if len(self.live) > limits.ENTITIES:
            raise Halt(codes.CROWDED, NONE, NONE)

    def _discard(self, piece: Entity, outcome: int) -> None:
        self.world.change(piece.station.meter + codes.PRESENT, -1)
        self.world.note(codes.MOVES_ON, piece, piece.station.index, outcome)
        piece.original.pieces -= 1
        del self.live[piece]

    def _begin_stay(self, customer: Entity) -> None:
        w, items = self.world, self.world.tables.arrival_stretches
        customer.arrived, customer.waited = w.now, 0.0
        w.meters[w.sources[customer.source].meter + codes.CLASS_ARRIVED].area += 1
        self._open_stretches(customer, w.items[items.start : items.stop])

    def _end_stay(self, customer: Entity) -> None:
        w, tables, outcome, arrived = self.world, self.world.tables, customer.outcome, customer.arrived
        w.meters[codes.DEPARTED].area += outcome == codes.SERVED
        for tally in (len(w.stations), w.sources[customer.source].tally):
            w.observe(tally, arrived, customer.waited, outcome)
            if outcome == codes.SERVED:
                w.observe(tally + 1, arrived, w.now - arrived)
        if tables.periods > 1:
            w.observe(
                tables.period_tally + int(arrived // tables.period) % tables.periods, arrived, customer.waited, outcome
            )
        w.note(codes.LEAVES, customer, outcome, customer.waited)

    def _set(self, entity: Entity, step: Row) -> None:
        for item in self.world.listed(step, "sets"):
            entity.attributes[item.target] = self.world.value(item.value, entity)

    def _open_stretches(self, entity: Entity, items: list[Row]) -> None:
        for item in items:
            if entity.original.attributes[item.target] < 0:
                entity.original.attributes[item.target] = self.world.now

    def _close_stretches(self, entity: Entity, items: list[Row]) -> None:
        w, attributes = self.world, entity.original.attributes
        for item in items:
            start, attributes[item.count] = attributes[item.count], -1.0
            if start >= w.tables.warm_up and (item.value == NONE or w.value(item.value, entity)):
                w.observe(item.target, start, w.now - start)

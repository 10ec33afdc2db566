"""Servers in the reference engine: rosters, breakdowns, and who is served next."""

import itertools
import math

from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.reference.world import Entity, Process, World
from dss.systems.process.engine.tables import Row


class Servers:
    """All the pools of one replication."""

    def __init__(self, world: World) -> None:
        self.world = world
        for unit in world.units:
            unit.holder = None
        for pool in world.pools:
            pool.idle = []  # In the order in which they became idle.
            world.change(pool.meter + codes.FULL, 1)

    def follow_roster(self, pool: Row) -> Process:
        """Change a pool's staff at the start of each period."""
        w, roster = self.world, self.world.listed(pool, "roster")
        for period in itertools.count():
            if period and (len(roster) == 1 or period * w.tables.period >= w.tables.horizon):
                return
            yield w.env.timeout(max(period * w.tables.period - w.now, 0))
            self.staff(pool, roster[period % len(roster)].count)

    def staff(self, pool: Row, count: int) -> None:
        """Put `count` servers on duty."""
        self.world.note(codes.STAFFED, None, pool.index, count)
        units, pool.rostered = self.world.listed(pool, "units", self.world.units), count
        for number, unit in enumerate(units):
            on_duty = number < count if pool.overtime else unit.on_duty or pool.on_duty < count
            pool.on_duty, unit.on_duty = pool.on_duty + on_duty - unit.on_duty, on_duty
        for unit in units:
            self._review(unit)

    def set_broken(self, index: int, broken: bool) -> None:
        """Break or mend the servers of a failure, and pause or resume the services that use them."""
        w, failure = self.world, self.world.failures[index]
        pool = w.pools[failure.pool]
        w.note(codes.BREAKS_DOWN if broken else codes.REPAIRED, None, index)
        for unit in w.listed(failure, "units", w.units):
            unit.broken, holder = broken, unit.holder
            self._review(unit)
            if holder and pool.pauses and broken:
                self._pause(holder)
            elif holder and pool.pauses and holder.working and not holder.running and not holder.wakeup.triggered:
                holder.wakeup.succeed()
        if not broken:
            self.mark_if_awaited(pool.group)

    def is_awaited(self, group: int) -> bool:
        """Whether anyone waits for the servers of a group, or for room at its stations."""
        w = self.world
        return any(w.queues[station.queue] or w.queues[station.gate] for station in self._stations(w.groups[group]))

    def mark_if_awaited(self, group: int) -> None:
        """Have a group looked at, if anyone waits for it."""
        if self.is_awaited(group):
            self.world.mark_changed(group)

    def free(self, units: list[Row]) -> None:
        """Give servers back."""
        for unit in units:
            self.world.note(codes.IN_USE, None, unit.pool, -1)
            unit.holder = None
            self._review(unit)

    def hold_up(self, entity: Entity, held_up: bool) -> None:
        """Count an entity's servers as blocked, or as busy again."""
        entity.held_up = held_up
        for unit in entity.using:
            self._review(unit)

    def find_option(self, station: Row, priority: float = math.inf) -> list[Row] | None:
        """The items of the station's first option whose servers are idle, or at work for a higher priority number."""
        w = self.world
        for option in w.listed(station, "options", w.options):
            items = w.listed(option, "items")
            if all(
                len(w.pools[i.target].idle) + len(self._interruptible(i.target, priority)) >= i.count for i in items
            ):
                return items
        return None

    def is_full(self, station: Row, priority: float = math.inf) -> bool:
        """Whether the queue has no place, even after all have started who can at this instant."""
        waiting = self.world.meters[station.meter + codes.WAITING].count
        if waiting < station.limit:
            return False
        items = self.find_option(station, priority)
        if items is None or station.batch > 1:
            return True
        if not items:
            return bool(waiting)
        return bool(waiting >= station.limit + max(1, len(self.world.pools[items[0].target].idle) // items[0].count))

    def acquire(self, entity: Entity, items: list[Row]) -> None:
        """Give an entity the servers who have been idle longest."""
        w = self.world
        for item in items:
            pool = w.pools[item.target]
            for taken, unit in enumerate(pool.idle[: item.count]):
                unit.holder, unit.keep = entity, taken < item.keep
                entity.using.insert(0, unit)
                self._review(unit)
                w.note(codes.IN_USE, None, pool.index, 1)
            if pool.tally != NONE and not entity.started:
                w.observe(pool.tally, entity.since, w.now - entity.since)

    def enqueue(self, entity: Entity) -> None:
        """Put an entity in its station's queue."""
        self.world.enqueue(entity.station.queue, entity, entity.priority, entity.order, entity.ticket)
        self.world.change(entity.station.meter + codes.QUEUED, 1 + len(entity.members))

    def dequeue(self, entity: Entity) -> None:
        """Take an entity out of its station's queue."""
        self.world.dequeue(entity)
        self.world.change(entity.station.meter + codes.QUEUED, -1 - len(entity.members))

    def count_waiting(self, entity: Entity, step: int) -> None:
        """Count an entity as waiting, or no longer."""
        self.world.change(entity.station.meter + codes.WAITING, step)
        self.world.change(self.world.sources[entity.source].meter + codes.CLASS_WAITING, step)

    def offer(self, group: Row) -> bool:
        """Start the most urgent who can start, or else let in one who is blocked. Returns whether anything happened."""
        w, stations = self.world, self._stations(group)
        firsts = [first for station in stations if (first := w.first_in(station.queue))]
        for entity in sorted(firsts, key=lambda first: (first.priority, first.ticket)):
            if (items := self.find_option(entity.station)) is not None:
                self.dequeue(entity)
                if entity.step.peer != NONE:
                    w.steps[entity.step.peer].last_drawn = max(w.steps[entity.step.peer].last_drawn, entity.order)
                self.acquire(entity, items)
                entity.wakeup.succeed()
                return True
            if (items := self.find_option(entity.station, entity.priority)) is not None:
                short = next(item.target for item in items if len(w.pools[item.target].idle) < item.count)
                self._interrupt(max(self._interruptible(short, entity.priority), key=lambda e: (e.priority, e.ticket)))
                return True
        for station in stations:
            if (blocked := w.first_in(station.gate)) and not self.is_full(station):
                w.dequeue(blocked)
                blocked.wakeup.succeed()
                return True
        return False

    def _stations(self, group: Row) -> list[Row]:
        return [self.world.stations[item.target] for item in self.world.listed(group, "stations")]

    def _interruptible(self, index: int, priority: float) -> list[Entity]:
        pool = self.world.pools[index]
        units = self.world.listed(pool, "units", self.world.units) if pool.preemptive else []
        holders = (unit.holder for unit in units if unit.holder and unit.on_duty and not unit.broken and not unit.keep)
        return [holder for holder in holders if holder.working and holder.priority > priority]

    def _pause(self, entity: Entity) -> None:
        if entity.running:
            entity.running, entity.remaining = False, entity.remaining - self.world.now
            self.world.sleep(entity)
            entity.process.interrupt()

    def _interrupt(self, entity: Entity) -> None:
        self._pause(entity)
        self.free(entity.using)
        entity.using, entity.working = [], False
        for one in (entity, *entity.members):
            one.since = self.world.now
            self.count_waiting(one, 1)
            self.world.note(codes.INTERRUPTED, one, entity.station.index)
        self.enqueue(entity)

    def _review(self, unit: Row) -> None:
        w, pool, before = self.world, self.world.pools[unit.pool], unit.state
        if unit.holder:
            held_up = unit.holder.held_up and not unit.keep
            unit.state = codes.DOWN if unit.broken and pool.pauses else codes.BLOCKED if held_up else codes.BUSY
        else:
            if unit.on_duty and pool.on_duty > pool.rostered:
                unit.on_duty, pool.on_duty = False, pool.on_duty - 1
            unit.state = codes.OFF if not unit.on_duty else codes.DOWN if unit.broken else codes.IDLE
        if unit.state == codes.IDLE:
            self.mark_if_awaited(pool.group)
        if unit.state != before:
            was_full = not pool.idle
            pool.idle = [other for other in pool.idle if other is not unit] + [unit] * (unit.state == codes.IDLE)
            w.change(pool.meter + codes.FULL, (not pool.idle) - was_full)
            w.change(pool.meter + before, -1)
            w.change(pool.meter + unit.state, 1)

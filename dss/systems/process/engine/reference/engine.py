"""The reference engine as a replication sees it."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from dss.sampling import Streams
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.interface import Engine, Waiter, waiting_for
from dss.systems.process.engine.percentiles import EXACT, Histogram
from dss.systems.process.engine.reference.customers import Customers
from dss.systems.process.engine.reference.servers import Servers
from dss.systems.process.engine.reference.stocks import Stocks
from dss.systems.process.engine.reference.world import World
from dss.systems.process.engine.tables import EVENT, METER, TALLY, Row, Table, Tables


class Reference(Engine):
    """Interprets the tables in SimPy. It keeps every observation, so its memory grows with the horizon."""

    def __init__(self, tables: Tables, streams: Streams, tracing: bool, check: Callable[[Engine], None]) -> None:
        super().__init__(tables, streams, tracing, check)
        w = self._world = World(tables, streams, tracing, lambda: check(self))
        self._servers, self._stocks = Servers(w), Stocks(w)
        self._customers = Customers(w, self._servers, self._stocks)
        for process in (
            *map(self._servers.follow_roster, w.pools),
            *map(self._customers.breakdowns, range(len(w.failures))),
            *map(self._stocks.watch, w.stocks),
            *map(self._customers.arrivals, range(len(w.sources) - 1)),
        ):
            w.env.process(process)

    def advance(self, until: float) -> None:
        env = self._world.env
        while self._finish_instant() < until:
            env.step()
        env.run(until)

    def close(self) -> None:
        for pool in self._world.pools:
            self._servers.staff(pool, max(pool.rostered, pool.closing))

    def drain(self, wait: bool) -> int:
        w, status = self._world, codes.STILL_STALLED
        while True:
            more = self._finish_instant() < math.inf
            if not any(w.sources[entity.source].open for entity in self._customers.live):
                return codes.EMPTIED
            if any(w.sources[e.source].open and (e.running or e.deadline) for e in self._customers.live):
                wait, status = False, codes.STALLED
            elif more and wait:
                wait = False
            else:
                return status
            w.env.step()

    def _finish_instant(self) -> float:
        """Let all happen that is due now, and then hand out what is free. Returns the time of the next event."""
        w = self._world
        while w.env.peek() <= w.now or w.changed:
            if w.env.peek() <= w.now:
                w.env.step()
                continue
            group = w.changed[0]
            if not (self._servers.offer(group) if group.stock == NONE else self._stocks.settle(w.stocks[group.stock])):
                w.changed.popleft().changed = False
        return w.env.peek()

    def start_part_batch(self) -> bool:
        gathering = self._customers.gathering
        for station in sorted(index for index, members in gathering.items() if members)[:1]:
            *members, carrier = gathering.pop(station)
            carrier.members = members
            return bool(carrier.wakeup.succeed(True))
        return False

    @property
    def now(self) -> float:
        return self._world.now

    @property
    def last_departure(self) -> float:
        return self._customers.last_departure

    def meters(self) -> Table:
        return METER.table([{"count": m.count, "area": m.area - m.count * m.since} for m in self._world.meters])

    def stocks(self) -> Sequence[Row]:
        return self._world.stocks

    def tallies(self) -> Table:
        rows = []
        for index in range(self.tables.tallies):
            times, outcomes = np.array(self._world.observed[index]).reshape(-1, 2).T
            counted = times[outcomes != codes.LOST]
            rows.append(
                {
                    "count": len(counted),
                    "on_time": np.sum((outcomes == codes.SERVED) & (times <= self.tables.target_wait)),
                    "lost": len(times) - len(counted),
                    "reneged": np.sum(outcomes == codes.RENEGED),
                    "total": counted.sum(),
                    "squares": counted @ counted,
                    "most": counted.max(initial=0),
                    "lost_total": times[outcomes == codes.LOST].sum(),
                }
            )
        return TALLY.table(rows)

    def percentiles(self) -> list[float]:
        return [self._percentile(tally, share) for tally, share in self.tables.percentiles.tolist()]

    def _percentile(self, tally: int, share: float) -> float:
        times = np.array([time for time, outcome in self._world.observed[tally] if outcome != codes.LOST] or [0.0])
        if np.count_nonzero(times) <= EXACT:
            return float(np.quantile(times, share))
        histogram = Histogram()
        histogram.add(times[times > 0])
        return histogram.percentile(share, len(times))

    def queue_length(self, queue: int) -> int:
        return len(self._world.queues[queue])

    def repair_is_awaited(self) -> bool:
        w = self._world
        return any(unit.holder or self._servers.is_awaited(w.pools[unit.pool].group) for unit in w.units if unit.broken)

    def rostered(self) -> list[int]:
        return [pool.rostered for pool in self._world.pools]

    def anyone_impatient(self, station: int) -> bool:
        return any(entity.deadline and entity.station.index == station for entity in self._customers.live)

    def waiters(self) -> list[Waiter]:
        found = []
        for entity in self._customers.live:
            if (entity.queue != NONE or entity in entity.original.at_joins) and not entity.deadline:
                wait = waiting_for(self.tables, entity.queue, entity.station.index)
                for one in (entity, *entity.members):
                    using, original = [unit.pool for unit in one.using], one.original
                    keeping = [unit.pool for unit in original.keeping] + [u.pool for u in one.down if not u.holder]
                    whose = id(original), max(original.pieces, 1)
                    found.append(Waiter(one.source, one.station.index, *wait, entity.since, using, *whose, keeping))
        return found

    def events(self) -> Table:
        return np.array(self._world.log, EVENT.dtype)

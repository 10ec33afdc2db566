"""One replication on either engine: the warm-up, the horizon, the serving of those left, and what stops a run."""

import math
from collections.abc import Iterable

import numpy as np

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount, listing, number
from dss.sampling import Streams
from dss.sampling.distributions import Floats
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.deadlock import check_for_deadlock
from dss.systems.process.engine.interface import CHECK_EVERY, Engine, Halt, waiting_for
from dss.systems.process.engine.tables import Tables
from dss.systems.process.parameters import Network

_MOST_FRUITLESS = 10_000
"""After the horizon, how many successive events may pass while every customer only waits."""
_MOST_EVENTS = 1.5
"""Times the limit on events, which the faults compare with an estimate that leaves out sources and stocks."""


class Replication:
    """Runs an engine to the end, and keeps what its meters showed at some times on the way."""

    def __init__(self, network: Network, tables: Tables, kind: type[Engine], streams: Streams, tracing: bool) -> None:
        self.network, self.tables = network, tables
        self.engine = kind(tables, streams, tracing, self._check)
        self.totals: dict[float, Floats] = {0.0: np.zeros(tables.meters)}
        self._closed, self._events = False, 0
        self._instant: tuple[float, int, Floats] | None = None
        """The time of the last check, and the events and the totals at the first check at that time."""

    def run(self, stops: Iterable[float] = ()) -> None:
        """Take the totals at the end of the warm-up, at the horizon, and at `stops`."""
        try:
            for stop in sorted({self.network.warm_up, self.network.horizon, *stops} - {0.0}):
                self.engine.advance(stop)
                self.totals[stop] = self.engine.totals()
            if self.network.at_horizon == "drain":
                self._serve_the_rest()
        except Halt as halt:
            self._check_for_deadlock()
            raise InputError(self._explanation(halt)) from None
        self._check_for_deadlock()

    def _serve_the_rest(self) -> None:
        """When no customer has anything under way: serve a part batch, or else wait for help, or else end the run.

        So those who wait for stock that nobody will bring, as its source has stopped, stay unfinished.
        """
        engine, waiting, fruitless, self._closed = self.engine, False, 0, True
        engine.close()
        while (status := engine.drain(waiting)) != codes.EMPTIED:
            fruitless = fruitless + 1 if status == codes.STILL_STALLED else 0
            waiting = not engine.start_part_batch()
            if waiting and (fruitless > _MOST_FRUITLESS or not self._help_is_coming()):
                return

    def _help_is_coming(self) -> bool:
        return self.engine.repair_is_awaited() or self._stock_is_coming() or self._residents_may_help()

    def _stock_is_coming(self) -> bool:
        """Whether an order, a review or a steady use may let someone go on."""
        waiting = self.engine.queue_length
        for stock in self.engine.stocks():
            short = stock.lead_time != NONE and stock.level - stock.wanted < stock.below
            if (waiting(stock.takers) and (stock.orders or short)) or (waiting(stock.givers) and stock.rate):
                return True
        return False

    def _residents_may_help(self) -> bool:
        """Whether a class that never leaves may yet free a server, bring stock or make room."""
        tables = self.tables
        queued = self.engine.meters()["count"][tables.stations["meter"] + codes.QUEUED].any()
        starts = tables.sources["step"][:-1].tolist()
        for start, end, leaves in zip(starts, [*starts[1:], len(tables.steps)], tables.sources["open"], strict=False):
            steps = tables.steps[start:end]
            if not leaves and (
                queued or (steps["gives_end"] > steps["gives"]).any() or (steps["takes_end"] > steps["takes"]).any()
            ):
                return True
        return False

    def _check(self, engine: Engine) -> None:
        """Stop a run that would never end, or would take too long."""
        self._events += CHECK_EVERY
        now, network = engine.now, self.network
        if self._instant is None or self._instant[0] != now:
            self._instant = now, self._events, engine.totals()
        elif self._events - self._instant[1] > 50 * engine.meters()["count"][codes.IN_SYSTEM]:
            passes = (engine.totals() - self._instant[2])[self.tables.stations["meter"] + codes.FINISHED]
            names = [f"'{name}'" for name, count in zip(self.tables.station_names, passes, strict=True) if count > 100]
            raise InputError(
                f"time stands still after {amount(now, network.time_unit)}: customers go round "
                f"{listing(names) or 'a loop'} in no time. Give one a service time, or check the routes' conditions."
            )
        steady = any(source.population for source in network.sources.values())
        share = min(1.0, max(now / network.horizon, 0.05 if steady else 1.0))
        if self._events > _MOST_EVENTS * limits.EVENTS * share:
            self._check_for_deadlock()
            when = "the horizon and serving those left" if self._closed else f"{amount(now, network.time_unit)}"
            raise InputError(
                f"a replication would have over {limits.EVENTS:,} events: it had {self._events:,} after {when}. "
                "Shorten the horizon, or check that every loop has a way out and that all times are in one unit."
            )

    def _check_for_deadlock(self) -> None:
        if self.tables.can_deadlock:
            check_for_deadlock(self.network, self.engine, closed=self._closed)

    def _explanation(self, halt: Halt) -> str:
        network, tables = self.network, self.tables
        when = f"after {amount(self.engine.now, network.time_unit)}"
        if halt.reason == codes.RUNAWAY:
            waits, place = waiting_for(tables, halt.place, NONE)
            passed = f"ran away: it passed {limits.QUEUE_LENGTH:,} customers {when}"
            if waits in (codes.FOR_STOCK, codes.FOR_STOCK_ROOM):
                remedy = "Supply more" if waits == codes.FOR_STOCK else "Take more from it"
                return f"the queue for '{list(network.stocks)[place]}' {passed}. {remedy}, or lower the arrivals."
            name = tables.station_names[place]
            wanted = listing(f"'{resource}'" for resource in network.stations[name].resources)
            remedy = f"Add servers to {wanted}" if wanted else "Add servers"
            return f"the queue at '{name}' {passed}. {remedy}, or give it a queue_limit."
        if halt.reason == codes.CROWDED:
            present = self.engine.meters()["count"][tables.stations["meter"] + codes.PRESENT]
            return (
                f"there are over {limits.ENTITIES:,} customers and pieces at once {when}, most of them at "
                f"'{tables.station_names[int(present.argmax())]}'. Lower the arrivals, or let them leave sooner."
            )
        who = f"one of '{list(network.sources)[halt.source]}'"
        if halt.reason == codes.BAD_VALUE:
            result = f"is {number(halt.number)}" if math.isfinite(halt.number) else "divides by zero or overflows"
            remedy = "It cannot be negative: use max(…, 0)." if math.isfinite(halt.number) else "Attributes start at 0."
            return f"{'.'.join(map(str, tables.value_places[halt.place]))}: for {who} {when}, it {result}. {remedy}"
        if halt.reason == codes.STILL_HOLDING:
            return (
                f"{who} left {when} while it still held '{tables.pool_names[halt.place]}', which was seized and never "
                "released. Release all of it on every way out."
            )
        return (
            f"the join at '{tables.station_names[halt.place]}' can never fill for {who}, {when}: no more of its pieces "
            "can come there. Send every piece to the join, or lower it."
        )

"""What stops a run that cannot go on, would never end or would take too long, and what the user is told."""

import math

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount, listing, number
from dss.sampling.distributions import Floats
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.deadlock import check_for_deadlock
from dss.systems.process.engine.interface import CHECK_EVERY, Engine, Halt, waiting_for
from dss.systems.process.engine.tables import Tables
from dss.systems.process.parameters import Network

_MOST_EVENTS = 1.5
"""Times the limit on events, which the faults compare with an estimate that leaves out sources and stocks."""


class Watchdog:
    """Checks one replication. It is `closed` once the horizon has passed."""

    def __init__(self, network: Network, tables: Tables) -> None:
        self.network, self.tables, self.closed, self._events = network, tables, False, 0
        self._instant: tuple[float, int, Floats] | None = None
        """The time of the last check, and the events and the totals at the first check at that time."""

    def check(self, engine: Engine) -> None:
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
            self.check_for_deadlock(engine)
            when = "the horizon and serving those left" if self.closed else f"{amount(now, network.time_unit)}"
            raise InputError(
                f"a replication would have over {limits.EVENTS:,} events: it had {self._events:,} after {when}. "
                "Shorten the horizon, or check that every loop has a way out and that all times are in one unit."
            )

    def check_for_deadlock(self, engine: Engine) -> None:
        """Stop a run in which some can never go on."""
        if self.tables.can_deadlock:
            check_for_deadlock(self.network, engine, closed=self.closed)

    def explanation(self, engine: Engine, halt: Halt) -> str:
        """Why an engine has halted, and how to mend the model."""
        network, tables = self.network, self.tables
        when = f"after {amount(engine.now, network.time_unit)}"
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
            present = engine.meters()["count"][tables.stations["meter"] + codes.PRESENT]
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

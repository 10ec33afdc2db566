"""One replication on either engine: the warm-up, the horizon, and the serving of those left."""

from collections.abc import Iterable

import numpy as np

from dss.common.errors import InputError
from dss.sampling import Streams
from dss.sampling.distributions import Floats
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.interface import Engine, Halt
from dss.systems.process.engine.tables import Tables
from dss.systems.process.engine.watchdog import Watchdog
from dss.systems.process.parameters import Network

_MOST_FRUITLESS = 10_000
"""After the horizon, how many successive events may pass while every customer only waits."""


class Replication:
    """Runs an engine to the end, and keeps what its meters showed at some times on the way."""

    def __init__(self, network: Network, tables: Tables, kind: type[Engine], streams: Streams, tracing: bool) -> None:
        self.network, self.tables, self._watchdog = network, tables, Watchdog(network, tables)
        self.engine = kind(tables, streams, tracing, self._watchdog.check)
        self.totals: dict[float, Floats] = {0.0: np.zeros(tables.meters)}

    def run(self, stops: Iterable[float] = ()) -> None:
        """Take the totals at the end of the warm-up, at the horizon, and at `stops`."""
        try:
            for stop in sorted({self.network.warm_up, self.network.horizon, *stops} - {0.0}):
                self.engine.advance(stop)
                self.totals[stop] = self.engine.totals()
            if self.network.at_horizon == "drain":
                self._serve_the_rest()
        except Halt as halt:
            self._watchdog.check_for_deadlock(self.engine)
            raise InputError(self._watchdog.explanation(self.engine, halt)) from None
        self._watchdog.check_for_deadlock(self.engine)

    def _serve_the_rest(self) -> None:
        """When no customer has anything under way: serve a part batch, or else wait for help, or else end the run.

        So those who wait for stock that nobody will bring, as its source has stopped, stay unfinished.
        """
        engine, waiting, fruitless, self._watchdog.closed = self.engine, False, 0, True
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

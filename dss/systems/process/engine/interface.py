"""What an engine offers to the code that runs a replication."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from dss.sampling import Streams
from dss.sampling.distributions import Floats
from dss.systems.process.engine import codes
from dss.systems.process.engine.depletion import depleted
from dss.systems.process.engine.tables import Row, Table, Tables

CHECK_EVERY = 250_000
"""Visits and other events between two calls of an engine's `check`."""


class Halt(Exception):
    """The run cannot go on. `place` is the queue, value, pool or station that the code `reason` concerns."""

    def __init__(self, reason: int, place: int, source: int, number: float = 0.0) -> None:
        super().__init__(reason, place, source, number)
        self.reason, self.place, self.source, self.number = reason, place, source, number


class Waiter(NamedTuple):
    """An entity that waits with no limit on its patience."""

    source: int
    station: int
    waits: int
    """One of the codes `FOR_...`."""
    place: int
    """The station or stock that it waits for."""
    since: float
    using: Sequence[int]
    """The pool of each server that it has taken at this station."""
    original: int
    """The same for all pieces of one customer."""
    pieces: int
    keeping: Sequence[int]
    """The pool of each server that its original has seized."""


def waiting_for(tables: Tables, queue: int, station: int) -> tuple[int, int]:
    """What those in a queue wait for, and at which station or stock. With no queue, they are at a join."""
    place, second = divmod(queue, 2)
    if queue == codes.NONE:
        return codes.FOR_PIECES, station
    if place < len(tables.stations):
        return codes.FOR_ROOM if second else codes.FOR_SERVERS, place
    return codes.FOR_STOCK_ROOM if second else codes.FOR_STOCK, place - len(tables.stations)


class Engine(ABC):
    """One replication of a model's tables, at some point in its run."""

    def __init__(self, tables: Tables, streams: Streams, tracing: bool, check: Callable[["Engine"], None]) -> None:
        self.tables, self.streams, self.tracing, self.check = tables, streams, tracing, check

    @abstractmethod
    def advance(self, until: float) -> None:
        """Run all that happens before `until`."""

    @abstractmethod
    def close(self) -> None:
        """At the horizon: keep the last shift on, with enough servers for every station."""

    @abstractmethod
    def drain(self, wait: bool) -> int:
        """Run past the horizon, until all have left (`EMPTIED`) or none has anything under way (`STALLED`).

        With `wait`, the next event is let happen in any case. If nothing comes of it, the result is `STILL_STALLED`.
        """

    @abstractmethod
    def start_part_batch(self) -> bool:
        """Serve the first batch that has not filled as it is. Returns whether there was one."""

    @property
    @abstractmethod
    def now(self) -> float:
        """The simulated time."""

    @property
    @abstractmethod
    def last_departure(self) -> float:
        """When a customer last left."""

    @abstractmethod
    def meters(self) -> Table:
        """Rows of `METER`."""

    @abstractmethod
    def stocks(self) -> Sequence[Row]:
        """Objects with the fields of `STOCK`."""

    @abstractmethod
    def tallies(self) -> Table:
        """Rows of `TALLY`."""

    @abstractmethod
    def percentiles(self) -> list[float]:
        """Those that the tables list. Ask once, at the end of the run."""

    @abstractmethod
    def queue_length(self, queue: int) -> int:
        """How many entities stand in a queue of a station or a stock."""

    @abstractmethod
    def repair_is_awaited(self) -> bool:
        """Whether a server is down while someone holds it, or waits for it or for others of its group."""

    @abstractmethod
    def rostered(self) -> list[int]:
        """How many servers each pool should have on duty now."""

    @abstractmethod
    def anyone_impatient(self, station: int) -> bool:
        """Whether someone at a station will give up in time."""

    @abstractmethod
    def waiters(self) -> list[Waiter]:
        """Those who may be part of a deadlock. Any who hold nothing and are not blocked may be left out."""

    @abstractmethod
    def events(self) -> Table:
        """The trace, as rows of `EVENT`."""

    def totals(self) -> Floats:
        """What each meter has added up so far."""
        meters, now = self.meters(), self.now
        totals: Floats = meters["area"] + meters["count"] * now
        for stock in self.stocks():
            span = now - stock.since
            _, on_hand, owed, empty, unmet = depleted(stock.level, stock.rate, stock.policy, span)
            totals[stock.meter : stock.meter + codes.ORDERS] += (on_hand, owed + stock.wanted * span, empty)
            totals[stock.meter + codes.UNMET] += unmet
        return totals

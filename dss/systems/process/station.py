"""A station and its servers while the network runs."""

from array import array
from collections import OrderedDict, deque
from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, NamedTuple

import simpy

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import amount, counted
from dss.systems.process.customers import Customer, Outcome, chances, router
from dss.systems.process.queues import RandomQueue, SortedQueue

if TYPE_CHECKING:
    from dss.systems.process.run import Run

Process = Generator[simpy.Event, object, None]
STATES = ("idle", "busy", "blocked", "down", "off")


class Level:
    """A count, and its integral over time."""

    __slots__ = ("_area", "_since", "count")

    def __init__(self) -> None:
        self.count = 0
        self._area = self._since = 0.0

    def change(self, step: int, now: float) -> None:
        self._area += self.count * (now - self._since)
        self._since = now
        self.count += step

    def area(self, now: float) -> float:
        return self._area + self.count * (now - self._since)


class Draws(NamedTuple):
    """The random streams of one class at one station."""

    service: Callable[[], float]
    patience: Callable[[], float] | None
    next_station: Callable[[], str | None]


class Server:
    def __init__(self, station: "LiveStation", number: int) -> None:
        self.station = station
        self.name = f"{station.name} server {number}"
        self.on_duty = False
        self.broken = False
        self.customer: Customer | None = None
        self.blocked_by: LiveStation | None = None
        self._delay = 0.0
        self._call: simpy.Event | None = None
        self._state = "off"
        station.servers_in["off"].change(+1, 0.0)

    def work(self) -> Process:
        """Wait for a customer, serve them, send them on, and turn to the queue again."""
        station, run, env = self.station, self.station.run, self.station.run.env
        while True:
            while (customer := self.customer) is None:
                yield self._sleep()
            yield env.timeout(customer.service)
            while self._delay:
                repairs, self._delay = self._delay, 0.0
                yield env.timeout(repairs)
            station.finish(customer)
            name = station.draws[customer.source].next_station()
            onward = None if name is None else run.stations[name]
            if onward is not None and onward is not station and onward.blocks and onward.is_full():
                onward.keep_out(self, customer)
                yield self._sleep()
            else:
                self.hand_over(customer, onward)
            station.review(self)

    def hand_over(self, customer: Customer, onward: "LiveStation | None") -> None:
        self.customer = self.blocked_by = None
        if onward is None:
            self.station.run.leave(customer, Outcome.SERVED)
        else:
            onward.arrive(customer, returning=onward is self.station)

    def break_down(self, up_time: Callable[[], float], repair_time: Callable[[], float]) -> Process:
        """Fail from time to time, busy or not. A service that is under way waits for the repair."""
        run = self.station.run
        while True:
            yield run.env.timeout(up_time())
            repair = repair_time()
            run.count_breakdown()
            run.note(self.name, "breaks down")
            self.broken = True
            if self.customer is not None and self.blocked_by is None:
                self._delay += repair
            self.station.review(self)
            yield run.env.timeout(repair)
            run.note(self.name, "is repaired")
            self.broken = False
            self.station.review(self)

    def wake(self) -> None:
        if self._call is not None:
            self._call.succeed()
            self._call = None

    def _sleep(self) -> simpy.Event:
        self._call = self.station.run.env.event()
        return self._call

    def book_state(self) -> None:
        """Book the time from now on to what it is doing. Whoever stays to finish a customer is still at work."""
        if self.customer is None:
            state = "off" if not self.on_duty else "down" if self.broken else "idle"
        else:
            state = "down" if self.broken else "blocked" if self.blocked_by else "busy"
        if state != self._state:
            now = self.station.run.env.now
            self.station.servers_in[self._state].change(-1, now)
            self.station.servers_in[state].change(+1, now)
            self._state = state


class LiveStation:
    def __init__(self, run: "Run", name: str) -> None:
        self.run, self.name = run, name
        self.given = given = run.network.stations[name]
        self.blocks = given.when_full == "block"
        self.draws: dict[str, Draws] = {}
        self.waiting = Level()
        self.servers_in = {state: Level() for state in STATES}
        self.servers = [Server(self, number + 1) for number in range(max(given.roster))]
        self.finished = 0
        self.waits = {outcome: array("d") for outcome in Outcome}
        """Of the visits that began after the warm-up, by how the wait ended."""
        self._on_duty = 0
        self._tickets = 0
        self._impatient: set[int] = set()
        self._idle: OrderedDict[Server, None] = OrderedDict()
        self._kept_out: deque[tuple[Server, Customer]] = deque()
        self._queue: RandomQueue[Customer] | SortedQueue[Customer] = (
            RandomQueue(chances(run.streams, f"{name}.order"))
            if given.discipline == "random"
            else SortedQueue(given.discipline)
        )
        self._start()

    def _start(self) -> None:
        env, streams, given = self.run.env, self.run.streams, self.given
        for server in self.servers:
            env.process(server.work())
            if given.up_time and given.repair_time:
                up_time = streams.sampler(f"{server.name}.up_time", given.up_time)
                env.process(server.break_down(up_time, streams.sampler(f"{server.name}.repair", given.repair_time)))
        self.staff(given.roster[0])
        if len(given.roster) > 1:
            env.process(self._follow_roster())

    def _follow_roster(self) -> Process:
        env, network, roster = self.run.env, self.run.network, self.given.roster
        period = 1
        while period * network.period < network.horizon:
            yield env.timeout(period * network.period - env.now)
            self.staff(roster[period % len(roster)])
            period += 1

    def staff(self, count: int) -> None:
        """Put `count` servers on duty. One who goes off duty first finishes their customer."""
        before, self._on_duty = self._on_duty, count
        if count != before:
            self.run.note(self.name, f"has {counted(count, 'server')} on duty")
        for server in self.servers[min(before, count) : max(before, count)]:
            server.on_duty = count > before
            self.review(server)

    def close(self) -> None:
        """The last shift stays until everyone is served, and someone comes in if there is none."""
        self.servers = self.servers[: max(1, self._on_duty)]
        self.staff(len(self.servers))

    def is_full(self) -> bool:
        limit = self.given.queue_limit
        return limit is not None and self.waiting.count >= limit and not self._idle

    def arrive(self, customer: Customer, *, returning: bool = False) -> None:
        """One who is `returning` to this same station frees a place in it, and so always gets in."""
        draws = self.draws.get(customer.source) or self._open_streams(customer.source)
        # Drawn whether or not they are needed, so that a customer brings the same numbers to every option.
        customer.service = draws.service()
        patience = draws.patience() if draws.patience else None
        customer.joined = self.run.env.now
        if self._idle:
            self._assign(self._idle.popitem(last=False)[0], customer)
        elif self.is_full() and not returning:
            self._end_wait(customer, Outcome.LOST)
            self.run.note(customer, f"finds {self.name} full")
            self.run.leave(customer, Outcome.LOST)
        else:
            self._join_queue(customer, patience)

    def _join_queue(self, customer: Customer, patience: float | None) -> None:
        customer.ticket = self._tickets = self._tickets + 1
        self._queue.push(customer.priority, customer.service, customer.ticket, customer)
        self.waiting.change(+1, customer.joined)
        if self.run.tracing:
            self.run.note(customer, f"joins the queue at {self.name}, now {self.waiting.count:,} long")
        if patience is not None:
            self._impatient.add(customer.ticket)
            self.run.env.process(self._renege(customer, customer.ticket, patience))
        if self.waiting.count > limits.QUEUE_LENGTH:
            raise InputError(
                f"the queue at '{self.name}' ran away: it passed {limits.QUEUE_LENGTH:,} customers after "
                f"{amount(customer.joined, self.run.network.time_unit)}. Add servers, or give it a queue_limit."
            )

    def _renege(self, customer: Customer, ticket: int, patience: float) -> Process:
        yield self.run.env.timeout(patience)
        if ticket in self._impatient:
            self._leave_queue(customer)
            self._end_wait(customer, Outcome.RENEGED)
            self.run.note(customer, f"gives up at {self.name}")
            self.run.leave(customer, Outcome.RENEGED)
            self._let_in()
            self.run.check_for_deadlock(self)

    def review(self, server: Server) -> None:
        """After any change to a server: give it the next customer, or stand it by, or stand it down."""
        if server.customer is not None or server.broken or not server.on_duty:
            self._idle.pop(server, None)
            server.book_state()
            return
        if self.waiting.count:
            self._assign(server, self._next_in_queue())
        else:
            self._idle[server] = None
            server.book_state()
        if self._kept_out:
            self._let_in()

    def _next_in_queue(self) -> Customer:
        ticket, customer = self._queue.pop()
        while ticket != customer.ticket:  # Those who gave up are left in place, as finding them would be slow.
            ticket, customer = self._queue.pop()
        self._leave_queue(customer)
        return customer

    def _leave_queue(self, customer: Customer) -> None:
        self._impatient.discard(customer.ticket)
        customer.ticket = 0
        self.waiting.change(-1, self.run.env.now)

    def _assign(self, server: Server, customer: Customer) -> None:
        self._end_wait(customer, Outcome.SERVED)
        server.customer = customer
        server.book_state()
        server.wake()
        if self.run.tracing:
            self.run.note(customer, f"starts service with {server.name}")

    def _end_wait(self, customer: Customer, outcome: Outcome) -> None:
        wait = self.run.env.now - customer.joined
        customer.waited += wait
        if customer.joined >= self.run.warm_up:
            self.waits[outcome].append(wait)

    def finish(self, customer: Customer) -> None:
        self.finished += 1
        if self.run.tracing:
            self.run.note(customer, f"ends service at {self.name}")

    def keep_out(self, server: Server, customer: Customer) -> None:
        """Make another station's server hold its finished customer until there is room here."""
        server.blocked_by = self
        server.book_state()
        self._kept_out.append((server, customer))
        self.run.note(server.name, f"is blocked, as {self.name} is full")
        self.run.check_for_deadlock(server.station)

    def _let_in(self) -> None:
        while self._kept_out and not self.is_full():
            server, customer = self._kept_out.popleft()
            server.hand_over(customer, self)
            server.wake()

    def waits_for(self) -> "set[LiveStation]":
        """The stations that block this one, if nothing but room in one of them could make room here."""
        if self._impatient or not all(server.blocked_by for server in self.servers):
            return set()
        return {server.blocked_by for server in self.servers if server.blocked_by}

    def _open_streams(self, source: str) -> Draws:
        streams, prefix, patience = self.run.streams, f"{self.name}.{source}", self.given.patience_of(source)
        self.draws[source] = Draws(
            streams.sampler(f"{prefix}.service", self.given.service_of(source)),
            streams.sampler(f"{prefix}.patience", patience) if patience else None,
            router(self.given.routes_of(source), streams, f"{prefix}.routing"),
        )
        return self.draws[source]

"""One replication of a network: its sources, its clock and its books."""

import itertools
import math
from array import array
from collections.abc import Iterator

import simpy

from dss.common.errors import InputError
from dss.common.formatting import amount, listing
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.process.customers import Customer, Outcome, arrival_times, router
from dss.systems.process.parameters import Network
from dss.systems.process.station import Level, LiveStation, Process

Totals = dict[str, float]
CUSTOMER_COLUMNS = ("arrived", "left", "waited", "outcome")

_TRACE_STEPS = 1_000
_TRACE_PERIODS = 2_000
_BREAKDOWNS_AFTER_CLOSING = 1_000_000
_LEAVING = {Outcome.SERVED: "leaves, served", Outcome.LOST: "is lost", Outcome.RENEGED: "leaves unserved"}


class Run:
    def __init__(self, network: Network, streams: Streams, trace: Trace) -> None:
        self.network, self.streams, self.trace = network, streams, trace
        self.tracing = bool(trace)
        self.warm_up = network.warm_up
        self.env = simpy.Environment()
        self.present = Level()
        self.served = 0
        self.customers = {source: array("d") for source in network.sources}
        """CUSTOMER_COLUMNS, one customer after another, for those who arrived after the warm-up."""
        self.emptied_at = network.horizon
        self._emptied: simpy.Event | None = None
        self._late_breakdowns = 0
        self.stations = {name: LiveStation(self, name) for name in network.stations}
        for source in network.sources:
            self.env.process(self._arrivals(source))

    def simulate(self) -> Totals:
        """Run to the horizon and on until nobody is left. Returns what built up between warm-up and horizon."""
        horizon = self.network.horizon
        stops = {self.warm_up, horizon}
        if self.tracing:
            stops.update(_grid(horizon / _TRACE_STEPS, horizon), self._period_ends())
        totals = {0.0: self._totals()}
        for stop in sorted(stops - {0.0}):
            self.env.run(until=stop)
            totals[stop] = self._totals()
        self._serve_the_rest()
        if self.tracing:
            for row in self._levels(totals, _grid(horizon / _TRACE_STEPS, horizon)):
                self.trace.add("levels", **row)
            self.trace.kept["periods"] = list(self._levels(totals, self._period_ends()))
        return _between(totals[self.warm_up], totals[horizon])

    def _serve_the_rest(self) -> None:
        self._emptied = self.env.event()
        for station in self.stations.values():
            station.close()
        for station in self.stations.values():
            self.check_for_deadlock(station)
        if self.present.count:
            self.env.run(until=self._emptied)
            self.emptied_at = self.env.now

    def _arrivals(self, source: str) -> Process:
        env, given = self.env, self.network.sources[source]
        first_station = router(given.to, self.streams, f"{source}.routing")
        likeliest = max(given.to, key=given.to.__getitem__)  # For shares that are a rounding short of 1.
        for number, time in enumerate(arrival_times(self.network, source, self.streams), start=1):
            yield env.timeout(max(0.0, time - env.now))
            customer = Customer(source, number, given.priority, env.now)
            self.present.change(+1, customer.arrived)
            if self.tracing:
                self.note(customer, "arrives")
            self.stations[first_station() or likeliest].arrive(customer)

    def leave(self, customer: Customer, outcome: Outcome) -> None:
        now = self.env.now
        self.present.change(-1, now)
        self.served += not outcome
        if customer.arrived >= self.warm_up:
            self.customers[customer.source].extend((customer.arrived, now, customer.waited, outcome))
        if self.tracing:
            self.note(customer, _LEAVING[outcome])
            if outcome is not Outcome.LOST:
                self.trace.add("customers", time=now, wait=customer.waited, time_in_system=now - customer.arrived)
        if self._emptied is not None and not self.present.count and not self._emptied.triggered:
            self._emptied.succeed()

    def note(self, entity: object, event: str) -> None:
        if self.tracing:
            self.trace.event(self.env.now, str(entity), event)

    def check_for_deadlock(self, start: LiveStation) -> None:
        """Stop if `start` waits only for stations that are stuck as well: a knot in the graph of who blocks whom."""
        knot = [start]
        for station in knot:
            if not (blockers := station.waits_for()):
                return
            knot += blockers.difference(knot)
        names = listing(f"'{name}'" for name, station in self.stations.items() if station in knot)
        raise InputError(
            f"the network is in deadlock after {amount(self.env.now, self.network.time_unit)}: every server at {names} "
            "holds a customer who cannot move on. Raise a queue_limit there, or set when_full: lose."
        )

    def count_breakdown(self) -> None:
        self._late_breakdowns += self._emptied is not None
        if self._late_breakdowns > _BREAKDOWNS_AFTER_CLOSING:
            raise InputError(
                f"customers are still being served {_BREAKDOWNS_AFTER_CLOSING:,} breakdowns after the horizon. "
                "Check that up_time and service are in the same unit."
            )

    def _totals(self) -> Totals:
        now = self.env.now
        totals = {"time": now, "served": self.served, "present": self.present.area(now)}
        for name, station in self.stations.items():
            totals[f"{name}.finished"] = station.finished
            totals[f"{name}.waiting"] = station.waiting.area(now)
            totals |= {f"{name}.{state}": level.area(now) for state, level in station.servers_in.items()}
        return totals

    def _period_ends(self) -> list[float]:
        network = self.network
        return (
            _grid(network.period, min(network.horizon, network.period * _TRACE_PERIODS)) if network.periods > 1 else []
        )

    def _levels(self, totals: dict[float, Totals], ends: list[float]) -> Iterator[dict[str, float]]:
        """Means over equal steps, so that the rows can be averaged without weights."""
        for start, end in itertools.pairwise([0.0, *ends]):
            step, span = _between(totals[start], totals[end]), end - start
            row = {"time": end, "number_in_system": step["present"] / span}
            for name in self.stations:
                row[f"{name}.queue_length"] = step[f"{name}.waiting"] / span
                row[f"{name}.busy_servers"] = step[f"{name}.busy"] / span
                row[f"{name}.servers_at_work"] = time_at_work(step, name) / span
            yield row


def _grid(step: float, end: float) -> list[float]:
    return [*(index * step for index in range(1, math.ceil(round(end / step, 6)))), end]


def _between(start: Totals, end: Totals) -> Totals:
    return {key: total - start[key] for key, total in end.items()}


def time_at_work(totals: Totals, station: str) -> float:
    """Server time on duty, with the overtime spent on finishing a customer."""
    return sum(totals[f"{station}.{state}"] for state in ("idle", "busy", "blocked", "down"))

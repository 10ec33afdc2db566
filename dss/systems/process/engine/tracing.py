"""From an engine's events and meters to the tables of a trace."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from dss.common import limits
from dss.common.formatting import counted, number
from dss.models.trace import Trace
from dss.systems.process.engine import codes
from dss.systems.process.engine.depletion import depleted
from dss.systems.process.engine.replication import Replication
from dss.systems.process.parameters import Network

_STEPS, _MOST_PERIODS = 1_000, 2_000
_OUTCOMES = {codes.SERVED: "served", codes.LOST: "lost", codes.RENEGED: "reneged"}
_LEAVING = {codes.SERVED: "leaves, served", codes.LOST: "is lost", codes.RENEGED: "leaves unserved"}
_AT_A_STATION = {
    codes.STARTS: "starts service at {}",
    codes.INTERRUPTED: "is interrupted at {}",
    codes.ENDS: "ends service at {}",
    codes.HELD_UP: "is blocked, as {} is full",
}


def stops(network: Network) -> list[float]:
    """The times at which a traced run takes its totals."""
    return [*_steps(network), *_period_ends(network)]


def record(run: Replication, trace: Trace) -> None:
    """Write the tables `events`, `customers`, `levels`, `visits`, `stocks`, `resources` and `breakdowns`."""
    events = run.engine.events().tolist()
    cut = len(events) >= limits.TRACE_ROWS * codes.EVENTS_PER_ROW
    end = events[-1][-2] if cut else max(run.network.horizon, run.engine.last_departure)
    _Reader(run, trace).read(events, end)
    for row in _levels(run, _steps(run.network)):
        trace.add("levels", **row)
    trace.kept["periods"] = list(_levels(run, _period_ends(run.network)))
    if cut:
        trace.truncated, trace.kept["complete_until"] = True, end


class _Reader:
    """Reads the events in order."""

    def __init__(self, run: Replication, trace: Trace) -> None:
        self.network, self.tables, self.trace = run.network, run.tables, trace
        self.sources, self.stock_names = list(run.network.sources), list(run.network.stocks)
        self.arrived: dict[str, float] = {}
        self.visits: list[dict[str, Any]] = []
        self.visiting: dict[str, dict[str, Any]] = {}
        self.in_use: Counter[int] = Counter()
        self.staff: dict[int, float] = {}
        self.down_since: dict[int, float] = {}
        self.levels = [(0.0, stock.initial) for stock in run.network.stocks.values()]

    def read(self, events: list[tuple[int, int, int, int, int, float, float]], end: float) -> None:
        for name, stock in self.network.stocks.items():
            self.trace.add("stocks", time=0.0, stock=name, level=stock.initial)
        for name in self.network.resources:
            self.trace.add("resources", time=0.0, resource=name, busy=0)
        for code, source, customer, piece, place, time, value in events:
            if code >= codes.IN_USE:
                self._of_servers(code, place, time, value)
            elif code >= codes.STOCK_LEVEL:
                self._of_a_stock(code, place, time, value)
            elif source < len(self.sources):
                name = f"{self.sources[source]} {customer}" + f", piece {piece}" * bool(piece)
                self._of_a_customer(code, name, self.sources[source], place, time, value)
        for visit in self.visits:
            self.trace.add("visits", **visit | {"ended": min(visit["ended"], end)})
        for index in range(len(self.levels)):
            self._deplete(index, end)
        for failure, start in self.down_since.items():
            self.trace.add("breakdowns", name=self._failing(failure)[0], start=start, end=max(start, end))

    def _of_a_customer(self, code: int, name: str, source: str, place: int, time: float, value: float) -> None:
        trace, station = self.trace, self.tables.station_names[place] if code != codes.LEAVES else ""
        if code == codes.ARRIVES:
            self.arrived[name] = time
            trace.event(time, name, "arrives")
        elif code == codes.LEAVES:
            trace.event(time, name, _LEAVING[place])
            if place != codes.LOST:
                trace.add("customers", time=time, wait=value, time_in_system=time - self.arrived[name])
            self.arrived[name] = time  # One who never leaves begins its next round.
        elif code == codes.REACHES:
            times = {"arrived": time, "started": math.nan, "finished": math.nan, "ended": math.inf}
            self.visiting[name] = {
                "entity": name,
                "source": source,
                "station": station,
                **times,
                "outcome": "unfinished",
            }
            self.visits.append(self.visiting[name])
        elif code == codes.QUEUES:
            trace.event(time, name, f"joins the queue at {station}, now {value:,.0f} long")
        elif code == codes.MOVES_ON:
            self.visiting.pop(name).update(ended=time, outcome=_OUTCOMES[int(value)])
            if value != codes.SERVED:
                trace.event(time, name, f"{'is turned away' if value == codes.LOST else 'gives up'} at {station}")
        else:
            visit = self.visiting[name]
            if code == codes.ENDS or (code == codes.STARTS and math.isnan(visit["started"])):
                visit["finished" if code == codes.ENDS else "started"] = time
            trace.event(time, name, _AT_A_STATION[code].format(station))

    def _of_servers(self, code: int, place: int, time: float, value: float) -> None:
        if code == codes.IN_USE:
            self.in_use[place] += int(value)
            if (name := self.tables.pool_names[place]) in self.network.resources:
                self.trace.add("resources", time=time, resource=name, busy=self.in_use[place])
        elif code == codes.STAFFED:
            if self.staff.get(place, 0) != value:
                self.trace.event(time, self.tables.pool_names[place], f"has {counted(int(value), 'server')} on duty")
            self.staff[place] = value
        elif code == codes.BREAKS_DOWN:
            self.down_since[place] = time
            self.trace.event(time, self._failing(place)[1], "breaks down")
        else:
            name, server = self._failing(place)
            self.trace.event(time, server, "is repaired")
            self.trace.add("breakdowns", name=name, start=self.down_since.pop(place), end=time)

    def _failing(self, failure: int) -> tuple[str, str]:
        """The pool of a failure, and what to call its servers."""
        pool, first, *_ = self.tables.failures.item(failure)
        name = self.tables.pool_names[pool]
        together = (self.network.resources.get(name) or self.network.stations[name]).fail_together
        return name, name if together else f"{name} server {first - self.tables.pools['units'][pool] + 1}"

    def _of_a_stock(self, code: int, index: int, time: float, value: float) -> None:
        name = self.stock_names[index]
        if code == codes.STOCK_LEVEL:
            if self.network.stocks[name].use_rate:
                self._deplete(index, time)
            self.levels[index] = time, value
            self.trace.add("stocks", time=time, stock=name, level=max(value, 0.0))
        else:
            self.trace.event(time, name, f"{'orders' if code == codes.ORDER_PLACED else 'receives'} {number(value, 4)}")

    def _deplete(self, index: int, time: float) -> None:
        """Add the rows that make a straight line between rows exact, up to `time`."""
        name, (since, level) = self.stock_names[index], self.levels[index]
        rate = self.network.stocks[name].use_rate
        if 0 < level < rate * (time - since):
            self.trace.add("stocks", time=since + level / rate, stock=name, level=0.0)
        self.trace.add("stocks", time=time, stock=name, level=depleted(level, rate, codes.WAIT, time - since)[0])


def _steps(network: Network) -> list[float]:
    return _grid(network.horizon / _STEPS, network.horizon)


def _period_ends(network: Network) -> list[float]:
    return _grid(network.period, min(network.horizon, network.period * _MOST_PERIODS)) if network.periods > 1 else []


def _grid(step: float, end: float) -> list[float]:
    return [*(index * step for index in range(1, math.ceil(round(end / step, 6)))), end]


def _levels(run: Replication, ends: list[float]) -> Iterator[dict[str, float]]:
    """Means over equal steps, so that the rows can be averaged without weights."""
    network, tables = run.network, run.tables
    stations = list(zip(network.stations, tables.stations["meter"].tolist(), strict=False))
    pools = list(zip(tables.pool_names, tables.pools["meter"].tolist(), strict=True))
    stocks = list(zip(network.stocks, tables.stocks["meter"].tolist(), strict=True))
    for start, end in itertools.pairwise([0.0, *ends]):
        means = ((run.totals[end] - run.totals[start]) / (end - start)).tolist()
        row = {"time": end, "number_in_system": means[codes.IN_SYSTEM]}
        row |= {f"{name}.queue_length": means[at + codes.WAITING] for name, at in stations}
        for name, at in pools:
            row[f"{name}.busy_servers"] = means[at + codes.BUSY] + means[at + codes.BLOCKED] * (
                name in network.resources
            )
            row[f"{name}.servers_at_work"] = sum(means[at + codes.IDLE : at + codes.FULL])
        yield row | {f"{name}.level": means[at + codes.ON_HAND] for name, at in stocks}

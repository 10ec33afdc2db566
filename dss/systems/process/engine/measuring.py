"""From an engine's meters and tallies to the metrics of a replication."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from dss.systems.process import traffic
from dss.systems.process.engine import codes
from dss.systems.process.engine.interface import Engine
from dss.systems.process.engine.replication import Replication
from dss.systems.process.engine.tables import TALLY, Tables
from dss.systems.process.metrics import PERCENTILES
from dss.systems.process.parameters import HOURS_IN, Network

Tally = tuple[Any, ...]
"""A row of `TALLY`."""
_COUNT, _ON_TIME, _LOST, _RENEGED, _TOTAL, _SQUARES, _MOST, _LOST_TOTAL = map(
    list(TALLY.defaults).index, ("count", "on_time", "lost", "reneged", "total", "squares", "most", "lost_total")
)

_EACH = len(PERCENTILES)
_WAITS = ("wait", *(f"wait_p{share}" for share in PERCENTILES), "wait_sd", "wait_max", "within_target")
_OVERALL = (
    *_WAITS, "time_in_system", "time_in_system_p95", "throughput", "number_in_system", "arrivals", "served", "lost",
    "reneged", "unfinished", "clearing_time", "server_hours", "peak_servers", "server_cost", "cost",
)  # fmt: skip
_OF_A_STATION = (
    *_WAITS, "lost_share", "reneged_share", "queue_length", "present", "served", "throughput",
    "utilisation", "blocked", "down",
)  # fmt: skip
_OF_A_RESOURCE = ("utilisation", "down", "wait", "queue_length", "full_share")
_OF_A_STRETCH = ("time", "time_p95", "time_sd", "time_max", "count")
_OF_A_STOCK = (
    "level", "backlog", "empty_share", "orders", "unmet", "ordering_cost", "holding_cost", "shortage_cost", "cost",
)  # fmt: skip


class Measuring:
    """Works out the metrics of one model's replications. What they all share is worked out once."""

    def __init__(self, network: Network, tables: Tables) -> None:
        self.network, self.tables, self.span = network, tables, network.horizon - network.warm_up
        self.rosters = _roster_costs(network)
        meters, pool_meters = tables.stations["meter"].tolist(), tables.pools["meter"].tolist()
        pools = dict(zip(tables.pool_names, zip(pool_meters, tables.pools["tally"].tolist(), strict=True), strict=True))
        failing = {name: pool for name, pool in network.pools.items() if pool.up_time}
        asking = [*(s.resources for s in network.stations.values()), *(p.repair_needs for p in failing.values())]
        self.stations = [(meters[at], pools.get(name, (None,))[0]) for at, name in enumerate(network.stations)]
        self.resources = [
            (*pools[name], [meter + codes.QUEUED for meter, asked in zip(meters, asking, strict=True) if name in asked])
            for name in network.resources
        ]
        self.repairs = list(enumerate(meters))[len(network.stations) :]
        rows = tables.sources[["meter", "tally", "open"]].tolist()
        self.sources = list(zip(network.sources.values(), rows, strict=False))
        periods = [f"period_{index + 1}" for index in range(tables.periods)] if tables.periods > 1 else []
        parts = (
            (network.stations, _OF_A_STATION),
            (network.resources, _OF_A_RESOURCE),
            (failing, ("repairs", "repair_wait")),
            (network.stretches, _OF_A_STRETCH),
            (periods, ("wait", "within_target")),
            (network.sources if len(network.sources) > 1 else (), ("wait", "within_target", "time_in_system")),
            (network.stocks, _OF_A_STOCK),
        )
        self.names = [*(f"{name}.{key}" for names, keys in parts for name in names for key in keys), *_OVERALL]
        """In the order in which `measure` works them out."""

    def measure(self, run: Replication) -> dict[str, float]:
        """Every metric. Means over time run from the warm-up to the horizon."""
        network, engine, span = self.network, run.engine, self.span
        totals: list[float] = (run.totals[network.horizon] - run.totals[network.warm_up]).tolist()
        tallies: list[Tally] = engine.tallies().tolist()
        percentiles, found = engine.percentiles(), list[float]()
        for index, (at, pool) in enumerate(self.stations):
            tally, finished = tallies[index], totals[at + codes.FINISHED]
            visits = tally[_COUNT] + tally[_LOST] or 1
            found += _times(tally, percentiles[_EACH * index : _EACH * (index + 1)])
            found += _on_time(tally), tally[_LOST] / visits, tally[_RENEGED] / visits
            found += totals[at + codes.WAITING] / span, totals[at + codes.PRESENT] / span, finished, finished / span
            found += (0.0, 0.0, 0.0) if pool is None else _shares(totals, pool)
        for at, index, queues in self.resources:
            busy, blocked, down = _shares(totals, at)
            waiting = sum(map(totals.__getitem__, queues))
            found += busy + blocked, down, _mean(tallies[index]), waiting / span, totals[at + codes.FULL] / span
        for index, at in self.repairs:
            found += totals[at + codes.FINISHED], _mean(tallies[index])
        overall = len(self.tables.stations)
        for tally, p95 in zip(tallies[overall + 2 :], percentiles[_EACH * (overall + 1) + 1 :], strict=False):
            found += _times(tally, [p95]) if tally[_COUNT] else (math.nan,) * 4
            found.append(tally[_COUNT])
        for tally in tallies[self.tables.period_tally :] if self.tables.periods > 1 else ():
            found += _mean(tally), _on_time(tally)
        arrivals, cost = self._classes(found, totals, tallies)
        stock_costs = []
        for figures in self._stocks(totals) if network.stocks else ():
            found += figures
            stock_costs.append(figures[-1])
        found += self._overall(engine, totals, tallies[overall:], percentiles[_EACH * overall :], arrivals)
        found += *self.rosters, cost + sum(stock_costs)
        return dict(zip(self.names, found, strict=True))

    def _classes(self, found: list[float], totals: list[float], tallies: list[Tally]) -> tuple[float, float]:
        """Add each class's metrics, if there are several. Returns the arrivals, and the cost without that of stocks."""
        network, arrivals, cost = self.network, 0.0, self.rosters[-1]
        for source, (meter, at, leaves) in self.sources:
            own, came = tallies[at], totals[meter + codes.CLASS_ARRIVED]
            ended = own[_COUNT] + own[_LOST]
            arrivals += came if leaves else ended  # The rounds of a class that never leaves.
            # Where some never finish, waiting is costed as it happens; else by the customer, to the end of each stay.
            drained = leaves and network.at_horizon == "drain"
            waited = own[_TOTAL] + own[_LOST_TOTAL] if drained else totals[meter + codes.CLASS_WAITING]
            cost += waited * HOURS_IN[network.time_unit] * source.waiting_cost_per_hour
            cost += (own[_LOST] + own[_RENEGED]) * source.loss_cost
            if len(self.sources) > 1:
                found += (_mean(own), _on_time(own), _mean(tallies[at + 1])) if ended or not came else (math.nan,) * 3
        return arrivals, cost

    def _overall(
        self, engine: Engine, totals: list[float], tallies: list[Tally], percentiles: list[float], arrivals: float
    ) -> tuple[float, ...]:
        waits, stays = tallies[:2]
        ended = waits[_COUNT] + waits[_LOST]
        times = *_times(waits, percentiles[:_EACH]), _on_time(waits), _mean(stays), percentiles[_EACH]
        return (
            *((math.nan,) * len(times) if arrivals and not ended else times),  # A time of 0 would look best.
            totals[codes.DEPARTED] / self.span,
            totals[codes.IN_SYSTEM] / self.span,
            arrivals,
            stays[_COUNT],
            waits[_LOST],
            waits[_RENEGED],
            arrivals - ended,
            max(engine.last_departure - self.network.horizon, 0.0),
        )

    def _stocks(self, totals: list[float]) -> Iterator[tuple[float, ...]]:
        for stock, at in zip(self.network.stocks.values(), self.tables.stocks["meter"].tolist(), strict=True):
            on_hand, owed, empty, orders, ordered, unmet = totals[at : at + len(codes.STOCK_METERS)]
            ordering, holding = orders * stock.order_cost + ordered * stock.unit_cost, on_hand * stock.holding_cost
            costs = ordering, holding, owed * stock.backlog_cost + unmet * stock.lost_cost
            yield on_hand / self.span, owed / self.span, empty / self.span, orders, unmet, *costs, sum(costs)


def _shares(totals: list[float], pool: int) -> tuple[float, float, float]:
    """Busy, blocked and down, as shares of the time on duty with the overtime spent on finishing a customer."""
    idle, busy, blocked, down = totals[pool + codes.IDLE : pool + codes.FULL]
    at_work = idle + busy + blocked + down or 1.0
    return busy / at_work, blocked / at_work, down / at_work


def _mean(tally: Tally) -> float:
    mean: float = tally[_TOTAL] / (tally[_COUNT] or 1)
    return mean


def _on_time(tally: Tally) -> float:
    """Where nobody came, nobody missed the target."""
    came = tally[_COUNT] + tally[_LOST]
    return tally[_ON_TIME] / came if came else 1.0


def _times(tally: Tally, percentiles: list[float]) -> tuple[float, ...]:
    """The mean, percentiles, standard deviation and greatest. A spread that is only rounding is none."""
    count = tally[_COUNT] or 1
    mean, square = tally[_TOTAL] / count, tally[_SQUARES] / count
    variance = square - mean**2
    deviation = math.sqrt(variance) if variance > 1e-11 * square else 0.0
    return mean, *percentiles, deviation, tally[_MOST]


def _roster_costs(network: Network) -> tuple[float, float, float]:
    """The hours of all rosters, the most servers at once, and the cost."""
    time = traffic.time_in_periods(network, network.horizon) - traffic.time_in_periods(network, network.warm_up)
    pools = network.pools.values()
    rosters = np.array([pool.roster * (len(time) // len(pool.roster)) for pool in pools]).reshape(-1, len(time))
    hours = rosters @ time * HOURS_IN[network.time_unit]
    peak = int(rosters.sum(axis=0)[time > 0].max(initial=0))
    return float(hours.sum()), peak, float(hours @ [pool.cost_per_hour for pool in pools])

"""From an engine's meters and tallies to the metrics of a replication."""

import math
from collections import namedtuple
from typing import Any

import numpy as np

from dss.systems.process import traffic
from dss.systems.process.engine import codes
from dss.systems.process.engine.replication import Replication
from dss.systems.process.engine.tables import TALLY, Tables
from dss.systems.process.metrics import PERCENTILES
from dss.systems.process.parameters import HOURS_IN, Network

_Tally: Any = namedtuple("_Tally", TALLY.defaults)  # type: ignore[misc]
_SHARES = [share / 100 for share in PERCENTILES]
_WAITS = ("wait", *(f"wait_p{share}" for share in PERCENTILES), "wait_sd", "wait_max", "within_target")
_OF_A_STRETCH = ("time", "time_p95", "time_sd", "time_max", "count")
_OF_A_STATION = (
    *_WAITS, "lost_share", "reneged_share", "queue_length", "present", "served", "throughput",
    "utilisation", "blocked", "down",
)  # fmt: skip


class Measuring:
    """Works out the metrics of one model's replications. What they all share is worked out once."""

    def __init__(self, network: Network, tables: Tables) -> None:
        self.network, self.tables, self.span = network, tables, network.horizon - network.warm_up
        self.rosters = _roster_costs(network)
        self.station_meters = dict(zip(tables.station_names, tables.stations["meter"].tolist(), strict=True))
        self.pool_meters = dict(zip(tables.pool_names, tables.pools["meter"].tolist(), strict=True))
        self.pool_tallies = dict(zip(tables.pool_names, tables.pools["tally"].tolist(), strict=True))
        self.station_keys = {name: [f"{name}.{key}" for key in _OF_A_STATION] for name in network.stations}
        self.stretch_keys = [[f"{name}.{key}" for key in _OF_A_STRETCH] for name in network.stretches]
        self.failing = {name: pool for name, pool in network.pools.items() if pool.up_time}
        asking = [*(s.resources for s in network.stations.values()), *(p.repair_needs for p in self.failing.values())]
        meters = tables.stations["meter"].tolist()
        self.queue_meters = {
            name: [meter + codes.QUEUED for meter, asked in zip(meters, asking, strict=True) if name in asked]
            for name in network.resources
        }

    def measure(self, run: Replication) -> dict[str, float]:
        """Every metric. Means over time run from the warm-up to the horizon."""
        network, span = self.network, self.span
        totals: list[float] = (run.totals[network.horizon] - run.totals[network.warm_up]).tolist()
        tallies: list[Any] = list(map(_Tally._make, run.engine.tallies().tolist()))
        found = self._overall(run, totals, tallies)
        for index, (name, keys) in enumerate(self.station_keys.items()):
            tally, at = tallies[index], self.station_meters[name]
            present, waiting, _, finished = totals[at : at + len(codes.STATION_METERS)]
            visits = max(tally.count + tally.lost, 1)
            figures = (
                tally.lost / visits,
                tally.reneged / visits,
                waiting / span,
                present / span,
                finished,
                finished / span,
            )
            found.update(zip(keys, (*_waits(run, index, tally), *figures, *self._shares(name, totals)), strict=True))
        for name, meters in self.queue_meters.items():
            busy, blocked, found[f"{name}.down"] = self._shares(name, totals)
            found[f"{name}.utilisation"] = busy + blocked
            found[f"{name}.wait"] = _mean(tallies[self.pool_tallies[name]])
            found[f"{name}.queue_length"] = sum(totals[meter] for meter in meters) / span
            found[f"{name}.full_share"] = totals[self.pool_meters[name] + codes.FULL] / span
        for index, name in enumerate(self.failing, len(network.stations)):
            found[f"{name}.repairs"] = totals[self.tables.stations["meter"][index] + codes.FINISHED]
            found[f"{name}.repair_wait"] = _mean(tallies[index])
        for index, keys in enumerate(self.stretch_keys, len(self.tables.stations) + 2):
            tally = tallies[index]
            times = (_mean(tally), *run.engine.percentiles(index, [0.95]), _deviation(tally), tally.most)
            found.update(zip(keys, (*(times if tally.count else [math.nan] * len(times)), tally.count), strict=True))
        for index, tally in enumerate(tallies[self.tables.period_tally :] if self.tables.periods > 1 else (), 1):
            found[f"period_{index}.wait"], found[f"period_{index}.within_target"] = _mean(tally), _on_time(tally)
        found["cost"] += self._stocks(found, totals) if network.stocks else 0
        return found

    def _overall(self, run: Replication, totals: list[float], tallies: list[Any]) -> dict[str, float]:
        network, index = self.network, len(self.tables.stations)
        waits, stays = tallies[index : index + 2]
        found = dict(zip(_WAITS, _waits(run, index, waits), strict=True)) | self.rosters
        arrivals, cost = 0.0, found["server_cost"]
        rows = self.tables.sources[["meter", "tally", "open"]].tolist()
        for (name, source), (meter, at, leaves) in zip(network.sources.items(), rows, strict=False):
            own = tallies[at]
            came = totals[meter + codes.CLASS_ARRIVED]
            arrivals += came if leaves else own.count + own.lost  # The rounds of a class that never leaves.
            # Where some never finish, waiting is costed as it happens; else by the customer, to the end of each stay.
            drained = leaves and network.at_horizon == "drain"
            waited = own.total + own.lost_total if drained else totals[meter + codes.CLASS_WAITING]
            cost += waited * HOURS_IN[network.time_unit] * source.waiting_cost_per_hour
            cost += (own.lost + own.reneged) * source.loss_cost
            if len(network.sources) > 1:
                known = own.count or own.lost or not came
                figures = (_mean(own), _on_time(own), _mean(tallies[at + 1])) if known else (math.nan,) * 3
                found[f"{name}.wait"], found[f"{name}.within_target"], found[f"{name}.time_in_system"] = figures
        found |= {
            "time_in_system": _mean(stays),
            "time_in_system_p95": run.engine.percentiles(index + 1, [0.95])[0],
            "throughput": totals[codes.DEPARTED] / self.span,
            "number_in_system": totals[codes.IN_SYSTEM] / self.span,
            "arrivals": arrivals,
            "served": stays.count,
            "lost": waits.lost,
            "reneged": waits.reneged,
            "unfinished": arrivals - waits.count - waits.lost,
            "clearing_time": max(run.engine.last_departure - network.horizon, 0.0),
            "cost": cost,
        }
        if arrivals and not waits.count + waits.lost:  # Nobody has left, and a time of 0 would look best.
            found |= dict.fromkeys((*_WAITS, "time_in_system", "time_in_system_p95"), math.nan)
        return found

    def _shares(self, pool: str, totals: list[float]) -> tuple[float, float, float]:
        """Busy, blocked and down, as shares of the time on duty with the overtime spent on finishing a customer."""
        if (at := self.pool_meters.get(pool)) is None:
            return 0.0, 0.0, 0.0
        idle, busy, blocked, down = totals[at + codes.IDLE : at + codes.FULL]
        at_work = idle + busy + blocked + down or 1.0
        return busy / at_work, blocked / at_work, down / at_work

    def _stocks(self, found: dict[str, float], totals: list[float]) -> float:
        """Add the stocks' metrics, and return their cost."""
        for (name, stock), at in zip(self.network.stocks.items(), self.tables.stocks["meter"].tolist(), strict=True):
            on_hand, owed, empty, orders, ordered, unmet = totals[at : at + len(codes.STOCK_METERS)]
            costs = {
                "ordering_cost": orders * stock.order_cost + ordered * stock.unit_cost,
                "holding_cost": on_hand * stock.holding_cost,
                "shortage_cost": owed * stock.backlog_cost + unmet * stock.lost_cost,
            }
            own = {"level": on_hand / self.span, "backlog": owed / self.span, "empty_share": empty / self.span}
            own |= costs | {"orders": orders, "unmet": unmet, "cost": sum(costs.values())}
            found |= {f"{name}.{key}": value for key, value in own.items()}
        return sum(found[f"{name}.cost"] for name in self.network.stocks)


def _mean(tally: Any) -> float:
    return float(tally.total / tally.count) if tally.count else 0.0


def _deviation(tally: Any) -> float:
    """A spread that is only rounding in the sum of squares is none."""
    square = tally.squares / max(tally.count, 1)
    variance = square - _mean(tally) ** 2
    return math.sqrt(variance) if variance > 1e-11 * square else 0.0


def _on_time(tally: Any) -> float:
    """Where nobody came, nobody missed the target."""
    return float(tally.on_time / (tally.count + tally.lost)) if tally.count or tally.lost else 1.0


def _waits(run: Replication, index: int, tally: Any) -> tuple[float, ...]:
    percentiles = run.engine.percentiles(index, _SHARES) if tally.most else [0.0] * len(_SHARES)
    return _mean(tally), *percentiles, _deviation(tally), tally.most, _on_time(tally)


def _roster_costs(network: Network) -> dict[str, float]:
    time = traffic.time_in_periods(network, network.horizon) - traffic.time_in_periods(network, network.warm_up)
    pools = network.pools.values()
    rosters = np.array([pool.roster * (len(time) // len(pool.roster)) for pool in pools]).reshape(-1, len(time))
    hours = rosters @ time * HOURS_IN[network.time_unit]
    return {
        "server_hours": float(hours.sum()),
        "peak_servers": int(rosters.sum(axis=0)[time > 0].max(initial=0)),
        "server_cost": float(hours @ [pool.cost_per_hour for pool in pools]),
    }

"""What a network reports: overall, by station, by class and by period."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import words
from dss.models.contract import Metric
from dss.sampling.distributions import Floats
from dss.systems.process import traffic
from dss.systems.process.customers import Outcome
from dss.systems.process.parameters import HOURS_IN, Network
from dss.systems.process.run import CUSTOMER_COLUMNS, Run, Totals, time_at_work

_PERCENTILES = (50, 90, 95)


def declared(network: Network) -> list[Metric]:
    overall = {metric.name: metric for metric in _overall(network)}
    metrics = list(overall.values())
    for name in network.stations:
        metrics += [_of(metric, name, words(name)) for metric in _of_a_station(network)]
    for name in network.sources if len(network.sources) > 1 else ():
        metrics += [_of(overall[key], name, words(name)) for key in ("time_in_system", "wait", "within_target")]
    for index, label in enumerate(network.period_labels if network.periods > 1 else ()):
        metrics += [_of(overall[key], f"period_{index + 1}", words(label)) for key in ("wait", "within_target")]
    return metrics


def _of(metric: Metric, prefix: str, heading: str) -> Metric:
    label = f"{heading}: {metric.label[0].lower()}{metric.label[1:]}"
    return replace(metric, name=f"{prefix}.{metric.name}", label=label)


def _waits(network: Network, whose: str) -> Iterator[Metric]:
    unit = network.time_unit
    yield Metric("wait", "Mean wait", unit, f"{whose}, of those served and those who gave up.")
    for share in _PERCENTILES:
        yield Metric(f"wait_p{share}", f"Wait, {share}th percentile", unit, f"{share}% waited no longer than this.")
    yield Metric("wait_sd", "Spread of waits", unit, "Their standard deviation.")
    yield Metric("wait_max", "Longest wait", unit, "In the replication.")
    help = "From 0 to 1: arrivals who were served and waited no longer than the target."
    yield Metric("within_target", "Share served within target", "", help, "higher")


def _rate_unit(network: Network) -> str:
    return {"hours": "an hour"}.get(network.time_unit, f"a {network.time_unit.removesuffix('s')}")


def _overall(network: Network) -> Iterator[Metric]:
    unit = network.time_unit
    yield Metric("time_in_system", "Time in system", unit, "The mean from arrival to leaving, of those served.")
    yield Metric("time_in_system_p95", "Time in system, 95th percentile", unit, "95% of those served took no longer.")
    yield from _waits(network, "A customer's time in all queues")
    yield Metric("throughput", "Throughput", _rate_unit(network), "Customers leaving served.", "higher")
    yield Metric("number_in_system", "Number in system", "customers", "The mean over time, waiting or in service.")
    yield Metric("arrivals", "Arrivals", "customers", "After the warm-up: served + lost + reneged.", "higher")
    yield Metric("served", "Served", "customers", "Arrivals who completed their route.", "higher")
    yield Metric("lost", "Turned away", "customers", "Arrivals who were lost at a full station.")
    yield Metric("reneged", "Gave up", "customers", "Arrivals who ran out of patience.")
    yield Metric("clearing_time", "Time to clear", unit, "From the horizon until the last customer has left.")
    yield Metric("server_hours", "Server-hours", "hours", "On all rosters, from warm-up to horizon.")
    yield Metric("peak_servers", "Most servers at once", "servers", "On all rosters together, in any period.")
    yield Metric("server_cost", "Cost of servers", "US$", "Of the rostered hours.")
    yield Metric("cost", "Total cost", "US$", "Of servers, waiting and lost customers.")


def _of_a_station(network: Network) -> Iterator[Metric]:
    yield from _waits(network, "Time in its queue for each visit")
    yield Metric("queue_length", "Queue length", "customers", "The mean over time, without those in service.")
    yield Metric("utilisation", "Utilisation", "", "From 0 to 1: its servers' time at work spent serving.", "higher")
    yield Metric("blocked", "Share of time blocked", "", "From 0 to 1: its servers holding a finished customer.")
    yield Metric("down", "Share of time broken down", "", "From 0 to 1: its servers under repair.")
    yield Metric("throughput", "Throughput", _rate_unit(network), "Services completed.", "higher")
    yield Metric("lost_share", "Share turned away", "", "From 0 to 1: visits that found it full and were lost.")
    yield Metric("reneged_share", "Share who gave up", "", "From 0 to 1: visits that ran out of patience.")


def measured(run: Run, totals: Totals) -> dict[str, float]:
    network, span = run.network, totals["time"]
    classes = {source: np.frombuffer(rows).reshape(-1, len(CUSTOMER_COLUMNS)) for source, rows in run.customers.items()}
    everyone = np.concatenate(list(classes.values()))
    arrived, left, waited, outcome = everyone.T
    times = (left - arrived)[outcome == Outcome.SERVED]
    found = {
        **_experience(everyone, network.target_wait),
        **_spread(waited[outcome != Outcome.LOST]),
        "time_in_system_p95": float(np.percentile(times, 95)) if len(times) else 0.0,
        "throughput": totals["served"] / span,
        "number_in_system": totals["present"] / span,
        "arrivals": len(everyone),
        **{kind.name.lower(): int(np.count_nonzero(outcome == kind)) for kind in Outcome},
        "clearing_time": run.emptied_at - network.horizon,
        **_costs(network, classes),
    }
    for name in network.stations:
        found |= {f"{name}.{key}": value for key, value in _at_station(run, totals, name).items()}
    for source, rows in classes.items() if len(classes) > 1 else ():
        found |= {f"{source}.{key}": value for key, value in _experience(rows, network.target_wait).items()}
    return found | _by_period(network, everyone)


def _mean(values: Floats | NDArray[np.bool_], empty: float = 0.0) -> float:
    return float(values.sum()) / len(values) if len(values) else empty


def _experience(customers: Floats, target: float) -> dict[str, float]:
    """Where nobody came, nobody waited and nobody missed the target."""
    arrived, left, waited, outcome = customers.T
    served = outcome == Outcome.SERVED
    return {
        "time_in_system": _mean((left - arrived)[served]),
        "wait": _mean(waited[outcome != Outcome.LOST]),
        "within_target": _mean(served & _on_time(waited, target), empty=1.0),
    }


def _on_time(waits: Floats, target: float) -> NDArray[np.bool_]:
    return waits <= target + traffic.ROUNDING


def _spread(waits: Floats) -> dict[str, float]:
    waits = waits if len(waits) else np.zeros(1)
    percentiles = zip(_PERCENTILES, np.percentile(waits, _PERCENTILES).tolist(), strict=True)
    return {
        **{f"wait_p{share}": wait for share, wait in percentiles},
        "wait_sd": float(waits.std()),
        "wait_max": float(waits.max()),
    }


def _at_station(run: Run, totals: Totals, name: str) -> dict[str, float]:
    served, lost, reneged = (np.frombuffer(run.stations[name].waits[kind]) for kind in Outcome)
    waits = np.concatenate([served, reneged])
    visits, at_work = len(waits) + len(lost), time_at_work(totals, name) or 1.0
    return {
        "wait": _mean(waits),
        **_spread(waits),
        "within_target": int(_on_time(served, run.network.target_wait).sum()) / visits if visits else 1.0,
        "queue_length": totals[f"{name}.waiting"] / totals["time"],
        "utilisation": totals[f"{name}.busy"] / at_work,
        "blocked": totals[f"{name}.blocked"] / at_work,
        "down": totals[f"{name}.down"] / at_work,
        "throughput": totals[f"{name}.finished"] / totals["time"],
        "lost_share": len(lost) / max(visits, 1),
        "reneged_share": len(reneged) / max(visits, 1),
    }


def _by_period(network: Network, everyone: Floats) -> dict[str, float]:
    """A wait counts in the period in which the customer arrived."""
    found: dict[str, float] = {}
    period = everyone[:, 0] // network.period % network.periods
    for index in range(network.periods if network.periods > 1 else 0):
        experience = _experience(everyone[period == index], network.target_wait)
        found |= {f"period_{index + 1}.{key}": experience[key] for key in ("wait", "within_target")}
    return found


def _costs(network: Network, classes: dict[str, Floats]) -> dict[str, float]:
    in_hours = HOURS_IN[network.time_unit]
    time = traffic.time_in_periods(network, network.horizon) - traffic.time_in_periods(network, network.warm_up)
    rosters = np.array([np.broadcast_to(station.roster, network.periods) for station in network.stations.values()])
    hours = rosters @ time * in_hours
    server_cost = cost = float(hours @ [station.cost_per_hour for station in network.stations.values()])
    for name, source in network.sources.items():
        _, _, waited, outcome = classes[name].T
        cost += float(waited.sum()) * in_hours * source.waiting_cost_per_hour
        cost += int(np.count_nonzero(outcome)) * source.loss_cost
    return {
        "server_hours": float(hours.sum()),
        "peak_servers": int(rosters.sum(axis=0)[time > 0].max(initial=0)),
        "server_cost": server_cost,
        "cost": cost,
    }

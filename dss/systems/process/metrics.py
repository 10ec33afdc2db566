"""What a process model reports: overall, and for each station, resource, stock, stretch, class and period."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from dss.common.formatting import words
from dss.models.contract import Metric
from dss.systems.process.parameters import Network, Pool

PERCENTILES = (50, 90, 95)

_COUNTING = {
    *("served", "throughput", "count", "within_target", "lost", "reneged", "unfinished", "lost_share", "reneged_share"),
    *("number_in_system", "cost", "unmet"),
}
"""The metrics that suffer when customers go unserved."""


def declared(network: Network) -> list[Metric]:
    """Every metric of a model."""
    overall = {metric.name: metric for metric in _overall(network)}
    metrics = list(overall.values())
    of_a_station = list(_of_a_station(network))
    for name, station in network.stations.items():
        shared = station.resources and not station.roster
        own = (metric for metric in of_a_station if not (shared and metric.name in ("utilisation", "blocked", "down")))
        metrics += _of([*own, *_of_repairs(network, station)], name)
    for name, resource in network.resources.items():
        metrics += _of([*_of_a_resource(network), *_of_repairs(network, resource)], name)
    for name in network.stocks:
        metrics += _of(_of_a_stock(), name)
    for name in network.stretches:
        metrics += _of(_of_a_stretch(network), name)
    for name in network.sources if len(network.sources) > 1 else ():
        metrics += _of((overall[key] for key in ("time_in_system", "wait", "within_target")), name)
    for index, label in enumerate(network.period_labels if network.periods > 1 else ()):
        metrics += _of((overall[key] for key in ("wait", "within_target")), f"period_{index + 1}", label)
    return metrics


def censored_share(means: Mapping[str, float], used: Collection[str]) -> float:
    """The share of arrivals that were not served, if the metrics `used` have times and none that counts them."""
    kinds = {name.rpartition(".")[2] for name in used}
    if kinds & _COUNTING or not any(kind.startswith(("wait", "time")) for kind in kinds) or not means.get("arrivals"):
        return 0.0
    return 1 - means["served"] / means["arrivals"]


def _of(metrics: Iterable[Metric], prefix: str, heading: str = "") -> list[Metric]:
    heading = words(heading or prefix)
    return [
        Metric(f"{prefix}.{m.name}", f"{heading}: {m.label[0].lower()}{m.label[1:]}", m.unit, m.help, m.better)
        for m in metrics
    ]


def _waits(network: Network, whose: str) -> Iterator[Metric]:
    unit = network.time_unit
    yield Metric("wait", "Mean wait", unit, f"{whose}, of those served and those who gave up.")
    for share in PERCENTILES:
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
    yield Metric(
        "arrivals", "Arrivals", "customers", "After the warm-up: served + lost + reneged + unfinished.", "higher"
    )
    yield Metric("served", "Served", "customers", "Arrivals who completed their route.", "higher")
    yield Metric("lost", "Turned away", "customers", "Arrivals who were lost at a full station or an empty stock.")
    yield Metric("reneged", "Gave up", "customers", "Arrivals who ran out of patience.")
    yield Metric(
        "unfinished", "Unfinished", "customers", "Arrivals still there at the end, whose stays are not counted."
    )
    yield Metric("clearing_time", "Time to clear", unit, "From the horizon until the last customer has left.")
    yield Metric("server_hours", "Server-hours", "hours", "On all rosters, from warm-up to horizon.")
    yield Metric("peak_servers", "Most servers at once", "servers", "On all rosters together, in any period.")
    yield Metric("server_cost", "Cost of servers", "US$", "Of the rostered hours.")
    yield Metric("cost", "Total cost", "US$", "Of servers, stocks, waiting and lost customers.")


def _of_a_station(network: Network) -> Iterator[Metric]:
    yield from _waits(network, "Time in its queue for each visit")
    yield Metric("queue_length", "Queue length", "customers", "The mean over time, without those in service.")
    yield Metric("utilisation", "Utilisation", "", "From 0 to 1: its servers' time at work spent serving.", "higher")
    yield Metric(
        "blocked", "Share of time blocked", "", "From 0 to 1: its servers held up by a full station or a stock."
    )
    yield Metric("down", "Share of time broken down", "", "From 0 to 1: its servers under repair.")
    yield Metric("throughput", "Throughput", _rate_unit(network), "Services completed.", "higher")
    yield Metric("served", "Services completed", "visits", "From warm-up to horizon.", "higher")
    yield Metric("present", "Number present", "customers", "The mean over time, waiting or not.")
    yield Metric(
        "lost_share",
        "Share turned away",
        "",
        "From 0 to 1: visits that found it full, or a stock short, and were lost.",
    )
    yield Metric("reneged_share", "Share who gave up", "", "From 0 to 1: visits that ran out of patience.")


def _of_repairs(network: Network, pool: Pool) -> Iterator[Metric]:
    if pool.up_time:
        yield Metric("repairs", "Repairs", "", "Completed from warm-up to horizon.")
        yield Metric(
            "repair_wait", "Wait for a repair", network.time_unit, "The mean from a breakdown to its repair's start."
        )


def _of_a_resource(network: Network) -> Iterator[Metric]:
    yield Metric("utilisation", "Utilisation", "", "From 0 to 1: its servers' time at work spent in use.", "higher")
    yield Metric("wait", "Mean wait", network.time_unit, "In the queue, of those who were given it.")
    yield Metric("queue_length", "Queue length", "customers", "The mean over time, at all stations that ask for it.")
    yield Metric("full_share", "Share of time with none free", "", "From 0 to 1.")
    yield Metric("down", "Share of time broken down", "", "From 0 to 1: its servers under repair.")


def _of_a_stock() -> Iterator[Metric]:
    yield Metric("level", "Mean stock", "", "On hand, over time.")
    yield Metric("backlog", "Mean backlog", "", "Owed or waited for, over time.")
    yield Metric("empty_share", "Share of time empty", "", "From 0 to 1.")
    yield Metric("unmet", "Demand lost", "", "The amount that was wanted and will never be supplied.")
    yield Metric("orders", "Orders", "", "Placed from warm-up to horizon.")
    yield Metric("ordering_cost", "Cost of orders", "US$", "For each order, and for each unit in it.")
    yield Metric("holding_cost", "Cost of holding", "US$", "From warm-up to horizon.")
    yield Metric("shortage_cost", "Cost of shortage", "US$", "Of backlog and lost demand.")
    yield Metric("cost", "Cost", "US$", "Of orders, holding and shortage, from warm-up to horizon.")


def _of_a_stretch(network: Network) -> Iterator[Metric]:
    unit = network.time_unit
    yield Metric("time", "Mean time", unit, "Of those who began it after the warm-up, and completed it.")
    yield Metric("time_p95", "Time, 95th percentile", unit, "95% took no longer.")
    yield Metric("time_sd", "Spread of times", unit, "Their standard deviation.")
    yield Metric("time_max", "Longest time", unit, "In the replication.")
    yield Metric("count", "Number completed", "", "After the warm-up.", "higher")

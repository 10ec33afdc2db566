"""The metrics of a net, which depend on its places and transitions."""

from dss.common.formatting import YES_NO
from dss.models.contract import Metric
from dss.systems.petri_net.schema import Net


def metrics_of(net: Net) -> list[Metric]:
    """The metrics of the whole net, then those of each place and transition."""
    time = net.time_unit
    rate = f"per {time.removesuffix('s')}"
    found = []
    if net.typed:
        found += [
            Metric("throughput", "Throughput", f"cycles {rate}", "Cycles completed in each unit of time.", "higher"),
            Metric("cycles", "Cycles", "cycles", "Jobs that left the net or went back to a D place.", "higher"),
            Metric("cycle_time", "Cycle time", time, "Mean time from entering a D place to completing the cycle."),
            Metric("waiting", "Jobs waiting", "jobs", "Mean number of jobs queueing for a transition."),
        ]
    found += [
        Metric("firings", "Firings", "firings", "Firings of all transitions together.", "higher"),
        Metric("deadlock", "Deadlock", YES_NO, "Whether the net reached a marking in which nothing can fire."),
        Metric("time_to_deadlock", "Time to deadlock", time, "The horizon, if there was no deadlock.", "higher"),
        Metric("investment", "Investment", "US$", "The fixed cost, plus the cost of every initial token."),
    ]
    for name, place in net.places.items():
        title = net.caption(name)
        found.append(Metric(f"{name}.tokens", f"{title}: tokens", "tokens", "Mean number of tokens in the place."))
        if place.carries_jobs:
            found.append(Metric(f"{name}.wait", f"{title}: wait", time, "Mean wait to leave, once any delay is over."))
        elif place.type == "B":
            found += [
                Metric(f"{name}.utilisation", f"{title}: utilisation", "", "Share of units in use, 0 to 1.", "higher"),
                Metric(f"{name}.downtime", f"{title}: downtime", time, "Total time spent broken down."),
            ]
    for name in net.transitions:
        title = net.caption(name)
        found += [
            Metric(f"{name}.firings", f"{title}: firings", "firings", "How often it fired.", "higher"),
            Metric(f"{name}.throughput", f"{title}: throughput", f"firings {rate}", "Its rate of firing.", "higher"),
        ]
    return found

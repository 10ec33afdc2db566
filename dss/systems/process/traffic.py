"""What can be known of a network without running it, from the traffic equations (Jackson, 1957)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import counted, listing, number, percent
from dss.sampling.distributions import Floats

if TYPE_CHECKING:
    from dss.systems.process.parameters import Network, Station

ROUNDING = 1e-9


@dataclass(frozen=True)
class Load:
    """The work that would reach a station if nobody were lost on the way, against what its servers can do."""

    visits: float
    """Expected within the horizon."""
    overall: float
    """1 is all that its servers can do."""
    overloaded_periods: tuple[str, ...]


def arrival_rates(network: "Network", source: str) -> Floats:
    """Arrivals per unit of time, in each period."""
    given = network.sources[source]
    rates = 1 / given.gap.expected() if given.gap else np.array(given.arrivals_per_period) / network.period
    return np.full(network.periods, rates * network.demand)


def time_in_periods(network: "Network", until: float) -> Floats:
    """How much of the time from 0 to `until` falls in each of the repeating periods."""
    cycles, rest = divmod(until, network.period * network.periods)
    last: Floats = np.clip(rest - network.period * np.arange(network.periods), 0, network.period)
    return cycles * network.period + last


def loads(network: "Network") -> dict[str, Load]:
    visits = {name: np.zeros(network.periods) for name in network.stations}
    work = {name: np.zeros(network.periods) for name in network.stations}
    for source in network.sources:
        rates = arrival_rates(network, source)
        for name, per_customer in visits_per_customer(network, source).items():
            visits[name] += rates * per_customer
            work[name] += rates * per_customer * network.stations[name].service_of(source).expected()
    time = time_in_periods(network, network.horizon)
    result = {}
    for name, station in network.stations.items():
        capacity = np.broadcast_to(station.roster, network.periods) * _availability(station)
        over = (work[name] > capacity * (1 + ROUNDING)) & (time > 0)
        result[name] = Load(
            visits=float(visits[name] @ time),
            overall=float(work[name] @ time) / max(float(capacity @ time), ROUNDING),
            overloaded_periods=tuple(network.period_labels[index] for index in np.flatnonzero(over)),
        )
    return result


def visits_per_customer(network: "Network", source: str) -> dict[str, float]:
    """The expected visits of one customer to each station that it can reach: v = entry + routing' v."""
    routes = _routes(network, source)
    entry = network.sources[source].to
    names = _reached([name for name, share in entry.items() if share], routes)
    senders = {name: [sender for sender in names if name in routes[sender]] for name in names}
    can_leave = _reached([name for name in names if sum(routes[name].values()) < 1 - ROUNDING], senders)
    if trapped := [name for name in names if name not in can_leave]:
        raise InputError(
            f"'{source}' can never leave once they reach {_quoted(trapped)}. Make the shares there total under 1.",
            path=("stations", trapped[-1], "to"),
        )
    routing = np.array([[routes[sender].get(name, 0.0) for sender in names] for name in names])
    solved = np.linalg.solve(np.eye(len(names)) - routing, [entry.get(name, 0.0) for name in names])
    return dict(zip(names, solved.tolist(), strict=True))


def check(network: "Network") -> None:
    """Refuse a network whose run would never end, or would take too long."""
    with np.errstate(over="ignore", invalid="ignore"):
        found = loads(network)
    events = sum(load.visits for load in found.values())
    for name, station in network.stations.items():
        if found[name].visits and not max(station.roster):
            message = f"customers reach '{name}', but it has no servers. Give it one, or send them elsewhere."
            raise InputError(message, path=("stations", name, "servers"))
        if station.up_time:
            events += max(station.roster) * network.horizon * _availability(station) / station.up_time.expected()
        if len(station.roster) > 1:
            events += network.horizon / network.period
    if not events <= limits.EVENTS:
        raise InputError(
            f"a replication would have over {limits.EVENTS:,} services, breakdowns and changes of shift. "
            "Shorten the horizon, or check the arrivals, routes and time unit.",
            path=("horizon",),
        )


def summary(network: "Network") -> str:
    """The bottleneck, in a sentence."""
    name, load = max(loads(network).items(), key=lambda item: item[1].overall)
    if not load.visits:
        return "Nobody arrives. Raise the demand, or the arrivals of a source."
    which = f"The busiest station is '{name}', which" if len(network.stations) > 1 else f"Station '{name}'"
    return f"{which} gets {_share(load)} the work that it can do{', on average' * (network.periods > 1)}."


def unreached(network: "Network") -> list[str]:
    """The stations that no route from a source leads to."""
    reached = {name for source in network.sources for name in visits_per_customer(network, source)}
    return [name for name in network.stations if name not in reached]


def warnings(network: "Network") -> list[str]:
    sentences = []
    for name, load in loads(network).items():
        station = network.stations[name]
        sheds = station.queue_limit is not None or station.patience is not None
        effect = "customers will be lost or held up" if sheds else "its queue will keep growing"
        if load.overall >= 1 - ROUNDING:
            sentences.append(
                f"Station '{name}' is overloaded: it gets {_share(load)} the work that it can do, so {effect}. "
                f"{_remedy(station, load)}"
            )
        elif load.overloaded_periods:
            when = listing(load.overloaded_periods)
            sentences.append(f"Station '{name}' is overloaded at times ({when}), when {effect}.")
    if network.periods > 1 and network.horizon <= network.period * (network.periods - 1):
        whole = f"{number(network.period * network.periods)} {network.time_unit}"
        sentences.append(f"The horizon ends before the last period starts. All the periods take {whole}.")
    return sentences


def _share(load: Load) -> str:
    return f"{percent(load.overall)} of" if load.overall < 10 else "over ten times"


def _remedy(station: "Station", load: Load) -> str:
    if len(station.roster) > 1:
        return "Add servers to its roster, or shorten its service."
    needed = int(load.overall * station.roster[0] + ROUNDING) + 1
    return f"It needs {counted(needed, 'server')}, or a shorter service."


def _availability(station: "Station") -> float:
    if station.up_time is None or station.repair_time is None:
        return 1.0
    return station.up_time.expected() / (station.up_time.expected() + station.repair_time.expected())


def _routes(network: "Network", source: str) -> dict[str, dict[str, float]]:
    return {
        name: {to: share for to, share in station.routes_of(source).items() if share}
        for name, station in network.stations.items()
    }


def _reached(start: Iterable[str], links: Mapping[str, Iterable[str]]) -> list[str]:
    found = list(start)
    seen = set(found)
    for name in found:
        onward = [linked for linked in links[name] if linked not in seen]
        seen.update(onward)
        found += onward
    return found


def _quoted(names: Iterable[str]) -> str:
    return listing(f"'{name}'" for name in names)

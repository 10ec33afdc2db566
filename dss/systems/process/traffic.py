"""What can be known of a model without running it, from the traffic equations (Jackson, 1957)."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from dss.common.formatting import counted, listing, number, percent, words
from dss.sampling import Distribution
from dss.sampling.distributions import Floats
from dss.systems.process.flow import ROUNDING, Flow, Step, flows, surely_kept
from dss.systems.process.parameters import Network, Pool, Source, Station


@dataclass(frozen=True)
class Load:
    """The work that would reach a pool of servers if nobody were lost on the way, against what they can do."""

    visits: float
    """Expected within the horizon."""
    overall: float
    """1 is all that its servers can do."""
    overloaded_periods: tuple[str, ...]
    exact: bool = True
    """False where more work reaches it than the equations can count, so that the load is at least `overall`."""


def arrival_rates(network: Network, source: Source) -> Floats:
    """Arrivals per unit of time, in each period. A group is one arrival."""
    rates = 1 / source.gap.expected() if source.gap else np.array(source.arrivals_per_period or 0) / network.period
    return np.full(network.periods, rates * network.demand)


def time_in_periods(network: Network, until: float) -> Floats:
    """How much of the time from 0 to `until` falls in each of the repeating periods."""
    periods = network.periods
    cycles, rest = divmod(until, network.period * periods)
    last: Floats = np.minimum(np.maximum(rest - network.period * np.arange(periods), 0), network.period)
    return cycles * network.period + last


def customer_rates(network: Network, source: Source, time: Floats) -> Floats:
    """Customers per unit of time in each period, with a population or a limited number spread over the horizon."""
    rates = arrival_rates(network, source)
    if source.max_arrivals is not None and (arrivals := float(rates @ time)) > source.max_arrivals:
        rates *= source.max_arrivals / arrivals
    return rates * (source.group.expected() if source.group else 1) + (source.population or 0) / network.horizon


def visits_per_customer(network: Network, flow: Flow) -> dict[Step, float]:
    """The expected visits of one customer to each step: v = entry + routing' v.

    Nothing is counted beyond a choice that depends on the state, so the visits are then a lower bound. They are
    infinite if the pieces of a split multiply without end.
    """
    place = {step: index for index, step in enumerate(flow.steps)}
    matrix, entry = np.eye(len(place)), np.zeros(len(place))
    for step in (flow.entry, *flow.steps):
        if step.by_state or (step in place and step not in flow.can_leave):
            continue
        for station, share in step.shares.items():
            if step is flow.entry:
                entry[place[step.onward[station]]] = share
            else:
                matrix[place[step.onward[station]], place[step]] -= share / (network.stations[step.station].join or 1)
    try:
        solved = np.linalg.solve(matrix, entry).tolist()
    except np.linalg.LinAlgError:
        solved = [-1.0]
    return dict(zip(place, solved, strict=True)) if min(solved, default=0) > -1e-6 else dict.fromkeys(place, np.inf)


def loads(network: Network) -> dict[str, Load]:
    """The load on each station and resource. A station with unlimited servers has none."""
    names = [*network.stations, *network.resources]
    time = time_in_periods(network, network.horizon)
    visits = dict.fromkeys(names, 0.0)
    work = {name: np.zeros(network.periods) for name in names}
    inexact = {name for station in network.stations.values() for name in (*station.seize, *station.needs_any)}
    inexact.update(name for pool in network.pools.values() for name in pool.repair_needs)
    with np.errstate(over="ignore", invalid="ignore"):
        for source, flow in flows(network).items():
            rates, kept = customer_rates(network, network.sources[source], time), surely_kept(network, flow)
            uncounted = flow.after_a_choice | (set(flow.steps) - flow.can_leave)
            for step, count in visits_per_customer(network, flow).items():
                station = network.stations[step.station]
                service = station.service_of(source)
                mean = service.expected() if isinstance(service, Distribution) else 0.0
                for name, servers in _servers_used(network, step, kept).items():
                    visits[name] += float(rates @ time) * count
                    work[name] += rates * count * mean * servers / (station.batch or station.join or 1)
                    if step in uncounted or isinstance(service, str):
                        inexact.add(name)
        pools, found = network.pools, {}
        for name in names:
            pool = pools.get(name)
            capacity = (
                np.broadcast_to(pool.roster, len(time)) * availability(pool) if pool else np.full(len(time), 1e300)
            )
            over = (work[name] > capacity * (1 + ROUNDING)) & (time > 0)
            found[name] = Load(
                visits=visits[name],
                overall=float(work[name] @ time) / max(float(capacity @ time), ROUNDING),
                overloaded_periods=tuple(network.period_labels[index] for index in np.flatnonzero(over)),
                exact=name not in inexact,
            )
    return found


def _servers_used(network: Network, step: Step, kept: dict[Step, dict[str, int]]) -> Counter[str]:
    """The servers of each pool that a service at `step` surely occupies, with those that were seized before it."""
    station = network.stations[step.station]
    return Counter({step.station: 1} | station.needs) + Counter(station.seize) + Counter(kept[step])


def availability(pool: Pool) -> float:
    """The share of time for which a server is not under repair."""
    if pool.up_time is None or pool.repair_time is None:
        return 1.0
    return pool.up_time.expected() / (pool.up_time.expected() + pool.repair_time.expected())


def summary(network: Network) -> str:
    """The bottleneck, in a sentence."""
    pools, found = network.pools, loads(network)
    if not network.sources or not network.stations:
        return "Add a source and a station, and connect them."
    if not any(load.visits or not load.exact for load in found.values()):
        return "Nobody arrives. Connect a source to a station, or raise its arrivals."
    if not pools:
        return "No station has a limit on servers, so nobody waits for one."
    name = max(pools, key=lambda name: found[name].overall)
    if any(not found[name].exact for name in pools) and found[name].overall < 1:
        return "The model is ready. Where its bottleneck lies depends on what happens in a run, so simulate it."
    average = ", on average" * (network.periods > 1)
    if len(pools) > 1 and all(found[name].exact for name in pools):
        return f"The bottleneck is '{name}', which is {_utilised(found[name])}{average}."
    return f"{words(name)} is {_utilised(found[name])}{average}."


def unreached(network: Network) -> list[str]:
    """The stations that no route from a source leads to."""
    found = {step.station for flow in flows(network).values() for step in flow.steps}
    return [name for name in network.stations if name not in found]


def warnings(network: Network) -> list[str]:
    """Sentences on overloads, and on settings that have less effect than they seem to."""
    sentences, found = [], loads(network)
    for name, pool in network.pools.items():
        load, kind = found[name], "Station" if isinstance(pool, Station) else "Resource"
        users = [pool] if isinstance(pool, Station) else [s for s in network.stations.values() if name in s.resources]
        sheds = any(station.queue_limit is not None or station.patience is not None for station in users)
        effect = "customers will be lost or held up" if sheds else "its queue will keep growing"
        if load.overall >= 1 - ROUNDING:
            sentences.append(
                f"{kind} '{name}' is overloaded: it would be {_utilised(load)}, so {effect}. {_remedy(pool, load)}"
            )
        elif load.overloaded_periods:
            sentences.append(
                f"{kind} '{name}' is overloaded at times ({listing(load.overloaded_periods)}), when {effect}."
            )
    for name, station in network.stations.items():
        for resource in station.seize:
            if network.resources[resource].preemptive:
                sentences.append(
                    f"'{resource}' is pre-emptive, but is not interrupted while it is kept after '{name}'."
                )
    for name, stock in network.stocks.items():
        waited_for = stock.when_empty == "wait" and any(name in station.takes for station in network.stations.values())
        if stock.reorder and stock.reorder.below <= 0 and stock.when_empty != "backlog" and not waited_for:
            sentences.append(f"'{name}' is never reordered, as it cannot fall under 0. Raise its reorder point.")
    if idle := [f"'{name}'" for name in unreached(network)]:
        sentences.append(f"Nobody reaches {listing(idle)}. Add a route, unless that is meant.")
    if network.periods > 1 and network.horizon <= network.period * (network.periods - 1):
        whole = f"{number(network.period * network.periods)} {network.time_unit}"
        sentences.append(f"The horizon ends before the last period starts. All the periods take {whole}.")
    return sentences


def _utilised(load: Load) -> str:
    if not load.overall < 10:
        return "over 1,000% utilised"
    return f"{'' if load.exact else 'at least '}{percent(load.overall)} utilised"


def _remedy(pool: Pool, load: Load) -> str:
    if len(pool.roster) > 1 or not pool.roster[0] or not load.overall < 1e6:
        return "Add servers, or shorten the service."
    needed = int(load.overall * pool.roster[0] + ROUNDING) + 1
    return f"It needs {counted(needed, 'server')}, or a shorter service."

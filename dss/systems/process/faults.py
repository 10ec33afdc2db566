"""What must be mended in a model before it can run, each with the part that it concerns."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

import numpy as np

from dss.common import limits
from dss.common.errors import InputError, KeyPath
from dss.common.formatting import counted, listing, number
from dss.sampling import Distribution
from dss.systems.process import names, traffic
from dss.systems.process.flow import Flow, Step, flows, reached, surely_kept
from dss.systems.process.parameters import MOST_OTHERS, SECTIONS, Network, Station

_MULTIPLY = "the pieces of '{}' multiply without end. Join them again."
_SERVER_KEYS = ("up_time", "cost_per_hour", "preemptive")


class Fault(NamedTuple):
    """A sentence on what is wrong and how to mend it. `path` leads to the key at fault."""

    path: KeyPath
    message: str

    @property
    def node(self) -> str | None:
        """The source, station, resource, stock or stretch that it concerns, if it is not the whole model."""
        return str(self.path[1]) if len(self.path) > 1 and self.path[0] in SECTIONS else None

    def __str__(self) -> str:
        return f"{'.'.join(map(str, self.path))}: {self.message}"


class FaultText(str):
    """A fault as the sentence that a model gives, with the path by which a study file's line is found."""

    path: KeyPath
    message: str

    def __new__(cls, fault: Fault) -> Self:
        text = super().__new__(cls, str(fault))
        text.path, text.message = fault
        return text


def faults(network: Network, every: dict[str, Flow] | None = None) -> list[Fault]:
    """Every fault of the model, or none if it can run. `every` is its flows, if they are at hand."""
    every = every or flows(network)
    found = [Fault((key,), f"the model has no {key}. Add one.") for key in SECTIONS[:2] if not getattr(network, key)]
    found += _in_expressions(network)
    for name, station in network.stations.items():
        found += (Fault(("stations", name, key), message) for key, message in _in_station(network, name, station))
    for source, flow in every.items():
        found += _in_flow(network, source, flow)
    found += _without_servers(network, every.values())
    found += _unfilled_batches(network, every.values())
    found += _in_stocks(network)
    found += _in_stretches(network, every.values())
    return list(dict.fromkeys(found or _too_long(network, every)))


def _in_expressions(network: Network) -> Iterator[Fault]:
    known = names.attributes(network)
    if len(known) > MOST_OTHERS:
        yield Fault(("stations",), f"there are over {MOST_OTHERS} attributes. Use fewer.")
    for section in ("constants", "stocks"):
        for name in getattr(network, section):
            if name in known or (section == "stocks" and name in network.constants):
                yield Fault((section, name), f"'{name}' also names an attribute or a constant. Rename one.")
    for path, text in names.expressions(network):
        try:
            names.resolved(network, text, known)
        except InputError as error:
            yield Fault(path, error.message)


def _in_station(network: Network, name: str, station: Station) -> Iterator[tuple[str, str]]:
    """Keys that cannot be used together, each with its message."""
    for key in () if station.roster else _SERVER_KEYS:
        if getattr(station, key):
            yield (
                key,
                f"'{name}' has no servers of its own, so {key} has no effect. Set its servers, or use a resource.",
            )
    if station.split and (station.to or any(own.to for own in station.by_class.values())):
        yield "split", f"'{name}' sends a piece to each station in 'split', so it cannot have 'to' as well. Remove one."
    patient = station.patience is None and all(own.patience is None for own in station.by_class.values())
    if station.batch and (station.join or station.seize or not patient):
        yield "batch", f"'{name}' cannot have a batch with join, seize or patience. Move one to a station of its own."
    if station.batch and station.queue_limit is not None and station.queue_limit < station.batch:
        yield "queue_limit", f"a batch of {station.batch:,} can never gather at '{name}'. Raise its queue_limit."
    if station.join and (station.queue_limit is not None or not patient):
        yield "join", f"'{name}' cannot have a join with a queue_limit or patience. Move them to the next station."
    if station.discipline == "random" and isinstance(station.priority, str):
        yield "priority", f"'{name}' serves at random, so its priority must be a number."
    for resource in station.release:
        if not any(resource in other.seize for other in network.stations.values()):
            yield (
                "release",
                f"'{resource}' is released at '{name}', but no station seizes it. Seize it first, or remove this.",
            )
    for key in ("takes", "gives"):
        for stock, amount in getattr(station, key).items():
            capacity, waits = (
                network.stocks[stock].capacity,
                key == "gives" or network.stocks[stock].when_empty == "wait",
            )
            if waits and capacity is not None and isinstance(amount, Distribution) and amount.lowest() > capacity:
                yield (
                    key,
                    f"'{name}' {key} more at once than '{stock}' can hold ({number(capacity)}). Raise its capacity.",
                )


def _in_flow(network: Network, name: str, flow: Flow) -> Iterator[Fault]:
    source, stations = network.sources[name], network.stations
    if not flow.steps:
        yield Fault(("sources", name, "to"), f"'{name}' go nowhere. Name their first station.")
    elif flow.entry.leaves and (total := math.fsum(flow.entry.shares.values())) < 1 - 1e-6:
        message = f"the shares of the first stations of '{name}' add up to {number(total, 5)}. Make them add up to 1."
        rules = f"some of '{name}' may meet no rule that names a station. End with a rule that has no 'if'."
        yield Fault(("sources", name, "to"), rules if flow.entry.by_state else message)
    for station in source.route:
        if stations[station].split:
            yield Fault(("sources", name, "route"), f"a fixed route cannot pass '{station}', which splits. Use 'to'.")
    joins = any(stations[step.station].join for step in flow.steps)
    trapped = [step for step in flow.steps if step not in flow.can_leave]
    if instant := _instant_loop(network, name, trapped):
        message = f"'{name}' would go round {_quoted(instant)} for ever, in no time. Give one of them a service time."
        yield Fault(("stations", instant[-1].station, "to"), message)
    elif multiplying := [step for step in trapped if len(stations[step.station].split) > 1 and not joins]:
        yield Fault(("stations", multiplying[0].station, "split"), _MULTIPLY.format(name))
    elif trapped and network.at_horizon == "drain" and not (flow.closed and source.is_limited):
        message = (
            f"'{name}' can never leave once they reach {_quoted(trapped)}. Make the shares there total under 1, "
            "or set at_horizon: stop."
        )
        yield Fault(("stations", trapped[-1].station, "to"), message)
    for step in flow.steps:
        for resource in stations[step.station].seize:
            yield from _never_released(network, name, step, resource)
    yield from _unfilled_joins(network, name, flow)


def _instant_loop(network: Network, source: str, trapped: list[Step]) -> list[Step]:
    """Steps that have no way out, and from which no step takes time or can hold a customer up."""

    def holds_up(step: Step) -> bool:
        station = network.stations[step.station]
        service = station.service_of(source)
        timed = isinstance(service, str) or (service is not None and service.expected() > 0)
        stocked = any(network.stocks[stock].when_empty != "backlog" for stock in station.takes)
        bounded = any(network.stocks[stock].capacity is not None for stock in station.gives)
        return timed or stocked or bounded or (station.batch or 1) > 1

    if slow := [step for step in trapped if holds_up(step)]:
        timed = set(reached(slow, lambda to: (step for step in trapped if step.onward.get(to.station) is to)))
        return [step for step in trapped if step not in timed]
    return trapped


def _never_released(network: Network, source: str, start: Step, resource: str) -> Iterator[Fault]:
    """A way out that depends on a condition or on a split may never be taken, so the run checks those."""

    def releases(step: Step) -> bool:
        return resource in network.stations[step.station].release

    def surely_holding(step: Step) -> Iterable[Step]:
        return () if releases(step) or step.by_state or network.stations[step.station].split else step.onward.values()

    place = ("stations", start.station, "seize")
    if not any(map(releases, reached([start], lambda step: step.onward.values()))):
        message = f"'{resource}' is seized at '{start.station}' and never released. Release it at a later station."
        yield Fault(place, message)
    elif exits := [s for s in reached([start], surely_holding) if s.leaves and not s.by_state and not releases(s)]:
        message = (
            f"'{resource}' is seized at '{start.station}' and never released by those of '{source}' who leave from "
            f"{_quoted(exits)}. Release it on that way too."
        )
        yield Fault(place, message)


def _unfilled_joins(network: Network, source: str, flow: Flow) -> Iterator[Fault]:
    stations = network.stations
    joins = [step for step in flow.steps if (stations[step.station].join or 1) > 1]
    splits = [step for step in flow.steps if stations[step.station].split] if joins else []
    leads_to = {step: set(reached([step], lambda s: s.onward.values())) for step in (flow.steps if splits else ())}
    for join in joins:
        ways = [sum(int(s.shares[to]) for to in s.onward if join in leads_to[s.onward[to]]) for s in splits]
        looping = any(split in leads_to[to] for split in splits for to in split.onward.values())
        most = math.prod(max(1, count) for count in ways)
        wanted = stations[join.station].join or 1
        if most < wanted and (most == 1 or not looping or _only_through(flow, splits, join)):
            message = (
                f"the join at '{join.station}' can never fill: it waits for {wanted:,} pieces, but at most "
                f"{counted(most, 'piece')} of one of '{source}' can reach it. Lower join, or split into more."
            )
            yield Fault(("stations", join.station, "join"), message)


def _only_through(flow: Flow, splits: list[Step], join: Step) -> bool:
    """Whether a piece can come back to a split only by way of `join`."""
    return not any(
        split in reached(split.onward.values(), lambda step: () if step is join else step.onward.values())
        for split in splits
    )


def _without_servers(network: Network, every: Iterable[Flow]) -> Iterator[Fault]:
    most = {name: max(pool.roster) for name, pool in network.pools.items()}
    arriving = network.demand > 0 or any(source.population for source in network.sources.values())
    for name in dict.fromkeys(step.station for flow in every for step in flow.steps if arriving):
        station = network.stations[name]
        if most.get(name) == 0:
            message = f"customers reach '{name}', but it has no servers. Give it one, or send them elsewhere."
            yield Fault(("stations", name, "servers"), message)
        for resource in (*station.needs, *station.seize):
            if (wanted := station.needs.get(resource, 0) + station.seize.get(resource, 0)) > most[resource]:
                message = f"'{name}' needs {wanted:,} of '{resource}', which has {most[resource]:,}. Add servers."
                yield Fault(("resources", resource, "servers"), message)
        taken = {r: station.needs.get(r, 0) + station.seize.get(r, 0) for r in station.needs_any}
        if taken and all(most[resource] <= count for resource, count in taken.items()):
            yield Fault(
                ("stations", name, "needs_any"), f"none of the resources that '{name}' may use has a server. Add one."
            )
    for name, pool in network.pools.items():
        for resource, wanted in pool.repair_needs.items():
            place = (network.section_of(name), name, "repair_needs")
            if pool.up_time is None:
                yield Fault(place, f"'{name}' never breaks down. Give it an up_time and a repair_time, or remove this.")
            elif resource == name or wanted > most[resource]:
                yield Fault(
                    place, f"a repair of '{name}' can never have {wanted:,} of '{resource}'. Add a resource for it."
                )


def _unfilled_batches(network: Network, every: Iterable[Flow]) -> Iterator[Fault]:
    batches = {name: station.batch for name, station in network.stations.items() if station.batch}
    kept = [item for flow in every if batches for item in surely_kept(network, flow).items()]
    for name, size in batches.items():
        held = [counts for step, counts in kept if step.station == name]
        for resource in held[0] if held else ():
            if size * min(counts.get(resource, 0) for counts in held) > max(network.resources[resource].roster):
                message = (
                    f"a batch of {size:,} can never gather at '{name}', as each holds '{resource}' and there are too "
                    "few. Add servers, or release it sooner."
                )
                yield Fault(("stations", name, "batch"), message)


def _in_stocks(network: Network) -> Iterator[Fault]:
    for name, stock in network.stocks.items():
        reorder = stock.reorder
        if reorder and stock.use_rate and not reorder.review and reorder.up_to - reorder.below < 1e-6:
            message = (
                f"'{name}' would be reordered without pause. Raise up_to above the reorder point, or add a review."
            )
            yield Fault(("stocks", name, "reorder", "up_to"), message)


def _in_stretches(network: Network, every: Iterable[Flow]) -> Iterator[Fault]:
    """A stretch whose stations nobody reaches is allowed, as an option may close that route."""
    steps = [step for flow in every for step in flow.steps]
    for name, stretch in network.stretches.items():
        starts = [step for step in steps if step.station == stretch.start]
        later = {step.station for step in reached(starts, lambda step: step.onward.values())}
        if starts and stretch.end not in later and any(step.station == stretch.end for step in steps):
            message = f"nobody goes from '{stretch.start}' to '{stretch.end}'. Check the ends of '{name}'."
            yield Fault(("stretches", name, "end"), message)


def _too_long(network: Network, every: dict[str, Flow]) -> Iterator[Fault]:
    time, events = traffic.time_in_periods(network, network.horizon), 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        for name, flow in every.items():
            visits = sum(traffic.visits_per_customer(network, flow).values())
            if math.isinf(visits):
                split = next((s for s in flow.steps if network.stations[s.station].split), flow.steps[0]).station
                yield Fault(("stations", split, "split"), _MULTIPLY.format(name))
                return
            events += max(visits, 1) * float(traffic.customer_rates(network, network.sources[name], time) @ time)
    for pool in network.pools.values():
        if pool.up_time:
            failing = 1 if pool.fail_together else max(pool.roster)
            events += failing * network.horizon * traffic.availability(pool) / pool.up_time.expected()
        if len(pool.roster) > 1:
            events += network.horizon / network.period
    events += sum(network.horizon / s.reorder.review for s in network.stocks.values() if s.reorder and s.reorder.review)
    if not events <= limits.EVENTS:
        message = (
            f"a replication would have over {limits.EVENTS:,} services, breakdowns, reviews and changes of shift. "
            "Shorten the horizon, or check the arrivals, routes and time unit."
        )
        yield Fault(("horizon",), message)


def _quoted(steps: Iterable[Step]) -> str:
    return listing(f"'{name}'" for name in dict.fromkeys(step.station for step in steps))

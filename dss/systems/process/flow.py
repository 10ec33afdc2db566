"""Where each class of customer can go: the steps that it can reach, and the links between them."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from dss.systems.process.field_types import Routing, Shortest, branches
from dss.systems.process.parameters import Network

ROUNDING = 1e-9
T = TypeVar("T")


@dataclass(eq=False)
class Step:
    """One class at one station. A station that a fixed route visits twice is two steps."""

    station: str
    routing: Routing
    onward: dict[str, "Step"] = field(default_factory=dict)
    """The step that each station leads to, of those that can come next."""
    shares: dict[str, float] = field(default_factory=dict)
    """How many go on to each, for every one that comes here. An even guess where that depends on the state."""
    leaves: bool = False
    """Whether some may leave the system from here."""
    by_state: bool = False
    """Whether the next station depends on a condition or on the lengths of queues."""


@dataclass
class Flow:
    """The steps of one class. `entry` stands for its source, and is not among them."""

    entry: Step
    steps: list[Step]
    can_leave: set[Step]
    """The steps from which some way leads out."""

    @property
    def closed(self) -> bool:
        """Whether nobody of the class ever leaves."""
        return bool(self.steps) and not self.can_leave

    @property
    def after_a_choice(self) -> set[Step]:
        """The steps that can follow a choice that depends on the state."""
        chosen = (to for step in (self.entry, *self.steps) if step.by_state for to in step.onward.values())
        return set(reached(chosen, lambda step: step.onward.values()))


def flows(network: Network) -> dict[str, Flow]:
    """The flow of each class."""
    return {source: _flow(network, source) for source in network.sources}


def reached(start: Iterable[T], links: Callable[[T], Iterable[T]]) -> list[T]:
    """`start`, and all that can be reached from it along `links`, nearest first."""
    found = list(dict.fromkeys(start))
    seen = set(found)
    for item in found:
        for linked in links(item):
            if linked not in seen:
                seen.add(linked)
                found.append(linked)
    return found


def surely_kept(network: Network, flow: Flow) -> dict[Step, dict[str, int]]:
    """The least of each resource that everyone holds on reaching each step. None is counted if they are ever split."""
    stations, kept = network.stations, {step: dict[str, int]() for step in flow.steps}
    seized = {name for step in flow.steps for name in stations[step.station].seize}
    for name in () if any(stations[step.station].split for step in flow.steps) else sorted(seized):
        seizing = {step: count for step in flow.steps if (count := stations[step.station].seize.get(name))}
        freed = [to for step in flow.steps if name in stations[step.station].release for to in step.onward.values()]
        for step in set(kept) - set(_until([flow.entry, *freed], seizing)):
            kept[step][name] = min(seizing.values())
    return kept


def _until(start: list[Step], stops: Container[Step]) -> list[Step]:
    return reached(start, lambda step: () if step in stops else step.onward.values())


def _flow(network: Network, name: str) -> Flow:
    source = network.sources[name]
    entry = Step("", source.to)
    steps = [entry]
    for station in source.route:
        before, step = steps[-1], Step(station, {}, leaves=True)
        before.routing = before.shares = {station: 1.0}
        before.onward, before.leaves = {station: step}, False
        steps.append(step)
    by_station: dict[str, Step] = {}
    for step in () if source.route else steps:
        _share_out(step, network.stations[step.station].split if step.station else ())
        for station in step.shares:
            if station not in by_station:
                by_station[station] = Step(station, network.stations[station].routes_of(name))
                steps.append(by_station[station])
            step.onward[station] = by_station[station]
    senders: dict[Step, list[Step]] = {step: [] for step in steps[1:]}
    for step in senders:
        for onward in step.onward.values():
            senders[onward].append(step)
    return Flow(entry, steps[1:], set(reached((step for step in senders if step.leaves), senders.__getitem__)))


def _share_out(step: Step, split: tuple[str, ...]) -> None:
    if split:
        step.shares = {station: split.count(station) for station in split}
        return
    if isinstance(step.routing, dict):
        step.shares = {station: share for station, share in step.routing.items() if share}
    else:
        rules = branches(step.routing)
        ways, step.by_state = len(rules) + (rules[-1].condition is not None), True
        for rule in rules:
            choice = rule.to
            shares = (
                dict.fromkeys(choice.shortest, 1 / len(set(choice.shortest)))
                if isinstance(choice, Shortest)
                else choice
            )
            for station, share in shares.items():
                if share:
                    step.shares[station] = step.shares.get(station, 0) + share / ways
    step.leaves = sum(step.shares.values()) < 1 - ROUNDING

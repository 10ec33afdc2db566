"""The firing rule on numbered places, which the analysis and both simulations use."""

from collections.abc import Sequence
from dataclasses import dataclass

from dss.systems.petri_net.arcs import Weights, each_arc
from dss.systems.petri_net.schema import Net

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class FiringRule:
    """A transition, as pairs of a place's number and a count of tokens."""

    name: str
    takes: Pairs
    gives: Pairs
    change: Pairs
    below: Pairs
    """Each place must hold fewer than this: inhibitor arcs, and capacities less what the firing adds."""

    def enabled(self, marking: Sequence[int]) -> bool:
        """Whether the transition can fire in this marking."""
        for place, count in self.takes:
            if marking[place] < count:
                return False
        return not self.below or all(marking[place] < count for place, count in self.below)

    def fired(self, marking: Sequence[int]) -> list[int]:
        """The marking after it has fired."""
        after = list(marking)
        for place, count in self.change:
            after[place] += count
        return after


@dataclass(frozen=True)
class IndexedNet:
    """A net whose places are numbered, with the initial marking and a rule for each transition."""

    places: tuple[str, ...]
    initial: tuple[int, ...]
    rules: tuple[FiringRule, ...]

    def watchers(self) -> list[list[int]]:
        """For each place, the rules whose enabling depends on it."""
        found: list[list[int]] = [[] for _ in self.places]
        for index, rule in enumerate(self.rules):
            for place in dict(rule.takes + rule.below):
                found[place].append(index)
        return found


def index_net(net: Net) -> IndexedNet:
    """The net exactly as drawn."""
    return _indexed(net, list(net.places))


def index_untimed(net: Net) -> IndexedNet:
    """The net with timing ignored. An input can then supply a token at any moment, so it is left out."""
    inputs = set(supplied(net))
    return _indexed(net, [name for name in net.places if name not in inputs])


def supplied(net: Net) -> list[str]:
    """The places that arrivals keep filling."""
    return [name for name, place in net.places.items() if place.type == "D" and place.arrivals]


def _indexed(net: Net, names: list[str]) -> IndexedNet:
    numbers = {name: number for number, name in enumerate(names)}
    capacities = [net.places[name].capacity for name in names]

    def counts(arcs: Weights) -> dict[int, int]:
        total: dict[int, int] = {}
        for place, weight in each_arc(arcs):
            if place in numbers:
                total[numbers[place]] = total.get(numbers[place], 0) + weight
        return total

    rules = []
    for name, transition in net.transitions.items():
        takes, gives, below = counts(transition.inputs), counts(transition.outputs), counts(transition.inhibitors)
        change = {place: net_gain for place in takes | gives if (net_gain := gives.get(place, 0) - takes.get(place, 0))}
        for place, gain in change.items():
            if gain > 0 and (capacity := capacities[place]):
                below[place] = max(0, min(capacity - gain + 1, below.get(place, capacity)))
        rules.append(FiringRule(name, *(tuple(pairs.items()) for pairs in (takes, gives, change, below))))
    return IndexedNet(tuple(names), tuple(net.places[name].tokens for name in names), tuple(rules))

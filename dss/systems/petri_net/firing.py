"""The firing rule, on numbered places: the token game that the analysis and both simulations play."""

from collections.abc import Sequence
from dataclasses import dataclass

from dss.systems.petri_net.arcs import Weights, each_arc
from dss.systems.petri_net.schema import Net

Pairs = tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class Move:
    """A transition, as pairs of a place's number and a count of tokens."""

    name: str
    takes: Pairs
    gives: Pairs
    change: Pairs
    below: Pairs
    """Each place must hold fewer than this: inhibitor arcs, and capacities less what the firing adds."""

    def enabled(self, marking: Sequence[int]) -> bool:
        for place, count in self.takes:
            if marking[place] < count:
                return False
        return not self.below or all(marking[place] < count for place, count in self.below)

    def fired(self, marking: Sequence[int]) -> list[int]:
        after = list(marking)
        for place, count in self.change:
            after[place] += count
        return after


@dataclass(frozen=True)
class Game:
    places: tuple[str, ...]
    initial: tuple[int, ...]
    moves: tuple[Move, ...]

    def watchers(self) -> list[list[int]]:
        """For each place, the moves whose enabling depends on it."""
        found: list[list[int]] = [[] for _ in self.places]
        for index, move in enumerate(self.moves):
            for place in dict(move.takes + move.below):
                found[place].append(index)
        return found


def game(net: Net) -> Game:
    """The net exactly as drawn."""
    return _game(net, list(net.places))


def untimed_game(net: Net) -> Game:
    """The net with timing ignored. An input can then supply a token at any moment, so it is left out."""
    inputs = set(supplied(net))
    return _game(net, [name for name in net.places if name not in inputs])


def supplied(net: Net) -> list[str]:
    """The places that arrivals keep filling."""
    return [name for name, place in net.places.items() if place.type == "D" and place.arrivals]


def _game(net: Net, names: list[str]) -> Game:
    numbers = {name: number for number, name in enumerate(names)}
    capacities = [net.places[name].capacity for name in names]

    def counts(arcs: Weights) -> dict[int, int]:
        total: dict[int, int] = {}
        for place, weight in each_arc(arcs):
            if place in numbers:
                total[numbers[place]] = total.get(numbers[place], 0) + weight
        return total

    moves = []
    for name, transition in net.transitions.items():
        takes, gives, below = counts(transition.inputs), counts(transition.outputs), counts(transition.inhibitors)
        change = {place: net_gain for place in takes | gives if (net_gain := gives.get(place, 0) - takes.get(place, 0))}
        for place, gain in change.items():
            if gain > 0 and (capacity := capacities[place]):
                below[place] = max(0, min(capacity - gain + 1, below.get(place, capacity)))
        moves.append(Move(name, *(tuple(pairs.items()) for pairs in (takes, gives, change, below))))
    return Game(tuple(names), tuple(net.places[name].tokens for name in names), tuple(moves))

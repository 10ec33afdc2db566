"""What follows from the arcs alone: invariants and the net's class."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from dss.systems.petri_net.firing import IndexedNet
from dss.systems.petri_net.schema import Net

Vector = dict[int, int]
_MOST_STEPS = 5_000_000
"""The number of minimal invariants can grow exponentially, so the elimination gives up after this much work."""


def place_invariants(indexed: IndexedNet) -> list[dict[str, int]] | None:
    """Weighted sums of tokens that no firing changes; None if there are too many to find."""
    rows: list[Vector] = [{} for _ in indexed.places]
    for column, rule in enumerate(indexed.rules):
        for place, count in rule.change:
            rows[place][column] = count
    return _named(_semiflows(rows), indexed.places)


def transition_invariants(indexed: IndexedNet) -> list[dict[str, int]] | None:
    """Counts of firings that together leave the marking as it was; None if there are too many to find."""
    return _named(_semiflows([dict(rule.change) for rule in indexed.rules]), [rule.name for rule in indexed.rules])


def _named(vectors: list[Vector] | None, names: Sequence[str]) -> list[dict[str, int]] | None:
    if vectors is None:
        return None
    return [{names[index]: weight for index, weight in pairs} for pairs in sorted(sorted(v.items()) for v in vectors)]


def _semiflows(matrix: list[Vector]) -> list[Vector] | None:
    """The non-negative combinations of rows that sum to zero and have minimal support, by Farkas' elimination."""
    rows = [(row, {index: 1}, 1 << index) for index, row in enumerate(matrix)]
    steps = 0
    while True:
        signs = Counter((column, value > 0) for row, _, _ in rows for column, value in row.items())
        if not signs:
            return [weights for _, weights, _ in rows]
        steps += 3 * signs.total()
        column, _ = min(signs, key=lambda key: (signs[key[0], True] - 1) * (signs[key[0], False] - 1))
        supports = [support for _, _, support in rows]
        gains = [entry for entry in rows if entry[0].get(column, 0) > 0]
        losses = [entry for entry in rows if entry[0].get(column, 0) < 0]
        rows = [entry for entry in rows if column not in entry[0]]
        if (steps := steps + len(gains) * len(losses) * len(supports)) > _MOST_STEPS:
            return None
        for gain, gain_weights, gain_support in gains:
            for loss, loss_weights, loss_support in losses:
                support = gain_support | loss_support
                # The sum is minimal unless a third row lies within the two.
                if sum(other | support == support for other in supports) == 2:
                    factors = -loss[column], gain[column]
                    row, weights = _sum(gain, loss, *factors), _sum(gain_weights, loss_weights, *factors)
                    divisor = math.gcd(*weights.values())
                    if max(weights.values()) // divisor > 10**15:
                        return None
                    rows.append((_divided(row, divisor), _divided(weights, divisor), support))


def _sum(first: Vector, second: Vector, times_first: int, times_second: int) -> Vector:
    total = {key: times_first * first.get(key, 0) + times_second * second.get(key, 0) for key in first | second}
    return {key: value for key, value in total.items() if value}


def _divided(vector: Vector, divisor: int) -> Vector:
    return {key: value // divisor for key, value in vector.items()}


def net_classes(net: Net) -> list[str]:
    """The classes of Murata's survey that the net belongs to, narrowest first. All need weights of 1."""
    transitions = net.transitions.values()
    weights = {weight for each in transitions for weight in (*each.inputs.values(), *each.outputs.values())}
    if weights != {1} or any(each.inhibitors for each in transitions):
        return []
    feeders = net.neighbours("outputs")
    takers = {place: frozenset(names) for place, names in net.neighbours("inputs").items()}
    rivals = [sorted({takers[place] for place in each.inputs}, key=len) for each in transitions]
    tests = {
        "state machine": all(len(each.inputs) == len(each.outputs) == 1 for each in transitions),
        "marked graph": all(len(feeders[place]) == len(takers[place]) == 1 for place in net.places),
        "free choice": all(len(each.inputs) == 1 or len(takers[p]) == 1 for each in transitions for p in each.inputs),
        "extended free choice": all(len(sets) <= 1 for sets in rivals),
        "asymmetric choice": all(first <= second for sets in rivals for first, second in pairwise(sets)),
    }
    return [name for name, holds in tests.items() if holds]

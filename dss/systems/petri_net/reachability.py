"""The markings that a net can reach, by breadth-first search.

A marking is one integer with a field for each place. The top bit of each field is a guard: subtract a transition's
needs with all guards set, and a guard that is gone shows a place that is short. One subtraction tests every arc.
"""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from operator import itemgetter

import numpy as np

from dss.common import limits
from dss.systems.petri_net.firing import IndexedNet, Pairs

Progress = Callable[[int, int], None]

# Wide nets stop short of the limit on states, so that the search stays within seconds and some hundred megabytes.
_BYTES_PER_STATE = 300
_TESTS_PER_STATE = 20


@dataclass
class StateSpace:
    """What a search found. Where it is not `complete`, counts and bounds are those of the part that it saw."""

    indexed: IndexedNet
    width: int
    """Bytes in each place's field."""
    packed: list[bytes] = field(default_factory=list)
    complete: bool = False
    tangible: int = 0
    """States in which no urgent rule is enabled."""
    dead: list[int] = field(default_factory=list)
    sources: "array[int]" = field(default_factory=lambda: array("i"))
    targets: "array[int]" = field(default_factory=lambda: array("i"))
    labels: "array[int]" = field(default_factory=lambda: array("i"))
    found_by: "array[int]" = field(default_factory=lambda: array("i", [-1]))
    """For each state, the edge that first led to it."""

    def __len__(self) -> int:
        return len(self.packed)

    def markings(self, states: Iterable[int]) -> np.ndarray:
        """The tokens in each place, with a row for each of these states."""
        fields = np.frombuffer(b"".join(self.packed[state] for state in states), f"<u{self.width}")
        return fields.reshape(-1, len(self.indexed.places) + 1)[:, :-1]

    def bounds(self) -> tuple[dict[str, int], int]:
        """The most tokens in each place, and in a whole marking."""
        most, total = np.zeros(len(self.indexed.places), np.uint64), 0
        for start in range(0, len(self), 10_000):
            block = self.markings(range(start, min(start + 10_000, len(self))))
            most, total = np.maximum(most, block.max(axis=0)), max(total, int(block.sum(axis=1).max()))
        return dict(zip(self.indexed.places, most.tolist(), strict=True)), total

    def path(self, state: int, steps: int | None = None) -> list[int]:
        """The edges of a shortest way to `state`, or its last `steps`."""
        edges: list[int] = []
        while state and len(edges) != steps:
            edges.append(self.found_by[state])
            state = self.sources[edges[-1]]
        return edges[::-1]

    def firings(self, state: int) -> list[str]:
        """The names of the fewest firings that reach a state."""
        return [self.indexed.rules[self.labels[edge]].name for edge in self.path(state)]

    def unbounded(self) -> list[str]:
        """Places proved unbounded: some firings leave more in them, and no less elsewhere, so they can be repeated."""
        growing: set[int] = set()
        for state in range(len(self) - 1, 0, -max(1, len(self) // 20)):
            gain: dict[int, int] = {}
            capped: set[int] = set()
            for edge in reversed(self.path(state, 500)):
                rule = self.indexed.rules[self.labels[edge]]
                capped.update(place for place, _ in rule.below)
                for place, count in rule.change:
                    gain[place] = gain.get(place, 0) + count
                if all(count >= 0 for count in gain.values()) and not any(gain.get(place) for place in capped):
                    growing.update(place for place, count in gain.items() if count)
        return [self.indexed.places[place] for place in sorted(growing)]

    def liveness(self) -> tuple[bool, bool]:
        """Whether every transition can always fire again, and whether the initial marking can always come back."""
        from scipy.sparse import coo_array, csgraph

        sources, targets, labels = (np.asarray(column) for column in (self.sources, self.targets, self.labels))
        graph = coo_array((np.ones(len(sources), bool), (sources, targets)), shape=(len(self), len(self)))
        count, component = csgraph.connected_components(graph, connection="strong")
        starts = component[sources].astype(np.int64)
        final = np.ones(count, bool)
        final[starts[starts != component[targets]]] = False
        rules = len(self.indexed.rules)
        present = np.unique((starts * rules + labels)[final[starts]])
        return bool(rules and len(present) == final.sum() * rules), bool(count == 1)


def explore(
    indexed: IndexedNet, limit: int = limits.NET_STATES, urgency: Sequence[int] = (), progress: Progress | None = None
) -> StateSpace:
    """Search up to `limit` states. With an `urgency` for each rule, only the most urgent enabled ones may fire."""
    counts = [count for rule in indexed.rules for pairs in (rule.takes, rule.gives, rule.below) for _, count in pairs]
    largest = max([*indexed.initial, *counts], default=0)
    for width in (1, 2, 4, 8):
        space = StateSpace(indexed, width)
        if largest < 1 << (8 * width - 1) and _search(space, limit, urgency, progress):
            break
    return space


def _search(space: StateSpace, limit: int, urgency: Sequence[int], progress: Progress | None) -> bool:
    """Fills `space`, and says whether its fields were wide enough."""
    indexed, bits = space.indexed, 8 * space.width
    size = (len(indexed.places) + 1) * space.width

    def pack(pairs: Iterable[tuple[int, int]]) -> int:
        return sum(count << (bits * place) for place, count in pairs)

    def guards_of(pairs: Pairs) -> int:
        return pack((place, 1 << (bits - 1)) for place, _ in pairs)

    guards = guards_of(tuple(enumerate(indexed.initial)))
    order = sorted(range(len(indexed.rules)), key=lambda label: -urgency[label] if urgency else 0)
    rules = []
    for label in order:
        rule, urgent = indexed.rules[label], urgency[label] if urgency else 0
        rules.append((label, urgent, pack(rule.takes), pack(rule.below), guards_of(rule.below), pack(rule.change)))
    # Only a rule whose first input is marked is worth testing. One with no input reads a spare field, always 1.
    firsts = [
        indexed.rules[label].takes[0][0] if indexed.rules[label].takes else len(indexed.places) for label in order
    ]
    first_inputs = itemgetter(*firsts, 0, 0)  # The padding makes it return a tuple, however few the rules.
    code = {1: "B", 2: "H", 4: "I", 8: "Q"}[space.width]
    room = min(limit, max(limit, limits.NET_STATES) * _BYTES_PER_STATE // (size + 150))
    effort, test_cost, scan_cost = max(limit, 10_000) * _TESTS_PER_STATE, 1 + size / 150, len(rules) / 20

    states, sources, targets, labels = space.packed, space.sources, space.targets, space.labels
    states.append(pack(enumerate([*indexed.initial, 1])).to_bytes(size, "little"))
    numbers = {states[0]: 0}
    spent = 0.0
    for source, state in enumerate(states):
        marking = int.from_bytes(state, "little")
        guarded, level = marking | guards, -1
        fields = memoryview(state).cast(code)  # type: ignore[call-overload]
        if (spent := spent + scan_cost) > effort:
            return True
        if progress and not source % 4096:
            progress(len(states), limit)
        for label, urgent, takes, below, below_guards, change in compress(rules, first_inputs(fields)):
            if urgent < level:
                break
            spent += test_cost
            if (guarded - takes) & guards != guards or (below_guards and (guarded - below) & below_guards):
                continue
            level, after = urgent, marking + change
            target = numbers.setdefault(key := after.to_bytes(size, "little"), len(states))
            if target == len(states):
                if after & guards or target >= room:
                    return not after & guards
                states.append(key)
                space.found_by.append(len(sources))
            sources.append(source)
            targets.append(target)
            labels.append(label)
        if level < 0:
            space.dead.append(source)
        space.tangible += level <= 0
    space.complete = True
    return True

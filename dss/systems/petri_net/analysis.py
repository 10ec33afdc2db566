"""Everything that can be said of a net without simulating it, as figures and as sentences."""

from dataclasses import asdict, dataclass
from typing import Any

from dss.common import limits
from dss.common.formatting import counted, listing
from dss.systems.petri_net.firing import index_untimed, supplied
from dss.systems.petri_net.reachability import Progress, StateSpace, explore
from dss.systems.petri_net.rules import Violation, verdict, violations
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.structure import net_classes, place_invariants, transition_invariants

_LOOK_AHEAD_STATES = 2_000


@dataclass(frozen=True)
class PlaceInvariant:
    """A weighted sum of tokens that no firing changes, and its value."""

    weights: dict[str, int]
    tokens: int

    def __str__(self) -> str:
        return f"{weighted_sum(self.weights)} = {self.tokens:,}"


@dataclass(frozen=True)
class Analysis:
    """The fields are the keys of `dss net --json`. None stands for what a search that stopped short cannot know."""

    places: int
    transitions: int
    arcs: int
    states: int | None
    deadlocks: int | None
    edges: int | None
    states_seen: int
    deadlock_path: list[str] | None
    """The fewest firings that lead to a deadlock, if one was seen."""
    bounds: dict[str, int] | None
    most_tokens: int | None
    unbounded: list[str]
    live: bool | None
    reversible: bool | None
    dead_transitions: list[str] | None
    classes: list[str]
    place_invariants: list[PlaceInvariant] | None
    transition_invariants: list[dict[str, int]] | None
    supplied: list[str]
    typed: bool
    violations: list[Violation]

    def written(self) -> dict[str, Any]:
        """As plain values, for JSON."""
        return asdict(self)

    def headline(self) -> str:
        """A sentence on the states and deadlocks."""
        if self.states is not None:
            ending = f"deadlocks in {self.deadlocks:,}" if self.deadlocks else "cannot deadlock"
            return f"With timing ignored, the net reaches {counted(self.states, 'state')} and {ending}."
        stop = f"stopped at its limit, after {counted(self.states_seen, 'state')}"
        if self.unbounded:
            return f"The net is unbounded: tokens can pile up for ever in {listing(self.unbounded)}. The search {stop}."
        return f"The search {stop}: the net is unbounded, or too large to count."

    def findings(self) -> list[str]:
        """Sentences on bounds, liveness and class."""
        found = []
        if self.supplied:
            found.append(f"Arrivals keep {listing(self.supplied)} supplied, so tokens there are not counted.")
        if self.deadlock_path is not None:
            found.append(f"It deadlocks {_after(self.deadlock_path)}.")
        if self.bounds:
            most = max(self.bounds.values())
            kind = (
                "safe: no place holds more than 1 token"
                if most <= 1
                else f"bounded: no place holds over {most:,} tokens"
            )
            found.append(f"It is {kind}, and the whole net holds at most {self.most_tokens:,}.")
        if self.dead_transitions:
            found.append(f"{listing(self.dead_transitions)} can never fire.")
        if self.live is not None:
            live = "live: every transition can always" if self.live else "not live: some transition may never"
            found.append(f"It is {live} fire again.")
            found.append(f"It {'can always' if self.reversible else 'cannot always'} return to its initial marking.")
        found.append(f"Class: {', '.join(self.classes) or 'general'}.")
        return found

    def invariants(self) -> dict[str, list[str]]:
        """Lines of text under a heading for each kind."""
        places, cycles = self.place_invariants, self.transition_invariants
        kinds = {
            "Place invariants": None if places is None else [str(each) for each in places],
            "Transition invariants": None if cycles is None else [weighted_sum(each) for each in cycles],
        }
        return {
            heading: ["There are too many to find."] if lines is None else lines or ["There are none."]
            for heading, lines in kinds.items()
        }


def summary(net: Net, found: list[Violation]) -> str:
    """The net's size, and whether its violations let it run."""
    counts = {"place": len(net.places), "transition": len(net.transitions), "arc": net.arc_count}
    size = listing(counted(count, noun) for noun, count in counts.items())
    return f"{'A typed' if net.typed else 'An ordinary'} net of {size}. {verdict(found, typed=net.typed)}"


def weighted_sum(weights: dict[str, int]) -> str:
    """As text: "P0 + 2 × P1"."""
    return " + ".join(name if weight == 1 else f"{weight:,} × {name}" for name, weight in weights.items())


def analyse(net: Net, limit: int = limits.NET_STATES, progress: Progress | None = None) -> Analysis:
    """Count up to `limit` states with timing ignored, and find the invariants and the class (Murata, 1989)."""
    indexed = index_untimed(net)
    space = explore(indexed, limit, progress=progress)
    whole = space.complete
    bounds, most_tokens = space.bounds() if whole else (None, None)
    live, reversible = space.liveness() if whole else (None, None)
    fired = set(space.labels)
    conserved = place_invariants(indexed)
    return Analysis(
        places=len(net.places),
        transitions=len(net.transitions),
        arcs=net.arc_count,
        states=len(space) if whole else None,
        deadlocks=len(space.dead) if whole else None,
        edges=len(space.labels) if whole else None,
        states_seen=len(space),
        deadlock_path=space.firings(space.dead[0]) if space.dead else None,
        bounds=bounds,
        most_tokens=most_tokens,
        unbounded=[] if whole else space.unbounded(),
        live=live,
        reversible=reversible,
        dead_transitions=[rule.name for label, rule in enumerate(indexed.rules) if label not in fired]
        if whole
        else None,
        classes=net_classes(net),
        place_invariants=None if conserved is None else [_with_total(net, weights) for weights in conserved],
        transition_invariants=transition_invariants(indexed),
        supplied=supplied(net),
        typed=net.typed,
        violations=violations(net),
    )


def _with_total(net: Net, weights: dict[str, int]) -> PlaceInvariant:
    return PlaceInvariant(weights, sum(weight * net.places[name].tokens for name, weight in weights.items()))


def timed_states(net: Net, limit: int = limits.NET_STATES) -> StateSpace:
    """The states of an ordinary net when immediate transitions fire before timed ones, and by priority."""
    urgency = [0 if transition.timed else 1 + transition.priority for transition in net.transitions.values()]
    return explore(index_untimed(net), limit, urgency)


def hazards(net: Net) -> list[str]:
    """What a short search shows may go wrong in a run."""
    space = explore(index_untimed(net), _LOOK_AHEAD_STATES) if net.typed else timed_states(net, _LOOK_AHEAD_STATES)
    if space.dead:
        path = _after(space.firings(space.dead[0]))
        return [f"The net can deadlock {path}. A replication stops there, and its metric 'Deadlock' says so."]
    if not net.typed and space.complete and not space.tangible:
        return ["The net loops in zero time: an immediate transition is always enabled. Give one a rate or a delay."]
    if not space.complete and (growing := space.unbounded()):
        return [f"Tokens can pile up in {listing(growing)}, so the results may depend on the horizon."]
    return []


def _after(path: list[str]) -> str:
    if not path:
        return "at its initial marking"
    return f"after firing {', '.join(path[:12])}" + (f" and {len(path) - 12:,} more" if len(path) > 12 else "")

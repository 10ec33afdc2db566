"""What a net must satisfy before it is simulated or translated. Rules 1 to 8 are Peñarroya, Casado and Rosell's."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from dss.common.errors import InputError
from dss.common.formatting import counted, listing, number
from dss.systems.petri_net.arcs import each_arc
from dss.systems.petri_net.schema import SIDES, Net, Place

_FIELD_TYPES = {"delay": "A", "routes": "AD", "arrivals": "D", "entity": "D", "group": "C", "failures": "B"}


@dataclass(frozen=True, order=True)
class Violation:
    """One broken rule, with how to mend it."""

    rule: int
    element: str
    """The place or transition at fault; empty where it is the net as a whole."""
    message: str

    def __str__(self) -> str:
        return f"Rule {self.rule}: {self.message}"


def violations(net: Net) -> list[Violation]:
    """Every broken rule, in the rules' order."""
    found = [*_connections(net), *_fields(net)]
    if net.typed:
        found += [*_typed_places(net), *_weights(net), *_conflicts(net), *_zero_time_cycles(net)]
    return sorted(found, key=lambda violation: violation.rule)


def obstacles(found: list[Violation], *, typed: bool) -> list[Violation]:
    """The violations that stop a run. An ordinary net can do with a loose node, and adds up an arc drawn twice."""
    return [each for each in found if typed or each.rule not in (5, 6) or not each.element]


def verdict(found: list[Violation], *, typed: bool) -> str:
    """A sentence on whether the net can be simulated."""
    if not found:
        return "It breaks no rule, so it can be simulated."
    outcome = "and cannot be simulated yet" if obstacles(found, typed=typed) else "but can still be simulated"
    return f"It has {counted(len(found), 'violation')} of the rules, {outcome}."


def require_valid(net: Net, purpose: str) -> None:
    """Raise `InputError` if a violation keeps the net from being `purpose`, such as "simulated"."""
    if found := obstacles(violations(net), typed=net.typed):
        raise InputError(f"the net cannot be {purpose}. {in_brief(found)}")


def in_brief(found: list[Violation]) -> str:
    """The first ten violations in one paragraph."""
    return " ".join(map(str, found[:10])) + (f" And {len(found) - 10:,} more." if len(found) > 10 else "")


def _connections(net: Net) -> Iterator[Violation]:
    if not net.places and not net.transitions:
        yield Violation(5, "", "the net is empty. Add places and transitions.")
    touched = {
        place for transition in net.transitions.values() for side in SIDES for place in getattr(transition, side)
    }
    for name in net.places:
        if name not in touched:
            yield Violation(5, name, f"place {name} has no arc. Connect it or remove it.")
    for name, transition in net.transitions.items():
        if not any(getattr(transition, side) for side in SIDES):
            yield Violation(5, name, f"transition {name} has no arc. Connect it or remove it.")
        for side in SIDES:
            for place, weights in getattr(transition, side).items():
                if isinstance(weights, tuple):
                    ends = f"{name} to {place}" if side == "outputs" else f"{place} to {name}"
                    yield Violation(6, name, f"the arc from {ends} is drawn {len(weights)} times. Keep one.")


def _fields(net: Net) -> Iterator[Violation]:
    typed = net.typed
    for name, place in net.places.items():
        if typed and not place.type:
            yield Violation(13, name, f"place {name} has no type, though others have. Make it A, B, C or D.")
        for field, types in _FIELD_TYPES.items():
            if getattr(place, field) and (place.type or "-") not in types:
                owners = " and ".join(types)
                yield Violation(
                    13, name, f"{name} has '{field}', which only {owners} places use. Clear it or retype it."
                )
        if place.capacity and place.tokens > place.capacity:
            yield Violation(14, name, f"{name} starts above its capacity of {place.capacity:,}. Change one of the two.")
    for name, transition in net.transitions.items():
        if typed and transition.timed:
            yield Violation(13, name, f"{name} is timed, but in a typed net only A places take time. Clear its timing.")


def _typed_places(net: Net) -> Iterator[Violation]:
    incoming, outgoing = net.neighbours("outputs"), net.neighbours("inputs")
    groups: defaultdict[str, list[str]] = defaultdict(list)
    for name, place in net.places.items():
        match place.type:
            case "A":
                if not incoming[name]:
                    yield Violation(1, name, f"activity {name} has no incoming arc. Make it a transition's output.")
                if place.tokens:
                    yield Violation(1, name, f"activity {name} must start empty. Move its tokens to a D place.")
                if place.delay is None:
                    yield Violation(9, name, f"activity {name} has no delay. Give it one, such as EXPO(2).")
            case "B" if not place.tokens:
                yield Violation(2, name, f"resource {name} starts with no tokens. Give it one for each unit.")
            case "C" if not place.group:
                yield Violation(3, name, f"control place {name} names no group. Give it one.")
            case "C":
                groups[place.group].append(name)
            case "D":
                if not outgoing[name]:
                    yield Violation(4, name, f"D place {name} has no outgoing arc. Make it a transition's input.")
                if not place.tokens and place.arrivals is None:
                    yield Violation(4, name, f"D place {name} has neither tokens nor arrivals. Give it one or both.")
    for group, members in groups.items():
        if not any(net.places[member].tokens for member in members):
            yield Violation(3, members[0], f"group {group} starts with no tokens. Mark one of {listing(members)}.")
    if not any(place.type == "D" for place in net.places.values()):
        yield Violation(4, "", "the net has no D place, so no job can enter it. Add one.")


def _weights(net: Net) -> Iterator[Violation]:
    for name, transition in net.transitions.items():
        for rule, side, arcs in ((7, "input", transition.inputs), (8, "output", transition.outputs)):
            if len(arcs) > 1 and any(weight != 1 for _, weight in each_arc(arcs)):
                message = f"{name} has several {side} arcs, and a weight other than 1 among them. Split it in two."
                yield Violation(rule, name, message)


def _conflicts(net: Net) -> Iterator[Violation]:
    outgoing = net.neighbours("inputs")
    entities = _entities_reaching(net) if any(place.route_of_entity for place in net.places.values()) else {}
    for name, place in net.places.items():
        if not place.carries_jobs:
            continue
        if place.routes:
            for message in _route_faults(name, place, outgoing[name], entities.get(name, set())):
                yield Violation(11, name, message)
        elif len(outgoing[name]) > 1:
            message = f"{name} leads to {listing(outgoing[name])} with no rule to choose. Give it routes."
            yield Violation(10, name, message)


def _route_faults(name: str, place: Place, exits: list[str], entities: set[str]) -> Iterator[str]:
    if strays := [route for route in place.routes if route not in exits]:
        yield f"{name} has a route to {listing(strays)}, but no arc. Add the arc or drop the route."
    if missing := [transition for transition in exits if transition not in place.routes]:
        yield f"{name} has an arc to {listing(missing)}, but no route. Add the route or drop the arc."
    if place.chances:
        if abs((total := math.fsum(place.chances.values())) - 1) > 0.0011:
            yield f"the probabilities of {name} add up to {number(total, 4)}. Make them add up to 1."
        return
    routed = Counter(entity for entity, _ in place.route_of_entity)
    if lost := sorted(entities - routed.keys()):
        yield f"tokens of type {listing(lost)} can reach {name}, which has no route for them. Add one."
    if twice := [entity for entity, count in routed.items() if count > 1]:
        yield f"{name} sends type {listing(twice)} along several routes. Keep one."


def _entities_reaching(net: Net) -> dict[str, set[str]]:
    """The entity types whose tokens can get to each A and D place."""
    outgoing = net.neighbours("inputs")
    reaching: defaultdict[str, set[str]] = defaultdict(set)
    pending = [(name, net.entity(name)) for name, place in net.places.items() if place.type == "D"]
    for name, transition in net.transitions.items():
        if not leading_inputs(net, name):
            pending += [(place, name) for place in transition.outputs if net.places[place].type == "A"]
    while pending:
        name, entity = pending.pop()
        if entity in reaching[name]:
            continue
        reaching[name].add(entity)
        by_type = net.places[name].route_of_entity
        for exit_name in outgoing[name]:
            if (not by_type or (entity, exit_name) in by_type) and leading_inputs(net, exit_name)[0] == name:
                outputs = net.transitions[exit_name].outputs
                pending += [(place, entity) for place in outputs if net.places[place].type == "A"]
    return reaching


def leading_inputs(net: Net, transition: str) -> list[str]:
    """A transition's A and D inputs. At a join the first one's token carries on: work under way, else an arrival."""
    places = {name: net.places[name] for name in net.transitions[transition].inputs}
    jobs = [name for name, place in places.items() if place.carries_jobs]
    return sorted(jobs, key=lambda name: (places[name].type != "A", places[name].arrivals is None))


def _zero_time_cycles(net: Net) -> Iterator[Violation]:
    """Strike out transitions that must wait for something; those left can keep one another firing."""
    places, outgoing = net.places, net.neighbours("inputs")
    for name, place in places.items():
        if place.type == "D" and place.arrivals and place.arrivals.expected() <= 0:
            yield Violation(12, name, f"arrivals at {name} take no time. Give them a time above 0.")
        if place.failures and place.failures.by == "time" and place.failures.between.expected() <= 0:
            yield Violation(12, name, f"{name} fails again as soon as it is repaired. Give it a time above 0.")
    restless = {
        name
        for name, transition in net.transitions.items()
        if (transition.inputs or transition.outputs) and not transition.inhibitors
        if not any(places[place].capacity for place in transition.outputs if not transition.inputs)
    }
    feeders = Counter(place for name in restless for place in net.transitions[name].outputs)
    slow = [
        name
        for name, place in places.items()
        if not feeders[name] or (place.type == "A" and (place.delay is None or place.delay.expected() > 0))
    ]
    while slow:
        for name in restless.intersection(outgoing[slow.pop()]):
            restless.remove(name)
            feeders.subtract(net.transitions[name].outputs.keys())
            slow += [place for place in net.transitions[name].outputs if not feeders[place]]
    if names := [name for name in net.transitions if name in restless]:
        message = f"{listing(names)} can fire for ever without time passing. Put an activity with a delay in the loop."
        yield Violation(12, names[0], message)

"""The expressions of a model, and what the names in them stand for."""

from collections.abc import Iterator

from dss.common.errors import InputError, KeyPath, suggestion
from dss.systems.process.expressions import CLOCK_NAMES, Operation, Term, parse_expression
from dss.systems.process.parameters import Network

_READ_FROM = {
    Operation.LEVEL: ("stocks",),
    Operation.QUEUE: ("stations", "resources"),
    Operation.PRESENT: ("stations",),
    Operation.FREE: ("resources", "stations"),
}


def attributes(network: Network) -> list[str]:
    """Every attribute that a source or a station sets."""
    parts = (*network.sources.values(), *network.stations.values())
    return list(dict.fromkeys(name for part in parts for name in part.set))  # type: ignore[attr-defined]


def expressions(network: Network) -> Iterator[tuple[KeyPath, str]]:
    """Each expression in the model, with its place."""
    for name, source in network.sources.items():
        yield from _within(("sources", name), set=source.set, to=source.to)
    for name, s in network.stations.items():
        place = ("stations", name)
        yield from _within(place, service=s.service, patience=s.patience, priority=s.priority, to=s.to)
        yield from _within(place, set=s.set, takes=s.takes, gives=s.gives)
        for kind, own in s.by_class.items():
            yield from _within((*place, "by_class", kind), service=own.service, patience=own.patience, to=own.to)
    for name, stretch in network.stretches.items():
        yield from _within(("stretches", name), **{"if": stretch.condition})


def _within(place: KeyPath, **values: object) -> Iterator[tuple[KeyPath, str]]:
    for key, value in values.items():
        if isinstance(value, str):
            yield (*place, key), value
        elif isinstance(value, dict):
            yield from (((*place, key, name), item) for name, item in value.items() if isinstance(item, str))
        elif isinstance(value, tuple):
            yield from (((*place, key, i, "if"), rule.condition) for i, rule in enumerate(value) if rule.condition)


def resolved(network: Network, text: str, known: list[str]) -> list[Term]:
    """The terms of an expression, in which a bare name is left only for an attribute. `known` lists the attributes."""
    terms = []
    for term in parse_expression(text):
        name = term.name
        if term.operation is Operation.NAME and name not in known:
            if name in network.constants:
                term = Term(Operation.NUMBER, network.constants[name])
            elif name in network.stocks:
                term = Term(Operation.LEVEL, name=name)
            elif name in CLOCK_NAMES:
                term = Term(Operation.CLOCK)
            else:
                remedy = suggestion(name, [*known, *network.constants, *network.stocks, "now"])
                if name in network.stations or name in network.resources:
                    remedy = f"For the length of its queue, write queue({name if name.isidentifier() else repr(name)})."
                raise InputError(f"in '{text[:60]}', there is no attribute, constant or stock '{name}'. {remedy}")
        elif sections := _READ_FROM.get(term.operation):
            valid = [part for section in sections for part in getattr(network, section)]
            if name not in valid:
                kinds = " or ".join(section.removesuffix("s") for section in sections)
                raise InputError(f"in '{text[:60]}', there is no {kinds} '{name}'. {suggestion(name, valid)}")
            if term.operation is Operation.FREE and name not in network.pools:
                raise InputError(f"in '{text[:60]}', '{name}' has no servers of its own. Name the resource.")
        terms.append(term)
    return terms

"""A process model as a diagram, with the utilisation of each pool and each fault on its part."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from dss.common.formatting import amount, counted, listing, percent
from dss.common.plotting import BAD, PALETTE
from dss.models.contract import Picture
from dss.models.diagram import Diagram, Link, Node, Shape
from dss.models.diagram_figure import figure
from dss.models.layout import laid_out
from dss.sampling import Distribution
from dss.sampling.notation import distribution_text
from dss.systems.process import traffic
from dss.systems.process.faults import faults
from dss.systems.process.field_types import ALL, Routing, Shortest, branches
from dss.systems.process.flow import ROUNDING
from dss.systems.process.parameters import Network, Pool, Source, Station, Stock

STYLES: dict[str, tuple[Shape, str]] = {
    "sources": ("pill", PALETTE[2]),
    "stations": ("box", PALETTE[0]),
    "resources": ("pill", PALETTE[3]),
    "stocks": ("tank", PALETTE[7]),
}
LEGEND = (
    "Customers come from green sources and follow the solid arrows; those with no arrow to follow leave. Dashed arrows "
    "are uses of resources and stocks. A percentage is a utilisation, and orange marks an overload."
)
_STEP = (210, 130)
_USES = {
    "needs": "",
    "needs_any": "or another",
    "seize": "seized",
    "release": "released",
    "repair_needs": "repairs",
    "takes": "",
    "gives": "",
}


def diagram(network: Network) -> Picture:
    """The diagram as a figure."""
    return Picture("The process", figure(graph(network)), LEGEND)


def graph(network: Network) -> Diagram:
    """Sources, stations, resources and stocks, at their saved positions or else laid out from left to right."""
    loads, mend = traffic.loads(network), defaultdict(list)
    for fault in faults(network):
        mend[fault.node].append(fault.message[:1].upper() + fault.message[1:])
    nodes = [
        *(_source(network, name, source) for name, source in network.sources.items()),
        *(_pool(network, name, pool, loads[name]) for name, pool in (network.stations | network.resources).items()),
        *(_stock(name, stock) for name, stock in network.stocks.items()),
    ]
    labels: defaultdict[Link, list[str]] = defaultdict(list)
    for link in (*_routes(network), *_uses(network)):
        labels[replace(link, label="")].append(link.label)
    links = [replace(link, label=listing(filter(None, dict.fromkeys(texts)), 3)) for link, texts in labels.items()]
    drawn = Diagram([replace(node, fault="\n".join(mend[node.name])) for node in nodes], links)
    return laid_out(drawn, network.layout, _STEP, {*network.resources, *network.stocks})


def use_ends(part: str, how: str, what: str) -> tuple[str, str]:
    """The ends of the arrow for a use. It points the way that the resource or the stock goes."""
    return (part, what) if how in ("release", "gives") else (what, part)


def _node(section: str, name: str, note: str, details: Mapping[str, object]) -> Node:
    shape, colour = STYLES[section]
    lines = [f"{label}: {_text(value)}" for label, value in details.items() if value is not None]
    return Node(name, shape=shape, colour=colour, note=note, details="\n".join([note, *lines]))


def _text(value: object) -> str:
    return distribution_text(value) if isinstance(value, Distribution) else str(value)


def _source(network: Network, name: str, source: Source) -> Node:
    if source.gap:
        note = f"every {amount(source.gap.expected(), network.time_unit)}"
    elif source.arrivals_per_period:
        note = f"{_range(source.arrivals_per_period)} a period"
    else:
        note = f"population of {source.population:,}"
    details = {"Time between arrivals": source.gap, "Size of a group": source.group, "Priority": source.priority}
    return _node("sources", name, note, details)


def _pool(network: Network, name: str, pool: Pool, load: traffic.Load) -> Node:
    details: dict[str, object] = {}
    if isinstance(pool, Station):
        details = {"Service time": pool.service, "Places in the queue": pool.queue_limit, "Patience": pool.patience}
        details |= {"Batch size": pool.batch, "Pieces to join": pool.join}
    details |= {"Time between breakdowns": pool.up_time, "Repair time": pool.repair_time}
    if pool.roster:
        note = counted(pool.roster[0], "server") if len(set(pool.roster)) == 1 else f"{_range(pool.roster)} servers"
        if load.overall > (ROUNDING if load.exact else 1):  # A low bound would pass for a light load.
            note += f", {'' if load.exact else '≥'}{percent(load.overall)}" if load.overall < 10 else ", overloaded"
    else:
        service = details["Service time"]
        note = (
            amount(service.expected(), network.time_unit) if isinstance(service, Distribution) else str(service or "")
        )
    node = _node(network.section_of(name), name, note, details)
    return replace(node, colour=BAD) if load.overall >= 1 - ROUNDING or load.overloaded_periods else node


def _stock(name: str, stock: Stock) -> Node:
    policy = stock.reorder and f"under {amount(stock.reorder.below)}, up to {amount(stock.reorder.up_to)}"
    capacity = stock.capacity and amount(stock.capacity)
    return _node("stocks", name, f"starts at {amount(stock.initial)}", {"Capacity": capacity, "Reordered": policy})


def _routes(network: Network) -> Iterator[Link]:
    for name, source in network.sources.items():
        yield from _ways(name, source.to)
        for step, (start, end) in enumerate(pairwise([name, *source.route])):
            yield Link(start, end, name if step and len(network.sources) > 1 else "")
    for name, station in network.stations.items():
        yield from (Link(name, to, "a piece") for to in station.split)
        yield from _ways(name, station.to)
        for kind, own in station.by_class.items():
            yield from _ways(name, own.to or {}, kind)


def _ways(start: str, routing: Routing, kind: str = "") -> Iterator[Link]:
    rules = branches(routing)
    for rule in rules:
        when = f"if {rule.condition}" if rule.condition else "otherwise" * (len(rules) > 1)
        if isinstance(rule.to, Shortest):
            shares = dict.fromkeys(rule.to.shortest, "shortest")
        else:
            shares = {to: amount(100 * share, "%") * (share < 1 - ROUNDING) for to, share in rule.to.items()}
        yield from (Link(start, to, " ".join(filter(None, [kind, share, when]))) for to, share in shares.items())


def _uses(network: Network) -> Iterator[Link]:
    for name, part in (network.stations | network.resources).items():
        for how, verb in _USES.items():
            used = getattr(part, how, {})
            for what in used:
                size = 1 if how == "needs_any" else used[what]
                size = amount(size.expected()) if isinstance(size, Distribution) else str(size)
                label = f"{size} {verb}".strip() if size not in ("1", ALL) else verb
                yield Link(*use_ends(name, how, what), label, "dashed")


def _range(values: tuple[float, ...]) -> str:
    return "–".join(dict.fromkeys([amount(min(values)), amount(max(values))]))

"""A net as a diagram: places as circles, transitions as bars."""

from collections import defaultdict
from dataclasses import replace

from dss.common.formatting import amount
from dss.common.plotting import PALETTE
from dss.models.diagram import Diagram, Link, Node
from dss.models.layout import laid_out, positions
from dss.sampling.notation import arena_text, literal
from dss.systems.petri_net.annotations import annotation
from dss.systems.petri_net.arcs import each_arc
from dss.systems.petri_net.rules import violations
from dss.systems.petri_net.schema import SIDES, Net, Place, Transition

PLACE_COLOURS = {"A": PALETTE[0], "B": PALETTE[1], "C": PALETTE[3], "D": PALETTE[2], None: PALETTE[0]}
_TIMED = PALETTE[4]
_STEP = (100, 120)


def diagram(net: Net) -> Diagram:
    """The net at its initial marking, with each broken rule on its node."""
    faults: defaultdict[str, list[str]] = defaultdict(list)
    for violation in violations(net):
        faults[violation.element].append(str(violation))
    nodes = [
        *(_place(name, place) for name, place in net.places.items()),
        *(_transition(name, transition, typed=net.typed) for name, transition in net.transitions.items()),
    ]
    links = [
        _arc(net, name, side, place, weight)
        for name, transition in net.transitions.items()
        for side in SIDES
        for place, weight in each_arc(getattr(transition, side))
    ]
    drawn = Diagram([replace(node, fault="\n".join(faults[node.name])) for node in nodes], links)
    return laid_out(drawn, net.layout, _STEP, {name for name, place in net.places.items() if place.type in ("B", "C")})


def with_positions(net: Net) -> Net:
    """The net with a position for every node."""
    return net.model_copy(update={"layout": positions(diagram(net))})


def legend(net: Net) -> str:
    """Sentences on how to read the diagram."""
    types = " Blue places are activities, orange ones resources, pink ones controls and green ones inputs." * net.typed
    rings = " An arc that ends in a ring inhibits." * any(each.inhibitors for each in net.transitions.values())
    return f"Circles are places, showing their tokens, and the rest are transitions.{types}{rings}"


def _place(name: str, place: Place) -> Node:
    time = place.delay or place.arrivals
    details = [f"room for {place.capacity:,}"] if place.capacity else []
    return Node(
        name,
        shape="circle",
        note=place.label or (arena_text(time) if time else ""),
        colour=PLACE_COLOURS[place.type],
        tokens=place.tokens,
        details="\n".join(
            line[:80] for line in [place.label, *details, *annotation(dict(place)).split("\n")[1:-1]][:12]
        ),
    )


def _transition(name: str, transition: Transition, *, typed: bool) -> Node:
    if transition.timed:
        timing = arena_text(transition.delay) if transition.delay else f"rate {amount(transition.rate or 0)}"
        details = timing[:80] + ", infinite server" * transition.infinite_server
    else:
        timing = ""
        details = "" if typed else f"immediate, weight {literal(transition.weight)}, priority {transition.priority}"
    colour = _TIMED if transition.timed else ""
    return Node(
        name, shape="bar", note=transition.label or timing, colour=colour, details=f"{transition.label}\n{details}"
    )


def _arc(net: Net, transition: str, side: str, place: str, weight: int) -> Link:
    texts = [] if weight == 1 else [f"×{weight:,}"]
    if side == "inputs" and (route := net.places[place].routes.get(transition)) is not None:
        texts.append(route if isinstance(route, str) else amount(100 * route, "%"))
    source, target = (transition, place) if side == "outputs" else (place, transition)
    return Link(source, target, " ".join(texts), "inhibitor" if side == "inhibitors" else "solid")

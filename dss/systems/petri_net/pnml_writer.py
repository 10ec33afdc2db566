"""Writing a net as standard PNML (ISO/IEC 15909-2), with timing and annotations in <toolspecific>."""

import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from dss.sampling.notation import arena_text
from dss.systems.petri_net.annotations import annotation
from dss.systems.petri_net.arcs import each_arc
from dss.systems.petri_net.diagram import with_positions
from dss.systems.petri_net.pnml_xml import TOOL
from dss.systems.petri_net.schema import SIDES, Net, Place, Transition

_GRAMMAR = "http://www.pnml.org/version-2009"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_pnml(net: Net, title: str) -> bytes:
    """The file, with a position for every node."""
    inhibited = any(transition.inhibitors for transition in net.transitions.values())
    root = Element("pnml", xmlns=f"{_GRAMMAR}/grammar/pnml")
    kind = "extensions/inhibitorptnet" if inhibited else "grammar/ptnet"
    body = SubElement(root, "net", id="net", type=f"{_GRAMMAR}/{kind}")
    _label(body, "name", title)
    _own(body, horizon=net.horizon, warmUp=net.warm_up, timeUnit=net.time_unit, fixedCost=net.fixed_cost)
    page = SubElement(body, "page", id="page")
    # An id must be an XML name, which users' names need not be.
    ids = {name: f"p{index}" for index, name in enumerate(net.places)}
    ids |= {name: f"t{index}" for index, name in enumerate(net.transitions)}
    points = with_positions(net).layout
    for name, key in ids.items():
        node = SubElement(page, "place" if name in net.places else "transition", id=key)
        _label(node, "name", name)
        SubElement(SubElement(node, "graphics"), "position", x=str(points[name][0]), y=str(points[name][1]))
        if name in net.places:
            _describe_place(node, net.places[name])
        else:
            _describe_transition(node, net.transitions[name])
    for name, transition in net.transitions.items():
        for side in SIDES:
            for place, weight in each_arc(getattr(transition, side)):
                source, target = (name, place) if side == "outputs" else (place, name)
                arc = SubElement(page, "arc", id=f"a{len(page) - len(ids)}", source=ids[source], target=ids[target])
                if weight != 1:
                    _label(arc, "inscription", weight)
                if side == "inhibitors":
                    _label(arc, "arctype", "inhibitor")
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{_NOT_XML.sub("", tostring(root, "unicode"))}\n'.encode()


def _describe_place(node: Element, place: Place) -> None:
    if place.tokens:
        _label(node, "initialMarking", place.tokens)
    _own(
        node,
        label=place.label,
        type=place.type,
        capacity=place.capacity,
        tokenCost=place.token_cost,
        annotation=annotation(dict(place)),
    )


def _describe_transition(node: Element, transition: Transition) -> None:
    _own(
        node,
        label=transition.label,
        timed=str(transition.timed).lower(),
        rate=transition.rate if transition.timed else transition.weight,
        delay=transition.delay and arena_text(transition.delay),
        infiniteServer=transition.infinite_server and "true",
        priority=transition.priority != 1 and str(transition.priority),
    )


def _label(parent: Element, tag: str, value: object) -> None:
    SubElement(SubElement(parent, tag), "text").text = str(value)


def _own(parent: Element, **labels: object) -> None:
    if any(labels.values()):
        holder = SubElement(parent, "toolspecific", tool=TOOL, version="1")
        for tag, value in labels.items():
            if value:
                SubElement(holder, tag).text = str(value)

"""Reading standard PNML and the dialects of PIPE, TAPAAL, ProM and WoPeD.

What would change the net's behaviour and is not supported is refused by name. Anything else that is left out is named
in a note.
"""

import math
import statistics
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from dss.common import limits
from dss.common.errors import InputError, located
from dss.common.formatting import amount, listing
from dss.sampling.notation import decimal, parse_distribution
from dss.systems.petri_net.pnml_dialects import standardise
from dss.systems.petri_net.pnml_unread import NODES, account
from dss.systems.petri_net.pnml_xml import TOOL, parse_xml, text_of
from dss.systems.petri_net.schema import RESERVED, Net, read_fields
from dss.systems.petri_net.siman_text import refuse_siman


@dataclass(frozen=True)
class Imported:
    """A net as it was read from a file."""

    net: Net
    title: str
    notes: tuple[str, ...] = ()
    """Sentences on what was assumed or left out."""


def read_net(data: bytes, name: str) -> Imported:
    """The net in an XML file's bytes. `name` stands for the file in messages."""
    with located(name):
        refuse_siman(data)
        root = parse_xml(data)
        nets = [root] if root.tag == "net" else root.findall("net")
        if not nets:
            raise InputError(f"it holds <{root.tag[:60]}> but no <net>. Save the net as PNML, or from PIPE.")
        nets.sort(key=lambda net: net.get("active") == "false")
        assumed = standardise(root, nets[0])
        reader = _Reader(nets[0])
        reader.notes += assumed
        if len(nets) > 1:
            reader.notes.append(f"The file holds {len(nets):,} nets. Only the first was read.")
        net = reader.read()
    title = text_of(nets[0], "name") or name.replace("\\", "/").rpartition("/")[2].rsplit(".", 1)[0].strip()
    return Imported(net, title[: limits.NAME_LENGTH] or "Petri net", tuple(reader.notes))


class _Reader:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.notes: list[str] = []
        self.left_out: Counter[str] = Counter()
        self.colours: set[str] = set()
        self.elements = list(self._contents())
        self.constants = {
            key: element.get("expression", "")
            for element in self._all("definition")
            for key in (element.get("id"), element.get("name"))
        }
        self.nodes = self._nodes()
        self.names = self._names()

    def read(self) -> Net:
        sections: dict[str, dict[str, Any]] = {"places": {}, "transitions": {}, "layout": {}}
        for key, name in self.names.items():
            element = self.nodes[key]
            try:
                fields = self._place(element) if element.tag == "place" else self._transition(element)
            except InputError as error:
                raise InputError(f"{element.tag} '{name}': {error.message}") from None
            sections[f"{element.tag}s"][name] = fields
            if position := _position(element):
                sections["layout"][name] = position
        for arc in self._all("arc"):
            try:
                self._add_arc(arc, sections["transitions"])
            except InputError as error:
                ends = f"from '{arc.get('source', '')[:60]}' to '{arc.get('target', '')[:60]}'"
                raise InputError(f"the arc {ends}: {error.message}") from None
        if not self.names:
            raise InputError("the net has no places or transitions. Check that this is the right file.")
        if len(set(sections["layout"].values())) < 2:
            sections["layout"] = {}
        settings = self._settings(sections["places"], sections["transitions"])
        if self.left_out:
            things = listing((f"{thing} ({count:,})" for thing, count in self.left_out.items()), 20)
            self.notes.append(f"Not supported, and left out: {things}.")
        return read_fields(settings | sections)

    def _contents(self) -> Iterator[Element]:
        """The elements of the net and of all its pages, in the file's order."""
        pending = [self.root]
        while pending:
            element = pending.pop()
            if element is self.root or element.tag == "page":
                self._open(element, "net")
                pending += reversed(element)
            else:
                yield element

    def _all(self, *tags: str) -> list[Element]:
        return [element for element in self.elements if element.tag in tags]

    def _open(self, element: Element, kind: str) -> None:
        """Lift this tool's own labels up beside the standard ones, and account for every label that is not read."""
        for own in element.findall(f"toolspecific[@tool='{TOOL}']"):
            element.remove(own)
            element.extend(own)
        account(element, kind, self.left_out)

    def _nodes(self) -> dict[str, Element]:
        if (count := len(self._all("place", "transition"))) > limits.NET_NODES:
            raise InputError(f"the net has {count:,} places and transitions; the limit is {limits.NET_NODES:,}.")
        nodes: dict[str, Element] = {}
        for element in self._all(*NODES):
            if not (key := element.get("id", "").strip()):
                raise InputError(f"a <{element.tag}> has no id. Give it one.")
            if nodes.setdefault(key, element) is not element:
                raise InputError(f"two nodes have the id '{key[:60]}'. Give each its own.")
        return nodes

    def _names(self) -> dict[str, str]:
        """Each node's name as its editor shows it. Its id stands in for a name that is missing or shared."""
        shown = {key: text_of(node, "name") for key, node in self.nodes.items() if node.tag in ("place", "transition")}
        uses = Counter(shown.values())
        names: dict[str, str] = {}
        taken: set[str] = set()
        changed = []
        for key, given in shown.items():
            wanted = given if given and uses[given] == 1 else key
            name = base = RESERVED.sub("_", " ".join(wanted.split()))[: limits.NAME_LENGTH - 10].strip()
            while name in taken:
                uses[base] += 1
                name = f"{base}_{uses[base]}"
            taken.add(name)
            names[key] = name
            if name != (given or key):
                changed.append(f"'{(given or key)[:60]}' is now '{name}'")
        if changed:
            self.notes.append(f"Names must be unique and hold no . , ; or =, so {listing(changed)}.")
        return names

    def _place(self, element: Element) -> dict[str, Any]:
        self._open(element, "place")
        fields = {
            "label": text_of(element, "label"),
            "type": text_of(element, "type") or element.get("type"),
            "tokens": self._count(text_of(element, "initialmarking") or "0", "marking"),
            "capacity": self._count(text_of(element, "capacity") or "0", "capacity") or None,
            "token_cost": self._number(element, "tokencost"),
            "annotation": text_of(element, "annotation"),
        }
        return {key: value for key, value in fields.items() if value}

    def _transition(self, element: Element) -> dict[str, Any]:
        self._open(element, "transition")
        if element.find("delay/interval") is not None:
            raise InputError("firing intervals (time Petri nets) are not supported. Give it a rate instead.")
        rate, delay = self._number(element, "rate"), text_of(element, "delay")
        timed = _flag(element, "timed")
        fields: dict[str, Any] = {
            "label": text_of(element, "label"),
            "infinite_server": bool(_flag(element, "infiniteserver")),
        }
        if delay and (rate is not None or timed is False):
            raise InputError("it has a delay, but also a rate or <timed>false. Keep one.")
        if delay:
            fields["delay"] = parse_distribution(delay)
        elif timed or (timed is None and rate is not None):
            fields["rate"] = 1.0 if rate is None else rate
        elif timed is not None:
            fields["weight"] = 1.0 if rate is None else rate  # PIPE keeps an immediate transition's weight in <rate>.
        if priority := text_of(element, "priority"):
            fields["priority"] = self._count(priority, "priority")
        return fields

    def _add_arc(self, arc: Element, transitions: dict[str, Any]) -> None:
        self._open(arc, "arc")
        source, target = (self._end(arc.get(end, "").strip()) for end in ("source", "target"))
        if (source in transitions) == (target in transitions):
            raise InputError("an arc must join a place and a transition. Change one of its ends.")
        kind = (text_of(arc, "type") or text_of(arc, "arctype") or arc.get("type", "normal")).casefold()
        inhibitor = kind.startswith("inhibit")
        if not inhibitor and kind not in ("normal", "regular"):
            raise InputError(f"{kind[:60]} arcs are not supported. Use normal and inhibitor arcs.")
        if inhibitor and source in transitions:
            raise InputError("an inhibitor arc runs from a place to a transition. Turn it round.")
        if _flag(arc, "tagged"):
            self.left_out["tags on arcs"] += 1
        named = text_of(arc, "name") if arc.find("toolspecific[@tool='ProM']") is not None else ""
        if named.isdecimal() and named != "1" and not text_of(arc, "inscription"):
            raise InputError(f"it is named {named[:20]}, which in ProM is its weight. Write that as <inscription>.")
        weight = self._count(text_of(arc, "inscription") or "1", "weight")
        if source in transitions:
            transitions[source].setdefault("outputs", []).append({target: weight})
        else:
            transitions[target].setdefault("inhibitors" if inhibitor else "inputs", []).append({source: weight})

    def _end(self, key: str) -> str:
        """The name of the node with this id, by way of any reference nodes."""
        for _ in range(limits.YAML_DEPTH):
            if key in self.names:
                return self.names[key]
            if key not in self.nodes:
                raise InputError(f"there is no node with the id '{key[:60]}'. Mend the arc or remove it.")
            key = self.nodes[key].get("ref", "").strip()
        raise InputError("its reference nodes never lead to a real one. Point them at a place or a transition.")

    def _count(self, text: str, what: str) -> int:
        """A whole number, which PIPE may write with its colour: `Default,2`."""
        parts = [part.strip() for part in text.split(",")]
        coloured = len(parts) % 2 == 0 and decimal(parts[0]) is None
        total = 0
        for colour, written in zip(parts[::2], parts[1::2], strict=True) if coloured else [("", text)]:
            value = decimal(self.constants.get(written, written))
            if value is None or value < 0 or value % 1:
                raise InputError(f"the {what} '{text[:60]}' is not a whole number. Expressions are not supported.")
            total += int(value)
            if colour and value:
                self.colours.add(colour[:60])
        if len(self.colours) > 1:
            colours = listing(sorted(self.colours))
            raise InputError(
                f"tokens of several colours ({colours}) are not supported. Give each colour its own places."
            )
        return total

    def _number(self, element: Element, tag: str) -> float | None:
        text = text_of(element, tag)
        value = decimal(self.constants.get(text, text))
        if text and value is None:
            raise InputError(f"the {tag} '{text[:60]}' is not a number such as 2.5. Expressions are not supported.")
        return value

    def _settings(self, places: dict[str, Any], transitions: dict[str, Any]) -> dict[str, Any]:
        """The run's settings, with timing for a file that has none."""
        tags = {"horizon": "horizon", "warm_up": "warmup", "fixed_cost": "fixedcost"}
        given: dict[str, Any] = {key: self._number(self.root, tag) for key, tag in tags.items()}
        given["time_unit"] = text_of(self.root, "timeunit")
        settings = {key: value for key, value in given.items() if value}
        if any("type" in place for place in places.values()):
            return settings
        untimed = [name for name, fields in transitions.items() if not {"rate", "delay", "weight"} & fields.keys()]
        for name in untimed:
            transitions[name]["rate"] = 1.0
        if untimed:
            which = "any transition" if len(untimed) == len(transitions) else listing(untimed)
            self.notes.append(f"The file gives no timing for {which}, so a simulation assumes a rate of 1.")
        if "horizon" not in settings:
            rates = [rate for rate in map(_rate, transitions.values()) if 1e-9 < rate < 1e15]
            settings["horizon"] = 10.0 ** round(3 - math.log10(statistics.median(rates or [1])))
            unit = settings.get("time_unit", "hours")[:20]
            horizon = amount(settings["horizon"], unit.removesuffix("s") if settings["horizon"] == 1 else unit)
            missing = "horizon" if "time_unit" in settings else "horizon or time unit"
            self.notes.append(f"The file gives no {missing}, so a simulation assumes {horizon}.")
        return settings


def _rate(fields: dict[str, Any]) -> float:
    """How often a transition fires while it is enabled; 0 if it takes no time."""
    mean = fields["delay"].expected() if "delay" in fields else 0
    return float(1 / mean if mean > 0 else fields.get("rate", 0))


def _flag(element: Element, tag: str) -> bool | None:
    text = text_of(element, tag).casefold()
    if text not in ("", "true", "false", "1", "0"):
        raise InputError(f"<{tag}> should be true or false, but is '{text[:60]}'.")
    return text in ("true", "1") if text else None


def _position(element: Element) -> tuple[float, float] | None:
    position = element.find("graphics/position")
    x, y = (None if position is None else decimal(position.get(axis, "")) for axis in "xy")
    return None if x is None or y is None or max(abs(x), abs(y)) > 1e9 else (x, y)

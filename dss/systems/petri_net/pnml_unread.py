"""Accounts for everything in a PNML element that the reader does not use.

What may change the net's behaviour is refused by name. The rest is counted, for a note.
"""

import re
from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from dss.common.errors import InputError
from dss.systems.petri_net.pnml_dialects import GUARDS, HIGH_LEVEL

NODES = ("place", "transition", "referenceplace", "referencetransition")
_LABELS = {
    "place": {"initialmarking", "capacity", "type", "annotation", "label", "tokencost"},
    "transition": {"rate", "timed", "infiniteserver", "priority", "delay", "label"},
    "arc": {"inscription", "type", "arctype", "tagged"},
    "net": {"horizon", "warmup", "timeunit", "fixedcost"},
}
_PARTS = {*NODES, "page", "arc", "token", "definition"}
_ATTRIBUTES = {"place": {"id", "type"}, "transition": {"id"}, "arc": {"id", "source", "target", "type"}}
_DRAWING = re.compile(r"name$|graphics$|orientation|arcpath|angle|display|\w*offset[xy]?$|token(graphics|position)")
_REFUSED = {
    **dict.fromkeys(("hlinitialmarking", "hlinscription", "declaration"), HIGH_LEVEL),
    **dict.fromkeys(("condition", "guard"), GUARDS),
    **dict.fromkeys(("net", "module", "instance"), "subnets are not supported. Draw their steps in the main net."),
}
_IN_WORDS = {"labels": "text notes", "stategroup": "state groups"}
_WORDS = (
    "time|timed|timing|delay|guard|condition|distribution|duration|priority|weight|probability|capacity|marking|"
    "tokens?|reset|inhibitor|interval|invariant|urgent|immediate|multiplicity|firing|servers?"
)
_BEHAVIOUR = re.compile(rf"(?!final|time_?(stamp|unit))(({_WORDS}|rate).*|.*({_WORDS}|firing_?rate)|[el]ft|bound)")
_RATIO = re.compile("weight|probability|multiplicity|priority")


def account(element: Element, kind: str, left_out: Counter[str]) -> None:
    """Check the attributes and children of a "place", "transition", "arc" or "net", and count those left out."""
    for name, value in element.items() if kind != "net" else ():
        if name not in _ATTRIBUTES[kind] and not _DRAWING.match(name) and not _neutral(name, value):
            _refuse_behaviour(name, value, also="type")
            left_out[f"'{name[:60]}' attributes"] += 1
    seen = set()
    for child in element:
        tag = child.tag
        if tag in _REFUSED:
            raise InputError(_REFUSED[tag])
        if tag in _LABELS[kind]:
            if tag in seen:
                raise InputError(f"<{tag}> is given twice. Keep one.")
            seen.add(tag)
        elif tag == "toolspecific":
            tool = child.get("tool", "")[:60]
            for name, value in _settings(child):
                _refuse_behaviour(name, value, tool=tool)
            left_out[f"data for the tool '{tool}'"] += 1
        elif not _DRAWING.match(tag) and not (kind == "net" and tag in _PARTS):
            if {"source", "target"} <= child.attrib.keys():
                raise InputError(f"<{tag[:60]}> arcs are not supported. Use normal and inhibitor arcs.")
            _refuse_behaviour(tag, _content(child), also="type")
            left_out[_IN_WORDS.get(tag, f"'{tag[:60]}' elements")] += 1


def _content(element: Element) -> str:
    parts = (text for each in element.iter() for text in (each.text, *each.attrib.values()))
    return " ".join(text.strip() for text in parts if text and text.strip())


def _settings(block: Element) -> Iterator[tuple[str, str]]:
    """The names and values in another tool's data, whether written as tags, attributes or keyed properties."""
    for each in block.iter():
        yield from each.items()
        name = (each.get("key") or each.get("name") or each.tag).casefold()
        if _BEHAVIOUR.fullmatch(name) or _BEHAVIOUR.fullmatch(name := each.tag):
            yield name, each.get("value") or " ".join("".join(each.itertext()).split()) or _content(each)


def _neutral(name: str, value: str) -> bool:
    """Whether the value is the one that changes nothing."""
    value = value.strip().casefold().removesuffix(".0")
    if _RATIO.search(name):
        return value in ("", "1") or (value == "0" and "priority" in name)
    return value in ("", "0", "false", "none", "normal") or (value == "true" and name in ("guard", "condition"))


def _refuse_behaviour(name: str, value: str, *, also: str = "", tool: str = "") -> None:
    if (_BEHAVIOUR.fullmatch(name) or name == also) and not _DRAWING.match(name) and not _neutral(name, value):
        where = f" for the tool '{tool}'" if tool else ""
        raise InputError(
            f"'{name[:60]}' ({value[:40]}){where} is not supported, and the net may behave differently without it. "
            "Remove it from the file, and set what it stands for after the import."
        )

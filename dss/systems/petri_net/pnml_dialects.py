"""Rewrites what TAPAAL, ProM and WoPeD put in PNML as the labels that the reader knows, or refuses it by name."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from dss.common.errors import InputError
from dss.sampling import quantity
from dss.sampling.notation import arena_text, decimal, literal
from dss.systems.petri_net.pnml_xml import text_of

GUARDS = "guards on transitions are not supported. Express the guard with places and arcs."
HIGH_LEVEL = "high-level (coloured) nets are not supported. Unfold it to a place/transition net first."

_AGES = "are not supported, as tokens have no age here. Give the transitions rates or delays instead."
_TAPAAL_ARCS = {"inputarc": "", "outputarc": "", "inhibitorarc": "inhibitor", "transportarc": "transport"}
_TAPAAL_TYPES = {"timed": "normal", "tapninhibitor": "inhibitor"}
_LABELS = {
    "place": {"name": "name", "initialmarking": "initialmarking", "capacity": "capacity"},
    "transition": {"name": "name", "priority": "priority", "infiniteserver": "infiniteserver"},
    "arc": {"weight": "inscription", "inscription": "inscription"},
}
_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
_WOPED_SECONDS = dict(zip("0123456", (1, 60, 3600, 86_400, 7 * 86_400, 30 * 86_400, 360 * 86_400), strict=True))
# The arguments are those of Apache Commons Math, to which ProM passes them.
_PROM: dict[str, Callable[..., dict[str, Any]]] = {
    "deterministic": lambda value: {"distribution": "constant", "value": value},
    "exponential": lambda mean: {"distribution": "exponential", "mean": mean},
    "uniform": lambda low, high: {"distribution": "uniform", "low": low, "high": high},
    "normal": lambda mean, sd: {"distribution": "normal", "mean": mean, "sd": sd},
    "gamma": lambda shape, scale: {"distribution": "gamma", "mean": shape * scale, "cv": 1 / math.sqrt(shape)},
    "beta": lambda a, b: {"distribution": "beta", "a": a, "b": b, "low": 0, "high": 1},
    "lognormal": lambda mu, sigma: {
        "distribution": "lognormal",
        "mean": math.exp(mu + sigma**2 / 2),
        "cv": math.sqrt(math.expm1(sigma**2)),
    },
}


def standardise(root: Element, net: Element) -> list[str]:
    """Rewrite `net`, which is in the document `root`, in place. Returns sentences on what was assumed."""
    if any(kind in net.get("type", "").casefold() for kind in ("symmetricnet", "highlevel", "hlpng")):
        raise InputError(HIGH_LEVEL)
    if kind := next((kind for kind in ("continuous", "hybrid") if kind in net.get("type", "").casefold()), None):
        raise InputError(f"{kind} nets are not supported, as tokens are whole here. Save it as a discrete net.")
    _tapaal(root, net)
    for element in net.iter():
        if element.tag in _LABELS:
            _lift_attributes(element)
    return [*_prom(net), *_woped(net)]


def _label(element: Element, tag: str, text: object) -> None:
    SubElement(element, tag).text = str(text)


def _refusal(element: Element, message: str) -> InputError:
    if element.tag == "arc":
        ends = (element.get(end, "")[:60] for end in ("source", "target"))
        return InputError("the arc from '{}' to '{}': ".format(*ends) + message)
    return InputError(f"{element.tag} '{(text_of(element, 'name') or element.get('id', ''))[:60]}': {message}")


def _lift_attributes(element: Element) -> None:
    """Turn attributes that stand for labels into labels. An attribute that gives only the default is dropped."""
    if element.attrib.pop("guard", "").strip("() ").casefold() not in ("", "true"):
        raise _refusal(element, GUARDS)
    for name, tag in _LABELS[element.tag].items():
        value = element.attrib.pop(name, "").strip()
        if value and not (name == "inscription" and value == "1" and text_of(element, tag)):
            _label(element, tag, value)
    if "positionx" in element.attrib:
        at = {axis: element.attrib.pop(f"position{axis}", "") for axis in "xy"}
        SubElement(SubElement(element, "graphics"), "position", at)


def _tapaal(root: Element, net: Element) -> None:
    if root.find("shared-place") is not None or root.find("shared-transition") is not None:
        raise InputError("shared places and transitions are not supported. Merge the components into one net first.")
    features = {name for each in root.findall("feature") for name, on in each.items() if on == "true"}
    if "iscolored" in features:
        raise InputError(HIGH_LEVEL)
    if "isstochastic" in features:
        raise InputError(f"stochastic timed-arc nets {_AGES}")
    for constant in root.findall("constant"):
        SubElement(net, "definition", name=constant.get("name", ""), expression=constant.get("value", ""))
    for element in net.iter():
        if element.tag in _TAPAAL_ARCS:
            element.set("type", _TAPAAL_ARCS[element.tag] or element.get("type", "normal"))
            element.tag = "arc"
        if element.tag == "arc":
            kind = element.get("type", "normal").casefold()
            element.set("type", _TAPAAL_TYPES.get(kind, kind))
            interval = "".join(element.get("inscription", "").split())
            if interval.startswith(("[", "(")):
                if interval != "[0,inf)" and kind != "transport":
                    raise _refusal(element, f"time intervals other than [0,inf), such as {interval[:30]}, {_AGES}")
                del element.attrib["inscription"]
        elif element.tag == "place" and "".join(element.attrib.pop("invariant", "<inf").split()) != "<inf":
            raise _refusal(element, f"age invariants {_AGES}")
        elif element.tag == "transition" and root.find("feature") is not None:
            for unused in ("distribution", "value", "weight", "firingmode"):  # Written even if not stochastic.
                element.attrib.pop(unused, None)


def _taken(net: Element, tool: str) -> Iterator[tuple[Element, Element]]:
    """Remove each of a tool's blocks from the net, and yield it with the element that held it."""
    for holder in list(net.iter()):
        blocks = [child for child in holder if child.tag == "toolspecific" and child.get("tool") == tool]
        if blocks:
            holder[:] = [child for child in holder if child.tag != "toolspecific" or child.get("tool") != tool]
            yield from ((holder, block) for block in blocks)


def _prom(net: Element) -> list[str]:
    kinds = set()
    for holder, block in _taken(net, "StochasticPetriNet"):
        given = {each.get("key", "").casefold(): (each.text or "").strip().casefold() for each in block}
        if holder.tag == "transition":
            kinds.add(_prom_timing(holder, given))
            continue
        if (policy := given.get("executionpolicy", "")) not in ("", "race (enabling memory)"):
            raise InputError(f"the execution policy '{policy[:40]}' is not supported. Use race (enabling memory).")
        if (unit := given.get("timeunit", "")) not in ("", "unspecified"):
            if unit not in _SECONDS:
                raise InputError(f"the time unit '{unit[:40]}' is not supported. Use {', '.join(_SECONDS)}.")
            _label(net, "timeunit", unit)
    readings = {
        "exponential": "an exponential time's number is its mean",
        "uniform": "a uniform time's numbers are its lowest and highest",
    }
    if said := [reading for kind, reading in readings.items() if kind in kinds]:
        return [f"Times are read as ProM writes them: {', and '.join(said)}. Check them if another tool wrote this."]
    return []


def _prom_timing(transition: Element, given: dict[str, str]) -> str:
    kind = given.get("distributiontype", "undefined")
    if given.get("priority"):
        _label(transition, "priority", given["priority"])
    if kind == "immediate":
        _label(transition, "timed", "false")
        _label(transition, "rate", given.get("weight", "1"))
    elif kind in _PROM:
        written = given.get("distributionparameters", "")
        try:
            _label(transition, "delay", arena_text(quantity(_PROM[kind](*map(float, written.split(";"))))))
        except (InputError, TypeError, ValueError, ArithmeticError):
            raise _refusal(transition, f"'{written[:60]}' are not the numbers of a {kind} time. Mend them.") from None
    elif kind != "undefined":
        raise _refusal(transition, f"{kind[:40]} times are not supported. Use one of: {', '.join(_PROM)}.")
    return kind


def _woped(net: Element) -> list[str]:
    seconds: dict[Element, float] = {}
    units: list[float] = []
    chances: dict[str, float] = {}
    staffed = None
    blocks = list(_taken(net, "WoPeD"))
    for holder, block in blocks:
        if text_of(block, "subprocess").casefold() == "true":
            raise _refusal(holder, "subprocesses are not supported. Draw its steps in the main net.")
        if holder.tag == "transition":
            time, unit = decimal(text_of(block, "time") or "0"), _WOPED_SECONDS.get(text_of(block, "timeunit") or "1")
            if time is None or time < 0 or unit is None:
                raise _refusal(holder, "its <time> or <timeUnit> is not a number that WoPeD writes. Mend it.")
            seconds[holder] = time * unit
            units += [unit] * (time > 0)
            staffed = holder if time and block.find("transitionresource") is not None else staffed
        elif holder.tag == "arc" and (chance := decimal(text_of(block, "probability"))) not in (None, 1):
            for end in ("source", "target"):
                chances[holder.get(end, "")] = chances.get(holder.get(end, ""), 1) * (chance or 0)
    notes = ["WoPeD's triggers, roles and simulation settings are left out."] * bool(blocks)
    if not units:
        return notes + _woped_chances(net, chances)
    if staffed is not None:
        raise _refusal(staffed, "work that waits for a role is not supported. Draw the role as a place with tokens.")
    _refuse_timed_choices(net, seconds, chances)
    name = max((name for name, size in _SECONDS.items() if size <= min(units)), key=_SECONDS.__getitem__)
    _label(net, "timeunit", name)
    for transition, time in seconds.items():
        _label(transition, *(("delay", literal(time / _SECONDS[name])) if time else ("timed", "false")))
        if not time:
            _label(transition, "rate", chances.get(transition.get("id", ""), 1))
    return [*notes, "WoPeD gives only a mean service time, so each is taken as fixed, and one of 0 as immediate."]


def _woped_chances(net: Element, chances: dict[str, float]) -> list[str]:
    """In a net with no times, rates in proportion to the arcs' probabilities make the same choices."""
    chosen = [each for each in net.iter("transition") if each.get("id") in chances]
    for transition in chosen:
        if not (chance := chances[transition.get("id", "")]) > 0:
            raise _refusal(transition, "an arc of it has no probability above 0. Give it one, or remove the arc.")
        _label(transition, "rate", chance)
    return ["The file gives no times, so the probabilities on its arcs are taken as rates."] * bool(chosen)


def _refuse_timed_choices(net: Element, seconds: dict[Element, float], chances: dict[str, float]) -> None:
    """WoPeD chooses by chance and then works. Timed transitions race here, so the quickest would always win."""
    arcs = [(arc.get("source"), arc.get("target")) for arc in net.iter("arc")]
    ways_out = Counter(source for source, _ in arcs)
    contested = {target for source, target in arcs if ways_out[source] > 1}
    for transition, time in seconds.items():
        if time and (transition.get("id") in contested or transition.get("id") in chances):
            remedy = "Put a transition with no time before it, to make the choice."
            raise _refusal(transition, f"a choice between transitions that take time is not supported. {remedy}")

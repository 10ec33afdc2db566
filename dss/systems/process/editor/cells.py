"""A field of the process model as one cell of a table or a form, and back."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.sampling import Distribution
from dss.sampling.distributions import FAMILIES
from dss.sampling.notation import decimal, distribution_text, literal, parse_distribution
from dss.systems.process.expressions import parse_expression
from dss.systems.process.field_types import UNLIMITED

TIMES = ("gap", "group", "up_time", "repair_time", "lead_time")
"""Fields that take a number or a distribution."""
AMOUNTS = ("service", "patience", "amount")
"""Fields that take an expression too."""
LISTS = ("servers", "arrivals_per_period", "route", "set")


def cell(key: str, value: Any) -> Any:
    """A field's value as it is shown."""
    if value is None:
        return None
    if isinstance(value, Distribution):
        return distribution_text(value)
    if key == "set":
        return "; ".join(f"{name} = {cell('amount', each)}" for name, each in value.items()) or None
    if key in LISTS:
        items = value if isinstance(value, tuple) else [value]
        return ", ".join(item if isinstance(item, str) else literal(item) for item in items) or None
    return value


def written(key: str, typed: Any, stations: Collection[str] = (), before: Any = None) -> Any:
    """What a study file would write for a cell. `before` is the field's value until now."""
    if not isinstance(typed, str):
        return typed
    if not (text := typed.strip()):
        return None
    if key in TIMES:
        return parse_distribution(text).written()
    if key in AMOUNTS:
        return _amount(text)
    if key == "set":
        return _attributes(text, before or {})
    if key == "route":
        return _route(text, stations)
    if key == "servers":
        return UNLIMITED if text.casefold() == UNLIMITED else _servers(text)
    if key == "arrivals_per_period":
        means = [decimal(each) for each in re.split(r"[,;]?\s+|;", text)]
        if None in means:
            raise InputError("write a number for each period, with spaces between them, such as: 12, 30, 18.5.")
        return means
    return text


def _amount(text: str) -> Any:
    if decimal(text) is None:
        try:
            parse_expression(text)
        except InputError:
            word = re.match(r"([a-z]{3,})\s*[\d(,.]", text.casefold())
            if not word or (word[1] in ("min", "max", "level", "queue", "present", "free", "not")):
                with suppress(InputError):
                    return parse_distribution(text).written()
                if text.split()[0].casefold() not in FAMILIES:
                    raise
        else:
            return text
    return parse_distribution(text).written()


def _attributes(text: str, before: Mapping[str, Any]) -> dict[str, Any]:
    found = {}
    for item in filter(str.strip, re.split(r";(?=[^;=<>!]*=(?!=)|\s*$)", text)):
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value or name in found:
            raise InputError("write each attribute once, such as: size = uniform 1 to 5; due = now + 30.")
        old = before.get(name)
        found[name] = old.written() if isinstance(old, Distribution) and cell("", old) == value else _amount(value)
    return found


def _route(text: str, stations: Collection[str]) -> list[str]:
    """A station's name may hold a comma, so the longest name that fits is taken."""
    known = "".join(rf"{re.escape(name)}(?=\s*(?:[,;]|$))|" for name in sorted(stations, key=len, reverse=True))
    route = [name.strip() for name in re.findall(rf"{known}[^,;\s][^,;]*", text)]
    if unknown := [name for name in route if name not in stations]:
        raise InputError(f"there is no station '{unknown[0][:60]}'. {suggestion(unknown[0], stations)}")
    return route


def _servers(text: str) -> int | list[int]:
    counts = text.replace(",", " ").split()
    if not counts or not all(count.isdecimal() and len(count) < 10 for count in counts):
        raise InputError("write a whole number, 'unlimited', or a number for each period, such as: 2, 3, 2.")
    return [int(count) for count in counts] if len(counts) > 1 else int(counts[0])

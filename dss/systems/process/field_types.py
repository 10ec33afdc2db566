"""The kinds of value in a process model's parameters, with the short ways of writing each."""

import math
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, PlainSerializer, WrapValidator

from dss.common.errors import InputError, KeyPath
from dss.common.formatting import number
from dss.common.validation import validate
from dss.models.parameters import Parameters, parameter
from dss.sampling import Distribution, Duration, Quantity, quantity
from dss.sampling.distributions import FAMILIES, never_negative
from dss.sampling.notation import decimal, parse_distribution
from dss.systems.process.expressions import parse_expression

MOST_SERVERS, LARGEST = 10_000, 1e9
UNLIMITED, ALL = "unlimited", "all"


def _whole(given: Any, path: KeyPath = ()) -> int:
    try:
        count = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        count = math.nan
    if not (0 <= count <= MOST_SERVERS and count.is_integer()):
        message = f"servers should be a whole number from 0 to {MOST_SERVERS:,}, or a list of them such as [2, 3, 2]."
        raise InputError(message, path=path)
    return int(count)


def _roster(given: Any, _: object) -> int | tuple[int, ...]:
    """Checked by hand, like the other unions here, as pydantic would complain about every member of the union."""
    if isinstance(given, list | tuple) and given:
        return tuple(_whole(count, (index,)) for index, count in enumerate(given))
    return _whole(given)


def _roster_or_unlimited(given: Any, _: object) -> int | tuple[int, ...] | str:
    return UNLIMITED if isinstance(given, str) and given.strip().casefold() == UNLIMITED else _roster(given, _)


def _not_vast(duration: Distribution) -> Distribution:
    if duration.expected() > LARGEST:
        raise ValueError(f"its mean should be at most {LARGEST:,.0f}. Use a larger time unit.")
    return duration


def _not_instant(duration: Distribution) -> Distribution:
    if duration.expected() <= 0:
        raise ValueError("its mean should be above 0.")
    return duration


def _expression(text: str) -> str:
    try:
        parse_expression(text)
    except InputError:
        if (word := re.match(r"\s*([a-z]{3,})\b", text.lower())) and any(f.startswith(word[1]) for f in FAMILIES):
            written = parse_distribution(text).written()
            mapping = str(written).replace("'", "")
            raise InputError(f"write a distribution as a mapping: {mapping}.") from None
        raise
    return text


def _value(given: Any, _: object) -> Distribution | str:
    return _expression(given) if isinstance(given, str) and decimal(given) is None else quantity(given)


def _amount(given: Any, _: object) -> Distribution | str:
    value = _value(given, _)
    return value if isinstance(value, str) else _not_vast(never_negative(value))


def _priority(given: Any, _: object) -> int | str:
    if isinstance(given, str) and decimal(given) is None:
        return _expression(given)
    if isinstance(given, bool) or (rank := decimal(str(given))) is None or not rank.is_integer() or abs(rank) > 1000:
        raise ValueError("a priority should be a whole number from -1,000 to 1,000, or an expression.")
    return int(rank)


def _as_counts(given: Any) -> Any:
    """A name or a list of names stands for one of each."""
    if given is None or isinstance(given, Mapping):
        return given or {}
    names = [str(name) for name in given] if isinstance(given, list | tuple) else [str(given)]
    return {name: names.count(name) for name in names[:100]}


def _as_releases(given: Any) -> Any:
    """A name without a count stands for all that is held of it."""
    return given if isinstance(given, Mapping) else dict.fromkeys(_as_counts(given), ALL)


def _count_or_all(given: Any, _: object) -> int | str:
    if given != ALL and (type(given) not in (int, float) or not 1 <= given <= MOST_SERVERS or given % 1):
        raise ValueError(f"release a whole number from 1 to {MOST_SERVERS:,}, or all.")
    return ALL if given == ALL else int(given)


def _as_list(given: Any) -> Any:
    return () if given is None else [given] if isinstance(given, str) else given


def _shares(given: Any) -> dict[str, float]:
    if isinstance(given, list | tuple):
        raise InputError("name one station, as in to: view, or give shares, as in to: {view: 0.7, kiosk: 0.3}.")
    if not isinstance(given, Mapping):
        return {} if given is None else {str(given): 1.0}
    shares = {}
    for name, written in given.items():
        share = None if isinstance(written, bool) else decimal(str(written))
        if share is None or not 0 <= share <= 1:
            message = f"the share of '{name}' should be a number of at least 0 and at most 1, such as 0.3."
            raise InputError(message, path=(str(name),))
        shares[str(name)] = share
    if (total := math.fsum(shares.values())) > 1 + 1e-9:
        raise InputError(f"the shares add up to {number(total, 5)}. Make them add up to 1 at most.")
    return shares


class Shortest(Parameters):
    """A choice of the station at which the fewest are present."""

    shortest: tuple[str, ...] = parameter(..., "Stations to choose from", help="Ties go to the first.", min_length=1)


def _choice(given: Any, _: object) -> dict[str, float] | Shortest:
    if isinstance(given, Shortest) or (isinstance(given, Mapping) and isinstance(given.get("shortest"), list | tuple)):
        return validate(Shortest, given)
    return _shares(given)


Expression = Annotated[str, AfterValidator(_expression)]
Choice = Annotated[dict[str, float] | Shortest, WrapValidator(_choice)]
"""Shares by station, of which the rest leave; or the shortest of several queues."""


class Branch(Parameters):
    """One rule of a conditional route."""

    model_config = ConfigDict(serialize_by_alias=True)

    condition: Expression | None = parameter(None, "Condition", help="Always true if not set.", alias="if")
    to: Choice = parameter({}, "Next station", help="If it is not set, they leave.", usual=(0, 1))


def _routing(given: Any, _: object) -> dict[str, float] | Shortest | tuple[Branch, ...]:
    if not (isinstance(given, list | tuple) and given and all(isinstance(rule, Mapping | Branch) for rule in given)):
        return _choice(given, _)
    if len(given) > 200:
        raise InputError("there are over 200 rules. Use fewer.")
    rules: list[Branch] = []
    for index, rule in enumerate(given):
        try:
            if rules and rules[-1].condition is None:
                raise InputError("this rule is never reached, as the one before it has no 'if'. Put that one last.")
            rules.append(validate(Branch, rule))
        except InputError as error:
            raise InputError(error.message, path=(index, *error.path)) from None
    return tuple(rules)


def _written(value: Distribution | str) -> object:
    return value if isinstance(value, str) else value.written()


Routing = Annotated[dict[str, float] | Shortest | tuple[Branch, ...], WrapValidator(_routing)]
"""A choice, or rules of which the first that holds gives the choice."""
Roster = Annotated[int | tuple[int, ...], WrapValidator(_roster)]
Servers = Annotated[int | tuple[int, ...] | str, WrapValidator(_roster_or_unlimited)]
Time = Annotated[Duration, AfterValidator(_not_vast)]
Gap = Annotated[Time, AfterValidator(_not_instant)]
Value = Annotated[Quantity | str, WrapValidator(_value), PlainSerializer(_written)]
"""A number, a distribution, or the text of an expression."""
Amount = Annotated[Quantity | str, WrapValidator(_amount), PlainSerializer(_written)]
"""A `Value` that cannot be negative."""
Priority = Annotated[int | str, WrapValidator(_priority)]
Counts = Annotated[dict[str, Annotated[int, Field(ge=1, le=MOST_SERVERS)]], BeforeValidator(_as_counts)]
Releases = Annotated[dict[str, Annotated[int | str, WrapValidator(_count_or_all)]], BeforeValidator(_as_releases)]
Names = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
Discipline = Annotated[
    Literal["fifo", "lifo", "random", "shortest"],
    BeforeValidator(lambda given: given.casefold() if isinstance(given, str) else given),
]


def branches(routing: Routing) -> tuple[Branch, ...]:
    """Any routing as a list of rules."""
    return routing if isinstance(routing, tuple) else (Branch.model_construct(condition=None, to=routing),)


def destinations(routing: Routing) -> list[str]:
    """Every station that a routing names."""
    choices = [rule.to for rule in routing] if isinstance(routing, tuple) else [routing]
    return [name for choice in choices for name in (choice.shortest if isinstance(choice, Shortest) else choice)]

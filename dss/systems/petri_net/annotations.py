"""The annotation language of Peñarroya, Casado and Rosell, which says what a typed place does.

A block opens and closes with a line holding `#`. A statement is `key = value` or the bare word `failures`, and a line
that starts with `@` belongs to the statement above it.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from dss.common.errors import InputError, suggestion
from dss.sampling.notation import arena_text, decimal, literal, parse_distribution

_STATEMENTS = ("delay", "arrivals", "group", "entity", "decide", "failures")
_FAILURE_ITEMS = {"timeON": "between", "timeOFF": "downtime", "by": "by"}


def read_annotation(text: str) -> dict[str, Any]:
    """The fields of a place that an annotation sets."""
    fields: dict[str, Any] = {}
    above = ""
    for number, line in _lines(text):
        key, _, value = (part.strip() for part in line.partition("="))
        try:
            if key.startswith("@"):
                _read_item(fields, above, key[1:].strip(), value)
            else:
                above = _read_statement(fields, key.casefold(), value)
        except InputError as error:
            raise InputError(f"line {number} of the annotation: {error.message}") from None
    return fields


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines inside blocks. What stands outside is comment, unless there is no block at all."""
    lines = [line.strip() for line in text.splitlines()]
    if lines.count("#") % 2:
        raise InputError("the annotation opens a block with # and does not close it. Add a last line holding #.")
    inside = "#" not in lines
    for number, line in enumerate(lines, 1):
        if line == "#":
            inside = not inside
        elif line and inside:
            yield number, line


def _read_statement(fields: dict[str, Any], key: str, value: str) -> str:
    """Returns what the items below the statement are about."""
    if key not in _STATEMENTS:
        raise InputError(f"unknown statement '{key[:60]}'. {suggestion(key, _STATEMENTS)}")
    field = "routes" if key == "decide" else key
    if field in fields:
        raise InputError(f"'{key}' is given twice. Keep one.")
    if key == "failures":
        if value:
            raise InputError("'failures' stands alone, with @timeON=... and @timeOFF=... on the lines below it.")
        fields[field] = {}
    elif key == "decide":
        if value.casefold() not in ("probability", "type"):
            raise InputError("write 'decide = probability' or 'decide = type'.")
        fields[field] = {}
        return value.casefold()
    elif not value:
        raise InputError(f"'{key}' has no value. Write '{key} = ...'.")
    else:
        fields[field] = parse_distribution(value).written() if key in ("delay", "arrivals") else value
    return key


def _read_item(fields: dict[str, Any], above: str, key: str, value: str) -> None:
    item: Any = value
    if above == "failures":
        names = {written.casefold(): field for written, field in _FAILURE_ITEMS.items()}
        if key.casefold() not in names:
            raise InputError(f"unknown item '{key[:60]}'. {suggestion(key, _FAILURE_ITEMS)}")
        items, name = fields["failures"], names[key.casefold()]
        item = value.casefold() if name == "by" else parse_distribution(value).written()
    elif above in ("probability", "type"):
        items, name = fields["routes"], key
        if above == "probability" and (item := decimal(value)) is None:
            raise InputError(f"the probability of '{key[:60]}' should be a number such as 0.8.")
    else:
        raise InputError("a line that starts with @ belongs below 'decide = ...' or 'failures'.")
    if name in items:
        raise InputError(f"'@{key[:60]}' is given twice. Keep one.")
    items[name] = item


def annotation(fields: Mapping[str, Any]) -> str:
    """The annotation that describes a place with these fields; empty if there is nothing to say."""
    lines = [f"{key} = {arena_text(fields[key])}" for key in ("delay", "arrivals") if fields[key]]
    lines += [f"{key} = {fields[key]}" for key in ("group", "entity") if fields[key]]
    if routes := fields["routes"]:
        by_type = any(isinstance(route, str) for route in routes.values())
        lines.append(f"decide = {'type' if by_type else 'probability'}")
        lines += [f"@{name}={route_text(route)}" for name, route in routes.items()]
    if failures := fields["failures"]:
        lines += ["failures", f"@timeON={arena_text(failures.between)}", f"@timeOFF={arena_text(failures.downtime)}"]
        if failures.by != "count":
            lines.append(f"@by={failures.by}")
    return "\n".join(["#", *lines, "#"]) if lines else ""


def route_text(route: float | str) -> str:
    """A route's probability or entity types, as an annotation or a table writes it."""
    return route if isinstance(route, str) else literal(route)

"""Dotted keys, such as `stations.desk.service.mean`, which lead to one thing inside a model's parameters."""

from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from dss.common.errors import InputError, suggestion


def overlap(first: str, second: str) -> bool:
    """Whether two dotted keys set the same thing, or one a part of the other."""
    return f"{first}.".startswith(f"{second}.") or f"{second}.".startswith(f"{first}.")


def assign(written: dict[str, Any], key: str, value: Any, model_defaults: Mapping[str, Any]) -> None:
    """Set one parameter. A plain key replaces it whole; a dotted key changes one thing inside it.

    Only `written` itself is changed: the lists and mappings on the way down are copied first.
    """
    parts = key.split(".")
    if len(parts) > 1 and parts[0] not in written:
        if parts[0] not in model_defaults:
            raise InputError(f"unknown key '{parts[0]}'. {suggestion(parts[0], model_defaults)}")
        written[parts[0]] = _unshared(model_defaults[parts[0]])
    holder: Any = written
    for depth, part in enumerate(parts):
        last, inside = depth == len(parts) - 1, ".".join(parts[:depth])
        step: str | int = part
        if isinstance(holder, list):
            step = _position(holder, part, inside)
        elif not isinstance(holder, dict):
            raise InputError(f"'{inside}' is a single value, so it has no '{part}'. Set '{inside}' as a whole.")
        elif not last and part not in holder:
            raise InputError(f"'{inside}' has no '{part}'. {suggestion(part, holder)}")
        if last:
            holder[step] = _unshared(value)
        else:
            if isinstance(holder[step], dict | list):
                holder[step] = holder[step].copy()
            holder = holder[step]


def spell_out(written: dict[str, Any], parameters: BaseModel, key: str) -> None:
    """Write in full what leads to `key`, where `written` leaves it to a default or has a shorthand for it.

    `parameters` is `written`, validated. As little as possible is replaced.
    """
    parts, stated = key.split("."), None
    for depth in range(len(parts) - 1, 0, -1):
        if _can_assign(written, key):
            return
        stated = stated or parameters.model_dump(mode="json", by_alias=True)
        if _can_assign(written, outer := ".".join(parts[:depth])):
            assign(written, outer, value_at(stated, outer), {})


def _can_assign(written: dict[str, Any], key: str) -> bool:
    try:
        assign(dict(written), key, None, {})
    except InputError:
        return False
    return True


def value_at(parameters: BaseModel | Mapping[str, Any], key: str) -> Any:
    """What `key` leads to in validated parameters."""
    holder: Any = parameters
    parts = key.split(".")
    for depth, part in enumerate(parts):
        inside = ".".join(parts[:depth])
        if isinstance(holder, list | tuple):
            holder = holder[_position(holder, part, inside)]
            continue
        if isinstance(holder, BaseModel):
            holder = {field.alias or name: getattr(holder, name) for name, field in type(holder).model_fields.items()}
        if not isinstance(holder, Mapping):
            raise InputError(f"'{inside}' is a single value, so it has no '{part}'. Name '{inside}' itself.")
        members = {str(name): member for name, member in holder.items()}
        if part not in members:
            fault = f"'{inside}' has no '{part}'" if inside else f"unknown key '{part}'"
            raise InputError(f"{fault}. {suggestion(part, members)}")
        holder = members[part]
    return holder


def _position(items: list[Any] | tuple[Any, ...], part: str, inside: str) -> int:
    if not (part.isdecimal() and len(part) < 10 and int(part) < len(items)):
        raise InputError(f"'{inside}' is a list: follow it with a position from 0 to {len(items) - 1}.")
    return int(part)


def _unshared(value: Any) -> Any:
    """A copy in which no two places are one object, as they are after a YAML alias."""
    if isinstance(value, dict | Mapping):
        return {key: _unshared(item) for key, item in value.items()}
    return [_unshared(item) for item in value] if isinstance(value, list | tuple) else value

"""The base of every schema, and pydantic's errors reworded for people."""

import functools
from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from dss.common.errors import InputError, KeyPath, suggestion

SchemaT = TypeVar("SchemaT", bound=BaseModel)


class Schema(BaseModel):
    """An immutable value that refuses unknown keys, and names the nearest valid one.

    A validator may raise `InputError(message, path=...)` to point at a key below the one being checked.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_default=True,
        coerce_numbers_to_str=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            known = _keys_of(cls)
            for key in data:
                if key not in known:
                    comma = str(key).isdigit() and data[key] is None
                    remedy = "Write numbers without a comma: 0.35, 120000." if comma else suggestion(str(key), known)
                    raise InputError(f"unknown key '{key}'. {remedy}", path=(key,))
        return data


@functools.cache
def _keys_of(schema: type[BaseModel]) -> dict[str, None]:
    return dict.fromkeys(field.alias or name for name, field in schema.model_fields.items())


def validate(schema: type[SchemaT], data: object) -> SchemaT:
    """`data` as a `schema`, or an `InputError` whose path leads to the first fault."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise _explain(error.errors()[0]) from None


_NUMBER = "should be a number, written like 0.35 or 120000"
_MAPPING = "should be a mapping of keys to values, written like {{key: value}}"
_LIST = "should be a list, written like [a, b] or with a dash before each item"
_PHRASES = {
    "float_parsing": _NUMBER,
    "float_type": _NUMBER,
    "int_parsing": "should be a whole number",
    "int_type": "should be a whole number",
    "int_from_float": "should be a whole number",
    "finite_number": "should be a finite number",
    "bool_parsing": "should be true or false",
    "bool_type": "should be true or false",
    "string_type": "should be text",
    "dict_type": _MAPPING,
    "model_type": _MAPPING,
    "list_type": _LIST,
    "tuple_type": _LIST,
    "greater_than": "should be above {gt:,.15g}",
    "greater_than_equal": "should be at least {ge:,.15g}",
    "less_than": "should be below {lt:,.15g}",
    "less_than_equal": "should be at most {le:,.15g}",
}


def _explain(detail: ErrorDetails) -> InputError:
    path: KeyPath = tuple(detail["loc"])
    context = detail.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        return InputError(cause.message, path=path + cause.path)
    if isinstance(cause, Exception):
        return InputError(str(cause), path=path)
    name = next((f"'{key}'" for key in reversed(path) if isinstance(key, str)), "this")
    kind = detail["type"]
    if kind == "missing":
        return InputError(f"{name} is missing a value. Add it.", path=path)
    if kind in ("too_long", "string_too_long"):
        return InputError(f"{name} is longer than the limit of {context['max_length']:,}. Shorten it.", path=path)
    if kind in ("too_short", "string_too_short"):
        least = context["min_length"]
        return InputError(f"{name} {'is empty. Fill it in' if least == 1 else f'needs {least} items'}.", path=path)
    phrase = _PHRASES[kind].format(**context) if kind in _PHRASES else detail["msg"].removeprefix("Input ")
    return InputError(f"{name} {phrase}, but is {_shown(detail['input'])}.", path=path)


def _shown(value: object) -> str:
    if value is None:
        return "empty"
    if isinstance(value, Mapping | list | tuple):
        return "a mapping" if isinstance(value, Mapping) else "a list"
    return f"'{value[:60]}'" if isinstance(value, str) else str(value)[:60]

"""Declaring a model's parameters, and reading the declaration back for forms and factors."""

import types
import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from pydantic import BaseModel, Field
from pydantic.fields import FieldInfo

from dss.common.formatting import YES_NO, amount, counted, number, words
from dss.common.validation import Schema
from dss.sampling import Distribution

Kind = Literal["number", "integer", "flag", "choice", "quantity", "text", "structure"]
Published = bool | Literal["partly"]
SIMPLE: tuple[Kind, ...] = ("number", "integer", "flag", "choice")
"""The kinds that fit one cell of a table."""


class Parameters(Schema):
    """The base of a model's parameters, and of any group nested in them."""

    def item_name(self, index: int) -> str:
        """What to call a position in a parameter that is a list, as on a slider for that one item."""
        return f"no. {index + 1}"


def parameter(
    default: Any = ...,
    label: str = "",
    *,
    unit: str = "",
    help: str = "",
    published: Published = False,
    usual: tuple[float, float] | None = None,
    external: bool = False,
    **bounds: Any,
) -> Any:
    """Declare a parameter.

    `published` says that the default comes from the model's source; otherwise it is shown as assumed. It is
    "partly" for a distribution of which only the mean, say, is published. `usual` is the range for a slider (of the
    mean, for a distribution). `external` marks a condition that nobody chooses, such as demand or a price: options that
    differ in one are not compared fairly. `bounds` are pydantic's `ge`, `gt`, `le`, `lt` and the like.
    """
    extra: dict[str, Any] = {"unit": unit, "published": published, "usual": list(usual) if usual else None}
    extra["external"] = external
    return Field(default, title=label or None, description=help, json_schema_extra=extra, **bounds)


@dataclass(frozen=True)
class Setting:
    """One parameter with its present value. `key` is dotted where it is nested, as an option would write it."""

    key: str
    label: str
    kind: Kind
    value: Any
    unit: str = ""
    help: str = ""
    published: Published = False
    low: float | None = None
    high: float | None = None
    usual: tuple[float, float] | None = None
    choices: tuple[Any, ...] = ()
    optional: bool = False
    external: bool = False

    @property
    def shown(self) -> str:
        """The value in words, with its unit."""
        return _in_words(self.value, self.unit, self.kind == "choice")

    @property
    def origin(self) -> str:
        """Where its default comes from."""
        return {True: "published", "partly": "partly published", False: "assumed"}[self.published]

    @property
    def allowed(self) -> str:
        """Its choices or bounds, in words."""
        if self.choices:
            return ", ".join(map(str, self.choices))
        if self.low is not None and self.high is not None:
            return f"{number(self.low)} to {number(self.high)}"
        if self.low is not None or self.high is not None:
            return f"from {number(self.low)}" if self.high is None else f"up to {number(self.high)}"
        return "a number or a distribution" if self.kind == "quantity" else ""


@dataclass(frozen=True)
class Collection:
    """A parameter that maps names to groups of parameters, shown as a table with a row for each name."""

    setting: Setting
    columns: list[Setting]
    """A member's parameters, at their defaults."""


def settings(parameters: BaseModel, prefix: str = "", heading: str = "") -> Iterator[Setting]:
    """Every parameter that can be set on its own, down through groups and mappings of groups."""
    for name, field in type(parameters).model_fields.items():
        if field.exclude:
            continue
        value = getattr(parameters, name)
        key, label = prefix + (field.alias or name), field.title or words(name)
        if _is_group(value):
            yield from settings(value, f"{key}.", f"{heading}{label}: ")
        elif isinstance(value, Mapping) and value and all(map(_is_group, value.values())):
            for member, group in value.items():
                yield from settings(group, f"{key}.{member}.", f"{heading}{words(member)}: ")
        else:
            yield _setting(key, heading + label, field, value)


def collections(parameters: BaseModel) -> Iterator[Collection]:
    """The parameters that map names to groups, where a group fits one row of a table and needs nothing but a name."""
    for name, field in type(parameters).model_fields.items():
        member = typing.get_args(field.annotation)[-1] if typing.get_origin(field.annotation) is dict else None
        if isinstance(member, type) and issubclass(member, Parameters):
            complete = not any(inner.is_required() for inner in member.model_fields.values())
            columns = list(settings(member.model_construct())) if complete else []
            if columns and all(column.kind in SIMPLE and "." not in column.key for column in columns):
                value = getattr(parameters, name)
                yield Collection(_setting(field.alias or name, field.title or words(name), field, value), columns)


def _is_group(value: object) -> bool:
    return isinstance(value, BaseModel) and not isinstance(value, Distribution)


def _setting(key: str, label: str, field: FieldInfo, value: Any) -> Setting:
    extra: dict[str, Any] = field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
    members = _members(field.annotation)
    choices = tuple(c for member in members if typing.get_origin(member) is Literal for c in typing.get_args(member))
    bounds = {name: getattr(m, name) for m in field.metadata for name in ("ge", "gt", "le", "lt") if hasattr(m, name)}
    return Setting(
        key=key,
        label=label,
        kind="choice" if choices else _kind(members, value),
        value=value,
        unit=extra.get("unit", ""),
        help=field.description or "",
        published=extra.get("published", False),
        low=bounds.get("ge", bounds.get("gt")),
        high=bounds.get("le", bounds.get("lt")),
        usual=tuple(extra["usual"]) if extra.get("usual") else None,
        choices=choices,
        optional=type(None) in members,
        external=extra.get("external", False),
    )


def _members(annotation: Any) -> list[Any]:
    """The types in a union, without their annotations."""
    origin = typing.get_origin(annotation)
    if origin is typing.Annotated:
        return _members(typing.get_args(annotation)[0])
    if origin in (typing.Union, types.UnionType):
        return [member for argument in typing.get_args(annotation) for member in _members(argument)]
    return [annotation]


_KINDS: dict[type, Kind] = {Distribution: "quantity", bool: "flag", float: "number", int: "integer", str: "text"}


def _kind(members: list[Any], value: Any) -> Kind:
    if isinstance(value, Mapping | list | tuple):
        return "structure"
    if isinstance(value, str) and str in members:
        return "text"
    return next((kind for member, kind in _KINDS.items() if member in members), "structure")


def _in_words(value: Any, unit: str = "", identifier: bool = False) -> str:
    if value is None:
        return "not set"
    if isinstance(value, Distribution):
        return value.describe(unit)
    if isinstance(value, bool | int | float):
        return amount(value, YES_NO if isinstance(value, bool) else unit, 5)
    if isinstance(value, Mapping | BaseModel):
        return (
            ", ".join(f"{key.replace('_', ' ')} {_in_words(item, unit)}" for key, item in dict(value).items()) or "none"
        )
    if isinstance(value, list | tuple):
        if any(map(_is_group, value)) or len(value) > 24:
            return counted(len(value), "item")
        return ", ".join(map(_in_words, value)) or "none"
    return words(value) if identifier else str(value)

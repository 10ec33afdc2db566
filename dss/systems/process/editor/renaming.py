"""Where a process model's parameters name its parts and periods, so that they follow a renaming or a deletion."""

import ast
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from keyword import iskeyword
from typing import Any

from dss.study.linked_renaming import LinkedRenaming
from dss.study.renaming import Path
from dss.systems.process.parameters import SECTIONS

_HOLD_NAMES = {
    *SECTIONS,
    *("layout", "to", "route", "split", "by_class", "start", "end"),
    *("needs", "needs_any", "seize", "release", "repair_needs", "takes", "gives"),
}
_HOLD_PERIODS = ("servers", "arrivals_per_period", "period_names")
_HOLD_AN_EXPRESSION = ("service", "patience", "priority", "if")
_HOLD_EXPRESSIONS = ("set", "takes", "gives")


@dataclass(frozen=True)
class ProcessRenaming(LinkedRenaming):
    """`names` is for sources, stations, resources, stocks and stretches, which share one set of names."""

    stocks: Collection[str] = ()
    """The former names of the stocks, which an expression may use bare."""
    constants: Mapping[str, str | None] = field(default_factory=dict)
    periods: Sequence[int | None] = ()
    """For each period that there is now, its former position; None if it is new."""

    def holds_names(self, path: Path) -> bool:
        return _field(path) in _HOLD_NAMES

    def part(self, part: str, path: Path) -> str | None:
        if path == ("constants",):
            return self.constants.get(part, part)
        if _field(path) in _HOLD_PERIODS and self.periods and part.isdecimal():
            position = self._position(int(part))
            return None if position is None else str(position)
        return super().part(part, path)

    def value(self, value: Any, path: Path) -> Any:
        listed = isinstance(value, list | tuple)
        if isinstance(value, str) and (_field(path) in _HOLD_AN_EXPRESSION or _field(path[:-1]) in _HOLD_EXPRESSIONS):
            return self._expression(value)
        if listed and path[-2:] == ("to", "shortest"):
            return list(filter(None, (self.names.get(name, name) for name in value)))
        if listed and _field(path) == "to":
            return [self.value(rule, (*path, str(index))) for index, rule in enumerate(value)]
        if listed and len(value) > 1 and self.periods and _field(path) in _HOLD_PERIODS:
            kept = [value[0]]
            for former in self.periods:  # A new period starts as the one before it.
                kept.append(value[former] if former is not None and former < len(value) else kept[-1])
            return kept[1:]
        moved = super().value(value, path)
        return {} if _field(path) == "to" and value is not None and moved in (None, {"shortest": []}) else moved

    def metric(self, name: str) -> str | None:
        owner, stop, rest = name.partition(".")
        if stop and self.periods and owner.startswith("period_") and owner[7:].isdecimal():
            position = self._position(int(owner[7:]) - 1)
            return None if position is None or len(self.periods) == 1 else f"period_{position + 1}.{rest}"
        return super().metric(name)

    def _position(self, former: int) -> int | None:
        return self.periods.index(former) if former in self.periods else None

    def _expression(self, text: str) -> str:
        """A name that is gone stays, so that the expression is marked as a fault."""
        try:
            tree = ast.parse(" ".join(text.split()), mode="eval")
        except (SyntaxError, ValueError):
            return text
        bare = {name: self.names.get(name) for name in self.stocks} | dict(self.constants)
        before = ast.unparse(tree)
        after = ast.unparse(_Names(self.names, bare).visit(tree))
        return text if after == before else after


@dataclass
class _Names(ast.NodeTransformer):
    """Renames the part in `queue(desk)` or `desk.queue` by `parts`, and any other name by `bare`."""

    parts: Mapping[str, str | None]
    bare: Mapping[str, str | None]

    def visit(self, node: ast.AST) -> Any:
        match node:
            case ast.Call(args=[only]):
                node.args = [_renamed(only, self.parts)]
            case ast.Call(args=several):
                node.args = list(map(self.visit, several))
            case ast.Attribute(value=owner):
                node.value = _renamed(owner, self.parts)
            case ast.Name() | ast.Constant():
                return _renamed(node, self.bare)
            case _:
                self.generic_visit(node)
        return node


def _renamed(node: ast.expr, names: Mapping[str, str | None]) -> ast.expr:
    match node:
        case ast.Name(id=old) | ast.Constant(value=str() as old) if (new := names.get(old)) and new != old:
            return ast.Name(new) if new.isascii() and new.isidentifier() and not iskeyword(new) else ast.Constant(new)
    return node


def _field(path: Path) -> str:
    """The field that `path` ends on. Fields and users' names alternate, so a station may be called 'to'."""
    return path[-1] if len(path) % 2 else ""

"""Expressions in a process model. They are parsed against a fixed list of operations and never run as code."""

import ast
import functools
import math
import warnings
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

from dss.common.errors import InputError, suggestion

LONGEST = 500
"""Characters in an expression, and so also the most values that its evaluation holds at once."""
CLOCK_NAMES = ("now", "clock", "time")


class Operation(IntEnum):
    """What one term of an expression does to the stack of values."""

    NUMBER = 0
    NAME = 1
    CLOCK = 2
    LEVEL = 3
    QUEUE = 4
    PRESENT = 5
    FREE = 6
    NEGATE = 7
    NOT = 8
    ADD = 9
    SUBTRACT = 10
    MULTIPLY = 11
    DIVIDE = 12
    REMAINDER = 13
    LESS = 14
    AT_MOST = 15
    GREATER = 16
    AT_LEAST = 17
    EQUAL = 18
    UNEQUAL = 19
    AND = 20
    OR = 21
    MIN = 22
    MAX = 23


class Term(NamedTuple):
    """An operation, with the number or the name that it puts on the stack."""

    operation: Operation
    number: float = 0.0
    name: str = ""


READINGS = {"level": Operation.LEVEL, "queue": Operation.QUEUE, "present": Operation.PRESENT, "free": Operation.FREE}
"""The functions that read the state of a named stock, station or resource."""

_DOTTED = READINGS | {"queue_length": Operation.QUEUE}
_EXTREMES = {"min": Operation.MIN, "max": Operation.MAX}
_OPERATORS: dict[type[ast.AST], Operation] = {
    ast.USub: Operation.NEGATE,
    ast.Not: Operation.NOT,
    ast.Add: Operation.ADD,
    ast.Sub: Operation.SUBTRACT,
    ast.Mult: Operation.MULTIPLY,
    ast.Div: Operation.DIVIDE,
    ast.Mod: Operation.REMAINDER,
    ast.Lt: Operation.LESS,
    ast.LtE: Operation.AT_MOST,
    ast.Gt: Operation.GREATER,
    ast.GtE: Operation.AT_LEAST,
    ast.Eq: Operation.EQUAL,
    ast.NotEq: Operation.UNEQUAL,
    ast.And: Operation.AND,
    ast.Or: Operation.OR,
}
_ALLOWED = (
    "An expression may have numbers, attributes, constants, now, level(STOCK), queue(STATION), present(STATION), "
    "free(RESOURCE), + - * / %, comparisons, and, or, not, min and max."
)


@functools.lru_cache(maxsize=1024)
def parse_expression(text: str) -> tuple[Term, ...]:
    """The terms of `text` in postfix order. Names are not looked up here."""
    if len(text) > LONGEST:
        raise InputError(f"an expression may have at most {LONGEST} characters. Set an attribute to a part of it.")
    source = " ".join(text.split())
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
        if "#" not in source or any("#" in term.name for term in _terms(tree.body)):
            return tuple(_terms(tree.body))
    except InputError as error:
        raise InputError(f"in '{text[:60]}', {error.message}") from None
    except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError):
        pass
    raise InputError(
        f"'{text[:60]}' cannot be read as an expression. Compare with ==, write decimals with a point, "
        'and put a name that has spaces in quotes: queue("tow in") > 2.5.'
    )


def _terms(node: ast.expr) -> Iterator[Term]:
    match node:
        case ast.Constant(value=int() | float() as number) if math.isfinite(number):
            yield Term(Operation.NUMBER, float(number))
        case ast.Name(id=name) | ast.Constant(value=str() as name):
            yield Term(Operation.NAME, name=name)
        case ast.Attribute(value=ast.Name(id=name) | ast.Constant(value=str() as name), attr=part) if part in _DOTTED:
            yield Term(_DOTTED[part], name=name)
        case ast.UnaryOp(op=ast.UAdd(), operand=operand):
            yield from _terms(operand)
        case ast.UnaryOp(op=operator, operand=operand) if type(operator) in _OPERATORS:
            yield from _terms(operand)
            yield Term(_OPERATORS[type(operator)])
        case ast.BinOp(left=left, op=operator, right=right) if type(operator) in _OPERATORS:
            yield from _folded([left, right], _OPERATORS[type(operator)])
        case ast.BoolOp(op=operator, values=values):
            yield from _folded(values, _OPERATORS[type(operator)])
        case ast.Compare(left=left, ops=operators, comparators=rest) if all(type(o) in _OPERATORS for o in operators):
            if any(isinstance(inner, ast.Compare) for middle in rest[:-1] for inner in ast.walk(middle)):
                raise InputError("a comparison stands between two others. Join them with 'and'.")
            for index, comparison in enumerate(operators):
                yield from _folded([left, *rest][index : index + 2], _OPERATORS[type(comparison)])
                if index:
                    yield Term(Operation.AND)
        case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
            yield from _call(function, arguments)
        case _:
            raise InputError(f"'{ast.unparse(node)[:60]}' is not allowed. {_ALLOWED}")


def _call(function: str, arguments: list[ast.expr]) -> Iterator[Term]:
    if function in _EXTREMES:
        if len(arguments) < 2:
            raise InputError(f"{function} needs two values or more, as in {function}(size, 5).")
        yield from _folded(arguments, _EXTREMES[function])
    elif function not in _DOTTED:
        raise InputError(f"there is no function '{function}'. {suggestion(function, [*READINGS, *_EXTREMES])}")
    else:
        match arguments:
            case [ast.Name(id=name) | ast.Constant(value=str() as name)]:
                yield Term(_DOTTED[function], name=name)
            case _:
                raise InputError(f'{function} needs one name, as in {function}("tow in").')


def _folded(operands: list[ast.expr], operation: Operation) -> Iterator[Term]:
    for index, operand in enumerate(operands):
        yield from _terms(operand)
        if index:
            yield Term(operation)

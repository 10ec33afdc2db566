"""Numbers as the kernel needs them: constants, random draws and the results of expressions."""

import math

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine.codes import BAD_VALUE, NONE
from dss.systems.process.engine.compiled import uniforms
from dss.systems.process.engine.compiled.records import ask_for_upkeep
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.tables import Row
from dss.systems.process.expressions import Operation

_NUMBER, _NAME, _CLOCK, _LEVEL, _, _METER, _, _NEGATE, _NOT = map(int, list(Operation)[: Operation.ADD])
_ADD, _SUBTRACT, _MULTIPLY, _DIVIDE, _REMAINDER = map(int, list(Operation)[Operation.ADD : Operation.LESS])
_LESS, _AT_MOST, _GREATER, _AT_LEAST, _EQUAL, _UNEQUAL, _AND, _OR, _MIN, _ = map(int, list(Operation)[Operation.LESS :])


@inlined
def draw(s: State, index: int) -> Row:
    """The next value of a stream. No phase takes two from one stream, so Python can refill it in time."""
    stream = s.streams[index]
    value = s.draws[stream.next]
    stream.next += 1
    if stream.next == stream.end:
        if stream.segments_end:
            uniforms.refill(s, index)
        else:
            ask_for_upkeep(s.clock[0])
    return value


@inlined
def _combined(operation: int, left: float, right: float) -> float:
    if operation == _ADD:
        return left + right
    if operation == _SUBTRACT:
        return left - right
    if operation == _MULTIPLY:
        return left * right
    if operation == _DIVIDE:
        return left / right
    if operation == _REMAINDER:
        return left % right
    if operation >= _MIN:
        return math.nan if math.isnan(left + right) else min(left, right) if operation == _MIN else max(left, right)
    holds = (
        ((operation == _LESS) & (left < right))
        | ((operation == _AT_MOST) & (left <= right))
        | ((operation == _GREATER) & (left > right))
        | ((operation == _AT_LEAST) & (left >= right))
        | ((operation == _EQUAL) & (left == right))
        | ((operation == _UNEQUAL) & (left != right))
        | ((operation == _AND) & (left != 0) & (right != 0))
        | ((operation == _OR) & ((left != 0) | (right != 0)))
    )
    return 1.0 if holds else 0.0


@subroutine
def _evaluate(s: State, index: int, entity: Row) -> Row:
    """A result that cannot be used halts the run."""
    clock, value, stack, top = s.clock[0], s.values[index], s.stack, -1
    for at in range(value.terms, value.terms_end):
        term = s.terms[at]
        top += term.operation < _NEGATE
        if term.operation == _NUMBER:
            stack[top] = term.number
        elif term.operation == _NAME:
            stack[top] = s.attributes[entity.index + 1, term.index]
        elif term.operation == _CLOCK:
            stack[top] = clock.now
        elif term.operation == _LEVEL:
            stock = s.stocks[term.index]
            stack[top] = max(stock.level - stock.rate * (clock.now - stock.since), 0.0)
        elif term.operation == _METER:
            stack[top] = s.meters[term.index].count
        elif term.operation == _NEGATE:
            stack[top] = -stack[top]
        elif term.operation == _NOT:
            stack[top] = 1.0 if stack[top] == 0 else 0.0
        else:
            top -= 1
            stack[top] = _combined(term.operation, stack[top], stack[top + 1])
    if math.isfinite(stack[0]) and (value.signed or stack[0] >= 0):
        return stack[0]
    if clock.status < BAD_VALUE:
        clock.status, clock.place, clock.source, clock.number = BAD_VALUE, index, entity.source, stack[0]
    return 0.0


@inlined
def holds(s: State, index: int, entity: Row) -> Row:
    """Whether a condition holds for one entity, now. With none, it does."""
    if index == NONE:
        return True
    value = s.values[index]
    if value.attribute == NONE:
        return value_of(s, index, entity) != 0
    attribute = s.attributes[entity.index + 1, value.attribute]
    return (value.low <= attribute) & (attribute <= value.high)


@inlined
def value_of(s: State, index: int, entity: Row) -> Row:
    """A value for one entity, now."""
    value = s.values[index]
    if value.stream != NONE:
        return draw(s, value.stream)
    return value.number if value.terms == value.terms_end else _evaluate(s, index, entity)

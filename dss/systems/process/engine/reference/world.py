"""What the processes of the reference engine share: the clock, the tables, the values and the measurements."""

import itertools
import math
import operator
from bisect import insort
from collections import defaultdict, deque
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

import numpy as np
import simpy

from dss.common import limits
from dss.sampling import Streams
from dss.systems.process.engine import codes, draws
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.interface import CHECK_EVERY, Halt
from dss.systems.process.engine.tables import Row, Table, Tables
from dss.systems.process.expressions import Operation

Process = Generator[simpy.Event, Any, None]

_BINARY: dict[int, Callable[[Any, Any], Any]] = {
    Operation.ADD: np.add, Operation.SUBTRACT: np.subtract, Operation.MULTIPLY: np.multiply,
    Operation.DIVIDE: np.divide, Operation.REMAINDER: np.remainder, Operation.LESS: operator.lt,
    Operation.AT_MOST: operator.le, Operation.GREATER: operator.gt, Operation.AT_LEAST: operator.ge,
    Operation.EQUAL: operator.eq, Operation.UNEQUAL: operator.ne, Operation.AND: np.logical_and,
    Operation.OR: np.logical_or, Operation.MIN: np.minimum, Operation.MAX: np.maximum,
}  # fmt: skip


@dataclass(eq=False)
class Entity:
    """A customer, a piece of one, or a repair."""

    source: int
    attributes: list[float]
    number: int = 0
    piece: int = 0
    whole: "Entity | None" = None
    """The customer that it is a piece of."""
    arrived: float = 0.0
    waited: float = 0.0
    outcome: int = codes.SERVED
    pieces: int = 0
    pieces_made: int = 0
    at_joins: "list[Entity]" = field(default_factory=list)
    keeping: list[Row] = field(default_factory=list)
    """The servers that it has seized."""
    down: list[Row] = field(default_factory=list)
    """For a repair, the servers that it will mend."""

    # The present visit.
    step: Row = None
    station: Row = None
    reached: float = 0.0
    since: float = 0.0
    remaining: float = 0.0
    """Of the service; while that runs, the time at which it will end."""
    priority: float = 0.0
    order: float = 0.0
    ticket: int = 0
    amount: float = 0.0
    queue: int = NONE
    members: "list[Entity]" = field(default_factory=list)
    using: list[Row] = field(default_factory=list)
    started: bool = False
    working: bool = False
    running: bool = False
    held_up: bool = False
    patience: float | None = None
    deadline: simpy.Event | None = None
    process: Any = None
    wakeup: Any = None

    @property
    def original(self) -> "Entity":
        """Itself, unless it is a piece."""
        return self.whole or self


def _rows(table: Table) -> list[Row]:
    return [SimpleNamespace(**dict(zip(table.dtype.names, row, strict=True))) for row in table.tolist()]


class World:
    """One replication's copy of the tables, and its records."""

    def __init__(self, tables: Tables, streams: Streams, tracing: bool, check: Callable[[], None]) -> None:
        self.env, self.tables, self.tracing, self._check = simpy.Environment(), tables, tracing, check
        self.values, self.terms, self.items, self.options, self.rules, self.steps, self.stations = map(
            _rows,
            (tables.values, tables.terms, tables.items, tables.options, tables.rules, tables.steps, tables.stations),
        )
        self.groups, self.pools, self.units, self.failures, self.stocks, self.sources = map(
            _rows, (tables.groups, tables.pools, tables.units, tables.failures, tables.stocks, tables.sources)
        )
        self.draws = [
            itertools.chain.from_iterable(draws.values(streams.blocks(one.name, one.quantity, 256), one, tables.period))
            for one in tables.streams
        ]
        self.meters = [SimpleNamespace(count=0.0, area=0.0, since=0.0) for _ in range(tables.meters)]
        self.observed: defaultdict[int, list[tuple[float, int]]] = defaultdict(list)
        self.log: list[tuple[int, int, int, int, int, float, float]] = []
        self.queues: defaultdict[int, list[tuple[tuple[float, ...], Entity]]] = defaultdict(list)
        self.changed: deque[Row] = deque()
        """The groups to look at when everything else at this instant has happened."""
        self.tickets = itertools.count(1)
        self._events = itertools.count(1)

    @property
    def now(self) -> float:
        """The simulated time."""
        return self.env.now

    def listed(self, row: Row, name: str, table: list[Row] | None = None) -> list[Row]:
        """The items, or the rows of another table, that a pair of fields refers to."""
        return (self.items if table is None else table)[getattr(row, name) : getattr(row, f"{name}_end")]

    def count_event(self) -> None:
        """Have the run checked now and then."""
        if next(self._events) % CHECK_EVERY == 0:
            self._check()

    def change(self, index: int, step: float) -> None:
        """Add to a meter's count."""
        meter = self.meters[index]
        meter.area += meter.count * (self.now - meter.since)
        meter.since, meter.count = self.now, meter.count + step

    def observe(self, tally: int, since: float, value: float, outcome: int = codes.SERVED) -> None:
        """Count a time, if it began after the warm-up."""
        if since >= self.tables.warm_up:
            self.observed[tally].append((value, outcome))

    def note(self, code: int, entity: Entity | None, place: int, value: float = 0.0) -> None:
        """Add an event to the trace, if one is kept."""
        if self.tracing and len(self.log) < limits.TRACE_ROWS * codes.EVENTS_PER_ROW:
            who = (entity.source, entity.number, entity.piece) if entity else (0, 0, 0)
            self.log.append((code, *who, place, self.now, value))

    def mark_changed(self, group: int) -> None:
        """Have a group looked at."""
        if not self.groups[group].changed:
            self.groups[group].changed = True
            self.changed.append(self.groups[group])

    def enqueue(self, queue: int, entity: Entity, *key: float) -> None:
        """Put an entity in a queue: by `key`, or at its end."""
        entity.queue = queue
        insort(self.queues[queue], (key or (next(self.tickets),), entity), key=operator.itemgetter(0))
        if len(self.queues[queue]) > limits.QUEUE_LENGTH:
            raise Halt(codes.RUNAWAY, queue, entity.source)

    def dequeue(self, entity: Entity) -> None:
        """Take an entity out of its queue."""
        queue, entity.queue = self.queues[entity.queue], NONE
        del queue[next(at for at, (_, one) in enumerate(queue) if one is entity)]

    def first_in(self, queue: int) -> Entity | None:
        """Who is at the head of a queue."""
        return self.queues[queue][0][1] if self.queues[queue] else None

    def sleep(self, entity: Entity) -> simpy.Event:
        """The event for an entity to wait on until another process wakes it."""
        event = entity.wakeup = self.env.event()
        return event

    def value(self, index: int, entity: Entity) -> float:
        """A constant, the next draw of a stream, or the result of an expression."""
        value = self.values[index]
        if value.stream != NONE:
            return float(next(self.draws[value.stream]))
        stack = [value.number]
        for term in self.listed(value, "terms", self.terms):
            match term.operation:
                case Operation.NUMBER:
                    stack.append(term.number)
                case Operation.NAME:
                    stack.append(entity.attributes[term.index])
                case Operation.CLOCK:
                    stack.append(self.now)
                case Operation.LEVEL:
                    stock = self.stocks[term.index]
                    stack.append(max(stock.level - stock.rate * (self.now - stock.since), 0.0))
                case Operation.PRESENT:
                    stack.append(self.meters[term.index].count)
                case Operation.NEGATE | Operation.NOT:
                    stack.append(-stack.pop() if term.operation == Operation.NEGATE else float(not stack.pop()))
                case binary:
                    with np.errstate(all="ignore"):
                        stack[-2:] = [float(_BINARY[binary](*stack[-2:]))]
        result = float(stack[-1])
        if len(stack) > 1 and not (math.isfinite(result) and (value.signed or result >= 0)):
            raise Halt(codes.BAD_VALUE, index, entity.source, result)
        return result

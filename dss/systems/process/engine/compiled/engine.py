"""The compiled engine as Python sees it: it sets up the arrays, and keeps the kernel supplied with draws and room."""

import functools
import itertools
import threading
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from dss.common import limits
from dss.models.compiling import compiled_for
from dss.sampling import Streams
from dss.systems.process.engine import codes, draws
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled import kernel, state
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.interface import CHECK_EVERY, Engine, Halt, Waiter, waiting_for
from dss.systems.process.engine.percentiles import EXACT, Histogram, percentiles
from dss.systems.process.engine.tables import EVENT, METER, TALLY, Row, Table, Tables
from dss.systems.process.expressions import LONGEST

_PLAIN_CLOCK = np.dtype(state.CLOCK.dtype.descr)
"""Python reads and writes its fields many times faster than those of a record."""
_thread = threading.local()
_CHANGING = State._fields[State._fields.index("steps") : State._fields.index("queued")]


class Compiled(Engine):
    """Runs the tables in the Numba kernel. A thread must finish with one before it starts the next."""

    def __init__(self, tables: Tables, streams: Streams, tracing: bool, check: Callable[[Engine], None]) -> None:
        super().__init__(tables, streams, tracing, check)
        first, self._ends = _first_state(tables)
        spans = list(itertools.pairwise(self._ends))
        self._blocks = [
            draws.blocks(streams, stream, end - start, tables.period)
            for stream, (start, end) in zip(tables.streams, spans, strict=True)
        ]
        self._histograms: dict[int, Histogram] = {}
        self._folded = [0] * tables.sampled
        self._state = first._replace(
            **{name: _copy(getattr(first, name)) for name in _CHANGING},
            queued=np.empty_like(first.queued),
            streams=_copy(first.streams),
            draws=np.concatenate([next(blocks) for blocks in self._blocks] or [first.draws]),
            stack=np.empty(LONGEST),
            meters=_copy(first.meters),
            tallies=_copy(first.tallies),
            samples=_scratch(tables.sampled, first.samples.shape[1]),
            log=np.empty(codes.EVENTS_PER_ROW * limits.TRACE_ROWS, EVENT.dtype) if tracing else first.log,
        )
        self._clock = self._state.clock.view(_PLAIN_CLOCK)[0]
        self._clock["log_room"], self._clock["longest_queue"] = len(self._state.log), limits.QUEUE_LENGTH

    def advance(self, until: float) -> None:
        self._clock["until"] = until
        self._run()

    def close(self) -> None:
        self._clock["draining"], self._clock["closing"] = 1, len(self.tables.pools)

    def drain(self, wait: bool) -> int:
        self._clock["grace"], self._clock["moved"] = wait, 0
        return self._run()

    def start_part_batch(self) -> bool:
        s = self._state
        for station in s.stations[np.flatnonzero(s.stations["gathered"])[:1]]:
            carrier, index = s.entities[station.last_gathered], station.first_gathered
            carrier.weight, carrier.phase, carrier.members = station.gathered, state.REQUEST, NONE
            if index != carrier.index:
                carrier.members = index
                while s.entities[index].next != carrier.index:
                    index = s.entities[index].next
                s.entities[index].next = NONE
            s.stations["gathered"][station.index], s.stations["first_gathered"][station.index] = 0, NONE
            self._clock["current"] = carrier.index
            return True
        return False

    @property
    def now(self) -> float:
        return float(self._clock["now"])

    @property
    def last_departure(self) -> float:
        return float(self._clock["last_departure"])

    def meters(self) -> Table:
        return self._state.meters

    def stocks(self) -> Sequence[Row]:
        return list(self._state.stocks)

    def tallies(self) -> Table:
        return self._state.tallies

    def percentiles(self, tally: int, shares: Sequence[float]) -> list[float]:
        count, _, _, _, kept, *_ = self._state.tallies.item(tally)
        zeros = count - kept - self._folded[tally]
        return percentiles(self._state.samples[tally, :kept], self._histograms.get(tally), count, zeros, shares)

    def queue_length(self, queue: int) -> int:
        return int(self._state.queues["length"][queue])

    def repair_is_awaited(self) -> bool:
        s = self._state
        broken = s.units["broken"] == 1
        awaited = s.groups["waiting"][s.pools["group"][s.units["pool"][broken]]]
        return bool(awaited.any() or (s.units["holder"][broken] != NONE).any())

    def rostered(self) -> list[int]:
        return list(map(int, self._state.pools["rostered"]))

    def anyone_impatient(self, station: int) -> bool:
        s = self._state
        impatient = (s.slots[1::2] != NONE).nonzero()[0]
        return bool((s.steps["station"][s.entities["step"][impatient]] == station).any())

    def waiters(self) -> list[Waiter]:
        s = self._state
        rows = s.entities[: self._clock["allocated"]]
        holding = (rows["using"] != NONE) | (rows["keeping"][rows["original"]] != NONE) | (rows["phase"] == state.MOVE)
        holding |= (rows["failure"] != NONE) | (rows["members"] != NONE)
        at_join = (rows["phase"] == state.GATHERED) & (s.stations["join"][s.steps["station"][rows["step"]]] > 1)
        waiting = ((rows["queue"] != NONE) | at_join) & (s.slots[1 : 2 * len(rows) : 2] == NONE)
        found = []
        for entity in rows[holding & waiting]:
            station = int(s.steps[entity.step].station)
            waits, place = waiting_for(self.tables, int(entity.queue), station)
            for one in (entity, *(rows[index] for index in _chain(entity.members, rows["next"]))):
                original = rows[one.original]
                using, keeping = self._pools(one.using), self._pools(original.keeping)
                if one.failure != NONE:
                    failure = s.failures[one.failure]
                    keeping = [int(u.pool) for u in s.units[failure.units : failure.units_end] if u.holder == NONE]
                whose = int(original.index), max(int(original.pieces), 1)
                found.append(
                    Waiter(int(one.source), station, waits, place, float(entity.since), using, *whose, keeping)
                )
        return found

    def events(self) -> Table:
        return self._state.log[: self._clock["logged"]]

    def _pools(self, unit: int) -> list[int]:
        units = self._state.units
        return [int(units["pool"][index]) for index in _chain(unit, units["next_held"])]

    def _run(self) -> int:
        clock = self._clock
        while True:
            clock["status"] = codes.RUNNING
            _kernel(self._state)
            status = int(clock["status"])
            if status < codes.UPKEEP:
                return status
            if status > codes.UPKEEP:
                raise Halt(status, int(clock["place"]), int(clock["source"]), float(clock["number"]))
            self._keep_up()

    def _keep_up(self) -> None:
        s, clock = self._state, self._clock
        for index in (s.streams["next"] == s.streams["end"]).nonzero()[0].tolist():
            s.streams["next"][index] = start = self._ends[index]
            s.draws[start : self._ends[index + 1]] = next(self._blocks[index])
        kept = s.tallies["kept"]
        for index in (kept > EXACT).nonzero()[0].tolist():
            if index not in self._histograms:
                self._histograms[index] = Histogram()
            self._histograms[index].add(s.samples[index, : kept[index]])
            self._folded[index] += int(kept[index])
            kept[index] = 0
        if clock["live"] + clock["spare"] > len(s.entities):
            self._grow()
        if clock["budget"] <= 0:
            clock["budget"] = CHECK_EVERY
            self.check(self)

    def _grow(self) -> None:
        s, clock = self._state, self._clock
        most = limits.ENTITIES + _own_entities(self.tables) + int(clock["spare"])
        if len(s.entities) >= most:
            raise Halt(codes.CROWDED, NONE, NONE)
        clock["entity_room"] = size = min(4 * len(s.entities), most)
        queued = np.empty((len(s.queues), min(size, limits.QUEUE_LENGTH + 2)), s.queued.dtype)
        for queue, length in enumerate(s.queues["in_heap"].tolist()):
            queued[queue, :length] = s.queued[queue, :length]
        slots = np.full(2 * size, NONE)
        slots[: len(s.slots)] = s.slots
        self._state = s._replace(
            entities=_grown(s.entities, size),
            attributes=_grown(s.attributes, size + 1),
            calendar=_grown(s.calendar, 2 * size),
            slots=slots,
            queued=queued,
        )


_entry_point: Callable[[State], object] | None = None


def _kernel(arrays: State) -> None:
    """Call the kernel. Its arrays always have the same types, which Numba would take long to check each time."""
    global _entry_point
    if _entry_point is None:
        _entry_point = compiled_for(kernel.run, arrays)
    _entry_point(arrays)


def _scratch(rows: int, columns: int) -> Table:
    """This thread's room for samples. It is used again, as the system is slow to hand out fresh pages."""
    if len(getattr(_thread, "room", ())) < rows * columns:
        _thread.room = np.empty(rows * columns)
    return _thread.room[: rows * columns].reshape(rows, columns)


def _chain(index: int, following: Table) -> Iterator[int]:
    while index != NONE:
        yield index
        index = following[index]


def _copy(table: Table) -> Table:
    """NumPy would copy a table of records field by field, which is slower."""
    return np.ndarray(table.shape, table.dtype, bytearray(table.tobytes()))


def _grown(table: Table, length: int) -> Table:
    grown = np.empty((length, *table.shape[1:]), table.dtype)
    grown.reshape(-1).view(np.uint8)[: table.nbytes] = table.reshape(-1).view(np.uint8)
    return grown


def _own_entities(tables: Tables) -> int:
    return len(tables.pools) + len(tables.failures) + 2 * len(tables.stocks) + len(tables.sources)


@functools.lru_cache(maxsize=64)
def _first_state(tables: Tables) -> tuple[State, list[int]]:
    """The state at time 0, to be copied; and where each stream's block starts and ends."""
    internal = {"source": len(tables.sources) - 1}
    rows = [{"phase": state.ROSTER, "subject": index} for index in range(len(tables.pools))]
    rows += (
        {"phase": state.RUN, "failure": index, "step": step}
        for index, step in enumerate(tables.failures["step"].tolist())
    )
    stocks = _copy(tables.stocks)
    for stock in stocks:
        stock.timer = len(rows)
        rows.append({"phase": state.THRESHOLD, "subject": stock.index})
        rows += [{"phase": state.REVIEW, "subject": stock.index}] if stock.review else []
    rows += ({"phase": state.POPULATE, "subject": index} for index in range(len(tables.sources) - 1))
    count, spare = len(rows), 2 + int((tables.steps["pieces_end"] - tables.steps["pieces"]).max())
    size = count + spare + 160
    entities = state.ENTITY.table(
        [row | internal | {"index": index, "original": index} for index, row in enumerate(rows)]
    )
    slots = np.full(2 * size, NONE)
    slots[: 2 * count : 2] = range(count)
    ends = [0, *itertools.accumulate(map(draws.block_size, tables.streams))]
    meters = np.zeros(tables.meters, METER.dtype)
    meters["count"][tables.pools["meter"] + codes.FULL] = 1
    clock = {
        name: getattr(tables, name)
        for name in ("horizon", "warm_up", "target_wait", "period", "periods", "period_tally", "sampled")
    }
    for name, items in (("stretches", tables.stretches), ("arrival_stretches", tables.arrival_stretches)):
        clock |= {name: items.start, f"{name}_end": items.stop}
    clock |= dict.fromkeys(("timers", "scheduled", "allocated", "live"), count)
    clock |= {"entity_room": size, "pools": len(tables.pools)}
    clock |= {"spare": spare, "budget": CHECK_EVERY, "most_kept": EXACT, "all_tally": len(tables.stations)}
    queues = 2 * (len(tables.stations) + len(stocks))
    together = int(max(tables.stations["batch"].max(), tables.stations["join"].max()))
    first = State(
        **{name: getattr(tables, name) for name in State._fields[: State._fields.index("clock")]} | {"stocks": stocks},
        clock=state.CLOCK.table([clock]),
        entities=_grown(entities, size),
        attributes=np.tile(np.array(tables.attributes, float), (size + 1, 1)),
        calendar=_grown(state.TIMER.table([{"order": index, "timer": 2 * index} for index in range(count)]), 2 * size),
        slots=slots,
        queues=state.QUEUE.table([{}] * queues),
        queued=np.empty((queues, size), np.int32),
        streams=state.STREAM.table([{"next": start, "end": end} for start, end in itertools.pairwise(ends)]),
        draws=np.empty(0),
        stack=np.empty(0),
        meters=meters,
        tallies=np.zeros(tables.tallies, TALLY.dtype),
        samples=np.empty((0, EXACT + together + 4)),
        log=np.empty(0, EVENT.dtype),
    )
    return first, ends

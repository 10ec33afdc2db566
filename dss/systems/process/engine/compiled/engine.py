"""The compiled engine as Python sees it: it runs the kernel, gives it more room, and reads its state."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from dss.common import limits
from dss.models.compiling import compiled_for
from dss.sampling import Streams
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled import kernel, selection, state
from dss.systems.process.engine.compiled.setup import grown, setup_for
from dss.systems.process.engine.interface import CHECK_EVERY, Engine, Halt, Waiter, waiting_for
from dss.systems.process.engine.percentiles import EXACT, Histogram
from dss.systems.process.engine.tables import EVENT, Row, Table, Tables


class Compiled(Engine):
    """Runs the tables in the Numba kernel. A thread must finish with one before it starts the next."""

    def __init__(self, tables: Tables, streams: Streams, tracing: bool, check: Callable[[Engine], None]) -> None:
        super().__init__(tables, streams, tracing, check)
        self._setup = setup = setup_for(tables, streams)
        self._state, self._clock = setup.state, setup.clock
        self._histograms: defaultdict[int, Histogram] = defaultdict(Histogram)
        self._clock["longest_queue"] = limits.QUEUE_LENGTH
        if tracing:
            self._clock["log_room"] = codes.EVENTS_PER_ROW * limits.TRACE_ROWS
            self._state = self._state._replace(log=np.empty(self._clock["log_room"], EVENT.dtype))
            self._state.steps["simple"], self._state.groups["pool"] = 0, NONE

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

    def percentiles(self) -> list[float]:
        s, wanted = self._state, self.tables.percentiles
        for tally in self._histograms:
            self._fold(tally)
        found = np.empty(len(wanted))
        _call(selection.percentiles, wanted, s.tallies, s.samples, found)
        for index, (tally, share) in enumerate(wanted.tolist() if self._histograms else ()):
            if tally in self._histograms:
                found[index] = self._histograms[tally].percentile(share, s.tallies["count"][tally])
        return list(found.tolist())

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
            _call(kernel.run, self._state)
            status = int(clock["status"])
            if status < codes.UPKEEP:
                return status
            if status > codes.UPKEEP:
                raise Halt(status, int(clock["place"]), int(clock["source"]), float(clock["number"]))
            self._keep_up()

    def _keep_up(self) -> None:
        s, clock = self._state, self._clock
        self._setup.supply.refill(s)
        for tally in (s.tallies["kept"] > EXACT).nonzero()[0].tolist():
            self._fold(tally)
        if clock["live"] + clock["spare"] > len(s.entities):
            self._grow()
        if clock["budget"] <= 0:
            clock["budget"] = CHECK_EVERY
            self.check(self)

    def _fold(self, tally: int) -> None:
        """Move a tally's samples to its histogram."""
        kept = self._state.tallies["kept"]
        self._histograms[tally].add(self._state.samples[tally, : kept[tally]])
        kept[tally] = 0

    def _grow(self) -> None:
        s, clock = self._state, self._clock
        most = limits.ENTITIES + self._setup.own_entities + int(clock["spare"])
        if len(s.entities) >= most:
            raise Halt(codes.CROWDED, NONE, NONE)
        clock["entity_room"] = size = min(4 * len(s.entities), most)
        queued = np.empty((len(s.queues), min(size, limits.QUEUE_LENGTH + 2)), s.queued.dtype)
        for queue, length in enumerate(s.queues["in_heap"].tolist()):
            queued[queue, :length] = s.queued[queue, :length]
        slots = np.full(2 * size, NONE)
        slots[: len(s.slots)] = s.slots
        self._state = s._replace(
            entities=grown(s.entities, size),
            attributes=grown(s.attributes, size + 1),
            later=grown(s.later, 2 * size),
            slots=slots,
            queued=queued,
        )


_entry_points: dict[object, Callable[..., object]] = {}


def _call(function: Callable[..., object], *arrays: object) -> None:
    """Call a kernel. Its arrays always have the same types, which Numba would take long to check each time."""
    if function not in _entry_points:
        _entry_points[function] = compiled_for(function, *arrays)
    _entry_points[function](*arrays)


def _chain(index: int, following: Table) -> Iterator[int]:
    while index != NONE:
        yield index
        index = following[index]

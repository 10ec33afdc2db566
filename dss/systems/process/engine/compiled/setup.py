"""The compiled engine's arrays at time 0. Each thread makes them once for a model, and resets them for each run."""

import functools
import threading

import numpy as np

from dss.sampling import Streams
from dss.systems.process.engine import codes
from dss.systems.process.engine.codes import NONE
from dss.systems.process.engine.compiled import state
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.compiled.supply import Supply
from dss.systems.process.engine.interface import CHECK_EVERY
from dss.systems.process.engine.percentiles import EXACT
from dss.systems.process.engine.tables import EVENT, METER, TALLY, Table, Tables
from dss.systems.process.expressions import LONGEST

_thread = threading.local()
_OF_THE_MODEL = State._fields[: State._fields.index("clock")]
_CHANGED_IN_A_RUN = _OF_THE_MODEL[_OF_THE_MODEL.index("steps") :]
_PLAIN_CLOCK = np.dtype(state.CLOCK.dtype.descr)
"""Python reads and writes its fields many times faster than those of a record."""


class Setup:
    """A model's `state`, with its row of the `clock` and its `supply` of draws."""

    def __init__(self, tables: Tables, means: bool) -> None:
        self.supply = Supply(tables, means)
        self.state = s = _first_state(tables, self.supply)
        self.clock = s.clock.view(_PLAIN_CLOCK)[0]
        self.own_entities = own = int(self.clock["live"])
        changed = (getattr(s, name) for name in (*_CHANGED_IN_A_RUN, "clock", "soon", "slots", "queues", "streams"))
        parts = (*changed, s.entities[:own], s.attributes[: own + 1], s.later[:own], s.meters, s.tallies)
        self._saved = [(view, bytes(view)) for view in (_bytes(part).data for part in parts)]

    def reset(self, streams: Streams) -> None:
        """Put the state back to time 0, with the draws of another replication."""
        for view, first in self._saved:
            view[:] = first
        self.supply.start(self.state, streams)


def setup_for(tables: Tables, streams: Streams) -> Setup:
    """This thread's arrays for a model, at the start of a replication."""
    setup = _setup(tables, streams.means, threading.get_ident())
    setup.reset(streams)
    return setup


def grown(table: Table, length: int) -> Table:
    """A copy with room for `length` rows. NumPy would copy records field by field, which is slower."""
    copy = np.empty((length, *table.shape[1:]), table.dtype)
    _bytes(copy)[: table.nbytes] = _bytes(table)
    return copy


@functools.lru_cache(maxsize=64)
def _setup(tables: Tables, means: bool, thread: int) -> Setup:
    return Setup(tables, means)


def _bytes(table: Table) -> Table:
    return table.reshape(-1).view(np.uint8)


def _scratch(rows: int, columns: int) -> Table:
    """This thread's room for samples, which all its models share."""
    if len(getattr(_thread, "room", ())) < rows * columns:
        _thread.room = np.empty(rows * columns)
    return _thread.room[: rows * columns].reshape(rows, columns)


def _own_entities(tables: Tables, stocks: Table) -> Table:
    """Those that keep the model's own times. Each stock is given its timer."""
    rows = [{"phase": state.ROSTER, "subject": index} for index in range(len(tables.pools))]
    rows += (
        {"phase": state.RUN, "failure": index, "step": step}
        for index, step in enumerate(tables.failures["step"].tolist())
    )
    for stock in stocks:
        stock.timer = len(rows)
        rows.append({"phase": state.THRESHOLD, "subject": stock.index})
        rows += [{"phase": state.REVIEW, "subject": stock.index}] if stock.review else []
    internal = len(tables.sources) - 1
    rows += ({"phase": state.POPULATE, "subject": index} for index in range(internal))
    return state.ENTITY.table([row | {"source": internal, "index": at, "original": at} for at, row in enumerate(rows)])


def _first_state(tables: Tables, supply: Supply) -> State:
    model = {name: getattr(tables, name) for name in _OF_THE_MODEL}
    model |= {name: grown(model[name], len(model[name])) for name in _CHANGED_IN_A_RUN}
    entities = _own_entities(tables, model["stocks"])
    count, spare = len(entities), 2 + int((tables.steps["pieces_end"] - tables.steps["pieces"]).max())
    size = count + spare + 160
    slots = np.full(2 * size, NONE)
    slots[: 2 * count : 2] = state.LISTED, *range(count - 1)
    timers = [{"key": index << state.TIMER_BITS | 2 * index} for index in range(count)]
    meters = np.zeros(tables.meters, METER.dtype)
    meters["count"][tables.pools["meter"] + codes.FULL] = 1
    clock = {
        name: getattr(tables, name)
        for name in ("horizon", "warm_up", "target_wait", "period", "periods", "period_tally", "sampled")
    }
    for name, items in (("stretches", tables.stretches), ("arrival_stretches", tables.arrival_stretches)):
        clock |= {name: items.start, f"{name}_end": items.stop}
    clock |= dict.fromkeys(("scheduled", "allocated", "live"), count)
    clock |= {"soon": 1, "later": count - 1, "entity_room": size, "pools": len(tables.pools)}
    clock |= {"spare": spare, "budget": CHECK_EVERY, "most_kept": EXACT, "all_tally": len(tables.stations)}
    queues = 2 * (len(tables.stations) + len(tables.stocks))
    together = int(max(tables.stations["batch"].max(), tables.stations["join"].max()))
    return State(
        **model,
        clock=state.CLOCK.table([clock]),
        entities=grown(entities, size),
        attributes=np.full((size + 1, len(tables.attributes)), tables.attributes, float),
        soon=grown(state.TIMER.table([{"time": np.nan}, timers[0]]), state.SOON + 1),
        later=grown(state.TIMER.table(timers[1:]), 2 * size),
        slots=slots,
        queues=state.QUEUE.table([{}] * queues),
        queued=np.empty((queues, size), np.int32),
        streams=supply.streams,
        segments=supply.segments,
        seeds=np.empty((len(tables.streams), 4), np.uint64),
        draws=np.empty(supply.draws),
        stack=np.empty(LONGEST),
        meters=meters,
        tallies=np.zeros(tables.tallies, TALLY.dtype),
        samples=_scratch(tables.sampled, EXACT + together + 4),
        log=np.empty(0, EVENT.dtype),
    )

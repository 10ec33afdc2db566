"""Draws the streams that are simple functions of a uniform number, as they are needed.

Starting a NumPy generator from Python costs more than all the draws of a short replication. The values are NumPy's,
bit for bit: this is its default generator, PCG XSL RR 128/64 (O'Neill, "PCG: A Family of Simple Fast Space-Efficient
Statistically Good Algorithms for Random Number Generation"). A row of `seeds` holds its state and its increment, each
as a high and a low word.
"""

import numpy as np

from dss.models.compiling import inlined, subroutine
from dss.systems.process.engine.compiled.state import State
from dss.systems.process.engine.tables import Row

_HIGH, _LOW = np.uint64(0x2360ED051FC65DA4), np.uint64(0x4385DF649FCCF645)
"""The multiplier."""
_1, _11, _32, _58, _63, _64, _HALF = map(np.uint64, (1, 11, 32, 58, 63, 64, 2**32 - 1))


@inlined
def _add(s: State, index: int, high: Row, low: Row) -> None:
    """Set a generator's state to a number plus its increment."""
    s.seeds[index, 1] = total = low + s.seeds[index, 3]
    s.seeds[index, 0] = high + s.seeds[index, 2] + np.uint64(total < low)


@inlined
def _advance(s: State, index: int) -> None:
    high, low = s.seeds[index, 0], s.seeds[index, 1]
    middle = (low >> _32) * (_LOW & _HALF) + ((low & _HALF) * (_LOW & _HALF) >> _32)
    carried = (low >> _32) * (_LOW >> _32) + (middle >> _32) + ((middle & _HALF) + (low & _HALF) * (_LOW >> _32) >> _32)
    _add(s, index, high * _LOW + low * _HIGH + carried, low * _LOW)


@subroutine
def start(s: State, index: int) -> None:
    """Turn the words that a `SeedSequence` gives into a generator, and draw its first block."""
    s.seeds[index, 2] = s.seeds[index, 2] << _1 | s.seeds[index, 3] >> _63
    s.seeds[index, 3] = s.seeds[index, 3] << _1 | _1
    _add(s, index, s.seeds[index, 0], s.seeds[index, 1])
    _advance(s, index)
    refill(s, index)


@subroutine
def refill(s: State, index: int) -> None:
    """Draw a stream's next block."""
    stream = s.streams[index]
    stream.next, whole = stream.start, s.segments[stream.segments_end - 1].bound
    for at in range(stream.start, stream.end):
        _advance(s, index)
        mixed, turn = s.seeds[index, 0] ^ s.seeds[index, 1], s.seeds[index, 0] >> _58
        chance = np.int64((mixed >> turn | mixed << (_64 - turn & _63)) >> _11) * 2.0**-53
        found = stream.segments
        for segment in range(stream.segments, stream.segments_end - 1):
            found += s.segments[segment].bound <= chance * whole
        s.draws[at] = stream.so_far + (s.segments[found].low + s.segments[found].width * chance)
        if stream.summed:
            stream.so_far = s.draws[at]

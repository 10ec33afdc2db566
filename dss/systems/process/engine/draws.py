"""The random numbers of one replication, drawn by NumPy a block at a time."""

import math
from collections.abc import Iterator

import numpy as np

from dss.sampling.distributions import Floats
from dss.systems.process.engine.tables import Stream

_LARGEST_BLOCK = 4_096


def block_size(stream: Stream) -> int:
    """Enough for most replications of a small model, which then draw once; or an equal part of that."""
    enough = min(1.02 * stream.expected + 3 * math.sqrt(stream.expected) + 16, 100 * _LARGEST_BLOCK)
    return math.ceil(enough / math.ceil(enough / _LARGEST_BLOCK))


def values(drawn: Iterator[Floats], stream: Stream, period: float) -> Iterator[Floats]:
    """The values of a stream, from blocks of its quantity. They do not depend on the size of the blocks."""
    if stream.stretch != 1:
        drawn = (block * stream.stretch for block in drawn)
    return drawn if stream.rates is None else _arrival_times(drawn, stream.rates, period)


def _arrival_times(gaps: Iterator[Floats], by_period: tuple[float, ...], period: float) -> Iterator[Floats]:
    """With rates, a Poisson process of rate 1 is stretched by the inverse of the expected arrivals so far."""
    last, rates = 0.0, np.array(by_period)
    expected = np.concatenate([[0.0], np.cumsum(rates * period)]) if len(rates) else rates
    for block in gaps:
        block[0] += last
        times = block.cumsum()
        last = times[-1]
        if len(rates):
            with np.errstate(over="ignore", invalid="ignore"):  # A vanishing rate puts an arrival at infinity.
                cycles, rest = np.divmod(times, expected[-1])
                index = np.searchsorted(expected, rest, "right") - 1
                times = (cycles * len(rates) + index) * period + (rest - expected[index]) / rates[index]
        yield times

"""Percentiles of any number of observations, in a fixed amount of memory."""

import math
from collections.abc import Sequence

import numpy as np

from dss.sampling.distributions import Floats

EXACT = 32_768
"""Up to this many observations above zero, percentiles are exact."""

_SHIFT = 52 - 9
"""A bin is the leading bits of a float: its exponent and 9 bits more, which makes it 0.1% to 0.2% wide."""
_FIRST, _LAST = (int(bits) >> _SHIFT for bits in np.array([2.0**-24, 2.0**36]).view(np.int64))


class Histogram:
    """Counts and sums of positive values in narrow bins. A value is read back as the mean of its bin."""

    def __init__(self) -> None:
        self._counts = np.zeros(_LAST - _FIRST + 1, np.int64)
        self._sums = np.zeros(_LAST - _FIRST + 1)

    def add(self, values: Floats) -> None:
        """Count more values."""
        bins = values.view(np.int64) >> _SHIFT
        np.clip(bins, _FIRST, _LAST, out=bins)
        bins -= _FIRST
        counts = np.bincount(bins)
        self._counts[: len(counts)] += counts
        self._sums[: len(counts)] += np.bincount(bins, values)

    def at_ranks(self, ranks: list[int]) -> list[float]:
        """The values that would stand at `ranks` if all were sorted."""
        bins = np.searchsorted(self._counts.cumsum(), ranks, "right")
        found: list[float] = (self._sums[bins] / self._counts[bins]).tolist()
        return found


def percentiles(
    kept: Floats, earlier: Histogram | None, count: int, zeros: int, shares: Sequence[float]
) -> list[float]:
    """Interpolated as by `numpy.percentile`, for `count` observations: `zeros`, those `kept`, and those `earlier`."""
    positions = [(count - 1) * share for share in shares]
    ranks = [rank - zeros for position in positions for rank in (math.floor(position), math.ceil(position))]
    if max(ranks) < 0 or not count:
        return [0.0] * len(shares)
    if earlier or len(kept) > EXACT:
        earlier = earlier or Histogram()
        earlier.add(kept)
        found = earlier.at_ranks([max(rank, 0) for rank in ranks])
    else:
        kept.sort()
        found = [kept.item(max(rank, 0)) for rank in ranks]
    found = [value if rank >= 0 else 0.0 for rank, value in zip(ranks, found, strict=True)]
    return [low + (high - low) * (at % 1) for at, low, high in zip(positions, found[::2], found[1::2], strict=True)]

"""Percentiles of any number of observations, in a fixed amount of memory."""

from collections.abc import Callable, Sequence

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

    def ranked(self) -> Callable[[int], float]:
        """A function that gives the value that would stand at a place if all were sorted."""
        ends = self._counts.cumsum()

        def at_rank(rank: int) -> float:
            index = ends.searchsorted(rank, "right")
            return float(self._sums[index] / self._counts[index])

        return at_rank


def percentiles(
    kept: Floats, earlier: Histogram | None, count: int, zeros: int, shares: Sequence[float]
) -> list[float]:
    """Interpolated as by `numpy.percentile`, for `count` observations: `zeros`, those `kept`, and those `earlier`."""
    if count <= zeros:
        return [0.0] * len(shares)
    if earlier or len(kept) > EXACT:
        earlier = earlier or Histogram()
        earlier.add(kept)
        at_rank = earlier.ranked()
    else:
        kept.sort()
        at_rank = kept.item
    found = []
    for share in shares:
        below, beyond = divmod((count - 1) * share, 1)
        rank = int(below) - zeros
        low = at_rank(rank) if rank >= 0 else 0.0
        found.append(low + (at_rank(rank + 1) - low) * beyond if beyond and rank >= -1 else low)
    return found

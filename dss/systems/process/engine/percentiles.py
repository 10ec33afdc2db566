"""Percentiles of any number of observations, in a fixed amount of memory."""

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

    def percentile(self, share: float, count: int) -> float:
        """Interpolated as by `numpy.percentile`, for `count` observations. Those that were not added are zeros."""
        ends = self._counts.cumsum()
        below, beyond = divmod((count - 1) * share, 1)
        ranks = int(below) - (count - ends[-1]), int(below) + bool(beyond) - (count - ends[-1])
        bins = ends.searchsorted(ranks, "right")
        low, high = (
            self._sums[at] / self._counts[at] if rank >= 0 else 0.0 for rank, at in zip(ranks, bins, strict=True)
        )
        return float(low + (high - low) * beyond)

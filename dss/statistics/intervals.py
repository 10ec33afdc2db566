"""Confidence intervals for a mean. Kept free of `scipy.stats`, which is slow to import, as every run needs it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit


def half_width(sd: ArrayLike, count: ArrayLike, confidence: float = 0.95) -> NDArray[np.float64]:
    """t * S / sqrt(n), with t on n - 1 degrees of freedom. NaN where there are fewer than two observations."""
    n = np.where(np.asarray(count) > 1, count, np.nan)
    return np.asarray(stdtrit(n - 1, (1 + confidence) / 2) * np.asarray(sd) / np.sqrt(n))

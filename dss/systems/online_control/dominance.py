"""Comparing two rules by their whole distributions of trial results, not by their means."""

import numpy as np
from scipy.stats import ecdf

from dss.sampling.distributions import Floats

_ROUNDING = 1e-9


def dominates(first: Floats, second: Floats, sense: float) -> bool:
    """First-order stochastic dominance. Maximising (`sense` 1), F_first <= F_second everywhere and < somewhere."""
    first, second = (np.round(sense * results / _ROUNDING) for results in (first, second))
    levels = np.concatenate([first, second])
    gaps = ecdf(first).cdf.evaluate(levels) - ecdf(second).cdf.evaluate(levels)
    return bool(gaps.max() < _ROUNDING and gaps.min() < -_ROUNDING)


def paired_differences(first: Floats, second: Floats) -> Floats:
    """`first` minus `second`, paired by recency as the controller pairs them."""
    count = min(len(first), len(second))
    return first[len(first) - count :] - second[len(second) - count :]


def chance_of_exceeding(differences: Floats, margins: Floats) -> Floats:
    """Davis's dominance curve: P(A - B > margin)."""
    return np.asarray(ecdf(differences).sf.evaluate(margins))

"""Tests of how well a fitted distribution matches its sample."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy import stats

from dss.statistics.findings import Floats
from dss.statistics.fitting.families import Family

RESAMPLES = 499
_RESAMPLE_SIZE = 300
_LEAST_EXPECTED = 5


@dataclass(frozen=True)
class ChiSquare:
    """The result of Pearson's chi-square test."""

    statistic: float
    bins: int
    degrees: int
    p: float


@dataclass(frozen=True)
class KolmogorovSmirnov:
    """The result of the Kolmogorov-Smirnov test."""

    statistic: float
    p: float


def chi_square(ordered: Floats, law: Any, parameters: int, *, whole: bool) -> ChiSquare | None:
    """Pearson's test on about 2 n^0.4 equiprobable bins that each expect 5 or more. None if too few bins remain.

    For `whole` numbers the edges move to the halves, so that rounding does not count against the fit.
    """
    count = len(ordered)
    bins = max(1, min(count // _LEAST_EXPECTED, math.ceil(2 * count**0.4)))
    edges = law.ppf(np.arange(1, bins) / bins)
    if whole:
        edges = np.unique(np.floor(edges) + 0.5)
    kept, shares = [], [0.0]
    for edge, share in zip(edges, law.cdf(edges), strict=True):
        if min(share - shares[-1], 1 - share) * count >= _LEAST_EXPECTED - 1e-6:
            kept.append(edge)
            shares.append(share)
    if (degrees := len(kept) - parameters) < 1:
        return None
    observed = np.diff([0, *np.searchsorted(ordered, kept, side="right"), count])
    test = stats.chisquare(observed, count * np.diff([*shares, 1]), ddof=parameters)
    return ChiSquare(float(test.statistic), len(observed), degrees, float(test.pvalue))


def kolmogorov_smirnov(ordered: Floats, law: Any, family: Family, generator: Generator) -> KolmogorovSmirnov:
    """sup |F_n - F|, with its p-value from samples that are drawn from the fit and fitted afresh.

    The tabled p-value assumes that the parameters were known, and passes far too much. A large sample is compared with
    smaller ones through Stephens' (1970) scaling, under which the statistic barely depends on n.
    """
    distance, rows = float(_distance(law.cdf(ordered))), resampled(law, len(ordered), generator)
    distances = _distance(family.law(**family.estimate(rows)).cdf(rows))
    distances = distances[np.isfinite(distances)]
    as_far = np.count_nonzero(distances * _scaling(rows.shape[1]) >= distance * _scaling(len(ordered)))
    return KolmogorovSmirnov(distance, (1 + int(as_far)) / (1 + len(distances)))


def resampled(law: Any, count: int, generator: Generator) -> Floats:
    """Sorted samples from SciPy's distribution, one in each row: of `count` values, or of 300 if that is fewer."""
    return np.sort(law.rvs(size=(RESAMPLES, min(count, _RESAMPLE_SIZE)), random_state=generator), axis=1).astype(float)


def _distance(shares: Floats) -> Floats:
    count = shares.shape[-1]
    return np.asarray(np.abs(shares - (np.arange(count) + 0.5) / count).max(axis=-1) + 0.5 / count)


def _scaling(count: int) -> float:
    return math.sqrt(count) + 0.12 + 0.11 / math.sqrt(count)

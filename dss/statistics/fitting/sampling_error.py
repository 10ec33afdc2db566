"""How far the mean of a fitted distribution may be from the truth, given how few observations it rests on."""

import math
from typing import Any

import numpy as np
from scipy.special import ndtri

from dss.sampling import Distribution, quantity
from dss.statistics.findings import Floats
from dss.statistics.fitting.families import Family
from dss.statistics.fitting.goodness import resampled
from dss.statistics.intervals import deviation, t_quantile


def mean_uncertainty(values: Floats, mean: float, fit: tuple[Family, Any] | None = None, seed: int = 1) -> Distribution:
    """A distribution for the true mean, centred on `mean`: lognormal for positive data, and otherwise normal.

    Its spread comes from a parametric bootstrap (Efron and Tibshirani, 1993): samples are drawn from the `fit`, a
    family with SciPy's distribution, and fitted again. It is at least S / √n, in case the family is wrong, and is
    widened by t / z, since the spread is itself an estimate.
    """
    count = len(values)
    error = deviation(values) / math.sqrt(count)
    if fit:
        family, law = fit
        rows = resampled(law, count, np.random.default_rng(seed))
        with np.errstate(all="ignore"):
            means = family.law(**family.estimate(rows)).mean()
        error = max(error, float(means[np.isfinite(means)].std()) * math.sqrt(rows.shape[1] / count))
    error *= t_quantile(count - 1, 0.95) / float(ndtri(0.975))
    if values.min() >= 0 and mean > 0:
        return quantity({"distribution": "lognormal", "mean": float(f"{mean:.6g}"), "cv": float(f"{error / mean:.3g}")})
    return quantity({"distribution": "normal", "mean": mean, "sd": float(f"{error:.3g}")})

"""A random quantity in another family, with about the same mean and spread."""

import math
from typing import Any

import numpy as np

from dss.sampling.distributions import Distribution, Floats


def preview(distribution: Distribution) -> Floats:
    """The same 4,000 draws every time."""
    return distribution.sample(np.random.default_rng(0), 4_000)


def moment_matched(distribution: Distribution, family: str) -> float | dict[str, Any]:
    """`distribution` in `family`, as a study would write it. The figures are rounded, as a start for an edit."""
    if family == "constant":
        return float(_round(distribution.expected()))
    mean = distribution.expected() if distribution.expected() > 0 else 1.0
    cv = float(np.std(preview(distribution))) / mean
    cv = 0.25 if cv < 1e-9 else float(f"{cv:.2g}")
    reach = {"uniform": math.sqrt(3), "integer": math.sqrt(3), "beta": math.sqrt(5)}.get(family, math.sqrt(6)) * cv
    low, high = mean * max(1 - reach, 0), mean * min(1 + reach, 2)
    shape = max(_round(cv**-1.086), 0.1)  # Justus's approximation for a Weibull of that spread.
    fields: dict[str, dict[str, Any]] = {
        "exponential": {"mean": mean},
        "poisson": {"mean": mean},
        "gamma": {"mean": mean, "cv": cv},
        "lognormal": {"mean": mean, "cv": cv},
        "normal": {"mean": mean, "sd": mean * cv},
        "erlang": {"mean": mean, "shape": max(1, round(cv**-2))},
        "uniform": {"low": low, "high": high},
        "triangular": {"low": low, "mode": mean, "high": high},
        "beta": {"a": 2, "b": 2, "low": low, "high": high},
        "weibull": {"shape": shape, "scale": mean / math.gamma(1 + 1 / shape)},
        "empirical": {"values": [low, mean, high]},
        "integer": {"low": math.floor(low), "high": math.ceil(high)},
        "discrete": {"values": [low, mean, high], "probabilities": [0.25, 0.5, 0.25]},
    }
    return {"distribution": family} | {name: _round(value) for name, value in fields[family].items()}


def _round(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_round, value))
    return value if isinstance(value, int) else float(f"{value:.4g}")

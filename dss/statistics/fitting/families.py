"""Maximum-likelihood estimates for the ten families.

Each estimator takes a sorted sample in every row and fits all the rows at once, because the bootstrap refits hundreds
of samples and SciPy's general optimiser takes them one by one. The distributions themselves are SciPy's.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy import special, stats

from dss.statistics.findings import Floats

Estimates = dict[str, Floats]
"""A column for each parameter, named as in a study file."""


@dataclass(frozen=True)
class Family:
    """A family of distributions, and how to estimate its parameters."""

    name: str
    parameters: int
    """How many are estimated from the data."""
    support: Literal["any", "not negative", "positive", "counts"]
    estimate: Callable[[Floats], Estimates]
    law: Callable[..., Any]
    """SciPy's distribution, from the estimates."""


def _mean(rows: Floats) -> Floats:
    return np.asarray(rows.mean(axis=-1, keepdims=True))


def _trigamma(x: Floats) -> Floats:
    """Close enough to steer Newton's method, and far quicker than `special.polygamma`."""
    y = x + 2
    return 1 / x**2 + 1 / (x + 1) ** 2 + 1 / y + 1 / (2 * y**2) + 1 / (6 * y**3)


def _log_gap(rows: Floats) -> Floats:
    return -_mean(np.log(rows / _mean(rows)))


def _gamma_shape(gap: Floats) -> Floats:
    """Solves log k - ψ(k) = log(mean) - mean(log), by Minka's iteration."""
    shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    for _ in range(6):
        slope = shape - shape**2 * _trigamma(shape)
        better = 1 / (1 / shape + (np.log(shape) - special.digamma(shape) - gap) / slope)
        # Above this the first guess is exact to more digits than the iteration keeps.
        shape = np.where(shape < 1e5, better, shape)
    return np.asarray(shape)


def _gamma(rows: Floats) -> Estimates:
    return {"mean": _mean(rows), "cv": _gamma_shape(_log_gap(rows)) ** -0.5}


def _erlang(rows: Floats) -> Estimates:
    gap = _log_gap(rows)
    below = np.maximum(np.floor(_gamma_shape(gap)), 1)
    lower, upper = (k * (np.log(k) - 1 - gap) - special.gammaln(k) for k in (below, below + 1))
    return {"mean": _mean(rows), "shape": below + (upper > lower)}


def _lognormal(rows: Floats) -> Estimates:
    logs = np.log(rows)
    variance = logs.var(axis=-1, keepdims=True)
    return {"mean": np.exp(_mean(logs) + variance / 2), "cv": np.sqrt(np.expm1(variance))}


def _weibull(rows: Floats) -> Estimates:
    """Solves Σ x^k log x / Σ x^k - 1/k = mean(log x) by Newton's method."""
    logs = np.log(rows / rows[:, -1:])
    centre, shape = _mean(logs), 1.28 / logs.std(axis=-1, keepdims=True)
    for _ in range(60):
        powers = np.exp(shape * logs)
        first, second = (_mean(powers * logs**order) / _mean(powers) for order in (1, 2))
        step = (first - 1 / shape - centre) / (second - first**2 + 1 / shape**2)
        shape = np.maximum(shape - step, shape / 2)
        if not (np.abs(step) > 1e-9 * shape).any():
            break
    return {"shape": shape, "scale": rows[:, -1:] * _mean(np.exp(shape * logs)) ** (1 / shape)}


def _condensed(rows: Floats) -> tuple[Floats, Floats]:
    """Fewer values and their weights, to search a huge sample quickly: its tails as they are, its middle in groups."""
    count = rows.shape[1]
    if count <= 10_000:
        return rows, np.ones(count)
    tail = np.geomspace(1, count / 2, 5_000).astype(np.intp)
    starts = np.unique([0, *tail, *(count - tail)])
    weights = np.diff(starts, append=count).astype(np.float64)
    return np.add.reduceat(rows, starts, axis=1) / weights, weights


def _best_ends(rows: Floats, likelihood: Callable[[Floats, Floats], Floats], gaps: tuple[float, float]) -> Estimates:
    """The ends that maximise `likelihood`, by a grid that closes in on the best point.

    They lie beyond the data by between `gaps` times its range. Positive data keep a low end of 0 or more, so that the
    fit can serve as a duration. `likelihood` takes lows and highs and gives an array of row by low by high.
    """
    least, most = rows[:, :1], rows[:, -1:]
    span, limits = most - least, np.log(gaps)
    below = above = np.full_like(least, limits.mean())
    # There may be several peaks, so the first grid is as fine as the size of the data allows.
    points = int(np.clip(np.sqrt(1e6 / (rows.size + 200 * len(rows))), 7, 41))
    offsets, each = np.linspace(-0.5, 0.5, points) * np.ptp(limits), np.arange(len(rows))[:, None]
    for _ in range(8):
        belows, aboves = np.clip(below + offsets, *limits), np.clip(above + offsets, *limits)
        lows = np.maximum(least - span * np.exp(belows), np.where(least > 0, 0, -np.inf))
        highs = most + span * np.exp(aboves)
        i, j = np.divmod(likelihood(lows, highs).reshape(len(rows), -1).argmax(axis=1)[:, None], len(offsets))
        # Where 0 held the low end back, search on from there and not from the flat ground beyond it.
        below, above = np.log((least - lows[each, i]) / span), aboves[each, j]
        offsets = np.linspace(-1, 1, 5) * (offsets[1] - offsets[0])
    return {"low": lows[each, i], "high": highs[each, j]}


def _triangle_sides(rows: Floats, weights: Floats, lows: Floats, highs: Floats) -> tuple[Floats, Floats]:
    """With each value in turn as the mode, the log-likelihood of the slope up from each low and down to each high."""

    def side(distances: Floats, weights: Floats) -> Floats:
        logs = np.log(distances)
        return np.asarray(np.cumsum(weights * logs, axis=-1) - np.cumsum(weights) * logs)

    falling = side(highs[..., None] - rows[:, None, ::-1], weights[::-1])[..., ::-1]
    return side(rows[:, None] - lows[..., None], weights), falling


def _triangular(rows: Floats) -> Estimates:
    """The likeliest mode is one of the observations (Oliver, 1972), so running sums try them all."""
    count, (fewer, weights) = rows.shape[1], _condensed(rows)

    def likelihood(lows: Floats, highs: Floats) -> Floats:
        rising, falling = _triangle_sides(fewer, weights, lows, highs)
        best = np.stack([(rising + falling[:, j, None]).max(axis=-1) for j in range(highs.shape[1])], axis=-1)
        return np.asarray(best - count * np.log(highs[:, None] - lows[..., None]))

    ends = _best_ends(fewer, likelihood, (0.01 / count, 2))
    rising, falling = _triangle_sides(rows, np.ones(count), ends["low"], ends["high"])
    return ends | {"mode": np.take_along_axis(rows, (rising + falling).argmax(axis=-1), axis=1)}


def _beta_shapes(log_x: Floats, log_rest: Floats) -> tuple[Floats, Floats]:
    """Solves ψ(a) - ψ(a + b) = mean(log x) and ψ(b) - ψ(a + b) = mean(log(1 - x)) by Newton's method."""
    slack = 2 * (1 - np.exp(log_x) - np.exp(log_rest))
    a, b = 0.5 + np.exp(log_x) / slack, 0.5 + np.exp(log_rest) / slack
    for _ in range(60):
        both, shared = special.digamma(a + b), _trigamma(a + b)
        miss_a, miss_b = special.digamma(a) - both - log_x, special.digamma(b) - both - log_rest
        slope_a, slope_b = _trigamma(a) - shared, _trigamma(b) - shared
        determinant = slope_a * slope_b - shared**2
        step_a, step_b = (
            (slope_b * miss_a + shared * miss_b) / determinant,
            (slope_a * miss_b + shared * miss_a) / determinant,
        )
        a, b = np.maximum(a - step_a, a / 2), np.maximum(b - step_b, b / 2)
        if not (np.abs(step_a / a) + np.abs(step_b / b) > 1e-6).any():
            break
    return a, b


def _beta_between(rows: Floats, low: Floats, high: Floats) -> Estimates:
    a, b = _beta_shapes(_mean(np.log((rows - low) / (high - low))), _mean(np.log((high - rows) / (high - low))))
    return {"a": a, "b": b, "low": low, "high": high}


def _beta(rows: Floats) -> Estimates:
    """The likelihood may have no maximum if an end can touch the data or run off to infinity.

    So each end lies beyond the data by between a mean gap and their whole range.
    """
    fewer, weights = _condensed(rows)
    shares = weights / weights.sum()

    def likelihood(lows: Floats, highs: Floats) -> Floats:
        log_width = np.log(highs[:, None] - lows[..., None])
        log_x = (np.log(fewer[:, None] - lows[..., None]) @ shares)[..., None] - log_width
        log_rest = (np.log(highs[..., None] - fewer[:, None]) @ shares)[:, None] - log_width
        a, b = _beta_shapes(log_x, log_rest)
        mean_log: Floats = (a - 1) * log_x + (b - 1) * log_rest - special.betaln(a, b) - log_width
        return np.nan_to_num(mean_log, nan=-np.inf)

    return _beta_between(rows, **_best_ends(fewer, likelihood, (1 / rows.shape[1], 1)))


def _beta_law(a: Floats, b: Floats, low: Floats, high: Floats) -> Any:
    return stats.beta(a, b, low, high - low)


FAMILIES = (
    Family("exponential", 1, "not negative", lambda rows: {"mean": _mean(rows)}, lambda mean: stats.expon(scale=mean)),
    Family("gamma", 2, "positive", _gamma, lambda mean, cv: stats.gamma(cv**-2, scale=mean * cv**2)),
    Family("erlang", 2, "positive", _erlang, lambda mean, shape: stats.gamma(shape, scale=mean / shape)),
    Family("weibull", 2, "positive", _weibull, lambda shape, scale: stats.weibull_min(shape, scale=scale)),
    Family(
        "lognormal",
        2,
        "positive",
        _lognormal,
        lambda mean, cv: stats.lognorm(np.sqrt(np.log1p(cv**2)), scale=mean / np.sqrt(1 + cv**2)),
    ),
    Family(
        "normal",
        2,
        "any",
        lambda rows: {"mean": _mean(rows), "sd": rows.std(axis=-1, keepdims=True)},
        lambda mean, sd: stats.norm(mean, sd),
    ),
    Family(
        "uniform",
        2,
        "any",
        lambda rows: {"low": rows[:, :1], "high": rows[:, -1:]},
        lambda low, high: stats.uniform(low, high - low),
    ),
    Family(
        "triangular",
        3,
        "any",
        _triangular,
        lambda low, mode, high: stats.triang((mode - low) / (high - low), low, high - low),
    ),
    Family("beta", 4, "any", _beta, _beta_law),
    Family("poisson", 1, "counts", lambda rows: {"mean": _mean(rows)}, lambda mean: stats.poisson(mean)),
)

BETA_OF_SHARES = Family(
    "beta", 2, "any", lambda rows: _beta_between(rows, np.zeros((len(rows), 1)), np.ones((len(rows), 1))), _beta_law
)
"""For data between 0 and 1, which are then the ends."""

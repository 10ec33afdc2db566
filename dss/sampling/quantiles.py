"""Inverse distribution functions, which turn evenly spread points into evenly spread draws."""

import math

import numpy as np
from scipy import special

from dss.sampling import distributions as d

_DRAWS = 200_000


def quantiles(distribution: d.Distribution, shares: d.Floats) -> d.Floats:
    """The values below which these shares of the distribution lie. Each share is between 0 and 1, ends excluded."""
    found: d.Floats
    match distribution:
        case d.Uniform(low=low, high=high):
            found = low + (high - low) * shares
        case d.Triangular(low=low, mode=mode, high=high):
            rising = low + np.sqrt(shares * (high - low) * (mode - low))
            falling = high - np.sqrt((1 - shares) * (high - low) * (high - mode))
            found = np.where(shares * (high - low) < mode - low, rising, falling)
        case d.Beta(low=low, high=high, a=a, b=b):
            found = low + (high - low) * special.betaincinv(a, b, shares)
        case d.Normal(mean=mean, sd=sd):
            found = np.maximum(mean + sd * special.ndtri(shares), distribution.lowest())
        case d.Lognormal(mean=mean, cv=cv):
            variance = math.log1p(cv**2)
            found = mean * np.exp(math.sqrt(variance) * special.ndtri(shares) - variance / 2)
        case d.Exponential(mean=mean):
            found = -mean * np.log1p(-shares)
        case d.Gamma(mean=mean, cv=cv) if cv > 1e-9:
            found = mean * cv**2 * special.gammaincinv(cv**-2, shares)
        case d.Erlang(mean=mean, shape=phases):
            found = mean / phases * special.gammaincinv(phases, shares)
        case d.Weibull(shape=shape, scale=scale):
            found = scale * (-np.log1p(-shares)) ** (1 / shape)
        case d.Poisson(mean=mean):
            found = np.ceil(special.pdtrik(shares, mean))
        case d.Integer(low=low, high=high):
            found = low + np.floor(shares * (high - low + 1))
        case d.Discrete(values=values, probabilities=chances):
            order = np.argsort(values)
            bounds = np.cumsum(np.array(chances)[order])
            found = np.array(values)[order][np.searchsorted(bounds[:-1], shares * bounds[-1], "right")]
        case d.Empirical(values=values):
            found = np.sort(values)[(shares * len(values)).astype(np.intp)]
        case _:
            draws = np.sort(distribution.sample(np.random.default_rng(0), _DRAWS))
            found = draws[(shares * _DRAWS).astype(np.intp)]
    return found

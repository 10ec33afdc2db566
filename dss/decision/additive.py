"""The additive model on bare arrays: score = sum of weight x value."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dss.decision.scales import Floats

TIE = 1e-9
"""Scores this close share a rank."""


def normalised(swings: ArrayLike) -> Floats:
    """Weights that add up to 1 along the last axis."""
    given = np.asarray(swings, dtype=float)
    return np.asarray(given / given.sum(axis=-1, keepdims=True))


def ranks(scores: Floats) -> NDArray[np.intp]:
    """Ranks along the last axis, the highest score first. Ties share the better rank: 1, 1, 3."""
    order = np.argsort(-scores, axis=-1)
    ordered = np.take_along_axis(scores, order, axis=-1)
    places = np.ones(scores.shape, dtype=np.intp)
    places[..., 1:] = np.where(ordered[..., :-1] - ordered[..., 1:] > TIE, np.arange(2, scores.shape[-1] + 1), 1)
    found = np.empty_like(places)
    np.put_along_axis(found, order, np.maximum.accumulate(places, axis=-1), axis=-1)
    return found


def dominators(values: Floats, row: int) -> NDArray[np.bool_]:
    """Which rows are at least as good as `row` in every column, and better in one."""
    gain = values - values[row]
    return np.asarray((gain.min(axis=1) >= -TIE) & (gain.max(axis=1) > TIE))


def efficient(cost: Floats, benefit: Floats) -> NDArray[np.bool_]:
    """Which points no other beats on both counts, where less cost and more benefit are better."""
    found = np.zeros(len(cost), bool)
    best_cost, best_benefit = np.nan, -np.inf
    for index in np.lexsort((-benefit, cost)):
        if benefit[index] > best_benefit + TIE:
            best_cost, best_benefit = cost[index], benefit[index]
        found[index] = abs(cost[index] - best_cost) <= TIE and benefit[index] >= best_benefit - TIE
    return found


def firsts(scores: Floats, feasible: NDArray[np.bool_]) -> Floats:
    """[..., option]: 1 for the best feasible option, shared among those that tie."""
    open_to = np.where(feasible, scores, -np.inf)
    first = feasible & (open_to >= open_to.max(axis=-1, keepdims=True) - TIE)
    return np.asarray(first / np.maximum(first.sum(axis=-1, keepdims=True), 1))

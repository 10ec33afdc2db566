"""Where to draw each node: where the net says, or else so that distances on the page follow distances along arcs."""

import numpy as np

from dss.systems.petri_net.schema import SIDES, Net

ARC_LENGTH = 90.0
_PIVOTS = 50
_MOST_REFINED = 300


def positions(net: Net) -> dict[str, tuple[float, float]]:
    names = [*net.places, *net.transitions]
    if all(name in net.layout for name in names):
        return {name: net.layout[name] for name in names}
    from scipy.sparse import coo_array, csgraph

    numbers = {name: index for index, name in enumerate(names)}
    pairs = [
        (numbers[name], numbers[place])
        for name, transition in net.transitions.items()
        for side in SIDES
        for place in getattr(transition, side)
    ]
    arcs = np.array(pairs, dtype=np.intp).reshape(-1, 2)
    graph = coo_array((np.ones(len(arcs)), tuple(arcs.T)), shape=(len(names), len(names)))
    refined = len(names) <= _MOST_REFINED
    pivots = np.linspace(0, len(names) - 1, len(names) if refined else _PIVOTS).round().astype(np.intp)
    hops = csgraph.shortest_path(graph, directed=False, unweighted=True, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() / 2 + 1.5
    points = _scaled_down(hops)
    fixed = np.array([name in net.layout for name in names])
    points *= ARC_LENGTH / _typical_length(points, arcs, 1.0)
    if fixed.any():
        points += np.mean([net.layout[name] for name in names if name in net.layout], axis=0)
        points[fixed] = [net.layout[name] for name in names if name in net.layout]
    if refined:
        _relax(points, hops * _typical_length(points, arcs[fixed[arcs].all(axis=1)], ARC_LENGTH), fixed)
    if not fixed.any():
        points *= np.where(points[0] > points.mean(axis=0), -1, 1)  # The first place goes towards the top left.
        points += 50 - points.min(axis=0)
    placed = {name: (round(x), round(y)) for name, (x, y) in zip(names, points.tolist(), strict=True)}
    return {name: net.layout.get(name, point) for name, point in placed.items()}


def _scaled_down(hops: np.ndarray) -> np.ndarray:
    """Two coordinates for each node by classical scaling, from its distance to each pivot (Brandes and Pich)."""
    squares = hops.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, sizes, _ = np.linalg.svd(centred, full_matrices=False)
    # A little noise parts the nodes that have the same neighbours.
    points = np.random.default_rng(0).normal(0, 0.02, (len(squares), 2))
    points[:, : len(sizes)] += axes[:, :2] * np.sqrt(sizes[:2])
    return points


def _typical_length(points: np.ndarray, arcs: np.ndarray, default: float) -> float:
    lengths = np.linalg.norm(points[arcs[:, 0]] - points[arcs[:, 1]], axis=1)
    return float(np.median(lengths)) or default if len(lengths) else default


def _relax(points: np.ndarray, wanted: np.ndarray, fixed: np.ndarray) -> None:
    """Stress majorisation (Gansner, Koren and North), moving only the nodes that are not fixed."""
    weights = np.divide(1, wanted**2, out=np.zeros_like(wanted), where=wanted > 1e-6)
    totals = np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
    for _ in range(150):
        offsets = points[:, None] - points
        pull = weights * wanted / np.maximum(np.hypot(offsets[..., 0], offsets[..., 1]), 1e-9)
        best = (weights @ points + pull.sum(axis=1, keepdims=True) * points - pull @ points) / totals
        points[~fixed] += 0.9 * (best - points)[~fixed]

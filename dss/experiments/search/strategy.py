"""Which designs to try next. It knows a lattice and a loss to minimise, and nothing of simulation."""

from collections.abc import Sequence
from itertools import islice
from typing import Protocol

import numpy as np
from numpy.random import Generator

from dss.decision.scales import Floats
from dss.experiments.search.space import Point, Space

_AT_ONCE = 100
_MOST_LISTED = 200_000
_LAST_CLIMB = 0.1
"""The share of the budget that is kept for climbing from the best design that evolution finds."""
_PATIENCE = 3


class Objective(Protocol):
    """What a strategy minimises."""

    budget: int
    patience: int | None

    @property
    def tried(self) -> int:
        """How many designs have been simulated. Asking again for one of them is free."""

    @property
    def spent(self) -> bool:
        """Whether the search must stop."""

    @property
    def best(self) -> Point:
        """The design with the least loss so far."""

    def losses(self, points: Sequence[Point]) -> Floats:
        """Each design's loss."""


def explore(space: Space, objective: Objective, starts: Sequence[Point], generator: Generator) -> bool:
    """Spend the budget. Returns whether every design was tried.

    A small space is tried whole. Otherwise: climb from the best of `starts`, which suits a small budget; evolve, from
    fresh populations, to find other hills; and climb again from the best.
    """
    most = min(objective.budget, objective.patience or objective.budget)
    if space.size <= _MOST_LISTED and len(every := list(islice(space.allowed(), most + 1))) <= most:
        for first in range(0, len(every), _AT_ONCE):
            objective.losses(every[first : first + _AT_ONCE])
        return objective.tried == len(every) or not objective.spent
    objective.losses(starts)
    _climb(space, objective, objective.budget // 2)
    fruitless = 0
    for share in (1 - _LAST_CLIMB, 1):
        while objective.tried < share * objective.budget and not objective.spent and fruitless < _PATIENCE:
            before = objective.tried
            _evolve(space, objective, share * objective.budget, generator)
            fruitless = 0 if objective.tried > before else fruitless + 1
        _climb(space, objective, objective.budget)
    return False


def _climb(space: Space, objective: Objective, until: int) -> None:
    """Try one step each way along every axis, then all the steps that helped at once, for as long as it pays."""
    here = None
    while here != objective.best and objective.tried < until and not objective.spent:
        here = objective.best
        steps = [
            (axis, to)
            for axis, size in enumerate(space.sizes)
            for to in (here[axis] - 1, here[axis] + 1)
            if 0 <= to < size
        ]
        own, *losses = objective.losses([here, *((*here[:axis], to, *here[axis + 1 :]) for axis, to in steps)])
        helpful = dict(step for loss, step in sorted(zip(losses, steps, strict=True), reverse=True) if loss < own)
        # Four and sixteen times as far, too, or a finely divided axis would use up the budget.
        objective.losses(
            [
                tuple(
                    min(max(at + stride * (helpful.get(axis, at) - at), 0), size - 1)
                    for axis, (at, size) in enumerate(zip(here, space.sizes, strict=True))
                )
                for stride in (1, 4, 16)
            ]
        )


def _evolve(space: Space, objective: Objective, until: float, generator: Generator) -> None:
    """SciPy's differential evolution on the unit cube, a generation at a time, until it finds nothing new to try."""
    from scipy.optimize import differential_evolution

    sizes, counts = np.array(space.sizes), [objective.tried]

    def losses(population: Floats) -> Floats:
        positions = np.minimum(population.T * sizes, sizes - 1).astype(int)
        return objective.losses([tuple(point) for point in positions.tolist()])

    def finished(intermediate_result: object) -> bool:
        counts.append(objective.tried)
        stalled = len(counts) > 2 * _PATIENCE and counts[-1] == counts[-1 - 2 * _PATIENCE] != counts[0]
        return stalled or objective.spent or objective.tried >= until

    members = int(np.clip(objective.budget // 25, 6, min(10 * len(sizes), _AT_ONCE)))
    differential_evolution(
        losses,
        [(0, 1)] * len(sizes),
        init=generator.random((members, len(sizes))),
        maxiter=200,
        tol=0,
        rng=generator,
        callback=finished,
        polish=False,
        vectorized=True,
        updating="deferred",
    )

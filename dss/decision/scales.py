"""Value functions with their ends filled in from the results."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dss.common.errors import InputError, suggestion
from dss.common.formatting import amount, apart
from dss.study.criteria import Criterion
from dss.study.field_types import Level
from dss.study.value_function import ValueFunction, category

Floats = NDArray[np.float64]

_DIRECT = {"worst": 0, "best": 100}


def exponential(position: ArrayLike, middle: float) -> Floats:
    """The curve (1 - e^(-cz)) / (1 - e^(-c)) on 0 <= z <= 1, with c such that it is 1/2 at `middle`."""
    z = np.asarray(position, dtype=float)
    if abs(middle - 0.5) < 1e-7:
        return z
    if middle > 0.5:
        return 1 - exponential(1 - z, 1 - middle)
    return np.asarray(np.expm1(-_bend(middle) * z) / math.expm1(-_bend(middle)))


@functools.lru_cache(maxsize=1024)
def _bend(middle: float) -> float:
    from scipy.optimize import brentq

    middle = max(middle, 1e-300)
    return float(brentq(lambda c: math.expm1(-c * middle) / math.expm1(-c) - 0.5, 1e-9, 1 / middle, xtol=1e-14))


@dataclass(frozen=True)
class Scale:
    """A criterion's value function, ready to use. Its swing prices the move from `worst` to `best`."""

    criterion: Criterion
    function: ValueFunction
    unit: str
    worst: Level
    best: Level
    observed: tuple[float, float] | None
    """The lowest and highest level among the alternatives; None for categories."""

    @property
    def name(self) -> str:
        return self.criterion.name

    @property
    def categorical(self) -> bool:
        """Whether its levels are named categories."""
        return self.function.levels is not None

    @property
    def moving(self) -> bool:
        """Whether its range follows the results, so that an edit can change what its swing means."""
        return self.function.observed and self.criterion.frozen_range is None

    @property
    def span(self) -> float:
        """From worst to best, in the metric's unit; 0 for categories, or when there is no range."""
        if isinstance(self.worst, str) or isinstance(self.best, str):
            return 0.0
        equal = math.isclose(self.worst, self.best, rel_tol=1e-12)
        return 0.0 if equal else self.best - self.worst

    @functools.cached_property
    def middle(self) -> float | None:
        """How far from worst to best the midvalue lies, if there is one and the range holds it."""
        if self.function.midvalue is None or not self.span:
            return None
        middle = (self.function.midvalue - float(self.worst)) / self.span
        return middle if 0 < middle < 1 else None

    @property
    def linear(self) -> bool:
        """Whether it is one straight line between two different ends."""
        return self.function.form in ("linear", "curve") and self.middle is None and bool(self.span)

    def shown(self, level: Level) -> str:
        """A level with its unit."""
        return amount(level, self.unit)

    @property
    def ends(self) -> tuple[str, str]:
        """Worst and best in words, with as many digits as it takes to tell them apart."""
        return apart(self.worst, self.best, self.unit)

    @property
    def swing_text(self) -> str:
        """The move that the swing prices: "from 18 days a year to 0 days a year"."""
        return "from {} to {}".format(*self.ends)

    def samples(self, cells: Sequence[Any] | NDArray[Any]) -> Floats:
        """Replications as numbers that can be averaged: levels as they are, and categories as their values."""
        if self.function.levels is None:
            return np.asarray(cells, dtype=float)
        values = {category(level): value for level, value in self.function.levels.items()}
        for cell in cells:
            if category(cell) not in values:
                remedy = suggestion(str(cell), self.function.levels)
                raise InputError(f"'{category(cell)}' is not a level of criterion '{self.name}'. {remedy}")
        return np.array([values[category(cell)] for cell in cells])

    def value(self, mean: ArrayLike) -> Floats:
        """The value, 0-100, at the mean of `samples`."""
        x, function = np.asarray(mean, dtype=float), self.function
        if function.levels is not None:
            return x
        if function.points is not None:
            levels, values = zip(*sorted(function.points), strict=True)
            return np.asarray(np.interp(x, levels, values))
        if not self.span:
            return self._step(x)
        position = np.clip((x - float(self.worst)) / self.span, 0, 1) + 0.0
        return 100 * (position if self.middle is None else exponential(position, self.middle))

    def value_on_own_range(self, means: Floats) -> Floats:
        """The values of [..., alternative] means, where each set of alternatives fixes the observed ends afresh."""
        function, sign = self.function, 1 if self.function.better == "higher" else -1
        gains = sign * means
        worst = gains.min(axis=-1, keepdims=True) if function.worst is None else sign * function.worst
        best = gains.max(axis=-1, keepdims=True) if function.best is None else sign * function.best
        span = best - worst
        empty = span <= 1e-12 * np.abs(best)
        position = np.clip((gains - worst) / np.where(empty, 1, span), 0, 1)
        position = np.where(empty, float(function.worst is None), position)
        return 100 * (position if self.middle is None else exponential(position, self.middle))

    def curve(self) -> tuple[Floats, Floats]:
        """Levels and values that draw a numeric function, over its own range and the alternatives'."""
        corners = [level for level, _ in self.function.points or ()] or [float(self.worst), float(self.best)]
        inner = np.linspace(min(corners), max(corners), 81) if self.middle is not None else np.empty(0)
        levels = np.unique([*corners, *inner, *(self.observed or ())])
        return levels, self.value(levels)

    def _step(self, x: Floats) -> Floats:
        """With no range between the ends, only a fixed end can tell levels apart."""
        function = self.function
        gain = (x - float(self.best)) * (1 if function.better == "higher" else -1)
        slack = 1e-12 * abs(float(self.best))
        if function.worst is not None:
            return np.where(gain > slack, 100.0, 0.0)
        return np.full(x.shape, 100.0) if function.best is None else np.where(gain >= -slack, 100.0, 0.0)


def make_scale(criterion: Criterion, unit: str, means: ArrayLike) -> Scale:
    """The criterion's scale, given every alternative's mean level."""
    function = criterion.value or ValueFunction.model_validate(_DIRECT)
    unit = criterion.unit or unit or ("points" if criterion.value is None else "")
    if function.levels is not None:
        by_value = sorted(function.levels, key=function.levels.__getitem__)
        return Scale(criterion, function, unit, by_value[0], by_value[-1], None)
    observed = (float(np.min(np.asarray(means))), float(np.max(np.asarray(means))))
    if function.points is not None:
        points = sorted(function.points, key=lambda point: point[1])
        return Scale(criterion, function, unit, points[0][0], points[-1][0], observed)
    return Scale(criterion, function, unit, *_ends(function, criterion.frozen_range or observed), observed)


def _ends(function: ValueFunction, seen: tuple[float, float]) -> tuple[float, float]:
    """An observed end never crosses a fixed one: if every alternative is past it, the range is empty."""
    worse, better = (min, max) if function.better == "higher" else (max, min)
    if function.worst is not None:
        return function.worst, better(*seen, function.worst) if function.best is None else function.best
    if function.best is not None:
        return worse(*seen, function.best), function.best
    return worse(seen), better(seen)

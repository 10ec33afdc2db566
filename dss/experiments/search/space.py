"""The designs that a search may try. Every parameter is an axis of levels, so a design is a point on a lattice."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from dss.common.errors import InputError
from dss.common.formatting import number, round_step, tidy, words
from dss.experiments.what_if.slider_ranges import SliderRange, balanced
from dss.study.experiments import Search, SumLimit, Variable

Point = tuple[int, ...]
"""The position of a level on each axis."""

_STEPS = 200
"""A range with no step is cut into at least this many round steps."""
_MOST_STEPS = 10**9


@dataclass(frozen=True)
class Axis:
    """The levels of one searched parameter: listed, or in even steps from `low`."""

    slider: SliderRange
    size: int
    levels: tuple[Any, ...] | None = None
    low: float = 0.0
    step: float = 1.0

    def level(self, position: int) -> Any:
        """The parameter's value at a position."""
        if self.levels is not None:
            return self.levels[position]
        value = tidy(round(self.low + position * self.step, 11 - math.floor(math.log10(self.step))))
        return int(value) if value.is_integer() and abs(value) < 1e15 else value

    def nearest(self, value: Any) -> int:
        """The position of the level nearest to `value`, or the middle if none is near."""
        if self.levels is not None and value in self.levels:
            return self.levels.index(value)
        if self.levels is not None or not isinstance(value, int | float):
            return self.size // 2
        return round(min(max((value - self.low) / self.step, 0), self.size - 1))

    def ends(self) -> tuple[float, float]:
        """The least and the greatest level."""
        levels = self.levels or (self.level(0), self.level(self.size - 1))
        return min(levels), max(levels)


class Space:
    """Every design that a search may try: an axis for each parameter, and any limits on their sums."""

    def __init__(self, search: Search, sliders: Mapping[str, SliderRange]) -> None:
        self.axes = {key: _axis(key, variable, sliders) for key, variable in search.parameters.items()}
        self.sizes = [axis.size for axis in self.axes.values()]
        self.limits, self._sliders = search.limits, sliders
        for index, limit in enumerate(self.limits):
            self._check(limit, index)

    @property
    def size(self) -> int:
        """How many designs there are, before any limit on sums."""
        return math.prod(self.sizes)

    def design(self, point: Point) -> dict[str, Any]:
        """The parameters' values at a point, with any shares that must move to keep a total of 1."""
        levels = {key: axis.level(position) for (key, axis), position in zip(self.axes.items(), point, strict=True)}
        return balanced(levels, self._sliders)

    def nearest(self, values: Mapping[str, Any]) -> Point:
        """The point nearest to some parameters' values."""
        return tuple(axis.nearest(values.get(key)) for key, axis in self.axes.items())

    def excess(self, point: Point) -> float:
        """How far a design is outside the limits on sums; 0 if it is within them."""
        design = self.design(point) if self.limits else {}
        return sum(_outside(sum(design[key] for key in m.sum), m.at_least, m.at_most) for m in self.limits)

    def allowed(self) -> Iterator[Point]:
        """Every point within the limits on sums."""
        return (point for point in product(*map(range, self.sizes)) if not self.excess(point))

    def described(self, design: Mapping[str, Any]) -> str:
        """A design in words."""
        return "; ".join(f"{axis.slider.label} {axis.slider.shown(design[key])}" for key, axis in self.axes.items())

    def _check(self, limit: SumLimit, index: int) -> None:
        path, axes = ("search", "limits", index), [self.axes[key] for key in limit.sum]
        for axis in axes:
            if not all(isinstance(level, int | float) for level in axis.levels or ()):
                raise InputError(f"a limit adds up {axis.slider.label}, which is not a number. Take it out.", path=path)
        least, most = (sum(ends) for ends in zip(*(axis.ends() for axis in axes), strict=True))
        crossed = limit.at_least is not None and _outside(limit.at_least, None, limit.at_most)
        if crossed or _outside(least, None, limit.at_most) or _outside(most, limit.at_least, None):
            total = f"{' + '.join(axis.slider.label for axis in axes)} runs from {number(least)} to {number(most)}"
            raise InputError(f"no design can meet a limit: {total}. Loosen it, or widen the ranges.", path=path)


def _outside(value: float, at_least: float | None, at_most: float | None) -> float:
    """How far `value` is beyond its bounds, as a share of the bound that it breaks."""
    gaps = [sign * (value - end) / (abs(end) or 1) for end, sign in ((at_least, -1), (at_most, 1)) if end is not None]
    return sum(gap for gap in gaps if gap > 1e-9)


def variable_for(slider: SliderRange) -> Variable:
    """A first range to search: the one that a slider would have."""
    return (
        Variable(levels=slider.choices)
        if slider.choices
        else Variable(low=slider.low, high=slider.high, step=slider.step)
    )


def slider_for(key: str, sliders: Mapping[str, SliderRange]) -> SliderRange:
    """A search may also give levels to what no slider could move, such as a whole distribution."""
    inner = next((slider for other, slider in sliders.items() if other == f"{key}.mean"), None)
    label = inner.label.removesuffix(": mean") if inner else words(key.replace(".", " "))
    return sliders.get(key) or SliderRange(key, label, None, inner.unit if inner else "")


def _axis(key: str, variable: Variable, sliders: Mapping[str, SliderRange]) -> Axis:
    slider, path = slider_for(key, sliders), ("search", "parameters", key)
    if variable.levels is not None or variable.low is None or variable.high is None:
        levels = _distinct(variable.levels or ())
        return Axis(slider, len(levels), levels)
    span = variable.high - variable.low
    if not 1e-100 < span < 1e100 or span / (variable.step or span) > _MOST_STEPS:
        raise InputError(f"{slider.label} has over {_MOST_STEPS:,} steps. Narrow it, or take longer steps.", path=path)
    step = variable.step or (1 if slider.whole else round_step(span, _STEPS))
    if slider.whole and not (float(step).is_integer() and variable.low.is_integer()):
        raise InputError(f"{slider.label} is a whole number, so its lowest level and its step must be too.", path=path)
    return Axis(slider, math.floor(tidy(span / step)) + 1, None, variable.low, step)


def _distinct(levels: Sequence[Any]) -> tuple[Any, ...]:
    return tuple({repr(level): level for level in levels}.values())

"""The replicated two-level factorial: each effect is found within a replication, and its interval across them."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.statistics.findings import (
    Finding,
    Floats,
    Row,
    Step,
    figure,
    headed,
    interval_cells,
    interval_steps,
    level,
    observations,
)
from dss.statistics.intervals import MeanInterval, mean_interval

Point = tuple[bool, ...]
"""For each factor, whether it is at its altered setting (+) and not its base (−)."""
FEWEST_FACTORS, MOST_FACTORS = 2, 6


@dataclass(frozen=True)
class Effect:
    factors: tuple[str, ...]
    by_replication: Floats
    interval: MeanInterval

    @property
    def name(self) -> str:
        return " × ".join(self.factors)

    @property
    def significant(self) -> bool:
        return not self.interval.covers(0)


@dataclass(frozen=True)
class Factorial(Finding):
    factors: tuple[str, ...]
    effects: tuple[Effect, ...]
    """Main effects first, then interactions by their order."""

    def conclusion(self, unit: str = "") -> str:
        shown = sorted((e for e in self.effects if e.significant), key=lambda effect: -abs(effect.interval.mean))
        confidence = level(self.effects[0].interval.confidence)
        if not shown:
            return f"No effect is demonstrated: every {confidence} interval covers zero."
        largest = shown[0].interval
        return (
            f"{listing(effect.name for effect in shown)} {'has an effect' if len(shown) == 1 else 'have effects'} "
            f"with {confidence} confidence; {'it' if len(shown) == 1 else shown[0].name} "
            f"{'raises' if largest.mean > 0 else 'lowers'} the response by {largest.shown(abs(largest.mean), unit)}."
        )

    def warnings(self) -> Iterator[str]:
        if not any(effect.interval.sd for effect in self.effects):
            yield "Every replication gives the same effects, so the intervals have no width."
        elif (by_chance := len(self.effects) * (1 - self.effects[0].interval.confidence)) > 0.5:
            yield f"Of {len(self.effects)} intervals, about {by_chance:.0f} would exclude zero by chance alone."

    def table(self) -> list[Row]:
        return [
            {"Term": effect.name}
            | interval_cells(effect.interval, "Effect")
            | {"Significant": "yes" if effect.significant else "no"}
            for effect in self.effects
        ]

    def steps(self) -> Iterator[Step]:
        divisor = 2 ** (len(self.factors) - 1)
        for effect in self.effects:
            values = "; ".join(map(figure, effect.by_replication[:10])) + "; …" * (len(effect.by_replication) > 10)
            first = Step("In each replication", f"x = Σ sign × response / {divisor} = {values}")
            yield from headed(effect.name, [first, *interval_steps(effect.interval)])

    def data(self) -> dict[str, Any]:
        return {
            "effects": [
                {"factors": list(effect.factors), **effect.interval.data(), "significant": effect.significant}
                for effect in self.effects
            ]
        }


def design_points(factors: Sequence[str]) -> list[Point]:
    """All 2^k points, the first factor changing fastest."""
    if not FEWEST_FACTORS <= len(factors) <= MOST_FACTORS:
        raise InputError(
            f"a factorial takes {FEWEST_FACTORS} to {MOST_FACTORS} factors, but this has {len(factors)}. "
            f"{'Add a factor' if len(factors) < FEWEST_FACTORS else 'Choose fewer, or use factor screening'}."
        )
    return [point[::-1] for point in itertools.product((False, True), repeat=len(factors))]


def point_name(factors: Sequence[str], point: Point) -> str:
    return ", ".join(f"{factor} {'+' if altered else '−'}" for factor, altered in zip(factors, point, strict=True))


def factorial_effects(
    factors: Sequence[str], responses: Mapping[Point, ArrayLike], confidence: float = 0.95
) -> Factorial:
    """Every main effect and interaction, from each point's responses in order of replication."""
    points = design_points(factors)
    counts = {point: np.size(responses.get(point, ())) for point in points}
    fewest, most = min(points, key=counts.__getitem__), max(points, key=counts.__getitem__)
    if counts[fewest] != counts[most]:
        raise InputError(
            f"the design is unbalanced: ({point_name(factors, fewest)}) has {counted(counts[fewest], 'replication')} "
            f"and ({point_name(factors, most)}) has {counts[most]:,}. Run all {len(points)} points equally often."
        )
    table = np.array([observations(responses.get(point, ()), point_name(factors, point)) for point in points])
    signs, scale = np.where(points, 1.0, -1.0), float(np.abs(table).max())
    effects = []
    for order in range(1, len(factors) + 1):
        for term in itertools.combinations(range(len(factors)), order):
            values = signs[:, term].prod(axis=1) @ table / (len(points) / 2)
            effects.append(
                Effect(tuple(factors[i] for i in term), values, mean_interval(values, confidence, scale=scale))
            )
    return Factorial(tuple(factors), tuple(effects))

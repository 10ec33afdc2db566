"""The replicated two-level factorial: each effect is found within a replication, and its interval across them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import design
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
from dss.statistics.intervals import Interval, MeanInterval, deviation, mean_interval, welch_interval

Point = tuple[bool, ...]
"""For each factor, whether it is at its altered setting (+) and not its base (−)."""
FEWEST_FACTORS, MOST_FACTORS = 2, 6


@dataclass(frozen=True)
class Effect:
    """A main effect or an interaction, with its interval."""

    factors: tuple[str, ...]
    by_replication: Floats
    interval: MeanInterval

    @property
    def name(self) -> str:
        return " × ".join(self.factors)

    @property
    def significant(self) -> bool:
        """Whether its interval excludes zero."""
        return not self.interval.covers(0)


@dataclass(frozen=True)
class Factorial(Finding):
    """The effects of a replicated full factorial."""

    factors: tuple[str, ...]
    effects: tuple[Effect, ...]
    """Main effects first, then interactions by their order."""
    paired: bool
    """Whether it is known which runs belong to one replication."""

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
        if not self.paired:
            yield (
                "The table does not number its replications, so the runs are taken as independent. If they share "
                "random numbers, add a column 'replication'."
            )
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
            interval: Interval = effect.interval
            if not self.paired:
                error = f"se = √Σ(S² / R) / {divisor} = {figure(interval.standard_error)}"
                first = Step("Effect", f"Σ sign × mean / {divisor} = {figure(interval.mean)}; {error}")
                interval = Interval(interval.mean, interval.standard_error, interval.degrees, interval.confidence)
            yield from headed(effect.name, [first, *interval_steps(interval)])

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
    return list(map(tuple, (design(len(factors), 2 ** len(factors)).matrix > 0).tolist()))


def point_name(factors: Sequence[str], point: Point) -> str:
    """As in "A +, B −"."""
    return ", ".join(f"{factor} {'+' if altered else '−'}" for factor, altered in zip(factors, point, strict=True))


def factorial_effects(
    factors: Sequence[str], responses: Mapping[Point, ArrayLike], confidence: float = 0.95, *, paired: bool = True
) -> Factorial:
    """Every main effect and interaction, from each point's responses.

    If they are `paired`, they come in order of replication, and each effect is found within each replication.
    Otherwise their order means nothing, and the intervals are Welch's.
    """
    points = design_points(factors)
    counts = {point: np.size(responses.get(point, ())) for point in points}
    fewest, most = min(points, key=counts.__getitem__), max(points, key=counts.__getitem__)
    if counts[fewest] != counts[most]:
        raise InputError(
            f"the design is unbalanced: ({point_name(factors, fewest)}) has {counted(counts[fewest], 'replication')} "
            f"and ({point_name(factors, most)}) has {counts[most]:,}. Run all {len(points)} points equally often."
        )
    table = np.array([observations(responses.get(point, ()), point_name(factors, point)) for point in points])
    found, count = Effects(design(len(factors), len(points)), table), table.shape[1]
    variances = [deviation(row) ** 2 / count / (len(points) / 2) ** 2 for row in table]
    effects = []
    for term, values in zip(found.design.terms, found.by_replication, strict=True):
        interval = mean_interval(values, confidence, scale=float(np.abs(table).max()))
        if not paired:
            welch = welch_interval(interval.mean, variances, [count - 1] * len(points), confidence)
            interval = MeanInterval(**vars(welch), count=count, sd=welch.standard_error * math.sqrt(count))
        effects.append(Effect(tuple(factors[i] for i in term), values, interval))
    return Factorial(tuple(factors), tuple(effects), paired)

"""Differences between designs: paired or independent, with Bonferroni's correction where there are several."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from dss.common.errors import InputError, suggestion
from dss.common.formatting import counted, listing, number
from dss.statistics.findings import (
    Finding,
    Floats,
    Row,
    Samples,
    Step,
    checked,
    figure,
    headed,
    interval_cells,
    interval_steps,
    level,
    probability,
)
from dss.statistics.intervals import Interval, MeanInterval, check_confidence, deviation, mean_interval, welch_interval

ALL_PAIRS_UP_TO = 8
"""With more designs than this, each is compared with the first only."""


@dataclass(frozen=True)
class Difference:
    """The first design's mean minus the second's."""

    first: str
    second: str
    interval: Interval
    method: Literal["paired", "welch"]

    @property
    def name(self) -> str:
        return f"{self.first} − {self.second}"

    @property
    def significant(self) -> bool:
        """Whether its interval excludes zero."""
        return not self.interval.covers(0)

    @property
    def higher_first(self) -> tuple[str, str]:
        """The two designs' names, the one with the higher mean first."""
        return (self.first, self.second) if self.interval.mean > 0 else (self.second, self.first)

    def steps(self) -> Iterator[Step]:
        """The working."""
        if self.method == "paired":
            yield Step("Differences", f"x = {self.name}, within each replication")
        else:
            yield Step("Difference of means", figure(self.interval.mean))
            yield Step("Standard error", f"se = √(S₁²/R₁ + S₂²/R₂) = {figure(self.interval.standard_error)}")
            welch = f"ν = (u₁ + u₂)² / (u₁²/(R₁ − 1) + u₂²/(R₂ − 1)) = {figure(self.interval.degrees)}, with u = S²/R"
            yield Step("Welch's degrees of freedom", welch)
        yield from interval_steps(self.interval)


@dataclass(frozen=True)
class Comparison(Finding):
    """Differences between designs, whose intervals hold together."""

    differences: tuple[Difference, ...]
    confidence: float
    """That all the intervals hold at once."""
    notes: tuple[str, ...] = ()

    def conclusion(self, unit: str = "") -> str:
        if len(self.differences) == 1:
            return self._of_two(self.differences[0], unit)
        shown = [difference for difference in self.differences if difference.significant]
        overall = f"with {level(self.confidence)} confidence overall"
        if not shown:
            return f"None of the {len(self.differences):,} differences is demonstrated {overall}."
        names = dict.fromkeys(name for each in self.differences for name in (each.first, each.second))
        extremes = [
            f"; {name} is {word} than every other"
            for side, word in ((1, "lower"), (0, "higher"))
            for name in names
            if sum(each.higher_first[side] == name for each in shown) == len(names) - 1
        ]
        verb = "is" if len(shown) == 1 else "are"
        return (
            f"{len(shown):,} of {len(self.differences):,} differences {verb} demonstrated {overall}{''.join(extremes)}."
        )

    def _of_two(self, difference: Difference, unit: str) -> str:
        interval, (higher, lower) = difference.interval, difference.higher_first
        gap = interval.shown(abs(interval.mean), unit)
        if not interval.standard_error:
            verdict = f"{lower} is lower than {higher} by {gap}" if interval.mean else f"{lower} equals {higher}"
            return f"{verdict} in every replication, so there is no variation to test."
        ends = f"the {level(self.confidence)} interval for {difference.name} is {interval.ends(unit)}"
        if difference.significant:
            return f"{lower} is lower than {higher} by {gap}: {ends}."
        return f"No difference is demonstrated: {ends}, which covers zero."

    def warnings(self) -> Iterator[str]:
        yield from self.notes
        fixed = [each.name for each in self.differences if not each.interval.standard_error]
        if fixed and len(self.differences) > 1:
            yield f"The difference is the same in every replication for {listing(fixed, 3)}, so it has no p-value."

    def table(self) -> list[Row]:
        return [
            {"Pair": each.name}
            | interval_cells(each.interval, "Difference")
            | {"p": probability(self._p(each)), "Lower": each.higher_first[1] if each.significant else "cannot tell"}
            for each in self.differences
        ]

    def steps(self) -> Iterator[Step]:
        count = len(self.differences)
        if count > 1:
            each = level(self.differences[0].interval.confidence)
            yield Step(
                "Bonferroni", f"{count:,} intervals at 1 − α/{count:,} = {each} each; every p is times {count:,}"
            )
        for difference in self.differences:
            yield from headed(difference.name if count > 1 else "", difference.steps())

    def data(self) -> dict[str, Any]:
        return {
            "differences": [
                {"first": each.first, "second": each.second, "method": each.method, "count": None, "sd": None}
                | each.interval.data()
                | {"degrees": each.interval.degrees, "p": self._p(each), "significant": each.significant}
                for each in self.differences
            ]
        }

    def _p(self, difference: Difference) -> float | None:
        p = difference.interval.p_value()
        return None if p is None else min(1.0, p * len(self.differences))


def compare(
    samples: Samples, *, paired: bool, against: str | None = None, confidence: float = 0.95, notes: Sequence[str] = ()
) -> Comparison:
    """Intervals for every pair of designs, or for each design minus `against`, that hold together at `confidence`."""
    check_confidence(confidence)
    arrays, notes = checked(samples), list(notes)
    if len(arrays) < 2:
        raise InputError(f"a comparison needs two designs, but there is only {listing(arrays)}. Add a second.")
    if against is None and len(arrays) > ALL_PAIRS_UP_TO:
        against = next(iter(arrays))
        notes.append(f"{counted(len(arrays), 'design')} make too many pairs, so each is compared with {against}.")
    if against is None:
        pairs = list(itertools.combinations(arrays, 2))
    elif against in arrays:
        pairs = [(name, against) for name in arrays if name != against]
    else:
        raise InputError(f"there is no design '{against}'. {suggestion(against, arrays)}")
    each = 1 - (1 - confidence) / len(pairs)
    differences = (
        Difference(a, b, paired_difference(arrays[a], arrays[b], each, (a, b)), "paired")
        if paired
        else Difference(a, b, independent_difference(arrays[a], arrays[b], each), "welch")
        for a, b in pairs
    )
    return Comparison(tuple(differences), confidence, tuple(notes))


def paired_difference(first: Floats, second: Floats, confidence: float, names: tuple[str, str]) -> MeanInterval:
    """Student's interval for the mean difference within pairs."""
    if len(first) != len(second):
        raise InputError(
            f"'{names[0]}' has {number(len(first))} values and '{names[1]}' has {number(len(second))}, so they cannot "
            "be paired. Give both the same replications, or compare them as independent designs."
        )
    return mean_interval(first - second, confidence, scale=float(np.abs(first).max()))


def independent_difference(first: Floats, second: Floats, confidence: float) -> Interval:
    """Welch's interval. Testing the variances first, to pool them if they pass, would raise more false alarms."""
    gap = 0.0 if math.isclose(first.mean(), second.mean(), rel_tol=1e-14) else float(first.mean() - second.mean())
    variances = [deviation(values) ** 2 / len(values) for values in (first, second)]
    return welch_interval(gap, variances, [len(first) - 1, len(second) - 1], confidence)

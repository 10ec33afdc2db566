"""Scenario discovery: a rule in one or two parameters for where an option leads.

As in PRIM (Bryant and Lempert, "Thinking inside the box", 2010), a rule is a box. Here each side in turn is set to give
the highest correlation between lying in the box and leading. Precision and coverage are cross-validated.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from dss.common.formatting import round_step, tidy
from dss.decision.scales import Floats
from dss.decision.uncertainty.inputs import UncertainInput

Flags = NDArray[np.bool_]

MOST_SAMPLES = 2_048
_CUTS = 32
_FOLDS = 4
_FALSE_ALARMS = 0.005
_LEAST_PRECISION, _LEAST_COVERAGE = 0.3, 0.3
_COST_OF_A_BOUND = 0.6
"""Each bound must raise the correlation by this many of its standard errors."""


@dataclass(frozen=True, eq=False)
class Clause:
    """One parameter lies from `low` to `high`, either of which may be open, or is at one of some levels."""

    input: UncertainInput
    low: float | None = None
    high: float | None = None
    positions: tuple[int, ...] = ()

    @property
    def levels(self) -> list[Any]:
        """The levels that meet it, for a parameter that has levels."""
        return [self.input.levels[position] for position in self.positions]

    @property
    def span(self) -> tuple[float, float]:
        """Its ends, with the lowest or highest sampled value for one that is open."""
        values = self.input.values
        return float(values.min()) if self.low is None else self.low, float(
            values.max()
        ) if self.high is None else self.high

    def holds(self, values: Floats) -> Flags:
        """Which of the parameter's values meet it."""
        if self.positions:
            return np.isin(values, self.positions)
        return (values >= (-np.inf if self.low is None else self.low)) & (
            values <= (np.inf if self.high is None else self.high)
        )


@dataclass(frozen=True)
class Condition:
    """Where an option leads. Both shares are measured on samples that were held out of the fit."""

    option: str
    when: tuple[Clause, ...]
    precision: float
    """Of the samples that meet the rule, the share in which the option leads."""
    coverage: float
    """Of the samples in which the option leads, the share that meet the rule."""
    samples: int
    """How many samples meet the rule: those that the precision rests on."""


class RuleFinder:
    """Holds every clause that a rule may use, with the samples that meet it."""

    def __init__(self, inputs: Sequence[UncertainInput]) -> None:
        self._clauses = [clause for each in inputs for clause in _clauses(each)]
        self._met = np.array([c.holds(c.input.values[:MOST_SAMPLES]) for c in self._clauses], np.float32)
        self._bounds = np.array([1 + (c.low is not None and c.high is not None) for c in self._clauses])
        self._keys = np.unique([clause.input.key for clause in self._clauses], return_inverse=True)[1]

    def condition(self, option: str, leads: Flags) -> Condition | None:
        """The best rule for the samples in which `option` leads, or None if no rule holds on samples held out."""
        leads = leads[:MOST_SAMPLES]
        folds = np.arange(len(leads)) * _FOLDS // len(leads)
        rules = self._fit(leads, np.ones(len(leads), bool))
        trials = [self._fit(leads, folds != fold) for fold in range(_FOLDS)]
        held_out = np.zeros((2, len(leads)), bool)
        for fold, size in product(range(_FOLDS), range(2)):
            held_out[size, folds == fold] = self._met[trials[fold][size]][:, folds == fold].all(axis=0)
        # A second parameter must be picked whichever samples are held out, and must clearly do better on those.
        steady = all({*self._keys[both]} == {*self._keys[rules[1]]} for _, both in trials)
        simple, both = _correlation(held_out.sum(axis=1), (held_out & leads).sum(axis=1), leads)
        size = int(steady and both - simple > _COST_OF_A_BOUND / math.sqrt(len(leads)))
        predicted = held_out[size]
        hits, inside = int((predicted & leads).sum()), int(predicted.sum())
        precision, coverage = hits / max(inside, 1), hits / max(int(leads.sum()), 1)
        if precision < _LEAST_PRECISION or coverage < _LEAST_COVERAGE or not _associated(predicted, leads):
            return None
        return Condition(option, tuple(self._clauses[index] for index in rules[size]), precision, coverage, inside)

    def _fit(self, leads: Flags, used: Flags) -> tuple[list[int], list[int]]:
        """The clauses of the best rule in one parameter, and of the best in up to two."""
        first, merit = self._best(leads, used, None)
        rule, latest = [first], first
        for _ in range(3):
            other, both = self._best(leads, used, latest)
            if both <= merit + 1e-9:
                break
            rule, merit, latest = [latest, other], both, other
        return [first], sorted(rule, key=lambda index: self._keys[index] != self._keys[first])

    def _best(self, leads: Flags, used: Flags, beside: int | None) -> tuple[int, float]:
        """The best clause alone, or to stand beside another, with the penalised correlation that it gives."""
        within = used if beside is None else used & (self._met[beside] > 0)
        inside, hits = (self._met @ np.array([within, within & leads], np.float32).T).T.astype(float)
        bounds = self._bounds + (0 if beside is None else self._bounds[beside])
        merits = _correlation(inside, hits, leads[used]) - bounds * _COST_OF_A_BOUND / math.sqrt(used.sum())
        if beside is not None:
            merits[self._keys == self._keys[beside]] = -np.inf
        return int(merits.argmax()), float(merits.max())


def _correlation(inside: NDArray[Any], hits: NDArray[Any], leads: Flags) -> Floats:
    """Matthews' coefficient of each rule, from the samples that meet it and the leads among those."""
    count, leading = len(leads), float(leads.sum())
    spread = np.sqrt(leading * (count - leading) * inside * (count - inside))
    return np.asarray((count * hits - inside * leading) / np.maximum(spread, 1))


def _associated(predicted: Flags, leads: Flags) -> bool:
    """A binomial test that the option leads more often inside the rule, or less often outside it, than overall."""
    rate = float(leads.mean())
    inside = bdtrc((predicted & leads).sum() - 1, int(predicted.sum()), rate)
    outside = bdtrc((~predicted & ~leads).sum() - 1, int((~predicted).sum()), 1 - rate)
    return bool(min(inside, outside) < _FALSE_ALARMS)


def _clauses(each: UncertainInput) -> Iterator[Clause]:
    if count := len(each.levels):
        sizes = range(1, count) if count <= 6 else (1,)
        yield from (Clause(each, positions=some) for size in sizes for some in combinations(range(count), size))
        return
    cuts = _cuts(each)
    yield from (Clause(each, low=cut) for cut in cuts if cut > each.values.min())
    yield from (Clause(each, high=cut) for cut in cuts if cut < each.values.max())
    inner = [cut for cut in cuts if each.values.min() < cut < each.values.max()]
    yield from (Clause(each, low, high) for low, high in combinations(inner, 2))
    yield from (Clause(each, cut, cut) for cut in inner if each.whole)


def _cuts(each: UncertainInput) -> list[float]:
    """Round numbers that divide the samples about evenly."""
    if len(distinct := np.unique(each.values)) <= _CUTS / 2:
        return [float(value) for value in distinct]
    marks = np.quantile(each.values, np.linspace(0, 1, _CUTS + 1)[1:-1])
    step = max(round_step(float(np.ptp(marks) or np.ptp(distinct)), _CUTS), each.whole)
    return sorted({tidy(step * round(mark / step)) for mark in marks.tolist()})

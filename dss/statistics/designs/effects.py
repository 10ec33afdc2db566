"""The effects of a two-level design, the error that they are tested against, and the test for curvature."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from dss.statistics.designs.two_level import Design, Integers, Term
from dss.statistics.findings import Floats
from dss.statistics.intervals import Interval, half_width, mean_interval, t_quantile

CONFIDENCE = 0.95
_ROUNDING = 1e-12
"""An effect below this share of the largest response is rounding error."""


@dataclass(frozen=True)
class EffectError:
    """The standard error of an effect, and where the estimate comes from."""

    standard_error: float
    degrees: float
    contrasts: int
    source: Literal["Lenth", "replications", "centre points", "unused columns"]

    @property
    def t(self) -> float:
        """The critical value of Student's t."""
        return t_quantile(self.degrees, CONFIDENCE)

    @property
    def margin(self) -> float:
        """The margin of error: t standard errors. A larger effect is significant."""
        return self.t * self.standard_error

    @property
    def simultaneous_margin(self) -> float:
        """The margin of error that noise passes in none of the contrasts, with the same confidence."""
        return t_quantile(self.degrees, CONFIDENCE ** (1 / self.contrasts)) * self.standard_error


def lenth(effects: Floats) -> EffectError:
    """The pseudo standard error, which takes the small effects for noise.

    From Lenth, "Quick and easy analysis of unreplicated factorials" (1989).
    """
    sizes = np.abs(effects)
    small = sizes[sizes < 2.5 * 1.5 * np.median(sizes)]
    return EffectError(1.5 * float(np.median(small)) if len(small) else 0.0, len(sizes) / 3, len(sizes), "Lenth")


@dataclass(frozen=True, eq=False)
class CentrePoints:
    """Runs with the numeric factors midway between their levels."""

    matrix: Integers
    """[run, factor]: 0 for a factor at its middle, and −1 or 1 for one that has none."""
    responses: Floats
    """[run, replication]"""


@dataclass(frozen=True, eq=False)
class Effects:
    """The responses of a two-level design, and the effects that they show."""

    design: Design
    responses: Floats
    """[run, replication], with the runs in the design's order."""
    paired: bool = False
    """Whether a replication has the same random numbers in every run."""
    centre: CentrePoints | None = None

    @property
    def replications(self) -> int:
        return int(self.responses.shape[1])

    @cached_property
    def rounding(self) -> float:
        """The size below which an effect is rounding error."""
        return _ROUNDING * float(np.abs(self.responses).max())

    @cached_property
    def by_replication(self) -> Floats:
        """[term, replication]: each term's effect within each replication."""
        return np.array([self._contrast(term, self.responses) for term in self.design.terms])

    @cached_property
    def sizes(self) -> dict[Term, float]:
        """The mean response where a term's column is +1, less that where it is −1. The largest comes first."""
        means = zip(self.design.terms, self.cleaned(self.by_replication.mean(axis=1)).tolist(), strict=True)
        return dict(sorted(means, key=lambda item: -abs(item[1])))

    def of(self, term: Term) -> float:
        """The effect of any term, whichever of its aliases the contrast is named after."""
        return float(self._contrast(term, self.responses.mean(axis=1)))

    @cached_property
    def lenth(self) -> EffectError:
        """Lenth's estimate of the error, whichever estimate the effects are tested against."""
        return lenth(np.array(list(self.sizes.values())))

    @cached_property
    def error(self) -> EffectError:
        """From the differences between replications. Without any, the estimate with the most degrees of freedom."""
        runs, count = self.design.runs, self.responses.size

        def estimate(
            noise: Floats, degrees: int, source: Literal["replications", "centre points", "unused columns"]
        ) -> EffectError:
            variance = float((self.cleaned(noise) ** 2).sum()) / max(degrees, 1)
            return EffectError(2 * math.sqrt(variance / count), degrees, len(self.sizes), source)

        noise = self.responses - self.responses.mean(axis=1, keepdims=True)
        centre_noise, centre_degrees = self._centre_noise
        if self.replications > 1:
            noise = np.append(noise - self.paired * noise.mean(axis=0), centre_noise)
            return estimate(noise, (runs - self.paired) * (self.replications - 1) + centre_degrees, "replications")
        estimates = [estimate(centre_noise, centre_degrees, "centre points"), self.lenth]
        if unused := runs - 1 - len(self.sizes):
            left = self.responses[:, 0] - self.predicted(self.design.matrix, self.design.terms)
            estimates.insert(0, estimate(left, unused, "unused columns"))
        return max(estimates, key=lambda each: each.degrees)

    @cached_property
    def curvature(self) -> Interval | None:
        """The mean response at the centre, less what straight lines between the levels give there.

        This is the test of Montgomery, "Design and Analysis of Experiments", for centre points in a 2^k design. None
        without centre points.
        """
        if (centre := self.centre) is None:
            return None
        lines = self.predicted(centre.matrix, self.design.terms[: self.design.factors])
        gap = float(self.cleaned(np.mean(centre.responses - lines[:, None])))
        shares = centre.matrix.mean(axis=0)
        if self.paired and self.replications > 1:
            straight = self.responses.mean(axis=0) + shares @ self.by_replication[: self.design.factors] / 2
            return mean_interval(self.cleaned(centre.responses.mean(axis=0) - straight), CONFIDENCE)
        ratio = 1 + shares @ shares + self.responses.size / centre.responses.size
        return Interval(gap, self.error.standard_error / 2 * math.sqrt(ratio), self.error.degrees, CONFIDENCE)

    @cached_property
    def inconsistent(self) -> set[Term]:
        """Terms whose own interval covers zero. Common random numbers leave some far noisier than the pooled error."""
        if not self.paired or self.replications == 1:
            return set()
        halves = half_width(self.by_replication.std(axis=1, ddof=1), self.replications, CONFIDENCE)
        return {term for term, half in zip(self.design.terms, halves, strict=True) if abs(self.sizes[term]) <= half}

    @cached_property
    def significant(self) -> list[Term]:
        """The terms whose effects pass the margin of error, largest first."""
        margin = self.error.margin
        return [term for term, size in self.sizes.items() if abs(size) > margin and term not in self.inconsistent]

    @cached_property
    def retained(self) -> Term:
        """The factors that appear in a significant term."""
        return tuple(sorted({factor for term in self.significant for factor in term}))

    def predicted(self, matrix: Integers, terms: list[Term]) -> Floats:
        """The response that the effects of `terms` predict for each row of coded levels."""
        parts = (self.of(term) / 2 * matrix[:, term].prod(axis=1) for term in terms)
        return np.asarray(self.responses.mean() + sum(parts, np.zeros(len(matrix))))

    def cell_means(self, factors: Term) -> dict[tuple[int, ...], float]:
        """The mean response at each combination of these factors' levels that was run."""
        cells, cell = np.unique(self.design.matrix[:, factors], axis=0, return_inverse=True)
        means = np.bincount(cell, self.responses.mean(axis=1)) / np.bincount(cell)
        return dict(zip(map(tuple, cells.tolist()), means.tolist(), strict=True))

    def cleaned(self, values: Floats | np.floating) -> Floats:
        """With rounding error put to zero."""
        return np.where(np.abs(values) <= self.rounding, 0.0, values)

    def _contrast(self, term: Term, responses: Floats) -> Floats:
        return self.cleaned(self.design.column(term) @ responses / (self.design.runs / 2))

    @cached_property
    def _centre_noise(self) -> tuple[Floats, int]:
        """How repeated centre points differ from their mean, and on how many degrees of freedom."""
        if self.centre is None or self.paired:
            return np.zeros(0), 0
        _, group = np.unique(self.centre.matrix, axis=0, return_inverse=True)
        means = np.bincount(group, self.centre.responses.mean(axis=1)) / np.bincount(group)
        return (self.centre.responses - means[group, None]).ravel(), self.centre.responses.size - len(means)

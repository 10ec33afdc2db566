"""The effects of a two-level design, and the margin that tells them from noise."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dss.statistics.designs.two_level import Design, Term
from dss.statistics.findings import Floats
from dss.statistics.intervals import half_width, t_quantile

CONFIDENCE = 0.95
_ROUNDING = 1e-12
"""An effect below this share of the largest response is rounding error."""


@dataclass(frozen=True)
class Margin:
    """An effect is significant beyond t standard errors."""

    standard_error: float
    degrees: float
    contrasts: int

    @property
    def t(self) -> float:
        return t_quantile(self.degrees, CONFIDENCE)

    @property
    def single(self) -> float:
        return self.t * self.standard_error

    @property
    def simultaneous(self) -> float:
        """The margin that noise passes in none of the contrasts, with the same confidence."""
        return t_quantile(self.degrees, CONFIDENCE ** (1 / self.contrasts)) * self.standard_error


def lenth(effects: Floats) -> Margin:
    """Lenth, "Quick and easy analysis of unreplicated factorials" (1989): the small effects are taken for noise."""
    sizes = np.abs(effects)
    small = sizes[sizes < 2.5 * 1.5 * np.median(sizes)]
    return Margin(1.5 * float(np.median(small)) if len(small) else 0.0, len(sizes) / 3, len(sizes))


@dataclass(frozen=True, eq=False)
class Effects:
    design: Design
    responses: Floats
    """[run, replication], with the runs in standard order."""
    paired: bool = False
    """Whether a replication has the same random numbers in every run."""

    @property
    def replications(self) -> int:
        return int(self.responses.shape[1])

    @cached_property
    def rounding(self) -> float:
        return _ROUNDING * float(np.abs(self.responses).max())

    @cached_property
    def by_replication(self) -> Floats:
        """[term, replication], by Yates's sums and differences."""
        sums = self.responses
        for _ in range(self.design.runs.bit_length() - 1):
            sums = np.concatenate([sums[0::2] + sums[1::2], sums[1::2] - sums[0::2]])
        terms = self.design.terms
        signs = np.array([[self.design.sign(term)] for term in terms])
        return self.cleaned(signs * sums[[self.design.contrast(term) for term in terms]] / (self.design.runs / 2))

    @cached_property
    def sizes(self) -> dict[Term, float]:
        """The mean response where a term's column is +1, less that where it is −1. The largest comes first."""
        means = zip(self.design.terms, self.cleaned(self.by_replication.mean(axis=1)).tolist(), strict=True)
        return dict(sorted(means, key=lambda item: -abs(item[1])))

    def of(self, term: Term) -> float:
        """The effect of any term, whichever of its aliases the contrast is named after."""
        return float(self.cleaned(self.design.column(term) @ self.responses.mean(axis=1) / (self.design.runs / 2)))

    @cached_property
    def lenth(self) -> Margin:
        return lenth(np.array(list(self.sizes.values())))

    @cached_property
    def margin(self) -> Margin:
        """From the differences between replications, or without any, Lenth's."""
        if self.replications == 1:
            return self.lenth
        noise = self.responses - self.responses.mean(axis=1, keepdims=True)
        noise = self.cleaned(noise - self.paired * noise.mean(axis=0))
        degrees = (self.design.runs - self.paired) * (self.replications - 1)
        return Margin(2 * math.sqrt(float((noise**2).sum()) / degrees / noise.size), degrees, len(self.sizes))

    @cached_property
    def unsteady(self) -> set[Term]:
        """Terms whose own interval covers zero. Common random numbers leave some far noisier than the margin allows."""
        if not self.paired or self.replications == 1:
            return set()
        halves = half_width(self.by_replication.std(axis=1, ddof=1), self.replications, CONFIDENCE)
        return {term for term, half in zip(self.design.terms, halves, strict=True) if abs(self.sizes[term]) <= half}

    @cached_property
    def significant(self) -> list[Term]:
        margin = self.margin.single
        return [term for term, size in self.sizes.items() if abs(size) > margin and term not in self.unsteady]

    @cached_property
    def retained(self) -> Term:
        """The factors that appear in a significant term."""
        return tuple(sorted({factor for term in self.significant for factor in term}))

    def cell_means(self, factors: Term) -> dict[tuple[int, ...], float]:
        """The mean response at each combination of these factors' levels that was run."""
        cells, cell = np.unique(self.design.matrix[:, factors], axis=0, return_inverse=True)
        means = np.bincount(cell, self.responses.mean(axis=1)) / np.bincount(cell)
        return dict(zip(map(tuple, cells.tolist()), means.tolist(), strict=True))

    def cleaned(self, values: Floats) -> Floats:
        """With rounding error put to zero."""
        return np.where(np.abs(values) <= self.rounding, 0.0, values)

"""The analysis of variance of a screening, in the factors that it retains."""

import itertools
from dataclasses import dataclass
from typing import Any

from scipy.special import fdtrc

from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import Term
from dss.statistics.findings import Floats

_MOST_REGROUPED = 5


@dataclass(frozen=True)
class Source:
    """One term's line in the table. Its F and p are None if nothing is left over to compare it with."""

    term: Term
    effect: float
    squares: float
    f: float | None
    p: float | None


@dataclass(frozen=True, eq=False)
class Anova:
    """An analysis of variance, with its fitted values and residuals."""

    sources: list[Source]
    regrouped: bool
    """Whether the terms are the whole factorial in the retained factors."""
    block_squares: float
    block_degrees: int
    """Replications on common random numbers are blocks."""
    fitted: Floats
    residuals: Floats

    @property
    def residual_squares(self) -> float:
        return float((self.residuals**2).sum())

    @property
    def residual_degrees(self) -> int:
        return len(self.residuals) - 1 - len(self.sources) - self.block_degrees

    @property
    def total_squares(self) -> float:
        return sum(source.squares for source in self.sources) + self.block_squares + self.residual_squares

    @property
    def r_squared(self) -> float:
        """The share of the variation that the terms and blocks explain."""
        return 1 - self.residual_squares / self.total_squares if self.total_squares else 0.0

    def data(self, names: list[str]) -> dict[str, Any]:
        """For JSON. `names` are those of the sources."""
        terms = {
            name: {"effect": source.effect, "sum_of_squares": source.squares, "f": source.f, "p": source.p}
            for name, source in zip(names, self.sources, strict=True)
        }
        return {
            "terms": terms,
            "blocks": {"sum_of_squares": self.block_squares, "df": self.block_degrees},
            "residual": {"sum_of_squares": self.residual_squares, "df": self.residual_degrees},
            "r_squared": self.r_squared,
        }


def anova(effects: Effects) -> Anova:
    """The full factorial in the retained factors, if they are few and the runs fill its cells equally and repeatedly.

    Otherwise it has the significant terms and their factors' main effects.
    """
    kept, design = effects.retained, effects.design
    if 0 < len(kept) <= _MOST_REGROUPED and 2 ** len(kept) < effects.responses.size:
        terms = [term for order in range(len(kept)) for term in itertools.combinations(kept, order + 1)]
        if not any(design.column(term).sum() for term in terms):
            return fit_terms(effects, terms, regrouped=True)
    return fit_terms(effects, significant_terms(effects))


def significant_terms(effects: Effects) -> list[Term]:
    """The main effects of the retained factors (of all, if none is retained), then the significant interactions."""
    mains: list[Term] = [(factor,) for factor in effects.retained or range(effects.design.factors)]
    return mains + [term for term in effects.significant if len(term) > 1]


def fit_terms(effects: Effects, terms: list[Term], regrouped: bool = False) -> Anova:
    """The analysis of variance of orthogonal terms. Each has the sum of squares N × effect² / 4."""
    design, responses = effects.design, effects.responses
    sizes = [effects.of(term) for term in terms]
    blocks = effects.cleaned(responses.mean(axis=0) - responses.mean()) * effects.paired
    block_degrees = (effects.replications - 1) * effects.paired
    fitted = (effects.predicted(design.matrix, terms)[:, None] + blocks).ravel()
    residuals = effects.cleaned(responses.ravel() - fitted)
    degrees = responses.size - 1 - len(terms) - block_degrees
    error = float((residuals**2).sum()) / degrees if degrees else 0.0
    sources = []
    for term, size in zip(terms, sizes, strict=True):
        squares = responses.size * size**2 / 4
        f = squares / error if error else None
        sources.append(Source(term, size, squares, f, None if f is None else float(fdtrc(1, degrees, f))))
    return Anova(sources, regrouped, design.runs * float((blocks**2).sum()), block_degrees, fitted, residuals)

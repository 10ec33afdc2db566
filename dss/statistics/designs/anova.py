"""The analysis of variance of a screening, in the factors that it retains."""

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import Term
from dss.statistics.findings import Floats

_MOST_REGROUPED = 5


@dataclass(frozen=True)
class Source:
    """One term's line. Its F and p are None if nothing is left over to compare it with."""

    term: Term
    effect: float
    squares: float
    f: float | None
    p: float | None


@dataclass(frozen=True, eq=False)
class Anova:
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
    """The columns are orthogonal, so a term's sum of squares is N × effect² / 4, whatever else is in the model."""
    from scipy.special import fdtrc

    design, responses = effects.design, effects.responses
    terms, regrouped = _model(effects)
    sizes = [effects.of(term) for term in terms]
    blocks = effects.cleaned(responses.mean(axis=0) - responses.mean()) * effects.paired
    block_degrees = (effects.replications - 1) * effects.paired
    by_run = sum((size / 2 * design.column(term) for term, size in zip(terms, sizes, strict=True)), np.zeros(1))
    fitted = (responses.mean() + by_run[:, None] + blocks).ravel()
    residuals = effects.cleaned(responses.ravel() - fitted)
    degrees = responses.size - 1 - len(terms) - block_degrees
    error = float((residuals**2).sum()) / degrees if degrees else 0.0
    sources = []
    for term, size in zip(terms, sizes, strict=True):
        squares = responses.size * size**2 / 4
        f = squares / error if error else None
        sources.append(Source(term, size, squares, f, None if f is None else float(fdtrc(1, degrees, f))))
    return Anova(sources, regrouped, design.runs * float((blocks**2).sum()), block_degrees, fitted, residuals)


def _model(effects: Effects) -> tuple[list[Term], bool]:
    """The whole factorial in the retained factors, if they are few and the runs fill its cells more than once.

    Otherwise their main effects and the significant interactions; with none retained, every main effect.
    """
    kept = effects.retained
    cells = 2 ** len(kept)
    if 0 < len(kept) <= _MOST_REGROUPED and len(effects.cell_means(kept)) == cells < effects.responses.size:
        return [term for order in range(len(kept)) for term in itertools.combinations(kept, order + 1)], True
    mains = [(factor,) for factor in kept or range(effects.design.factors)]
    return mains + [term for term in effects.significant if len(term) > 1], False

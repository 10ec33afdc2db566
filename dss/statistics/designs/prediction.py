"""The best setting of the factors that the significant effects predict."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import fdtri

from dss.statistics.designs.anova import fit_terms, significant_terms
from dss.statistics.designs.effects import CONFIDENCE, Effects
from dss.statistics.designs.two_level import Term

_MOST_INTERACTING = 16
"""Every combination of the interacting factors is tried, so the smallest interactions past this many are left out."""


@dataclass(frozen=True)
class Prediction:
    """A setting of the retained factors and its predicted mean response, averaged over the other factors' levels."""

    at_high: dict[int, bool]
    """For each retained factor, by its position, whether it is at its high level."""
    mean: float
    low: float
    """With `high`, the 95% interval for that mean. NaN if the runs leave no degrees of freedom for error."""
    high: float


def best_setting(effects: Effects, *, maximise: bool) -> Prediction | None:
    """The best corner under the significant terms and their factors' main effects. None if nothing is significant.

    The same runs choose the setting and estimate its response, so a plain t interval would flatter it. This one is
    Scheffé's, ± √(p F) standard errors for p fitted coefficients, which holds for all settings at once. The runs chose
    the terms too, so on the worse side it also allows for every term short of the simultaneous margin being luck.
    """
    if not effects.retained:
        return None
    terms: list[Term] = []
    interacting: set[int] = set()
    for term in significant_terms(effects):
        if len(term) == 1 or len(interacting.union(term)) <= _MOST_INTERACTING:
            terms.append(term)
            interacting.update(term if len(term) > 1 else ())
    sign = 1 if maximise else -1
    alone = [1 if sign * effects.of((factor,)) > 0 else -1 for factor in range(effects.design.factors)]
    corners = np.tile(alone, (2 ** len(interacting), 1))
    corners[:, sorted(interacting)] = (np.arange(len(corners))[:, None] >> np.arange(len(interacting)) & 1) * 2 - 1
    predicted = effects.predicted(corners, terms)
    best = int(np.argmax(sign * predicted))
    high = {factor: bool(corners[best, factor] > 0) for factor in effects.retained}
    weak = [
        abs(size)
        for term in effects.significant
        if abs(size := effects.sizes[term]) <= effects.error.simultaneous_margin
    ]
    student, scheffe = _half_widths(effects, terms)
    mean = float(predicted[best])
    return Prediction(high, mean, *sorted((mean - sign * max(scheffe, student + sum(weak) / 2), mean + sign * scheffe)))


def _half_widths(effects: Effects, terms: list[Term]) -> tuple[float, float]:
    """Student's and Scheffé's, for the mean at a corner."""
    fit, coefficients, count = fit_terms(effects, terms), len(terms) + 1, effects.responses.size
    if not (degrees := fit.residual_degrees):
        return math.nan, math.nan
    variance = coefficients * fit.residual_squares / degrees / count
    # Common random numbers move all runs together: that leaves the effects alone, but not the mean.
    blocks = (
        fit.block_degrees and fdtri(1, fit.block_degrees, CONFIDENCE) * fit.block_squares / fit.block_degrees / count
    )
    student, scheffe = (math.sqrt(p * fdtri(p, degrees, CONFIDENCE) * variance + blocks) for p in (1, coefficients))
    return student, scheffe

"""An additive regression of the options' scores on the uncertain parameters, fitted by backfitting.

Each parameter's effect is a linear spline (Hastie and Tibshirani, "Generalized Additive Models", 1990). An effect
that an F test cannot tell from chance is left out.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import fdtrc

from dss.decision.scales import Floats
from dss.decision.uncertainty.inputs import UncertainInput

Term = tuple[str, ...]
"""One parameter's key, or two for their interaction."""

_FALSE_ALARMS = 0.02
"""About how often any single parameter is found to have an effect where none has."""
_KNOTS = (2, 4, 7, 13)
_SAMPLES_PER_KNOT = 8
_MOST_INTERACTING = 12
_PASSES = 5


@dataclass(frozen=True, eq=False)
class Effect:
    """What one term adds to each option's score in each sample."""

    basis: Floats
    """[sample, column]: orthonormal, and of mean 0."""
    fitted: Floats
    """[sample, option]"""


def candidate_bases(inputs: Sequence[UncertainInput]) -> dict[Term, list[Floats]]:
    """For each term, the bases to choose among, from the stiffest to the most flexible."""
    bases: dict[Term, list[Floats]] = {(each.key,): found for each in inputs if (found := _bases(each))}
    simple = {term[0]: found[0][:, 0] for term, found in bases.items() if found[0].shape[1] == 1}
    for first, second in combinations(simple if len(simple) <= _MOST_INTERACTING else (), 2):
        if (product := _orthonormal((simple[first] * simple[second])[:, None])).size:
            bases[first, second] = [product]
    return bases


def fit_effects(scores: Floats, bases: Mapping[Term, list[Floats]]) -> dict[Term, Effect]:
    """The terms that change how the options compare. `scores` is [sample, option], with each row's mean taken out."""
    effects: dict[Term, Effect] = {}
    residuals = scores - scores.mean(axis=0)
    # What is left of an exact fit is rounding, and backfitting's own error: no effect is sought in that.
    least_error = 1e-4 * float((residuals**2).sum(axis=0).max()) + 1e-12
    tests = {size: scores.shape[1] * sum(len(term) == size for term in bases) for size in (1, 2)}
    for _ in range(_PASSES):
        for term, choices in bases.items():
            if term in effects:
                residuals += effects.pop(term).fitted
            freedom = len(scores) - 1 - sum(effect.basis.shape[1] for effect in effects.values())
            basis = _best_basis(residuals, choices, freedom, _FALSE_ALARMS / tests[len(term)], least_error)
            if basis is not None:
                effects[term] = Effect(basis, basis @ (basis.T @ residuals))
                residuals -= effects[term].fitted
        if not effects:
            break
    return effects


def _best_basis(residuals: Floats, choices: list[Floats], freedom: int, level: float, least: float) -> Floats | None:
    """The basis with the lowest BIC, or None if no option's F test is significant at `level` on any basis."""
    total, count = np.einsum("so,so->o", residuals, residuals), len(residuals)
    best, lowest, significant = None, np.inf, False
    for basis in choices:
        if (columns := basis.shape[1]) < freedom / 2:
            explained = ((basis.T @ residuals) ** 2).sum(axis=0)
            errors = np.maximum(total - explained, least)
            ratio = (explained / errors).max() * (freedom - columns) / columns
            significant |= bool(fdtrc(columns, freedom - columns, ratio) < level)
            if (criterion := count * np.log(errors.sum()) + columns * np.log(count)) < lowest:
                best, lowest = basis, criterion
    return best if significant else None


def _bases(each: UncertainInput) -> list[Floats]:
    most = len(each.values) // _SAMPLES_PER_KNOT
    if 0 < len(each.levels) <= 2 * most:
        return [_orthonormal(np.eye(len(each.levels))[each.values.astype(int)])]
    found = []
    for count in (count for count in _KNOTS if count <= most):
        knots = np.unique(np.quantile(each.values, np.linspace(0, 1, count)))
        found.append(_orthonormal(np.array([np.interp(each.values, knots, peak) for peak in np.eye(len(knots))]).T))
    return found


def _orthonormal(columns: Floats) -> Floats:
    directions, sizes, _ = np.linalg.svd(columns - columns.mean(axis=0), full_matrices=False)
    return np.asarray(directions[:, sizes > 1e-8])

"""The value of information: what the expected score would gain if parameters were known before choosing.

For all parameters it is E[max score] - max E[score]. For one, the scores are first replaced by their regression on it
(Strong, Oakley and Brennan, "Estimating multiparameter partial expected value of perfect information from a
probabilistic sensitivity analysis sample", 2014). The maximum of noisy scores is biased upward, so the option is
chosen on one half of the replications and its gain is measured on the other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dss.decision.additive import TIE
from dss.decision.scales import Floats
from dss.decision.uncertainty.regression import Effect, Term

_STANDARD_ERRORS = 2.5
"""A gain in noisy scores is believed once it is this many standard errors above 0."""


@dataclass(frozen=True)
class Information:
    """Gains in points of score. One that cannot be told from noise is 0."""

    all: float
    """From knowing every parameter."""
    parameters: Mapping[str, float]
    """From knowing each parameter alone, the most valuable first."""
    at_most: float
    """E[max score] - max E[score] as it stands, which takes noise for information."""


def value_of_information(
    scores: Floats, halves: Floats | None, effects: Mapping[Term, Effect], keys: Sequence[str]
) -> Information:
    """`scores` is [sample, option]; `halves` is the same twice, for each half of the replications."""
    leader = int(scores.mean(axis=0).argmax())
    at_most = float((scores.max(axis=1) - scores[:, leader]).mean())
    parts = np.array([scores, scores]) if halves is None else halves
    means = parts.mean(axis=1, keepdims=True)
    residuals = parts - means - sum(effect.fitted for effect in effects.values())
    fitted = {term: each.fitted + each.basis @ (each.basis.T @ residuals) for term, each in effects.items()}

    def worth(estimates: Floats) -> float:
        gain = float(_gains(estimates, leader).mean())
        return min(gain, at_most) if gain > TIE else 0.0

    single = {key: worth(means + fitted[key,]) if (key,) in fitted else 0.0 for key in keys}
    # Noise spoils the choice and so lowers every estimate. The regression suffers less from it, but misses more.
    estimates = [*single.values(), worth(means + sum(fitted.values())) if fitted else 0.0]
    if halves is not None:
        gains = _gains(halves, leader)
        exact = np.abs(halves[0] - halves[1]).max() <= TIE
        if exact or gains.mean() > _STANDARD_ERRORS * gains.std() / np.sqrt(len(gains)):
            estimates.append(worth(halves))
    return Information(max(estimates), dict(sorted(single.items(), key=lambda item: -item[1])), at_most)


def _gains(halves: Floats, leader: int) -> Floats:
    """[sample]: the gain over `leader` of the option that one half prefers, as the other half measures it."""
    chosen = np.take_along_axis(halves, halves.argmax(axis=2, keepdims=True)[::-1], axis=2)[..., 0]
    return np.asarray((chosen - halves[..., leader]).mean(axis=0))

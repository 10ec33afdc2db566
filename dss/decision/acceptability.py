"""Rank acceptability: how often each option takes each rank when the weights are not known.

This is SMAA-2, as in Tervonen's JSMAA.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from dss.common import limits
from dss.common.errors import InputError
from dss.decision import additive
from dss.decision.noise import sampled_values
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats

Knowledge = Literal["any", "order", "band"]
"""What is taken as known of the weights: nothing, the order of the swings, or each swing to within a band."""

PAIRWISE_OPTIONS = 30
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Acceptability:
    """How the options rank over many random sets of weights."""

    shares: Floats
    """[option, rank]"""
    central_weights: Floats
    """[option, criterion]: the mean of the weights under which it is first; NaN if it never is."""
    compared: list[int]
    """The best-ranked options, for which pairwise wins are counted."""
    wins: Floats
    """[compared, compared]: the share of samples in which the row beats the column."""
    samples: int


def sample_weights(swings: Floats, count: int, knowledge: Knowledge, band: float, generator: Generator) -> Floats:
    """Weight vectors, uniform on the part of the simplex that `knowledge` allows. A criterion that is off stays off."""
    if knowledge == "band":
        return additive.normalised(swings * generator.uniform(1 - band, 1 + band, (count, len(swings))))
    on = swings > 0
    drawn = generator.dirichlet(np.ones(on.sum()), count)
    if knowledge == "order":
        # Equal swings state no order between them, so it is drawn afresh for each sample.
        _, tiers = np.unique(swings[on], return_inverse=True)
        places = np.argsort(tiers + generator.random(drawn.shape), axis=1)
        np.put_along_axis(drawn, places, np.sort(drawn, axis=1), axis=1)
    weights = np.zeros((count, len(swings)))
    weights[:, on] = drawn
    return weights


def acceptability(
    ranking: Ranking,
    samples: int = 10_000,
    knowledge: Knowledge = "any",
    *,
    band: float = 0.25,
    risk: bool = False,
    judgements: bool = True,
    seed: int = 0,
) -> Acceptability:
    """Rank the options under `samples` random sets of weights.

    With `judgements`, each sample also draws the uncertain judged scores. With `risk`, it takes the outcome of one
    replication at random as well, in place of the means.
    """
    if not 1 <= samples <= limits.WEIGHT_SAMPLES:
        raise InputError(f"the number of samples should be from 1 to {limits.WEIGHT_SAMPLES:,}.")
    generator = np.random.default_rng(seed)
    options, criteria = ranking.option_values.shape
    compared = ranking.order[:PAIRWISE_OPTIONS]
    counts, central = np.zeros(options * options), np.zeros((options, criteria))
    wins = np.zeros((len(compared), len(compared)))
    drawn = risk or (judgements and any(scale.criterion.uncertain for scale in ranking.scales))
    step = max(1, _CELLS_AT_ONCE // (options * criteria if drawn else max(options, criteria)))
    for start in range(0, samples, step):
        weights = sample_weights(ranking.swings, min(step, samples - start), knowledge, band, generator)
        if drawn:
            scores = np.einsum("soc,sc->so", sampled_values(ranking, len(weights), generator, risk), weights)
        else:
            scores = weights @ ranking.option_values.T
        places = additive.ranks(scores + ranking.limit_penalty)
        counts += np.bincount((np.arange(options) * options + places - 1).ravel(), minlength=options * options)
        central += (places == 1).T @ weights
        theirs = np.ascontiguousarray(places[:, compared].T, dtype=np.int16)
        wins += [np.count_nonzero(own < theirs, axis=1) for own in theirs]
    table = counts.reshape(options, options)
    firsts = np.where(table[:, :1] > 0, table[:, :1], np.nan)
    return Acceptability(table / samples, central / firsts, compared, wins / samples, samples)

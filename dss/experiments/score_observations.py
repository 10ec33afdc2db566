"""A score for each replication or sampled future, so that statistics can be taken on scores as on any metric."""

import functools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dss.decision.measures import cells_of
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale
from dss.results.table import Pair, Results


def complete_rows(results: Results) -> Results:
    """Only the replications that every alternative has, so that their rows line up."""
    shared = functools.reduce(np.intersect1d, (runs.ids for runs in results.runs.values()))
    return replace(results, runs={pair: runs.select(np.isin(runs.ids, shared)) for pair, runs in results.runs.items()})


def levels_of(scale: Scale, results: Results, pairs: Sequence[Pair]) -> Floats:
    """[alternative, row]: a measured criterion's levels. A missing figure takes its alternative's mean."""
    levels = np.array([scale.samples(cells_of(scale.criterion, results, pair)) for pair in pairs])
    known = ~np.isnan(levels)
    means = np.where(known, levels, 0).sum(axis=1, keepdims=True) / np.maximum(known.sum(axis=1, keepdims=True), 1)
    return np.asarray(np.where(known, levels, means))


def score_observations(ranking: Ranking, results: Results, pairs: Sequence[Pair], scales: Sequence[Scale]) -> Floats:
    """[alternative, row]: points from the measured criteria, whose mean over the rows is that part of the score.

    `results` has `complete_rows`, one for each sample if the study has uncertainties. A sample has a score of its own.
    Otherwise the score is a function of the means, and a replication gets its jackknife pseudo-value.
    """
    count = results.replications
    scores = np.zeros((len(pairs), count))
    for scale, weight in zip(scales, ranking.weights, strict=True):
        if scale.criterion.judged:
            continue
        levels = levels_of(scale, results, pairs)
        if ranking.study.sample_count or count == 1:
            scores += weight * scale.value(levels)
        else:
            means = levels.mean(axis=1, keepdims=True)
            without = scale.value((count * means - levels) / (count - 1))
            scores += weight * (scale.value(means) + (count - 1) * (without.mean(axis=1, keepdims=True) - without))
    return scores

"""Two kinds of spread in the scores, kept apart.

Noise is how far a score could move with more replications: it shrinks as they are added. Risk is how much outcomes
differ from one replication to the next: it does not. The scales stay as they are in both.
"""

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from operator import itemgetter

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from dss.decision import additive
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.scoring import cells_of
from dss.statistics.intervals import half_width

SURE = 0.95
"""A leader with a smaller chance of leading than this is too close to call."""
_Z = 1.959964

Pick = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class Noise:
    low: Floats
    """Each option's score has a 95% interval from `low` to `high`."""
    high: Floats
    chance: Floats
    """Each option's chance of leading."""
    too_close: bool
    replications_needed: int | None
    """About how many would settle it, if it is too close and any number could."""


def noise(ranking: Ranking, resamples: int = 1000, seed: int = 0) -> Noise | None:
    """Bootstrap the replications; None if an alternative has only one."""
    sizes = [len(ranking.results.runs[row.pair]) for row in ranking.rows]
    if min(sizes) < 2:
        return None
    generator = np.random.default_rng(seed)
    resamples = max(100, min(resamples, 10_000_000 // max(sizes)))

    def resampled(numbers: NDArray[np.int64]) -> Pick:
        count = len(numbers)
        shares = generator.multinomial(count, np.full(count, 1 / count), resamples) / count
        # A plain bootstrap is too narrow on few replications. This widens it to Student's interval.
        widening = math.sqrt(count / (count - 1)) * float(half_width(math.sqrt(count), count)) / _Z
        return lambda samples: samples.mean() + widening * (shares @ (samples - samples.mean()))

    scores = np.zeros((resamples, len(ranking.options)))
    for option, criterion, values in _values(ranking, resampled):
        scores[:, option] += ranking.weights[criterion] * values
    first = additive.ranks(scores + ranking.handicap) == 1
    chance = (first / first.sum(axis=1, keepdims=True)).mean(axis=0)
    too_close = bool(chance[ranking.order[0]] < SURE)
    low, high = np.quantile(scores, [0.025, 0.975], axis=0)
    return Noise(low, high, chance, too_close, _needed(ranking, scores, min(sizes)) if too_close else None)


def replication_scores(ranking: Ranking) -> Floats:
    """[replication, option]: the score of each replication that all alternatives have. Their spread is the risk."""
    every = [ranking.results.runs[row.pair].replications for row in ranking.rows]
    common = functools.reduce(np.intersect1d, every)
    scores = np.zeros((len(common), len(ranking.options)))
    for option, criterion, values in _values(ranking, lambda numbers: itemgetter(np.searchsorted(numbers, common))):
        scores[:, option] += ranking.weights[criterion] * values
    return scores


def sampled_values(ranking: Ranking, count: int, generator: Generator) -> Floats:
    """[sample, option, criterion]: the values in replications drawn at random."""
    found = np.zeros((count, *ranking.option_values.shape))
    for option, criterion, values in _values(
        ranking, lambda numbers: itemgetter(generator.integers(len(numbers), size=count))
    ):
        found[:, option, criterion] += values
    return found


def _values(ranking: Ranking, sampling: Callable[[NDArray[np.int64]], Pick]) -> Iterator[tuple[int, int, Floats]]:
    """Values at levels picked from the replications, each already multiplied by its future's probability.

    Alternatives with the same replications share random numbers, so they get the same picks.
    """
    picks: dict[bytes, Pick] = {}
    for (o, option), (f, future) in product(enumerate(ranking.options), enumerate(ranking.futures)):
        numbers = ranking.results.runs[option, future].replications
        if (key := numbers.tobytes()) not in picks:
            picks[key] = sampling(numbers)
        for c, scale in enumerate(ranking.scales):
            samples = scale.samples(cells_of(scale.criterion, ranking.results, (option, future)))
            fixed = samples.min() == samples.max()
            yield (
                o,
                c,
                ranking.probabilities[f] * (ranking.values[o, f, c] if fixed else scale.value(picks[key](samples))),
            )


def _needed(ranking: Ranking, scores: Floats, replications: int) -> int | None:
    """The standard error of the leader's margin over each rival falls with the root of the replications."""
    leader, rivals = ranking.order[0], [index for index in ranking.order[1:] if ranking.contenders[index]]
    margins = ranking.option_scores[leader] - ranking.option_scores[rivals]
    if margins.min() <= additive.TIE:
        return None
    errors = (scores[:, [leader]] - scores[:, rivals]).std(axis=0)
    return max(replications + 1, math.ceil(replications * float(np.max(_Z * errors / margins)) ** 2))

"""What the true means may be, given the replications: draws from Student's t around each observed mean.

This is the posterior under normal outcomes and a flat prior (Gelman et al., "Bayesian Data Analysis", chapter 3).
The draws keep the correlation between an alternative's metrics, and between alternatives whose replications are
known to be paired. With uncertainties, the independent observations are the sampled futures.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import chdtri

from dss.decision.measures import cells_of, judgement_draws, metric_of
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale
from dss.study.criteria import Criterion

DRAWS = 4000
_FEWEST_DRAWS = 200
_CELLS = 4_000_000
"""The most numbers to draw: a large study gets fewer draws."""
_STRATA = 200
_ALL = slice(None)
_FEWEST_TO_REGRESS, _CLOSELY = 10, 0.8


@dataclass(frozen=True, eq=False)
class Column:
    """What is known of one criterion's or one limit's means. Arrays are [alternative] or [draw, alternative]."""

    centre: Floats
    normal: Floats | None = None
    """Errors as they would be if the standard deviations were known. None where nothing varies."""
    stretch: Floats | None = None
    """The factor that turns them into Student's t. None for a judged score, whose doubt no replication lessens."""
    valued: bool = False
    """Whether it holds values from 0 to 100 already, and not levels."""
    skew: Floats | None = None
    """[2, alternative]: an error e becomes e + skew × e², with the first row below the mean and the second above."""

    @property
    def means(self) -> Floats:
        """[draw, alternative], or [1, alternative] where nothing varies."""
        if self.normal is None:
            return self.centre[None]
        return self.at(self.normal * (1 if self.stretch is None else self.stretch))

    def at(self, errors: Floats, kept: NDArray[np.intp] | slice = _ALL) -> Floats:
        """The means of the `kept` alternatives at [..., alternative] symmetric errors."""
        if self.skew is not None:
            errors = errors + np.where(errors < 0, *self.skew[:, kept]) * errors**2
        return self.centre[kept] + errors


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws of the means behind every criterion and every hard limit."""

    criteria: list[Column]
    bounds: list[Column]
    counts: NDArray[np.int64]
    """[alternative, criterion then bound]: the observations behind each mean; 0 for a judged score."""
    draws: int


def posterior(ranking: Ranking, draws: int = DRAWS, seed: int = 0) -> Posterior:
    """Draw the means of a ranking's criteria and limits. It does not depend on the swings."""
    wanted: list[tuple[Criterion, Scale | None]] = [(scale.criterion, scale) for scale in ranking.scales]
    wanted += [(bound.criterion, None) for bound in ranking.bounds]
    size, sampled = len(ranking.pairs), bool(len(ranking.sample_numbers))
    draws = 2 * (max(min(draws, _CELLS // (size * len(wanted))), min(draws, _FEWEST_DRAWS)) // 2)
    measured = [index for index, (criterion, _) in enumerate(wanted) if not criterion.judged]
    counts = np.zeros((size, len(wanted)), np.int64)
    normal = np.zeros((0, draws, size))
    generator = np.random.default_rng(seed)
    shifts = np.zeros(counts.shape)
    if measured:
        normal, counts[:, measured], shifts[:, measured] = _errors(
            ranking, [wanted[index] for index in measured], draws, generator
        )
    degrees, which = np.unique(np.maximum(counts - 1, 1), return_inverse=True)
    strata = np.sqrt(degrees / chdtri(degrees, (np.arange(_STRATA)[:, None] + 0.5) / _STRATA))
    stretches = strata[np.tile(generator.permutation(np.arange(draws // 2) * _STRATA // (draws // 2)), 2)]
    columns = []
    for index, (criterion, scale) in enumerate(wanted):
        valued = scale is not None and (scale.categorical or (sampled and not criterion.judged))
        table = ranking.bound_levels if scale is None else ranking.values if valued else ranking.levels
        centre = table[:, :, index if scale else index - len(ranking.scales)].astype(float).ravel()
        if criterion.uncertain:
            drawn = np.array([judgement_draws(criterion, option, draws, seed) for option, _ in ranking.pairs]).T
            columns.append(Column(centre, drawn - centre))
        elif criterion.judged or not (errors := normal[measured.index(index)]).any():
            columns.append(Column(centre, valued=valued))
        else:
            skew = None
            if scale is None:
                skew = np.array([_skew(own) for own in observations(ranking, criterion, None)]).T
                errors = errors * _widening(errors.std(axis=0), centre, counts[:, index])
            rows = which.reshape(counts.shape)[:, index]
            stretch = stretches[:, rows[:1]] if (rows == rows[0]).all() else stretches[:, rows]
            columns.append(
                Column(centre + shifts[:, index], errors, np.broadcast_to(stretch, errors.shape), valued, skew)
            )
    return Posterior(columns[: len(ranking.scales)], columns[len(ranking.scales) :], counts, draws)


def observations(ranking: Ranking, criterion: Criterion, scale: Scale | None) -> list[Floats]:
    """Each alternative's independent observations of a measured criterion: its replications, or its samples.

    A sample's observation is its value if there is a `scale`, and otherwise its level.
    """
    if len(ranking.sample_numbers):
        levels = ranking.sample_levels(criterion, scale).reshape(len(ranking.sample_numbers), -1).T
        return list(np.where(np.isnan(levels), np.nan, scale.value(levels)) if scale else levels)
    every = (cells_of(criterion, ranking.results, pair) for pair in ranking.pairs)
    return [scale.samples(cells) if scale else cells for cells in every]


def _errors(
    ranking: Ranking, wanted: list[tuple[Criterion, Scale | None]], draws: int, generator: Generator
) -> tuple[Floats, NDArray[np.int64], Floats]:
    """[column, draw, alternative] normal errors of the means, and [alternative, column] counts and corrections."""
    every = [ranking.results.runs[pair] for pair in ranking.pairs]
    tables = [np.column_stack(own) for own in zip(*(observations(ranking, *item) for item in wanted), strict=True)]
    counts = np.array([np.count_nonzero(~np.isnan(table), axis=0) for table in tables])
    residuals = [_residuals(table, count) for table, count in zip(tables, counts, strict=True)]
    ids = [ranking.sample_numbers if len(ranking.sample_numbers) else runs.ids for runs in every]
    shifts = np.zeros(counts.shape)
    union = np.unique(np.concatenate(ids))
    # Numbers that the alternatives hardly share, such as a running count of the rows, pair nothing.
    if ranking.results.paired and len(union) <= 2 * max(map(len, ids)):
        joint = np.zeros((len(union), len(every), len(wanted)))
        for index, (own, table) in enumerate(zip(ids, residuals, strict=True)):
            joint[np.searchsorted(union, own), index] = table
        shifts = _extend_short_runs(joint, counts)
        errors = _correlated(joint.reshape(len(union), -1), draws, generator).reshape(draws, len(every), -1)
    else:
        errors = np.stack([_correlated(table, draws, generator, ordered=False) for table in residuals], axis=1)
    names = [metric_of(ranking.results, criterion.source).name for criterion, _ in wanted]
    for index, runs in enumerate(every):
        for name, spread in runs.spreads.items():
            if name in names and spread.count > 1:
                same = [column for column, other in enumerate(names) if other == name]
                errors[:, index, same] = _normals(draws, 1, generator) * spread.sd / np.sqrt(spread.count)
                counts[index, same] = spread.count
    return np.ascontiguousarray(errors.transpose(2, 0, 1)), counts, shifts


def _residuals(table: Floats, counts: NDArray[np.int64]) -> Floats:
    """Deviations from each column's mean, scaled so that their squares add up to its squared standard error."""
    offsets = table - np.fmin.reduce(table, axis=0)
    deviations = np.nan_to_num(offsets - np.nansum(offsets, axis=0) / np.maximum(counts, 1))
    varies = np.abs(deviations).max(axis=0) > 1e-13 * np.fmax.reduce(np.abs(table), axis=0)
    return np.asarray(deviations * varies / np.sqrt(np.maximum(counts * (counts - 1), 1)))


def _skew(observed: Floats) -> tuple[float, float]:
    """How to lengthen the tails of a mean that a hard limit applies to. Neither is ever shortened.

    A few runs of a skewed metric tend to understate both its mean and its spread. Johnson's correction ("Modified t
    tests and confidence intervals for asymmetrical populations", 1978) adds skewness / (3 sd) × e² to an error e. A
    small sample hides most of its skewness, so that is doubled; and a metric that is never negative is taken to be
    at least as skewed as a lognormal, at three times its coefficient of variation.
    """
    known = observed[~np.isnan(observed)]
    if len(known) < 2 or not (variance := known.var()) > 0:
        return 0.0, 0.0
    seen = 2 * np.mean((known - known.mean()) ** 3) / (3 * variance**2)
    return min(seen, 0), max(seen, 2 / known.mean() if known.min() >= 0 else 0)


def _widening(errors: Floats, means: Floats, counts: NDArray[np.int64]) -> Floats:
    """Factors for the standard errors behind a hard limit, which raise an unusually small spread toward the others'.

    Among several options, the one that seems surest of a limit is often the one whose few runs happened to agree.
    """
    varying = (errors > 0) & (means != 0)
    found = np.ones(len(means))
    if varying.any():
        relative = errors[varying] * np.sqrt(counts[varying]) / np.abs(means[varying])
        found[varying] = np.clip(np.sqrt(np.mean(relative**2)) / relative, 1, 1 + 2 / (counts[varying] - 1))
    return found


def _extend_short_runs(joint: Floats, counts: NDArray[np.int64]) -> Floats:
    """Keep the gain from common random numbers where one alternative has fewer replications than another.

    Where a short run follows a complete one closely, the complete one is its control variate (Law, "Simulation
    Modeling and Analysis", chapter 11). This rewrites the [replication, alternative, column] residuals, and returns
    the corrections to the means.
    """
    shifts = np.zeros(counts.shape)
    for short, column in np.argwhere((counts >= _FEWEST_TO_REGRESS) & (counts < len(joint))):
        full, count = counts[:, column].argmax(), counts[short, column]
        own, control = joint[:, short, column], joint[:, full, column]
        rows = own != 0
        if counts[full, column] < len(joint) or rows.sum() < count or not np.ptp(control[rows]):
            continue
        centred = control[rows] - control[rows].mean()
        if np.corrcoef(own[rows], centred)[0, 1] > _CLOSELY:
            slope, scale = own[rows] @ centred / (centred @ centred), np.sqrt(count * (count - 1))
            unexplained = (own[rows] - slope * centred) * np.sqrt((count - 1) / (count - 3))
            shifts[short, column] = -slope * scale * control[rows].mean()
            own[:] = slope * scale / np.sqrt(len(joint) * (len(joint) - 1)) * control
            own[rows] += unexplained
    return shifts


def _correlated(residuals: Floats, draws: int, generator: Generator, ordered: bool = True) -> Floats:
    """[draw, column] normal errors with covariance R'R. Unless `ordered`, the order of R's rows has no effect."""
    if not ordered:
        residuals = residuals[np.lexsort(residuals.T)]
    if len(residuals) > residuals.shape[1]:
        residuals = np.asarray(np.linalg.qr(residuals, mode="r"))
    return _normals(draws, len(residuals), generator) @ residuals


def _normals(draws: int, width: int, generator: Generator) -> Floats:
    """Antithetic pairs, which give two equal options equal chances."""
    half = generator.standard_normal((draws // 2, width))
    return np.concatenate([half, -half])

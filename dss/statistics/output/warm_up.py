"""Where a run stops depending on how it started: Welch's moving average, and the MSER-5 rule."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import amount, counted, number
from dss.statistics.findings import Finding, Floats, Row, Step, figure, observations
from dss.statistics.intervals import deviation
from dss.statistics.output.series import Series

MSER_BATCH = 5
_FEWEST_POINTS = 10 * MSER_BATCH


def welch_average(means: Floats, window: int) -> Floats:
    """The mean of `window` points either side of each point, or of as many as the start leaves (Welch, 1983)."""
    centre = means.mean()
    sums = np.concatenate([[0], np.cumsum(means - centre)])
    places = np.arange(len(means) - window)
    reach = np.minimum(places, window)
    return np.asarray(centre + (sums[places + reach + 1] - sums[places - reach]) / (2 * reach + 1))


def mser(means: Floats) -> Floats:
    """Σ(Z - Z̄)² / (k - d)² over the batches Z that remain after dropping d of k, for each d (White, 1997).

    The last tenth, and at least five batches, are never dropped: so few can agree by chance.
    """
    batches = means[: len(means) // MSER_BATCH * MSER_BATCH].reshape(-1, MSER_BATCH).mean(axis=1)
    backwards = batches[::-1] - batches[-1]
    kept = np.arange(1.0, len(batches) + 1)
    squares = np.maximum(np.cumsum(backwards**2) - np.cumsum(backwards) ** 2 / kept, 0)
    return np.asarray((squares / kept**2)[::-1][: len(batches) - max(5, len(batches) // 10) + 1])


def drifts(means: Floats) -> bool:
    """Whether the means of ten blocks keep rising or falling, by Kendall's τ, and by over a hundredth of their size.

    MSER alone cuts nothing from a series that runs away, since every cut makes the rest vary more.
    """
    from scipy.stats import kendalltau

    blocks = np.array([part.mean() for part in np.array_split(means, 10)])
    return bool(np.ptp(blocks) > abs(blocks).max() / 100 and kendalltau(range(10), blocks).pvalue < 0.001)


@dataclass(frozen=True)
class Block:
    """The level of a series over one stretch of time."""

    start: float
    end: float
    mean: float
    median: float


@dataclass(frozen=True)
class WarmUp(Finding):
    """A series averaged over its replications, and where its warm-up ends."""

    series: Series
    """On the same times in every replication."""
    means: Floats
    window: int
    smoothed: Floats
    blocks: tuple[Block, ...]
    errors: Floats
    """MSER-5's statistic for each number of batches dropped; empty if the series is too short."""

    @property
    def times(self) -> Floats:
        return self.series.times[0]

    @cached_property
    def dropped(self) -> int | None:
        """How many points to drop. None if the run has not settled: the best cut is late, or the rest drifts."""
        if not len(self.errors):
            return None
        points = int(np.argmin(self.errors)) * MSER_BATCH
        early = points < len(self.means) // MSER_BATCH * MSER_BATCH / 2
        return points if early and not drifts(self.means[points:]) else None

    @property
    def cut(self) -> float | None:
        """The suggested warm-up: the time of the last point dropped."""
        dropped = self.dropped
        return None if dropped is None else float(f"{self.times[dropped - 1]:.12g}") if dropped else 0.0

    def conclusion(self, unit: str = "") -> str:
        if not deviation(self.means):
            return f"The series stays at {amount(self.means[0], unit, 5)}, so it has no warm-up."
        if not len(self.errors):
            return f"{len(self.means)} points are too few for a suggestion: read the warm-up from the plot."
        if self.dropped is None:
            return "The series has not settled by half-way. Lengthen the run, or check that it has a steady state."
        steady = amount(self.means[self.dropped :].mean(), unit, 4)
        if not self.dropped:
            return f"No warm-up is needed: the series is steady from the start, at about {steady}."
        return (
            f"Drop a warm-up of {amount(self.cut, self.series.time_unit, 6)}: after it the series is steady at about "
            f"{steady}, against {amount(self.means[: self.dropped].mean(), unit, 4)} before."
        )

    def warnings(self) -> Iterator[str]:
        if len(self.series.times) < 5 and deviation(self.means):
            yield f"This rests on {counted(len(self.series.times), 'replication')}. Five or more give a steadier plot."

    def table(self) -> list[Row]:
        return [
            {
                "From": number(b.start, 6),
                "To": number(b.end, 6),
                "Mean": number(b.mean, 4),
                "Median": number(b.median, 4),
            }
            for b in self.blocks
        ]

    def steps(self) -> Iterator[Step]:
        def first(values: Floats) -> str:
            return "; ".join(map(figure, values[:8])) + "; …" * (len(values) > 8)

        runs = counted(len(self.series.times), "replication")
        yield Step("Average", f"over {runs}, at each of {len(self.means):,} times: {first(self.means)}")
        yield Step("Smooth", f"over {self.window:,} points either side, fewer at the start: {first(self.smoothed)}")
        if len(self.errors):
            best, batches = int(np.argmin(self.errors)), len(self.means) // MSER_BATCH
            yield Step("Batch", f"k = {batches:,} means Z of {MSER_BATCH} points each")
            yield Step("Keep all", f"Σ(Z − Z̄)² / k² = {figure(self.errors[0])}")
            yield Step(
                "Best cut", f"dropping d = {best:,} gives the least Σ(Z − Z̄)² / (k − d)² = {figure(self.errors[best])}"
            )
            verdict = "d ≥ k / 2" if best >= batches / 2 else "what is left still drifts"
            verdict = (
                f"{verdict}: no suggestion" if self.cut is None else f"d < k / 2: cut at time {number(self.cut, 6)}"
            )
            yield Step("Decision", verdict)

    def data(self) -> dict[str, Any]:
        return {
            "warm_up": self.cut,
            "dropped": self.dropped,
            "points": len(self.means),
            "replications": len(self.series.times),
            "window": self.window,
            "blocks": [vars(block) for block in self.blocks],
        }


def find_warm_up(
    series: Series, *, window: int | None = None, interval: float | None = None, blocks: int = 10
) -> WarmUp:
    """Average the replications, smooth them over `window` (10, or a quarter of the points), and suggest a cut."""
    series = series.aligned(interval)
    times, means = series.times[0], observations(np.mean(series.values, axis=0), series.name, least=4)
    window, widest = min(10, len(means) // 4) if window is None else window, (len(means) - 1) // 2
    if not 0 <= window <= widest:
        raise InputError(f"with {len(means):,} points the window should be from 0 to {widest:,}, not {window:,}.")
    if not 1 <= blocks <= 1000:
        raise InputError(f"the number of blocks should be from 1 to 1,000, not {blocks:,}.")
    count = min(blocks, len(means) // 2)
    levels = tuple(
        Block(float(span[0]), float(span[-1]), float(part.mean()), float(np.median(part)))
        for span, part in zip(np.array_split(times, count), np.array_split(means, count), strict=True)
    )
    errors = mser(means) if len(means) >= _FEWEST_POINTS else np.empty(0)
    return WarmUp(series, means, window, welch_average(means, window), levels, errors)

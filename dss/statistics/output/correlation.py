"""Whether successive observations depend on one another."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft
from scipy.special import chdtrc, ndtri

from dss.common.errors import InputError
from dss.common.formatting import number
from dss.statistics.findings import Finding, Floats, Row, Step, figure, level, observations, p_is
from dss.statistics.intervals import check_confidence, deviation


def autocorrelations(runs: Sequence[Floats], lags: int) -> Floats:
    """r_1 to r_lags, where r_k = Σ(x_i - x̄)(x_i+k - x̄) / Σ(x_i - x̄)². No pair spans two runs."""
    pooled = np.concatenate(runs)
    if not deviation(pooled):
        raise InputError(
            f"every value is {number(pooled[0], 5)}, so there is no variation to correlate. Choose another series."
        )
    mean, gap = pooled.mean(), np.zeros(lags)
    spaced = np.concatenate([part for run in runs for part in (run - mean, gap)])
    size = fft.next_fast_len(len(spaced), real=True)
    sums = fft.irfft(np.abs(fft.rfft(spaced, size)) ** 2, size)
    return np.asarray(sums[1 : lags + 1] / sums[0])


def chance_band(count: int, confidence: float = 0.95) -> float:
    """How far from zero an autocorrelation of independent observations strays: z / √n."""
    check_confidence(confidence)
    return float(ndtri((1 + confidence) / 2)) / math.sqrt(count)


def vanishing_lag(correlations: Floats, band: float) -> int | None:
    """The first lag whose correlation is inside the band."""
    inside = np.abs(correlations) <= band
    return int(np.argmax(inside)) + 1 if inside.any() else None


@dataclass(frozen=True)
class Correlogram(Finding):
    """The autocorrelations of a series, and the test of them all."""

    runs: tuple[Floats, ...]
    correlations: Floats
    """From lag 1."""
    lag: int
    """The lag of the scatter."""
    confidence: float

    @property
    def count(self) -> int:
        return sum(map(len, self.runs))

    @property
    def band(self) -> float:
        """How far from zero chance alone takes an autocorrelation."""
        return chance_band(self.count, self.confidence)

    @property
    def ljung_box(self) -> float:
        """Q = n (n + 2) Σ r_k² / (pairs at lag k): one test of all the lags together."""
        lengths = np.array([len(run) for run in self.runs])
        pairs = [np.maximum(lengths - lag, 0).sum() for lag in range(1, len(self.correlations) + 1)]
        return float(self.count * (self.count + 2) * np.sum(self.correlations**2 / pairs))

    @property
    def p(self) -> float:
        """The p-value of the Ljung-Box test."""
        return float(chdtrc(len(self.correlations), self.ljung_box))

    @property
    def correlated(self) -> bool:
        """Whether the Ljung-Box test rejects independence."""
        return self.p < 1 - self.confidence

    def pairs(self) -> tuple[Floats, Floats]:
        """Each observation, and the one `lag` later."""
        earlier, later = [run[: -self.lag] for run in self.runs], [run[self.lag :] for run in self.runs]
        return np.concatenate(earlier), np.concatenate(later)

    def conclusion(self, unit: str = "") -> str:
        strongest = int(np.argmax(np.abs(self.correlations)))
        evidence = f"the strongest correlation is {self.correlations[strongest]:.2f}, at lag {strongest + 1:,}"
        if not self.correlated:
            return f"The observations can be taken as independent: {evidence} ({p_is(self.p)} over all lags)."
        return f"The observations are correlated, so a plain interval would mislead: {evidence} ({p_is(self.p)})."

    def warnings(self) -> Iterator[str]:
        if self.count < 30 and not self.correlated:
            yield f"With only {self.count} observations, even a strong correlation could go unseen."

    def table(self) -> list[Row]:
        return [
            {"Lag": f"{lag:,}", "Correlation": f"{r:.4f}", "Beyond chance": "yes" if abs(r) > self.band else "no"}
            for lag, r in enumerate(self.correlations, 1)
        ]

    def steps(self) -> Iterator[Step]:
        pooled = np.concatenate(self.runs)
        squares, r = float(pooled.var()) * self.count, self.correlations[self.lag - 1]
        yield Step("Mean", f"x̄ = {figure(pooled.mean())}, over {self.count:,} observations")
        yield Step("Sum of squares", f"Σ(x − x̄)² = {figure(squares)}")
        yield Step(
            f"Lag {self.lag:,}",
            f"r = Σ(xᵢ − x̄)(xᵢ₊ₖ − x̄) / Σ(x − x̄)² = {figure(r * squares)} / {figure(squares)} = {r:.4f}",
        )
        yield Step(f"{level(self.confidence)} band", f"± z / √{self.count:,} = ± {self.band:.4f}")
        degrees = f"{len(self.correlations):,} degrees of freedom"
        yield Step(
            "Ljung-Box test", f"Q = n (n + 2) Σ r² / (n − k) = {figure(self.ljung_box)} on {degrees}; {p_is(self.p)}"
        )

    def data(self) -> dict[str, Any]:
        return {
            "count": self.count,
            "correlations": self.correlations.tolist(),
            "band": self.band,
            "p": self.p,
            "correlated": self.correlated,
        }


def correlogram(
    runs: Sequence[Floats], *, lags: int | None = None, lag: int = 1, confidence: float = 0.95
) -> Correlogram:
    """Autocorrelations up to `lags`: by default 40, or a quarter of a run if that is less, and at least `lag`."""
    check_confidence(confidence)
    length = len(observations(np.concatenate(runs), least=4)) // len(runs)
    most = min(length - 1, 10_000)
    for asked in (lag, lag if lags is None else lags):
        if not 1 <= asked <= most:
            raise InputError(
                f"with {length:,} observations in a run, a lag should be from 1 to {most:,}, not {asked:,}."
            )
    return Correlogram(tuple(runs), autocorrelations(runs, max(lag, lags or min(40, length // 4))), lag, confidence)

"""Confidence intervals for a mean. Kept free of `scipy.stats`, which is slow to import, as every run needs it."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtr, stdtrit

from dss.common.errors import InputError
from dss.common.formatting import amount, number


def half_width(sd: ArrayLike, count: ArrayLike, confidence: float = 0.95) -> NDArray[np.float64]:
    """t * S / sqrt(n), with t on n - 1 degrees of freedom. NaN where there are fewer than two observations."""
    n = np.where(np.asarray(count) > 1, count, np.nan)
    return np.asarray(stdtrit(n - 1, (1 + confidence) / 2) * np.asarray(sd) / np.sqrt(n))


def check_confidence(confidence: float) -> None:
    """Raise `InputError` unless the confidence is a share from 0.5 up to, but not including, 1."""
    if not 0.5 <= confidence < 1:
        raise InputError(f"the confidence should be at least 50% and below 100%, but is {confidence * 100:g}%.")


def t_quantile(degrees: float, confidence: float) -> float:
    """The point of Student's t that leaves (1 - confidence) / 2 above it."""
    check_confidence(confidence)
    return float(stdtrit(degrees, (1 + confidence) / 2))


def deviation(values: NDArray[np.float64], scale: float = 0.0) -> float:
    """S, on n - 1. It is exactly 0 if all that varies is the rounding of numbers this large, or of size `scale`."""
    sd = float(np.std(values, ddof=1))
    return sd if sd > 1e-14 * max(scale, float(np.abs(values).max())) else 0.0


def skewness(values: NDArray[np.float64]) -> float:
    """The sample skewness G₁, adjusted for bias. It is 0 for under three values, or if they do not vary."""
    count, sd = len(values), deviation(values)
    if count < 3 or not sd:
        return 0.0
    return count / ((count - 1) * (count - 2)) * float((((values - values.mean()) / sd) ** 3).sum())


def welch_interval(estimate: float, variances: ArrayLike, degrees: ArrayLike, confidence: float) -> "Interval":
    """The interval for a sum of independent means with these squared standard errors, each on so many `degrees`.

    Its own degrees of freedom are Welch (1947) and Satterthwaite's: (Σu)² / Σ(u² / ν).
    """
    total = float(np.sum(variances))
    pooled = 1 / np.sum((np.divide(variances, total)) ** 2 / degrees) if total else np.sum(degrees)
    return Interval(estimate, math.sqrt(total), float(pooled), confidence)


@dataclass(frozen=True)
class Interval:
    """An estimate, plus or minus t standard errors."""

    mean: float
    standard_error: float
    degrees: float
    confidence: float
    skew: float = field(default=0.0, kw_only=True)
    """The skewness of the estimate. It lengthens the interval on the side of the long tail."""

    @property
    def t(self) -> float:
        """The critical value of Student's t."""
        return t_quantile(self.degrees, self.confidence)

    @property
    def half_width(self) -> float:
        """Half the distance between its ends: t standard errors, unless it is skewed."""
        return (self._reach(-1) + self._reach(1)) / 2

    @property
    def low(self) -> float:
        return self.mean - self._reach(-1)

    @property
    def high(self) -> float:
        return self.mean + self._reach(1)

    def _reach(self, side: int) -> float:
        """From the estimate to one end: t standard errors, or more by Willink's (2005) correction for skewness."""
        t, a = self.t, side * self.skew / 6
        corrected = (1 - math.cbrt(1 - 6 * a * (t + a))) / (2 * a) if a > 1e-9 else t
        return max(t, corrected) * self.standard_error

    def covers(self, value: float) -> bool:
        """Whether `value` lies in the interval."""
        return self.low <= value <= self.high

    def p_value(self, value: float = 0.0) -> float | None:
        """Of the two-sided t test that the true mean is `value`. None where nothing varies."""
        if not self.standard_error:
            return None
        return float(2 * stdtr(self.degrees, -abs(self.mean - value) / self.standard_error))

    def shown(self, value: float, unit: str = "") -> str:
        """A number to as many decimals as give the half-width three digits."""
        if not value or not self.standard_error:
            return amount(value, unit, 5)
        return amount(value, unit, max(1, 3 + _magnitude(value) - _magnitude(self.half_width)))

    def ends(self, unit: str = "") -> str:
        """In words: "99.89 to 109.31 days"."""
        money = not amount(1, unit).startswith("1")
        return f"{self.shown(self.low, unit if money else '')} to {self.shown(self.high, unit)}"

    def plus_minus(self) -> str:
        """In words: "104.6 ± 4.71"."""
        return f"{self.shown(self.mean)} ± {number(self.half_width)}"

    def data(self) -> dict[str, float]:
        """The estimate and its ends, for JSON."""
        return {"mean": self.mean, "low": self.low, "high": self.high, "half_width": self.half_width}


@dataclass(frozen=True)
class MeanInterval(Interval):
    """The interval for the mean of `count` independent observations."""

    count: int
    sd: float

    def data(self) -> dict[str, float]:
        return super().data() | {"count": self.count, "sd": self.sd}


def mean_interval(values: NDArray[np.float64], confidence: float = 0.95, *, scale: float = 0.0) -> MeanInterval:
    """mean ± t S / √n. For differences, `scale` is the size of the numbers that were subtracted."""
    check_confidence(confidence)
    count, mean, sd = len(values), float(np.mean(values)), deviation(values, scale)
    if abs(mean) <= 1e-14 * scale:
        mean = 0.0
    return MeanInterval(mean, sd / math.sqrt(count), count - 1, confidence, count, sd)


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))

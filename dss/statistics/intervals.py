"""Confidence intervals for a mean. Kept free of `scipy.stats`, which is slow to import, as every run needs it."""

import math
from dataclasses import dataclass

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


@dataclass(frozen=True)
class Interval:
    """An estimate, plus or minus t standard errors."""

    mean: float
    standard_error: float
    degrees: float
    confidence: float

    @property
    def t(self) -> float:
        return t_quantile(self.degrees, self.confidence)

    @property
    def half_width(self) -> float:
        return self.t * self.standard_error

    @property
    def low(self) -> float:
        return self.mean - self.half_width

    @property
    def high(self) -> float:
        return self.mean + self.half_width

    def covers(self, value: float) -> bool:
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
        return f"{self.shown(self.mean)} ± {number(self.half_width)}"

    def data(self) -> dict[str, float]:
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

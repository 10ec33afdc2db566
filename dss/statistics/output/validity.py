"""Whether a model's mean agrees with the real system's, and the risk that a wrong model would pass."""

import bisect
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from dss.common.errors import InputError
from dss.common.formatting import amount, counted, number
from dss.statistics.findings import (
    Finding,
    Row,
    Step,
    check_positive,
    figure,
    interval_steps,
    level,
    observations,
    p_is,
    probability,
)
from dss.statistics.intervals import MeanInterval, mean_interval, t_quantile
from dss.statistics.output.comparisons import paired_difference

_MOST_RUNS = 10**9


def beta_risk(count: int, shift: float, confidence: float = 0.95) -> float:
    """The chance that the t test retains a model whose mean is `shift` standard deviations out.

    That is F(c) - F(-c) for a noncentral t (Ferris, Grubbs and Weaver, 1946). Its square is a noncentral F, which
    spares subtracting two tails.
    """
    critical = t_quantile(count - 1, confidence)
    if shift * math.sqrt(count) > 40 * critical:
        return 0.0
    return float(np.nan_to_num(stats.ncf.cdf(critical**2, 1, count - 1, count * shift**2)))


def runs_for_risk(shift: float, risk: float, confidence: float = 0.95) -> int:
    """The fewest replications whose beta risk is at most `risk`."""
    check_positive(shift, "the difference to detect")
    if not 0 < risk < 1:
        raise InputError(f"the target risk should be above 0% and below 100%, but is {risk * 100:g}%.")
    runs = bisect.bisect_left(range(_MOST_RUNS), True, lo=2, key=lambda n: beta_risk(n, shift, confidence) <= risk)
    if runs == _MOST_RUNS:
        raise InputError("no feasible number of runs detects so small a difference. Choose a larger one.")
    return runs


@dataclass(frozen=True)
class Validity(Finding):
    """The t test of a model against the real system, and its power."""

    interval: MeanInterval
    """Of the model's mean or, for matched observations, of model minus system."""
    real_mean: float
    matched: bool
    shift: float
    target_risk: float
    needed: int

    @property
    def statistic(self) -> float:
        """t₀ = (mean − real mean) / standard error."""
        return (self.interval.mean - self.real_mean) / self.interval.standard_error

    @property
    def retained(self) -> bool:
        """Whether the test fails to reject the model."""
        return abs(self.statistic) < self.interval.t

    @property
    def risk(self) -> float:
        """The chance of retaining a model that is out by `shift` standard deviations."""
        return beta_risk(self.interval.count, self.shift, self.interval.confidence)

    def conclusion(self, unit: str = "") -> str:
        mean, p = self.interval.shown(self.interval.mean, unit), p_is(self.interval.p_value(self.real_mean) or 0)
        subject = f"its mean difference from the system, {mean}," if self.matched else f"its mean of {mean}"
        real = "zero" if self.matched else f"the real {amount(self.real_mean, unit, 5)}"
        if not self.retained:
            return f"Reject the model: {subject} differs from {real} by more than chance explains ({p})."
        return f"Retain the model: {subject} cannot be told from {real} ({p})."

    def warnings(self) -> Iterator[str]:
        if self.retained and self.risk > self.target_risk:
            yield (
                f"This is weak evidence: a model that is out by {self.shift:g} standard deviations would pass "
                f"{self.risk:.0%} of the time. {counted(self.needed, 'replication')} bring that risk down to "
                f"{level(self.target_risk)}."
            )

    def table(self) -> list[Row]:
        return [
            {
                "Model minus system" if self.matched else "Model": self.interval.plus_minus(),
                "Tested against": number(self.real_mean, 5),
                "t": number(self.statistic, 4),
                "Critical t": number(self.interval.t, 4),
                "p": probability(self.interval.p_value(self.real_mean)),
                "Beta risk": f"{self.risk:.1%}",
                f"Runs for {level(self.target_risk)}": f"{self.needed:,}",
            }
        ]

    def steps(self) -> Iterator[Step]:
        if self.matched:
            yield Step("Differences", "x = model − system, for each matched pair")
        yield from interval_steps(self.interval)
        yield Step("Test statistic", f"t₀ = (x̄ − {figure(self.real_mean)}) / se = {figure(self.statistic)}")
        yield Step("Decision", "|t₀| < t: retain" if self.retained else "|t₀| ≥ t: reject")
        yield Step("Difference to detect", f"λ = {self.shift:g}, so λ S = {figure(self.shift * self.interval.sd)}")
        for count in sorted({self.interval.count, max(2, self.needed - 1), self.needed}):
            risk = beta_risk(count, self.shift, self.interval.confidence)
            centre = figure(self.shift * math.sqrt(count))
            yield Step(f"Risk with {count:,} runs", f"β = F(t) − F(−t) = {risk:.4f}, with noncentrality λ√n = {centre}")

    def data(self) -> dict[str, Any]:
        return self.interval.data() | {
            "real_mean": self.real_mean,
            "t": self.statistic,
            "p": self.interval.p_value(self.real_mean),
            "retained": self.retained,
            "beta": self.risk,
            "needed": self.needed,
        }


def validate_mean(
    model: ArrayLike, real: ArrayLike, *, shift: float = 0.6, risk: float = 0.25, confidence: float = 0.95
) -> Validity:
    """Test replications against the system's mean or, if `real` is an array, against matched observations of it."""
    values, system = observations(model), np.asarray(real, dtype=np.float64)
    if system.ndim:
        interval, real_mean = paired_difference(values, observations(system), confidence, ("model", "system")), 0.0
    elif math.isfinite(system):
        interval, real_mean = mean_interval(values, confidence), float(system)
    else:
        raise InputError("the real mean should be a finite number.")
    if not interval.sd:
        raise InputError(
            f"every {'difference' if system.ndim else 'value'} is {number(interval.mean, 5)}, so there is no variation "
            f"to test against. Compare it with {number(real_mean, 5)} directly, or check that the seeds differ."
        )
    return Validity(interval, real_mean, bool(system.ndim), shift, risk, runs_for_risk(shift, risk, confidence))

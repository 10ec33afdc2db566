"""How many replications bring an interval down to a target half-width."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from scipy.special import ndtri

from dss.common.errors import InputError
from dss.common.formatting import amount, counted, listing, number
from dss.statistics.findings import Finding, Row, Samples, Step, check_positive, checked, figure, headed, level
from dss.statistics.intervals import MeanInterval, mean_interval, t_quantile

_MOST = 1e12


@dataclass(frozen=True)
class Target:
    """A half-width in the metric's unit, or as a percentage of the mean."""

    size: float = 5
    relative: bool = True

    def half_width(self, pilot: MeanInterval) -> float:
        """The target in the metric's unit, given a pilot run."""
        check_positive(self.size, "the target half-width")
        width = abs(pilot.mean) * self.size / 100 if self.relative else self.size
        if pilot.sd and not width:
            raise InputError("the mean is 0, so a percentage of it is no target. Give the half-width as a number.")
        if pilot.sd > width * math.sqrt(_MOST):
            raise InputError("no feasible number of runs reaches so small a half-width. Choose a wider target.")
        return width

    def shown(self, unit: str = "") -> str:
        """In words."""
        return f"{self.size:g}% of the mean" if self.relative else amount(self.size, unit, 4)


@dataclass(frozen=True)
class Need:
    """The replications that one design needs."""

    pilot: MeanInterval
    target: float
    trials: tuple[tuple[int, float], ...]
    """Each number of replications R that was tried, with the (t S / target)² that it had to reach."""

    @property
    def needed(self) -> int:
        return self.trials[-1][0]

    @property
    def further(self) -> int:
        """How many are needed beyond the pilot's."""
        return max(0, self.needed - self.pilot.count)


@dataclass(frozen=True)
class Replications(Finding):
    """How many replications bring each design's interval down to the target."""

    needs: dict[str, Need]
    target: Target

    @property
    def hardest(self) -> str:
        """The design that needs the most."""
        return max(self.needs, key=lambda name: self.needs[name].needed)

    @property
    def needed(self) -> int:
        """Enough for every design."""
        return self.needs[self.hardest].needed

    def conclusion(self, unit: str = "") -> str:
        need = self.needs[self.hardest]
        if not any(each.pilot.sd for each in self.needs.values()):
            return "Every replication gives the same value, so more of them would not narrow the interval."
        further = f"{need.further:,} more than the" if need.further else "no more than the"
        return (
            f"{counted(need.needed, 'replication')} bring {'every' if len(self.needs) > 1 else 'the'} "
            f"{level(need.pilot.confidence)} interval within ± {self.target.shown(unit)}: {further} "
            f"{need.pilot.count:,} already run{f' ({self.hardest} needs most)' if len(self.needs) > 1 else ''}."
        )

    def warnings(self) -> Iterator[str]:
        if few := [name for name, need in self.needs.items() if need.pilot.count < 10 and need.pilot.sd]:
            yield f"With under 10 replications of {listing(few)} this is rough. Check it again after running more."

    def table(self) -> list[Row]:
        return [
            {
                "Design": name,
                "Run": f"{need.pilot.count:,}",
                "Interval now": need.pilot.plus_minus(),
                "Target interval": f"{need.pilot.shown(need.pilot.mean)} ± {number(need.target)}",
                "Needed": f"{need.needed:,}",
                "Further": f"{need.further:,}",
            }
            for name, need in self.needs.items()
        ]

    def steps(self) -> Iterator[Step]:
        for name, need in self.needs.items():
            pilot = need.pilot
            steps = [
                Step("Pilot", f"S = {figure(pilot.sd)} from {pilot.count:,} replications; ε = {figure(need.target)}"),
                Step("Start", f"R = ⌈(z S / ε)²⌉ = {need.trials[0][0]:,}, and never below 2"),
            ]
            for count, least in need.trials:
                verdict = "enough" if count >= least else "too few"
                t = figure(t_quantile(count - 1, pilot.confidence))
                steps.append(Step(f"Try {count:,}", f"t = {t}; (t S / ε)² = {least:,.2f}: {verdict}"))
            yield from headed(name if len(self.needs) > 1 else "", steps)

    def data(self) -> dict[str, Any]:
        designs = [
            {"name": name, **need.pilot.data(), "target": need.target, "needed": need.needed, "further": need.further}
            for name, need in self.needs.items()
        ]
        return {"needed": self.needed, "designs": designs}


def replications_needed(samples: Samples, target: Target, confidence: float = 0.95) -> Replications:
    """The smallest R with R ≥ (t S / ε)², where t has R - 1 degrees of freedom and S comes from the pilot."""
    pilots = {name: mean_interval(values, confidence) for name, values in checked(samples).items()}
    return Replications({name: _need(pilot, target.half_width(pilot)) for name, pilot in pilots.items()}, target)


def _need(pilot: MeanInterval, target: float) -> Need:
    ratio = pilot.sd / target if pilot.sd else 0.0
    count = max(2, math.ceil((ndtri((1 + pilot.confidence) / 2) * ratio) ** 2))
    trials = []
    while True:
        least = (t_quantile(count - 1, pilot.confidence) * ratio) ** 2
        trials.append((count, least))
        if count >= least:
            return Need(pilot, target, tuple(trials))
        count += 1

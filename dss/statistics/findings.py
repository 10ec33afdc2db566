"""What every procedure of output analysis returns, and the checks and wording that they share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dss.common.errors import InputError
from dss.common.formatting import MISSING, counted, number
from dss.statistics.intervals import Interval, MeanInterval

Floats = NDArray[np.float64]
Samples = Mapping[str, ArrayLike]
"""One value for each replication, under the name of each design."""
Row = dict[str, str]

_LARGEST = 1e60


class Step(NamedTuple):
    """One line of the working: what is found, and the sum that finds it."""

    name: str
    working: str


class Finding(ABC):
    """The result of a procedure. Commands and pages show any of them in the same way."""

    @abstractmethod
    def conclusion(self, unit: str = "") -> str:
        """The answer, in a sentence."""

    @abstractmethod
    def table(self) -> list[Row]:
        """The figures as people read them."""

    @abstractmethod
    def steps(self) -> Iterable[Step]:
        """The working, line by line."""

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """The figures at full precision, for JSON."""

    def warnings(self) -> Iterable[str]:
        """What to know before trusting the conclusion."""
        return ()

    def to_json(self, label: str, unit: str) -> dict[str, Any]:
        """The figures with the conclusion and warnings. `label` and `unit` are those of what was measured."""
        words = {"name": label, "unit": unit, "conclusion": self.conclusion(unit), "warnings": list(self.warnings())}
        return words | self.data()


def observations(values: ArrayLike, name: str = "", least: int = 2) -> Floats:
    """`values` as an array, or an `InputError` if they are too few or not all finite."""
    array = np.asarray(values, dtype=np.float64)
    subject = f"'{name}'" if name else "the sample"
    if len(array) < least:
        raise InputError(
            f"{subject} has {counted(len(array), 'observation')}, and this needs at least {least} to tell how much "
            "they vary. Add observations, or run more replications."
        )
    # Fourth powers of anything larger overflow.
    if not (usable := np.abs(array) <= _LARGEST).all():
        place = int(np.argmin(usable))
        fault = "too large to analyse" if math.isfinite(array[place]) else "not a finite number"
        raise InputError(f"observation {place + 1:,} of {subject} is {fault}. Correct it or remove it.")
    return array


def checked(samples: Samples) -> dict[str, Floats]:
    """Each design's `observations`."""
    if not samples:
        raise InputError("there is nothing to analyse. Choose at least one column or option.")
    return {name: observations(values, name) for name, values in samples.items()}


def check_positive(value: float, name: str) -> None:
    """Raise an `InputError` unless `value` is finite and above 0."""
    if not 0 < value < math.inf:
        raise InputError(f"{name} should be a number above 0, but is {value:g}.")


def level(share: float) -> str:
    """A confidence or a risk: "95%", "99.17%"."""
    return f"{number(100 * share, 4 if share < 0.9999 else 7)}%"


def probability(p: float | None) -> str:
    """A p-value for a table."""
    return MISSING if p is None else "< 0.001" if p < 0.001 else f"{p:.3f}"


def p_is(p: float) -> str:
    """For a sentence: "p = 0.032", "p < 0.001"."""
    return f"p {'' if p < 0.001 else '= '}{probability(p)}"


def figure(value: float) -> str:
    """A number in the working, with digits enough to check the next line by hand."""
    return number(value, 5)


def interval_cells(interval: Interval, estimate: str = "Mean") -> Row:
    """An estimate, its half-width and its ends, for a table."""
    return {
        estimate: interval.shown(interval.mean),
        "Half-width": number(interval.half_width),
        "Interval": interval.ends(),
    }


def interval_steps(interval: Interval, of: str = "") -> list[Step]:
    """From the observations, where it has them, to the interval's ends."""
    steps = []
    if isinstance(interval, MeanInterval):
        steps = [
            Step("Mean", f"x̄ = Σx / {interval.count:,} = {figure(interval.mean)}"),
            Step("Standard deviation", f"S = √(Σ(x − x̄)² / {interval.count - 1:,}) = {figure(interval.sd)}"),
            Step("Standard error", f"se = S / √{interval.count:,} = {figure(interval.standard_error)}"),
        ]
    point = f"the {level((1 + interval.confidence) / 2)} point on {number(interval.degrees, 4)} degrees of freedom"
    steps += [
        Step("Student's t", f"t = {figure(interval.t)}, {point}"),
        Step("Half-width", f"h = t × se = {figure(interval.half_width)}"),
        Step("Interval", f"{interval.plus_minus()} = {interval.ends()}"),
    ]
    return headed(of, steps)


def headed(heading: str, steps: Iterable[Step]) -> list[Step]:
    """The steps, marked as those of one design among several."""
    return [Step(f"{heading}: {name}" if heading else name, working) for name, working in steps]

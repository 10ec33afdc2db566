"""Random quantities as a study file writes them: a number, or a mapping that names a distribution."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from pydantic import AfterValidator, Field, PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from dss.common.errors import InputError, suggestion
from dss.common.formatting import amount, number
from dss.common.validation import Schema, validate

Floats = NDArray[np.float64]
Positive = Annotated[float, Field(gt=0)]
Spread = Annotated[float, Field(ge=0, le=100)]


class Distribution(Schema):
    """A random quantity. A longer sample from the same generator always starts with the shorter one."""

    family: ClassVar[str]
    scaling: ClassVar[tuple[str, ...]] = ("mean",)
    """The fields that are in the quantity's own unit."""

    @abstractmethod
    def sample(self, generator: Generator, size: int) -> Floats:
        """Draw `size` independent values."""

    @abstractmethod
    def expected(self) -> float:
        """The mean."""

    def lowest(self) -> float:
        """A value that no draw falls below."""
        return 0.0

    def scaled(self, factor: float) -> Self:
        """The same shape, with its mean `factor` times as large."""
        return self.model_copy(update={name: getattr(self, name) * factor for name in self.scaling})

    def written(self) -> float | dict[str, Any]:
        """As it stands in a study file."""
        return {"distribution": self.family, **self.model_dump(mode="json")}

    def describe(self, unit: str = "") -> str:
        """In words: "gamma, mean 2.7 days, cv 0.05"."""
        fields = (f"{name} {amount(value, unit if name in self.scaling else '', 4)}" for name, value in self)
        return ", ".join([self.family, *fields])


class Constant(Distribution):
    """A number that never varies."""

    family = "constant"
    scaling = ("value",)
    value: float

    def sample(self, generator: Generator, size: int) -> Floats:
        return np.full(size, self.value)

    def expected(self) -> float:
        return self.value

    def lowest(self) -> float:
        return self.value

    def written(self) -> float:
        return self.value

    def describe(self, unit: str = "") -> str:
        return amount(self.value, unit, 4)


class _ByMean(Distribution):
    mean: Positive

    def expected(self) -> float:
        return self.mean


class Exponential(_ByMean):
    """The time between events that happen independently at a steady rate."""

    family = "exponential"

    def sample(self, generator: Generator, size: int) -> Floats:
        return generator.exponential(self.mean, size)


class Gamma(_ByMean):
    """Given by its mean and coefficient of variation: shape = 1 / cv², scale = mean × cv²."""

    family = "gamma"
    cv: Spread

    def sample(self, generator: Generator, size: int) -> Floats:
        if self.cv < 1e-9:
            return np.full(size, self.mean)
        return generator.gamma(self.cv**-2, self.mean * self.cv**2, size)


class Lognormal(_ByMean):
    """Given by the mean and coefficient of variation of the quantity itself, not of its logarithm."""

    family = "lognormal"
    cv: Spread

    def sample(self, generator: Generator, size: int) -> Floats:
        variance = math.log1p(self.cv**2)
        return self.mean * generator.lognormal(-variance / 2, math.sqrt(variance), size)


class Erlang(_ByMean):
    """The sum of `shape` exponential phases; `mean` is that of the sum."""

    family = "erlang"
    shape: int = Field(ge=1, le=10**9)

    def sample(self, generator: Generator, size: int) -> Floats:
        return generator.gamma(self.shape, self.mean / self.shape, size)


class Poisson(_ByMean):
    """A count of events that happen independently."""

    family = "poisson"
    mean: float = Field(gt=0, le=1e15)

    def sample(self, generator: Generator, size: int) -> Floats:
        return generator.poisson(self.mean, size).astype(np.float64)


class Normal(_ByMean):
    """Given by its mean and standard deviation."""

    family = "normal"
    scaling = ("mean", "sd")
    mean: float
    sd: float = Field(ge=0)

    def sample(self, generator: Generator, size: int) -> Floats:
        return generator.normal(self.mean, self.sd, size)

    def lowest(self) -> float:
        return -math.inf


class _NormalDuration(Normal):
    """A normal whose negative draws count as zero."""

    mean: float = Field(ge=0)

    def sample(self, generator: Generator, size: int) -> Floats:
        return np.maximum(super().sample(generator, size), 0.0)

    def lowest(self) -> float:
        return 0.0


class Weibull(Distribution):
    """The chance of exceeding x is exp(−(x / scale) ^ shape)."""

    family = "weibull"
    scaling = ("scale",)
    shape: float = Field(ge=0.01)
    scale: Positive

    def sample(self, generator: Generator, size: int) -> Floats:
        return self.scale * generator.weibull(self.shape, size)

    def expected(self) -> float:
        return self.scale * math.gamma(1 + 1 / self.shape)


class _Bounded(Distribution):
    scaling: ClassVar[tuple[str, ...]] = ("low", "high")
    low: float
    high: float

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.high:
            raise ValueError(f"low ({number(self.low)}) is above high ({number(self.high)}). Swap them.")
        return self

    def lowest(self) -> float:
        return self.low


class Uniform(_Bounded):
    """Any value from `low` to `high`, with equal density."""

    family = "uniform"

    def sample(self, generator: Generator, size: int) -> Floats:
        return self.low + (self.high - self.low) * generator.random(size)  # As `uniform`, without its slow checks.

    def expected(self) -> float:
        return (self.low + self.high) / 2


class Integer(_Bounded):
    """Each whole number from `low` to `high`, with equal chance."""

    family = "integer"
    low: int = Field(ge=-(10**15), le=10**15)
    high: int = Field(ge=-(10**15), le=10**15)

    def sample(self, generator: Generator, size: int) -> Floats:
        return self.low + np.floor(generator.random(size) * (self.high - self.low + 1))

    def expected(self) -> float:
        return (self.low + self.high) / 2

    def scaled(self, factor: float) -> Self:
        """The ends are rounded, so that the values stay whole."""
        return self.model_copy(update={"low": round(self.low * factor), "high": round(self.high * factor)})


class Triangular(_Bounded):
    """Given by its least, most likely and greatest values."""

    family = "triangular"
    scaling = ("low", "mode", "high")
    mode: float

    @model_validator(mode="after")
    def _mode_inside(self) -> Self:
        if not self.low <= self.mode <= self.high:
            raise ValueError(f"the mode ({number(self.mode)}) should lie between low and high.")
        return self

    def sample(self, generator: Generator, size: int) -> Floats:
        if self.low == self.high:
            return np.full(size, self.low)
        return generator.triangular(self.low, self.mode, self.high, size)

    def expected(self) -> float:
        return (self.low + self.mode + self.high) / 3


class Beta(_Bounded):
    """A beta distribution with shapes `a` and `b`, stretched to run from `low` to `high`."""

    family = "beta"
    low: float = 0.0
    high: float = 1.0
    a: Positive
    b: Positive

    def sample(self, generator: Generator, size: int) -> Floats:
        return self.low + (self.high - self.low) * generator.beta(self.a, self.b, size)

    def expected(self) -> float:
        return self.low + (self.high - self.low) * self.a / (self.a + self.b)


class Empirical(Distribution):
    """Each of the observed values, with equal chance."""

    family = "empirical"
    values: tuple[float, ...] = Field(min_length=1)

    def sample(self, generator: Generator, size: int) -> Floats:
        return np.asarray(self.values)[(generator.random(size) * len(self.values)).astype(np.intp)]

    def expected(self) -> float:
        return math.fsum(value / len(self.values) for value in self.values)

    def lowest(self) -> float:
        return min(self.values)

    def scaled(self, factor: float) -> Self:
        return self.model_copy(update={"values": tuple(value * factor for value in self.values)})

    def describe(self, unit: str = "") -> str:
        return f"{self.family}, {len(self.values):,} values, mean {amount(self.expected(), unit, 4)}"


class Discrete(Empirical):
    """Each of the values, with its own probability. Probabilities that are rounded are scaled to add up to 1."""

    family = "discrete"
    probabilities: tuple[Annotated[float, Field(ge=0, le=1)], ...]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.probabilities) != len(self.values):
            raise ValueError(f"there are {len(self.values):,} values, so give as many probabilities.")
        if abs((total := math.fsum(self.probabilities)) - 1) > 0.005:
            raise ValueError(f"the probabilities add up to {number(total, 5)}. Make them add up to 1.")
        return self

    def sample(self, generator: Generator, size: int) -> Floats:
        bounds = np.cumsum(self.probabilities)
        places = bounds[:-1].searchsorted(generator.random(size) * bounds[-1], "right")
        return np.asarray(np.take(self.values, places), float)

    def expected(self) -> float:
        return float(np.average(self.values, weights=self.probabilities))


_KINDS: tuple[type[Distribution], ...] = (
    Constant, Exponential, Gamma, Lognormal, Normal, Uniform, Triangular, Erlang, Weibull, Beta, Poisson, Empirical,
    Integer, Discrete,
)  # fmt: skip
FAMILIES = {kind.family: kind for kind in _KINDS}


def quantity(written: object) -> Distribution:
    """The distribution that a number or a mapping stands for."""
    if isinstance(written, Distribution):
        return written
    if not isinstance(written, Mapping):
        try:
            return validate(Constant, {"value": written})
        except InputError:
            raise InputError(
                "give a number such as 2.5, or a mapping such as {distribution: exponential, mean: 2}."
            ) from None
    fields = dict(written)
    if "distribution" not in fields:
        raise InputError("a random quantity needs the key 'distribution', as in {distribution: exponential, mean: 2}.")
    family = str(fields.pop("distribution")).strip().casefold()
    if family not in FAMILIES:
        raise InputError(f"unknown distribution '{family}'. {suggestion(family, FAMILIES)}", path=("distribution",))
    return validate(FAMILIES[family], fields)


def never_negative(duration: Distribution) -> Distribution:
    """`duration` with the negative draws of a normal counted as zero. Any other that can be negative is refused."""
    if isinstance(duration, Normal):
        return validate(_NormalDuration, duration.model_dump())
    if duration.lowest() < 0:
        raise ValueError(f"a duration cannot be negative, but this one reaches {number(duration.lowest())}.")
    return duration


_WRITTEN = {
    "anyOf": [
        {"type": "number"},
        {"type": "object", "required": ["distribution"], "properties": {"distribution": {"enum": list(FAMILIES)}}},
    ]
}
Quantity = Annotated[
    Distribution, PlainValidator(quantity), PlainSerializer(lambda value: value.written()), WithJsonSchema(_WRITTEN)
]
"""The type of a parameter that takes a number or a distribution."""

Duration = Annotated[Quantity, AfterValidator(never_negative)]
"""A `Quantity` that cannot be negative."""

"""The sections of a study that set up a search and a screening."""

from typing import Any, Self

from pydantic import Field, model_validator

from dss.common.limits import (
    REPLICATIONS,
    SAMPLES,
    SCREENING_RUNS,
    SEARCH_DESIGNS,
)
from dss.common.validation import Schema


class Variable(Schema):
    """The values that a search may give one parameter: listed levels, or a range."""

    levels: tuple[Any, ...] | None = Field(default=None, min_length=1)
    low: float | None = None
    high: float | None = None
    step: float | None = Field(default=None, gt=0)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.levels is not None and (self.low, self.high, self.step) == (None, None, None):
            return self
        if self.levels is not None or self.low is None or self.high is None:
            raise ValueError("give either levels: [...], or low and high with an optional step.")
        if self.low >= self.high:
            raise ValueError("low should be below high.")
        return self


class SumLimit(Schema):
    """A limit on the sum of some searched parameters."""

    sum: tuple[str, ...] = Field(min_length=1)
    at_most: float | None = None
    at_least: float | None = None


class Search(Schema):
    """The parameters that a search may vary, and how much it may run."""

    parameters: dict[str, Variable] = Field(min_length=1)
    limits: tuple[SumLimit, ...] = ()
    base: str | None = Field(
        None, description="The option that supplies all else, judged scores too; default: the leader."
    )
    designs: int = Field(default=500, ge=1, le=SEARCH_DESIGNS, description="How many designs to try at most.")
    replications: int | None = Field(default=None, ge=1, le=REPLICATIONS, description="For each design tried.")
    samples: int | None = Field(default=None, ge=2, le=SAMPLES, description="For each design, with uncertainties.")
    patience: int | None = Field(default=None, ge=1, description="Stop after so many designs without a better one.")


class Factor(Schema):
    """The two levels at which a screening runs one parameter."""

    low: Any
    high: Any


class Screening(Schema):
    """A two-level experiment on the model, to find which parameters move a response."""

    factors: dict[str, Factor] = Field(min_length=1, description="A low and a high level for each parameter.")
    response: str = Field(default="score", description="A metric, or score.")
    option: str | None = Field(default=None, description="The option that is varied; default: the leader.")
    future: str | None = None
    runs: int | None = Field(
        default=None, ge=2, le=SCREENING_RUNS, description="A power of two, or 12, 20, 24... for Plackett-Burman."
    )
    centre_points: bool = Field(default=False, description="Also run midway between the levels, to test for curvature.")
    replications: int | None = Field(default=None, ge=1, le=REPLICATIONS)
    samples: int | None = Field(default=None, ge=2, le=SAMPLES, description="For each run, with uncertainties.")

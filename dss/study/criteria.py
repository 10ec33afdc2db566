"""The sections of a study that state what is wanted: criteria, hard limits and stakeholders."""

from typing import Self

from pydantic import Field, model_validator

from dss.common.errors import InputError
from dss.common.validation import Schema
from dss.study.field_types import Level, Name, Swing
from dss.study.value_function import ValueFunction


class Criterion(Schema):
    name: Name
    metric: str | None = Field(
        default=None, description="A metric of the model or a column of the table; default: the name."
    )
    group: str = Field(default="", description="A branch of the value tree; A/B nests.")
    unit: str = Field(default="", description="Default: the metric's unit.")
    value: ValueFunction | None = None
    scores: dict[str, Level] | None = Field(default=None, description="The group's judgement of each option.")
    swing: Swing | None = None
    priority: float | None = Field(default=None, ge=1e-6)
    frozen_range: tuple[float, float] | None = Field(
        default=None, description="Stands in for the observed lowest and highest."
    )
    cost: bool = Field(
        default=False, description="Counts as cost, not benefit, where the two are set against each other."
    )
    rationale: str = Field(default="", description="Why the swing is what it is.")
    value_rationale: str = Field(default="", description="Why the value function or the scores are what they are.")

    @property
    def judged(self) -> bool:
        return self.scores is not None

    @property
    def source(self) -> str:
        """The metric that it is measured by."""
        return self.metric or self.name

    @property
    def branch(self) -> tuple[str, ...]:
        return tuple(part.strip() for part in self.group.split("/") if part.strip())

    @property
    def importance(self) -> float:
        """Its swing, or 1/priority."""
        return 1 / self.priority if self.priority else self.swing or 0.0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.swing is None) == (self.priority is None):
            raise ValueError("give it either a swing (such as swing: 50) or a priority (such as priority: 1).")
        if self.judged and self.metric:
            raise ValueError("it has both scores and a metric. Keep scores to judge it, or the metric to measure it.")
        if not self.judged and self.value is None:
            raise ValueError("it needs a value function, such as value: {better: lower}, or scores for the options.")
        if self.frozen_range and self.frozen_range[0] > self.frozen_range[1]:
            raise InputError("frozen_range is [lowest, highest]. Swap its ends.", path=("frozen_range",))
        for option, score in (self.scores or {}).items():
            if self.value is None and (isinstance(score, str) or not 0 <= score <= 100):
                message = f"the score of '{option}' should be from 0 to 100, or else needs a value function."
                raise InputError(message, path=("scores", option))
        return self


class Limit(Schema):
    """A hard limit on a metric's mean. An option that breaks it in any future is ruled out."""

    metric: Name = Field(description="A metric, or the name of a criterion.")
    at_most: float | None = None
    at_least: float | None = None
    rationale: str = ""

    @model_validator(mode="after")
    def _bounded(self) -> Self:
        if self.at_most is None and self.at_least is None:
            raise ValueError("a limit needs at_most, at_least or both.")
        if self.at_most is not None and self.at_least is not None and self.at_least > self.at_most:
            raise ValueError("at_least is above at_most, so nothing could meet this limit. Swap them.")
        return self


class Stakeholder(Schema):
    name: Name
    swings: dict[str, Swing]
    rationale: str = ""

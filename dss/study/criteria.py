"""The sections of a study that state what is wanted: criteria, hard limits and stakeholders."""

import re
from collections.abc import Mapping
from numbers import Real
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    field_validator,
    model_validator,
)

from dss.common.errors import InputError
from dss.common.validation import Schema
from dss.sampling import Distribution, quantity
from dss.sampling.notation import decimal, distribution_text, literal, parse_distribution
from dss.study.field_types import Level, Name, Swing
from dss.study.value_function import ValueFunction


def judged_score(written: object) -> Level | Distribution:
    """A judged score as a study writes it: a number, a category, a range or a distribution.

    A range, `{low, high}` or `[low, high]`, is uniform; with a `mode` it is triangular.
    """
    if isinstance(written, list | tuple) and len(written) == 2:
        written = dict(zip(("low", "high"), written, strict=True))
    if isinstance(written, Mapping):
        written = quantity({"distribution": "triangular" if "mode" in written else "uniform", **written})
    if isinstance(written, Distribution):
        return written.expected() if written.family == "constant" else written
    if isinstance(written, str):
        return written
    if isinstance(written, Real) and written < 1e300 and not written <= -1e300:
        return float(written)
    raise InputError("a score is a number such as 70, a category, or a range such as {low: 60, high: 80}.")


def score_text(score: Level | Distribution) -> str:
    """A judged score as it is typed: "70", "60 to 80" or "beta, a 2, b 5, low 0, high 1"."""
    if isinstance(score, Distribution):
        ends = score.model_dump().values()
        return " to ".join(map(literal, ends)) if score.family == "uniform" else distribution_text(score)
    return score if isinstance(score, str) else literal(score)


def _typed_score(text: str) -> object:
    """The number, range or distribution that `text` spells. Text with no figure in it stays as it is."""
    if not re.search(r"\d", text):
        return text
    ends = [decimal(part) for part in re.split(r"to|–|(?<=\d) ?-", text[:200], maxsplit=1)]
    return ends if len(ends) == 2 and None not in ends else parse_distribution(text)


def _written(score: Level | Distribution) -> Any:
    if not isinstance(score, Distribution):
        return score
    return score.model_dump(mode="json") if score.family == "uniform" else score.written()


Score = Annotated[
    Level | Distribution,
    PlainValidator(judged_score),
    PlainSerializer(_written),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "string"}, {"type": "object"}, {"type": "array"}]}),
]


class Criterion(Schema):
    """One thing that matters: how it is measured or judged, what each level is worth, and its swing."""

    name: Name
    metric: str | None = Field(
        default=None, description="A metric of the model or a column of the table; default: the name."
    )
    group: str = Field(default="", description="A branch of the value tree; A/B nests.")
    unit: str = Field(default="", description="Default: the metric's unit.")
    value: ValueFunction | None = None
    scores: dict[str, Score] | None = Field(
        default=None, description="The group's judgement of each option: a level, {low, high}, or a distribution."
    )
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
        """Whether people score it, and no metric."""
        return self.scores is not None

    @property
    def uncertain(self) -> bool:
        """Whether any of its judged scores is a range or a distribution."""
        return any(isinstance(score, Distribution) for score in (self.scores or {}).values())

    @property
    def source(self) -> str:
        """The metric that it is measured by."""
        return self.metric or self.name

    @property
    def branch(self) -> tuple[str, ...]:
        """Its path in the value tree, from the root."""
        return tuple(part.strip() for part in self.group.split("/") if part.strip())

    @property
    def importance(self) -> float:
        """Its swing, or 1/priority."""
        return 1 / self.priority if self.priority else self.swing or 0.0

    @field_validator("scores", mode="before")
    @classmethod
    def _read_text(cls, scores: Any, info: ValidationInfo) -> Any:
        """Unless the criterion has categories, text is a number, a range or a distribution."""
        function = info.data.get("value")
        if not isinstance(scores, Mapping) or (function and function.levels is not None):
            return scores
        read = {}
        for option, score in scores.items():
            try:
                read[option] = _typed_score(score) if isinstance(score, str) else score
            except InputError as error:
                raise InputError(error.message, path=(option,)) from None
        return read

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
            if isinstance(score, Distribution) and self.value and self.value.levels is not None:
                message = f"'{option}' has a range, but this criterion is judged in categories. Choose one of them."
                raise InputError(message, path=("scores", option))
            if self.value is None and not _from_0_to_100(score):
                message = f"the score of '{option}' should be from 0 to 100, or else needs a value function."
                raise InputError(message, path=("scores", option))
        return self


def _from_0_to_100(score: Level | Distribution) -> bool:
    """A distribution without ends need only have its mean in range."""
    if isinstance(score, Distribution):
        return all(0 <= getattr(score, end, score.expected()) <= 100 for end in ("low", "high"))
    return not isinstance(score, str) and 0 <= score <= 100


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
    """Someone with swings of their own, to set beside the group's."""

    name: Name
    swings: dict[str, Swing]
    rationale: str = ""

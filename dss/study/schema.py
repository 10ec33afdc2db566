"""What a study holds, and the rules that need neither its model nor its results."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, StringConstraints, field_validator, model_validator

from dss.errors import InputError, suggestion
from dss.formatting import number
from dss.limits import (
    CRITERIA,
    FUTURES,
    NAME_LENGTH,
    OPTIONS,
    REPLICATIONS,
    SCREENING_RUNS,
    SEARCH_DESIGNS,
    STAKEHOLDERS,
)
from dss.study.record import Record
from dss.study.value_function import ValueFunction
from dss.validation import Schema, validate

FORMAT = 1

Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=NAME_LENGTH)]
Swing = Annotated[float, Field(ge=0, le=1e12)]
Level = float | str
Overrides = Annotated[dict[str, Any], BeforeValidator(lambda given: {} if given is None else given)]


class Run(Schema):
    replications: int = Field(default=20, ge=1, le=REPLICATIONS)
    seed: int = Field(default=1, ge=0, lt=2**63)


class Option(Schema):
    name: Name
    parameters: Overrides = {}
    note: str = ""


class Future(Schema):
    name: Name
    probability: float | None = Field(default=None, ge=0, le=1)
    parameters: Overrides = {}
    note: str = ""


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


class TableFile(Schema):
    """A results table in a file beside the study, with the answers to what the file leaves open."""

    file: str
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None


class TableData(Schema):
    """A results table inside the study. Loading turns a file into this, so a study always travels whole."""

    source: str = Field(default="", description="The file that it was read from.")
    columns: tuple[str, ...] = Field(min_length=1)
    units: dict[str, str] = {}
    rows: tuple[tuple[Level | None, ...], ...] = Field(min_length=1)
    row_numbers: tuple[int, ...] = Field(default=(), exclude=True, description="Each row's number in that file.")
    notes: tuple[str, ...] = Field(default=(), exclude=True, description="What was decided in reading that file.")

    def labels(self, role: Literal["option", "future", "replication"]) -> list[str] | None:
        """What each row is of, as text, or None if the table has no such column."""
        column = self.column_of(role)
        if column is None:
            return None
        cells = (row[column] for row in self.rows)
        return [f"{cell:.15g}" if isinstance(cell, float) else (cell or "").strip() for cell in cells]

    @cached_property
    def alternatives(self) -> list[tuple[str, str | None]]:
        """Each row's option and future."""
        futures: Sequence[str | None] = self.labels("future") or [None] * len(self.rows)
        return list(zip(self.labels("option") or [], futures, strict=True))

    def metric_columns(self) -> dict[str, int]:
        """The name and position of every other column."""
        taken = {self.column_of(role) for role in ("option", "future", "replication")}
        return {name: index for index, name in enumerate(self.columns) if index not in taken}

    def place(self, row: int, column: str) -> str:
        """Where a cell stands, for a message."""
        number = self.row_numbers[row] if len(self.row_numbers) == len(self.rows) else row + 2
        return f"{self.source or 'the table'}, row {number}, column '{column}'"

    def column_of(self, role: str) -> int | None:
        names = [name.strip().casefold() for name in self.columns]
        return names.index(role) if role in names else 0 if role == "option" else None

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        for index, row in enumerate(self.rows):
            if len(row) != len(self.columns):
                message = f"row {index + 1} has {len(row)} cells for {len(self.columns)} columns. Make them match."
                raise InputError(message, path=("rows", index))
        return self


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
    parameters: dict[str, Variable] = Field(min_length=1)
    limits: tuple[SumLimit, ...] = ()
    base: str | None = Field(
        None, description="The option that supplies all else, judged scores too; default: the leader."
    )
    designs: int = Field(default=500, ge=1, le=SEARCH_DESIGNS, description="How many designs to try at most.")
    replications: int | None = Field(default=None, ge=1, le=REPLICATIONS, description="For each design tried.")


class Factor(Schema):
    low: Any
    high: Any


class Screening(Schema):
    factors: dict[str, Factor] = Field(min_length=1, description="A low and a high level for each parameter.")
    response: str = Field(default="score", description="A metric, or score.")
    option: str | None = Field(default=None, description="The option that is varied; default: the leader.")
    future: str | None = None
    runs: int | None = Field(default=None, ge=2, le=SCREENING_RUNS, description="Cells of the design: a power of two.")
    replications: int | None = Field(default=None, ge=1, le=REPLICATIONS)


class Study(Schema):
    """One decision. It is immutable: `changed` returns an edited copy."""

    format: int = FORMAT
    title: Name = "Untitled study"
    question: str = Field(default="", description="What the study decides, in a sentence.")
    description: str = ""
    caveat: str = Field(default="", description="What a reader must know beside the recommendation.")
    source: str = Field(default="", description="The publication that it follows.")
    model: str | None = None
    run: Run = Run()
    parameters: Overrides = {}
    options: tuple[Option, ...] = Field(default=(), max_length=OPTIONS)
    futures: tuple[Future, ...] = Field(default=(), max_length=FUTURES)
    criteria: tuple[Criterion, ...] = Field(default=(), max_length=CRITERIA)
    stakeholders: tuple[Stakeholder, ...] = Field(default=(), max_length=STAKEHOLDERS)
    limits: tuple[Limit, ...] = ()
    search: Search | None = None
    screening: Screening | None = None
    record: Record | None = None
    table: TableData | None = None

    def changed(self, **fields: Any) -> "Study":
        """A copy with some fields replaced, checked like any study."""
        return validate(Study, dict(self) | fields)

    @field_validator("options", "futures", "criteria", "stakeholders", "limits", mode="before")
    @classmethod
    def _empty_section(cls, given: Any) -> Any:
        return () if given is None else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.model is None) == (self.table is None):
            raise ValueError("a study needs either a model (model: steel_fleet) or a table (table: results.csv).")
        self._fill_in("options", Option, self.table.labels("option") if self.table else ["Base case"], OPTIONS)
        self._fill_in("futures", Future, self.table.labels("future") if self.table else None, FUTURES)
        for section in ("options", "futures", "criteria", "stakeholders"):
            _check_unique(section, [item.name for item in getattr(self, section)])
        _check_probabilities(self.futures)
        _check_swings(self.criteria)
        for index, stakeholder in enumerate(self.stakeholders):
            _check_stakeholder(index, stakeholder, [criterion.name for criterion in self.criteria])
        return self

    def _fill_in(self, section: str, kind: type[Schema], labels: list[str] | None, most: int) -> None:
        """Options and futures that the study does not list are those of its table."""
        if getattr(self, section) or not labels:
            return
        names = dict.fromkeys(labels)
        if len(names) > most:
            raise InputError(f"the table has {len(names):,} {section}; the limit is {most:,}.", path=("table",))
        object.__setattr__(self, section, tuple(validate(kind, {"name": name}) for name in names))


def _check_unique(section: str, names: Sequence[str]) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise InputError(f"two {section} are called '{name}'. Rename one.", path=(section, index, "name"))
        seen.add(name)


def _check_probabilities(futures: Sequence[Future]) -> None:
    given = [future.probability for future in futures if future.probability is not None]
    for index, future in enumerate(futures):
        if given and future.probability is None:
            raise InputError("it has no probability. Give one to every future, or to none.", path=("futures", index))
    # Three futures at 0.33 each are meant to be thirds.
    if given and abs(math.fsum(given) - 1) > 0.0101:
        raise InputError(f"the probabilities add up to {number(sum(given))}. Make them add up to 1.", path=("futures",))


def _check_swings(criteria: Sequence[Criterion]) -> None:
    for index, criterion in enumerate(criteria):
        if (criterion.priority is None) != (criteria[0].priority is None):
            message = "swings and priorities are mixed. Give every criterion a swing, or every criterion a priority."
            raise InputError(message, path=("criteria", index))
    if criteria and not any(criterion.importance for criterion in criteria):
        message = f"every swing is 0. Give '{criteria[0].name}' or another criterion a swing above 0."
        raise InputError(message, path=("criteria", 0, "swing"))


def _check_stakeholder(index: int, stakeholder: Stakeholder, criteria: Sequence[str]) -> None:
    path = ("stakeholders", index, "swings")
    for name in stakeholder.swings:
        if name not in criteria:
            raise InputError(f"there is no criterion '{name}'. {suggestion(name, criteria)}", path=(*path, name))
    for name in criteria:
        if name not in stakeholder.swings:
            raise InputError(f"there is no swing for '{name}'. Add one; 0 switches the criterion off.", path=path)
    if not any(stakeholder.swings.values()):
        raise InputError("every swing is 0. Give at least one criterion a swing above 0.", path=path)

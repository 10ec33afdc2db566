"""What a study holds, and the rules that need neither its model nor its results."""

import math
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from dss.common.errors import InputError, suggestion
from dss.common.formatting import counted, number
from dss.common.limits import CRITERIA, FUTURES, OPTIONS, REPLICATIONS, SAMPLES, STAKEHOLDERS, UNCERTAINTIES
from dss.common.validation import Schema, validate
from dss.study.criteria import Criterion, Limit, Stakeholder
from dss.study.experiments import Screening, Search
from dss.study.field_types import Name, Overrides
from dss.study.keys import overlap
from dss.study.record import Record
from dss.study.table_data import TableData
from dss.study.uncertainties import Uncertainty

FORMAT = 1


class Run(Schema):
    """How much to simulate, and on which random numbers."""

    samples: int = Field(default=128, ge=1, le=SAMPLES, description="Futures drawn from the uncertainties, if any.")
    replications: int = Field(default=20, ge=1, le=REPLICATIONS, description="With uncertainties, for each sample.")
    seed: int = Field(default=1, ge=0, lt=2**63)


class Option(Schema):
    """Something that could be chosen, with the parameters that it sets."""

    name: Name
    parameters: Overrides = {}
    note: str = ""


class Future(Schema):
    """A named set of conditions that every option is tried in."""

    name: Name
    probability: float | None = Field(default=None, ge=0, le=1)
    parameters: Overrides = {}
    note: str = ""


class Gallery(Schema):
    """Where a bundled study stands in the dashboard's gallery."""

    group: str = Field(default="", description="A heading that related studies share.")
    purpose: str = Field(default="", description="What this study is for, in a sentence.")


class Study(Schema):
    """One decision. It is immutable: `changed` returns an edited copy."""

    format: int = FORMAT
    title: Name = "Untitled study"
    question: str = Field(default="", description="What the study decides, in a sentence.")
    description: str = ""
    caveat: str = Field(default="", description="What a reader must know beside the recommendation.")
    source: str = Field(default="", description="The publication that it follows.")
    gallery: Gallery | None = None
    model: str | None = None
    run: Run = Run()
    parameters: Overrides = {}
    uncertainties: dict[str, Uncertainty] = Field(
        default={}, max_length=UNCERTAINTIES, description="Parameters that nobody knows, by plain or dotted key."
    )
    intended_differences: tuple[str, ...] = Field(
        default=(), description="External parameters, such as demand, in which the options are meant to differ."
    )
    options: tuple[Option, ...] = Field(default=(), max_length=OPTIONS)
    futures: tuple[Future, ...] = Field(default=(), max_length=FUTURES)
    criteria: tuple[Criterion, ...] = Field(default=(), max_length=CRITERIA)
    stakeholders: tuple[Stakeholder, ...] = Field(default=(), max_length=STAKEHOLDERS)
    limits: tuple[Limit, ...] = ()
    search: Search | None = None
    screening: Screening | None = None
    record: Record | None = None
    table: TableData | None = None

    @property
    def sample_count(self) -> int:
        """How many futures are drawn from the uncertainties; 0 if there are none."""
        return self.run.samples if self.uncertainties else 0

    @property
    def judged_only(self) -> bool:
        """Whether it has neither a model nor a table."""
        return self.model is None and self.table is None

    def changed(self, **fields: Any) -> "Study":
        """A copy with some fields replaced, checked like any study."""
        return validate(Study, dict(self) | fields)

    def __repr__(self) -> str:
        source = f"model {self.model}" if self.model else "a table" if self.table else "judged scores"
        sections = {
            ("option", ""): self.options,
            ("future", ""): self.futures,
            ("uncertainty", "uncertainties"): self.uncertainties,
            ("criterion", "criteria"): self.criteria,
        }
        sizes = [counted(len(items), *noun) for noun, items in sections.items() if items]
        return f"<Study {self.title!r}: {', '.join([source, *sizes])}>"

    __str__ = __repr__

    @field_validator("uncertainties", mode="before")
    @classmethod
    def _each_by_name(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return {} if given is None else given
        checked = {}
        for key, written in given.items():
            try:
                checked[key] = validate(Uncertainty, written)
            except InputError as error:
                raise InputError(f"uncertainty '{key}': {error.message}", path=(key, *error.path)) from None
        return checked

    @field_validator("options", "futures", "criteria", "stakeholders", "limits", "intended_differences", mode="before")
    @classmethod
    def _empty_section(cls, given: Any) -> Any:
        return () if given is None else given

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        _check_source(self)
        _check_uncertainties(self)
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


def _check_source(study: Study) -> None:
    if study.model is not None and study.table is not None:
        raise InputError("a study takes its results from a model or from a table. Remove one.", path=("table",))
    if study.judged_only:
        parameters = [study.parameters, *(o.parameters for o in study.options), *(f.parameters for f in study.futures)]
        if not study.options or any(parameters) or not all(criterion.judged for criterion in study.criteria):
            raise ValueError(
                "a study needs either a model (model: NAME) or a table (table: results.csv), unless it lists its "
                "options and gives them scores on every criterion."
            )


def _check_uncertainties(study: Study) -> None:
    keys = list(study.uncertainties)
    if keys and study.model is None:
        raise InputError("uncertainties need a model, but this study has none. Remove them.", path=("uncertainties",))
    for index, key in enumerate(keys):
        if other := next((other for other in keys[:index] if overlap(key, other)), None):
            raise InputError(f"'{key}' and '{other}' set the same thing. Keep one.", path=("uncertainties", key))
    for section in ("options", "futures") if keys else ():
        for index, item in enumerate(getattr(study, section)):
            for own, key in product(item.parameters, keys):
                if overlap(own, key):
                    message = (
                        f"'{item.name}' sets '{own}', but '{key}' is uncertain, and all options must meet the same "
                        f"samples of it. Remove it from the {section} or from the uncertainties."
                    )
                    raise InputError(message, path=(section, index, "parameters", own))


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

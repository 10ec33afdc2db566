"""The section of a study that holds or names a table of results."""

from collections.abc import Sequence
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dss.common.errors import InputError, suggestion
from dss.common.validation import Schema
from dss.study.field_types import Level
from dss.tables.choices import Choices, Names

Role = Literal["option", "future", "replication"]
ROLES: tuple[Role, ...] = ("option", "future", "replication")


class TableFile(Choices):
    """Results in files beside the study, with the answers to what they leave open."""

    file: str | tuple[str, ...] = Field(min_length=1, description="One file, or a list of files.")
    doubts: Names = Field(default=(), description="Guesses that nobody has checked. Delete each one that is right.")


class TableData(Schema):
    """A results table inside the study. Loading turns a file into this, so a study always travels whole."""

    source: str = Field(default="", description="The file that it was read from.")
    columns: tuple[str, ...] = Field(min_length=1)
    units: dict[str, str] = {}
    rows: tuple[tuple[Level | None, ...], ...] = Field(min_length=1)
    counts: tuple[Annotated[int, Field(ge=1, le=10**9)] | None, ...] = Field(
        default=(), description="Where each row is a mean: the number of runs behind each row."
    )
    deviations: dict[str, tuple[Annotated[float, Field(ge=0)] | None, ...]] = Field(
        default={}, description="Where each row is a mean: by metric, each row's standard deviation over those runs."
    )
    sampled: bool = Field(
        default=False, description="The column `replication` numbers sampled futures, which all options meet."
    )
    uncertainties: tuple[str, ...] = Field(default=(), description="The columns that were drawn for each sample.")
    doubts: tuple[str, ...] = Field(default=(), description="What was guessed in reading the file, and not confirmed.")
    row_numbers: tuple[int, ...] = Field(default=(), exclude=True, description="Each row's number in that file, or 0.")
    notes: tuple[str, ...] = Field(default=(), exclude=True, description="What was decided in reading that file.")

    def labels(self, role: Role) -> list[str] | None:
        """What each row is of, as text, or None if the table has no such column."""
        column = self.column_of(role)
        if column is None:
            return None
        cells = [row[column] for row in self.rows]
        texts = {cell: f"{cell:.15g}" if isinstance(cell, float) else (cell or "").strip() for cell in set(cells)}
        return [texts[cell] for cell in cells]

    @cached_property
    def alternatives(self) -> list[tuple[str, str | None]]:
        """Each row's option and future."""
        futures: Sequence[str | None] = self.labels("future") or [None] * len(self.rows)
        return list(zip(self.labels("option") or [], futures, strict=True))

    def metric_columns(self) -> dict[str, int]:
        """The name and position of every other column."""
        taken = {self.column_of(role) for role in ROLES}
        return {name: index for index, name in enumerate(self.columns) if index not in taken}

    def place(self, row: int, column: str) -> str:
        """Where a cell stands, for a message."""
        number = self.row_numbers[row] if len(self.row_numbers) == len(self.rows) else row + 2
        if not number:  # The row was put together from several in the file.
            named = ((role, labels[row]) for role in ROLES if (labels := self.labels(role)))
            return ", ".join([self.source, *(f"{role} '{label}'" for role, label in named), f"column '{column}'"])
        return f"{self.source or 'the table'}, row {number}, column '{column}'"

    def column_of(self, role: str) -> int | None:
        """The position of the column called after a role. Failing that, the first column names the options."""
        names = [name.strip().casefold() for name in self.columns]
        return names.index(role) if role in names else 0 if role == "option" else None

    @model_validator(mode="after")
    def _rectangular(self) -> Self:
        for index, row in enumerate(self.rows):
            if len(row) != len(self.columns):
                message = f"row {index + 1} has {len(row)} cells for {len(self.columns)} columns. Make them match."
                raise InputError(message, path=("rows", index))
        for key, each in (("counts", self.counts), *(("deviations", each) for each in self.deviations.values())):
            if each and len(each) != len(self.rows):
                raise InputError(f"there are {len(each)} {key} for {len(self.rows)} rows. Give one a row.", path=(key,))
        for key in ("deviations", "uncertainties"):
            for name in set(getattr(self, key)) - set(self.metric_columns()):
                raise InputError(f"there is no column '{name}'. {suggestion(name, self.columns)}", path=(key,))
        if self.sampled and self.column_of("replication") is None:
            raise InputError("sampled futures need a column called replication to number them.", path=("sampled",))
        return self

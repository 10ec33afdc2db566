"""What a user may say about a file, where the file itself leaves it open."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from dss.common.validation import Schema, validate

SUFFIXES = ("csv", "tsv", "txt", "dat", "out", "xlsx", "xlsm", "xls", "ods")
"""What an upload should offer. The reader itself goes by a file's content."""
NONE = "none"
"""In place of a column's name: no column has this role."""


def _listed(given: object) -> object:
    return () if given is None else (given,) if isinstance(given, str | int | float) else given


Names = Annotated[tuple[str, ...], BeforeValidator(_listed, json_schema_input_type=str | tuple[str, ...])]
"""One name, or a list of them."""


class Choices(Schema):
    """Each is a key under a study's `table:`, a flag of `dss read` and an argument of `dss.read`."""

    sheet: str | None = Field(default=None, description="The workbook's sheet. Default: the first with a table.")
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    layout: str | None = Field(default=None, description="The file's layout. Default: it is recognised.")
    option: Names = Field(default=(), description="The columns that name the option; none: each file is one option.")
    replication: str | None = Field(default=None, description="The column that numbers the runs, or none.")
    future: str | None = Field(default=None, description="The column that names the future, or none.")
    sample: str | None = Field(default=None, description="The column that numbers sampled futures.")
    step: str | None = Field(default=None, description="The column that counts the steps of a run, or none.")
    over_steps: Literal["last", "mean", "sum"] | None = Field(
        default=None, description="What stands for a run that has several rows. Default: its last step."
    )
    metric_names: str | None = Field(default=None, description="In a long table, the column of the metrics' names.")
    metric_values: str | None = Field(default=None, description="In a long table, the column of their values.")
    metrics: Names = Field(default=(), description="The only metrics to keep.")
    ignore: Names = Field(default=(), description="Columns to leave out.")
    runs: int | None = Field(default=None, ge=1, le=10**9, description="How many runs each stated mean is of.")
    spread: Literal["sd", "se", "ci95"] | None = Field(
        default=None, description="What a stated spread is: standard deviation, standard error or 95% half-width."
    )
    rename: dict[str, str] = Field(
        default={}, description="New names for options and futures. A name set to itself is confirmed as distinct."
    )

    def updated(self, changes: Mapping[str, Any]) -> "Choices":
        """These choices with others made. Renamings add up."""
        return validate(Choices, self.given() | dict(changes) | {"rename": self.rename | changes.get("rename", {})})

    def given(self) -> dict[str, Any]:
        """The choices that were made, as a study file writes them."""
        stated = self.model_dump(mode="json", exclude_defaults=True, include=set(Choices.model_fields))
        return {key: value[0] if key == "option" and len(value) == 1 else value for key, value in stated.items()}

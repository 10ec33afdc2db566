"""The arguments that all the procedures of `dss analyse` take."""

from dataclasses import dataclass
from typing import Annotated

import typer

from dss.cli import common, findings
from dss.common.errors import InputError


@dataclass(frozen=True)
class Source:
    """What to analyse, how to read or run it, and how to show the result."""

    file: Annotated[str, typer.Argument(metavar="FILE", help="A CSV or workbook, a study file, or a bundled study.")]
    columns: Annotated[
        list[str] | None,
        typer.Option(
            "--column", "--metric", help="A file's column (repeat for more), or a study's metric or traced series."
        ),
    ] = None
    options: Annotated[list[str] | None, typer.Option("--option", help="Only this option; repeat for more.")] = None
    future: Annotated[str | None, typer.Option("--future", help="Only this future of a study.")] = None
    replications: common.Replications = None
    seed: common.Seed = None
    sets: common.Sets = None
    jobs: common.Jobs = None
    no_cache: common.NoCache = False
    plugins: common.Plugins = None
    sheet: common.Sheet = None
    decimal: common.Decimal = None
    encoding: common.Encoding = None
    plot: findings.Plot = None
    steps: findings.Steps = False
    json: common.JsonFlag = False

    @property
    def metric(self) -> str | None:
        """The one column or metric, for a procedure that takes no more."""
        return _one(self.columns, "--metric")

    @property
    def option(self) -> str | None:
        """The one option, for a procedure that takes no more."""
        return _one(self.options, "--option")


def _one(values: list[str] | None, flag: str) -> str | None:
    if values and len(values) > 1:
        raise InputError(f"this procedure takes {flag} once. Choose one of them.")
    return values[0] if values else None

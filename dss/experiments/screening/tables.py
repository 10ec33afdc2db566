"""Screening runs that were made elsewhere: a user's table, or one of the published examples."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dss.common.errors import InputError, located
from dss.common.formatting import counted, listing
from dss.common.resources import SCENARIOS
from dss.experiments.screening.finding import Screened, Varied
from dss.models.contract import Metric
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import recognise
from dss.statistics.findings import observations
from dss.study.yaml_reader import read_yaml
from dss.tables.column_roles import measured_columns, replication_column
from dss.tables.reading import Table, name_key, read_table_file
from dss.tables.samples import altered_rows

_EXAMPLES = SCENARIOS / "screening"
# What Minitab, JMP and Design-Expert write beside the factors.
_BOOKKEEPING = {"stdorder", "runorder", "centerpt", "pttype", "blocks", "block", "pattern", "std"}


def worked_examples() -> dict[str, dict[str, Any]]:
    """The title, source, response and factors of each published data set, by its name."""
    found: dict[str, dict[str, Any]] = read_yaml((_EXAMPLES / "examples.yaml").read_text("utf-8"), "examples").data
    return found


def screen_example(name: str, response: str | None = None) -> Screened:
    about = worked_examples()[name]
    found = screen_table(read_table_file(_EXAMPLES / f"{name}.csv"), response)
    return replace(
        found,
        factors=[Varied(factor.name, about["factors"][factor.name], ("1", "2")) for factor in found.factors],
        response=replace(found.response, label=about["response"], unit=about["unit"], better=about["better"]),
        origin=f"Published runs, not simulated here: {about['source']}.",
    )


def responses_in(table: Table) -> list[str]:
    """The columns that could be the response. The last is the default."""
    measured = [column for column in measured_columns(table) if name_key(column) not in _BOOKKEEPING]
    if not measured:
        raise InputError("there is no column of responses beside the factors. Add one.", table.name)
    return [column for column in measured if len(_tally(table, column)) > 2] or measured[-1:]


def screen_table(table: Table, response: str | None = None, factors: Sequence[str] = ()) -> Screened:
    """A row for each run, in any order: a column for each factor, with any two levels, and one for the response."""
    column = table.column(response) if response else responses_in(table)[-1]
    names = list(dict.fromkeys(map(table.column, factors))) or _factor_columns(table, column)
    if column in names:
        raise InputError(f"'{column}' cannot be both a factor and the response. Choose another.", table.name)
    with located(table.name):
        values = observations(table.numbers(column), column)
        if not names:
            raise InputError("no column has just two levels. Give each factor a column, such as one of -1 and 1.")
        high = np.column_stack([altered_rows(table, name)[0] for name in names])
        design, run = recognise(high, names)
    varied = []
    for name, up in zip(names, high.T, strict=True):
        texts = table.texts(name)
        varied.append(Varied(name, name, (texts[up.argmin()], texts[up.argmax()])))
    effects = Effects(design, values[np.argsort(run, kind="stable")].reshape(design.runs, -1))
    origin = f"{counted(len(table), 'row')} of {table.name}, with '{column}' as the response."
    if unused := [f"'{other}'" for other in table.columns if other not in (column, *names, replication_column(table))]:
        origin += f" Not used: {listing(unused)}."
    return Screened(varied, Metric(column, column, table.units.get(column, ""), "", "higher"), effects, origin)


def _factor_columns(table: Table, response: str) -> list[str]:
    """Columns with two levels; and those before the response with nearly two, so that a typo is named, not dropped."""
    found = []
    for place, column in enumerate(table.columns):
        if column in (response, replication_column(table)) or name_key(column) in _BOOKKEEPING:
            continue
        tally = _tally(table, column)
        usual = tally.most_common(2)
        nearly = len(tally) == 3 or sum(count for _, count in usual) > 0.75 * len(table)
        if len(usual) == 2 and (len(tally) == 2 or (nearly and place < table.columns.index(response))):
            found.append(column)
    return found


def _tally(table: Table, column: str) -> Counter[float | str]:
    return Counter(cell if isinstance(cell, float) else name_key(cell or "") for cell in table.cells(column))

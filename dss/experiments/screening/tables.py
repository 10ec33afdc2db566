"""Screening runs that were made elsewhere: a user's table, or one of the published examples."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError, located
from dss.common.formatting import counted, listing
from dss.common.resources import SCENARIOS
from dss.experiments.screening.finding import FactorLevels, ScreeningResult
from dss.models.contract import Metric
from dss.statistics.designs.effects import CentrePoints, Effects
from dss.statistics.designs.two_level import Integers, recognise
from dss.statistics.findings import observations
from dss.study.yaml_reader import read_yaml
from dss.tables.column_roles import measured_columns, replication_column
from dss.tables.reading import Table, name_key, read_table_file
from dss.tables.samples import altered_rows

_EXAMPLES = SCENARIOS / "screening"
_OFF_CENTRE = 0.02
"""How far, as a share of the range, rounding may leave a centre point from the middle."""
# What Minitab, JMP and Design-Expert write beside the factors.
_BOOKKEEPING = {"stdorder", "runorder", "centerpt", "pttype", "blocks", "block", "pattern", "std"}


def worked_examples() -> dict[str, dict[str, Any]]:
    """The title, source, response and factors of each published data set, by its name."""
    found: dict[str, dict[str, Any]] = read_yaml((_EXAMPLES / "examples.yaml").read_text("utf-8"), "examples").data
    return found


def screen_example(name: str, response: str | None = None) -> ScreeningResult:
    """Screen one of the `worked_examples`."""
    about = worked_examples()[name]
    found = screen_table(read_table_file(_EXAMPLES / f"{name}.csv"), response)
    return replace(
        found,
        factors=[FactorLevels(factor.name, about["factors"][factor.name], ("1", "2")) for factor in found.factors],
        response=replace(found.response, label=about["response"], unit=about["unit"], better=about["better"]),
        origin=f"Published runs, not simulated here: {about['source']}.",
    )


def responses_in(table: Table) -> list[str]:
    """The columns that could be the response. The last is the default."""
    measured = [column for column in measured_columns(table) if name_key(column) not in _BOOKKEEPING]
    if not measured:
        raise InputError("there is no column of responses beside the factors. Add one.", table.name)
    return [column for column in measured if not _is_factor(_tally(table, column))] or measured[-1:]


def screen_table(table: Table, response: str | None = None, factors: Sequence[str] = ()) -> ScreeningResult:
    """A row for each run, in any order: a column for each factor, with any two levels, and one for the response.

    Rows in which the numeric factors lie midway between their levels are centre points.
    """
    column = table.column(response) if response else responses_in(table)[-1]
    names = list(dict.fromkeys(map(table.column, factors))) or _factor_columns(table, column)
    if column in names:
        raise InputError(f"'{column}' cannot be both a factor and the response. Choose another.", table.name)
    with located(table.name):
        values = observations(table.numbers(column), column)
        if not names:
            raise InputError("no column has just two levels. Give each factor a column, such as one of -1 and 1.")
        coded = np.column_stack([_coded(table, name) for name in names])
        central = _centre_rows(table, names, coded)
        design, run = recognise(coded[~central] > 0, names)
    levels = [
        FactorLevels(name, name, (table.texts(name)[own.argmin()], table.texts(name)[own.argmax()]))
        for name, own in zip(names, coded.T, strict=True)
    ]
    centre = CentrePoints(coded[central], values[central, None]) if central.any() else None
    effects = Effects(design, values[~central][np.argsort(run, kind="stable")].reshape(design.runs, -1), centre=centre)
    among = f" ({counted(int(central.sum()), 'centre point')})" * bool(centre)
    origin = f"{counted(len(table), 'row')} of {table.name}{among}, with '{column}' as the response."
    if unused := [f"'{other}'" for other in table.columns if other not in (column, *names, replication_column(table))]:
        origin += f" Not used: {listing(unused)}."
    return ScreeningResult(levels, Metric(column, column, table.units.get(column, ""), "", "higher"), effects, origin)


def _coded(table: Table, column: str) -> Integers:
    """A factor's column as −1 and 1, with 0 for a number midway between its levels."""
    if _has_middle(tally := _tally(table, column)):
        return np.asarray(np.sign(table.numbers(column) - float(sorted(tally)[1])), np.int64)
    return np.where(altered_rows(table, column)[0], 1, -1)


def _has_middle(tally: Counter[float | str]) -> bool:
    numbers = sorted(level for level in tally if isinstance(level, float))
    if not len(numbers) == len(tally) == 3:
        return False
    low, middle, high = numbers
    return abs(middle - (low + high) / 2) <= _OFF_CENTRE * (high - low)


def _centre_rows(table: Table, names: Sequence[str], coded: Integers) -> NDArray[np.bool_]:
    """The rows in which every factor that has a middle level is at it. No other row may have one."""
    middles = coded == 0
    central = middles.any(axis=1)
    if len(odd := np.flatnonzero(central & (middles != middles.any(axis=0)).any(axis=1))):
        name = names[int(middles[odd[0]].argmax())]
        raise InputError(
            f"the factor '{name}' is at its middle level while others are not, so this is no two-level design with "
            "centre points. Correct the level, or leave out such rows.",
            table.place(int(odd[0]), name),
        )
    return np.asarray(central)


def _factor_columns(table: Table, response: str) -> list[str]:
    """Columns with two levels; and those before the response with nearly two, so that a typo is named, not dropped."""
    found = []
    for place, column in enumerate(table.columns):
        if column in (response, replication_column(table)) or name_key(column) in _BOOKKEEPING:
            continue
        tally = _tally(table, column)
        usual = tally.most_common(2)
        nearly = len(tally) == 3 or sum(count for _, count in usual) > 0.75 * len(table)
        if len(usual) == 2 and (_is_factor(tally) or (nearly and place < table.columns.index(response))):
            found.append(column)
    return found


def _is_factor(tally: Counter[float | str]) -> bool:
    return len(tally) <= 2 or (_has_middle(tally) and tally[min(tally)] == tally[max(tally)] > 1)


def _tally(table: Table, column: str) -> Counter[float | str]:
    return Counter(cell if isinstance(cell, float) else name_key(cell or "") for cell in table.cells(column))

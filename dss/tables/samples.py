"""Reading a table as replications of one or more designs, or of the points of a factorial."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.statistics.designs.factorial import Point, design_points
from dss.statistics.findings import Floats
from dss.tables.column_roles import (
    column_values,
    design_column,
    design_rows,
    labels_in,
    measured_columns,
    replication_column,
    runs_like_a_clock,
    side_by_side,
    time_column,
)
from dss.tables.reading import Table, name_key
from dss.tables.series import read_series

_BY_MEAN = "Each replication counts once, by its mean."
_BASE_WORDS = {"-", "−", "–", "low", "lo", "l", "no", "off", "false", "base", "min"}


@dataclass(frozen=True)
class Designs:
    """One metric in each replication of each design."""

    samples: dict[str, Floats]
    label: str = "Value"
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    replications: dict[str, list[str]] = field(default_factory=dict)
    """What each design's replications are called, where they are known to be paired."""
    common_numbers: bool = False
    """Replications of the same name are known to share random numbers."""

    def only(self, names: Sequence[str]) -> "Designs":
        """These designs, in this order; all of them if none is named."""
        kept = names or list(self.samples)
        numbered = {name: self.replications[name] for name in kept if self.replications}
        return replace(self, samples={name: self.samples[name] for name in kept}, replications=numbered)

    def paired(self) -> dict[str, Floats]:
        """The samples with their replications in one order. A replication that failed in any design is left out."""
        if len(self.replications) < 2:
            return self.samples
        places = {name: {label: at for at, label in enumerate(labels)} for name, labels in self.replications.items()}
        shared = [label for label in next(iter(places.values())) if all(label in each for each in places.values())]
        for name, labels in self.replications.items():
            if len(labels) > len(shared) and not self.common_numbers:
                lone = next((label for label in labels if label not in shared), None)
                fault = f"replication {lone} of '{name}' has no partner" if lone else f"'{name}' repeats a replication"
                raise InputError(
                    f"{fault}, so the designs cannot be paired. Give them all the same replications, or compare them "
                    "as independent designs."
                )
        return {name: values[[places[name][label] for label in shared]] for name, values in self.samples.items()}


@dataclass(frozen=True)
class Experiment:
    """Each point's response in each replication of a two-level factorial."""

    factors: list[str]
    responses: dict[Point, Floats]
    label: str = "Response"
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    numbered: bool = True
    """Whether it is known which runs of the points make up one replication."""


def read_designs(table: Table, columns: Sequence[str] = (), options: Sequence[str] = ()) -> Designs:
    """A column for each design; or a column that names the designs; or a series, as the mean of each replication."""
    if naming := design_column(table):
        return _stacked(table, naming, columns, options)
    named, notes = [table.column(column) for column in (*columns, *options)], []
    clock, numbering = time_column(table), replication_column(table)
    if clock and (clock in named or not runs_like_a_clock(table, clock)):
        clock = None
    restarts = clock and (np.diff(column_values(table, clock)) < 0).any()
    repeats = numbering and len(set(table.texts(numbering))) <= len(table) / 2
    if restarts or repeats or (clock and side_by_side([c for c in measured_columns(table) if c != clock])):
        return _replication_means(table, named)
    if clock and (not table.has_header or name_key(clock).startswith("time")):
        notes.append("This looks like one run over time. If its values are correlated, use batch means.")
    else:
        clock = None
    names = named or [column for column in measured_columns(table) if column != clock]
    units = {table.units.get(name, "") for name in names}
    label = names[0] if len(names) == 1 and table.has_header else "Value"
    samples = {name: column_values(table, name) for name in names}
    return Designs(samples, label, units.pop() if len(units) == 1 else "", notes, _by_row(samples))


def _by_row(samples: dict[str, Floats]) -> dict[str, list[str]]:
    """Designs that stand side by side have a replication in each row."""
    return {name: [str(row) for row in range(1, len(values) + 1)] for name, values in samples.items()}


def _replication_means(table: Table, columns: Sequence[str]) -> Designs:
    """Observations within a replication are not independent, but the means of replications are."""
    groups: list[Sequence[str]]
    groups = [columns] if side_by_side(list(columns)) else [[column] for column in columns] or [[]]
    read = [read_series(table, group) for group in groups]
    means = {series.name: np.array([run.mean() for run in series.values]) for series, _ in read}
    notes = [*(note for _, some in read for note in some), _BY_MEAN]
    if len(read) == 1:
        return Designs(means, read[0][0].name, read[0][0].unit, notes)
    return Designs(means, notes=notes, replications=_by_row(means))


def _stacked(table: Table, naming: str, columns: Sequence[str], options: Sequence[str]) -> Designs:
    measured, numbering = [column for column in measured_columns(table) if column != naming], replication_column(table)
    if len(columns) > 1 or not (columns or measured):
        raise InputError(f"'{naming}' names the designs, so choose one column of numbers to analyse.", table.name)
    metric = table.column(columns[0]) if columns else measured[0]
    values, groups = table.numbers(metric), design_rows(table, naming, options)
    labels = labels_in(table, numbering) if numbering else None
    notes = [f"Column '{metric}' was read, of {listing(measured)}."] if len(measured) > 1 and not columns else []
    samples = {design: values[at] for design, at in groups.items()}
    numbered = {design: [labels[row] for row in at] for design, at in groups.items()} if labels else {}
    if numbered and all(2 * len(set(own)) <= len(own) for own in numbered.values()):
        means = {name: pd.Series(samples[name]).groupby(own, sort=False).mean() for name, own in numbered.items()}
        samples = {design: np.asarray(each, np.float64) for design, each in means.items()}
        numbered = {design: list(each.index) for design, each in means.items()}
        notes.append(_BY_MEAN)
    return Designs(samples, metric, table.units.get(metric, ""), notes, numbered)


def two_level_columns(table: Table) -> list[str]:
    """The columns that could be factors. If every column of numbers could, the last is left to be the response."""
    found = [c for c in table.columns if c != replication_column(table) and len(set(_levels(table, c))) == 2]
    measured = measured_columns(table)
    return [column for column in found if column != measured[-1] or not set(measured) <= set(found)]


def read_experiment(table: Table, factors: Sequence[str] = (), columns: Sequence[str] = ()) -> Experiment:
    """A row for each run, or a row for each point with its replications side by side."""
    named = [table.column(column) for column in columns]
    names = [table.column(name) for name in factors] or [c for c in two_level_columns(table) if c not in named]
    if len(set(names)) < len(names):
        raise InputError("a column is given as a factor twice. Name each once.", table.name)
    if len(names) < 2 and not factors:
        others = [c for c in table.columns if c not in (*names, *named, replication_column(table))]
        if len(others) > (not named):  # Of what is left, the column with the fewest settings was meant as a factor.
            altered_rows(table, min(others, key=lambda column: len(set(_levels(table, column)))))
    points = design_points(names)
    measured = [column for column in measured_columns(table) if column not in names]
    responses = named or (measured if len(table) == len(points) else measured[-1:])
    if not responses:
        raise InputError("there is no column of responses beside the factors. Add one.", table.name)
    altered, notes = zip(*(altered_rows(table, name) for name in names), strict=True)
    rows: dict[Point, list[int]] = defaultdict(list)
    for row, point in enumerate(zip(*altered, strict=True)):
        rows[point].append(row)
    numbering = replication_column(table)
    # A column that numbers the runs one by one says nothing of which belong together.
    labels = labels_in(table, numbering) if numbering else []
    if grouped := 0 < len(set(labels)) < len(table):
        for at in rows.values():
            at.sort(key=labels.__getitem__)
        if len({len(at) for at in rows.values()}) == 1 < len({tuple(labels[r] for r in at) for at in rows.values()}):
            message = (
                f"the design is unbalanced: the points differ in '{numbering}'. Run each once in every replication."
            )
            raise InputError(message, table.name)
    values = np.column_stack([table.numbers(column) for column in responses])
    return Experiment(
        names,
        {point: values[at].ravel() for point, at in rows.items()},
        responses[0] if len(responses) == 1 else "Response",
        table.units.get(responses[0], ""),
        [f"The response is {listing(responses)}.", *notes],
        numbered=grouped or len(table) == len(points),
    )


def _levels(table: Table, column: str) -> list[float | str]:
    return [name_key(cell or "") if not isinstance(cell, float) else cell for cell in table.cells(column)]


def altered_rows(table: Table, column: str) -> tuple[list[bool], str]:
    """Whether each row has the altered setting, and which that is: the higher, or else the second to appear."""
    texts, levels = labels_in(table, column), _levels(table, column)
    distinct = list(dict.fromkeys(levels))
    if len(distinct) != 2:
        shown = listing(texts[levels.index(level)] for level in distinct[:6])
        where = table.place(levels.index(distinct[2]), column) if len(distinct) > 2 else table.name
        raise InputError(f"the factor '{column}' should have two settings, but has {shown}. Give it two.", where)
    base, other = distinct
    if other in _BASE_WORDS or (isinstance(base, float) and isinstance(other, float) and other < base):
        base, other = other, base
    note = f"{column} goes from {texts[levels.index(base)]} to {texts[levels.index(other)]}."
    return [level == other for level in levels], note

"""Reading a table as replications of one or more designs, or of the points of a factorial."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from dss.errors import InputError, suggestion
from dss.formatting import listing
from dss.statistics.factorial import Point, design_points
from dss.statistics.findings import Floats
from dss.study.series import column_values, measured_columns, read_series, replication_column, time_column
from dss.study.tables import Table, name_key

_BASE_WORDS = {"-", "−", "–", "low", "lo", "l", "no", "off", "false", "base", "min"}


@dataclass(frozen=True)
class Designs:
    """One metric in each replication of each design."""

    samples: dict[str, Floats]
    label: str = "Value"
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    replications: dict[str, list[str]] = field(default_factory=dict)
    """What each design's replications are called, where that is known."""
    common_numbers: bool = False
    """Replications of the same name are known to share random numbers."""

    def paired(self) -> dict[str, Floats]:
        """The samples with their replications in one order. A replication that failed in any design is left out."""
        if not self.replications:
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


def chosen(names: Sequence[str], available: Sequence[str], kind: str) -> list[str]:
    """The `names` as `available` spells them; all that are available if none is named."""
    spelt = {name_key(name): name for name in available}
    for name in names:
        if name_key(name) not in spelt:
            raise InputError(f"there is no {kind} '{name}'. {suggestion(name, available)}")
    return [name if name in available else spelt[name_key(name)] for name in names] or list(available)


def design_column(table: Table) -> str | None:
    """The column that names each row's design, in a table with a row for each replication of each."""
    if named := table.find("option") or table.find("design"):
        return named
    worded = [c for c in table.columns if c not in table.numeric_columns() and c != replication_column(table)]
    return next((c for c in worded if 1 < len(set(table.texts(c)) - {""}) <= len(table) / 2), None)


def read_designs(table: Table, columns: Sequence[str] = (), options: Sequence[str] = ()) -> Designs:
    """A column for each design; or a column that names the designs; or a series, as the mean of each replication."""
    if naming := design_column(table):
        return _stacked(table, naming, columns, options)
    notes = []
    if (clock := time_column(table)) and not (columns and clock in map(table.column, columns)):
        restarts = (np.diff(column_values(table, clock)) < 0).any()
        if restarts and len(columns) < 2:
            series, notes = read_series(table, columns)
            means = {series.name: np.array([run.mean() for run in series.values])}
            return Designs(means, series.name, series.unit, [*notes, "Each replication counts once, by its mean."])
        if not table.has_header or name_key(clock).startswith("time"):
            notes.append("This looks like one run over time. If its values are correlated, use batch means.")
        else:
            clock = None
    named = [table.column(column) for column in (*columns, *options)]
    names = named or [column for column in measured_columns(table) if column != clock]
    units = {table.units.get(name, "") for name in names}
    label = names[0] if len(names) == 1 and table.has_header else "Value"
    return Designs(
        {name: column_values(table, name) for name in names}, label, units.pop() if len(units) == 1 else "", notes
    )


def _stacked(table: Table, naming: str, columns: Sequence[str], options: Sequence[str]) -> Designs:
    future, numbering = table.find("future"), replication_column(table)
    measured = [column for column in measured_columns(table) if column not in (naming, future)]
    if len(columns) > 1 or not (columns or measured):
        raise InputError(f"'{naming}' names the designs, so choose one column of numbers to analyse.", table.name)
    metric = table.column(columns[0]) if columns else measured[0]
    values, names = table.numbers(metric), _labels(table, naming)
    wanted = chosen(options, list(dict.fromkeys(names)), "option")
    futures = _labels(table, future) if future and any(table.texts(future)) else None
    rows: dict[str, dict[str, list[int]]] = {name: defaultdict(list) for name in wanted}
    for row, name in enumerate(names):
        if name in rows:
            rows[name][f"{name} in {futures[row]}" if futures else name].append(row)
    groups = {design: at for by_future in rows.values() for design, at in by_future.items()}
    labels = _labels(table, numbering) if numbering else None
    return Designs(
        {design: values[at] for design, at in groups.items()},
        metric,
        table.units.get(metric, ""),
        [f"Column '{metric}' was read, of {listing(measured)}."] if len(measured) > 1 and not columns else [],
        {design: [labels[row] for row in at] for design, at in groups.items()} if labels else {},
    )


def _labels(table: Table, column: str) -> list[str]:
    """A column of names, with spellings that differ only in case or spacing made one."""
    texts = table.texts(column)
    if "" in texts:
        raise InputError("the cell is empty. Fill it in, or delete the row.", table.place(texts.index(""), column))
    first: dict[str, str] = {}
    spelling = {text: first.setdefault(name_key(text), text) for text in dict.fromkeys(texts)}
    return [spelling[text] for text in texts]


def two_level_columns(table: Table) -> list[str]:
    """The columns that could be factors. The last column of numbers is kept for the response."""
    kept = (replication_column(table), *table.numeric_columns()[-1:])
    return [column for column in table.columns if column not in kept and len(set(_levels(table, column))) == 2]


def read_experiment(table: Table, factors: Sequence[str] = (), columns: Sequence[str] = ()) -> Experiment:
    """A row for each run, or a row for each point with its replications side by side."""
    named = [table.column(column) for column in columns]
    names = [table.column(name) for name in factors] or [c for c in two_level_columns(table) if c not in named]
    if len(set(names)) < len(names):
        raise InputError("a column is given as a factor twice. Name each once.", table.name)
    if len(names) < 2 and not factors:
        others = [c for c in table.columns[:-1] if c not in (*names, *named, replication_column(table))]
        for column in others[:1]:
            _altered(table, column)
    points = design_points(names)
    measured = [column for column in measured_columns(table) if column not in names]
    responses = named or (measured if len(table) == len(points) else measured[-1:])
    if not responses:
        raise InputError("there is no column of responses beside the factors. Add one.", table.name)
    altered, notes = zip(*(_altered(table, name) for name in names), strict=True)
    rows: dict[Point, list[int]] = defaultdict(list)
    for row, point in enumerate(zip(*altered, strict=True)):
        rows[point].append(row)
    numbering = replication_column(table)
    # A column that numbers the runs one by one says nothing of which belong together.
    if numbering and len(set(labels := _labels(table, numbering))) < len(table):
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
    )


def _levels(table: Table, column: str) -> list[float | str]:
    return [name_key(cell or "") if not isinstance(cell, float) else cell for cell in table.cells(column)]


def _altered(table: Table, column: str) -> tuple[list[bool], str]:
    """Whether each row has the factor's altered setting, and which that is: the higher, or else the second to appear."""
    texts, levels = _labels(table, column), _levels(table, column)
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

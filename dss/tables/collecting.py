"""From a table with a column for each metric to the results of options: the steps that every layout shares."""

import numpy as np
import pandas as pd

from dss.common.errors import InputError, PastLimit
from dss.common.formatting import counted, listing
from dss.common.limits import FUTURES, OPTIONS
from dss.tables import spreads, suspect_cells
from dss.tables.choices import Choices
from dss.tables.contents import KEYS, Contents
from dss.tables.grid import Indices, Mask, name_key
from dss.tables.grouping import combined, first_rows, group_count, is_unique
from dss.tables.names import check_twins, names_in
from dss.tables.option_column import option_columns
from dss.tables.questions import Question
from dss.tables.repeated_rows import explain_repeats, summary_rows, unmarked_summaries
from dss.tables.roles import Roles, Shaped, apply_choices, future_column, is_numbered, replication_column
from dss.tables.table import Table


def collect(
    shaped: Shaped,
    layout: str,
    choices: Choices,
    own_name: str,
    *,
    alone: bool,
    limited: bool,
    every_step: bool = False,
) -> Contents:
    """The results in a table. A file that names no option is the option `own_name`.

    Unless `limited`, it may have any number of options and futures, as when a study picks a few of them.
    Unless `every_step`, a run has one row.
    """
    table, roles = shaped.table, shaped.roles
    if not table.has_header:
        message = "it has no header. Add a first row that names the columns, such as: option, cost, delay."
        raise InputError(message, table.name)
    questions = [*shaped.questions, *settle_roles(table, roles, choices, alone=alone)]
    for kind, named, most in (("option", roles.option, OPTIONS), ("future", roles.future and [roles.future], FUTURES)):
        if limited and named and (count := group_count(table.codes(*named))) > most:
            raise too_many(table, named[0], f"{count:,}", kind, most)
    kept, notes = ~summary_rows(table, roles), list(table.notes)
    if not kept.any():
        raise InputError("every row is a summary. Export the runs, or the means alone.", table.where)
    if not kept.all():
        summaries = listing(str(table.row_of(int(at), table.columns[0])) for at in np.flatnonzero(~kept)[:1000])
        notes.append(f"Rows that sum up an option's runs were left out: {summaries}.")
    questions += explain_repeats(table, roles, choices, kept)
    if not roles.step:
        questions += unmarked_summaries(table, roles, kept)
    keys = _keys(shaped, choices, kept, own_name, questions)
    positions = np.flatnonzero(kept)
    several = not is_unique(combined((keys[key].codes.astype(np.intp) for key in keys), len(positions)))
    if not several:
        spreads.find_spread_columns(table, roles)
    metrics = _metrics(table, roles, choices)
    questions += suspect_cells.failed_runs(table, metrics, positions)
    notes += suspect_cells.missing_codes(table, metrics)
    aside = [*roles.settings, *roles.uncertainties, *roles.about_means]
    columns = [column for column in table.columns if column in {*metrics, *aside} - {*roles.ignored}]
    if roles.step and roles.step not in roles.keys:
        columns.append(roles.step)
    numbering = roles.sample or roles.replication
    numbers = {"replication": _run_numbers(table, numbering)[positions]} if numbering else {}
    levels = {_free_name(column): table.levels(column).to_numpy()[positions] for column in columns}
    frame = pd.DataFrame({name: _column(cells) for name, cells in (keys | numbers | levels).items()}, copy=False)
    rows = table.extent.rows[positions] + 1 if table.grid.origins is None else np.zeros(len(positions), dtype=np.intp)
    contents = Contents(layout, table.name, table, frame, list(map(_free_name, metrics)), roles, rows, notes=notes)
    contents.units = {_free_name(column): unit for column, unit in table.units.items() if column in columns}
    contents.weights = {name: weight for name, weight in shaped.weights.items() if name in contents.metrics}
    contents.better = {name: way for name, way in shaped.better.items() if name in contents.metrics}
    if contents.weights and not contents.shares():
        notes.append("The file's weights were left out: they must be 0 or more, and not all 0.")
    if not several:
        counts = spreads.run_counts(table, roles, choices)
        found, doubts = spreads.deviations(table, roles, metrics, counts, choices)
        contents.counts = None if counts is None else counts[positions]
        contents.deviations = {_free_name(metric): each[positions] for metric, each in found.items()}
        questions += doubts
    elif not every_step and (roles.step or choices.over_steps or roles.sample):
        _one_row_a_run(contents, table, positions, choices)
    contents.questions = questions
    return contents


def settle_roles(table: Table, roles: Roles, choices: Choices, *, alone: bool) -> list[Question]:
    """Fill in the roles that neither the user nor the layout gave, and return what is in doubt."""
    unknown = roles.option is None
    apply_choices(table, roles, choices)
    if unknown and roles.future is None and choices.future is None:
        roles.future = future_column(table, roles.free(table))
    guessed = unknown and roles.replication is None and choices.replication is None
    if guessed:
        roles.replication = replication_column(table, roles.free(table))
    questions: list[Question] = []
    if roles.option is None:
        roles.option, questions = option_columns(table, roles, roles.free(table), alone=alone)
        if roles.option and not questions and name_key(roles.option[0]) not in ("option", name_key(table.columns[0])):
            table.notes.append(f"The options are named by '{roles.option[0]}'.")
    lone = is_unique(table.codes(*roles.option, roles.future))
    if guessed and roles.replication and name_key(roles.replication) != "replication" and lone:
        roles.replication = None
    return questions


def too_many(table: Table, column: str, count: str, kind: str, most: int) -> PastLimit:
    """The error for a column that names more options or futures than a study may have."""
    remedy = f"Delete those not needed, or name another column with --{kind} COLUMN."
    return PastLimit(f"'{column}' names {count} {kind}s; the limit is {most:,}. {remedy}", table.where)


def _keys(
    shaped: Shaped, choices: Choices, kept: Mask, own_name: str, questions: list[Question]
) -> dict[str, "pd.Categorical[str]"]:
    """Each kept row's option and future."""
    table, roles, positions = shaped.table, shaped.roles, np.flatnonzero(kept)
    own = choices.rename.get(own_name, own_name)
    keys = {"option": pd.Categorical.from_codes(np.zeros(len(positions), dtype=np.intp), pd.Index([own]))}
    for kind, columns in (("option", roles.option), ("future", [roles.future] if roles.future else [])):
        if columns:
            labels = names_in(table, columns, kept, kind, choices.rename, shaped.stray_letters)
            confirmed = {old for old, new in choices.rename.items() if old == new}
            questions += check_twins(table, columns[0], labels, positions, kind, confirmed)
            keys[kind] = pd.Categorical.from_codes(labels.codes, pd.Index(labels.names))
    return keys


def _metrics(table: Table, roles: Roles, choices: Choices) -> list[str]:
    metrics = roles.others(table)
    if not choices.metrics:
        return metrics
    chosen = set(map(table.column, choices.metrics))
    roles.ignored += [column for column in metrics if column not in chosen]
    return [column for column in table.columns if column in chosen]


def _run_numbers(table: Table, column: str) -> np.ndarray:
    """Labels such as "Rep 3" become their numbers."""
    if not is_numbered(table, column):
        return table.levels(column).to_numpy()
    codes, names = table.labels(column)
    numbers = pd.Series(names).str.extract(r"^[^0-9]*([0-9]{1,15})$")[0].astype(float).to_numpy()
    return numbers[codes] if len(set(numbers[np.isfinite(numbers)])) == len(names) else table.levels(column).to_numpy()


def _column(cells: "np.ndarray | pd.Categorical[str]") -> pd.Series:
    """Floats, unless some cell is a word. Rows that were left out may have held the only words."""
    if cells.dtype == object and not any(isinstance(cell, str) for cell in cells):
        return pd.Series(cells, dtype=float)
    return pd.Series(cells, dtype=cells.dtype, copy=False)


def _free_name(column: str) -> str:
    return f"{column} (column)" if name_key(column) in KEYS else column


def _one_row_a_run(contents: Contents, table: Table, positions: Indices, choices: Choices) -> None:
    """Reduce the steps of each run to one row, and the runs of each sample to their mean."""
    roles = contents.roles
    if roles.step or choices.over_steps:
        runs = combined([table.codes(*roles.keys)[positions]], len(positions))
        steps = table.numbers(roles.step)[positions] if roles.step else np.arange(len(positions), dtype=float)
        if not (roles.replication or roles.sample):  # Runs that are not numbered start the clock again.
            runs = combined([runs, _restarts(runs, steps)], len(runs))
        order = np.lexsort((steps, runs))
        last = order[np.append(np.diff(runs[order]) != 0, True)]
        _reduce(contents, runs, last, choices.over_steps or "last")
        if roles.step and (step := _free_name(roles.step)) in contents.frame and contents.frame[step].nunique() > 1:
            contents.notes.append(f"The runs end at different values of '{roles.step}'. Check that none was cut short.")
    keys = contents.keys
    if roles.sample and contents.frame.duplicated(keys).any():
        samples = np.asarray(contents.frame.groupby(keys, sort=False, observed=True, dropna=False).ngroup(), np.intp)
        contents.notes.append(f"Each sample's runs were averaged: {counted(len(samples), 'run')} in all.")
        _reduce(contents, samples, first_rows(samples), "mean")


def _restarts(runs: Indices, steps: np.ndarray) -> Indices:
    """For each row, how often its run has had that step before."""
    return np.asarray(pd.Series(steps).groupby([runs, steps]).cumcount(), dtype=np.intp)


def _reduce(contents: Contents, groups: Indices, standing: Indices, how: str) -> None:
    """Keep the row that stands for each group, with the group's means or sums in it unless `how` is "last"."""
    numeric = contents.numeric_metrics() if how != "last" else []
    grouped = contents.frame[numeric].groupby(groups)
    figures = grouped.sum(skipna=False) if how == "sum" else grouped.mean(skipna=False)
    for metric in contents.metrics if how != "last" else ():
        cells = contents.frame[metric]
        if cells.dtype == object:  # A word in any row makes the figure unknown, and stays to be named.
            words = cells.map(lambda cell: isinstance(cell, str)).astype(bool)
            figure = cells.mask(words).astype(float).groupby(groups).agg(how, skipna=False)
            figures[metric] = figure.astype(object).fillna(cells.where(words).groupby(groups).first())
    contents.keep(standing)
    for metric in figures.columns:
        contents.frame[metric] = figures[metric].to_numpy()

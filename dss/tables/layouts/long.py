"""A long table: one column names the metric, and another holds its value."""

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.tables.choices import Choices
from dss.tables.grid import Indices, tidy_name
from dss.tables.grouping import combined, determines, first_rows, group_count, is_unique, occurrence
from dss.tables.headings import (
    CRITERION,
    DIRECTION,
    FUTURE,
    MAYBE_CRITERION,
    MEASURES_OF_SPREAD,
    REPLICATION,
    SEED,
    STEP,
    UNIT,
    VALUE,
    WEIGHT,
    is_measure,
    names_options,
    plain_words,
    says,
    stated_direction,
    statistic_named,
)
from dss.tables.layouts.reshaping import pivot, rearranged
from dss.tables.questions import Question, refusal
from dss.tables.roles import Shaped, holds_names
from dss.tables.sources import Source
from dss.tables.table import Table

_FULL = 0.7
"""A pivoted table has at least this share of its cells filled, or the column was no list of metrics."""
_MOST_COLUMNS = 40


def read(source: Source, choices: Choices) -> Shaped | None:
    """A column for each metric."""
    table = source.table
    wanted = bool(choices.metric_names or choices.layout)
    if not table.has_header or (len(table.columns) > _MOST_COLUMNS and not wanted):
        return None
    chosen = {table.find(name or "") for name in (*choices.option, choices.future, choices.replication)}
    worded = [column for column in table.columns if column not in chosen and holds_names(table, column)]
    if choices.metric_names:
        worded = [table.column(choices.metric_names)]
    else:
        headed = [c for words in (CRITERION, MAYBE_CRITERION) for c in worded if says(words, c)]
        worded = headed + [c for c in worded if c not in headed and lists_measures(table, c)]
    for names in worded:
        value = table.column(choices.metric_values) if choices.metric_values else _value_column(table, names, choices)
        if value and value != names and (wanted or _is_long(table, names, value, choices)):
            return widened(source, table, names, value, choices)
    if not wanted and (guess := _unheaded(table, chosen, choices)):
        shaped = widened(source, table, *guess, choices)
        answers = {"They are metrics": {"metric_names": guess[0]}, "They are futures": {"future": guess[0]}}
        shaped.questions.append(Question(f"The names in '{guess[0]}' were taken as metrics.", answers))
        return shaped
    if wanted:
        text = "it is not clear which columns hold the metrics' names and their values."
        raise refusal(
            Question(text, remedy="Name them with --metric-names COLUMN and --metric-values COLUMN."), table.where
        )
    return None


def lists_measures(table: Table, column: str) -> bool:
    """Whether a column's cells are mostly names such as "wait" and "throughput"."""
    names = table.distinct(column)
    return len(names) > 1 and not names_options(column) and 2 * sum(map(is_measure, names)) >= len(names)


def _unheaded(table: Table, chosen: set[str | None], choices: Choices) -> tuple[str, str] | None:
    """The columns of names and values, in a table that has only those beside its keys, and calls the second so."""
    rest = [column for column in table.columns if column not in chosen and not _is_key(table, column, choices)]
    if len(rest) != 2 or not any(map(names_options, table.columns)) or choices.replication:
        return None
    names, value = rest
    plain = says(VALUE, value) and plain_words(value).startswith(("val", "wert", "waarde"))
    return (names, value) if plain and holds_names(table, names) and _is_long(table, names, value, choices) else None


def _value_column(table: Table, names: str, choices: Choices) -> str | None:
    numeric = [column for column in table.numeric_columns() if column != names and not _is_key(table, column, choices)]
    headed = [column for column in numeric if says(VALUE, column) or statistic_named(column) == "mean"]
    return headed[0] if headed else numeric[0] if len(numeric) == 1 else None


def _is_key(table: Table, column: str, choices: Choices) -> bool:
    named = (*choices.option, choices.future, choices.replication, choices.sample, choices.step)
    headed = names_options(column) or any(says(words, column) for words in (REPLICATION, SEED, FUTURE, STEP))
    return headed or column in [table.find(name) for name in named if name]


def _is_long(table: Table, names: str, value: str, choices: Choices) -> bool:
    keys = _key_columns(table, names, value, choices)
    if not keys and is_unique(table.codes(names)):  # One option's figures, unless other columns hold other options'.
        others = (c for c in table.numeric_columns() if c != value and not (statistic_named(c) or says(WEIGHT, c)))
        headed = says(CRITERION, names) or lists_measures(table, names)
        return headed and not any(others) and (says(VALUE, value) or statistic_named(value) == "mean")
    runs = _runs(table, keys, names)
    headed = says(CRITERION, names) and says(VALUE, value)
    full = len(table) >= _FULL * group_count(runs) * table.count(names)
    return (full and (table.count(names) > 1 or headed)) or (headed and len(table) >= 1.5 * group_count(runs))


def _key_columns(table: Table, names: str, value: str, choices: Choices) -> list[str]:
    """The columns that say which run a row is of: by their headings, or as they tell apart rows of one metric."""
    others = [column for column in table.columns if column not in (names, value)][:_MOST_COLUMNS]
    own = table.codes(names)
    keys = [column for column in others if _is_key(table, column, choices) and not determines(own, table.codes(column))]
    for column in others:
        if is_unique(before := table.codes(names, *keys)):
            break
        if column in keys or statistic_named(column) or determines(before, table.codes(column)):
            continue
        runs = group_count(_runs(table, [*keys, column], names))
        if len(table) >= _FULL * runs * table.count(names):
            keys.append(column)
    return keys


def _runs(table: Table, keys: list[str], names: str) -> Indices:
    """A run's rows share their keys. Where a metric then comes again, another run has begun."""
    groups = table.codes(*keys)
    both = combined([groups, table.codes(names)], len(table))
    return groups if is_unique(both) else combined([groups, occurrence(both)], len(table))


def widened(source: Source, table: Table, names: str, value: str, choices: Choices) -> Shaped:
    """Pivot `table` so that each name in the column `names` is a column, which holds the cells of `value`."""
    codes, metrics = table.labels(names)
    if "" in metrics:
        message = "the metric has no name. Write it in every row, or delete the row."
        raise InputError(message, table.place(int((codes == metrics.index("")).argmax()), names))
    metrics = list(map(tidy_name, metrics))
    runs = _runs(table, _key_columns(table, names, value, choices), names)
    others = [column for column in table.columns if column not in (names, value)]
    spread = next((column for column in others if statistic_named(column) in MEASURES_OF_SPREAD), None)
    about = [c for c in others if any(says(words, c) for words in (UNIT, WEIGHT, DIRECTION))]
    about = [column for column in about if determines(codes, table.codes(column))]
    carried = [c for c in others if c not in (spread, *about) and determines(runs, table.codes(c))]
    rows, places = table.extent.rows, table.extent.columns
    placed = pivot(rows, runs, codes, group_count(runs), table.where)
    blocks = [*[rows[first_rows(runs)][:, None]] * len(carried), placed, *[placed] * bool(spread)]
    sources = [*carried, *[value] * len(metrics), *([spread] * len(metrics) if spread else [])]
    headings = [*carried, *metrics, *(f"{metric} {spread}" for metric in metrics if spread)]
    wide = rearranged(source, table.grid, np.hstack(blocks), [places[column] for column in sources], headings)
    shaped = Shaped(wide)
    shaped.roles.metrics = list(wide.columns[len(carried) : len(carried) + len(metrics)])
    wide.notes = list(dict.fromkeys([*table.notes, *wide.notes]))
    wide.notes.append(f"This is a long table: '{names}' names the metrics, and '{value}' holds their values.")
    if lost := [f"'{column}'" for column in others if column not in (spread, *about, *carried)]:
        wide.notes.append(f"Columns that differ from metric to metric were left out: {listing(lost)}.")
    for column in about:
        cells = np.array(table.cells(column), dtype=object)[first_rows(codes)]
        for metric, cell in zip(shaped.roles.metrics, cells, strict=True):
            if says(UNIT, column) and isinstance(cell, str):
                wide.units.setdefault(metric, cell)
            elif says(WEIGHT, column) and isinstance(cell, float):
                shaped.weights[metric] = cell
            elif says(DIRECTION, column) and (way := stated_direction(str(cell))):
                shaped.better[metric] = way
    return shaped

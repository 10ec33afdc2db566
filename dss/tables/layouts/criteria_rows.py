"""A decision matrix with a row for each criterion, a column for each option, and columns about the criteria."""

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.tables.choices import Choices
from dss.tables.extent import Extent
from dss.tables.grouping import is_unique
from dss.tables.headings import (
    CRITERION,
    DIRECTION,
    MAYBE_CRITERION,
    ROW_NUMBER,
    STATUS,
    TOTAL,
    UNIT,
    WEIGHT,
    is_measure,
    names_options,
    plain_words,
    says,
    stated_direction,
)
from dss.tables.layouts.long import lists_measures
from dss.tables.layouts.reshaping import rearranged
from dss.tables.questions import Question
from dss.tables.roles import Roles, Shaped, holds_names
from dss.tables.sources import Source
from dss.tables.table import Table

_ABOUT = ("best", "worst", "min", "max", "minimum", "maximum", "target", "threshold", "ideal", "total", "average")


def read(source: Source, choices: Choices) -> Shaped | None:
    """The matrix, transposed. A row of totals is no criterion."""
    table = source.table
    worded = [column for column in table.columns[:20] if holds_names(table, column)]
    headed = [column for words in (CRITERION, MAYBE_CRITERION) for column in worded if says(words, column)]
    names = next((column for column in headed if _mostly_unique(table, column)), worded[0] if worded else None)
    if not names or not table.has_header or not (choices.layout or _mostly_unique(table, names)):
        return None
    others = [column for column in table.columns if column != names]
    weight = next((c for c in others if says(WEIGHT, c) and table.read(c).is_numeric), None)
    direction = next((column for column in others if _holds_directions(table, column)), None)
    unit = next((column for column in others if says(UNIT, column) and not table.read(column).is_numeric), None)
    questions: list[Question] = []
    if not choices.layout and not says(CRITERION, names) and not _is_turned(table, names, weight, direction, unit):
        return None
    if not choices.layout and (choices.option or any(names_options(c) and holds_names(table, c) for c in others[:1])):
        return None
    if not choices.layout and not says(CRITERION, names) and not direction:
        text = "The rows were taken as criteria, and the columns as options."
        answers = {"That is right": {"layout": "criteria-rows"}, "The rows are options": {"layout": "tidy"}}
        questions.append(Question(text, answers))
    options = _option_columns(table, [column for column in others if column not in (weight, direction, unit)])
    if not options:
        return None
    labels = table.texts(names)
    weights = table.read(weight).values if weight else np.full(len(table), np.nan)
    has_figures = table.grid.cells.filled[np.ix_(table.extent.rows, [table.extent.columns[c] for c in options])]
    totals = [at for at, label in enumerate(labels) if _is_total(label, at, weights)]
    kept = [at for at in range(len(table)) if at not in totals and has_figures[at].any()]
    if unnamed := [at for at in kept if not labels[at]]:
        raise InputError("the criterion has no name. Write it in, or delete the row.", table.place(unnamed[0], names))
    rows = np.array([table.extent.header_row, *table.extent.rows[kept]])
    places = np.array([table.extent.columns[column] for column in options])
    turned = rearranged(source, table.grid, rows[None, :], places[:, None], ["Option", *(labels[at] for at in kept)])
    turned.notes += table.extent.notes
    if dropped := [f"'{labels[at]}'" for at in range(len(table)) if at not in kept]:
        turned.notes.append(f"Rows of totals or headings are no criteria, and were left out: {listing(dropped)}.")
    if aside := [f"'{column}'" for column in others if column not in (*options, weight, direction, unit)]:
        turned.notes.append(f"Columns that are no options were left out: {listing(aside)}.")
    shaped = Shaped(turned, Roles(option=["Option"]), questions=questions)
    criteria = dict(zip(turned.columns[1:], kept, strict=True))
    if weight:
        cells = source.table_of(table.grid, Extent(table.extent.rows[kept], table.extent.columns)).cells(weight)
        shaped.weights = {name: cell for name, cell in zip(criteria, cells, strict=True) if isinstance(cell, float)}
    ways, units = (table.texts(column) if column else [""] * len(table) for column in (direction, unit))
    shaped.better = {name: way for name, at in criteria.items() if (way := stated_direction(ways[at]))}
    turned.units |= {name: units[at] for name, at in criteria.items() if units[at].strip("-–")}
    return shaped


def _mostly_unique(table: Table, column: str) -> bool:
    return is_unique(table.codes(column)) or table.count(column) >= max(3, len(table) - 2)


def _holds_directions(table: Table, column: str) -> bool:
    """A column of "high" and "low" may be a risk, and one of 1 and -1 a metric, so those need a heading."""
    texts = [text for text in table.distinct(column, 20) if text]
    plain = all(plain_words(text)[:3] in ("min", "max") or plain_words(text) in ("cost", "benefit") for text in texts)
    return bool(texts) and all(map(stated_direction, texts)) and (plain or says(DIRECTION, column))


def _is_turned(table: Table, names: str, weight: str | None, direction: str | None, unit: str | None) -> bool:
    """Whether a table whose heading does not say "criterion" has the look of one with criteria in rows."""
    if names_options(names):
        return False
    total = np.nansum(table.read(weight).values) if weight else 0
    shares = any(np.isclose(total, whole, rtol=0.011) for whole in (1, 2, 100, 200))  # Twice, with a row of totals.
    measures = lists_measures(table, names) and not any(map(is_measure, table.numeric_columns()))
    levels = direction and {plain_words(text) for text in table.distinct(direction)} & {"high", "low", "positive"}
    signs = [shares, direction, unit, says(MAYBE_CRITERION, names), measures, names.startswith("Column ")]
    return bool((direction and not levels) or ((shares or measures or unit) and sum(map(bool, signs)) > 1))


def _option_columns(table: Table, columns: list[str]) -> list[str]:
    """The columns of figures. A matrix may also hold words, in rows where every option has one."""
    numeric = np.any(
        [np.isfinite(table.read(c).values) for c in columns if table.read(c).is_numeric] or [False], axis=0
    )
    found = []
    for column in columns:
        read, words = table.read(column), plain_words(column)
        figures = read.is_numeric or (np.isfinite(read.values) & numeric).any() or len(read.doubtful)
        about = words in _ABOUT or says(TOTAL, column) or says(ROW_NUMBER, column) or says(STATUS, column)
        unnamed = not table.grid.cells.filled[table.extent.header_row, table.extent.columns[column]]
        if figures and not about and not unnamed and not words.startswith("weighted"):
            found.append(column)
    return found


def _is_total(label: str, position: int, weights: np.ndarray) -> bool:
    """A total has no weight of its own, or the sum of the others'."""
    if position < 2 or (label and not says(TOTAL, label) and plain_words(label) not in ("score", "result")):
        return False
    own, others = weights[position], np.nansum(weights[:position])
    if not says(TOTAL, label) and not others:
        return False
    return bool(np.isnan(own) or np.isclose(own, others, rtol=0.011))

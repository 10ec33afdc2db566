"""A decision matrix with a row for each criterion, a column for each option, and columns about the criteria."""

import re
from typing import NamedTuple

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.tables.choices import Choices
from dss.tables.extent import Extent
from dss.tables.grid import name_key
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
from dss.tables.layouts.reshaping import rearranged
from dss.tables.numerals import is_gap
from dss.tables.questions import Question
from dss.tables.roles import Roles, Shaped, holds_names
from dss.tables.sources import Source
from dss.tables.table import Table, why_not_a_number

_LIKELY, _SURE = 2, 3
_MOST_CRITERIA, _MOST_WEIGHTED = 5_000, 60
_ABOUT = ("best", "worst", "min", "max", "minimum", "maximum", "target", "threshold", "ideal", "total", "average")


class _Matrix(NamedTuple):
    """The columns that would be about the criteria, if the rows were criteria."""

    names: str
    weight: str | None
    direction: str | None
    unit: str | None


def read(source: Source, choices: Choices) -> Shaped | None:
    """The matrix, transposed. A row of totals is no criterion."""
    table = source.table
    if not (matrix := _matrix(table, asked=bool(choices.layout))):
        return None
    evidence = _SURE if choices.layout else 0 if choices.option else _evidence(table, matrix)
    if evidence < _LIKELY:
        return None
    questions = [_question("The rows were taken as criteria, and the columns as options.")] * (evidence < _SURE)
    names, weight, direction, unit = matrix
    others = [column for column in table.columns if column != names]
    options = _option_columns(table, [column for column in others if column not in (weight, direction, unit)])
    if not options:
        return None
    labels = table.texts(names)
    weights = table.read(weight).values if weight else np.full(len(table), np.nan)
    has_figures = table.grid.cells.filled[table.extent.rows][:, [table.extent.columns[c] for c in options]]
    totals = [at for at, label in enumerate(labels) if _is_total(label, at, weights)]
    second_header = not labels[0] and np.isnan([table.read(column).values[0] for column in options]).all()
    kept = [at for at in range(int(second_header), len(table)) if at not in totals and has_figures[at].any()]
    weighted = _weighted_columns(table, options, kept, weights)
    options = [column for column in options if column not in weighted]
    if unnamed := [at for at in kept if not labels[at]]:
        raise InputError("the criterion has no name. Write it in, or delete the row.", table.place(unnamed[0], names))
    places = np.array([table.extent.columns[column] for column in options])
    rows = np.array([_row_of_names(table, places), *table.extent.rows[kept]])
    turned = rearranged(source, table.grid, rows[None, :], places[:, None], ["Option", *(labels[at] for at in kept)])
    if rows[0] == table.extent.header_row:
        turned.notes += [note for note in table.extent.notes if "was kept as a result" not in note]
    else:
        turned.notes.append(f"The options are named by row {rows[0] + 1}.")
    if dropped := [f"'{labels[at]}'" for at in range(len(table)) if at not in kept]:
        turned.notes.append(f"Rows of totals or headings are no criteria, and were left out: {listing(dropped)}.")
    if aside := [f"'{column}'" for column in others if column not in (*options, weight, direction, unit)]:
        turned.notes.append(f"Columns that are no options were left out: {listing(aside)}.")
    shaped = Shaped(turned, Roles(option=["Option"]), questions=questions)
    criteria = dict(zip(turned.columns[1:], kept, strict=True))
    if weight:
        cells = source.table_of(table.grid, Extent(table.extent.rows[kept], table.extent.columns)).cells(weight)
        for at, cell in zip(kept, cells, strict=True):
            if isinstance(cell, str) and not is_gap(cell):
                raise InputError(why_not_a_number(cell), table.place(at, weight))
        shaped.weights = {name: cell for name, cell in zip(criteria, cells, strict=True) if isinstance(cell, float)}
    ways, units = (table.texts(column) if column else [""] * len(table) for column in (direction, unit))
    shaped.better = {name: way for name, at in criteria.items() if (way := stated_direction(ways[at]))}
    turned.units |= {name: units[at] for name, at in criteria.items() if units[at].strip("-–")}
    return shaped


def doubts(table: Table) -> list[Question]:
    """A question for a table that is read with options in rows, if there is a sign that they are criteria."""
    matrix = _matrix(table, asked=False)
    signs = matrix is not None and _evidence(table, matrix) > 0
    return [_question("The rows were taken as options, though they look like criteria.")] * signs


def lists_criteria(table: Table) -> bool:
    """Whether the first column says that it holds criteria, and its cells bear that out better than the header does."""
    first, *others = table.columns
    likelier = _share_of_criteria(table.distinct(first)) > _share_of_criteria(others)
    return says(CRITERION, first) and (likelier or any(says(WEIGHT, column) for column in others))


def _question(text: str) -> Question:
    return Question(
        text, {"The rows are criteria": {"layout": "criteria-rows"}, "They are options": {"layout": "tidy"}}
    )


def _matrix(table: Table, *, asked: bool) -> _Matrix | None:
    if not table.has_header or (len(table) > _MOST_CRITERIA and not asked):
        return None
    worded = [column for column in table.columns[:20] if holds_names(table, column)]
    headed = [column for words in (CRITERION, MAYBE_CRITERION) for column in worded if says(words, column)]
    names = next((column for column in headed if _mostly_unique(table, column)), worded[0] if worded else None)
    if not names or not (asked or _mostly_unique(table, names)):
        return None
    others = [column for column in table.columns if column != names]
    weight = next((c for c in others if says(WEIGHT, c) and table.read(c).is_numeric), None)
    direction = next((column for column in others if _holds_directions(table, column)), None)
    unit = next((column for column in others if says(UNIT, column) and not table.read(column).is_numeric), None)
    named_elsewhere = any(names_options(column) and column in worded and column != direction for column in others)
    return _Matrix(names, weight, direction, unit) if asked or not named_elsewhere else None


def _mostly_unique(table: Table, column: str) -> bool:
    return is_unique(table.codes(column)) or table.count(column) >= max(3, len(table) - 2)


def _holds_directions(table: Table, column: str) -> bool:
    """A column of "high" and "low" may be a risk, and one of 1 and -1 a metric, so those need a heading."""
    texts = [text for text in table.distinct(column, 20) if text]
    plain = all(plain_words(text)[:3] in ("min", "max") or plain_words(text) in ("cost", "benefit") for text in texts)
    return bool(texts) and all(map(stated_direction, texts)) and (plain or says(DIRECTION, column))


def _evidence(table: Table, matrix: _Matrix) -> int:
    """Points for the rows' being criteria. A corner that says "Criteria" may be about the rows or the columns."""
    names, weight, direction, unit = matrix
    total = float(np.nansum(table.read(weight).values)) if weight else 0
    total /= 1 + says(TOTAL, table.read(names).text(len(table) - 1))
    shares = bool(np.isclose(total, [1, 100], rtol=0.011).any())
    headings = [column for column in table.numeric_columns() if column not in matrix]
    in_rows, in_header = _share_of_criteria(table.distinct(names)), _share_of_criteria(headings)
    levels = direction and {plain_words(text) for text in table.distinct(direction)} & {"high", "low", "positive"}
    corner = 2 * says(CRITERION, names) + (says(MAYBE_CRITERION, names) or names.startswith("Column "))
    signs = _SURE * bool(direction and not levels) + (shares or bool(weight and corner > 1)) + bool(unit)
    signs += len(table) > 1 and in_rows >= 0.5 and in_rows > in_header
    if in_header > in_rows and signs < _LIKELY:
        return int(shares)
    return signs + corner if signs or corner > 1 else 0


def _share_of_criteria(labels: list[str]) -> float:
    """The share of the labels that name something measured, or are numbered as criteria are: C1, C2."""
    found = [is_measure(label) or bool(re.fullmatch(r"(?:c|crit\w*) ?[0-9]+", plain_words(label))) for label in labels]
    return sum(found) / max(len(found), 1)


def _option_columns(table: Table, columns: list[str]) -> list[str]:
    """The columns of figures. A matrix may also hold words, in rows where every option has one."""
    numbers = [np.isfinite(table.read(column).values) for column in columns if table.read(column).is_numeric]
    numeric = np.any(numbers, axis=0) if numbers else np.False_
    found = []
    for column in columns:
        read, words = table.read(column), plain_words(column)
        figures = read.is_numeric or (np.isfinite(read.values) & numeric).any() or len(read.doubtful)
        about = words in _ABOUT or says(TOTAL, column) or says(ROW_NUMBER, column) or says(STATUS, column)
        unnamed = not table.grid.cells.filled[table.extent.header_row, table.extent.columns[column]]
        if figures and not about and not unnamed and not words.startswith("weighted"):
            found.append(column)
    return found


def _row_of_names(table: Table, places: np.ndarray) -> int:
    """The header or, if that repeats a word such as "Score" for each option, the line above it."""
    header = table.extent.header_row
    for row in (header, max(header - 1, 0)):
        names = [name_key(name) for name in table.grid.cells[row, places]]
        if all(names) and len(set(names)) == len(names):
            return row
    raise InputError("several options have the same heading. Give each column its option's name.", table.where)


def _weighted_columns(table: Table, columns: list[str], rows: list[int], weights: np.ndarray) -> set[str]:
    """The columns that are another one times the weights, or times their shares."""
    own = weights[rows]
    if len(rows) < 2 or not np.isfinite(own).all() or not own.sum() or len(columns) > _MOST_WEIGHTED:
        return set()
    figures = np.array([table.read(column).values[rows] for column in columns])
    found = set()
    for factors in (own, own / own.sum(), own / 100):
        if not np.allclose(factors, 1):
            alike = np.isclose(figures[:, None], figures[None] * factors, rtol=0.005, atol=0.0051).all(axis=2)
            later = np.tril(alike & figures.any(axis=1), -1)
            found |= {column for column, derived in zip(columns, later.any(axis=1), strict=True) if derived}
    return found if 2 * len(found) >= len(columns) else set()


def _is_total(label: str, position: int, weights: np.ndarray) -> bool:
    """A total has no weight of its own, or the sum of the others'."""
    if position < 2 or (label and not says(TOTAL, label) and plain_words(label) not in ("score", "result")):
        return False
    own, others = weights[position], np.nansum(weights[:position])
    if not says(TOTAL, label) and not others:
        return False
    return bool(np.isnan(own) or np.isclose(own, others, rtol=0.011))

"""Cells that read as results, but may stand for a run that has none."""

import re

import numpy as np

from dss.common.formatting import counted
from dss.tables.grid import Indices, matching
from dss.tables.headings import says
from dss.tables.questions import Question
from dss.tables.table import Table

_OUTCOME = re.compile(r"(?:(?:run|exit|job|sim(?:ulation)?) )?(?:status|state)")
_FAILED = r"(?i:fail(?:ed|ure)?|error|crash(?:ed)?|abort(?:ed)?|cancell?ed|killed|time(?:d)?[ _]?out|incomplete)"
_MISSING_CODES = (-99, -999, -9999, -99999)


def failed_runs(table: Table, columns: list[str], positions: Indices) -> list[Question]:
    """A question for each of `columns` that marks some of the rows at `positions` as failed."""
    found = []
    for column in (column for column in columns if says(_OUTCOME, column)):
        read = table.read(column)
        if len(failed := positions[matching(read.texts, _FAILED)[positions]]):
            first = int(failed[0])
            text = (
                f"'{column}' is '{read.text(first)}' in row {table.row_of(first, column)}"
                + f" and {counted(len(failed) - 1, 'other')}" * (len(failed) > 1)
                + ", whose figures were counted like any others. Delete the rows of runs that failed."
            )
            found.append(Question(text, {"Their figures do count": {"ignore": [column]}}))
    return found


def missing_codes(table: Table, columns: list[str]) -> list[str]:
    """A sentence for each of `columns` whose only negative figure is one that programs write for a missing value."""
    found = []
    for column in columns:
        values = table.read(column).values
        negative = np.flatnonzero(values < 0)
        if 0 < len(negative) < len(values) and values[negative[0]] in _MISSING_CODES and not np.ptp(values[negative]):
            code, row = table.read(column).text(int(negative[0])), table.row_of(int(negative[0]), column)
            found.append(f"'{column}' has {code} in row {row}, which was counted. If it means no figure, empty it.")
    return found

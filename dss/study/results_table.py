"""The results in users' files, as the table that a study carries."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.study.table_data import TableData, TableFile
from dss.tables.contents import Contents
from dss.tables.importing import read_results


def table_in_files(section: object, fetch: Callable[[str], bytes], *, limited: bool) -> TableData:
    """The table that a study's `table:` names. Unless `limited`, it may hold more options than a study can."""
    try:
        named = validate(TableFile, section if isinstance(section, Mapping) else {"file": section})
    except InputError as error:
        raise InputError(error.message, path=("table", *error.path)) from None

    def fetched(name: str) -> tuple[str, bytes]:
        try:
            return name, fetch(name)
        except InputError as error:
            raise InputError(error.message, path=("table", *error.path)) from None

    files = [named.file] if isinstance(named.file, str) else named.file
    return table_data(read_results(map(fetched, files), named, limited=limited), named.doubts)


def table_data(contents: Contents, doubts: Sequence[str] = ()) -> TableData:
    """`option` first, then `future` and `replication` if it has them, then the other columns as they were written.

    An empty or textual cell of a metric stays in place: it is a fault only if a criterion uses it.
    """
    frame, counts = contents.frame, contents.counts
    # The reader has checked every cell, and validating millions again would take longer than reading them.
    return TableData.model_construct(
        source=contents.source,
        columns=tuple(frame.columns),
        units={column: unit for column, unit in contents.units.items() if column in frame},
        rows=tuple(zip(*(_cells(frame[column]) for column in frame), strict=True)),
        counts=() if counts is None else tuple(count and int(count) for count in _cells(pd.Series(counts))),
        deviations={metric: tuple(_cells(pd.Series(each))) for metric, each in contents.deviations.items()},
        sampled=bool(contents.roles.sample),
        uncertainties=tuple(column for column in contents.roles.uncertainties if column in frame),
        doubts=(*(question.text for question in contents.questions), *doubts),
        row_numbers=tuple(contents.rows.tolist()),
        notes=tuple(contents.remarks),
    )


def _cells(column: "pd.Series[Any]") -> list[Any]:
    return (column.astype(object).where(column.notna(), None) if column.hasnans else column).tolist()

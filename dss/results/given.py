"""The results of a study that simulates nothing: its table's rows, or none at all if every score is judged."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from dss.results.table import Results, Runs, Spread, as_column
from dss.study.alternatives import metrics_of
from dss.study.checks import check
from dss.study.schema import Study
from dss.study.table_checks import rows_by_alternative
from dss.study.table_data import TableData


def given_results(study: Study) -> Results:
    """The results of a study with no model. With no table either, each alternative has one row and no metrics."""
    check(study)
    if study.table:
        return _from_table(study, study.table)
    futures: list[str | None] = [future.name for future in study.futures]
    pairs = product([option.name for option in study.options], futures or [None])
    return Results(dict.fromkeys(pairs, Runs(np.array([1]), {})), {}, paired=False)


def _from_table(study: Study, table: TableData) -> Results:
    numbers, positions = _numbered(table.labels("replication")), table.metric_columns()
    drawn = {}
    if table.sampled and numbers is not None:
        _, first_rows, places = np.unique(numbers, return_index=True, return_inverse=True)
        numbers = places + 1
        drawn = {name: as_column([table.rows[r][positions[name]] for r in first_rows]) for name in table.uncertainties}
    runs = {}
    for pair, rows in rows_by_alternative(study, table).items():
        order = np.arange(len(rows)) if numbers is None else np.argsort(numbers[rows], kind="stable")
        cells = list(zip(*(table.rows[rows[at]] for at in order.tolist()), strict=True))
        columns = {name: as_column(cells[index]) for name, index in positions.items()}
        numbered = order + 1 if numbers is None else numbers[rows][order]
        if table.sampled and numbers is not None:
            runs[pair] = Runs(np.ones_like(numbered), columns, samples=numbered)
        else:
            runs[pair] = Runs(numbered, columns, spreads=_spreads(table, rows[0]) if len(rows) == 1 else {})
    return Results(runs, metrics_of(study), paired=numbers is not None, sample_values=drawn)


def _spreads(table: TableData, row: int) -> dict[str, Spread]:
    """A spread with no count is kept as one of a single run, whose noise is unknown."""
    count = table.counts[row] if table.counts else None
    deviations = {name: column[row] for name, column in table.deviations.items()}
    return {name: Spread(sd, count or 1) for name, sd in deviations.items() if sd is not None and (count or sd)}


def _numbered(labels: list[str] | None) -> NDArray[np.int64] | None:
    """Labels that are whole numbers keep them; others are numbered as they first appear."""
    if labels is None:
        return None
    if all(text.isdecimal() and len(text) < 18 for text in labels):
        return np.array([int(text) for text in labels])
    order = {text: number for number, text in enumerate(dict.fromkeys(labels), 1)}
    return np.array([order[text] for text in labels])

"""A row for each statistic of an option's runs, as pandas' `describe()` gives: count, mean, std and so on."""

import numpy as np

from dss.tables.choices import Choices
from dss.tables.grouping import combined, first_rows, group_count, is_unique
from dss.tables.headings import MEASURES_OF_SPREAD, names_options, statistic_named
from dss.tables.layouts.reshaping import pivot, rearranged
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source
from dss.tables.table import Table


def read(source: Source, choices: Choices) -> Shaped | None:
    """The means, with their spreads and counts. The other statistics are left out."""
    table = source.table
    naming = next((column for column in table.columns[:5] if _names_statistics(table, column)), None)
    if naming is None or not table.has_header:
        return None
    keys = [c for c in table.columns if c != naming and (names_options(c) or not table.read(c).is_numeric)]
    metrics = [column for column in table.columns if column not in (naming, *keys)]
    groups, (codes, labels) = table.codes(*keys), table.labels(naming)
    if not metrics or not is_unique(combined([groups, codes], len(table))):
        return None
    kinds = list(map(statistic_named, labels))
    placed = pivot(table.extent.rows, groups, codes, group_count(groups), table.where)
    spread = next((kind for kind in MEASURES_OF_SPREAD if kind in kinds), None)
    columns = [(key, table.extent.rows[first_rows(groups)], key) for key in keys]
    columns += [(metric, placed[:, kinds.index("mean")], metric) for metric in metrics]
    if spread:
        columns += [(f"{metric} {spread}", placed[:, kinds.index(spread)], metric) for metric in metrics]
    if "count" in kinds:
        fewest = min(metrics, key=lambda metric: np.nansum(table.read(metric).values[codes == kinds.index("count")]))
        columns.append(("Runs", placed[:, kinds.index("count")], fewest))
    names, rows, sources = zip(*columns, strict=True)
    places = [table.extent.columns[column] for column in sources]
    means = rearranged(source, table.grid, np.column_stack(rows), places, list(names))
    means.notes.append("The rows are statistics of the runs. Their means and spreads were read.")
    roles = Roles(option=None if keys else [], count=means.columns[-1] if "count" in kinds else None)
    roles.metrics = list(means.columns[len(keys) : len(keys) + len(metrics)])
    return Shaped(means, roles)


def _names_statistics(table: Table, column: str) -> bool:
    """Options may be called Min, Average and Max, but none is called after a spread."""
    if table.read(column).is_numeric or table.count(column) > 20:
        return False
    kinds = set(map(statistic_named, table.distinct(column)))
    summarises = kinds & {*MEASURES_OF_SPREAD, "count"} or table.count(column) < len(table)
    return None not in kinds and "mean" in kinds and len(kinds) > 1 and bool(summarises) and not names_options(column)

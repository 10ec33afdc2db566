"""What several layouts do to a grid: finding a header by its words, and pivoting."""

from collections.abc import Callable, Sequence

import numpy as np

from dss.common.errors import InputError
from dss.tables.extent import extent_of, extent_under
from dss.tables.grid import Grid, Indices, check_size
from dss.tables.grouping import group_count
from dss.tables.sources import Source
from dss.tables.table import Table


def find_row(source: Source, is_wanted: Callable[[list[str]], bool]) -> tuple[int, list[str]] | None:
    """The place and the cells of the first row near the top that `is_wanted`."""
    return next(((row, cells) for row, cells in source.head.items() if is_wanted(cells)), None)


def table_under(source: Source, row: int, header: list[str]) -> Table:
    """The table under a known header. Columns that have no name in `header` are left out."""
    return source.table_of(source.grid, extent_under(source.grid, row, header, source.name))


def rearranged(source: Source, grid: Grid, rows: Indices, places: Indices | Sequence[int], names: list[str]) -> Table:
    """The table whose cell (i, j) is the grid's cell (rows[i, j], places[i, j]), under the headings `names`."""
    turned = grid.rearranged(rows, np.asarray(places, dtype=np.intp))
    if not turned.cells.index.size:
        raise InputError("it holds no results. Export them again.", source.name)
    return source.table_of(turned, extent_of(names, turned.cells.shape[0]))


def pivot(rows: Indices, groups: Indices, columns: Indices, height: int, where: str) -> Indices:
    """For each group and column, the one of `rows` that belongs there; -1 if none does."""
    check_size(height, group_count(columns), where)
    placed = np.full((height, group_count(columns)), -1, dtype=np.intp)
    placed[groups, columns] = rows
    return placed

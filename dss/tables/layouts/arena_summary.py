"""Arena's summary statistics (`.SummaryStats.csv`): a row for each statistic, and a column for each replication."""

from collections import Counter

import numpy as np

from dss.tables.choices import Choices
from dss.tables.headings import plain_words
from dss.tables.layouts.reshaping import find_row, rearranged, table_under
from dss.tables.layouts.run_columns import is_run_heading
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source


def read(source: Source, choices: Choices) -> Shaped | None:
    """The file is one option."""
    found = find_row(
        source, lambda row: "statistic name" in map(plain_words, row[:20]) and any(map(is_run_heading, row))
    )
    if not found:
        return None
    top, header = found
    table = table_under(source, top, header)
    described = {plain_words(column): column for column in table.columns}
    names = table.texts(described["statistic name"])
    kinds = table.texts(described["statistic type"]) if "statistic type" in described else [""] * len(names)
    uses = Counter(names)
    names = [
        f"{name} ({kind.lower()})" if uses[name] > 1 and kind and "average" not in kind.lower() else name
        for name, kind in zip(names, kinds, strict=True)
    ]
    filled = np.asarray(source.grid.cells.filled[table.extent.rows].any(axis=0))
    runs = np.flatnonzero([is_run_heading(heading) and filled[place] for place, heading in enumerate(header)])
    rows = np.array([top, *table.extent.rows])
    turned = rearranged(source, source.grid, rows[None, :], runs[:, None], ["Replication", *names])
    turned.notes += table.extent.notes
    return Shaped(turned, Roles(option=[], replication="Replication"))

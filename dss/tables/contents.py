"""What files of results were understood to hold."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dss.tables.columns import Floats
from dss.tables.grid import Indices
from dss.tables.headings import Better
from dss.tables.questions import Question
from dss.tables.roles import Roles
from dss.tables.table import Table

KEYS = ("option", "future", "replication")


@dataclass
class Contents:
    """The results in one or more files, in one form whatever the layout."""

    layout: str
    source: str
    table: Table
    """The first file, with a column for each metric."""
    frame: pd.DataFrame
    """A row for each run or mean: `option`, `future` and `replication` where there are any, then the other columns."""
    metrics: list[str]
    """The columns that hold results, as against settings and spreads."""
    roles: Roles
    """The file's columns that were taken for each role."""
    rows: Indices
    """Each row's number in its file; 0 where it was put together from several."""
    files: int = 1
    units: dict[str, str] = field(default_factory=dict)
    counts: Floats | None = None
    """Where rows are means: the number of runs behind each, or NaN."""
    deviations: dict[str, Floats] = field(default_factory=dict)
    """Where rows are means: each metric's standard deviation over the runs, or NaN."""
    weights: dict[str, float] = field(default_factory=dict)
    better: dict[str, Better] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)

    @property
    def remarks(self) -> list[str]:
        """What is in doubt, and then what was decided or left out."""
        return [*map(str, self.questions), *self.notes]

    @property
    def keys(self) -> list[str]:
        """The columns of the frame that say what each row is of."""
        return [key for key in KEYS if key in self.frame]

    @property
    def alternatives(self) -> list[str]:
        """The columns of the frame that name an option in a future."""
        return [key for key in ("option", "future") if key in self.frame]

    @property
    def options(self) -> list[str]:
        """The options, in the order of the files."""
        return list(self.frame["option"].unique())

    def numeric_metrics(self) -> list[str]:
        """The metrics that hold numbers and no words."""
        return [name for name in self.metrics if self.frame[name].dtype == float and self.frame[name].notna().any()]

    def figures(self) -> pd.DataFrame:
        """The metrics that are mostly numbers, with NaN for a cell that is none."""
        columns = {}
        for metric in self.metrics:
            cells = self.frame[metric]
            numbers = cells if cells.dtype == float else cells.mask(cells.map(type).isin([str])).astype(float)
            if numbers.count() and 2 * numbers.count() >= cells.count():
                columns[metric] = numbers
        return pd.DataFrame(columns, self.frame.index, copy=False)

    def shares(self) -> dict[str, float]:
        """The file's weights as shares of 1; none if they could not be weights."""
        total = sum(self.weights.values())
        usable = 0 < total < np.inf and min(self.weights.values()) >= 0
        return {metric: weight / total for metric, weight in self.weights.items()} if usable else {}

    def descriptions(self) -> dict[str, str]:
        """Each option's settings, in words."""
        settings = [name for name in self.roles.settings if name in self.frame]
        if not settings:
            return {}
        groups = self.frame.groupby("option", sort=False, observed=True)[settings]
        levels = groups.first().where(groups.nunique() == 1)
        varying = [name for name in settings if self.frame[name].nunique() > 1]
        return {
            str(option): ", ".join(f"{name} = {_shown(row[name])}" for name in varying if pd.notna(row[name]))
            for option, row in levels.iterrows()
        }

    def keep(self, positions: Indices) -> None:
        """Keep these rows alone, in this order."""
        self.frame = self.frame.iloc[positions].reset_index(drop=True)
        self.rows = self.rows[positions]
        self.counts = None if self.counts is None else self.counts[positions]
        self.deviations = {metric: each[positions] for metric, each in self.deviations.items()}


def _shown(level: object) -> str:
    return f"{level:.15g}" if isinstance(level, float | np.floating) else str(level)

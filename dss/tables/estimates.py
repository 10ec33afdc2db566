"""The means that a reading of files gives, with their 95% intervals."""

import numpy as np
import pandas as pd

from dss.tables.contents import Contents


class Estimates:
    """A row for each option in each future, and a column for each numeric metric."""

    def __init__(self, contents: Contents) -> None:
        from dss.statistics.intervals import half_width  # It brings SciPy, which refusing a file does not need.

        keys = [contents.frame[key] for key in contents.alternatives]
        numbers = contents.figures().groupby(keys, sort=False, observed=True)
        self.means: pd.DataFrame = numbers.mean()
        self.names = [key if isinstance(key, str) else " in ".join(key) for key in self.means.index]
        self.rows = numbers.size().to_numpy()
        """How many rows each has in the table."""
        self.stated = contents.counts if contents.counts is not None else np.full(len(self.rows), np.nan)
        """The number of runs that the file says each mean is of, or NaN."""
        counts, deviations = numbers.count().astype(float), numbers.std()
        if len(self.rows) < len(contents.frame):
            self.stated = np.full(len(self.rows), np.nan)
        else:
            for metric in set(contents.deviations) & set(self.means):
                counts[metric], deviations[metric] = self.stated, contents.deviations[metric]
        known = counts.fillna(1).clip(lower=1).to_numpy(dtype=np.int64)
        halves = np.reshape(half_width(deviations.to_numpy(dtype=float).ravel(), known.ravel()), known.shape)
        self.half_widths = pd.DataFrame(np.where(known > 1, halves, np.nan), self.means.index, self.means.columns)
        self.replications: list[int | None] = [
            int(most) if most > 1 or "replication" in contents.frame else None
            for most in np.maximum(self.rows, known.max(axis=1, initial=1))
        ]
        """The runs behind each interval; None for a figure whose noise is unknown."""

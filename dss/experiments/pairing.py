"""Comparing designs in pairs only where it is known which replications belong together."""

import numpy as np

from dss.statistics.output.comparisons import Comparison, compare
from dss.tables.samples import Designs

UNNUMBERED = "The table does not number its replications, so nothing says which belong together."


def compare_designs(read: Designs, *, paired: bool, against: str | None = None, confidence: float = 0.95) -> Comparison:
    """Paired intervals if they are asked for and the pairs are known; otherwise Welch's, with a warning."""
    notes = []
    if paired and not read.replications:
        paired = False
        notes.append(f"{UNNUMBERED} The designs are compared as independent. To pair them, add a column 'replication'.")
    elif read.common_numbers and not paired:
        notes.append("These options share random numbers, so a paired comparison is the right one.")
    samples = read.paired() if paired else read.samples
    if paired and all(len(np.unique(v)) > 5 and (np.diff(v) * (v[-1] - v[0]) >= 0).all() for v in samples.values()):
        notes.append("Every design's values are in order of size. If each was sorted alone, the pairs are false.")
    return compare(samples, paired=paired, against=against, confidence=confidence, notes=notes)

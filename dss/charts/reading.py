"""Tables that show how files of results were understood."""

import math
from collections.abc import Mapping

from dss.charts.text_table import TextTable
from dss.common.formatting import amount, number, percent, with_unit
from dss.tables.contents import Contents
from dss.tables.estimates import Estimates
from dss.tables.headings import Better


def means_table(contents: Contents, estimates: Estimates, most_rows: int = 30, most_metrics: int = 8) -> TextTable:
    """The first options' means of the first metrics, with the half-widths of their 95% intervals."""
    metrics = list(estimates.means.columns[:most_metrics])
    means, halves = (each[metrics].to_numpy()[:most_rows] for each in (estimates.means, estimates.half_widths))
    counted = any(estimates.replications)
    rows = [
        [name, *[f"{runs or 1:,}"] * counted, *map(_with_interval, mean, half)]
        for name, runs, mean, half in zip(estimates.names, estimates.replications, means, halves, strict=False)
    ]
    runs = "Samples" if contents.roles.sample else "Replications"
    headings = ["Option", *[runs] * counted, *(with_unit(name, contents.units.get(name, "")) for name in metrics)]
    return TextTable(headings, rows, range(1, len(headings)))


def weights_table(contents: Contents, estimates: Estimates, directions: Mapping[str, Better]) -> TextTable:
    """The file's weights, beside the ranges of the means that they price as swings."""
    rows = []
    for metric, share in contents.shares().items():
        ends = ["", ""]
        if metric in estimates.means:
            means, unit = estimates.means[metric], contents.units.get(metric, "")
            ends = [amount(end, unit, 4) for end in (means.min(), means.max())]
        way = directions.get(metric)
        priced = " to ".join(ends[::-1] if way == "lower" else ends) if all(ends) else ""
        rows.append([metric, way or "not stated", priced, percent(share)])
    return TextTable(["Criterion", "Better", "The weight prices the step from", "Weight"], rows, [3])


def _with_interval(mean: float, half: float) -> str:
    if math.isnan(half) or not half:
        return number(mean, 6 if math.isnan(half) else 4)
    return f"{number(mean, 4)} ± {number(half, 2)}"

"""How results show themselves in a notebook."""

import html
import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from dss.common.errors import InputError, suggestion
from dss.common.formatting import MISSING, counted, number, with_unit
from dss.models.contract import Metric
from dss.results.runs import UNKNOWN, Estimate, Runs
from dss.study.alternatives import find_metric

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_MOST_ROWS, _MOST_COLUMNS = 20, 8


def html_table(caption: str, alternatives: Mapping[str, Runs], metrics: Mapping[str, Metric]) -> str:
    """The first alternatives' means of the first metrics, with the half-widths of their 95% intervals."""
    shown = list(islice(metrics.values(), _MOST_COLUMNS))
    rows = [["Option", *(with_unit(metric.label, metric.unit) for metric in shown)]]
    for name, runs in islice(alternatives.items(), _MOST_ROWS):
        rows.append([name, *(_plus_minus(runs.estimates.get(metric.name, UNKNOWN)) for metric in shown)])
    rest = [(len(alternatives) - _MOST_ROWS, "more row"), (len(metrics) - _MOST_COLUMNS, "more metric")]
    notes = "".join(f" {counted(count, noun)} not shown." for count, noun in rest if count > 0)
    lines = (
        "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
        for row, tag in zip(rows, ["th", *["td"] * len(rows)], strict=False)
    )
    heading = html.escape(f"{caption}. Means, with 95% intervals.{notes}")
    # These classes keep a notebook from reading two dollar signs as mathematics.
    table = f'<table class="tex2jax_ignore mathjax_ignore"><caption>{heading}</caption>'
    return table + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _plus_minus(estimate: Estimate) -> str:
    if math.isnan(estimate.mean):
        return MISSING
    half = estimate.high - estimate.mean
    return number(estimate.mean, 4) + f" ± {number(half, 2)}" * (half > 0)


@dataclass(frozen=True, repr=False)
class ResultsPlots:
    """Plotly figures of one metric (default: the first that is a number). Calling this draws the means."""

    alternatives: Mapping[str, Runs]
    metrics: Mapping[str, Metric]

    def __call__(self, metric: str | None = None) -> "Figure":
        return self.means(metric)

    def __repr__(self) -> str:
        return "<Plots of results: .means(metric), .spread(metric)>"

    def means(self, metric: str | None = None) -> "Figure":
        """Each alternative's mean, with its 95% interval."""
        from dss.common.plotting import GOOD, plain

        chosen = self._metric(metric)
        found = [runs.estimates.get(chosen.name, UNKNOWN) for runs in self.alternatives.values()]
        dots = {
            "type": "scatter",
            "mode": "markers",
            "x": [each.mean for each in found],
            "y": [plain(name) for name in self.alternatives],
            "error_x": {"array": [each.high - each.mean for each in found]},
            "marker": {"size": 10, "color": GOOD},
        }
        return self._figure([dots], chosen)

    def spread(self, metric: str | None = None) -> "Figure":
        """A box plot of each alternative's replications."""
        from dss.common.plotting import plain

        chosen = self._metric(metric)
        boxes = [
            {"type": "box", "x": runs.columns.get(chosen.name, ()), "name": plain(name), "boxmean": True}
            for name, runs in self.alternatives.items()
        ]
        return self._figure(boxes, chosen)

    def _figure(self, traces: list[Any], metric: Metric) -> "Figure":
        from dss.common.plotting import figure

        rows, height = {"type": "category", "autorange": "reversed"}, 120 + 32 * len(self.alternatives)
        return figure(traces, x=with_unit(metric.label, metric.unit), height=height, showlegend=False, yaxis=rows)

    def _metric(self, name: str | None) -> Metric:
        numeric = {k: m for k, m in self.metrics.items() if any(k in r.estimates for r in self.alternatives.values())}
        if found := find_metric(numeric, next(iter(numeric), "") if name is None else name):
            return found
        fault = "no metric to plot" if name is None else f"no numeric metric '{name}'"
        raise InputError(f"the results have {fault}. {suggestion(name or '', numeric)}")

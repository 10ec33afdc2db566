"""How a fitted distribution lies over its sample."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from dss.charts import output_series
from dss.common.formatting import counted
from dss.common.plotting import GOOD, NEUTRAL, colour, figure, tint
from dss.models.contract import Picture
from dss.statistics.findings import Floats
from dss.statistics.fitting.selection import Fit, Fits

_MOST_BINS = 60
_MOST_QUANTILES = 400


def pictures(found: Fits, axis: str, shown: Sequence[Fit] = ()) -> list[Picture]:
    """The histogram and Q-Q plot with the fits in `shown`; by default, the best three."""
    shown = shown or found.fits[:3]
    return [histogram(found, shown, axis), quantile_plot(found, shown, axis)]


def named_pictures(found: Fits, axis: str) -> dict[str, Picture]:
    """Every figure of a fit, by name."""
    every = [*pictures(found, axis), *independence_pictures(found, axis)]
    return dict(zip(("histogram", "qq", "sequence", "correlogram"), every, strict=True))


def independence_pictures(found: Fits, axis: str) -> list[Picture]:
    """The values in the order observed, and their correlogram."""
    order = output_series.thinned(np.arange(1.0, len(found.values) + 1), found.values)
    dots = go.Scatter(**order, mode="markers", marker={"color": tint(GOOD, 0.6), "size": 5}, name="")
    drawn = figure([dots], x="Observation", y=axis, height=320)
    in_order = Picture("In the order observed", drawn, "A drift or a cycle means that one distribution cannot serve.")
    return [in_order, output_series.correlogram(found.independence.serial)]


def histogram(found: Fits, shown: Sequence[Fit], axis: str) -> Picture:
    """Lines give the count that each fit expects in each bar, which suits counts and densities alike."""
    ordered = found.sample.ordered
    edges = _edges(ordered, found.sample.whole)
    counts, width = np.histogram(ordered, edges)[0], edges[1] - edges[0]
    centres = edges[:-1] + width / 2
    traces = [go.Bar(x=centres, y=counts, width=0.96 * width, marker={"color": tint(NEUTRAL, 0.45)}, name="Observed")]
    for index, fit in enumerate(shown):
        stepwise = found.sample.coarse or fit.name == "poisson"
        x = centres if stepwise else np.linspace(centres[0], centres[-1], 200)
        expected = len(ordered) * (fit.law.cdf(x + width / 2) - fit.law.cdf(x - width / 2))
        line = {"color": colour(index), "width": 2 if index else 3}
        mode = "lines+markers" if stepwise else "lines"
        traces.append(go.Scatter(x=x, y=expected, mode=mode, line=line, name=fit.name.capitalize()))
    caption = "The lines should follow the tops of the bars."
    if beyond := len(ordered) - int(counts.sum()):
        caption += f" This leaves out {counted(beyond, 'extreme value')}, which the Q-Q plot has."
    return Picture("Histogram", figure(traces, x=axis, y="Observations"), caption)


def quantile_plot(found: Fits, shown: Sequence[Fit], axis: str) -> Picture:
    """The observations against each fit's quantiles."""
    ordered = found.sample.ordered
    # The tails decide a fit, so a large sample is thinned least there.
    tail = np.geomspace(1, len(ordered), 60).astype(np.intp) - 1
    places = np.unique([*output_series.evenly(len(ordered), _MOST_QUANTILES), *tail, *(len(ordered) - 1 - tail)])
    observed, ends = ordered[places], ordered[[0, -1]]
    traces = [
        go.Scatter(
            x=ends, y=ends, mode="lines", line={"color": NEUTRAL, "dash": "dash"}, showlegend=False, hoverinfo="skip"
        )
    ]
    for index, fit in enumerate(shown):
        marker = {"color": tint(colour(index), 0.7), "size": 6}
        fitted = fit.law.ppf((places + 0.5) / len(ordered))
        traces.append(
            go.Scatter(x=fitted, y=observed, mode="markers", marker=marker, name=fit.name.capitalize(), zorder=-index)
        )
    drawn = figure(traces, x="Fitted quantile", y=axis, showlegend=True)
    return Picture("Q-Q plot", drawn, "A good fit keeps to the dashed line, in the tails too.")


def _edges(ordered: Floats, whole: bool) -> Floats:
    """Bins of a round width, over all but the values so far out that they would squeeze the rest into one bar."""
    lowest, lower, upper, highest = np.quantile(ordered, [0.01, 0.25, 0.75, 0.97])
    reach = 6 * (upper - lower) or math.inf
    low, high = max(ordered[0], min(lowest, lower - reach)), min(ordered[-1], max(highest, upper + reach))
    rough = (high - low) / min(_MOST_BINS, max(5, 2 * len(ordered) ** 0.4))
    power = 10.0 ** math.floor(math.log10(rough))
    width = next(step * power for step in (1, 2, 5, 10) if 1.4 * step * power >= rough)
    if whole:
        width = max(1.0, width)
    start = math.floor(low / width) * width - 0.5 * whole
    return np.asarray(start + width * np.arange(math.floor((high - start) / width) + 2), dtype=np.float64)

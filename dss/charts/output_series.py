"""Figures of series over time, thinned so that a million rows draw as quickly as a thousand."""

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from dss.common.formatting import number, with_unit
from dss.common.plotting import BAD, GOOD, NEUTRAL, colour, figure, tint
from dss.models.contract import Picture
from dss.statistics.findings import Floats, level
from dss.statistics.output.batch_means import BatchMeans
from dss.statistics.output.correlation import Correlogram
from dss.statistics.output.warm_up import MSER_BATCH, WarmUp

MOST_POINTS = 2_000


def evenly(count: int, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """Up to `most` of `count` places, evenly spread and with both ends."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def thinned(x: Floats, y: Floats) -> dict[str, Floats]:
    """A line's lowest and highest point in each stretch, so that no spike is lost."""
    if len(y) <= MOST_POINTS:
        return {"x": x, "y": y}
    size = -(-2 * len(y) // MOST_POINTS)
    stretches = np.pad(y, (0, -len(y) % size), mode="edge").reshape(-1, size)
    starts = np.arange(len(stretches)) * size
    kept = np.unique([0, len(y) - 1, *(starts + stretches.argmin(axis=1)), *(starts + stretches.argmax(axis=1))])
    return {"x": x[kept], "y": y[kept]}


def correlogram(found: Correlogram) -> Picture:
    """The autocorrelation at each lag, with the band that chance stays in."""
    shades = np.where(np.abs(found.correlations) > found.band, GOOD, NEUTRAL)
    lags = np.arange(1, len(found.correlations) + 1)
    bars = go.Bar(x=lags, y=found.correlations, marker={"color": shades, "line": {"width": 0}}, width=0.6, name="")
    drawn = figure([bars], x="Lag", y="Correlation", height=320, xaxis={"dtick": 1} if len(lags) <= 12 else {})
    drawn.add_hrect(-found.band, found.band, fillcolor=tint(NEUTRAL, 0.2), line_width=0, layer="below")
    caption = f"Independent observations keep {level(found.confidence)} of the bars inside the grey band."
    return Picture("Correlogram", drawn, caption)


def lag_scatter(found: Correlogram, axis: str) -> Picture:
    """Each observation against the one a lag later."""
    earlier, later = found.pairs()
    # An even stride could fall in step with a cycle in the series.
    kept = np.random.default_rng(0).choice(len(earlier), min(len(earlier), MOST_POINTS), replace=False)
    marker = {"color": tint(GOOD, 0.8 if len(kept) < 200 else 0.35), "size": 8 if len(kept) < 200 else 5}
    dots = go.Scatter(x=earlier[kept], y=later[kept], mode="markers", marker=marker, name="")
    drawn = figure([dots], x=axis, y=f"The same, {found.lag:,} later", height=320)
    some = f" {len(kept):,} of the {len(earlier):,} pairs are drawn." if len(kept) < len(earlier) else ""
    return Picture(
        f"Lag {found.lag:,}", drawn, f"A shapeless cloud means independence; a slope means correlation.{some}"
    )


def warm_up(found: WarmUp, axis: str) -> list[Picture]:
    """Welch's plot and the MSER-5 curve, with the suggested cut."""
    times, clock = found.times, with_unit("Time", found.series.time_unit)
    traces = [
        go.Scatter(
            **thinned(times, found.means),
            mode="lines",
            name="Mean of replications",
            line={"color": tint(NEUTRAL, 0.45), "width": 1},
        ),
        go.Scatter(
            **thinned(times[: len(found.smoothed)], found.smoothed),
            mode="lines",
            name="Moving average",
            line={"color": GOOD},
        ),
    ]
    spans = [end for block in found.blocks for end in (block.start, block.end, None)]
    for name, shade, visible in (("mean", colour(1), True), ("median", colour(2), "legendonly")):
        levels = [getattr(block, name) for block in found.blocks for _ in range(3)]
        line = {"color": shade, "width": 3}
        traces.append(go.Scatter(x=spans, y=levels, mode="lines", name=f"Block {name}s", line=line, visible=visible))
    welch = figure(traces, x=clock, y=axis, height=400)
    pictures = [
        Picture(
            "Welch's plot", welch, "The warm-up ends where the moving average levels off. A wider window smooths it."
        )
    ]
    if len(found.errors):
        cuts = np.concatenate([times[:1], times[MSER_BATCH - 1 :: MSER_BATCH]])[: len(found.errors)]
        curve = go.Scatter(**thinned(cuts, np.sqrt(found.errors)), mode="lines", line={"color": GOOD}, name="")
        drawn = figure([curve], x=f"Cut at {clock.lower()}", y="Standard error", height=260)
        pictures.append(Picture("MSER-5", drawn, "The suggested cut is the one that leaves the most precise mean."))
    if found.cut:
        for picture in pictures:
            picture.figure.add_vline(
                found.cut, line={"color": BAD, "dash": "dash"}, annotation_text=f" Cut at {number(found.cut, 6)}"
            )
    return pictures


def batches(found: BatchMeans, axis: str) -> Picture:
    """Each batch's mean, over the interval for their mean."""
    interval, kept = found.interval, evenly(len(found.means))
    marker = {"color": tint(GOOD, 0.8 if len(kept) < 200 else 0.4), "size": 8 if len(kept) < 200 else 5}
    drawn = figure(
        [go.Scatter(x=kept + 1, y=found.means[kept], mode="markers", marker=marker, name="")],
        x="Batch",
        y=axis,
        xaxis={"zeroline": False},
    )
    drawn.add_hrect(interval.low, interval.high, fillcolor=tint(BAD, 0.2), line_width=0)
    drawn.add_hline(interval.mean, line={"color": BAD, "width": 2})
    caption = f"Each dot is a batch's mean; the line is their mean, inside its {level(interval.confidence)} interval."
    return Picture("Batch means", drawn, caption)

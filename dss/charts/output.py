"""The figures of output analysis: `pictures(finding)` draws any procedure's result."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from dss.charts import output_series
from dss.charts.rows import MOST_ROWS, row_figure
from dss.common.formatting import with_unit
from dss.common.plotting import BAD, GOOD, NEUTRAL, colours, figure, tint
from dss.models.contract import Picture
from dss.statistics.designs.factorial import Factorial
from dss.statistics.findings import Finding, level
from dss.statistics.intervals import Interval, half_width
from dss.statistics.output.batch_means import BatchMeans
from dss.statistics.output.comparisons import Comparison
from dss.statistics.output.correlation import Correlogram
from dss.statistics.output.means import Means, Percentiles
from dss.statistics.output.replications import Replications
from dss.statistics.output.validity import Validity, beta_risk
from dss.statistics.output.warm_up import WarmUp

_MOST_DOTS = 200


def pictures(
    finding: Finding, label: str = "Value", unit: str = "", shades: Mapping[str, str] | None = None
) -> list[Picture]:
    """`label` and `unit` say what was measured; `shades` gives designs the colours that they have elsewhere."""
    axis = with_unit(label, unit)
    match finding:
        case Means():
            return [_means(finding, axis, colours(finding.samples) | dict(shades or {}))]
        case Percentiles():
            return [_spread(finding, axis, colours(finding.percentiles) | dict(shades or {}))]
        case Replications():
            return [_replications(finding, unit)]
        case Validity():
            return _validity(finding, axis)
        case Comparison():
            rows = {each.name: each.interval for each in finding.differences}
            return [_against_zero("Differences", rows, f"Difference in {axis[:1].lower()}{axis[1:]}")]
        case Factorial():
            rows = {
                effect.name: effect.interval
                for effect in finding.effects
                if len(effect.factors) <= 2 or effect.significant
            }
            return [_against_zero("Effects", rows, f"Effect on {axis[:1].lower()}{axis[1:]}")]
        case Correlogram():
            return [output_series.correlogram(finding), output_series.lag_scatter(finding, axis)]
        case WarmUp():
            return output_series.warm_up(finding, axis)
        case BatchMeans():
            return [output_series.batches(finding, axis)]
    raise TypeError(f"{type(finding).__name__} has no figure")


def _rows(traces: Sequence[go.Scatter], names: Sequence[str], axis: str, pitch: int = 40) -> go.Figure:
    return row_figure(traces, names, x=axis, pitch=pitch, xaxis={"zeroline": False})


def _first(count: int) -> str:
    return f" The first {MOST_ROWS} of {count:,} are drawn." if count > MOST_ROWS else ""


def _interval(row: float, interval: Interval, shade: str, name: str = "", legend: bool = False) -> go.Scatter:
    return go.Scatter(
        x=[interval.mean],
        y=[row],
        error_x={"array": [interval.half_width], "thickness": 2.5, "width": 7, "color": shade},
        mode="markers",
        marker={"size": 11, "color": shade},
        name=name,
        showlegend=legend,
        hovertemplate=f"{interval.shown(interval.mean)} ({interval.ends()})<extra></extra>",
    )


def _means(means: Means, axis: str, shades: Mapping[str, str]) -> Picture:
    names, traces = list(means.samples)[:MOST_ROWS], []
    for row, name in enumerate(names):
        dots = means.samples[name][output_series.evenly(len(means.samples[name]), _MOST_DOTS)]
        marker = {"color": tint(shades[name], 0.45), "size": 6}
        scatter = go.Scatter(
            x=dots, y=np.full(len(dots), row + 0.27), mode="markers", marker=marker, hoverinfo="x", showlegend=False
        )
        traces += [scatter, _interval(row - 0.05, means.intervals[name], shades[name])]
    confidence = level(means.intervals[names[0]].confidence)
    caption = f"Each mean with its {confidence} interval; the small dots are replications.{_first(len(means.samples))}"
    return Picture("Means", _rows(traces, names, axis), caption)


def _spread(spread: Percentiles, axis: str, shades: Mapping[str, str]) -> Picture:
    names, traces = list(spread.percentiles)[:MOST_ROWS], []
    for row, name in enumerate(names):
        values, shade, (lower, median, upper) = spread.means.samples[name], shades[name], spread.percentiles[name]
        plainly = {"mode": "lines", "showlegend": False, "hoverinfo": "x"}
        box = {
            "x": [lower.value, upper.value, upper.value, lower.value, lower.value],
            "y": row + 0.22 * np.array([-1, -1, 1, 1, -1]),
        }
        traces += [
            go.Scatter(
                x=[values.min(), lower.value, None, upper.value, values.max()],
                y=[row] * 5,
                line={"color": shade, "width": 1},
                **plainly,
            ),
            go.Scatter(
                **box,
                fill="toself",
                fillcolor=tint(shade, 0.15),
                line={"color": shade, "width": 1},
                hoveron="points",
                **plainly,
            ),
            go.Scatter(
                x=[median.value] * 2,
                y=[row - 0.22, row + 0.22],
                line={"color": shade, "width": 2, "dash": "dot"},
                **plainly,
            ),
            _interval(row, spread.means.intervals[name], shade),
        ]
        for percentile, offset in ((lower, 0.31), (upper, -0.31)):
            ends = [
                values.min() if percentile.low is None else percentile.low,
                values.max() if percentile.high is None else percentile.high,
            ]
            line = {
                "color": tint(shade, 0.55),
                "width": 6,
                "dash": "dot" if None in (percentile.low, percentile.high) else "solid",
            }
            traces.append(go.Scatter(x=ends, y=[row + offset] * 2, line=line, **plainly))
    lower, _, upper = spread.percentiles[names[0]]
    caption = (
        f"The box runs from percentile {lower.percent:g} to {upper.percent:g}, with a bar for the interval of each "
        f"(dotted if open-ended). The dot is the mean with its interval; the dotted line, the median; the whiskers, "
        f"the extremes. More replications shrink the intervals but not the box.{_first(len(spread.percentiles))}"
    )
    return Picture("Risk and error", _rows(traces, names, axis, 64), caption)


def _against_zero(title: str, intervals: Mapping[str, Interval], axis: str) -> Picture:
    names, traces, named = list(intervals)[:MOST_ROWS], [], set()
    for row, name in enumerate(names):
        shade, verdict = (NEUTRAL, "Covers zero") if intervals[name].covers(0) else (GOOD, "Excludes zero")
        traces.append(_interval(row, intervals[name], shade, verdict, verdict not in named))
        named.add(verdict)
    drawn = _rows(traces, names, axis).update_layout(
        showlegend=True, legend_itemclick=False, legend_itemdoubleclick=False
    )
    drawn.add_vline(0, line={"color": NEUTRAL, "dash": "dash"})
    caption = f"Each interval is at {level(intervals[names[0]].confidence)}.{_first(len(intervals))}"
    return Picture(title, drawn, caption)


def _curve(
    counts: np.ndarray, values: object, target: float, marks: Mapping[str, tuple[int, float]], y: str
) -> go.Figure:
    """Something that falls as replications are added, with its target and the points that matter."""
    traces = [go.Scatter(x=counts, y=values, mode="lines", line={"color": GOOD}, showlegend=False, name="")]
    for (name, (count, value)), shade in zip(marks.items(), (NEUTRAL, BAD), strict=True):
        marker = {"size": 12, "color": shade}
        traces.append(go.Scatter(x=[count], y=[value], mode="markers", marker=marker, name=f"{name}: {count:,}"))
    wide = counts[-1] > 30 * counts[0]
    drawn = figure(
        traces, x="Replications", y=y, yaxis={"rangemode": "tozero"}, xaxis={"type": "log", "dtick": 1} if wide else {}
    )
    return drawn.add_hline(target, line={"color": BAD, "dash": "dash", "width": 1}, annotation_text="Target")


def _counts(run: int, needed: int) -> np.ndarray:
    return np.unique(np.geomspace(max(2, 0.7 * min(run, needed)), 1.4 * max(run, needed), 80).round())


def _replications(found: Replications, unit: str) -> Picture:
    need = found.needs[found.hardest]
    pilot, counts = need.pilot, _counts(need.pilot.count, need.needed)
    then = float(half_width(pilot.sd, need.needed, pilot.confidence))
    marks = {"Run so far": (pilot.count, pilot.half_width), "Needed": (need.needed, then)}
    drawn = _curve(
        counts, half_width(pilot.sd, counts, pilot.confidence), need.target, marks, with_unit("Half-width", unit)
    )
    return Picture(
        "Precision", drawn, f"The half-width to expect for {found.hardest}: halving it takes four times the runs."
    )


def _validity(found: Validity, axis: str) -> list[Picture]:
    interval = found.interval
    name = "Model − system" if found.matched else "Model"
    test = _rows([_interval(0, interval, GOOD if found.retained else BAD)], [name], axis, 60)
    test.add_vline(
        found.real_mean,
        line={"color": NEUTRAL, "dash": "dash"},
        annotation_text="No difference" if found.matched else "Real mean",
        annotation_position="top",
    )

    def risk(count: int) -> float:
        return 100 * beta_risk(count, found.shift, interval.confidence)

    counts = _counts(interval.count, found.needed)
    marks = {"Run so far": (interval.count, risk(interval.count)), "Needed": (found.needed, risk(found.needed))}
    curve = _curve(counts, [risk(int(count)) for count in counts], 100 * found.target_risk, marks, "Beta risk (%)")
    return [
        Picture("Model against reality", test, "The model is retained if its interval covers the dashed line."),
        Picture("Risk", curve, f"The chance of retaining a model that is out by {found.shift:g} standard deviations."),
    ]

"""Figures of results, before any value or weight."""

import numpy as np
import plotly.graph_objects as go

from dss.charts.rows import MOST_ROWS, hover, row_figure
from dss.common.formatting import amount, with_unit
from dss.common.plotting import NEUTRAL, SYMBOLS, colour, plain
from dss.results.table import Results, label
from dss.study.schema import Study


def intervals(study: Study, results: Results, name: str) -> go.Figure:
    """Each alternative's mean on one metric, with its 95% interval."""
    metric, order = results.metrics[name], {option.name: index for index, option in enumerate(study.options)}
    options = list(dict.fromkeys(option for option, _ in results.runs))[:MOST_ROWS]
    futures = list(dict.fromkeys(future for _, future in results.runs))
    marks = []
    for index, future in enumerate(futures):
        found = [results.estimate((option, future), name) for option in options]
        halves = np.nan_to_num([estimate.high - estimate.mean for estimate in found])
        texts = (
            f"{label((option, future))}: {amount(e.mean, metric.unit, 4)}" + f" ± {amount(half, '', 2)}" * bool(half)
            for option, e, half in zip(options, found, halves, strict=True)
        )
        symbol = SYMBOLS[index % len(SYMBOLS)]
        marks.append(
            go.Scatter(
                x=[estimate.mean for estimate in found],
                y=np.arange(len(options)) + 0.7 * ((index + 0.5) / len(futures) - 0.5),
                error_x={"array": halves, "color": NEUTRAL, "thickness": 1.5, "width": 4},
                mode="markers",
                marker={"size": 11, "color": [colour(order[option]) for option in options], "symbol": symbol},
                cliponaxis=False,
                showlegend=False,
                **hover(texts),
            )
        )
        if future:  # Colour is the option's, so the legend shows the future's symbol in grey.
            key = {"size": 11, "color": NEUTRAL, "symbol": symbol}
            marks.append(
                go.Scatter(x=[None], y=[None], mode="markers", marker=key, name=plain(future, 40), showlegend=True)
            )
    pitch = max(30, 14 * min(len(futures), 6))
    return row_figure(marks, options, x=with_unit(metric.label, metric.unit), pitch=pitch, legend={"itemclick": False})

"""Levels over time, each on an axis of its own, for counts that would hide each other on one axis."""

from collections.abc import Mapping

import pandas as pd
import plotly.graph_objects as go

from dss.common import plotting

_GAP = 0.3  # Of an axis's height; it holds the series' name.


def stacked_figure(frame: pd.DataFrame, time: str, series: Mapping[str, str], *, x: str, top: float) -> go.Figure:
    """A filled step line from 0 to `top` for each column in `series`, which maps columns to their labels."""
    figure = plotting.lines(frame, time, series, x=x, y="", steps=True)
    style = figure.layout.yaxis.to_plotly_json() | {"range": [0, 1.03 * top], "tickvals": [0, top]}
    for index, line in enumerate(figure.data):
        number, shade = len(series) - index, plotting.colour(index)  # The first axis is the lowest.
        low, high = (number - 1) / len(series), (number - _GAP) / len(series)
        line.update(yaxis=f"y{number}", line_color=shade, fill="tozeroy", fillcolor=plotting.tint(shade, 0.45))
        figure.update_layout({f"yaxis{number}": style | {"domain": [low, high]}})
        place = {"x": 0, "y": high, "xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        figure.add_annotation(place, text=line.name, showarrow=False)
    return figure.update_layout(showlegend=False, height=90 + 85 * len(series))

"""The frame shared by figures that give each option, or each criterion, a row."""

from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from dss.common.plotting import figure, plain

MOST_ROWS = 30
"""A figure shows this many of the best options; the tables show all."""
_WRAP = 26


def row_figure(data: Iterable[Any], names: Sequence[str], *, x: str, pitch: int = 32, **layout: Any) -> go.Figure:
    """Rows are numbered from 0 at the top. Names are only tick labels, so an option called 2030 stays a name."""
    width = max(_WRAP, max(map(len, names), default=0) // 3 + 4)
    labels = [plain(name, width) for name in names]
    lines = max((label.count("<br>") + 1 for label in labels), default=1)
    rows = {
        "tickvals": list(range(len(names))),
        "ticktext": labels,
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "fixedrange": True,
    }
    layout = {"height": 130 + len(names) * max(pitch, 18 * lines + 6)} | layout
    return figure(data, x=x, yaxis=rows, xaxis={"showgrid": True} | layout.pop("xaxis", {}), **layout)


def hover(texts: Iterable[str]) -> dict[str, Any]:
    """Arguments that give each point of a trace its own sentence."""
    return {"hovertext": [plain(text, 60) for text in texts], "hoverinfo": "text"}

"""The look of every figure, and the plain figures that models and charts are built from."""

import html
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

if TYPE_CHECKING:  # Reports draw without pandas, which is slow to load.
    import pandas as pd

# Okabe and Ito's colours, then Paul Tol's muted ones: both sets are safe for colour-blind readers.
PALETTE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#999933", "#6A5ACD",
    "#44AA99", "#AA4499", "#DDCC77", "#A6324F", "#117733", "#88CCEE", "#CC6677",
)  # fmt: skip
GOOD, BAD, NEUTRAL = "#0072B2", "#D55E00", "#8A8F98"
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "star", "cross", "triangle-down")


def colour(index: int) -> str:
    """The colour of the option or criterion at `index` in the study."""
    return PALETTE[index % len(PALETTE)]


def colours(names: Iterable[str]) -> dict[str, str]:
    """A colour for each name, by its place in the study, so that it is the same in every figure."""
    return {name: colour(index) for index, name in enumerate(names)}


def tint(hex_colour: str, opacity: float) -> str:
    """A colour made translucent, as CSS."""
    red, green, blue = bytes.fromhex(hex_colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity:.3f})"


def plain(text: object, wrap: int = 0) -> str:
    """Users' text, made safe for Plotly, which reads HTML, TeX and %{templates} in labels."""
    lines = textwrap.wrap(str(text), wrap) if wrap else [str(text)]
    return "<br>".join(html.escape(line, quote=False).replace("$", "&#36;").replace("%{", "%&#123;") for line in lines)


def figure(data: Iterable[Any] = (), *, x: str = "", y: str = "", height: int = 360, **layout: Any) -> go.Figure:
    """A figure with axis titles `x` and `y`. It sets no text or background colour, so it suits light and dark."""
    base: dict[str, Any] = {
        "template": "none",
        "height": height,
        "colorway": PALETTE,
        "font": {"size": 14},
        "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
            "font": {"size": 13},
        },
        "hoverlabel": {"namelength": -1},
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": NEUTRAL, "activecolor": GOOD},
    }
    for axis, title in (("xaxis", x), ("yaxis", y)):
        base[axis] = {
            "title": {"text": plain(title), "standoff": 10},
            "automargin": True,
            "tickfont": {"size": 14},
            "gridcolor": tint(NEUTRAL, 0.2),
            "zerolinecolor": tint(NEUTRAL, 0.5),
            "hoverformat": ",.4~r",
        }
    for key, value in layout.items():
        base[key] = base[key] | value if isinstance(value, dict) and key in base else value
    return go.Figure(list(data), base)


def lines(
    frame: "pd.DataFrame", time: str, series: Mapping[str, str], *, x: str, y: str, steps: bool = False
) -> go.Figure:
    """A line over `time` for each column in `series`, which maps columns to their labels."""
    shape = "hv" if steps else "linear"
    return figure(
        (
            go.Scatter(x=frame[time], y=frame[column], name=plain(label), mode="lines", line={"shape": shape})
            for column, label in series.items()
        ),
        x=x,
        y=y,
        showlegend=len(series) > 1,
    )


def timeline(
    frame: "pd.DataFrame", *, x: str, activities: Iterable[str] | Mapping[str, str] = (), most_bars: int = 1_000
) -> go.Figure:
    """A Gantt chart of a frame with columns row, activity, start and end.

    `activities` fixes the colours' order or, as a mapping, the colours. A browser takes about a second for a thousand
    bars, so beyond `most_bars` each activity is drawn as one filled shape.
    """
    places = {row: -place for place, row in enumerate(dict.fromkeys(frame["row"]))}
    shades = colours(dict.fromkeys([*activities, *frame["activity"]]))
    shades |= activities if isinstance(activities, Mapping) else {}
    traces = []
    for activity, shade in shades.items():
        spans = frame[frame["activity"] == activity]
        if len(spans):
            ends, y = spans[["start", "end"]].to_numpy(float), spans["row"].map(places).to_numpy(float)
            named = {"name": plain(activity), "legendgroup": plain(activity)}
            hover = named | {"customdata": ends, "hovertemplate": "%{customdata[0]:,.1f} to %{customdata[1]:,.1f}"}
            if len(frame) <= most_bars:
                marker, lengths = {"color": shade, "line": {"width": 0}}, ends[:, 1] - ends[:, 0]
                traces.append(go.Bar(hover, y=y, base=ends[:, 0], x=lengths, width=0.8, orientation="h", marker=marker))
            else:
                unseen = {"mode": "lines", "line": {"width": 0, "color": shade, "simplify": False}}
                traces.append(go.Scatter(named | unseen | _outline(ends, y), fillcolor=shade, hoverinfo="skip"))
                traces.append(go.Scatter(hover | unseen, x=ends.mean(axis=1), y=y, showlegend=False))
    rows = {"tickvals": list(places.values()), "ticktext": list(map(plain, places)), "range": [0.5 - len(places), 0.5]}
    axis = rows | {"showgrid": False, "zeroline": False}
    return figure(traces, x=x, height=150 + 36 * len(places), barmode="overlay", showlegend=True, yaxis=axis)


def _outline(ends: NDArray[np.float64], y: NDArray[np.float64]) -> dict[str, Any]:
    """Many bars as one filled shape. It runs along the foot of each row and back, which encloses nothing more."""
    xs, ys = list[float](), list[float]()
    for row in np.unique(y).tolist():
        own = ends[y == row]
        xs += [ends.min(), *own.repeat(2), ends.min()]
        ys += [row - 0.4, *[row - 0.4, row + 0.4, row + 0.4, row - 0.4] * len(own), row - 0.4]
    return {"x": np.array(xs), "y": np.array(ys, np.float32), "fill": "toself"}

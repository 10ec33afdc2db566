"""The look of every figure, and the plain figures that models and charts are built from."""

import html
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go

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
    frame: pd.DataFrame, time: str, series: Mapping[str, str], *, x: str, y: str, steps: bool = False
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


def timeline(frame: pd.DataFrame, *, x: str, activities: Iterable[str] = ()) -> go.Figure:
    """A Gantt chart of a frame with columns row, activity, start and end. `activities` fixes the colours' order."""
    rows = [plain(row) for row in dict.fromkeys(frame["row"])]
    bars = []
    for activity, shade in colours(dict.fromkeys([*activities, *frame["activity"]])).items():
        spans = frame[frame["activity"] == activity]
        if len(spans):
            bars.append(
                go.Bar(
                    y=[plain(row) for row in spans["row"]],
                    base=spans["start"],
                    x=spans["end"] - spans["start"],
                    customdata=spans[["start", "end"]],
                    hovertemplate="%{customdata[0]:,.1f} to %{customdata[1]:,.1f}",
                    name=plain(activity),
                    orientation="h",
                    marker={"color": shade, "line": {"width": 0}},
                )
            )
    order = {"type": "category", "categoryorder": "array", "categoryarray": rows[::-1]}
    return figure(bars, x=x, height=150 + 36 * len(rows), barmode="overlay", showlegend=True, yaxis=order)

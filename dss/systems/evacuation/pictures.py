"""The plan of the room, a film of the crowd leaving it, and where the crush was."""

from typing import TYPE_CHECKING, Any

import numpy as np
import plotly.graph_objects as go

from dss.common import plotting
from dss.common.formatting import amount, counted
from dss.models.contract import Picture
from dss.models.trace import Trace
from dss.systems.evacuation.parameters import EvacuationParameters
from dss.systems.evacuation.room import APRON_M, Room, Solid, on_wall

if TYPE_CHECKING:  # The plan alone needs no Numba.
    from dss.systems.evacuation.recording import Frame

_PLAN_PX = 480
_FORCE_SHADES = ("#56B4E9", "#DDCC77", "#E69F00", "#D55E00", "#A6324F")
"""Quarters of the force threshold, then everything above it."""
_RIM = np.linspace(0, 2 * np.pi, 13)
_FRAME_MS = 100


def layout(parameters: EvacuationParameters) -> Picture:
    """The plan of the empty room."""
    width = amount(sum(door.width_m for door in parameters.open_exits.values()), "m")
    caption = (
        f"{counted(parameters.people, 'person', 'people')}, and {counted(len(parameters.open_exits), 'open exit')} "
        f"with {width} of width in all. The model compares layouts; it is no fire-safety certification."
    )
    return Picture("The room", _plan(parameters, []), caption)


def film(parameters: EvacuationParameters, trace: Trace) -> Picture:
    """An animation of the crowd, coloured by contact force."""
    frames: list[Frame] = trace.kept["frames"]
    radii, threshold = trace.kept["radii"], parameters.force_threshold_n
    edges = [amount(threshold * quarter / 4) for quarter in range(1, 5)]
    names = [*(f"Up to {edge} N" for edge in edges), f"Over {edges[-1]} N"]
    # A still, as in a report, shows the moment at which the crowd presses hardest.
    first = int(np.argmax([frame.discs[:, 2].sum() for frame in frames]))
    crowd = [
        go.Scatter(
            outline, name=name, mode="lines", fill="toself", fillcolor=shade, line={"width": 0}, hoverinfo="skip"
        )
        for outline, name, shade in zip(_discs(frames[first], radii, threshold), names, _FORCE_SHADES, strict=True)
    ]
    figure = _plan(parameters, crowd)
    figure.frames = [
        {"name": str(index), "data": _discs(frame, radii, threshold), "traces": list(range(len(crowd)))}
        for index, frame in enumerate(frames)
    ]
    figure.update_layout(_controls(frames, first), showlegend=True, height=_PLAN_PX + 150)
    caption = "Each person is coloured by the force on them. Press Play, or drag the slider through the run."
    return Picture("The crowd leaving", figure, caption)


def force_map(parameters: EvacuationParameters, trace: Trace) -> Picture:
    """The largest force that anyone felt at each place."""
    forces, cell_m = trace.kept["forces"], trace.kept["map_cell_m"]
    heat = go.Heatmap(
        z=np.where(forces >= 1, forces.round(), np.nan),
        x0=cell_m / 2,
        dx=cell_m,
        y0=cell_m / 2,
        dy=cell_m,
        zmin=0,
        zmax=max(forces.max(), parameters.force_threshold_n),
        colorscale=[plotting.tint(_FORCE_SHADES[0], 0.25), *_FORCE_SHADES[1:]],
        colorbar={"title": {"text": "Force (N)"}, "thickness": 14, "outlinewidth": 0, "tickformat": ",.0f"},
        hovertemplate="%{z:,.0f} N<extra></extra>",
        hoverongaps=False,
    )
    caption = (
        f"The largest force on anyone who stood at each spot. It reached {amount(round(forces.max()), 'N')}, "
        f"against a threshold of {amount(parameters.force_threshold_n, 'N')}."
    )
    return Picture("Where people were pressed", _plan(parameters, [heat]), caption)


def people_out(parameters: EvacuationParameters, trace: Trace) -> Picture:
    """How many have left, over time."""
    departures, last = trace.table("departures", "time", "exit"), trace.kept["frames"][-1]
    times = {"Everyone": departures["time"]}
    if len(parameters.open_exits) > 1:
        times |= {f"By the exit '{n}'": departures["time"][departures["exit"] == n] for n in parameters.open_exits}
    lines = [
        go.Scatter(
            x=[0, *left, last.time_s],
            y=[*range(len(left) + 1), len(left)],
            name=plotting.plain(name),
            mode="lines",
            line={"shape": "hv"},
        )
        for name, left in times.items()
    ]
    figure = plotting.figure(
        lines, x="Time (s)", y="People out", showlegend=len(lines) > 1, yaxis={"range": [0, 1.05 * parameters.people]}
    )
    ending = f"{counted(last.inside, 'person was', 'people were')} left inside" if last.inside else "the room was empty"
    caption = f"After {amount(last.time_s, 's')} {ending}. The slope is the flow, and a flat stretch is a jam."
    return Picture("People out over time", figure, caption)


def _discs(frame: "Frame", radii: np.ndarray, threshold_n: float) -> list[dict[str, Any]]:
    """Outlines for each shade. They are polygons, as Plotly sizes markers in pixels and bodies must keep to scale."""
    x, y, force = frame.discs.T
    shade = np.clip(np.ceil(4 * force / threshold_n) - 1, 0, 4)
    rim = np.append(_RIM, np.nan)
    outlines = []
    for index in range(len(_FORCE_SHADES)):
        shown = (shade == index) & ~np.isnan(x)
        # The leading gap keeps an empty shade in the legend.
        xs, ys = (
            np.append(np.nan, centre[shown, None] + radii[shown, None] * turn(rim)).astype(np.float32)
            for centre, turn in ((x, np.cos), (y, np.sin))
        )
        outlines.append({"type": "scatter", "x": xs, "y": ys})
    return outlines


def _controls(frames: list["Frame"], active: int) -> dict[str, Any]:
    def motion(milliseconds: int) -> dict[str, Any]:
        frame = {"duration": milliseconds, "redraw": False}
        return {"mode": "immediate", "frame": frame, "transition": {"duration": 0}}

    buttons = [
        {"label": "Play", "method": "animate", "args": [None, motion(_FRAME_MS)]},
        {"label": "Pause", "method": "animate", "args": [[None], motion(0)]},
    ]
    steps = [
        {"label": f"{frame.time_s:.1f} s, {frame.inside:,} inside", "method": "animate", "args": [[str(i)], motion(0)]}
        for i, frame in enumerate(frames)
    ]
    # Plotly lights a button in a fixed pale colour, so the buttons stay pale on a dark page too.
    menu = {"type": "buttons", "direction": "right", "showactive": False, "bgcolor": "#EEF1F5", "buttons": buttons}
    menu |= {"pad": {"t": 32}, "font": {"color": "#1F2430"}}
    slider = {"active": active, "steps": steps, "ticklen": 0, "minorticklen": 0, "font": {"color": "rgba(0,0,0,0)"}}
    slider |= {"pad": {"t": 50}, "currentvalue": {"xanchor": "right", "font": {"color": plotting.NEUTRAL}}}
    below = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    return {"updatemenus": [menu | below], "sliders": [slider | below]}


def _plan(parameters: EvacuationParameters, beneath: list[Any]) -> go.Figure:
    """Walls, obstacles and the names of the exits, to scale, over the traces `beneath`."""
    x, y = np.concatenate([_outline(solid) for solid in Room.of(parameters).solids]).T
    solids = go.Scatter(x=x, y=y, mode="lines", fill="toself", fillcolor=plotting.NEUTRAL, line={"width": 0})
    solids.update(hoverinfo="skip", showlegend=False)
    # The names of the exits go beyond the ground that people cross outside.
    text_m = max(parameters.room_width_m, parameters.room_depth_m) / 25
    margin_m = 0.8 * APRON_M + 2 * text_m
    axis = {"showgrid": False, "zeroline": False, "constrain": "domain", "ticksuffix": " m"}
    across, up = (
        axis | {"range": [-margin_m, side_m + margin_m], "tickvals": [0, side_m]}
        for side_m in (parameters.room_width_m, parameters.room_depth_m)
    )
    figure = plotting.figure([*beneath, solids], height=_PLAN_PX, xaxis=across, yaxis=up | {"scaleanchor": "x"})
    for name, door in parameters.exits.items():
        blocked = name == parameters.blocked_exit
        east, north = on_wall(parameters, door.wall, sum(parameters.span_m(door)) / 2, margin_m - 0.7 * text_m)
        figure.add_annotation(
            x=east,
            y=north,
            text=plotting.plain(f"{name}, {'blocked' if blocked else amount(door.width_m, 'm')}"),
            textangle=-90 if door.wall in ("east", "west") else 0,
            font={"color": plotting.BAD} if blocked else None,
            showarrow=False,
        )
    return figure


def _outline(solid: Solid) -> np.ndarray:
    """Rows of x and y around a segment with round ends, and a gap to part it from the next."""
    x0, y0, x1, y1, radius = solid
    half = np.arctan2(y1 - y0, x1 - x0) + np.linspace(-np.pi / 2, np.pi / 2, 13)
    cap = radius * np.column_stack([np.cos(half), np.sin(half)])
    return np.vstack([np.add((x1, y1), cap), np.subtract((x0, y0), cap), (np.nan, np.nan)])

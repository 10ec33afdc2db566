"""Figures of the value tree and the value functions."""

import numpy as np
import plotly.graph_objects as go

from dss.charts.labels import LONGEST, label_places
from dss.charts.rows import MOST_ROWS, hover, row_figure
from dss.common.formatting import YES_NO, listing, percent, shortened, with_unit
from dss.common.plotting import NEUTRAL, colour, figure, plain
from dss.decision.ranking import Ranking
from dss.results.table import label
from dss.study.schema import Study


def value_curve(ranking: Ranking, criterion: int, height: int = 380) -> go.Figure:
    """A value function, with every alternative marked on it."""
    scale = ranking.scales[criterion]
    if scale.function.levels is not None:
        return _level_bars(ranking, criterion, scale.function.levels)
    x, y = ranking.levels[:, :, criterion].astype(float).ravel(), ranking.values[:, :, criterion].ravel()
    pairs = [(option, future) for option in ranking.options for future in ranking.futures]
    (levels, values), each = scale.curve(), len(ranking.futures)
    best_first = [o * each + f for o in ranking.order[:MOST_ROWS] for f in range(each)] if height > 300 else []
    sharing: dict[float, list[int]] = {}
    for index in best_first:
        sharing.setdefault(x[index], []).append(index)
    names, shades = [option for option, _ in pairs], [colour(index // each) for index in range(len(x))]
    for first, *hidden in sharing.values():  # One dot stands for all that have its level.
        others = {pairs[index][0] for index in hidden} - {names[first]}
        more = f" and {len(others)} more" * bool(others)
        names[first] = shortened(names[first], LONGEST - len(more)) + more
        for index in hidden:
            shades[index] = shades[first]
    named = [first for first, *_ in sharing.values()]
    # The curve goes in as unnamed points, so that the labels keep off it.
    along = np.linspace(levels.min(), levels.max(), 60)
    points = np.r_[x, along], np.r_[y, scale.value(along)]
    names, places = label_places(*points, named, names + [""] * len(along), 1.05 * height, height - 125)
    curve = go.Scatter(x=levels, y=values, mode="lines", line={"color": NEUTRAL, "width": 3}, hoverinfo="skip")
    dots = go.Scatter(
        x=x,
        y=y,
        mode="markers+text",
        text=names[: len(x)],
        textposition=places[: len(x)],
        textfont={"size": 12},
        cliponaxis=False,
        marker={"size": 12, "color": shades, "opacity": 0.9},
        **hover(
            f"{label(pair)}: {scale.shown(level)}, worth {v:.0f}" for pair, level, v in zip(pairs, x, y, strict=True)
        ),
    )
    flag = scale.unit == YES_NO
    return figure(
        [curve, dots],
        x=with_unit(scale.name, "" if flag else scale.unit),
        y="Value",
        height=height,
        showlegend=False,
        margin={"r": 50},
        xaxis={"tickvals": [0, 1], "ticktext": ["no", "yes"]} if flag else {},
        yaxis={"range": [-8, 108], "tickvals": [0, 25, 50, 75, 100]},
    )


def _level_bars(ranking: Ranking, criterion: int, levels: dict[str, float]) -> go.Figure:
    names = sorted(levels, key=levels.__getitem__, reverse=True)
    at = [[o for i, o in enumerate(ranking.options) if ranking.option_level(i, criterion) == name] for name in names]
    bars = go.Bar(
        orientation="h",
        x=[levels[name] for name in names],
        y=list(range(len(names))),
        marker_color=colour(criterion),
        text=[plain(listing(options, 3), 40) for options in at],
        textposition="auto",
        **hover(f"{name}: worth {levels[name]:.0f}" for name in names),
    )
    return row_figure([bars], names, x="Value", pitch=44, xaxis={"range": [0, 100]})


def value_tree(study: Study) -> go.Figure:
    """The branches and their criteria, each with its share of the weight."""
    total = sum(criterion.importance for criterion in study.criteria)
    first: dict[tuple[str, ...], int] = {}  # Each branch stands where its first criterion does.
    for index, criterion in enumerate(study.criteria):
        for depth in range(len(criterion.branch)):
            first.setdefault(criterion.branch[: depth + 1], index)
    leaves = sorted(
        enumerate(study.criteria),
        key=lambda item: [*(first[item[1].branch[: d + 1]] for d in range(len(item[1].branch))), item[0]],
    )
    depth = 1 + max(len(criterion.branch) for criterion in study.criteria)
    under = {path: [row for row, (_, c) in enumerate(leaves) if c.branch[: len(path)] == path] for path in [(), *first]}
    spot = {path: (len(path), (rows[0] + rows[-1]) / 2) for path, rows in under.items()}
    joins = [(spot[path[:-1]], spot[path]) for path in first]
    joins += [(spot[criterion.branch], (depth, row)) for row, (_, criterion) in enumerate(leaves)]
    edges = go.Scatter(
        x=[x for (x0, _), (x1, _) in joins for x in (x0, x0 + 0.5, x0 + 0.5, x1, None)],
        y=[y for (_, y0), (_, y1) in joins for y in (y0, y0, y1, y1, None)],
        mode="lines",
        line={"color": NEUTRAL, "width": 1.5},
        hoverinfo="skip",
    )
    ends = go.Scatter(
        x=[depth] * len(leaves),
        y=list(range(len(leaves))),
        mode="markers",
        marker={"size": 13, "color": [colour(index) for index, _ in leaves]},
        cliponaxis=False,
        hoverinfo="skip",
    )
    names = [f"{criterion.name} {percent(criterion.importance / total)}" for _, criterion in leaves]
    drawn = row_figure(
        [edges, ends],
        names,
        x="",
        showlegend=False,
        margin={"t": 5},
        xaxis={"visible": False, "range": [-0.45, depth + 0.06], "fixedrange": True},
    )
    for path, (x, y) in spot.items():
        share = percent(sum(leaves[row][1].importance for row in under[path]) / total)
        text = f"{plain(path[-1], 14)} {share}" if path else "Score"
        drawn.add_annotation(
            x=x, y=y, text=text, showarrow=False, bgcolor="#56606B", font={"color": "white", "size": 13}, borderpad=4
        )
    return drawn.update_layout(height=drawn.layout.height - 100, yaxis={"side": "right"})

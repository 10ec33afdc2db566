"""Figures of a ranking."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from dss.charts.labels import LONGEST, label_places
from dss.charts.rows import MOST_ROWS, hover, row_figure
from dss.common.formatting import amount, percent, signed, with_unit
from dss.common.plotting import BAD, GOOD, NEUTRAL, PALETTE, SYMBOLS, colour, figure, plain, tint
from dss.decision.groups import Group
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.trade_offs import CostBenefit, Difference

_MOST_KEYS = 16


def parts(ranking: Ranking, future: int | None = None) -> list[tuple[str, str, Floats]]:
    """What each criterion adds to each option's score, with its name and colour. Many small ones are pooled."""
    points = (ranking.option_values if future is None else ranking.values[:, future]) * ranking.weights
    every = range(len(ranking.criteria))
    shown = sorted(sorted(every, key=lambda c: -ranking.weights[c])[: len(PALETTE)])
    found = [(ranking.criteria[c], colour(c), points[:, c]) for c in shown]
    if rest := [c for c in every if c not in shown]:
        found.append((f"{len(rest)} other criteria", NEUTRAL, points[:, rest].sum(axis=1)))
    return found


def contributions(ranking: Ranking) -> go.Figure:
    """Stacked bars: what each criterion adds to each option's score."""
    scores, shown = ranking.option_scores, ranking.order[:MOST_ROWS]
    out = [ranking.options[o] in ranking.ruled_out for o in shown]
    rows = list(range(len(shown)))
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(name, 40),
            "x": points[shown].tolist(),
            "y": rows,
            "marker": {"color": shade, "opacity": [0.3 if ruled_out else 1 for ruled_out in out], "line": {"width": 0}},
            "hovertemplate": plain(name) + ": %{x:.1f} points<extra></extra>",
        }
        for name, shade, points in parts(ranking)
    ]
    totals = {
        "type": "scatter",
        "mode": "text",
        "x": scores[shown].tolist(),
        "y": rows,
        "text": [
            f" <b>{scores[o]:.{ranking.decimals()}f}</b>{' ruled out' * ruled_out}"
            for o, ruled_out in zip(shown, out, strict=True)
        ],
        "textposition": "middle right",
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    drawn = row_figure(
        [*bars, totals],
        [ranking.options[o] for o in shown],
        x="Score",
        barmode="stack",
        bargap=0.25,
        xaxis={"range": [0, 104], "fixedrange": True},
    )
    drawn.layout.height += 20 * (len(bars) // 3)
    return drawn


def differences(found: Sequence[Difference], option: str, other: str) -> go.Figure:
    """Why one option beats another: the weighted difference on each criterion."""
    found = sorted(sorted(found, key=lambda d: -abs(d.points))[:MOST_ROWS], key=lambda d: -d.points)
    bars = [
        go.Bar(
            orientation="h",
            name=plain(f"Favours {name}", 40),
            x=[d.points for _, d in side],
            y=[row for row, _ in side],
            marker_color=shade,
            text=[signed(d.points) for _, d in side],
            textposition="outside",
            cliponaxis=False,
            **hover(f"{d.criterion}: {d.own} against {d.other}" for _, d in side),
        )
        for name, shade, sign in ((option, GOOD, 1), (other, BAD, -1))
        if (side := [(row, d) for row, d in enumerate(found) if d.points * sign > 0])
    ]
    points = [0.0, *(d.points for d in found)]
    pad = 0.15 * (max(points) - min(points)) or 1
    axis = {"range": [min(points) - pad, max(points) + pad], "zeroline": True}
    return row_figure(
        bars, [d.criterion for d in found], x="Points of score", barmode="overlay", showlegend=True, xaxis=axis
    )


def cost_benefit(ranking: Ranking, found: CostBenefit) -> go.Figure:
    """Every option by cost and benefit. A line joins those that no other beats on both."""
    frontier = sorted(np.flatnonzero(found.efficient), key=lambda o: found.cost[o])
    line = go.Scatter(
        x=found.cost[frontier],
        y=found.benefit[frontier],
        mode="lines",
        line={"color": NEUTRAL, "dash": "dot"},
        hoverinfo="skip",
    )
    dots = option_dots(ranking, found.cost, found.benefit, filled=found.efficient)
    dots.update(
        hover(
            f"{name}: cost {amount(cost, found.cost_unit if found.cost_label != 'Cost' else '')}, benefit {benefit:.1f}"
            for name, cost, benefit in zip(ranking.options, found.cost, found.benefit, strict=True)
        )
    )
    keys, shown = [], ranking.order[:_MOST_KEYS]
    if any(len(ranking.options[o]) > LONGEST or not dots.text[o] for o in shown):
        # Names that would be cut or left out give way to ranks, which the legend explains.
        ranks = [str(rank) for rank in ranking.option_ranks]
        dots.text, dots.textposition = label_places(found.cost, found.benefit, shown, ranks)
        keys = [
            go.Scatter(
                x=[None],
                y=[None],
                mode="markers",
                marker={"size": 11, "color": colour(o)},
                name=plain(f"{ranks[o]}. {ranking.options[o]}", 60),
            )
            for o in shown
        ]
    line.showlegend = dots.showlegend = False
    return figure(
        [line, dots, *keys],
        x=with_unit(found.cost_label, found.cost_unit),
        y="Benefit (0 to 100)",
        height=440 + 12 * len(keys),
        showlegend=bool(keys),
        legend={"itemclick": False, "itemdoubleclick": False},
        margin={"r": 60},
    )


def option_dots(ranking: Ranking, x: Floats, y: Floats, filled: Sequence[bool] | NDArray[np.bool_]) -> go.Scatter:
    """A dot for each option, named where there is room, the better-ranked first."""
    names, places = label_places(x, y, ranking.order[:MOST_ROWS], ranking.options)
    return go.Scatter(
        x=x,
        y=y,
        mode="markers+text",
        text=names,
        textposition=places,
        cliponaxis=False,
        marker={
            "size": 13,
            "color": [colour(o) for o in range(len(x))],
            "symbol": ["circle" if solid else "circle-open" for solid in filled],
            "line": {"width": [0 if solid else 2.5 for solid in filled]},
        },
    )


def by_future(ranking: Ranking, most: int = MOST_ROWS) -> go.Figure:
    """Each option's score in each future."""
    shown = ranking.order[:most]
    series = {str(future): ranking.scores[shown, f] for f, future in enumerate(ranking.futures)}
    return _spread(series, [ranking.options[o] for o in shown], "Score", "{:.1f}".format)


def stakeholder_weights(group: Group) -> go.Figure:
    """Everyone's weight on each criterion, with the agreed weight as a bar across."""
    criteria = group.agreed.criteria[:MOST_ROWS]
    series = {name: ranking.weights[: len(criteria)] for name, ranking in group.rankings.items()}
    drawn = _spread(series, criteria, "Weight", percent)
    agreed = group.agreed.weights[: len(criteria)]
    marker = {"symbol": "line-ns", "size": 22, "line": {"width": 3, "color": NEUTRAL}}
    drawn.add_scatter(
        x=agreed,
        y=list(range(len(criteria))),
        name="Agreed",
        mode="markers",
        marker=marker,
        **hover(f"Agreed: {percent(w)}" for w in agreed),
    )
    return drawn.update_xaxes(tickformat=".0%", rangemode="tozero")


def _spread(series: dict[str, Floats], names: Sequence[str], x: str, shown: Callable[[float], str]) -> go.Figure:
    """A mark for each series on each row, over a band from the lowest to the highest."""
    table, rows = np.array(list(series.values())), list(range(len(names)))
    band = go.Bar(
        orientation="h",
        base=table.min(axis=0),
        x=np.ptp(table, axis=0),
        y=rows,
        width=0.2,
        marker_color=tint(NEUTRAL, 0.3),
        showlegend=False,
        hoverinfo="skip",
    )
    marks = [
        go.Scatter(
            x=values,
            y=rows,
            name=plain(name, 40),
            mode="markers",
            cliponaxis=False,
            marker={"size": 12, "color": colour(index), "symbol": SYMBOLS[index % len(SYMBOLS)]},
            **hover(f"{name}: {shown(value)}" for value in values),
        )
        for index, (name, values) in enumerate(series.items())
    ]
    drawn = row_figure([band, *marks], names, x=x, showlegend=True)
    drawn.layout.height += 20 * (len(marks) // 4)
    return drawn

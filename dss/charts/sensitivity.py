"""Figures of how firm a ranking is."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from dss.charts.rows import MOST_ROWS, hover, row_figure
from dss.common.formatting import percent
from dss.common.plotting import NEUTRAL, colour, figure, plain, tint
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.switching import Switching

_MOST_LINES = 12
_SHARES = {"tickformat": ".0%", "range": [0, 1]}


def at_a_glance(ranking: Ranking, switchings: Sequence[Switching]) -> go.Figure:
    """For each weight, the stretch over which the leader stays first, and who takes over on either side."""
    shown = switchings[:MOST_ROWS]
    stretches: dict[str, list[tuple[int, float, float, str]]] = {ranking.leader: []}
    for row, item in enumerate(shown):
        stays = f"{ranking.leader} leads from {percent(item.low, 1)} to {percent(item.high, 1)}"
        stretches[ranking.leader].append((row, item.low, item.high, stays))
        for rival, start, end, edge in ((item.below, 0, item.low, item.low), (item.above, item.high, 1, item.high)):
            if rival:
                stretches.setdefault(rival, []).append((row, start, end, f"{rival} takes over at {percent(edge, 1)}"))
    bars = [
        go.Bar(
            orientation="h",
            name=plain(f"{option} {'leads' if option == ranking.leader else 'takes over'}", 40),
            y=[row for row, *_ in spans],
            base=[start for _, start, _, _ in spans],
            x=[end - start for _, start, end, _ in spans],
            width=0.62 if option == ranking.leader else 0.24,
            marker_color=colour(ranking.options.index(option)),
            **hover(text for *_, text in spans),
        )
        for option, spans in stretches.items()
    ]
    now = go.Scatter(
        x=[item.weight for item in shown],
        y=list(range(len(shown))),
        name="Weight now",
        mode="markers",
        cliponaxis=False,
        marker={"symbol": "diamond", "size": 12, "color": "white", "line": {"width": 2, "color": "black"}},
        **hover(f"Now {percent(item.weight, 1)}" for item in shown),
    )
    drawn = row_figure([*bars, now], [item.name for item in shown], x="Weight", barmode="overlay", xaxis=_SHARES)
    drawn.layout.height += 20 * (len(bars) // 3)
    return drawn


def weight_lines(ranking: Ranking, item: Switching) -> go.Figure:
    """Each option's score as one weight goes from 0 to 1."""
    prominent = {ranking.leader, item.below, item.above}
    contenders = [o for o in ranking.order if ranking.contenders[o]]
    shown = [o for place, o in enumerate(contenders) if place < _MOST_LINES or ranking.options[o] in prominent]
    weights = np.linspace(0, 1, 101)
    lines = [
        go.Scatter(
            x=weights,
            y=item.at_zero[o] + weights * (item.at_one[o] - item.at_zero[o]),
            name=plain(ranking.options[o], 26),
            mode="lines",
            line={"color": colour(o), "width": 4 if ranking.options[o] in prominent else 1.5},
            hovertemplate="%{y:.1f} at %{x:.0%}",
        )
        for o in shown
    ]
    legend = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"}
    drawn = figure(
        lines, x=f"Weight of {item.name}", y="Score", height=420, xaxis=_SHARES, legend=legend, showlegend=True
    )
    drawn.add_vrect(item.low, item.high, fillcolor=tint(colour(ranking.order[0]), 0.12), line_width=0, layer="below")
    marks = [(item.weight, f"now {percent(item.weight, 1)}", "center", 1.0, "solid")]
    marks += [
        (w, percent(w, 1), side, 0.0, "dot")
        for w, rival, side in ((item.low, item.below, "left"), (item.high, item.above, "right"))
        if rival
    ]
    for weight, text, side, height, dash in marks:
        drawn.add_shape(
            type="line", x0=weight, x1=weight, y0=0, y1=1, yref="paper", line={"color": NEUTRAL, "dash": dash}
        )
        drawn.add_annotation(
            x=weight, y=height, yref="paper", text=text, showarrow=False, xanchor=side, yanchor="bottom"
        )
    return drawn


def score_ranges(ranking: Ranking, low: Floats, high: Floats, x: str) -> go.Figure:
    """Each option's score, on a bar from `low` to `high`: its noise, or its risk."""
    shown = ranking.order[:MOST_ROWS]
    rows, shades = list(range(len(shown))), [colour(o) for o in shown]
    texts = hover(
        f"{ranking.options[o]}: {ranking.option_scores[o]:.1f}, from {low[o]:.1f} to {high[o]:.1f}" for o in shown
    )
    bars = go.Bar(
        orientation="h",
        base=low[shown],
        x=(high - low)[shown],
        y=rows,
        width=0.45,
        marker={"color": shades, "opacity": 0.45},
        **texts,
    )
    dots = go.Scatter(
        x=ranking.option_scores[shown],
        y=rows,
        mode="markers",
        marker={"color": shades, "size": 11},
        cliponaxis=False,
        **texts,
    )
    return row_figure([bars, dots], [ranking.options[o] for o in shown], x=x, showlegend=False)

"""Figures of how the choice depends on the sampled futures."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from dss.charts.rows import MOST_ROWS, hover, row_figure
from dss.common.formatting import gap, with_unit
from dss.common.plotting import GOOD, NEUTRAL, SYMBOLS, colour, figure, plain, tint
from dss.decision.scales import Floats
from dss.decision.uncertainty.analysis import UncertaintyAnalysis
from dss.decision.uncertainty.conditions import MOST_SAMPLES, Clause, Condition
from dss.decision.uncertainty.inputs import UncertainInput
from dss.study.uncertainties import level_text
from dss.wording.uncertainty import share

_MOST_PARAMETERS = 12


def leads_chart(analysis: UncertaintyAnalysis) -> go.Figure:
    """The share of sampled futures in which each option is best."""
    ranking, shown = analysis.ranking, list(analysis.options.items())[:MOST_ROWS]
    shares = [each.leads for _, each in shown]
    bars = _bars(
        shares,
        ["ruled out" if name in ranking.ruled_out else share(each.leads) for name, each in shown],
        [colour(ranking.options.index(name)) for name, _ in shown],
        **hover(f"{name}: expected score {each.score:.1f}, mean regret {each.regret:.1f}" for name, each in shown),
    )
    axis = {"tickformat": ".0%", "range": [0, 1.15 * max(shares)]}
    return row_figure([bars], [name for name, _ in shown], x="Sampled futures in which it is best", xaxis=axis)


def information_chart(analysis: UncertaintyAnalysis) -> go.Figure:
    """What it is worth to know each parameter before choosing, and all of them."""
    found, labels = analysis.information, analysis.labels
    single = [(labels[key], points) for key, points in found.parameters.items() if key in labels][:_MOST_PARAMETERS]
    names, worths = zip(("All of them", found.all), *single, strict=True)
    texts = [gap(points) if points else "none found" for points in worths]
    tips = hover(f"{name}: {analysis.money(points) or gap(points)}" for name, points in zip(names, worths, strict=True))
    bars = _bars(list(worths), texts, [NEUTRAL] + [GOOD] * len(single), **tips)
    axis = {"range": [0, 1.2 * max(found.all, 0.5)]}
    return row_figure([bars], names, x="Points gained by knowing it first", xaxis=axis)


def conditions_chart(analysis: UncertaintyAnalysis, condition: Condition | None = None) -> go.Figure:
    """Each sampled future as a dot, in the colour of its best option, and a box for each rule on these axes.

    The axes are the parameters of `condition`, or else those of the first rule, or those that matter most. If only
    one parameter matters, the other axis is the best option's margin over the next.
    """
    rules = [condition] if condition else analysis.conditions
    keys = [clause.input.key for each in rules for clause in each.when] + analysis.influential
    axes = [analysis.inputs[key] for key in dict.fromkeys(keys or analysis.inputs)][:2]
    ranking, winners = analysis.ranking, analysis.lead_shares[:MOST_SAMPLES].argmax(axis=1)
    ordered = np.sort(ranking.sample_scores[:MOST_SAMPLES, ranking.contenders], axis=1)
    margins = ordered[:, -1] - ordered[:, max(ordered.shape[1] - 2, 0)]
    x = _positions(axes[0], 0) if axes else np.arange(1.0, len(winners) + 1)
    y = _positions(axes[1], 1) if len(axes) > 1 else margins
    dots = [
        go.Scatter(
            x=x[winners == o],
            y=y[winners == o],
            mode="markers",
            name=plain(ranking.options[o], 40),
            marker={"color": colour(o), "size": 9 if len(x) <= 300 else 5, "symbol": SYMBOLS[o % len(SYMBOLS)]},
            **hover(f"{ranking.options[o]} is best, by {margin:.1f} points" for margin in margins[winners == o]),
        )
        for o in ranking.order
        if o in winners
    ]
    titles = [with_unit(each.label, each.unit) for each in axes] or ["Sample"]
    ticks = {name: _ticks(each) for name, each in zip(("xaxis", "yaxis"), axes, strict=False)}
    boxes = [box for each in rules for box in _boxes(each, axes, colour(ranking.options.index(each.option)))]
    up = titles[1] if len(axes) > 1 else "Points ahead of the next option"
    return figure(dots, x=titles[0], y=up, height=400 + 12 * len(dots), shapes=boxes, showlegend=True, **ticks)


def _bars(lengths: list[float], texts: list[str], colours: list[str], **more: Any) -> go.Bar:
    labels = [plain(text) for text in texts]
    look = {"orientation": "h", "textposition": "outside", "cliponaxis": False, "marker_color": colours, "width": 0.62}
    return go.Bar(x=lengths, y=list(range(len(lengths))), text=labels, **look, **more)


def _discrete(each: UncertainInput) -> bool:
    return bool(each.levels or (each.whole and np.ptp(each.values) < 20))


def _positions(each: UncertainInput, seed: int) -> Floats:
    """Samples at the same level are spread out a little, so that all can be seen."""
    values = each.values[:MOST_SAMPLES]
    return values + np.random.default_rng(seed).uniform(-0.3, 0.3, len(values)) if _discrete(each) else values


def _ticks(each: UncertainInput) -> dict[str, Any]:
    if not each.levels:
        return {"zeroline": False} | ({"dtick": 1} if _discrete(each) else {})
    names = [plain(level_text(level), 24) for level in each.levels]
    return {"tickvals": list(range(len(names))), "ticktext": names, "zeroline": False, "showgrid": False}


def _boxes(condition: Condition, axes: list[UncertainInput], shade: str) -> list[dict[str, Any]]:
    """Rectangles for a rule, if the axes show all of its parameters."""
    clauses = {clause.input.key: clause for clause in condition.when}
    if not clauses.keys() <= {each.key for each in axes}:
        return []
    shown = [clauses.get(each.key) for each in axes] + [None]
    look = {"type": "rect", "layer": "below", "fillcolor": tint(shade, 0.12), "line": {"color": shade, "width": 1.5}}
    return [look | across | up for across in _stretches(shown[0], "x") for up in _stretches(shown[1], "y")]


def _stretches(clause: Clause | None, axis: str) -> list[dict[str, Any]]:
    if clause is None:
        return [{f"{axis}ref": f"{axis} domain", f"{axis}0": 0, f"{axis}1": 1}]
    margin = 0.45 * _discrete(clause.input)
    spans = [(float(position), float(position)) for position in clause.positions] or [clause.span]
    return [{f"{axis}0": low - margin, f"{axis}1": high + margin} for low, high in spans]

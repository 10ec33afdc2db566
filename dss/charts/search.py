"""Figures and tables of a what-if, a search and a sequential run."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from dss.charts.labels import label_places
from dss.charts.rows import MOST_ROWS, hover
from dss.charts.tables import option_cell
from dss.charts.text_table import Cell, Line, TextTable
from dss.common.formatting import MISSING, percent, signed, with_unit
from dss.common.plotting import BAD, GOOD, NEUTRAL, colour, figure, tint
from dss.decision.additive import TIE
from dss.decision.noise import SURE
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.trade_offs import cost_benefit
from dss.experiments.search.result import SearchResult
from dss.experiments.sequential import Verdict
from dss.experiments.what_if.slider_ranges import slider_ranges
from dss.study.alternatives import overlap
from dss.wording.sentences import remark

_MOST_DOTS = 3_000


def trial_table(ranking: Ranking, base: str) -> TextTable:
    """Each criterion's level in the trial and in the option that it started from, and what the change is worth."""
    own, trial = ranking.options.index(base), len(ranking.options) - 1
    points = ranking.weights * (ranking.option_values[trial] - ranking.option_values[own])
    rows: list[Line] = [
        [
            Cell(scale.name, dot=colour(index)),
            *(scale.shown(ranking.option_level(option, index)) for option in (own, trial)),
            Cell(signed(points[index]), strong=True) if abs(points[index]) > TIE else MISSING,
        ]
        for index, scale in enumerate(ranking.scales)
    ]
    return TextTable(["Criterion", base, ranking.options[trial], "Points of score"], rows, range(1, 4))


def frontier(found: SearchResult, costs: list[str]) -> go.Figure | None:
    """Everything that was tried, by cost and benefit. None unless some criteria are costs and some are not."""
    tried, listed, confirmed = (cost_benefit(each, costs) for each in (found.tried, found.listed, found.confirmed))
    if tried is None or listed is None or confirmed is None:
        return None
    edge = sorted(np.flatnonzero(tried.efficient), key=lambda index: tried.cost[index])
    line = go.Scatter(
        x=tried.cost[edge],
        y=tried.benefit[edge],
        name="Frontier",
        mode="lines+markers",
        line={"color": GOOD, "shape": "hv"},
        marker={"size": 6},
        **hover(_about(found, int(index)) for index in edge),
    )
    best = [found.confirmed.options.index(finalist.name) for finalist in found.finalists]
    some = found.listed.order[:MOST_ROWS]
    x, y = np.r_[confirmed.cost[best], listed.cost[some]], np.r_[confirmed.benefit[best], listed.benefit[some]]
    names = [finalist.name for finalist in found.finalists] + [found.listed.options[index] for index in some]
    # The corners of the cloud come last, so that labels are placed on the scale of the whole figure.
    corners = [np.r_[own, cloud.min(), cloud.max()] for own, cloud in ((x, tried.cost), (y, tried.benefit))]
    first = [0, *range(len(best), len(names)), *range(1, len(best))]
    labels, places = label_places(corners[0], corners[1], first, [*names, "", ""])
    named = [
        go.Scatter(
            x=x[part],
            y=y[part],
            name=name,
            mode="markers+text",
            text=labels[part],
            textposition=places[part],
            cliponaxis=False,
            marker=marker,
            **hover(names[part]),
        )
        for name, part, marker in (
            ("Listed options", slice(len(best), len(names)), {"size": 11, "color": [colour(index) for index in some]}),
            ("Finalists", slice(len(best)), {"size": 16, "color": BAD, "symbol": "star"}),
        )
    ]
    data = [*_cloud(found, tried.cost, tried.benefit), line, *named]
    cost = with_unit(tried.cost_label, tried.cost_unit)
    return figure(data, x=cost, y="Benefit (0 to 100)", height=460, margin={"r": 60}, xaxis={"zeroline": False})


def progress(found: SearchResult) -> go.Figure:
    """Each design's score in the order that they were tried, and the best so far."""
    scores, order = found.tried.option_scores, np.arange(1.0, len(found.designs) + 1)
    so_far = np.fmax.accumulate(np.where(_ruled_out(found), np.nan, scores))
    line = go.Scatter(x=order, y=so_far, name="Best so far", mode="lines", line={"color": GOOD, "shape": "hv"})
    return figure([*_cloud(found, order, scores), line], x="Designs tried", y="Score", height=400)


def _cloud(found: SearchResult, x: Floats, y: Floats) -> list[go.Scatter]:
    shown = np.arange(len(x))[:: -(-len(x) // _MOST_DOTS)]
    out = _ruled_out(found)[shown]
    return [
        go.Scatter(
            x=x[some],
            y=y[some],
            name=name,
            mode="markers",
            marker={"size": 6, "color": tint(NEUTRAL, 0.18), "symbol": symbol},
            **hover(_about(found, index) for index in some),
        )
        for name, some, symbol in (("Tried", shown[~out], "circle"), ("Tried and ruled out", shown[out], "x"))
        if len(some)
    ]


def _ruled_out(found: SearchResult) -> NDArray[np.bool_]:
    return np.array([name in found.tried.ruled_out for name in found.tried.options])


def _about(found: SearchResult, index: int) -> str:
    return f"Score {found.tried.option_scores[index]:.1f}. {found.space.described(found.designs[index])}"


def finalists(found: SearchResult) -> TextTable:
    """A column for each finalist and for the best listed option; a row for the score and for each parameter.

    Parameters that were not searched are shown too, where the designs and that option differ in them.
    """
    confirmed, names = found.confirmed, [*(finalist.name for finalist in found.finalists), found.rival]
    base, rival = (slider_ranges(found.listed.study, option) for option in (found.base, found.rival))
    rows: list[Line] = [[Cell("Score", strong=True), *(Cell(f"{confirmed.score(n):.1f}", strong=True) for n in names)]]
    if confirmed.bounds:
        chances = (found.within_limits(name) for name in names)
        words = ("met" if c >= SURE else "broken" if c <= 1 - SURE else f"{percent(c)} likely met" for c in chances)
        rows.append(["Hard limits", *words])
    for key, axis in found.space.axes.items():
        own = (axis.slider.shown(finalist.changes[key]) for finalist in found.finalists)
        rows.append([axis.slider.label, *own, axis.slider.shown(rival[key].value) if key in rival else MISSING])
    for key, slider in base.items():
        if key in rival and rival[key].value != slider.value and not any(overlap(key, k) for k in found.space.axes):
            own = (slider.shown(slider.value) for _ in found.finalists)
            rows.append([f"{slider.label} (as in {found.base})", *own, slider.shown(rival[key].value)])
    return TextTable(["", *names], rows, range(1, len(names) + 1))


def verdict_table(verdict: Verdict) -> TextTable:
    """Each option's score, replications and outcome after replicating until decided."""
    ranking = verdict.ranking
    rows: Sequence[Line] = [
        [
            option_cell(ranking, index),
            f"{ranking.option_scores[index]:.2f}",
            f"{verdict.replications[name]:,}",
            remark(ranking, name) if name in ranking.ruled_out and name not in verdict.left else verdict.fate(name),
        ]
        for index in ranking.order
        for name in [ranking.options[index]]
    ]
    return TextTable(["Option", "Score", f"{verdict.noun.capitalize()}s", "Outcome"], rows, [1, 2])

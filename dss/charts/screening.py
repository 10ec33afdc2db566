"""The figures and tables of a factor screening."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from scipy.special import ndtri

from dss.charts.rows import hover, row_figure
from dss.charts.text_table import TextTable
from dss.common.formatting import MISSING, amount, number, percent, with_unit
from dss.common.plotting import GOOD, NEUTRAL, SYMBOLS, colour, figure, plain, tint
from dss.experiments.screening.finding import ScreeningResult
from dss.experiments.screening.follow_up import FollowUp
from dss.models.contract import Picture
from dss.models.variables import described, in_words
from dss.statistics.designs.two_level import Term
from dss.statistics.findings import probability

_BARS = 12
_MOST_POINTS = 2000
_GUIDE = {"color": NEUTRAL, "width": 1.5}


def named_pictures(found: ScreeningResult) -> dict[str, Picture]:
    """Every figure of a screening, by name."""
    named = {"pareto": pareto(found), "main_effects": main_effects(found)}
    if pairs := interacting(found):
        named["interaction"] = interaction(found, pairs[0])
    return named | dict(zip(("normal", "residuals"), residuals(found), strict=False))


def pareto(found: ScreeningResult) -> Picture:
    """The largest effects as bars, against the margins of error."""
    effects = found.effects
    terms = list(effects.sizes)[:_BARS]
    traces = []
    for name, significant, shade in (("Significant", True, GOOD), ("Within the noise", False, tint(NEUTRAL, 0.6))):
        rows = {row: term for row, term in enumerate(terms) if (term in effects.significant) == significant}
        sizes = [effects.sizes[term] for term in rows.values()]
        bar = go.Bar(
            x=np.abs(sizes),
            y=list(rows),
            name=name,
            orientation="h",
            marker_color=shade,
            text=["+" * (size > 0) + number(size) for size in sizes] if significant else None,
            textposition="outside",
            cliponaxis=False,
            **hover(f"{found.label(term)}: {_amount(found, effects.sizes[term])}" for term in rows.values()),
        )
        traces += [bar] * bool(rows)
    margins = (
        ("Margin of error", effects.error.margin, "dash"),
        ("Simultaneous margin", effects.error.simultaneous_margin, "dot"),
    )
    largest = max(abs(effects.sizes[terms[0]]), effects.error.margin) or 1
    traces += [
        go.Scatter(x=[at, at], y=[-1, len(terms)], name=name, mode="lines", line=_GUIDE | {"dash": dash})
        for name, at, dash in margins
        if 0 < at < 2 * largest
    ]
    names = [found.heading(term) if len(term) == 1 else found.short(term) for term in terms]
    axis = with_unit("Size of the effect", found.response.unit)
    end = 1.15 * max(float(max(trace.x)) for trace in traces) or 1
    drawn = row_figure(traces, names, x=axis, pitch=24, barmode="overlay", showlegend=True, xaxis={"range": [0, end]})
    caption = "An effect is the change from a factor's low level to its high one. Letters together are an interaction."
    return Picture("The largest effects", drawn, caption)


def main_effects(found: ScreeningResult) -> Picture:
    """The mean response at each factor's low and high level."""
    effects = found.effects
    factors = [term[0] for term in effects.sizes if len(term) == 1]
    means = np.array([list(effects.cell_means((factor,)).values()) for factor in factors])
    traces = [
        go.Scatter(x=pair, y=[row, row], mode="lines", line=_GUIDE, showlegend=False, hoverinfo="skip")
        for row, pair in enumerate(means)
    ]
    for side, name in enumerate(("At its low level", "At its high level")):
        levels = [found.factors[factor].levels[side] for factor in factors]
        traces.append(
            go.Scatter(
                x=means[:, side],
                y=list(range(len(factors))),
                name=name,
                mode="markers",
                marker={"size": 12, "color": colour(1 - side), "symbol": SYMBOLS[side]},
                **hover(f"{level}: {_amount(found, mean)}" for level, mean in zip(levels, means[:, side], strict=True)),
            )
        )
    drawn = row_figure(traces, [found.heading((factor,)) for factor in factors], x=_axis(found), showlegend=True)
    return Picture("Main effects", drawn, "The mean response at each level of a factor, over all levels of the others.")


def interacting(found: ScreeningResult) -> list[Term]:
    """The pairs of factors that name a contrast, the strongest first."""
    return [term for term in found.effects.sizes if len(term) == 2]


def interaction(found: ScreeningResult, pair: Term) -> Picture:
    """The mean response at the four combinations of two factors' levels."""
    across, lines = (found.factors[factor] for factor in pair)
    means = found.effects.cell_means(pair)
    traces = [
        go.Scatter(
            x=[0, 1],
            y=[means[-1, sign], means[1, sign]],
            name=plain(f"{lines.label}: {lines.levels[side]}"),
            marker={"size": 11, "color": colour(1 - side), "symbol": SYMBOLS[side]},
            hovertemplate="%{y}",
        )
        for side, sign in enumerate((-1, 1))
    ]
    ticks = {"tickvals": [0, 1], "ticktext": [plain(level, 30) for level in across.levels], "zeroline": False}
    drawn = figure(traces, x=across.label, y=_axis(found), xaxis=ticks | {"range": [-0.25, 1.25]})
    return Picture(found.label(pair), drawn, "Where the lines are not parallel, one's effect depends on the other.")


def residuals(found: ScreeningResult) -> list[Picture]:
    """None if the terms explain everything."""
    table = found.anova
    if not table.residual_squares:
        return []
    count = len(table.residuals)
    ranks = np.linspace(0, count - 1, min(count, _MOST_POINTS)).round().astype(int)
    shown = np.argsort(table.residuals)[ranks]
    left, axis = table.residuals[shown], with_unit("Residual", found.response.unit)
    dots = {"mode": "markers", "marker": {"color": tint(GOOD, 0.6), "size": 7}, "hovertemplate": "%{y}<extra></extra>"}
    quantiles = ndtri((ranks + 0.625) / (count + 0.25))
    ends = quantiles[[0, -1]]
    line = go.Scatter(x=ends, y=ends * table.residuals.std(), mode="lines", line=_GUIDE, hoverinfo="skip")
    normal = figure([line, go.Scatter(x=quantiles, y=left, **dots)], x="Normal quantile", y=axis, showlegend=False)
    fitted = figure([go.Scatter(x=table.fitted[shown], y=left, **dots)], x=f"Fitted: {_axis(found)}", y=axis)
    return [
        Picture("Normal plot of residuals", normal, "The p-values assume that these points follow the line."),
        Picture("Residuals against the fit", fitted, "They should form a level band, with no funnel and no curve."),
    ]


def effect_table(found: ScreeningResult, terms: Sequence[Term]) -> TextTable:
    """The effects of some terms, and what each is confounded with."""
    rows = found.rows(terms)
    return TextTable(list(rows[0]), [list(row.values()) for row in rows], [1])


def factor_table(found: ScreeningResult) -> TextTable:
    """Each factor's two levels."""
    rows = [[found.heading((at,)), *factor.levels] for at, factor in enumerate(found.factors)]
    return TextTable(["Factor", "Low", "High"], rows)


def run_table(found: ScreeningResult, runs: Sequence[int]) -> TextTable:
    """The coded levels and mean response of some runs."""
    signs, means = found.effects.design.matrix, found.effects.responses.mean(axis=1)
    rows = [[f"{run + 1:,}", *("+" if s > 0 else "−" for s in signs[run]), number(means[run], 4)] for run in runs]
    return TextTable(["Run", *found.letters, _axis(found)], rows, [0, len(found.letters) + 1])


def anova_sentence(found: ScreeningResult) -> str:
    """What the analysis of variance fits, and how much it explains."""
    table = found.anova
    model = (
        f"The full factorial in {', '.join(found.short(found.effects.retained))}"
        if table.regrouped
        else f"A model of {len(table.sources):,} of the {len(found.effects.sizes):,} terms"
    )
    blocks = ", with the replications as blocks," * bool(table.block_degrees)
    return f"{model}{blocks} explains {percent(table.r_squared)} of the variation."


def anova_table(found: ScreeningResult) -> TextTable:
    """The analysis of variance."""
    table = found.anova
    rows = [
        [found.heading(source.term), "1", number(source.squares, 4), number(source.f), probability(source.p)]
        for source in table.sources
    ]
    rest = (
        ("Replications", table.block_degrees, table.block_squares),
        ("Residual", table.residual_degrees, table.residual_squares),
        ("Total", len(table.residuals) - 1, table.total_squares),
    )
    rows += [[name, f"{degrees:,}", number(squares, 4), MISSING, MISSING] for name, degrees, squares in rest if degrees]
    return TextTable(["Source", "Degrees of freedom", "Sum of squares", "F", "p"], rows, range(1, 5))


def best_table(found: ScreeningResult, most: int | None = None) -> TextTable:
    """The observed mean at each combination of the retained factors, best first."""
    kept = found.effects.retained
    rows = [
        [f"{place:,}", number(cell.mean, 4), *(found.factors[at].levels[up] for at, up in cell.high.items())]
        for place, cell in enumerate(found.best_cells()[:most], 1)
    ]
    return TextTable(["Rank", _axis(found), *(found.factors[at].label for at in kept)], rows, [0, 1])


def best_sentence(found: ScreeningResult) -> str:
    """The best predicted setting, and what the table of cells under it shows."""
    cells = "The table has the means that were observed at each combination of levels." * bool(found.prediction)
    return " ".join([*found.prediction_sentences(), cells]).strip()


def follow_up_table(follow_up: FollowUp) -> TextTable:
    """Each factor's level, the response and the runs, for the search over the retained factors and that over all."""
    screening, found = follow_up.screening, follow_up.screening.found
    optima = {"Factors that matter": follow_up.screened} | ({"All factors": follow_up.full} if follow_up.full else {})
    rows = [[_axis(found), *(best.response.plus_minus() for best in optima.values())]]
    rows.append(["Runs", *(f"{best.runs:,}" for best in optima.values())])
    for key in screening.plan.factors:
        setting = described(screening.base.parameters, key)
        held = "not chosen" if key in screening.fixed else f"held at {setting.shown}"
        levels = (in_words(setting, best.changes[key]) if key in best.changes else held for best in optima.values())
        rows.append([setting.label, *levels])
    return TextTable(["Search over", *optima], rows, range(1, 3))


def _axis(found: ScreeningResult) -> str:
    return with_unit(found.response.label, found.response.unit)


def _amount(found: ScreeningResult, value: float) -> str:
    return amount(value, found.response.unit, 4)

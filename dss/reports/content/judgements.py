"""The sections that say what the group judged: whose weights, which weights, and which value functions."""

from functools import partial

import plotly.graph_objects as go

from dss.charts import tables
from dss.charts.ranking import stakeholder_weights
from dss.charts.rows import MOST_ROWS
from dss.charts.text_table import Cell, TextTable
from dss.charts.values import value_curve, value_tree
from dss.common.formatting import YES_NO, counted, listing, number, percent, with_unit
from dss.common.plotting import GOOD, NEUTRAL, PALETTE, colour, plain
from dss.decision.groups import group
from dss.decision.ranking import Ranking
from dss.decision.scales import Scale
from dss.reports.content.blocks import Block, Dot, Gallery, Plot, Points, RowChart, Section, Series, Table, option_table
from dss.study.criteria import score_text
from dss.study.schema import Study
from dss.wording import sentences

WEIGHTS = "Weights"
_SMALL_PLOT = 230


def stakeholders(ranking: Ranking) -> Section | None:
    """Each stakeholder's ranking and weights. None if there are no stakeholders."""
    everyone = group(ranking)
    if everyone is None:
        return None
    note = "Each cell has the score, then the rank, under that stakeholder's own swings."
    table = option_table("Everyone's ranking", tables.stakeholders(everyone), len(ranking.options), note)
    blocks: list[Block] = [table]
    if len(everyone.rankings) <= len(PALETTE):
        own = [(name, colour(index), one) for index, (name, one) in enumerate(everyone.rankings.items())]
        series = [
            Series(n, shade, r.weights[:MOST_ROWS].tolist()) for n, shade, r in [*own, ("Agreed", NEUTRAL, ranking)]
        ]
        names, count = ranking.criteria[:MOST_ROWS], len(ranking.criteria)
        figure = partial(stakeholder_weights, everyone)
        blocks.append(RowChart("Everyone's weights", names, series, "Weight", figure, count, dots=True, shares=True))
    if len(everyone.rankings) > 1:
        blocks.append(Table("Where they disagree", tables.disagreements(everyone)))
    if reasons := [f"{one.name}: {one.rationale}" for one in ranking.study.stakeholders if one.rationale]:
        blocks.append(Points("Their reasons", reasons))
    return Section("Stakeholders", sentences.agreement(everyone), "", blocks, [table])


def weights(ranking: Ranking, study: Study) -> Section:
    """Each swing, with the range that it prices and its rationale."""
    order = sorted(range(len(ranking.criteria)), key=lambda c: -ranking.weights[c])
    most = ranking.weights[order[0]]
    heaviest = [ranking.criteria[c] for c in order if most - ranking.weights[c] < 1e-12]
    if len(order) == 1:
        finding = f"{heaviest[0]} is the only criterion."
    elif len(heaviest) == len(order):
        finding = f"All {len(order)} criteria carry the same weight."
    else:
        verb, each = ("carry", " each") if len(heaviest) > 1 else ("carries", "")
        finding = f"{listing(heaviest, 3)} {verb} the most weight, {percent(most)}{each}."
    table = Table("Swings, weights and the reasons for them", tables.weights(ranking))
    blocks: list[Block] = [table]
    if 1 < len(order) <= MOST_ROWS:
        series = [Series("", GOOD, ranking.weights[order].tolist())]
        names, totals = [ranking.criteria[c] for c in order], ranking.weights[order].tolist()
        figure = partial(value_tree, study)
        blocks.insert(0, RowChart("Share of the weight", names, series, "Weight", figure, totals=totals, shares=True))
    context = (
        "A swing says how much it matters to move a criterion from its worst level to its best. "
        "Weights are the swings, scaled to add up to 100%."
    )
    return Section(WEIGHTS, finding, context, blocks, [table])


def value_functions(ranking: Ranking) -> Section:
    """Each value function, drawn and in words, and any judged scores that are uncertain."""
    reasons = any(scale.criterion.value_rationale for scale in ranking.scales)
    rows: list[list[Cell | str]] = [
        [Cell(scale.name, dot=colour(c)), _shape(scale), *[scale.criterion.value_rationale] * reasons]
        for c, scale in enumerate(ranking.scales)
    ]
    table = Table("How each level is valued", TextTable(["Criterion", "Value", *["Rationale"] * reasons], rows))
    drawable = [c for c, scale in enumerate(ranking.scales) if _has_curve(scale)]
    blocks: list[Block] = [table]
    if doubted := [scale.criterion for scale in ranking.scales if scale.criterion.uncertain]:
        judged = [[name, *(score_text((c.scores or {})[name]) for c in doubted)] for name in ranking.options]
        content = TextTable(["Option", *(with_unit(c.name, c.unit) for c in doubted)], judged)
        blocks.append(option_table("Judged scores that are uncertain", content, len(judged)))
    if drawable:
        plots = [_curve(ranking, c) for c in drawable[:MOST_ROWS]]
        blocks.insert(0, Gallery("From level to value", plots, "Dots are the options.", len(drawable)))
    finding = f"{counted(len(rows), 'criterion is', 'criteria are')} put on one scale of value, from 0 to 100."
    context = "A value function says what each level is worth. Beyond its ends it is flat."
    return Section("Value functions", finding, context, blocks, blocks[:1])


def _has_curve(scale: Scale) -> bool:
    return bool(scale.span and scale.criterion.value) and scale.unit != YES_NO


def _shape(scale: Scale) -> str:
    """A value function in words."""
    function, (worst, best) = scale.function, scale.ends
    judged = "Judged by the group. " * scale.criterion.judged
    if scale.criterion.value is None:
        return "Judged by the group, from 0 to 100."
    if function.levels is not None:
        return judged + "; ".join(f"{level} is worth {number(value)}" for level, value in function.levels.items()) + "."
    if function.points is not None:
        points = (f"{number(value)} at {scale.shown(level)}" for level, value in sorted(function.points))
        return f"{judged}Straight lines through {listing(points, 12)}."
    if not scale.span:
        return f"{judged}There is no range: worst and best are both {best}."
    if scale.unit == YES_NO and {worst, best} == {"yes", "no"}:
        return f"{judged}{best.capitalize()} is worth 100, and {worst} is worth 0."
    ends = " The range is frozen." if function.observed else ""
    if scale.moving:
        ends = " The range follows the results."
    if scale.middle is not None and function.midvalue is not None:
        middle = scale.shown(function.midvalue)
        return f"{judged}A curve from 0 at {worst}, through 50 at {middle}, to 100 at {best}.{ends}"
    return f"{judged}A straight line from 0 at {worst} to 100 at {best}.{ends}"


def _curve(ranking: Ranking, criterion: int) -> Plot:
    scale = ranking.scales[criterion]
    levels, values = scale.curve()
    dots = [
        Dot(float(level), float(value), colour(o))
        for o in ranking.order[:MOST_ROWS]
        for level, value in zip(ranking.levels[o, :, criterion], ranking.values[o, :, criterion], strict=True)
    ]
    line = list(zip(levels.tolist(), values.tolist(), strict=True))

    def figure() -> go.Figure:
        drawn = value_curve(ranking, criterion, _SMALL_PLOT)
        return drawn.update_layout(xaxis_title_text=plain(scale.unit), font_size=12, margin={"r": 20, "t": 10})

    return Plot(scale.name, scale.unit, "Value", line, dots, figure)

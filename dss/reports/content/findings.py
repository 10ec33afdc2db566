"""The sections that say what was found."""

from functools import partial
from textwrap import shorten

import numpy as np

from dss.charts import ranking as figures
from dss.charts import tables
from dss.charts.rows import MOST_ROWS
from dss.charts.sensitivity import at_a_glance
from dss.charts.text_table import TextTable
from dss.common.formatting import MISSING, amount, counted, gap, listing, percent, quoted, with_unit
from dss.common.plotting import BAD, GOOD, PALETTE, colour
from dss.decision.decision import Decision
from dss.decision.ranking import Ranking
from dss.decision.scoring import limited
from dss.decision.trade_offs import cost_benefit, cost_criteria, implied, reference_criteria
from dss.reports.content.blocks import (
    TABLE_ROWS,
    Block,
    Dot,
    KeyFigures,
    Panels,
    Plot,
    Points,
    RowChart,
    Section,
    Series,
    Table,
    option_table,
)
from dss.reports.theme import PALE
from dss.wording import sentences
from dss.wording.advice import MEANINGS
from dss.wording.summary import Brief

_RANKS = 5


def summary(decision: Decision, words: Brief, cautions: list[str]) -> Section:
    """The advice, the case for it, how sure it is and what it does not cover."""
    ranking, advice = decision.ranking, decision.advice
    leader, rival = ranking.order[0], ranking.runner_up
    key = [(words.verdict, "verdict: " + MEANINGS[advice.verdict])]
    key.append((f"{ranking.option_scores[leader]:.1f}", "the leader's score, on a scale of 0 to 100"))
    if rival:
        key.append((gap(ranking.option_scores[leader] - ranking.score(rival)), "points ahead of the runner-up"))
    if advice.chance is not None:
        best = "scores highest" if advice.undermining else "is the best option"
        key.append((sentences.chance(advice.chance), f"chance that it {best}{sentences.on_average(ranking)}"))
    panels = [
        Points(f"What it gains over {rival}", words.gains),
        Points("What it gives up", words.losses or ["Nothing: it is at least as good on every criterion."]),
    ][: 2 if words.gains else 0]
    panels.append(Points("What would overturn it", words.overturn))
    doubts = [
        Points("How sure we are", [*words.confidence, *filter(None, [words.futures, words.ruled_out])]),
        Points("What the advice covers", words.covers),
    ]
    blocks: list[Block] = [KeyFigures(key)]
    blocks += [Panels(kept) for some in (doubts, panels) if (kept := [panel for panel in some if panel.items])]
    compared = [ranking.study.options[o] for o in ranking.order[: 2 if rival else 1]]
    context = "\n".join(
        [words.margin, *(f"{o.name}: {shorten(o.note, 300, placeholder=' …')}" for o in compared if o.note)]
    )
    return Section("Summary", words.recommendation, context, blocks, blocks, cautions)


def standings(decision: Decision) -> Section:
    """Every option's score, with its interval and chance, and the hard limits."""
    ranking = decision.ranking
    shown = ranking.order[:MOST_ROWS]
    chart = RowChart(
        "What each criterion adds to the score",
        _names(ranking, shown),
        [Series(name, shade, points[shown].tolist()) for name, shade, points in figures.parts(ranking)],
        "Score",
        partial(figures.contributions, ranking),
        len(ranking.options),
        totals=ranking.option_scores[shown].tolist(),
        decimals=ranking.decimals(),
    )
    note = "Intervals and chances take the swings and the model as given." if decision.noise else ""
    if ranking.dominated_by:
        note += " An option is dominated when another is at least as good on every criterion."
    blocks: list[Block] = [
        chart,
        Table("Every option", tables.standings(ranking, decision.noise), note.strip(), keys=2),
    ]
    if ranking.study.limits:
        blocks.append(_limits(ranking))
    context = "An option would score 100 if it were at the best level of every criterion, and 0 at the worst."
    return Section("Ranking", sentences.headline(ranking), context, blocks, [chart])


def trade_offs(decision: Decision) -> Section:
    """The options on each criterion, and what the leader gains and gives up."""
    ranking = decision.ranking
    table = option_table(
        "The options, criterion by criterion",
        tables.trade_offs(ranking, options=ranking.order[:TABLE_ROWS]),
        len(ranking.options),
        "Each cell has the level, then its value from 0 to 100 in bold; darker is better. Headings give the weights."
        + " Figures are averaged over the futures." * (len(ranking.futures) > 1),
    )
    highlights: list[Block] = [*([_differences(decision)] if decision.differences else []), table]
    blocks = [*highlights, *_cost_benefit(ranking)]
    if (references := reference_criteria(ranking)) and (prices := implied(ranking, references[0])):
        blocks.append(Points("What the weights imply", prices))
    return Section("Trade-offs", _exchange(decision), " ".join(ranking.notes), blocks, highlights)


def sensitivity(decision: Decision) -> Section | None:
    """How far the weights can move before the leader changes."""
    ranking, switchings = decision.ranking, decision.sensitivity.switching
    if ranking.runner_up is None or len(ranking.criteria) < 2:
        return None
    shown = switchings[:MOST_ROWS]
    chart = RowChart(
        f"How far each weight can move while {ranking.leader} stays first",
        [f"{item.name} (now {percent(item.weight)})" for item in shown],
        [
            Series("Lowest weight", "", [item.low for item in shown]),
            Series("Room to fall", PALE, [item.weight - item.low for item in shown]),
            Series("Room to rise", GOOD, [item.high - item.weight for item in shown]),
        ],
        "Weight",
        partial(at_a_glance, ranking, switchings),
        len(switchings),
        shares=True,
    )
    blocks: list[Block] = [chart, Table("Where the lead changes hands", tables.switching(ranking, switchings))]
    if branches := decision.sensitivity.branches:
        blocks.append(Table("The same for groups of criteria", tables.switching(ranking, branches, "Group")))
    tried = decision.sensitivity.any_weights
    note = f"{sentences.acceptance(ranking, tried)} The {tried.samples:,} sets of weights were drawn at random."
    ranks = tables.acceptability(ranking, tried, _RANKS)
    blocks.append(option_table("If nothing were known of the weights", ranks, len(ranking.options), note))
    context = "One weight moves at a time, and the others keep their proportions. The most delicate comes first."
    return Section("Sensitivity", sentences.firmness(ranking, switchings), context, blocks, [chart])


def futures(ranking: Ranking) -> Section | None:
    """The scores in each named future, with worst cases and regret."""
    if len(ranking.futures) < 2:
        return None
    shown = ranking.order[:MOST_ROWS]
    chart = RowChart(
        "The score in each future",
        _names(ranking, shown),
        [Series(str(name), colour(f), ranking.scores[shown, f].tolist()) for f, name in enumerate(ranking.futures)],
        "Score",
        partial(figures.by_future, ranking),
        len(ranking.options),
        dots=True,
    )
    note = "The best score in each future is bold. Regret is the best score in a future, minus the option's own."
    table = option_table("Scores, worst cases and regret", tables.futures(ranking), len(ranking.options), note)
    blocks: list[Block] = [chart, table] if len(ranking.futures) <= len(PALETTE) else [table]
    context = f"Each option was scored in {counted(len(ranking.futures), 'future')}, on the same scales."
    return Section("Futures", sentences.across_futures(ranking), context, blocks, [table])


def _names(ranking: Ranking, shown: list[int]) -> list[str]:
    return [ranking.options[o] + " (ruled out)" * (ranking.options[o] in ranking.ruled_out) for o in shown]


def _limits(ranking: Ranking) -> Table:
    rows, reasons = [], any(limit.rationale for limit in ranking.study.limits)
    for limit in ranking.study.limits:
        criterion, unit = limited(ranking.study, ranking.results.metrics, limit)
        bounds = [MISSING if bound is None else amount(bound, unit, 4) for bound in (limit.at_least, limit.at_most)]
        rows.append([criterion.name, *bounds, *[limit.rationale] * reasons])
    note = "An option that breaks a limit in any future is ruled out, whatever its score."
    headings = ["Measure", "At least", "At most", *["Rationale"] * reasons]
    return Table("Hard limits", TextTable(headings, rows, [1, 2]), note)


def _exchange(decision: Decision) -> str:
    ranking = decision.ranking
    gains = [item.criterion for item in decision.differences if item.points > 0]
    losses = [item.criterion for item in reversed(decision.differences) if item.points < 0]
    leader, rival = quoted(ranking.leader), quoted(ranking.runner_up or "")
    if ranking.runner_up is None:
        return f"There is no other option to set against {leader}."
    if not gains:
        return f"{leader} and {rival} are equal on every criterion that counts."
    given_up = f"gives up ground on {listing(losses, 3)}" if losses else "gives up nothing"
    return f"Against {rival}, {leader} gains on {listing(gains, 3)}, and {given_up}."


def _differences(decision: Decision) -> RowChart:
    leader, rival = decision.ranking.leader, str(decision.ranking.runner_up)
    gaps = sorted(
        sorted(decision.differences, key=lambda item: -abs(item.points))[:MOST_ROWS], key=lambda item: -item.points
    )
    sides = [
        Series(f"Favours {name}", shade, [item.points if item.points * sign > 0 else None for item in gaps])
        for name, shade, sign in ((leader, GOOD, 1), (rival, BAD, -1))
    ]
    return RowChart(
        "Where the leader and the runner-up differ",
        [item.criterion for item in gaps],
        [side for side in sides if any(side.values)],
        "Points of score",
        partial(figures.differences, decision.differences, leader, rival),
        len(decision.differences),
        totals=[item.points for item in gaps],
        decimals=len(gap(gaps[0].points).partition(".")[2]),
    )


def _cost_benefit(ranking: Ranking) -> list[Plot]:
    found = cost_benefit(ranking, cost_criteria(ranking))
    if found is None or len(ranking.options) < 2:
        return []
    points = list(zip(found.cost.tolist(), found.benefit.tolist(), strict=True))
    plot = Plot(
        "Cost against benefit",
        with_unit(found.cost_label, found.cost_unit),
        "Benefit",
        sorted(points[o] for o in np.flatnonzero(found.efficient)),
        [Dot(*points[o], colour(o), ranking.options[o]) for o in ranking.order],
        partial(figures.cost_benefit, ranking, found),
        "The line joins the options that no other beats on both. Benefit is the score on all criteria but cost.",
    )
    return [plot]

"""The tables of a decision."""

import math
from collections.abc import Sequence

from dss.charts.text_table import Cell, Line, TextTable
from dss.common.formatting import MISSING, YES_NO, amount, gap, number, percent, signed
from dss.common.plotting import colour
from dss.decision.acceptability import Acceptability
from dss.decision.additive import TIE
from dss.decision.groups import Group
from dss.decision.noise import Noise
from dss.decision.ranking import Ranking
from dss.decision.switching import Switching
from dss.decision.trade_offs import Difference
from dss.results.table import Estimate, Results
from dss.study.field_types import Level
from dss.study.schema import Study
from dss.wording import sentences


def option_cell(ranking: Ranking, index: int, under: str = "") -> Cell:
    """An option's name with its colour, in bold if it is first."""
    return Cell(ranking.options[index], under, dot=colour(index), strong=bool(ranking.option_ranks[index] == 1))


def _criterion_cell(ranking: Ranking, name: str, under: str = "") -> Cell:
    return Cell(name, under, dot=colour(ranking.criteria.index(name)) if name in ranking.criteria else "")


def _bare(level: Level, unit: str) -> str:
    """A level under a heading that states its unit."""
    return amount(level, unit if unit == YES_NO else "")


def _unit(unit: str) -> str:
    return "" if unit == YES_NO else unit


def standings(ranking: Ranking, noise: Noise | None = None) -> TextTable:
    """Every option's rank and score, with its simulation noise if that is given."""
    remarks = [sentences.remark(ranking, option) for option in ranking.options]
    rows, decimals = [], ranking.decimals()
    for index in ranking.order:
        row: Line = [
            str(ranking.option_ranks[index]),
            option_cell(ranking, index),
            f"{ranking.option_scores[index]:.{decimals}f}",
        ]
        if noise:
            row += [f"{noise.low[index]:.1f} to {noise.high[index]:.1f}", sentences.chance(noise.chance[index])]
        rows.append(row + [remarks[index]] * any(remarks))
    headings = [
        "Rank",
        "Option",
        "Score",
        *(["95% interval", f"Chance of being best{sentences.on_average(ranking)}"] if noise else []),
    ]
    return TextTable(headings + ["Remark"] * any(remarks), rows, range(2, len(headings)))


def trade_offs(ranking: Ranking, future: int | None = None, options: Sequence[int] | None = None) -> TextTable:
    """Each level with its value beside it, shaded by the value: in one future, or expected over all."""
    scores = ranking.option_scores if future is None else ranking.scores[:, future]
    values = ranking.option_values if future is None else ranking.values[:, future]
    rows, decimals = [], ranking.decimals()
    for o in ranking.order if options is None else options:
        cells = [
            option_cell(ranking, o, sentences.remark(ranking, ranking.options[o])),
            Cell(f"{scores[o]:.{decimals}f}", strong=True),
        ]
        for c, scale in enumerate(ranking.scales):
            level = ranking.option_level(o, c) if future is None else ranking.levels[o, future, c]
            cells.append(Cell(_bare(level, scale.unit), beside=f"{values[o, c]:.0f}", shade=values[o, c] / 100))
        rows.append(cells)
    headings = [
        _criterion_cell(ranking, scale.name, f"{_unit(scale.unit)}\nweight\xa0{percent(weight)}".strip())
        for scale, weight in zip(ranking.scales, ranking.weights, strict=True)
    ]
    return TextTable(["Option", "Score", *headings], rows, range(1, len(headings) + 2))


def weights(ranking: Ranking) -> TextTable:
    """Each swing with the range that it prices, and the reason given for it."""
    reasons = any(scale.criterion.rationale for scale in ranking.scales)
    rows: list[Line] = [
        [
            _criterion_cell(ranking, scale.name, " / ".join(scale.criterion.branch)),
            *scale.ends,
            number(swing),
            percent(weight, 1),
            *[scale.criterion.rationale] * reasons,
        ]
        for scale, swing, weight in zip(ranking.scales, ranking.swings, ranking.weights, strict=True)
    ]
    return TextTable(["Criterion", "Worst", "Best", "Swing", "Weight", *["Rationale"] * reasons], rows, range(1, 5))


def switching(ranking: Ranking, switchings: Sequence[Switching], heading: str = "Criterion") -> TextTable:
    """The range of each weight over which the leader stays first, and who takes over beyond it."""
    rows: list[Line] = [
        [
            _criterion_cell(ranking, item.name) if heading == "Criterion" else item.name,
            percent(item.weight, 1),
            f"{percent(item.low, 1)} to {percent(item.high, 1)}",
            item.below or MISSING,
            item.above or MISSING,
        ]
        for item in switchings
    ]
    return TextTable([heading, "Weight", f"{ranking.leader} leads from", "Below that", "Above that"], rows, [1, 2])


def futures(ranking: Ranking) -> TextTable:
    """The option x future table."""
    low, spread = ranking.scores.min(), float(ranking.scores.max() - ranking.scores.min()) or 1.0
    rows: list[Line] = [
        [
            option_cell(ranking, o, "Ruled out" if ranking.options[o] in ranking.ruled_out else ""),
            *(
                Cell(f"{score:.1f}", shade=(score - low) / spread, strong=bool(regret < 1e-9 and ranking.contenders[o]))
                for score, regret in zip(ranking.scores[o], ranking.regrets[o], strict=True)
            ),
            f"{ranking.option_scores[o]:.{ranking.decimals()}f}",
            f"{ranking.worst_scores[o]:.1f}",
            gap(ranking.regrets[o].max()),
        ]
        for o in ranking.order
    ]
    given = ranking.study.futures
    names = [Cell(f.name, "" if f.probability is None else f"{percent(f.probability)} likely") for f in given]
    mean = "Average" if given[0].probability is None else "Expected"
    return TextTable(["Option", *names, mean, "Worst", "Greatest regret"], rows, range(1, len(names) + 4))


def leader_by_future(ranking: Ranking) -> TextTable:
    """The leader's score in each future, and how far it is from the best there."""
    leader = ranking.order[0]
    rows = []
    for f, future in enumerate(ranking.futures):
        best, behind = ranking.order_in(f)[0], ranking.regrets[leader, f]
        standing = "Best" if behind <= TIE else f"{gap(behind)} behind {ranking.options[best]}"
        rows.append([str(future), f"{ranking.scores[leader, f]:.1f}", standing])
    return TextTable(["Future", "Score", "Standing"], rows, [1])


def differences(found: Sequence[Difference], option: str, other: str) -> TextTable:
    """Two options' levels on each criterion, and the points between them."""
    rows = [[item.criterion, item.own, item.other, signed(item.points)] for item in found]
    return TextTable(["Criterion", option, other, "Points"], rows, [1, 2, 3])


def before_and_after(before: Ranking, after: Ranking) -> TextTable:
    """Each option's score and rank in two rankings."""

    def cell(ranking: Ranking, option: str) -> Cell:
        if option not in ranking.options:
            return Cell(MISSING)
        return Cell(
            f"{ranking.score(option):.{ranking.decimals()}f}",
            beside=f"#{ranking.option_ranks[ranking.options.index(option)]}",
        )

    options = dict.fromkeys(ranking.options[o] for ranking in (after, before) for o in ranking.order)
    rows: list[Line] = [[option, cell(before, option), cell(after, option)] for option in options]
    return TextTable(["Option", "From", "To"], rows, [1, 2])


def stakeholders(group: Group) -> TextTable:
    """Everyone's rank and score for each option, beside the group's."""
    agreed, count = group.agreed, len(group.agreed.options)

    def cell(ranking: Ranking, o: int) -> Cell:
        place = int(ranking.option_ranks[o])
        return Cell(
            f"{ranking.option_scores[o]:.{ranking.decimals()}f}",
            beside=f"#{place}",
            shade=(1 - (place - 1) / count) ** 4,
            strong=place == 1,
        )

    rows = [[option_cell(agreed, o), *(cell(r, o) for r in (agreed, *group.rankings.values()))] for o in agreed.order]
    return TextTable(["Option", "Agreed", *group.rankings], rows, range(1, len(group.rankings) + 2))


def disagreements(group: Group) -> TextTable:
    """The lowest and highest weight that anyone gives each criterion, and whether that changes the leader."""
    rows: list[Line] = [
        [
            _criterion_cell(group.agreed, item.criterion),
            Cell(percent(item.low), item.lowest),
            Cell(percent(item.high), item.highest),
            Cell("Yes: alone it changes the leader", strong=True) if item.matters else "No",
        ]
        for item in group.disagreements
    ]
    return TextTable(["Criterion", "Lowest weight", "Highest weight", "Does it matter?"], rows, [1, 2])


def acceptability(ranking: Ranking, found: Acceptability, places: int = 10) -> TextTable:
    """How often each option takes each of the first `places` ranks."""
    shown = range(min(places, len(ranking.options)))
    rows = [[option_cell(ranking, o), *(_share(found.shares[o, place]) for place in shown)] for o in ranking.order]
    return TextTable(["Option", *(f"Rank {place + 1}" for place in shown)], rows, range(1, len(shown) + 1))


def central_weights(ranking: Ranking, found: Acceptability) -> TextTable:
    """For each option that is ever first, the typical weights of someone who would choose it."""
    firsts = sorted((o for o in ranking.order if found.shares[o, 0]), key=lambda o: -found.shares[o, 0])
    rows: list[Line] = [
        [option_cell(ranking, o), sentences.chance(found.shares[o, 0]), *map(_share, found.central_weights[o])]
        for o in firsts
    ]
    return TextTable(["Option", "First", *ranking.criteria], rows, range(1, len(ranking.criteria) + 2))


def wins(ranking: Ranking, found: Acceptability, most: int = 12) -> TextTable:
    """How often each of the best options scores above each other."""
    compared = list(enumerate(found.compared[:most]))
    rows: list[Line] = [
        [option_cell(ranking, o), *(_share(found.wins[row, column]) if row != column else "" for column, _ in compared)]
        for row, o in compared
    ]
    return TextTable(["Beats", *(ranking.options[o] for _, o in compared)], rows, range(1, len(compared) + 1))


def estimates(study: Study, results: Results, metrics: Sequence[str]) -> TextTable:
    """Each alternative's mean on some metrics, with the half-width of its 95% interval."""
    order = {option.name: index for index, option in enumerate(study.options)}
    shown = [results.metrics[name] for name in metrics]
    rows: list[Line] = [
        [
            Cell(option, future or "", dot=colour(order[option])),
            *(_estimate(results, (option, future), metric.name, metric.unit) for metric in shown),
        ]
        for option, future in results.runs
    ]
    return TextTable(["Option", *(Cell(m.label, _unit(m.unit)) for m in shown)], rows, range(1, len(shown) + 1))


def _estimate(results: Results, pair: tuple[str, str | None], metric: str, unit: str) -> Cell:
    found: Estimate = results.estimate(pair, metric)
    cells = results.runs[pair].columns.get(metric)
    if cells is not None and cells.dtype == object:
        return Cell(MISSING if cells[0] is None else amount(cells[0]))
    half = found.high - found.mean
    return Cell(_bare(found.mean, unit), "" if math.isnan(half) or not half else f"± {number(half, 2)}")


def _share(share: float) -> Cell:
    return Cell(percent(share) if share >= 0.005 else "<1%" if share else "", shade=share**0.7)

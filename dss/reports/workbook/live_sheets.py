"""The sheets whose scores are formulas over the swing cells. Each formula carries its result, for viewers that
do not calculate."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from dss.decision.additive import TIE
from dss.decision.ranking import Ranking
from dss.reports.layout import generous, line_count, printable
from dss.reports.theme import NAVY, PALE, WARNING, WARNING_WASH
from dss.reports.workbook.sheets import RULED, Book, Page, letters
from dss.wording import sentences

# Every table here has its headings on the row above _FIRST. Rows and columns count from 0.
_FIRST = 4
_SWING, _WEIGHT = 6, 7
"""Columns of the sheet Ranking."""
_OPTION, _SCORE, _RANK, _OUT, _KEY, _PLACE, _REMARK, _VALUES = range(8)
"""Columns of the sheet Scores. The weights are on the row above the headings."""
_PROBABILITY, _ALTERNATIVE_SCORE, _ALTERNATIVE_VALUES = 2, 3, 4
_FIGURE = {"num_format": "0.0", **RULED}


def write_live_sheets(book: Book, ranking: Ranking) -> None:
    """Add the sheets Ranking, Scores and, with futures, Alternatives."""
    names = name_width(ranking.options)
    widths = [7, names, 22, 11, 3, name_width(ranking.criteria, 36), 9, 9, 10, 22, 22, 80]
    page = book.sheet("Ranking", widths, WARNING)
    page.title("Change a yellow swing, and the options are ranked again.", "Weights are the swings, scaled to 100%.")
    page.row = _FIRST - 1
    _sorted_options(page, ranking)
    _swings(page, ranking)
    _scores(book.sheet("Scores", [names, 9, 7, 9, 10, 8, 30, *[14] * len(ranking.criteria)], WARNING), ranking)
    if ranking.study.futures:
        futures = name_width([str(future) for future in ranking.futures])
        _alternatives(
            book.sheet("Alternatives", [names, futures, 12, 9, *[14] * len(ranking.criteria)], WARNING), ranking
        )


def name_width(names: Sequence[str], most: float = 55) -> float:
    """The width of a column for `names`, up to `most`."""
    return min(max(letters(max(map(generous, names)) + 1), 16), most)


def _column(column: int, count: int, first: int = _FIRST) -> str:
    return str(xl_range_abs(first, column, first + count - 1, column))


def _across(row: int, column: int, ranking: Ranking) -> str:
    return str(xl_range_abs(row, column, row, column + len(ranking.criteria) - 1))


def _formula(page: Page, row: int, column: int, formula: str, result: Any, **style: Any) -> None:
    cached = printable(result) if isinstance(result, str) else float(result)
    page.sheet.write_formula(row, column, f"={formula}", page.book.style(**style), cached)


def _sorted_options(page: Page, ranking: Ranking) -> None:
    """Options are looked up by their place, a number: a name could hold a wildcard."""
    count = len(ranking.options)
    page.headings(["Rank", "Option", "Score", "Hard limits"], [2])
    for place, o in enumerate(ranking.order):
        found = f"MATCH({place + 1},Scores!{_column(_PLACE, count)},0)"
        rank, option, score, out = (
            f"INDEX(Scores!{_column(c, count)},{found})" for c in (_RANK, _OPTION, _SCORE, _OUT)
        )
        row, verdict = _FIRST + place, "Ruled out" if ranking.options[o] in ranking.ruled_out else "Within"
        _formula(page, row, 0, rank, ranking.option_ranks[o], align="left", **RULED)
        _formula(page, row, 1, option, ranking.options[o], text_wrap=True, **RULED)
        _formula(page, row, 2, score, ranking.option_scores[o], bold=True, **_FIGURE)
        _formula(page, row, 3, f'IF({out}=1,"Ruled out","Within")', verdict, indent=1, **RULED)
    if not ranking.study.limits:
        page.sheet.set_column(3, 3, None, None, {"hidden": True})
    ends = {"min_type": "num", "min_value": 0, "max_type": "num", "max_value": 100}
    bars = {"type": "data_bar", "bar_color": PALE, "bar_solid": True, **ends}
    page.sheet.conditional_format(_FIRST, 2, _FIRST + count - 1, 2, bars)
    # Any name may move to any row, and rows do not grow when a formula's result does.
    tallest = max(ranking.options, key=lambda option: line_count(option, page.widths[1] / letters(1) - 1))
    for place in range(count):
        page.fit(_FIRST + place, {1: tallest})


def _swings(page: Page, ranking: Ranking) -> None:
    sheet, style, count = page.sheet, page.book.style, len(ranking.criteria)
    page.headings(
        ["Criterion", "Swing", "Weight", "Swing as issued", "Worst", "Best", "Rationale"], [1, 2, 3], _SWING - 1
    )
    total, words = f"SUM({_column(_SWING, count)})", style(text_wrap=True, indent=1, **RULED)
    for c, scale in enumerate(ranking.scales):
        row, swing = _FIRST + c, float(ranking.swings[c])
        sheet.write(row, _SWING - 1, scale.name, style(text_wrap=True, **RULED))
        sheet.write(
            row, _SWING, swing, style(bg_color=WARNING_WASH, font_color=NAVY, bold=True, border=1, border_color=WARNING)
        )
        weight = f"IF({total}>0,{xl_rowcol_to_cell(row, _SWING)}/{total},0)"
        _formula(page, row, _WEIGHT, weight, ranking.weights[c], num_format="0.0%", **RULED)
        sheet.write(row, _WEIGHT + 1, swing, style(**RULED))
        sheet.write_row(row, _WEIGHT + 2, [*scale.ends, scale.criterion.rationale], words)
        page.fit(row, {_SWING - 1: scale.name} | dict(enumerate([*scale.ends, scale.criterion.rationale], _WEIGHT + 2)))
    check = {"validate": "decimal", "criteria": ">=", "value": 0, "error_message": "A swing is a number, 0 or more."}
    sheet.data_validation(_FIRST, _SWING, _FIRST + count - 1, _SWING, check)
    page.book.workbook.define_name("Swings", f"=Ranking!{_column(_SWING, count)}")
    alarm = f'IF({total}>0," ","Every swing is 0. Give at least one criterion a swing above 0.")'
    _formula(page, _FIRST - 2, 0, alarm, " ", bold=True)


def _scores(page: Page, ranking: Ranking) -> None:
    count, futures, weights = len(ranking.options), len(ranking.futures), _across(_FIRST - 2, _VALUES, ranking)
    page.title("A score is the sum of weight × value.", "Options that are ruled out are ranked after all others.")
    page.sheet.write(_FIRST - 2, _REMARK, "Weight", page.book.style(bold=True, align="right"))
    for c, weight in enumerate(ranking.weights):
        source = f"Ranking!{xl_rowcol_to_cell(_FIRST + c, _WEIGHT)}"
        _formula(page, _FIRST - 2, _VALUES + c, source, weight, num_format="0.0%", bold=True)
    page.row = _FIRST - 1
    fixed = ["Option", "Score", "Rank", "Ruled out", "Ranked by", "Place", "Remark as issued"]
    page.headings([*fixed, *ranking.criteria], [*range(1, _REMARK), *range(_VALUES, _VALUES + len(ranking.criteria))])
    places = {o: place for place, o in enumerate(ranking.order, 1)}
    words = page.book.style(text_wrap=True, **RULED)
    for o, option in enumerate(ranking.options):
        row, score, out = _FIRST + o, ranking.option_scores[o], int(option in ranking.ruled_out)
        own = [xl_rowcol_to_cell(row, column) for column in range(_VALUES)]
        page.sheet.write(row, _OPTION, option, words)
        _formula(
            page, row, _SCORE, f"SUMPRODUCT({weights},{_across(row, _VALUES, ranking)})", score, bold=True, **_FIGURE
        )
        ahead = f"SUMPRODUCT(--({_column(_KEY, count)}>{own[_KEY]}+{TIE:.9f}))"
        _formula(page, row, _RANK, f"1+{ahead}", ranking.option_ranks[o], **RULED)
        page.sheet.write(row, _OUT, out, page.book.style(**RULED))
        _formula(page, row, _KEY, f"{own[_SCORE]}-1000*{own[_OUT]}", score - 1000 * out, **_FIGURE)
        tied_above = f"COUNTIF({_column(_RANK, o + 1, _FIRST - 1)},{own[_RANK]})"
        _formula(page, row, _PLACE, f"{own[_RANK]}+{tied_above}", places[o], **RULED)
        page.sheet.write(row, _REMARK, remark := sentences.remark(ranking, option), words)
        page.fit(row, {_OPTION: option, _REMARK: remark})
        for c, value in enumerate(ranking.option_values[o]):
            if ranking.study.futures:
                parts = (
                    _column(column, futures, _FIRST + o * futures) for column in (_PROBABILITY, _ALTERNATIVE_VALUES + c)
                )
                _formula(
                    page,
                    row,
                    _VALUES + c,
                    "SUMPRODUCT(Alternatives!{},Alternatives!{})".format(*parts),
                    value,
                    **_FIGURE,
                )
            else:
                page.sheet.write(row, _VALUES + c, float(value), page.book.style(**_FIGURE))
    page.sheet.freeze_panes(_FIRST, 1)


def _alternatives(page: Page, ranking: Ranking) -> None:
    page.title("Each option's score in each future.", "The sheet Scores averages these values by their probabilities.")
    page.row, weights = _FIRST - 1, f"Scores!{_across(_FIRST - 2, _VALUES, ranking)}"
    page.headings(["Option", "Future", "Probability", "Score", *ranking.criteria], range(2, len(page.widths)))
    style = page.book.style
    for o, option in enumerate(ranking.options):
        for f, future in enumerate(ranking.futures):
            row = _FIRST + o * len(ranking.futures) + f
            page.sheet.write_row(row, 0, [option, future], style(text_wrap=True, **RULED))
            page.fit(row, {0: option, 1: str(future)})
            page.sheet.write(row, _PROBABILITY, float(ranking.probabilities[f]), style(num_format="0.0%", **RULED))
            score = f"SUMPRODUCT({weights},{_across(row, _ALTERNATIVE_VALUES, ranking)})"
            _formula(page, row, _ALTERNATIVE_SCORE, score, ranking.scores[o, f], bold=True, **_FIGURE)
            page.sheet.write_row(row, _ALTERNATIVE_VALUES, ranking.values[o, f].tolist(), style(**_FIGURE))
    page.sheet.freeze_panes(_FIRST, 2)

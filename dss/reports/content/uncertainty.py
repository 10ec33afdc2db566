"""The section on the uncertain inputs: who leads in the sampled futures, when, and what is worth finding out."""

from functools import partial

from dss.charts.rows import MOST_ROWS
from dss.charts.text_table import TextTable
from dss.charts.uncertainty import leads_chart
from dss.common.formatting import counted
from dss.common.plotting import GOOD
from dss.decision.uncertainty.analysis import UncertaintyAnalysis
from dss.reports.content.blocks import Block, Points, RowChart, Section, Series, Table, option_table
from dss.wording import uncertainty as words


def sampled_futures(analysis: UncertaintyAnalysis | None) -> Section | None:
    """None for a study without uncertainties."""
    if analysis is None:
        return None
    names, count = list(analysis.options)[:MOST_ROWS], len(analysis.options)
    leads = [analysis.options[name].leads for name in names]
    chart = RowChart(
        "The share of the sampled futures in which each option is best",
        names,
        [Series("", GOOD, leads)],
        "Sampled futures",
        partial(leads_chart, analysis),
        count,
        totals=leads,
        shares=True,
    )
    note = "Regret is how far an option is behind the best one in a future. The advice goes by the expected score."
    outlook = option_table("Each option over the sampled futures", _table(words.outlook_table(analysis)), count, note)
    worth = Table("What is worth finding out", _table(words.information_table(analysis)))
    blocks: list[Block] = [chart, outlook, worth]
    highlights: list[Block] = [chart, worth]
    if analysis.conditions:
        blocks.append(Points("When each option leads", words.condition_sentences(analysis)))
        highlights.append(Table("When each option leads", _table(words.conditions_table(analysis), 2)))
    if analysis.ranking.study.uncertainties:
        blocks.append(_inputs(analysis))
    finding = "The runs show no single input to be worth finding out first"
    if key := analysis.most_valuable:
        finding = f"The input most worth finding out is “{analysis.labels[key]}”"
    context = f"All options met the same {counted(analysis.samples, 'future')}, drawn from the uncertain inputs."
    return Section("Uncertainty", f"{finding}.", context, blocks, highlights)


def _table(content: words.Table, first_number: int = 1) -> TextTable:
    return TextTable(*content, range(first_number, len(content[0])))


def _inputs(analysis: UncertaintyAnalysis) -> Table:
    given, inputs = analysis.ranking.study.uncertainties, analysis.inputs
    reasons = any(each.rationale for each in given.values())
    rows = [
        [
            inputs[key].label if key in inputs else key,
            each.describe(inputs[key].unit if key in inputs else ""),
            *[each.rationale] * reasons,
        ]
        for key, each in given.items()
    ]
    return Table("The uncertain inputs", TextTable(["Input", "Drawn from", *["Rationale"] * reasons], rows))

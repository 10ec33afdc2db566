"""What the sampled futures say: a sentence, a picture and a table for each question."""

import streamlit as st

from dss.charts import uncertainty as charts
from dss.charts.text_table import TextTable
from dss.dashboard.widgets import show
from dss.decision.uncertainty.analysis import UncertaintyAnalysis
from dss.wording import uncertainty as wording


def leads(analysis: UncertaintyAnalysis) -> None:
    """How often each option is best, and how far behind it falls."""
    show.answer(wording.leads_sentence(analysis), wording.breaks_sentence(analysis))
    show.chart(charts.leads_chart(analysis))
    _table(wording.outlook_table(analysis), 1)
    show.text(
        "Regret is how many points an option is behind the best one in a future. The option with the highest expected "
        "score has the least regret, even if another is best more often.",
        quiet=True,
    )


def information(analysis: UncertaintyAnalysis) -> None:
    """What it is worth to know each parameter before choosing."""
    if not (sentence := wording.information_sentence(analysis)):
        show.answer("There are no two options to choose between, so information cannot change the choice.")
        return
    show.answer(sentence)
    show.chart(charts.information_chart(analysis))
    _table(wording.information_table(analysis), 1)
    show.text(
        "These gains are from knowing a parameter exactly, so a survey or a trial is worth less. "
        "A parameter can move every score a long way, and still be worth nothing if it does not change the choice.",
        quiet=True,
    )


def conditions(analysis: UncertaintyAnalysis) -> None:
    """Under which values of the parameters each option leads."""
    found = dict(zip((each.option for each in analysis.conditions), analysis.conditions, strict=True))
    sentences = dict(zip(found, wording.condition_sentences(analysis), strict=True))
    if not found:
        always = analysis.options[analysis.ranking.leader].leads == 1
        show.answer(wording.leads_sentence(analysis) if always else "No simple rule tells where each option leads.")
        show.chart(charts.conditions_chart(analysis))
        return
    top = st.container()
    option = st.selectbox("Show the rule for", list(found), width=420) if len(found) > 1 else next(iter(found))
    with top:
        show.answer(sentences[option])
    show.chart(charts.conditions_chart(analysis, found[option]))
    show.text("Each dot is a sampled future, in the colour of its best option. The shaded box is the rule.", quiet=True)
    _table(wording.conditions_table(analysis), 2)


def _table(words: wording.Table, first_number: int) -> None:
    headings, rows = words
    show.table(TextTable(headings, rows, range(first_number, len(headings))))

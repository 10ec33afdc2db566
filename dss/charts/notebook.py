"""How rankings and decisions show themselves in a notebook."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from html import escape

import plotly.graph_objects as go

from dss.charts import ranking as figures
from dss.charts import sensitivity, tables, uncertainty
from dss.charts.text_table import TextTable
from dss.common.errors import InputError, suggestion
from dss.common.resources import ASSETS
from dss.decision.decision import Decision, decision_of
from dss.decision.ranking import Ranking
from dss.decision.trade_offs import cost_benefit, cost_criteria, differences
from dss.decision.uncertainty.analysis import UncertaintyAnalysis
from dss.wording import sentences
from dss.wording.advice import word_advice

_MOST_ROWS = 20


def notebook_html(paragraphs: Iterable[str], table: TextTable | None = None, notes: Iterable[str] = ()) -> str:
    """For `_repr_html_`: sentences, the first in bold, then the start of a table and small print. All are escaped."""
    first, *rest = (escape(text) for text in paragraphs if text)
    parts = [f"<p><strong>{first}</strong></p>", *(f"<p>{text}</p>" for text in rest)]
    if table:
        parts.append(replace(table, rows=table.rows[:_MOST_ROWS]).html())
        if len(table.rows) > _MOST_ROWS:
            notes = [f"Showing the first {_MOST_ROWS} of {len(table.rows):,} rows.", *notes]
    parts += [f"<p><small>{escape(text)}</small></p>" for text in notes]
    style = (ASSETS / "tables.css").read_text(encoding="utf-8")
    # Notebooks read text between dollar signs as mathematics, unless these classes tell them not to.
    return f'<div class="tex2jax_ignore mathjax_ignore"><style>{style}</style>{"".join(parts)}</div>'


def ranking_html(ranking: Ranking) -> str:
    """Who leads, and every option's score."""
    return notebook_html([sentences.headline(ranking), ranking.study.caveat], tables.standings(ranking))


def decision_html(decision: Decision) -> str:
    """The advice with its doubts, and every option's score and chance."""
    words = word_advice(decision)
    paragraphs = [words.answer, words.margin, *words.confidence, *words.conditions, *words.cautions]
    return notebook_html(paragraphs, tables.standings(decision.ranking, decision.noise), [" ".join(words.covers)])


@dataclass(frozen=True, repr=False)
class Plots:
    """The Plotly figures of a ranking or a decision. Calling it draws the ranking."""

    _ranking: Ranking

    def __call__(self) -> go.Figure:
        return self.ranking()

    def __repr__(self) -> str:
        return f"<Plots: {', '.join(f'{name}()' for name in dir(self) if not name.startswith('_'))}>"

    def ranking(self) -> go.Figure:
        """What each criterion adds to each option's score."""
        return figures.contributions(self._ranking)

    def noise(self) -> go.Figure:
        """Each score with its 95% interval."""
        if (found := decision_of(self._ranking).noise) is None:
            raise InputError("there is no noise to draw. It takes at least two replications of every option.")
        return sensitivity.score_ranges(self._ranking, found.low, found.high, "Score, with its 95% interval")

    def sensitivity(self) -> go.Figure:
        """How far each weight can move before the leader changes."""
        return sensitivity.at_a_glance(self._ranking, decision_of(self._ranking).sensitivity.switching)

    def differences(self, option: str | None = None, other: str | None = None) -> go.Figure:
        """What one option gains and loses against another; by default, the leader against the next."""
        ranking = self._ranking
        option = option or ranking.leader
        other = other or next((ranking.options[o] for o in ranking.order if ranking.options[o] != option), option)
        for name in (option, other):
            if name not in ranking.options:
                raise InputError(f"there is no option '{name}'. {suggestion(name, ranking.options)}")
        return figures.differences(differences(ranking, option, other), option, other)

    def cost_benefit(self) -> go.Figure:
        """Every option by its cost and its benefit."""
        if (found := cost_benefit(self._ranking, cost_criteria(self._ranking))) is None:
            raise InputError("this needs both costs and benefits. Mark some criteria, but not all, with cost: true.")
        return figures.cost_benefit(self._ranking, found)

    def futures(self) -> go.Figure:
        """Each option's score in each named future."""
        if not self._ranking.study.futures:
            raise InputError("the study has no named futures to draw.")
        return figures.by_future(self._ranking)

    def leads(self) -> go.Figure:
        """The share of the sampled futures in which each option is best."""
        return uncertainty.leads_chart(self._uncertainty())

    def information(self) -> go.Figure:
        """What it is worth to know each uncertain input before choosing."""
        return uncertainty.information_chart(self._uncertainty())

    def conditions(self) -> go.Figure:
        """Which option is best in each sampled future, by the inputs that matter most."""
        return uncertainty.conditions_chart(self._uncertainty())

    def _uncertainty(self) -> UncertaintyAnalysis:
        if (found := decision_of(self._ranking).uncertainty) is None:
            raise InputError("the study has no uncertainties, so there are no sampled futures to draw.")
        return found

"""The tabs of the sensitivity page. Each answers one question from the room."""

import numpy as np
import streamlit as st

from dss.charts import bars, tables
from dss.charts import ranking as ranking_charts
from dss.charts import sensitivity as charts
from dss.common.formatting import listing, quoted
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.workshop.curves import trial_editor
from dss.decision import trade_offs
from dss.decision.acceptability import Knowledge, acceptability
from dss.decision.decision import decision_of
from dss.decision.noise import replication_scores
from dss.decision.ranking import Ranking
from dss.wording import sentences
from dss.wording.advice import certainty, recommendation

_KNOWLEDGE: dict[Knowledge, str] = {"any": "Any weights", "order": "In our order", "band": "Near our swings"}


def weights(ranking: Ranking) -> None:
    """How far each weight can move before the leader changes."""
    sensitivity = decision_of(ranking).sensitivity
    opening, branches = st.container(), sensitivity.branches
    level = "Criterion"
    if branches and st.segmented_control("Weights of", ["Criteria", "Branches"], default="Criteria") == "Branches":
        level = "Branch"
    found = branches if level == "Branch" else sensitivity.switching
    with opening:
        show.answer(sentences.firmness(ranking, found))
    show.chart(charts.at_a_glance(ranking, found))
    by_name = {item.name: item for item in found}
    item = by_name[st.selectbox(level, list(by_name), width=420)]
    show.text(sentences.overturn(item))
    show.chart(charts.weight_lines(ranking, item))
    show.table(tables.switching(ranking, found, level))


def curves(ranking: Ranking) -> None:
    """One value function to drag, beside the ranking that follows it."""
    show.answer(sentences.headline(ranking), recommendation(decision_of(ranking)))
    left, right = st.columns(2, gap="large")
    with left:
        trial_editor(ranking, ranking.criteria.index(st.selectbox("Criterion", ranking.criteria)))
    with right:
        show.bars(bars.contributions(ranking), "contributions")


def pair(ranking: Ranking) -> None:
    """Why one option scores above another."""
    opening, names = st.container(), [ranking.options[index] for index in ranking.order]
    with st.container(horizontal=True):
        option, other = st.selectbox("Option", names), st.selectbox("Against", names, 1)
    found = trade_offs.differences(ranking, option, other)
    with opening:
        show.answer(sentences.comparison(ranking, option, other, found))
    if found:
        show.chart(ranking_charts.differences(found, option, other))
        show.table(tables.differences(found, option, other))


def cost_and_benefit(ranking: Ranking) -> None:
    """The options that give the most benefit for their cost."""
    opening = st.container()
    costs = st.multiselect("Count as cost", ranking.criteria, trade_offs.cost_criteria(ranking), placeholder="Choose")
    found = trade_offs.cost_benefit(ranking, costs)
    with opening:
        if found is None:
            show.answer("Choose which criteria are costs.", "All the others are then the benefit.")
            return
        efficient = sorted(np.flatnonzero(found.efficient), key=found.cost.__getitem__)
        names = listing(quoted(ranking.options[o]) for o in efficient)
        show.answer(f"The most benefit for the cost comes from {names}.")
    show.chart(ranking_charts.cost_benefit(ranking, found))


def any_weights(ranking: Ranking) -> None:
    """How often each option takes each rank when the weights are drawn at random."""
    opening = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        known = st.segmented_control(
            "Try", list(_KNOWLEDGE), default="any", format_func=_KNOWLEDGE.__getitem__, required=True
        )
        band = st.slider("Each swing within", 5, 100, 25, 5, "%d%%", width=240) / 100 if known == "band" else 0.25
        risk = any(len(runs) > 1 for runs in ranking.results.runs.values()) and st.checkbox(
            "Draw single replications, not means"
        )
    asked = ("acceptability", repr(view().trial), known, band, risk)
    samples = 10_000 if ranking.values.size * (20 if risk else 1) < 20_000 else 2_000
    found = view().remember(asked, lambda: acceptability(ranking, samples, known, band=band, risk=risk))
    with opening:
        show.answer(sentences.acceptance(ranking, found))
    show.text(f"How often each option takes each rank, in {found.samples:,} sets of weights.", quiet=True)
    show.table(tables.acceptability(ranking, found))
    show.heading("Central weights", "The mean of the weights under which an option is first: its typical supporter.")
    show.table(tables.central_weights(ranking, found))
    show.heading("Pairwise wins", "How often the option in the row scores above the option in the column.")
    show.table(tables.wins(ranking, found))


def noise_and_risk(ranking: Ranking) -> None:
    """Each score's interval, beside the spread of single replications."""
    decision = decision_of(ranking)
    found = decision.noise
    show.answer(certainty(decision) or "Each figure is taken as exact, so there is no noise to show.")
    if found is None:
        show.info("Noise needs at least two replications of every alternative.")
        return
    left, right = st.columns(2, gap="large")
    with left:
        show.heading("Noise", "How far a score could move with more replications. It shrinks as they are added.")
        show.chart(charts.score_ranges(ranking, found.low, found.high, "Score, with its 95% interval"))
    if len(scores := replication_scores(ranking)) > 1:
        with right:
            show.heading("Risk", "How much single replications differ. More of them do not shrink it.")
            low, high = np.quantile(scores, [0.05, 0.95], axis=0)
            show.chart(charts.score_ranges(ranking, low, high, "Score, with 90% of single replications"))
    show.table(tables.standings(ranking, found))


def futures(ranking: Ranking) -> None:
    """The scores in each named future, with worst cases and regret."""
    show.answer(sentences.across_futures(ranking))
    show.chart(ranking_charts.by_future(ranking))
    show.table(tables.futures(ranking))
    show.text("Regret is the best score in a future minus the option's own. The best in each is in bold.", quiet=True)

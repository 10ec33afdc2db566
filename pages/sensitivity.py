"""How firm the ranking is."""

import streamlit as st

from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import sensitivity
from dss.decision.decision import decision_of
from dss.wording.advice import answer

show.title(
    "Sensitivity",
    "When one weight moves and the others keep their proportions, every score is a straight line, so the switching "
    "points are exact. Rank acceptability (SMAA-2) tries thousands of sets of weights. Noise is found by drawing "
    "the true means from Student's t, and checking the hard limits in each draw.",
)
ranking = session.need_ranking()
if len(ranking.options) == 1:
    show.info("There is only one option, so nothing can unseat it. Add another to compare.")
    st.stop()

decision = decision_of(ranking)
undermining = [warning.text for warning in decision.advice.warnings if warning.undermines]
show.text(" ".join([answer(decision), *undermining, decision.advice.caveat]), quiet=True)
questions = {
    "Weights": sensitivity.weights,
    "Value functions": sensitivity.curves,
    "A against B": sensitivity.pair,
    "Cost and benefit": sensitivity.cost_and_benefit,
    "Uncertain weights": sensitivity.any_weights,
    "Noise and risk": sensitivity.noise_and_risk,
}
if len(ranking.futures) > 1:
    questions["Futures"] = sensitivity.futures
questions[show.tabs("sensitivity", *questions)](ranking)

"""Swing weights, step by step, and the ranges that they belong to."""

from dss.common.formatting import percent
from dss.dashboard import navigation
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import elicitation, ranges

show.title(
    "Weights",
    "A swing prices the move from a criterion's worst level to its best, so it depends on how far apart those are, and "
    "not only on how much the criterion matters. Weights are the swings, scaled to add up to 1.",
)
ranking = session.need_agreed()
top = int(ranking.weights.argmax())
if len(set(ranking.swings)) == 1:
    show.answer("All swings are equal so far.")
else:
    show.answer(f"{ranking.criteria[top]} weighs most, with {percent(ranking.weights[top])}.")

steps = {
    elicitation.RANK: elicitation.rank,
    elicitation.RATE: elicitation.rate,
    elicitation.CHECK: elicitation.check,
    "Priorities": elicitation.priorities,
    "Ranges": ranges.freezing,
    "Second round": ranges.second_round,
}
steps[show.tabs("weights", *steps)](ranking)
navigation.link("group", "Next: the group")

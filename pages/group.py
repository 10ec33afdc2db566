"""Stakeholders, and voting from phones."""

from dss.dashboard import navigation
from dss.dashboard.room import vote
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.dashboard.workshop import stakeholders

show.title(
    "Group and vote",
    "Everyone shares the results and the value functions, and has swings of their own. A disagreement matters if "
    "moving that one weight to a stakeholder's would change the leader. The mean is that of the weights, each "
    "person's adding up to 1.",
)
ranking = session.need_agreed()
tabs = {"Side by side": stakeholders.side_by_side, "Their swings": stakeholders.editor, "Vote": vote.panel}
tabs[show.tabs("group", *tabs)](ranking)
navigation.link("ranking", "Next: the ranking")

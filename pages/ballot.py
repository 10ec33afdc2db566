"""One participant's ballot, made for a phone."""

from dss.dashboard.room import ballot
from dss.dashboard.shell import session
from dss.dashboard.widgets import show
from dss.workspace.voting import Voting

voting = Voting(session.store().database)
round_ = voting.current()
show.title("Your ballot")
if round_ is None:
    ballot.refusal()
    show.answer("No round is open.", "Keep this page open: the ballot appears when the facilitator opens one.")
else:
    show.answer(session.store().head(round_.study).title)
    ballot.form(voting, round_)
ballot.watch(voting, round_)

"""The facilitator's side of a vote."""

from collections.abc import Callable

import streamlit as st

from dss.common.formatting import counted, listing
from dss.dashboard.room import links
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.editing import action, edit
from dss.dashboard.workshop import stakeholders
from dss.decision.groups import group
from dss.decision.ranking import Ranking
from dss.study.edits import with_swings
from dss.study.schema import Study
from dss.workspace.voting import Ballot, Question, Round, Voting


def panel(ranking: Ranking) -> None:
    """Open and close rounds, watch the ballots arrive, and adopt the result."""
    voting = Voting(view().store.database)
    rounds, questions = voting.rounds(view().revision.study), [Question(s.name, *s.ends) for s in ranking.scales]
    opening = _only_facilitator(lambda: voting.open(view().revision.study, questions))
    if not rounds:
        show.answer("Ask the room for its swings.", "Everyone scans a code and answers on their own phone.")
        st.button("Open a round", type="primary", icon=":material/how_to_vote:", on_click=opening)
        return
    left, right = st.columns([3, 2], gap="large")
    with left:
        status = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            round_ = rounds[-1]
            if len(rounds) > 1:
                names = {f"Round {found.number}": found for found in reversed(rounds)}
                round_ = names[st.selectbox("Round", list(names), label_visibility="collapsed", width=130)]
            flip = _only_facilitator(lambda: voting.set_open(round_, not round_.open))
            st.button("Close the round" if round_.open else "Reopen", on_click=flip)
            st.button("Open a new round", on_click=opening)
            revealed = st.toggle("Reveal the spread", key=f"reveal:{round_.id}")
        ballots = voting.ballots(round_)
        with status:
            _arrivals(voting, round_, ballots)
    if round_.open and not revealed:
        with right:
            links.code("participant")
            links.reach()
    if revealed and ballots:
        _result(voting, ranking, round_, ballots, questions)


@st.fragment(run_every=1.5)
def _arrivals(voting: Voting, round_: Round, shown: list[Ballot]) -> None:
    if view().role_now() != "facilitator" or voting.ballots(round_) != shown:
        st.rerun()
    state = "is open" if round_.open else "is closed"
    show.answer(f"Round {round_.number} {state}, with {counted(len(shown), 'ballot')}.")
    show.text(listing((ballot.name for ballot in shown), 60), quiet=True)


def _result(voting: Voting, ranking: Ranking, round_: Round, ballots: list[Ballot], now: list[Question]) -> None:
    if {question.criterion for question in round_.questions} != set(ranking.criteria):
        show.warning("The criteria have changed since this round was opened. Open a new round to vote on these.")
        return
    if moved := [question.criterion for question in round_.questions if question not in now]:
        show.warning(f"The range of {listing(moved)} has moved since the vote, so those swings meant something else.")
    voters = group(ranking, {ballot.name: ballot.swings for ballot in ballots})
    if voters is None:
        return

    def enlist(study: Study) -> Study:
        others = [person for person in study.stakeholders if person.name not in voters.rankings]
        why = f"Ballot in round {round_.number}."
        new = [{"name": ballot.name, "swings": ballot.swings, "rationale": why} for ballot in ballots]
        return study.changed(stakeholders=[*others, *new])

    with st.container(horizontal=True, vertical_alignment="center"):
        agree = edit(f"Adopt the mean of round {round_.number}", lambda study: with_swings(study, voters.mean_swings))
        st.button("Adopt the mean as the agreed swings", type="primary", on_click=agree)
        st.button("Adopt as stakeholders", on_click=edit(f"Adopt round {round_.number} as stakeholders", enlist))
        with st.popover("Discard a ballot"):
            name = st.selectbox("Ballot of", list(voters.rankings))
            st.button("Discard", on_click=_only_facilitator(lambda: voting.discard(round_, name)))
    stakeholders.comparison(voters)


def _only_facilitator(do: Callable[[], object]) -> Callable[[], None]:
    def checked() -> None:
        view().require_facilitator()
        do()

    return action(checked)

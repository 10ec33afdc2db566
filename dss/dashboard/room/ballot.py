"""A participant's side of a vote."""

import secrets

import streamlit as st

from dss.common import limits
from dss.common.errors import InputError
from dss.dashboard.shell import access
from dss.dashboard.widgets import show
from dss.workspace.voting import Round, Voting


@st.fragment(run_every=2)
def watch(voting: Voting, shown: Round | None) -> None:
    """Redraw when a round opens or closes, so that nobody has to reload."""
    if access.visitor().role() != "participant" or voting.current() != shown:
        st.rerun()


def form(voting: Voting, round_: Round) -> None:
    """The visitor's name and a slider for each swing, filled in from any earlier ballot."""
    visitor = access.visitor()
    cast, own = voting.ballot(round_, visitor.voter), f"ballot:{round_.id}:{visitor.voter}"
    show.text(
        "Imagine every criterion at its worst. Give 100 to the improvement that you want most, and rate the others "
        "against it."
    )

    def send() -> None:
        state = st.session_state
        swings = {question.criterion: state[f"{own}:{at}"] for at, question in enumerate(round_.questions)}
        try:
            if visitor.role() == "participant":
                voting.cast(round_, visitor.voter, state[f"{own}:name"], swings)
                state["name"] = state[f"{own}:name"]
        except InputError as error:
            state["refused"] = str(error)

    # A form sends nothing until its button is pressed, so a room full of sliders costs the server nothing.
    with st.form(own, border=False, enter_to_submit=False):
        name = cast.name if cast else st.session_state.get("name", "")
        st.text_input("Your name", name, max_chars=limits.NAME_LENGTH, key=f"{own}:name")
        for at, question in enumerate(round_.questions):
            label = f"**{show.md(question.criterion)}** from {show.md(question.worst)} to {show.md(question.best)}"
            st.slider(label, 0, 100, round(cast.swings[question.criterion]) if cast else 50, 5, key=f"{own}:{at}")
        st.form_submit_button("Send my ballot", type="primary", width="stretch", on_click=send)
    if not refusal() and cast:
        st.success(show.md(f"Thank you, {cast.name}. Your ballot is in. You can change it until the round closes."))
    if cast:
        st.button("Someone else votes on this device", type="tertiary", on_click=_hand_over)


def refusal() -> bool:
    """Say why the last ballot was not counted, if it was not."""
    if message := st.session_state.pop("refused", ""):
        show.error(message)
    return bool(message)


def _hand_over() -> None:
    access.visitor().voter = secrets.token_hex(16)
    st.session_state.pop("name", None)

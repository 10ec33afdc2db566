"""The pages, in the order of a workshop, and who may see each."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from dss.common.resources import PAGES
from dss.study.schema import Study
from dss.workspace.keys import Role


@dataclass(frozen=True)
class Page:
    name: str
    """Its script in pages/, and its address."""
    title: str
    icon: str
    roles: tuple[Role, ...] = ("facilitator",)
    model: str | None = None
    """Listed only for studies of this model, or of any model if it is empty."""


_READERS: tuple[Role, ...] = ("facilitator", "viewer")

SECTIONS = {
    "": (Page("studies", "Studies", "home"),),
    "Workshop": (
        Page("frame", "1 Options and futures", "alt_route"),
        Page("simulate", "2 Simulate", "play_circle"),
        Page("values", "3 Criteria and values", "account_tree"),
        Page("weights", "4 Weights", "balance"),
        Page("group", "5 Group and vote", "groups"),
        Page("ranking", "6 Ranking", "leaderboard", _READERS),
        Page("sensitivity", "7 Sensitivity", "tune", _READERS),
        Page("summary", "8 Summary", "summarize", _READERS),
        Page("share", "9 Reports and history", "ios_share"),
    ),
    "Explore": (
        Page("what_if", "What if", "instant_mix", model=""),
        Page("search", "Search for options", "search", model=""),
    ),
    "Analyst": (
        Page("network", "Queueing network", "hub", model="queue_network"),
        Page("petri", "Petri net", "schema", model="petri_net"),
        Page("inputs", "Input fitting", "bar_chart"),
        Page("output", "Output analysis", "query_stats"),
        Page("screening", "Factor screening", "filter_alt"),
        Page("record", "Record and checks", "fact_check"),
    ),
    "Vote": (Page("ballot", "Your ballot", "how_to_vote", ("participant",)),),
}
_HOME: dict[Role, str] = {"facilitator": "studies", "viewer": "summary", "participant": "ballot"}


def route(role: Role, study: Study) -> st.Page:
    """The page that was asked for. One that the role may not see is not registered, so no address reaches it."""
    sections = {
        heading: [
            st.Page(
                PAGES / f"{page.name}.py",
                title=page.title,
                icon=f":material/{page.icon}:",
                default=page.name == _HOME[role],
                visibility="visible" if _applies(page, study) else "hidden",
            )
            for page in pages
            if role in page.roles
        ]
        for heading, pages in SECTIONS.items()
    }
    listed = {heading: pages for heading, pages in sections.items() if pages}
    page = st.navigation(listed, position="hidden" if role == "participant" else "sidebar", expanded=True)
    if wanted := st.session_state.pop("go", None):
        st.switch_page(PAGES / f"{wanted}.py")
    return page


def refuse(draw: Callable[[], None]) -> None:
    """Register no page at all, but one that says no."""
    st.navigation([st.Page(draw, title="Weighpoint")], position="hidden").run()


def link(name: str, label: str) -> None:
    st.page_link(PAGES / f"{name}.py", label=label, icon=":material/arrow_forward:")


def editor_of(model: str | None) -> Page | None:
    """The page on which a model's own system is described, if it has one."""
    return next((page for pages in SECTIONS.values() for page in pages if model and page.model == model), None)


def go(name: str) -> None:
    """For a callback: the next redraw is of that page."""
    st.session_state["go"] = name


def _applies(page: Page, study: Study) -> bool:
    return page.model is None or (study.model is not None and page.model in ("", study.model))

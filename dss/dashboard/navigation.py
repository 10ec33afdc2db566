"""The pages, in the order of a workshop, and who may see each."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import streamlit as st

from dss.common.errors import InputError
from dss.common.resources import PAGES
from dss.models.contract import Model
from dss.models.registry import find_model, model_names
from dss.study.schema import Study
from dss.workspace.keys import Role


@dataclass(frozen=True)
class Page:
    """An entry in the navigation."""

    name: str
    """Its address, and its script in pages/. Every model's editor has the script editor.py."""
    title: str
    icon: str
    roles: tuple[Role, ...] = ("facilitator",)
    listed: Callable[[Study], bool] = lambda _: True
    """Whether the navigation shows it for this study."""


def has_model(study: Study) -> bool:
    """Whether its results come from a simulation."""
    return study.model is not None


def has_samples(study: Study) -> bool:
    """Whether it can have uncertain assumptions: a model to sample, or a table of sampled results."""
    return has_model(study) or bool(study.table and study.table.sampled)


def has_replay(study: Study) -> bool:
    """Whether its model can show a run as an animation."""
    model = _model(study.model)
    return model is not None and type(model).replay is not Model.replay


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
        Page("uncertainties", "Uncertainties", "help_center", _READERS, listed=has_samples),
        Page("summary", "8 Summary", "summarize", _READERS),
        Page("present", "Present", "co_present", _READERS),
        Page("share", "9 Reports and history", "ios_share"),
    ),
    "Explore": (
        Page("replay", "Replay", "animation", listed=has_replay),
        Page("what_if", "What if", "instant_mix", listed=has_model),
        Page("search", "Search for options", "search", listed=has_model),
    ),
    "Analyst": (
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
        heading: [_registered(page, role, listed=page.listed(study)) for page in pages if role in page.roles]
        for heading, pages in SECTIONS.items()
    }
    if role == "facilitator":
        sections["Explore"][:0] = _editor_pages(study)
    listed = {heading: pages for heading, pages in sections.items() if pages}
    page = st.navigation(listed, position="hidden" if role == "participant" else "sidebar", expanded=True)
    if wanted := st.session_state.pop("go", None):
        st.switch_page(_target(wanted))
    st.session_state["address"] = page.url_path or _HOME[role]
    return page


def refuse(draw: Callable[[], None]) -> None:
    """Register one page alone, which tells the visitor that they have no access.

    It takes the address of the page that was on show. At another, a timer that is already under way would blank it.
    """
    page = st.Page(draw, title="Weighpoint", url_path=st.session_state.get("address", "refused"))
    st.navigation([page], position="hidden").run()


def link(name: str, label: str) -> None:
    """Show a link to the page with the address `name`."""
    st.page_link(_target(name), label=label, icon=":material/arrow_forward:")


def go(name: str) -> None:
    """For a callback: the next redraw is of that page."""
    st.session_state["go"] = name


def editor_of(model: str | None) -> Page | None:
    """The page on which a model's own system is described, if it has one."""
    found = _model(model)
    if found is None or (editor := found.editor) is None:
        return None
    return Page("model" if editor.address in _addresses() else editor.address, editor.title, editor.icon)


def _model(name: str | None) -> Model[Any] | None:
    try:
        return find_model(name) if name else None
    except InputError:  # The pages that need the model say why it cannot be loaded.
        return None


def _addresses() -> set[str]:
    return {page.name for pages in SECTIONS.values() for page in pages}


def _script(name: str) -> Path:
    return PAGES / f"{name if name in _addresses() else 'editor'}.py"


def _target(name: str) -> Path | st.Page:
    return _script(name) if name in _addresses() else st.Page(_script(name), url_path=name)


def _registered(page: Page, role: Role, *, listed: bool) -> st.Page:
    return st.Page(
        _script(page.name),
        title=page.title,
        icon=f":material/{page.icon}:",
        url_path=page.name,
        default=page.name == _HOME[role],
        visibility="visible" if listed else "hidden",
    )


def _editor_pages(study: Study) -> list[st.Page]:
    """The editor of the study's model, and, unlisted, another model's if the browser is at its address."""
    own = editor_of(study.model)
    pages = [_registered(own, "facilitator", listed=True)] if own else []
    asked = urlsplit(st.context.url or "").path.rpartition("/")[2]
    if asked not in {"", *_addresses(), own and own.name}:  # Only then is every model loaded.
        others = (page for page in map(editor_of, model_names()) if page and page.name == asked)
        if other := next(others, None):
            pages.append(_registered(other, "facilitator", listed=False))
    return pages

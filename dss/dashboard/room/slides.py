"""The steps of a presentation, each on one screen and legible from the back of a room."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from pydantic import Field

from dss.charts import bars
from dss.common.formatting import amount, counted, listing, percent
from dss.common.plotting import colour
from dss.common.validation import Schema
from dss.dashboard import navigation
from dss.dashboard.shell import session
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import advice, show
from dss.dashboard.widgets.component import Event, mount
from dss.dashboard.workshop import sliders
from dss.wording import sentences

_CARDS, _BARS, _SLIDERS = 12, 10, 9


def _question() -> None:
    study = view().study
    with st.container(key="slide-question"):
        show.answer(study.question or study.title, study.description)


def _options() -> None:
    study = view().study
    futures = f"Each is tried in {counted(len(study.futures), 'future')}: " if study.futures else ""
    show.answer(
        f"We compare {counted(len(study.options), 'option')}.",
        futures and f"{futures}{listing(future.name for future in study.futures)}.",
    )
    _cards([(option.name, option.note) for option in study.options], "options")


def _criteria() -> None:
    ranking = session.need_ranking()
    limits = f", within {counted(len(ranking.study.limits), 'hard limit')}" if ranking.study.limits else ""
    show.answer(f"We judge them on {counted(len(ranking.criteria), 'criterion', 'criteria')}{limits}.")
    _cards([(scale.name, "Worst {}, best {}".format(*scale.ends)) for scale in ranking.scales], "criteria")
    bounds = [
        f"{bound.criterion.name} {'at most' if bound.sign > 0 else 'at least'} {amount(bound.level, bound.unit, 6)}"
        for bound in ranking.bounds
    ]
    show.text(f"Hard limits: {'; '.join(bounds)}." if bounds else "")


def _swings() -> None:
    ranking = session.need_ranking()
    top = int(ranking.weights.argmax())
    heaviest = f"{ranking.criteria[top]} weighs most, with {percent(ranking.weights[top])}."
    equal = len(set(ranking.swings)) == 1
    show.answer("All swings are equal." if equal else heaviest, "A swing is what the move from worst to best is worth.")
    with st.container(key="slide-swings"):
        sliders.swing_sliders(ranking, most=_CARDS, marks=False)


def _ranking() -> None:
    ranking = session.need_ranking()
    left, right = st.columns([5, 3], gap="medium")
    with left:
        show.answer(sentences.headline(ranking))
        show.bars(bars.contributions(ranking, most=_BARS), "slide-bars")
        show.text(f"The best {_BARS} of {len(ranking.options):,}." * (len(ranking.options) > _BARS), quiet=True)
    with right, st.container(key="slide-sliders"):
        sliders.swing_sliders(ranking, most=_SLIDERS)


def _advice() -> None:
    words = advice.worded(session.need_ranking())
    show.answer(words.answer, words.next_step)
    with st.container(key="slide-advice"):
        left, right = st.columns([3, 2], gap="medium")
        with left:
            advice.doubts(words)
        with right:
            advice.cautions(words)


STEPS: dict[str, Callable[[], None]] = {
    "Question": _question,
    "Options": _options,
    "Criteria": _criteria,
    "Swings": _swings,
    "Ranking": _ranking,
    "Advice": _advice,
}


class _Step(Schema):
    step: int = Field(ge=0, lt=len(STEPS))


class _Exit(Schema):
    pass


def present() -> None:
    """The controls, and the step that this visitor has reached."""
    visitor = view()
    events: dict[str, Event[Any]] = {
        "step": Event(_Step, lambda sent: setattr(visitor, "slide", sent.step), anyone=True),
        "exit": Event(_Exit, lambda _: navigation.go("summary"), anyone=True),
    }
    step = visitor.slide % len(STEPS)
    mount("presenter", {"steps": list(STEPS), "step": step}, "presenter", events)
    list(STEPS.values())[step]()


def _cards(items: Sequence[tuple[str, str]], key: str) -> None:
    """A name and a line for each item, in its colour. Many come a screen at a time."""
    place, pages = st.container(), -(-len(items) // _CARDS)
    each = -(-len(items) // pages)
    first = (st.pagination(pages, key=f"slide:{key}:{pages}") - 1) * each if pages > 1 else 0
    cards = "".join(
        f'<div style="border-color:{colour(index)}"><strong>{html.escape(name)}</strong>'
        f"<span>{html.escape(line)}</span></div>"
        for index, (name, line) in enumerate(items[first : first + each], first)
    )
    place.html(f'<div class="wp-cards{" wp-few" * (len(items) <= 6)}">{cards}</div>')

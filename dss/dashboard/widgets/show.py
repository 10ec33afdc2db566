"""Putting things on the page. Every function here takes plain text, and shows it exactly as it is."""

import html
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from dss.charts.bars import Bars
from dss.charts.text_table import TextTable
from dss.common.errors import InputError
from dss.dashboard.shell.messages import error as error
from dss.dashboard.shell.messages import md as md
from dss.dashboard.widgets import table_widths
from dss.dashboard.widgets.component import mount
from dss.models.contract import Picture

T = TypeVar("T")

_ROWS_AT_ONCE = 30


def title(text: str, method: str = "") -> None:
    """The page's name. `method`, which is Markdown, sits behind a help icon."""
    st.title(md(text), anchor=False, help=method or None)


def heading(text: str, method: str = "") -> None:
    """A section's name. `method`, which is Markdown, sits behind a help icon."""
    st.subheader(md(text), anchor=False, help=method or None)


def answer(sentence: str, *more: str) -> None:
    """The sentence that a page or a tab opens with, and any that qualify it."""
    rest = f"<p>{html.escape(' '.join(filter(None, more)))}</p>" if any(more) else ""
    st.html(f'<div class="wp-answer"><p class="wp-lead">{html.escape(sentence)}</p>{rest}</div>')


def text(*paragraphs: str, quiet: bool = False) -> None:
    """Paragraphs, in small print if `quiet`. Empty ones are left out."""
    if any(paragraphs):
        body = "".join(f"<p>{html.escape(paragraph)}</p>" for paragraph in paragraphs if paragraph)
        st.html(f'<div class="wp-text{" wp-quiet" * quiet}">{body}</div>')


def bullets(items: list[str]) -> None:
    """A bulleted list, or nothing if it is empty."""
    if items:
        st.html(f'<ul class="wp-list">{"".join(f"<li>{html.escape(item)}</li>" for item in items)}</ul>')


def section(title: str, items: list[str]) -> None:
    """A heading over a list, or nothing if the list is empty."""
    if items:
        heading(title)
        bullets(items)


def tabs(key: str, *names: str) -> str:
    """A strip of tabs. Returns the open one's name; the page then draws that one alone, below the strip."""
    strip = st.tabs(names, key=f"tabs:{key}", on_change="rerun")
    return next((name for name, tab in zip(names, strip, strict=True) if tab.open), names[0])


def open_tab(key: str, name: str) -> None:
    """For a callback: the next redraw has the tab `name` open."""
    st.session_state[f"tabs:{key}"] = name


def chart(figure: go.Figure, key: str | None = None, **options: Any) -> Any:
    """A Plotly figure. `options` go to `st.plotly_chart`, whose result is returned."""
    config = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"]}
    return st.plotly_chart(figure, key=key, config=config, **options)


def bars(data: Bars, key: str) -> None:
    """Under the same key, they slide to their new lengths and places."""
    mount("bars", data, key)


def picture(drawn: Picture) -> None:
    """A model's figure, under its title and caption."""
    heading(drawn.title)
    text(drawn.caption, quiet=True)
    chart(drawn.figure)


def table(content: TextTable, key: str = "") -> None:
    """A wide table comes in parts, and a long one a page at a time; two long ones on a page need a `key` each."""
    paged_table(content.rows, lambda rows: replace(content, rows=rows), key or str(content.headings[:3]))


def paged_table(items: Sequence[T], make: Callable[[Sequence[T]], TextTable], key: str) -> None:
    """A table that is costly to make, made only for the items on the page that is showing."""
    pages, place = -(-len(items) // _ROWS_AT_ONCE), st.container()
    first = (st.pagination(pages, key=f"pages:{key}:{pages}") - 1) * _ROWS_AT_ONCE if pages > 1 else 0
    markup = "<br>".join(part.html() for part in table_widths.parts(make(items[first : first + _ROWS_AT_ONCE])))
    # On a phone it scrolls sideways, which a keyboard can do only if it can be focused.
    place.html(markup.replace('<div class="wp-scroll">', '<div class="wp-scroll" tabindex="0">'))


def warning(message: str) -> None:
    st.warning(md(message), icon=":material/warning:")


def info(message: str) -> None:
    st.info(md(message))


@contextmanager
def errors() -> Iterator[None]:
    """Show an `InputError` from the block where it happened, and go on with the page."""
    try:
        yield
    except InputError as problem:
        error(problem)

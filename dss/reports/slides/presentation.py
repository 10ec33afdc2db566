"""PowerPoint: a slide for each highlight of the report, with its finding as the title."""

import datetime
import io
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import Any

from pptx.enum.text import MSO_ANCHOR

from dss.charts.text_table import TextTable, as_cell
from dss.common.formatting import shortened
from dss.reports.content.blocks import Gallery, KeyFigures, Panels, Points, RowChart, Section, Table
from dss.reports.content.report import MAKER, Report
from dss.reports.layout import printable
from dss.reports.slides.charts import Bars, add_plot
from dss.reports.slides.deck import BOTTOM, LEFT, WIDTH, Box, Deck, Line, add_text, height_of, size_for
from dss.reports.slides.tables import add_table, fit_table
from dss.reports.theme import ACCENT, INK, NAVY, PALE, QUIET, WARNING_WASH, WASH

_NOTE_HEIGHT, _GAP, _FIGURES_WIDTH = 26, 24, 176
_CHART_SLIDES, _MOST_PLOTS, _LONGEST_TEXT = 5, 10, 700


def write(report: Report) -> bytes:
    """The report as a deck of slides."""
    study = report.study
    deck = Deck(f"{shortened(study.title, 60)}  ·  {report.date}")
    below = [Line(_clipped(study.question), PALE)] if study.question else []
    deck.cover(study.title, [*below, Line(f"Decision report  ·  {report.date}", PALE, scale=0.7)])
    # A finding that is full of very long names would leave no room for what shows it.
    summary, *sections = (s if deck.holds(s.finding) else replace(s, finding=s.topic) for s in report.sections)
    _summary(deck, summary)
    for section in sections:
        for block in section.highlights:
            match block:
                case RowChart():
                    _chart(deck, section, block)
                case Table():
                    _table(deck, section, block)
                case Gallery():
                    _gallery(deck, section, block)
                case Panels():
                    _panel_slide(deck, section, block.panels)
    about = deck.file.core_properties
    about.title, about.author, about.last_modified_by, about.comments = printable(study.title), MAKER, MAKER, ""
    about.created = about.modified = datetime.datetime.combine(report.day, datetime.time())
    file = io.BytesIO()
    deck.file.save(file)
    return file.getvalue()


def _summary(deck: Deck, section: Section) -> None:
    slide, top = deck.slide(section.topic, section.finding)
    context = [Line(_clipped(text), QUIET) for text in section.context.split("\n")[:3]]
    top = _band(slide, top - 4, context, "")
    fitting = sum(length <= _LONGEST_TEXT for length in accumulate(len(text) + 1 for text in section.warnings))
    later = list(section.warnings[fitting:])
    if band := [*section.warnings[:fitting], *["More cautions follow."] * bool(later)]:
        top = _band(slide, top, [Line(" ".join(" ".join(band).split()))], WARNING_WASH)
    figures = [figure for block in section.highlights if isinstance(block, KeyFigures) for figure in block.figures]
    pitch = min((BOTTOM - top + 6) / len(figures), 100)
    for index, (figure, meaning) in enumerate(figures):
        lines = [Line(figure, ACCENT, True, 2.4), Line(meaning, QUIET)]
        size = size_for(lines, (10, 9, 8), _FIGURES_WIDTH - 24, pitch - 12)
        box = Box(LEFT, top + pitch * index, _FIGURES_WIDTH, pitch - 6)
        add_text(slide, box, lines, size, WASH, anchor=MSO_ANCHOR.MIDDLE, margin=12)
    doubts, *case = (block.panels for block in section.highlights if isinstance(block, Panels))
    room = Box(LEFT + _FIGURES_WIDTH + _GAP, top, WIDTH - _FIGURES_WIDTH - _GAP, BOTTOM - top)
    _panels(slide, doubts, room)
    # No doubt or caution is left out of the deck: what had no room here gets a slide of its own.
    rest = [[Points("Cautions", later)]] * bool(later) + [doubts] * (_panels_height(doubts, 10, room) > room.height)
    for panels in [*rest, *case]:
        _panel_slide(deck, section, panels)


def _band(slide: Any, top: float, lines: list[Line], fill: str) -> float:
    """Text across the slide. Returns where it ends."""
    margin = 8 if fill else 0
    size = size_for(lines, (12, 11, 10, 9), WIDTH - 2 * margin, 56)
    height = height_of(lines, size, WIDTH - 2 * margin) + margin
    add_text(slide, Box(LEFT, top, WIDTH, height), lines, size, fill, anchor=MSO_ANCHOR.MIDDLE, margin=margin)
    return top + height + 12


def _lines(panel: Points) -> list[Line]:
    return [
        Line(panel.title, NAVY, True, 1.1),
        *(Line(_clipped(item, 3 * _LONGEST_TEXT), bullet=True) for item in panel.items),
    ]


def _panels_height(panels: Sequence[Points], size: int, room: Box) -> float:
    heights = [height_of(_lines(panel), size, (room.width - _GAP) / 2) for panel in panels]
    return sum(max(heights[start : start + 2]) + _GAP for start in range(0, len(heights), 2)) - _GAP


def _panels(slide: Any, panels: Sequence[Points], room: Box) -> None:
    """Two to a row. Lists that do not fit in the smallest type lose their last items, and say so."""
    size = next((size for size in (17, 15, 13, 12, 11) if _panels_height(panels, size, room) <= room.height), 10)
    top, width = room.top, (room.width - _GAP) / 2 if len(panels) > 1 else room.width
    for start in range(0, len(panels), 2):
        row = [_lines(panel) for panel in panels[start : start + 2]]
        row = [_within(lines, size, width, room.top + room.height - top) for lines in row]
        height = max(height_of(lines, size, width) for lines in row)
        for column, lines in enumerate(row):
            add_text(slide, Box(room.left + column * (width + _GAP), top, width, height), lines, size)
        top += height + _GAP


def _within(lines: list[Line], size: int, width: float, height: float) -> list[Line]:
    kept, count = lines, min(len(lines), 40)
    while count > 1 and height_of(kept, size, width) > height + 1e-6:
        count -= 1
        kept = [*lines[:count], Line(f"The full report has {len(lines) - count} more.", QUIET)]
    return kept


def _panel_slide(deck: Deck, section: Section, panels: Sequence[Points]) -> None:
    slide, top = deck.slide(section.topic, section.finding)
    _panels(slide, panels, Box(LEFT, top + 10, WIDTH, BOTTOM - top - 10))


def _room(deck: Deck, section: Section, title: str) -> Box:
    """What is left for a block between its title and its note."""
    top = deck.top(section.finding) + height_of([Line(title, bold=True)], 12, WIDTH) + 6
    return Box(LEFT, top, WIDTH, BOTTOM - top - _NOTE_HEIGHT)


def _framed(deck: Deck, section: Section, title: str, caption: str, page: int, pages: int) -> Any:
    slide, top = deck.slide(section.topic + f" ({page} of {pages})" * (pages > 1), section.finding)
    add_text(slide, Box(LEFT, top, WIDTH, _room(deck, section, title).top - top - 6), [Line(title, INK, True)], 12)
    if note := shortened(f"{section.context} {caption}".strip(), 320):
        box = Box(LEFT, BOTTOM - _NOTE_HEIGHT + 4, WIDTH, _NOTE_HEIGHT)
        add_text(slide, box, [Line(note, QUIET)], 9, anchor=MSO_ANCHOR.BOTTOM)
    return slide


def _chart(deck: Deck, section: Section, chart: RowChart) -> None:
    bars, room = Bars(chart), _room(deck, section, chart.title)
    pages = bars.pages(room.height)[:_CHART_SLIDES]
    for page, rows in enumerate(pages, 1):
        bars.draw(_framed(deck, section, chart.title, chart.caption(pages[-1].stop), page, len(pages)), room, rows)


def _table(deck: Deck, section: Section, table: Table) -> None:
    rows = [
        [replace(cell, text=_clipped(cell.text), under=_clipped(cell.under, 120)) for cell in map(as_cell, row)]
        for row in table.content.rows
    ]
    headings = [replace(cell, text=shortened(cell.text, 90)) for cell in map(as_cell, table.content.headings)]
    room, content = _room(deck, section, table.title), TextTable(headings, rows, table.content.numeric)
    size, parts, caption = fit_table(replace(table, content=content), room.height)
    for page, grid in enumerate(parts, 1):
        add_table(_framed(deck, section, table.title, caption, page, len(parts)), room, grid, size)


def _gallery(deck: Deck, section: Section, gallery: Gallery) -> None:
    plots, room = gallery.plots[:_MOST_PLOTS], _room(deck, section, gallery.title)
    slide = _framed(deck, section, gallery.title, gallery.caption(len(plots)), 1, 1)
    across = max(3, -(-len(plots) // 2))
    width, height = WIDTH / across, room.height / 2
    titles = [[Line(shortened(plot.title, 70), NAVY, True)] for plot in plots]
    above = max(height_of(lines, 10, width - 12) for lines in titles)
    for index, (plot, lines) in enumerate(zip(plots, titles, strict=True)):
        left, top = LEFT + width * (index % across), room.top + height * (index // across) + 4
        add_text(slide, Box(left, top, width - 12, above), lines, 10, anchor=MSO_ANCHOR.BOTTOM)
        add_plot(slide, Box(left, top + above, width - 8, height - above - 4), plot)


def _clipped(text: str, most: int = _LONGEST_TEXT) -> str:
    """A slide has no room for an essay. Names are always shorter than this."""
    text = " ".join(text.split("\n"))
    return text if len(text) <= most else f"{text[:most].rpartition(' ')[0] or text[:most]} …"

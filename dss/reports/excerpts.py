"""Keeping a large study readable: charts and tables show the best options, and say that they do."""

from dataclasses import replace

from dss.charts.rows import MOST_ROWS
from dss.charts.text_table import TextTable
from dss.reports.blocks import Table

TABLE_ROWS = 50


def chart_note(count: int, noun: str = "options") -> str:
    return f"The first {MOST_ROWS} of {count:,} {noun}." if count > MOST_ROWS else ""


def option_table(title: str, content: TextTable, options: int, note: str = "") -> Table:
    """A table with a row for each option, best first."""
    if options > TABLE_ROWS:
        note = f"{note} The best {TABLE_ROWS} of {options:,} options are shown.".strip()
    return Table(title, replace(content, rows=content.rows[:TABLE_ROWS]), note)

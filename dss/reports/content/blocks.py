"""What a report is made of. All text is plain, and each writer must keep it so."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import plotly.graph_objects as go

from dss.charts.text_table import TextTable

TABLE_ROWS = 50
"""A table of options shows this many of the best. The ranking, the workbook and the CSV file have them all."""

Interactive = Callable[[], go.Figure]
"""Makes the dashboard's own figure of a chart, for a format that can hold one."""


@dataclass(frozen=True)
class Points:
    """A list of sentences."""

    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Panels:
    """Lists that stand side by side."""

    panels: Sequence[Points]


@dataclass(frozen=True)
class Prose:
    """A titled paragraph."""

    title: str
    text: str


@dataclass(frozen=True)
class KeyFigures:
    """A few figures in large type."""

    figures: Sequence[tuple[str, str]]
    """Each figure, and what it is."""


@dataclass(frozen=True)
class Table:
    """A titled table with a note."""

    title: str
    content: TextTable
    note: str = ""
    keys: int = 1
    """How many columns name a row, and so are repeated when a wide table is split."""
    of: int = 0
    """How many rows there were, if only the first are here."""

    def caption(self, shown: int = 0) -> str:
        """The note, and what is left out when only `shown` rows have room."""
        return _caption(self.note, shown or len(self.content.rows), self.of or len(self.content.rows))


@dataclass(frozen=True)
class Series:
    """One set of values in a row chart."""

    name: str
    """Empty for a chart's only series, which needs no legend."""
    colour: str
    """Empty for a series that only moves the start of the next."""
    values: Sequence[float | None]


@dataclass(frozen=True)
class RowChart:
    """Stacked bars, or dots, on a row for each name."""

    title: str
    names: Sequence[str]
    series: Sequence[Series]
    axis: str
    interactive: Interactive
    of: int = 0
    totals: Sequence[float] = ()
    """A figure to print at the end of each bar."""
    dots: bool = False
    shares: bool = False
    """Whether the numbers are shares of 1, to be shown as percentages."""
    decimals: int = 1
    """Of the totals."""

    def caption(self, shown: int = 0) -> str:
        """What is left out when only `shown` rows have room."""
        return _caption("", shown or len(self.names), self.of or len(self.names))


@dataclass(frozen=True)
class Dot:
    """One option on a plot."""

    x: float
    y: float
    colour: str
    name: str = ""


@dataclass(frozen=True)
class Plot:
    """A line with dots, with a value or a score upwards."""

    title: str
    x_axis: str
    y_axis: str
    line: Sequence[tuple[float, float]]
    dots: Sequence[Dot]
    interactive: Interactive
    note: str = ""

    def caption(self) -> str:
        return self.note


@dataclass(frozen=True)
class Gallery:
    """Small plots in a grid."""

    title: str
    plots: Sequence[Plot]
    note: str = ""
    of: int = 0

    def caption(self, shown: int = 0) -> str:
        """The note, and what is left out when only `shown` plots have room."""
        return _caption(self.note, shown or len(self.plots), self.of or len(self.plots))


Block = Points | Panels | Prose | KeyFigures | Table | RowChart | Plot | Gallery


@dataclass(frozen=True)
class Section:
    """One topic of a report: its finding, and the blocks that show it."""

    topic: str
    finding: str
    """The section's answer in a sentence."""
    context: str
    """What qualifies the finding, or how to read what follows."""
    blocks: Sequence[Block]
    highlights: Sequence[Block] = ()
    """The few blocks that carry the finding, for slides."""
    warnings: Sequence[str] = ()


def option_table(title: str, content: TextTable, options: int, note: str = "") -> Table:
    """The start of a table that has a row for each option, best first."""
    return Table(title, replace(content, rows=content.rows[:TABLE_ROWS]), note, of=options)


def _caption(note: str, shown: int, total: int) -> str:
    return f"{note} Showing the first {shown:,} of {total:,}.".strip() if shown < total else note

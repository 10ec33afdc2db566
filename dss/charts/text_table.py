"""A table whose cells are already words, so that pages and every report show the same thing."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape

from dss.common.plotting import GOOD, tint


@dataclass(frozen=True)
class Cell:
    """A cell's text, and how to show it."""

    text: str
    under: str = ""
    """Small print below the text."""
    beside: str = ""
    """A second figure to the right of the first."""
    shade: float | None = None
    """From 0 to 1: how strongly to tint the cell."""
    dot: str = ""
    """The colour of a mark before the text: an option's or a criterion's."""
    strong: bool = False


Line = list[Cell | str]


@dataclass(frozen=True)
class TextTable:
    """Headings and rows of text."""

    headings: Sequence[Cell | str]
    rows: Sequence[Sequence[Cell | str]]
    numeric: Sequence[int] = ()
    """The columns that align to the right."""

    def html(self) -> str:
        """Escaped, and styled by assets/tables.css."""
        numeric = set(self.numeric)

        def line(tag: str, cells: Sequence[Cell | str]) -> str:
            return (
                f"<tr>{''.join(_html(tag, as_cell(cell), index in numeric) for index, cell in enumerate(cells))}</tr>"
            )

        body = "".join(line("td", row) for row in self.rows)
        table = f'<table class="wp-table"><thead>{line("th", self.headings)}</thead><tbody>{body}</tbody></table>'
        return f'<div class="wp-scroll">{table}</div>'


def as_cell(cell: Cell | str) -> Cell:
    """Plain text as a cell."""
    return cell if isinstance(cell, Cell) else Cell(cell)


def _html(tag: str, cell: Cell, numeric: bool) -> str:
    styles = {"wp-number": numeric, "wp-strong": cell.strong, "wp-name": cell.dot and tag == "td"}
    classes = " ".join(name for name, applies in styles.items() if applies)
    attributes = f' class="{classes}"' if classes else ""
    if cell.shade is not None:
        attributes += f' style="background:{tint(GOOD, 0.45 * cell.shade)}"'
    dot = f'<span class="wp-dot" style="background:{escape(cell.dot)}"></span>' if cell.dot else ""
    beside = f'<small class="wp-beside">{escape(cell.beside)}</small>' if cell.beside else ""
    under = f"<small>{escape(cell.under)}</small>" if cell.under else ""
    return f"<{tag}{attributes}>{dot}{escape(cell.text)}{beside}{under}</{tag}>"

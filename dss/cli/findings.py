"""What the commands of analysis and experiment share: flags, and how a result is shown."""

import html
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common
from dss.common.errors import InputError

if TYPE_CHECKING:
    from dss.charts.text_table import TextTable
    from dss.models.contract import Picture
    from dss.statistics.findings import Finding

Steps = Annotated[bool, typer.Option("--steps", help="Show the working.")]
Plot = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE.html", help="Draw it, in a page that needs no network.")
]


def show(
    finding: "Finding", label: str, unit: str, *, json: bool, steps: bool, more: dict[str, Any] | None = None
) -> None:
    """Print the conclusion and table, or JSON with `more` added. Warnings go to standard error."""
    conclusion, warnings = finding.conclusion(unit), list(finding.warnings())
    if json:
        working = {"steps": [step._asdict() for step in finding.steps()]} if steps else {}
        common.print_json(finding.to_json(label, unit) | working | (more or {}))
    else:
        print(conclusion if label == "Value" else f"{label}. {conclusion}", end="\n\n")
        rows = finding.table()
        common.print_table(list(rows[0]), [list(row.values()) for row in rows])
        if steps:
            print()
            common.print_table(["Step", "Working"], finding.steps())
    common.warn(*(f"Warning: {warning}" for warning in warnings))


def print_parts(parts: Sequence[tuple[str, "TextTable"]]) -> None:
    """Each sentence, then its table if that has rows."""
    from dss.charts.text_table import as_cell

    for place, (sentence, table) in enumerate(parts):
        print("\n" * bool(place) + sentence)
        if table.rows:
            print()
            headings, *rows = ([as_cell(cell).text for cell in row] for row in (table.headings, *table.rows))
            common.print_table(headings, rows, table.numeric)


def refuse_flags(kind: str, flags: dict[str, object]) -> None:
    """Raise an `InputError` if any of `flags` was given, since none applies to this `kind` of input."""
    for flag, value in flags.items():
        if value is not None:
            raise InputError(f"{flag} does not apply to {kind}. Leave it out.")


def write_plot(path: Path, title: str, pictures: Sequence["Picture"]) -> None:
    """Write the figures as one web page."""
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError("a plot is written as a web page. Give a name that ends in .html.", str(path))
    from dss.common.files import write_file

    parts = [f"<!doctype html><meta charset=utf-8><title>{html.escape(title)}</title>"]
    parts.append(f"<body style='font-family:sans-serif;max-width:60rem;margin:auto'><h2>{html.escape(title)}</h2>")
    for index, picture in enumerate(pictures):
        chart = picture.figure.to_html(full_html=False, include_plotlyjs=not index)
        parts.append(f"<h3>{html.escape(picture.title)}</h3>{chart}<p>{html.escape(picture.caption)}</p>")
    write_file(path, "\n".join(parts).encode())

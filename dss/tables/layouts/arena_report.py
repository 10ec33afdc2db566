"""Arena's text report (`.out`): a block of sections for each replication, and a file for each scenario."""

import re
from dataclasses import replace

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.tables.choices import Choices
from dss.tables.extent import extent_of
from dss.tables.grid import Cells, Grid, check_size, tidy_name
from dss.tables.roles import Roles, Shaped
from dss.tables.sources import Source

_BLOCK = re.compile(r"Summary for Replication +([0-9]{1,9}) +of +([0-9]{1,9})", re.IGNORECASE)
_LAST_SUMMARY = re.compile(r"Output Summary for +[0-9]+ +Replications", re.IGNORECASE)
_HEADINGS = re.compile(r"average|half.?width|variation|minimum|maximum|observations|final value|count|limit|value")
_FIGURE = re.compile(r"[-+]?[.,]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?|--")
_TIME_UNIT = re.compile(r"Base Time Units *: *(\w+)")

Figures = dict[str, tuple[str, int]]
"""One replication's statistics: each one's figure, and the line that it is on."""


def read(source: Source, choices: Choices) -> Shaped | None:
    """The average, count or value of each identifier. The summary of all replications is no replication."""
    text = source.text
    if not (first := _BLOCK.search(text[:50_000])):
        if _LAST_SUMMARY.search(text[:50_000]):
            message = "this Arena report has only the summary of all replications. Export each replication's too."
            raise InputError(message, source.name)
        return None
    runs, skipped = _replications(text, source.name)
    names = list(dict.fromkeys(name for _, figures in runs for name in figures))
    if not names:
        raise InputError(
            "this Arena report has no statistics. Switch on their collection, and run it again.", source.name
        )
    check_size(len(runs), len(names) + 1, source.name)
    rows = [[number, *(figures.get(name, ("", -1)) for name in names)] for number, figures in runs]
    cells = Cells.of([[figure for figure, _ in row] for row in rows], source.name)
    grid = Grid(cells, origins=np.array([[line for _, line in row] for row in rows], dtype=np.intp))
    mark = "," if any("," in figure for row in rows for figure, _ in row) else "."  # Arena never groups thousands.
    table = replace(source, decimal=source.decimal or mark).table_of(
        grid, extent_of(["Replication", *names], len(rows))
    )
    if len(runs) < int(first[2]):
        table.notes.append(f"The report has only {len(runs):,} of its {int(first[2]):,} replications.")
    if skipped:
        table.notes.append(
            f"Sections that hold no single figure for each identifier were left out: {listing(skipped)}."
        )
    if unit := _TIME_UNIT.search(text):
        table.units |= {name: unit[1].lower() for name in table.columns if re.search(r"Time$", name)}
        table.notes.append(f"Times are in {unit[1].lower()}.")
    return Shaped(table, Roles(option=[], replication="Replication"))


def _replications(text: str, where: str) -> tuple[list[tuple[tuple[str, int], Figures]], list[str]]:
    """Each replication's number and figures, and the titles of the sections that were passed over."""
    runs: list[tuple[tuple[str, int], Figures]] = []
    skipped: dict[str, None] = {}
    figures: Figures | None = None
    width, started, title, carried = 0, False, "", ""
    for at, written in enumerate(text.split("\n")):
        line = written.strip()
        if not line.strip("_-=\f"):
            width = 0 if started else width
        elif width and figures is not None and not line.startswith("Identifier"):
            name, *numbers = (f"{carried} {line}" if carried else line).rsplit(None, width)
            if len(numbers) == width and _FIGURE.fullmatch(numbers[0]):
                _add(figures, tidy_name(name), (numbers[0].replace("--", ""), at))
                started, carried = True, ""
            elif carried or line.isupper() or line.startswith(("Beginning", "Simulation")):
                if carried and not line.isupper():
                    raise InputError(
                        "this line does not fit its section's headings. Export the report again.", f"{where}, row {at}"
                    )
                width, title, carried = 0, line, ""
            else:
                carried, started = line, False  # A long identifier has a line to itself.
        elif line.startswith("Identifier") and figures is not None:
            headings = _HEADINGS.findall(line.lower())
            known = headings[:1] in (["average"], ["count"], ["value"]) and "Category" not in line
            width, started, carried = len(headings) * known, False, ""
            if not known:
                skipped[title.capitalize()] = None
        elif block := _BLOCK.search(line):
            runs.append(((block[1], at), figures := {}))
        elif _LAST_SUMMARY.search(line):
            figures = None
        elif line.isupper():
            title = line
    return runs, list(skipped)


def _add(figures: Figures, name: str, figure: tuple[str, int]) -> None:
    """Arena cuts long identifiers short, so two may be alike."""
    own = name if name not in figures else f"{name} (statistic {len(figures) + 1})"
    figures[own] = figure

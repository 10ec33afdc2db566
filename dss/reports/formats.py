"""The formats of a report. This module is light: a writer and its libraries are imported when it is asked for."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from dss.common.errors import InputError
from dss.common.formatting import listing

if TYPE_CHECKING:
    from dss.decision.decision import Decision
    from dss.decision.ranking import Ranking

_OFFICE = "application/vnd.openxmlformats-officedocument"


@dataclass(frozen=True)
class Format:
    """A kind of report file."""

    label: str
    mime: str
    purpose: str
    writer: str
    """The module of this package whose `write(report)` returns the file."""


FORMATS = {
    ".html": Format("HTML", "text/html", "One file with interactive charts. It works offline.", "html"),
    ".pdf": Format("PDF", "application/pdf", "The whole report, to print or to send.", "pdf.document"),
    ".pptx": Format(
        "PowerPoint",
        f"{_OFFICE}.presentationml.presentation",
        "Slides with charts that you can edit.",
        "slides.presentation",
    ),
    ".xlsx": Format(
        "Excel",
        f"{_OFFICE}.spreadsheetml.sheet",
        "Change a swing in the workbook, and it ranks again.",
        "workbook.book",
    ),
    ".csv": Format("CSV", "text/csv", "The ranking as plain data: a row for each alternative.", "delimited"),
}


def format_of(suffix: str) -> Format:
    """The format that a file's suffix names, or an `InputError` that lists them."""
    if found := FORMATS.get(suffix.lower()):
        return found
    given = f"there is no report format '{suffix}'" if suffix else "the name has no suffix to tell the format by"
    raise InputError(f"{given}. End the name in one of {listing(FORMATS)}.")


def render(source: "Ranking | Decision", suffix: str, cautions: Sequence[str] = ()) -> bytes:
    """The report as a file's content. `cautions` are sentences for its summary that the ranking cannot know."""
    from dss.decision.decision import decision_of
    from dss.reports.content.report import Report

    writer = importlib.import_module(f"dss.reports.{format_of(suffix).writer}")
    content: bytes = writer.write(Report(decision_of(source), cautions))
    return content

"""Excel: the summary, a ranking that follows the swings, a sheet for each other section, and the replications."""

import io
import math

from xlsxwriter import Workbook

from dss.common import limits
from dss.common.formatting import with_unit
from dss.reports.content.judgements import WEIGHTS
from dss.reports.content.report import MAKER, Report
from dss.reports.layout import printable
from dss.reports.workbook.live_sheets import name_width, write_live_sheets
from dss.reports.workbook.sheets import TYPE, Book, write_sections
from dss.results.table import Results

_AS_ISSUED = "As issued on {}. To try other swings, go to the sheet Ranking; this sheet does not follow them."
_MOST_METRICS = 16_384 - 4


def write(report: Report) -> bytes:
    """The report as an Excel workbook."""
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": printable(report.study.title), "author": MAKER})
        book, notice = Book(workbook), _AS_ISSUED.format(report.date)
        summary, standings, *sections = report.sections
        write_sections(book, summary.topic, [summary, standings], f"{report.study.title}. {notice}")
        write_live_sheets(book, report.ranking)
        for section in sections:
            if section.topic != WEIGHTS:  # The live sheet has its table, and a second set of swings would mislead.
                write_sections(book, section.topic, [section], notice)
        if report.ranking.results.metrics:
            _replications(book, report.ranking.results, bool(report.study.futures))
    return file.getvalue()


def _replications(book: Book, results: Results, futures: bool) -> None:
    """A plain table from the first cell, ready for a pivot table."""
    metrics = list(results.metrics.values())[: _MOST_METRICS - len(results.sample_values)]
    keys = ["Option", *["Future"] * futures, *["Sample"] * bool(results.sample_count), "Replication"]
    headings = [*keys, *(with_unit(metric.label, metric.unit) for metric in metrics), *results.sample_values]
    names = name_width([name for pair in results.runs for name in pair if name], 250)
    page = book.sheet("Replications", [*[names] * (1 + futures), *[16] * (len(headings) - 1 - futures)])
    page.sheet.hide_gridlines(0)
    page.headings(headings, [])
    most, plain = (
        max(1, limits.REPORT_REPLICATION_CELLS // (len(headings) * len(results.runs))),
        book.style(font_size=TYPE),
    )
    for (option, future), runs in results.runs.items():
        gaps = [None] * min(most, len(runs))
        columns = [runs.columns[m.name][:most].tolist() if m.name in runs.columns else gaps for m in metrics]
        columns.insert(0, runs.replications[:most].tolist())
        if runs.samples is not None:
            samples = runs.samples[:most]
            inputs = (values[samples - 1].tolist() for values in results.sample_values.values())
            columns = [
                samples.tolist(),
                *columns,
                *([x if isinstance(x, float) else str(x) for x in v] for v in inputs),
            ]
        for cells in zip(*columns, strict=True):
            page.row += 1
            known = [None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in cells]
            page.sheet.write_row(page.row, 0, [option, *[future] * futures, *known], plain)
    page.sheet.freeze_panes(1, len(keys))
    page.sheet.autofilter(0, 0, page.row, len(headings) - 1)
    if most < max(map(len, results.runs.values())):
        page.sheet.insert_textbox(1, len(keys), f"Only the first {most:,} replications of each alternative fit here.")

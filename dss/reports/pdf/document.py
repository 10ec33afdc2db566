"""PDF: a cover with the contents, then the sections, on A4."""

import io
import threading
from functools import partial
from typing import Any

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream, PDFString
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepInFrame,
    NextPageTemplate,
    PageBreak,
    PageTemplate,
    Spacer,
)

from dss.common.files import file_stem
from dss.common.formatting import shortened
from dss.reports.content.blocks import Section
from dss.reports.content.report import MAKER, Report
from dss.reports.layout import printable
from dss.reports.pdf.flowables import BODY, WIDTH, flowables, warning
from dss.reports.pdf.text import REGULAR, lacks_letters, paragraph, put
from dss.reports.theme import ACCENT, NAVY, PALE, QUIET, RULE, WARNING, WHITE

_PAGE_WIDTH, _PAGE_HEIGHT = A4
_LEFT, _RIGHT = (_PAGE_WIDTH - WIDTH) / 2, (_PAGE_WIDTH + WIDTH) / 2
_BAND = 400
"""Where the cover's dark band ends."""
_LACKING = "Letters that this PDF's fonts lack are given as codes, such as [U+05D0]. The other formats show them."
_FONTS = threading.Lock()
"""ReportLab's fonts are global, and each download has a thread of its own."""


def write(report: Report) -> bytes:
    """The report as a PDF file, with the study attached."""
    file, study = io.BytesIO(), report.study
    pages = [
        PageTemplate("cover", [_frame(_BAND + 30, 300)], onPage=partial(_cover, report)),
        PageTemplate("body", [_frame(58, _PAGE_HEIGHT - 110)], onPage=partial(_footer, report)),
    ]
    about = {"title": printable(study.title), "subject": printable(study.question), "author": "", "creator": MAKER}
    document = BaseDocTemplate(file, pagesize=A4, pageTemplates=pages, lang="en", initialFontName=REGULAR, **about)
    with _FONTS:
        title = [
            paragraph("DECISION REPORT", 10, PALE, True, spaceAfter=10),
            paragraph(study.title, 30, WHITE, True, spaceAfter=10),
            paragraph(study.question, 14, PALE),
        ]
        story = [KeepInFrame(WIDTH, 300, title, fakeWidth=False), NextPageTemplate("body"), PageBreak()]
        for number, section in enumerate(report.sections):
            story += _section(number, section)
            if number == 0 and lacks_letters(study.model_dump_json()):
                story += warning(_LACKING)
        document.build(story)
    return file.getvalue()


class _Start(Flowable):  # type: ignore[misc]
    """Where a section starts. The cover was drawn before its page number was known, and refers to it as a form."""

    def __init__(self, number: int, topic: str) -> None:
        super().__init__()
        self.key, self.topic, self.height = f"section{number}", topic, 8

    def draw(self) -> None:
        canvas = self.canv
        canvas.setFillColor(ACCENT)
        canvas.rect(0, 6, 28, 2, 0, 1)
        canvas.bookmarkHorizontal(self.key, 0, 30)
        canvas.addOutlineEntry(self.topic, self.key)
        page = str(canvas.getPageNumber())
        canvas.beginForm(self.key, -40, -5, 5, 15)
        put(canvas, 0, 0, page, 10.5, QUIET, align=1)
        canvas.endForm()


def _frame(bottom: float, height: float) -> Any:
    return Frame(_LEFT, bottom, WIDTH, height, 0, 0, 0, 0)


def _section(number: int, section: Section) -> list[Any]:
    head = [
        _Start(number, section.topic),
        paragraph(section.topic.upper(), 8.5, ACCENT, True, spaceAfter=3),
        paragraph(section.finding, (15 if number else 21) - 3 * (len(section.finding) > 160), NAVY, True, spaceAfter=4),
        *([paragraph(section.context, BODY if number else 10.5, QUIET)] if section.context else []),
        *(part for text in section.warnings for part in warning(text)),
    ]
    body = [part for block in section.blocks for part in flowables(block)]
    # The heading stays with the start of the first block.
    needed = sum(part.wrap(WIDTH, 1e6)[1] for part in head) + (body[0].height if body else 0) + 40
    gap = [CondPageBreak(min(needed, 600)), _Gap(0, 26)] if number else []
    return [*gap, *head, *body]


class _Gap(Spacer):  # type: ignore[misc]
    """Space that is dropped at the top of a page."""

    def wrap(self, _width: float, _height: float) -> tuple[float, float]:
        return 0, 0.01

    def getSpaceBefore(self) -> float:
        return float(self.height)


def _cover(report: Report, canvas: Any, _document: Any) -> None:
    canvas.setFillColor(NAVY)
    canvas.rect(0, _BAND, _PAGE_WIDTH, _PAGE_HEIGHT - _BAND, 0, 1)
    canvas.setFillColor(WARNING)
    canvas.rect(_LEFT, _BAND - 2, 70, 4, 0, 1)
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.4)
    for number, section in enumerate(report.sections):
        y = _BAND - 58 - 23 * number
        put(canvas, _LEFT, y, section.topic, 10.5, NAVY)
        canvas.line(_LEFT, y - 8, _LEFT + 260, y - 8)
        canvas.linkRect("", f"section{number}", (_LEFT, y - 8, _LEFT + 260, y + 14), thickness=0)
        canvas.saveState()
        canvas.translate(_LEFT + 260, y)
        canvas.doForm(f"section{number}")
        canvas.restoreState()
    put(canvas, _LEFT, 34, f"{report.date}  ·  {MAKER}", 9, QUIET)
    if report.study_file:
        _attach(canvas, f"{file_stem(report.study.title)}.yaml", report.study_file)


def _footer(report: Report, canvas: Any, _document: Any) -> None:
    canvas.setStrokeColor(RULE)
    canvas.setLineWidth(0.4)
    canvas.line(_LEFT, 46, _RIGHT, 46)
    put(canvas, _LEFT, 34, f"{shortened(report.study.title, 50)}  ·  {report.date}", 7.5, QUIET)
    put(canvas, _RIGHT, 34, str(canvas.getPageNumber()), 7.5, QUIET, align=1)


def _attach(canvas: Any, name: str, content: bytes) -> None:
    """An embedded file, as in ISO 32000-1, section 7.11.4."""
    stream = PDFStream(PDFDictionary({"Type": PDFName("EmbeddedFile")}), content)
    entry = {
        "Type": PDFName("Filespec"),
        "F": PDFString(name),
        "UF": PDFString(name),
        "EF": PDFDictionary({"F": stream}),
    }
    files = PDFDictionary({"Names": PDFArray([PDFString(name), PDFDictionary(entry)])})
    canvas.setCatalogEntry("Names", PDFDictionary({"EmbeddedFiles": files}))

"""Reading reports back with other people's libraries."""

import io
import warnings
from html.parser import HTMLParser

import openpyxl
import pptx
import pypdf


def workbook(content, **options):
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # openpyxl does not know data bars.
        return openpyxl.load_workbook(io.BytesIO(content), **options)


def slides(content):
    return pptx.Presentation(io.BytesIO(content))


def pdf(content):
    return pypdf.PdfReader(io.BytesIO(content))


class WebPage(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.words = [], []
        self.feed(content.decode())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.cdata_elem not in ("script", "style"):
            self.words.append(data)


def _slide_text(content):
    for shape in (shape for slide in slides(content).slides for shape in slide.shapes):
        if shape.has_text_frame:
            yield shape.text
        elif shape.has_table:
            yield from (cell.text for cell in shape.table.iter_cells())
        elif "BAR" in shape.chart.chart_type.name:
            yield from shape.chart.plots[0].categories


def _cells(content):
    sheets = workbook(content, data_only=True)
    return (str(cell) for sheet in sheets for row in sheet.values for cell in row if cell is not None)


_READERS = {
    ".html": lambda content: WebPage(content).words,
    ".pdf": lambda content: (page.extract_text() for page in pdf(content).pages),
    ".pptx": _slide_text,
    ".xlsx": _cells,
    ".csv": lambda content: [content.decode("utf-8-sig")],
}


def text(content, suffix):
    """All that a reader sees, with single spaces."""
    return " ".join(" ".join(_READERS[suffix](content)).split())

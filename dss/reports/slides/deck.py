"""A presentation with the report's look, and text boxes that are sized to fit. Lengths are in points."""

import copy
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from pptx import Presentation
from pptx.dml.color import RGBColor
from pptx.enum.text import MSO_ANCHOR, MSO_AUTO_SIZE, PP_ALIGN
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.util import Pt

from dss.common.plotting import PALETTE
from dss.reports.layout import line_count, printable
from dss.reports.theme import ACCENT, INK, NAVY, QUIET, WHITE

LEFT, WIDTH, BOTTOM = 44, 872, 502
LEADING = 1.22
_INDENT, _AFTER = 1.0, 0.35


class Box(NamedTuple):
    """A rectangle on a slide, in points."""

    left: float
    top: float
    width: float
    height: float

    @property
    def lengths(self) -> list[Any]:
        """The same in python-pptx's units."""
        return [Pt(length) for length in self]


@dataclass(frozen=True)
class Line:
    """A paragraph. `scale` multiplies the size of type of its box."""

    text: str
    colour: str = INK
    bold: bool = False
    scale: float = 1
    bullet: bool = False


def rgb(colour: str) -> Any:
    """A colour written as #RRGGBB, for python-pptx."""
    return RGBColor.from_string(colour[1:].upper())


def height_of(lines: Sequence[Line], size: float, width: float) -> float:
    """The height in points of `lines`, wrapped at `width`."""
    counts = (line_count(li.text, width / (size * li.scale) - _INDENT * li.bullet, bold=li.bold) for li in lines)
    heights = (size * line.scale * LEADING * count for line, count in zip(lines, counts, strict=True))
    return sum(heights) + _AFTER * size * (len(lines) - 1)


def size_for(lines: Sequence[Line], sizes: Sequence[int], width: float, height: float) -> int:
    """The first of `sizes` that fits, or else the last."""
    return next((size for size in sizes if height_of(lines, size, width) <= height), sizes[-1])


def add_run(paragraph: Any, text: str, size: float, colour: str = INK, bold: bool = False) -> None:
    """Add text to a paragraph, keeping its line breaks."""
    for index, part in enumerate(printable(text).split("\n")):
        if index:
            paragraph.add_line_break()
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold, run.font.color.rgb = part, Pt(size), bool(bold), rgb(colour)


def set_text(shape: Any, lines: Sequence[Line], size: float, anchor: Any = MSO_ANCHOR.TOP, margin: float = 0) -> None:
    """Fill a shape with paragraphs."""
    frame = shape.text_frame
    frame.word_wrap, frame.auto_size, frame.vertical_anchor = True, MSO_AUTO_SIZE.NONE, anchor
    frame.margin_left = frame.margin_right = Pt(margin)
    frame.margin_top = frame.margin_bottom = 0
    for index, line in enumerate(lines):
        paragraph = frame.add_paragraph() if index else frame.paragraphs[0]
        paragraph.alignment, paragraph.space_before = PP_ALIGN.LEFT, Pt(_AFTER * size if index else 0)
        add_run(paragraph, line.text, size * line.scale, line.colour, line.bold)
        if line.bullet:
            properties = paragraph._p.get_or_add_pPr()
            properties.attrib.update({"marL": str(Pt(_INDENT * size)), "indent": str(-Pt(_INDENT * size))})
            add_element(properties, "buChar", char="•")


def add_text(slide: Any, box: Box, lines: Sequence[Line], size: float, fill: str = "", **options: Any) -> None:
    """Add a text box to a slide. `options` go to `set_text`."""
    shape = slide.shapes.add_textbox(*box.lengths)
    set_text(shape, lines, size, **options)
    if fill:
        shape.fill.solid()
        shape.fill.fore_color.rgb = rgb(fill)


def add_element(parent: Any, name: str, **attributes: str) -> Any:
    """A child in its parent's namespace, for what python-pptx has no property for."""
    child = parent.makeelement(f"{parent.tag.partition('}')[0]}}}{name}", attributes)
    parent.append(child)
    return child


class Deck:
    """Slides of 16:9 with real titles, footers and numbers, so that they can be restyled and reordered."""

    def __init__(self, footer: str) -> None:
        self.file: Any = Presentation()
        self.file.slide_width, self.file.slide_height, self.footer = Pt(960), Pt(540), footer
        self.file.element.sldSz.attrib.pop("type")
        layouts = list(self.file.slide_layouts)
        self._cover, self._plain = layouts[0], layouts[5]
        for layout in layouts:
            if layout not in (self._cover, self._plain):
                self.file.slide_layouts.remove(layout)
        self._restyle()

    def cover(self, title: str, below: Sequence[Line]) -> None:
        """Add the title slide."""
        slide = self.file.slides.add_slide(self._cover)
        for shape, lines, sizes, anchor in (
            (slide.shapes.title, [Line(title, WHITE, True)], range(40, 15, -4), MSO_ANCHOR.BOTTOM),
            (slide.placeholders[1], below, range(20, 7, -2), MSO_ANCHOR.TOP),
        ):
            set_text(shape, lines, size_for(lines, sizes, WIDTH, shape.height.pt), anchor)

    def slide(self, topic: str, title: str) -> tuple[Any, float]:
        """A new slide, and how far down its title reaches."""
        slide, lines = self.file.slides.add_slide(self._plain), [Line(title, NAVY, True)]
        size, height = self._title_fit(title)
        add_text(slide, Box(LEFT, 22, WIDTH, 14), [Line(topic.upper(), ACCENT, True)], 10)
        _move(slide.shapes.title, Box(LEFT, 38, WIDTH, height))
        set_text(slide.shapes.title, lines, size)
        for shape in list(self._plain.placeholders)[2:]:
            added = copy.deepcopy(shape.element)
            added.nvSpPr.cNvPr.set("id", str(max(known.shape_id for known in slide.shapes) + 1))
            slide.shapes.element.append(added)
        set_text(slide.shapes[-2], [Line(self.footer, QUIET)], 9, MSO_ANCHOR.MIDDLE)
        return slide, self.top(title)

    def top(self, title: str) -> float:
        """Where a slide's content can start under `title`."""
        return 38 + self._title_fit(title)[1] + 10

    def holds(self, title: str) -> bool:
        """Whether `title` leaves room for content."""
        return self._title_fit(title)[1] <= 75

    def _title_fit(self, title: str) -> tuple[int, float]:
        lines = [Line(title, bold=True)]
        size = size_for(lines, range(24, 11, -2), WIDTH, 60)
        return size, height_of(lines, size, WIDTH)

    def _restyle(self) -> None:
        master = self.file.slide_master
        heading, body, day, footer, page = master.placeholders
        _move(heading, Box(LEFT, 38, WIDTH, 60))
        _move(body, Box(LEFT, 110, WIDTH, BOTTOM - 110))
        _move(footer, Box(LEFT, 512, 640, 18))
        _move(day, Box(700, 512, 140, 18))
        _move(page, Box(LEFT + WIDTH - 60, 512, 67, 18))
        master.element.xpath("p:txStyles/p:titleStyle/a:lvl1pPr")[0].set("algn", "l")
        master.element.xpath("p:txStyles/p:titleStyle//a:defRPr")[0].attrib.update({"sz": "2400", "b": "1"})
        page.element.xpath(".//a:defRPr")[0].set("sz", "900")
        _move(self._cover.placeholders[0], Box(LEFT, 90, WIDTH, 190))
        _move(self._cover.placeholders[1], Box(LEFT, 296, WIDTH, 190))
        self._cover.background.fill.solid()
        self._cover.background.fill.fore_color.rgb = rgb(NAVY)
        theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
        xml = theme.blob.decode().replace('typeface="Calibri"', 'typeface="Arial"')
        accents = r'(<a:accent(\d)>\s*<a:srgbClr val=")\w+'
        theme.blob = re.sub(accents, lambda found: found[1] + PALETTE[int(found[2]) - 1][1:], xml).encode()


def _move(shape: Any, box: Box) -> None:
    shape.left, shape.top, shape.width, shape.height = box.lengths

"""Text in the PDF: its fonts and styles, and users' words made safe for ReportLab's markup."""

import functools
import re
from itertools import groupby
from typing import Any
from xml.sax.saxutils import escape

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from dss.common.resources import ASSETS
from dss.reports.layout import printable
from dss.reports.theme import INK

REGULAR, BOLD = "Lato-Regular", "Lato-Bold"
# Adobe's standard East Asian fonts are named and not embedded: the reader's viewer supplies them.
_EAST_ASIAN = {
    "STSong-Light": "gb2312",
    "HeiseiKakuGo-W5": "shift_jis",
    "MSung-Light": "big5",
    "HYGothic-Medium": "euc_kr",
}
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufe0e\ufe0f\ufeff]")

for _name in (REGULAR, BOLD):
    pdfmetrics.registerFont(TTFont(_name, str(ASSETS / "fonts" / f"{_name}.ttf")))


class Text(Paragraph):  # type: ignore[misc]
    """A paragraph that breaks its lines once for a width. A table asks again each time that it is split or drawn."""

    _wrapped_to: float | None = None

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        if width != self._wrapped_to or not hasattr(self, "blPara"):
            super().wrap(width, height)
            self._wrapped_to = width
        return self.width, self.height


@functools.cache
def style(size: float, colour: str = INK, bold: bool = False, **options: Any) -> Any:
    """The paragraph style for a size, colour and weight."""
    font = BOLD if bold else REGULAR
    return ParagraphStyle("", fontName=font, fontSize=size, leading=1.3 * size, textColor=colour, **options)


def paragraph(text: str, size: float, colour: str = INK, bold: bool = False, **options: Any) -> Any:
    """Plain text as a flowable that wraps."""
    return Text(markup(text), style(size, colour, bold, **options))


def markup(text: str) -> str:
    """Plain text as ReportLab's markup, with each letter in a font that has it."""
    parts = (f'<font name="{font}">{escape(run)}</font>' if font else escape(run) for font, run in _runs(text))
    return "".join(parts).replace("\n", "<br/>")


@functools.lru_cache(maxsize=4096)
def measure(text: str, bold: bool = False) -> float:
    """In ems."""
    return float(sum(pdfmetrics.stringWidth(run, font or (BOLD if bold else REGULAR), 1) for font, run in _runs(text)))


def put(canvas: Any, x: float, y: float, text: str, size: float, colour: str = INK, align: float = 0) -> None:
    """One line on the canvas. `align` is 0 to start at `x`, 0.5 to centre on it and 1 to end at it."""
    line = canvas.beginText(x - align * size * measure(text), y)
    line.setFillColor(colour)
    for font, run in _runs(text.replace("\n", " ")):
        line.setFont(font or REGULAR, size)
        line.textOut(run)
    canvas.drawText(line)


def lacks_letters(text: str) -> bool:
    """Whether the text has a letter that no font of the report can draw."""
    return any(_font_of(letter) is None for letter in set(_cleaned(text)))


def _cleaned(text: str) -> str:
    return _INVISIBLE.sub("", printable(text))


def _runs(text: str) -> list[tuple[str, str]]:
    """Stretches of text with their font, which is empty for Lato. A letter that no font has is given as its code."""
    text = _cleaned(text)
    if text.isascii():
        return [("", text)]
    return [
        (font or "", "".join(letter if font is not None else f"[U+{ord(letter):04X}]" for letter in letters))
        for font, letters in groupby(text, _font_of)
    ]


@functools.cache
def _font_of(letter: str) -> str | None:
    if letter == "\n" or ord(letter) in pdfmetrics.getFont(REGULAR).face.charToGlyph:
        return ""
    for font, encoding in _EAST_ASIAN.items():
        if len(letter.encode(encoding, "ignore")) in (1, 2):  # A longer code spells a letter that the font lacks.
            _register(font)
            return font
    return None


@functools.cache
def _register(name: str) -> None:
    font = UnicodeCIDFont(name)
    if font.language == "cht":  # ReportLab pairs this font with the map of Simplified Chinese, which loses letters.
        font.encodingName = "UniCNS-UCS2-H"
    pdfmetrics.registerFont(font)

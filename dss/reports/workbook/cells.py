"""Writing users' text into a worksheet, so that it stays text."""

from typing import Any

from dss.reports.layout import printable

_LONGEST = 32_767


def write_text(sheet: Any, row: int, column: int, text: str, look: Any = None) -> int:
    """Never a formula, a link or markup. It has the form of XlsxWriter's write handlers."""
    text, looks = printable(text)[:_LONGEST], [look] if look else []
    if not text:
        return int(sheet.write_blank(row, column, None, look))
    # XlsxWriter copies a string of this form into the file as XML. In pieces, it is escaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        return int(sheet.write_rich_string(row, column, text[0], text[1], text[2:], *looks))
    return int(sheet.write_string(row, column, text, look))


def text_only(sheet: Any) -> Any:
    """The same sheet, on which `write` and `write_row` take every string as text."""
    sheet.add_write_handler(str, write_text)
    return sheet

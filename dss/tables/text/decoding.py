"""Bytes to text, for files as editors and spreadsheets save them."""

import codecs
import re
from typing import NamedTuple

from dss.common.errors import InputError
from dss.tables.text.code_pages import CODE_PAGES, likely_readings

# The mark of UTF-32 begins with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1e]")
_NOT_FOR_FILES = {"idna", "punycode", "unicode-escape", "raw-unicode-escape", "utf-7", "undefined"}
_SAMPLE_BYTES = 4096


class Decoded(NamedTuple):
    text: str
    note: str = ""
    """Which code page was taken, if the file did not say."""


def decode_text(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text of a file, with every line ended by a line feed."""
    return decode(data, name, encoding).text


def decode(data: bytes, name: str, encoding: str | None = None) -> Decoded:
    """The text of a file and how it was read. A byte-order mark outranks `encoding`, which outranks detection."""
    chosen = _known(encoding, name) if encoding else None
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    wide = _unmarked_utf16(data)
    if codec := marked or (wide if chosen in (None, "utf-16") else None) or chosen:
        text, note = _strictly(data, codec, name), ""
    else:
        _refuse_binary(data[:_SAMPLE_BYTES].decode("latin-1"), name)
        try:
            text, note = data.decode("utf-8"), ""
        except UnicodeDecodeError as error:
            text, note = _in_code_page(data, name, _line(data[: error.start].decode("utf-8")))
    # Files joined end to end have marks in the middle, and DOS programs close a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    _refuse_binary(text, name)
    return Decoded(_line_feeds(text), note)


def _known(encoding: str, name: str) -> str:
    try:
        codec = codecs.lookup(encoding.strip()).name
        if codec not in _NOT_FOR_FILES:
            "a".encode(codec)  # refuses codecs such as zip, which are not for text
            return codec
    except (LookupError, ValueError):
        pass
    raise InputError(f"there is no encoding '{encoding[:40]}'. Choose one such as utf-8, cp1252 or cp1250.", name)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits, separators and line ends have a zero in every other byte of UTF-16."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 10 > len(sample) and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _strictly(data: bytes, codec: str, name: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeError as error:
        line = _line(data[: getattr(error, "start", 0)].decode(codec, "replace"))
        message = f"this is not {codec} text. Save the file again as UTF-8, or choose the encoding that it has."
        raise InputError(message, f"{name}, line {line}") from None


def _in_code_page(data: bytes, name: str, line: int) -> Decoded:
    readings = likely_readings(data)
    remedy = "Save the file again as UTF-8, or set the encoding"
    if not readings:
        message = f"this is not UTF-8, and its code page cannot be told. {remedy} (such as cp1252)."
        raise InputError(message, f"{name}, line {line}")
    first, *others = readings
    text = _strictly(data, first.codec, name)
    taken = f"The text was read as {CODE_PAGES.get(first.codec, 'code page')} ({first.codec})"
    if not others:
        return Decoded(text, f"{taken}, which gives '{first.words[0]}'.")
    other = others[0]
    ours, theirs = max(zip(first.words, other.words, strict=True), key=lambda pair: pair[0] != pair[1])
    if other.rarity == first.rarity:
        message = (
            f"the text could read '{ours}' ({first.codec}) or '{theirs}' ({other.codec}). {remedy} to one of these."
        )
        raise InputError(message, f"{name}, line {_line(text[: text.find(ours)])}")
    return Decoded(
        text, f"{taken}, which gives '{ours}'. If that should be '{theirs}', set the encoding to {other.codec}."
    )


def _refuse_binary(text: str, name: str) -> None:
    text = text.rstrip("\x00")
    if "\x00" in text or len(_CONTROLS.findall(text[:_SAMPLE_BYTES])) > 8 or text.startswith("%PDF-"):
        raise InputError("this is not a text file, or it is damaged. Save it again as plain text in UTF-8.", name)


def _line_feeds(text: str) -> str:
    # Python's csv module on Windows ends lines with CR CR LF.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _line(before: str) -> int:
    return _line_feeds(before).count("\n") + 1

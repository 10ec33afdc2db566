"""Splitting delimited text into cells, by the quoting rules of RFC 4180."""

import csv
import io
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dss.common.errors import InputError
from dss.common.limits import TABLE_BYTES, TABLE_CELLS
from dss.tables.grid import check_size

Split = tuple[pa.Array, NDArray[np.int64]]
"""Every cell in reading order, and the number of cells in each row."""

_QUOTE, _LINE_FEED, _SPACE = b'"\n '
_BATCH_CELLS = 500_000


def split_cells(text: str, separator: str, name: str) -> Split:
    """The trimmed cells of `text`."""
    regular = _split_regular(text, separator) if separator != " " and separator.isascii() else None
    cells, lengths = regular or _split_any(text, separator, name)
    return (pc.ascii_trim_whitespace if text.isascii() else pc.utf8_trim_whitespace)(cells), lengths


def records(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    """The rows of `text`, one at a time."""
    csv.field_size_limit(max(csv.field_size_limit(), TABLE_BYTES))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _split_regular(text: str, separator: str) -> Split | None:
    """Split with whole-array operations; None if some quotation mark neither opens nor closes a cell."""
    data = np.frombuffer(bytearray(text.removesuffix("\n") + "\n", "utf-8"), dtype=np.uint8)
    breaks = (data == ord(separator)) | (data == _LINE_FEED)
    doubled = np.array([], dtype=np.intp)
    if '"' in text:
        is_quote = data == _QUOTE
        quotes = np.flatnonzero(is_quote)
        opening, closing = quotes[::2], quotes[1::2]
        boundary = breaks | is_quote
        if len(quotes) % 2 or not (boundary[opening - 1].all() and boundary[closing + 1].all()):
            return None
        breaks &= ~np.logical_xor.accumulate(is_quote)
        doubled = closing[is_quote[closing + 1]]
        data[quotes] = _SPACE
        data[doubled], data[doubled + 1] = _QUOTE, 0  # Decoded text has no zero, so these can be deleted below.
    ends = np.flatnonzero(breaks)
    lengths = np.diff(np.flatnonzero(data[ends] == _LINE_FEED), prepend=-1)
    data[ends] = _SPACE
    offsets = np.zeros(len(ends) + 1, dtype=np.int32)
    offsets[1:] = ends
    cells = pa.StringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(data))
    return pc.replace_substring(cells, "\0", "") if len(doubled) else cells, lengths


def _split_any(text: str, separator: str, name: str) -> Split:
    batches: list[pa.Array] = []
    cells: list[str] = []
    lengths: list[int] = []
    if '"' in text and separator != " ":
        # Spaces after a closing quote are harmless. Anything else there means that a quote was left open.
        text = re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text)
    try:
        for record in records(text, separator, strict='"' in text and _spans_lines(text, separator)):
            cells += record
            lengths.append(len(record))
            if len(cells) > _BATCH_CELLS:
                batches.append(pa.array(cells, pa.string()))
                cells = []
                if sum(map(len, batches)) > TABLE_CELLS:
                    check_size(len(lengths), max(lengths), name)
    except csv.Error:
        message = 'a quotation mark (") is not closed. Close it or delete it.'
        raise InputError(message, f"{name}, row {len(lengths) + 1}") from None
    return pa.concat_arrays([*batches, pa.array(cells, pa.string())]), np.array(lengths, dtype=np.int64)


def _spans_lines(text: str, separator: str) -> bool:
    """Whether some quoted cell runs on past its line, as one does that swallows the rows below it."""
    try:
        return any("\n" in "".join(record) for record in records(text, separator))
    except csv.Error:
        return True

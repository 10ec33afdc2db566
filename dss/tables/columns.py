"""A column's cells as numbers, with the decimal mark settled by the evidence of the whole table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dss.common.formatting import YES_NO
from dss.tables.grid import Indices, Mask, encoded, matching
from dss.tables.numerals import GAPS, MAYBE_NUMERAL, SPREADSHEET_ERROR, YES_OR_NO, is_gap, numeral

Floats = NDArray[np.float64]

MARKS = {".": "point", ",": "comma"}
_PLAIN = r"[-+]?(?:[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
_MAYBE_THOUSANDS = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_GAPS = pa.array(sorted(GAPS))
_MOST_ANSWERS = 100
_SAMPLED_CELLS = 1_000


@dataclass
class Column:
    """The cells of one column, as written and as numbers."""

    texts: pa.Array
    values: Floats
    """NaN for a cell that is not a number, or is in doubt."""
    marks: set[str] = field(default_factory=set)
    """The decimal marks that its cells prove."""
    doubtful: Indices = field(default_factory=lambda: np.array([], dtype=np.intp))
    """The positions of the cells whose number depends on the decimal mark."""
    readings: Floats = field(default_factory=lambda: np.empty((2, 0)))
    """Those cells' numbers with a decimal point, and with a decimal comma."""
    unit: str = ""
    clash: tuple[int, int] | None = None
    """The positions of two cells whose units differ."""
    is_numeric: bool = True
    """Whether it has numbers, and no more words than numbers."""

    def text(self, position: int) -> str:
        """One cell as it was written."""
        return str(self.texts[position].as_py())

    @cached_property
    def encoding(self) -> tuple[Indices, pa.Array]:
        """A code for each cell, and the distinct texts in the order in which they first come."""
        return encoded(self.texts)


def read_column(texts: pa.Array, exact: Mask | None, decimal: str | None) -> Column:
    """Read every cell that can be read before the decimal mark is known. `exact` cells have a decimal point."""
    if len(texts) > _SAMPLED_CELLS and (column := _read_long(texts, exact, decimal)):
        return column
    column = Column(texts, np.empty(0))
    codes, distinct = column.encoding
    if (answers := _yes_or_no(distinct)) is not None:
        column.values, column.unit = answers[codes], YES_NO
        return column
    each, units, is_word = _read_cells(distinct)
    with_point, with_comma = readings = each[:, codes]
    if exact is not None:
        with_comma[exact] = with_point[exact]
    point, comma = np.isfinite(with_point), np.isfinite(with_comma)
    column.values = np.where(point, with_point, with_comma)
    column.doubtful = np.flatnonzero(point & comma & (with_point != with_comma))
    column.readings, column.values[column.doubtful] = readings[:, column.doubtful], np.nan
    column.marks = {mark for mark, proof in ((".", point & ~comma), (",", comma & ~point)) if proof.any()}
    column.is_numeric = bool((point | comma).sum() >= max(1, is_word[codes].sum()))
    # Accounts put the currency on the first row alone, but 0.05 beside 5% could be either of two amounts.
    if "%" not in units:
        units.pop("", None)
    if len(units) > 1:
        one, other = (int((codes == code).argmax()) for code in sorted(units.values())[:2])
        column.clash = (one, other)
    elif column.is_numeric:
        column.unit = next(iter(units), "")
    return column


def _read_long(texts: pa.Array, exact: Mask | None, decimal: str | None) -> Column | None:
    """The quick way through a long column of bare numbers, if a sample of it leaves no doubt of the decimal mark."""
    spaced = np.linspace(0, len(texts) - 1, _SAMPLED_CELLS, dtype=np.intp)
    sample = read_column(texts.take(spaced), None if exact is None else exact[spaced], decimal)
    if not sample.is_numeric or sample.unit:
        return None
    characters = texts.buffers()[2].to_pybytes()
    marks = set(characters.translate(None, b"-+0123456789eE").decode("latin-1"))
    stored = exact is not None and bool(exact.all())
    if marks - {"."} if stored else marks != sample.marks or len(marks | set(decimal or "")) > 1:
        return None
    pointed = pc.replace_substring(texts, ",", ".") if "," in marks else texts
    try:
        values = np.array(pc.if_else(pc.equal(texts, ""), None, pointed).cast(pa.float64()))
    except pa.ArrowInvalid:
        return None
    return None if np.isinf(values).any() else Column(texts, values, sample.marks)


def under_both_marks(texts: pa.Array) -> Floats:
    """The cells' numbers with a decimal point, and with a decimal comma; NaN where there is none."""
    return _read_cells(texts)[0]


def _read_cells(texts: pa.Array) -> tuple[Floats, dict[str, int], Mask]:
    """The numbers under both marks, the first position of each unit, and which cells are words."""
    readings = np.full((2, len(texts)), np.nan)
    is_plain = matching(texts, _PLAIN)
    readings[:, is_plain] = _read_plain(texts.filter(is_plain))
    bare = is_plain & (readings != 0).all(axis=0)
    units = {"": int(bare.argmax())} if bare.any() else {}
    is_word = np.zeros(len(texts), dtype=bool)
    if not len(others := np.flatnonzero(~is_plain)):
        return readings, units, is_word
    rest = texts.take(others)
    is_word[others] = ~np.asarray(pc.is_in(pc.utf8_lower(rest), _GAPS)) & ~matching(rest, SPREADSHEET_ERROR.pattern)
    candidates = others[matching(rest, MAYBE_NUMERAL)]
    for at, text in zip(candidates.tolist(), texts.take(candidates).to_pylist(), strict=True):
        if number := numeral(text):
            readings[:, at], is_word[at] = number[:2], False
            if number.unit or number.with_point != 0:
                units[number.unit] = min(units.get(number.unit, at), at)
    return np.where(np.isfinite(readings), readings, np.nan), units, is_word


def _read_plain(texts: pa.Array) -> Floats:
    """What `numeral` gives for bare numbers with one mark at most, for a whole column at once."""
    point, comma = (np.asarray(pc.match_substring(texts, mark)) for mark in MARKS)
    values = np.asarray((pc.replace_substring(texts, ",", ".") if comma.any() else texts).cast(pa.float64()))
    readings = np.stack([np.where(comma, np.nan, values), np.where(point, np.nan, values)])
    if point.any() or comma.any():
        grouped = np.flatnonzero(matching(texts, _MAYBE_THOUSANDS))
        readings[point[grouped].astype(int), grouped] = np.round(values[grouped] * 1000)
    return np.where(np.isfinite(readings), readings, np.nan)


def _yes_or_no(distinct: pa.Array) -> Floats | None:
    """A column of yes and no as 1 and 0. Among "yes", "no" and "partly" they are categories."""
    words = [text.lower() for text in distinct[:_MOST_ANSWERS].to_pylist()]
    answers = YES_OR_NO | {"0": 0.0, "1": 1.0}
    answered = len(distinct) <= _MOST_ANSWERS and all(word in answers or is_gap(word.upper()) for word in words)
    if not answered or not any(word in YES_OR_NO for word in words):
        return None
    return np.array([answers.get(word, np.nan) for word in words])


def settle_decimal_mark(columns: Sequence[Column], decimal: str | None, separator: str) -> list[str]:
    """Give each doubtful cell its value where the evidence allows, and say what was decided."""
    proven = {mark for column in columns if column.is_numeric for mark in column.marks}
    notes = ["The decimal mark is a comma."] if (decimal or proven) in (",", {","}) else []
    for column in columns:
        if not len(column.doubtful) or not column.is_numeric:
            continue
        marks = (column.marks | {decimal}) if decimal else column.marks or proven or _customary(column, separator)
        if len(marks) != 1:
            continue
        column.values[column.doubtful] = column.readings[0 if "." in marks else 1]
        first = int(column.doubtful[0])
        text = column.text(first)
        as_usual = "." in marks and "." in text and (separator == "," or proven)
        if not (decimal or column.marks or as_usual):
            notes.append(f"'{text}' was read as {column.values[first]:.15g}. If that is wrong, set the decimal mark.")
        column.doubtful = column.doubtful[:0]
    return notes[:3]


def _customary(column: Column, separator: str) -> set[str]:
    """With no proof either way 1.234 has a decimal point, unless it has the look of a continental spreadsheet."""
    if separator == ";" or pc.any(pc.match_substring(column.texts.take(column.doubtful), ",")).as_py():
        return set()
    beside_whole_numbers = bool((np.isfinite(column.values) & (column.values != 0)).any())
    return {"."} if separator == "," or not (beside_whole_numbers or column.unit not in ("", "%", "$", "£")) else set()

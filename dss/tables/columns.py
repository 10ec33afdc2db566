"""A column's cells as numbers, with the decimal mark settled by the evidence of the whole table."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from dss.common.formatting import YES_NO
from dss.tables.grid import Indices, Mask, encoded, matching
from dss.tables.numerals import GAPS, MAYBE_NUMERAL, YES_OR_NO, is_gap, numeral

Floats = NDArray[np.float64]

MARKS = {".": "point", ",": "comma"}
_PLAIN = r"[-+]?(?:[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+)(?:[eE][-+]?[0-9]{1,3})?"
_MAYBE_THOUSANDS = r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}"
_MOST_ANSWERS = 100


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


def read_column(texts: pa.Array, exact: Mask | None) -> Column:
    """Read every cell that can be read before the decimal mark is known. `exact` cells have a decimal point."""
    readings, units, words = _read_cells(texts)
    if words and (answers := _yes_or_no(texts)) is not None:
        return Column(texts, answers, unit=YES_NO)
    with_point, with_comma = readings
    if exact is not None:
        with_comma[exact] = with_point[exact]
    point, comma = np.isfinite(with_point), np.isfinite(with_comma)
    column = Column(texts, np.where(point, with_point, np.where(comma, with_comma, np.nan)))
    column.doubtful = np.flatnonzero(point & comma & (with_point != with_comma))
    column.readings, column.values[column.doubtful] = readings[:, column.doubtful], np.nan
    column.marks = {mark for mark, proof in ((".", point & ~comma), (",", comma & ~point)) if proof.any()}
    column.is_numeric = bool((point | comma).sum() >= max(1, words))
    # Accounts put the currency on the first row alone, but 0.05 beside 5% could be either of two amounts.
    if "%" not in units:
        units.pop("", None)
    if len(units) > 1:
        one, other, *_ = sorted(units.values())
        column.clash = (one, other)
    elif column.is_numeric:
        column.unit = next(iter(units), "")
    return column


def under_both_marks(texts: pa.Array) -> Floats:
    """The cells' numbers with a decimal point, and with a decimal comma; NaN where there is none."""
    return _read_cells(texts)[0]


def _read_cells(texts: pa.Array) -> tuple[Floats, dict[str, int], int]:
    """The numbers under both marks, the first position of each unit, and the number of words."""
    readings = np.full((2, len(texts)), np.nan)
    is_plain = matching(texts, _PLAIN)
    readings[:, is_plain] = _read_plain(texts.filter(is_plain))
    bare = is_plain & (readings != 0).all(axis=0)
    units = {"": int(bare.argmax())} if bare.any() else {}
    others = np.flatnonzero(~is_plain)
    if not len(others):
        return readings, units, 0
    codes, distinct = encoded(texts.take(others))
    found, firsts = np.full((2, len(distinct)), np.nan), None
    is_word = ~np.asarray(pc.is_in(pc.utf8_lower(distinct), pa.array(sorted(GAPS))))
    is_word &= ~matching(distinct, r"#(?:N/A|[A-Z/0]+[!?]|#+)")
    candidates = np.flatnonzero(matching(distinct, MAYBE_NUMERAL))
    for code, text in zip(candidates.tolist(), distinct.take(candidates).to_pylist(), strict=True):
        if number := numeral(text):
            found[:, code], is_word[code] = number[:2], False
            if number.unit or number.with_point != 0:
                firsts = np.unique(codes, return_index=True)[1] if firsts is None else firsts
                units[number.unit] = min(units.get(number.unit, len(texts)), int(others[firsts[code]]))
    readings[:, others] = found[:, codes]
    return readings, units, int(is_word[codes].sum())


def _read_plain(texts: pa.Array) -> Floats:
    """What `numeral` gives for bare numbers with one mark at most, for a whole column at once."""
    point, comma = (np.asarray(pc.match_substring(texts, mark)) for mark in MARKS)
    values = np.asarray((pc.replace_substring(texts, ",", ".") if comma.any() else texts).cast(pa.float64()))
    readings = np.stack([np.where(comma, np.nan, values), np.where(point, np.nan, values)])
    if point.any() or comma.any():
        grouped = np.flatnonzero(matching(texts, _MAYBE_THOUSANDS))
        readings[point[grouped].astype(int), grouped] = np.round(values[grouped] * 1000)
    return np.where(np.isfinite(readings), readings, np.nan)


def _yes_or_no(texts: pa.Array) -> Floats | None:
    """A column of yes and no as 1 and 0. Among "yes", "no" and "partly" they are categories."""
    codes, distinct = encoded(texts)
    words = [text.lower() for text in distinct[:_MOST_ANSWERS].to_pylist()]
    answers = YES_OR_NO | {"0": 0.0, "1": 1.0}
    answered = len(distinct) <= _MOST_ANSWERS and all(word in answers or is_gap(word.upper()) for word in words)
    if not answered or not any(word in YES_OR_NO for word in words):
        return None
    return np.array([answers.get(word, np.nan) for word in words])[codes]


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

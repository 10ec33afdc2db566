"""A column's cells as numbers, with the decimal mark settled by the evidence of the whole table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import YES_NO
from dss.tables.grid import Cells
from dss.tables.numerals import YES_OR_NO, Numeral, is_gap, numeral

Floats = NDArray[np.float64]

MARKS = {".": "point", ",": "comma"}
_NOT_A_NUMBER = Numeral(np.nan, np.nan)
_NOT_PLAIN = re.compile(r"[^-+0-9eE.,\n]")
# A mark that cannot be separating thousands: three digits do not follow it, or what leads it is not one to three.
_PLAINLY_DECIMAL = re.compile(r"[.,](?:(?![0-9]{3}(?![0-9eE]))|(?<=[0-9]{4}.)|(?<=[-+\n]0.)|(?<![0-9].))")


@dataclass
class Column:
    texts: Cells
    values: Floats
    """NaN for a cell that is not a number, or is in doubt."""
    marks: set[str] = field(default_factory=set)
    """The decimal marks that its cells prove."""
    doubtful: dict[int, Numeral] = field(default_factory=dict)
    """The cells, by position, whose number depends on the decimal mark."""
    unit: str = ""
    clash: tuple[int, int] | None = None
    """The positions of two cells whose units differ."""
    is_numeric: bool = True
    """Whether it has numbers, and no more words than numbers."""


def read_column(texts: Cells, exact: NDArray[np.bool_] | None, decimal: str | None) -> Column:
    if plain := _read_plain(texts, exact, decimal):
        return plain
    distinct: dict[str, int] = {}
    codes = np.array([distinct.setdefault(text, len(distinct)) for text in texts], dtype=np.intp)
    if _is_yes_or_no(list(distinct)):
        answers = YES_OR_NO | {"0": 0.0, "1": 1.0}
        return Column(texts, np.array([answers.get(text.lower(), np.nan) for text in distinct])[codes], unit=YES_NO)
    numerals = [numeral(text) or _NOT_A_NUMBER for text in distinct]
    with_point = np.array([number.with_point for number in numerals])[codes]
    with_comma = np.array([number.with_comma for number in numerals])[codes]
    if exact is not None:
        with_comma[exact] = with_point[exact]
    point, comma = np.isfinite(with_point), np.isfinite(with_comma)
    in_doubt = point & comma & (with_point != with_comma)
    column = Column(texts, np.where(in_doubt, np.nan, np.where(point, with_point, np.where(comma, with_comma, np.nan))))
    column.doubtful = {at: numerals[codes[at]] for at in np.flatnonzero(in_doubt).tolist()}
    column.marks = {mark for mark, proof in ((".", point & ~comma), (",", comma & ~point)) if proof.any()}
    words = np.array([n is _NOT_A_NUMBER and not is_gap(text) for text, n in zip(distinct, numerals, strict=True)])
    column.is_numeric = bool((point | comma).sum() >= max(1, words[codes].sum()))
    _find_unit(column, numerals, codes)
    return column


def _read_plain(texts: Cells, exact: NDArray[np.bool_] | None, decimal: str | None) -> Column | None:
    """The quick way through a long column of bare numbers that leave no doubt."""
    joined = "\n" + "\n".join(texts.tolist())
    if _NOT_PLAIN.search(joined):
        return None
    marks = {mark for mark in MARKS if mark in joined}
    filled = texts != ""
    if exact is not None and exact.any():
        if (filled & ~exact).any():
            return None
        marks = set()
    elif marks and (len(marks) > 1 or (decimal and decimal not in marks) or not _PLAINLY_DECIMAL.search(joined)):
        return None
    values = np.full(len(texts), np.nan)
    cells = [text.replace(",", ".") for text in texts[filled]] if "," in marks else texts[filled].tolist()
    try:
        values[filled] = list(map(float, cells))
    except ValueError:
        return None
    return None if np.isinf(values).any() else Column(texts, values, marks, is_numeric=bool(filled.any()))


def _is_yes_or_no(texts: list[str]) -> bool:
    """Only a whole column is: among "yes", "no" and "partly" they are categories."""
    answered = all(text.lower() in YES_OR_NO or text in ("0", "1") or is_gap(text) for text in texts)
    return answered and any(text.lower() in YES_OR_NO for text in texts)


def _find_unit(column: Column, numerals: list[Numeral], codes: NDArray[np.intp]) -> None:
    first_with: dict[str, int] = {}
    for code, number in enumerate(numerals):
        if number is not _NOT_A_NUMBER and (number.unit or number.with_point != 0):
            first_with.setdefault(number.unit, code)
    # Accounts put the currency on the first row alone, but 0.05 beside 5% could be either of two amounts.
    if "%" not in first_with:
        first_with.pop("", None)
    if len(first_with) > 1:
        one, other = (int((codes == code).argmax()) for code in list(first_with.values())[:2])
        column.clash = (one, other)
    elif column.is_numeric:
        column.unit = next(iter(first_with), "")


def settle_decimal_mark(columns: Sequence[Column], decimal: str | None, separator: str) -> list[str]:
    """Give each doubtful cell its value where the evidence allows, and say what was decided."""
    proven = {mark for column in columns if column.is_numeric for mark in column.marks}
    notes = ["The decimal mark is a comma."] if (decimal or proven) in (",", {","}) else []
    for column in columns:
        if not column.doubtful or not column.is_numeric:
            continue
        marks = (column.marks | {decimal}) if decimal else column.marks or proven or _customary(column, separator)
        if len(marks) != 1:
            continue
        for at, number in column.doubtful.items():
            column.values[at] = number.with_point if "." in marks else number.with_comma
        first = next(iter(column.doubtful))
        text = column.texts[first]
        as_usual = "." in marks and "." in text and (separator == "," or proven)
        if not (decimal or column.marks or as_usual):
            notes.append(f"'{text}' was read as {column.values[first]:.15g}. If that is wrong, set the decimal mark.")
        column.doubtful = {}
    return notes[:3]


def _customary(column: Column, separator: str) -> set[str]:
    """With no proof either way 1.234 has a decimal point, unless it has the look of a continental spreadsheet."""
    if separator == ";" or any("," in column.texts[at] for at in column.doubtful):
        return set()
    beside_whole_numbers = bool((np.isfinite(column.values) & (column.values != 0)).any())
    return {"."} if separator == "," or not (beside_whole_numbers or column.unit not in ("", "%", "$", "£")) else set()

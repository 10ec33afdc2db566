"""What one cell's text means as a number, under either decimal mark."""

import math
import re
import unicodedata
from typing import NamedTuple

_CURRENCY = (
    r"(?:[A-Z]{1,2} ?)?\$|[€£¥₹₩₽₺₪₫₴฿¢]|zł|Kč|kr\.?|Ft|"
    r"USD|EUR|GBP|CHF|JPY|CNY|BRL|CAD|AUD|NZD|INR|SEK|NOK|DKK|PLN|CZK|HUF|MXN|ZAR"
)
_SIGNS = str.maketrans("−–‐‒’ʼ", "----''")
_NUMERAL = re.compile(
    rf"(?P<before>[-+( ]*(?:(?P<prefix>{_CURRENCY}|%)[-+( ]*)?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<after>[-) ]*(?:(?P<suffix>{_CURRENCY}|%)[-) ]*)?)"
)
_ACCOUNTING_ZERO = re.compile(rf"({_CURRENCY}) *-|- *({_CURRENCY})")
MAYBE_NUMERAL = rf"{_NUMERAL.pattern}|{_ACCOUNTING_ZERO.pattern}|[^\pL]*(?:(?:{_CURRENCY})[^\pL]*)?(?:[eE][^\pL]*)?"
"""An RE2 pattern that every number matches, and few words do. It spares `numeral` a long column of names."""
_WHOLE = r"[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{group}' ])[0-9]{{3}}(?:(?P=group)[0-9]{{3}})*"
_LAKHS = r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"
_WITH_POINT = re.compile(rf"(?:{_WHOLE.format(group=',')}|{_LAKHS})(?:\.[0-9]*)?")
_WITH_COMMA = re.compile(rf"(?:{_WHOLE.format(group='.')})(?:,[0-9]+)?")
_POINT_DIGITS = str.maketrans("", "", ",' ")
_COMMA_DIGITS = str.maketrans(",", ".", ".' ")
_SIGN_OF = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1}
_LONGEST = 400

# Spreadsheets write TRUE and FALSE in the language of their menus.
YES_OR_NO = dict.fromkeys("yes y true ja wahr oui vrai sí si sì sim verdadero verdadeiro vero waar".split(), 1.0)  # noqa: SIM905
YES_OR_NO |= dict.fromkeys("no n false nein nee falsch non faux não falso onwaar".split(), 0.0)  # noqa: SIM905
GAPS = {"", "na", "n/a", "n.a.", "nan", "<na>", "null", "inf", "-inf", "-", "--", "–", "—", "?", "."}
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|[A-Z/0]+[!?]|#+)")
_MOMENT = re.compile(r"[0-9]{1,4}[-/.:][0-9]{1,2}[-/.:][0-9][-+0-9 :.TZ]*(?:[AP]M)?|[0-9]{1,3}:[0-9]{2}(?: ?[AP]M)?")


class Numeral(NamedTuple):
    """The number that a cell holds if the decimal mark is a point, and if it is a comma; NaN where it cannot be."""

    with_point: float
    with_comma: float
    unit: str = ""


def numeral(text: str) -> Numeral | None:
    """`text` as a number, with any sign, thousands separators, percent or currency sign; None if it is not one."""
    if len(text) > _LONGEST:
        return None
    if not text.isascii():
        # Full-width digits and every kind of space become plain ones; 10² and ½ must not become 102 and 1⁄2.
        if any(unicodedata.category(character) == "No" for character in text):
            return None
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    if not (match := _NUMERAL.fullmatch(text)):
        zero = _ACCOUNTING_ZERO.fullmatch(text)
        return Numeral(0.0, 0.0, zero[1] or zero[2]) if zero else None
    before, prefix, digits, exponent, after, suffix = match.groups("")
    sign = _SIGN_OF.get((before.replace(prefix, "").replace(" ", ""), after.replace(suffix, "").replace(" ", "")))
    if sign is None or (prefix and suffix):
        return None
    with_point = float(digits.translate(_POINT_DIGITS) + exponent) if _WITH_POINT.fullmatch(digits) else math.nan
    with_comma = float(digits.translate(_COMMA_DIGITS) + exponent) if _WITH_COMMA.fullmatch(digits) else math.nan
    if with_point != with_comma and math.isfinite(with_point) and math.isfinite(with_comma):
        if exponent:  # 1.234E+05 has no thousands
            with_point, with_comma = (with_point, math.nan) if "." in digits else (math.nan, with_comma)
        elif prefix in ("$", "US$", "£") and "," in digits:  # whoever writes $1,234 writes a decimal point
            with_comma = math.nan
    if not (math.isfinite(with_point) or math.isfinite(with_comma)):
        return None
    return Numeral(sign * with_point, sign * with_comma, prefix or suffix)


def is_gap(text: str) -> bool:
    """Whether a cell is empty, or says that it has no value."""
    return text.lower() in GAPS or is_spreadsheet_error(text)


def is_spreadsheet_error(text: str) -> bool:
    """Whether a cell shows an error such as #DIV/0!."""
    return bool(SPREADSHEET_ERROR.fullmatch(text))


def is_word(text: str) -> bool:
    """Whether a cell could be a name: not a number, a date, a time or a gap."""
    return not (is_gap(text) or numeral(text) or _MOMENT.fullmatch(text))

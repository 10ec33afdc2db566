"""Numbers and names as people read them."""

import math
import re
from collections.abc import Iterable

MISSING = "–"
YES_NO = "yes/no"
"""The unit of a metric that is 1 for yes and 0 for no."""

_CURRENCIES = ("US$", "$", "€", "£")
_PLURAL = re.compile(r"^(second|minute|hour|day|week|month|year|point|job|machine|roll|token|visit|customer)s\b")
_ACRONYMS = ("fifo", "lifo", "edd", "lpt", "spt", "npv")


def number(value: float | None, digits: int = 3) -> str:
    """About `digits` significant digits, with thousands separated and whole digits never dropped."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) < 1e-9:
        return "0"
    if not 1e-4 <= abs(value) < 1e15:
        return f"{value:.{digits - 1}e}"
    decimals = min(max(5, digits), max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def amount(value: float | str | None, unit: str = "", digits: int = 3) -> str:
    """A level with its unit: "3.5 days", "12%", "US$ 71.2 M a year", "yes"."""
    if isinstance(value, str):
        return value
    text = number(value, digits)
    if text == MISSING or not unit:
        return text
    if unit == YES_NO:
        return {"0": "no", "1": "yes"}.get(text, text)
    for currency in _CURRENCIES:
        if unit.startswith(currency):
            return f"{currency} {text}{unit.removeprefix(currency)}"
    if text == "1":
        unit = _PLURAL.sub(r"\1", unit)
    return f"{text}{unit}" if unit.startswith("%") else f"{text} {unit}"


def percent(share: float, decimals: int = 0) -> str:
    """A share of 1 as a percentage."""
    return MISSING if math.isnan(share) else f"{share:.{decimals}%}"


def gap(points: float) -> str:
    """The size of a difference in score, never rounded to nothing: "2.5", "0.04", and "0.0" only for a tie."""
    size = abs(points)
    return f"{size:.1f}" if size >= 0.095 or size <= 1e-9 else f"{size:.{-math.floor(math.log10(size))}f}"


def signed(points: float) -> str:
    """A gain or a loss of score: "+2.5", "−0.04"."""
    return f"{'−' if points < -1e-9 else '+'}{gap(points)}"


def apart(first: float | str, second: float | str, unit: str = "", digits: int = 3) -> tuple[str, str]:
    """Two levels with their unit, and with as many digits, from `digits` up, as it takes to tell them apart."""
    if isinstance(first, str) or isinstance(second, str) or math.isclose(first, second, rel_tol=1e-12):
        return amount(first, unit, digits), amount(second, unit, digits)
    enough = next((d for d in range(digits, 14) if number(first, d) != number(second, d)), digits)
    return amount(first, unit, enough), amount(second, unit, enough)


def counted(count: int, noun: str, plural: str = "") -> str:
    """A count with its noun: "1 option", "2,000 options"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listing(names: Iterable[str], most: int = 5) -> str:
    """Names in a sentence: "A, B and C", or "A, B and 7 more"."""
    items = list(names)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    if len(items) > 2 and any(", " in item and not item.startswith("“") for item in items):
        return f"{'; '.join(items[:-1])}; and {items[-1]}"
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def quoted(name: str) -> str:
    """An option's name for a sentence: in quotation marks if its own commas would be taken for the sentence's."""
    return f"“{name}”" if ", " in name else name


def words(identifier: str) -> str:
    """A label for an identifier that has none: `time_in_system` becomes "Time in system"."""
    text = identifier.replace("_", " ").strip()
    return text.upper() if text in _ACRONYMS else text[:1].upper() + text[1:]


def with_unit(label: str, unit: str) -> str:
    """A heading for a column or an axis."""
    return f"{label} ({unit})" if unit and unit not in label.lower().split() else label


def shortened(text: str, most: int) -> str:
    """For a legend or a label. The end is kept, since that is often where names differ."""
    return text if len(text) <= most else f"{text[: most * 2 // 3].rstrip()}…{text[-(most // 3) + 1 :].lstrip()}"


def round_step(span: float, steps: int) -> float:
    """The 1, 2 or 5 times a power of ten that cuts `span` into at least `steps`."""
    power = 10.0 ** math.floor(math.log10(span / steps))
    return tidy(next((power * factor for factor in (5, 2) if power * factor <= span / steps * (1 + 1e-9)), power))


def tidy(value: float) -> float:
    """Without the dust that adding up steps leaves: 0.35, not 0.35000000000000003."""
    return float(f"{value:.12g}")


def round_up(count: float) -> int:
    """The least whole number of two significant digits that is no less than `count`."""
    step = 10 ** max(0, math.floor(math.log10(count)) - 1)
    return int(math.ceil(count / step) * step)

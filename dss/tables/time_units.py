"""Units of time, as the headings of users' tables and the parameters of models spell them."""

import re

SECONDS = {
    "milliseconds": 0.001, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800,
    "years": 31_536_000,
}  # fmt: skip
_SPELLINGS = {"ms": "milliseconds", "s": "seconds", "sec": "seconds", "min": "minutes", "h": "hours", "hr": "hours"}
_ENDING = re.compile(r"(.+?) *(?:[(\[](?:in )?(\w+)\.?[)\]]|(?:_| in )([a-z]+))|(\w{4,})")


def time_unit(text: str) -> str | None:
    """The full name of the unit that `text` spells, if it is one of time."""
    word = text.strip().lower()
    stem = word.removesuffix("s")
    return _SPELLINGS.get(word) or _SPELLINGS.get(stem) or (f"{stem}s" if f"{stem}s" in SECONDS else None)


def conversion(given: str, wanted: str) -> float:
    """How many of the unit `wanted` make one of `given`: 1, unless both are units of time."""
    one, other = time_unit(given), time_unit(wanted)
    return SECONDS[one] / SECONDS[other] if one and other else 1.0


def split_heading(heading: str) -> tuple[str, str]:
    """The label and the unit of time in "Service (s)", "wait_min" or "Hours". Any other heading has no unit."""
    match = _ENDING.fullmatch(heading)
    unit = (match[2] or match[3] or match[4]) if match else ""
    return (match[1] or "Time", unit.lower()) if match and time_unit(unit) else (heading, "")

"""The names of options and futures: tidied, renamed, and checked for near twins."""

import re
from collections.abc import Mapping

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import counted
from dss.common.limits import NAME_LENGTH
from dss.tables.grid import Indices, Mask, name_key, tidy_name
from dss.tables.grouping import combined, first_rows
from dss.tables.headings import plain_words
from dss.tables.numerals import is_spreadsheet_error
from dss.tables.questions import Question, refusal
from dss.tables.table import Labels, Table

_MOST_RARE = 50


def names_in(table: Table, columns: list[str], kept: Mask, kind: str, rename: Mapping[str, str], stray: str) -> Labels:
    """The name of each kept row. Several columns give names such as "Rail, cranes=2"."""
    positions = np.flatnonzero(kept)
    groups = combined([table.codes(*columns)[kept]], len(positions))
    firsts, unwanted = positions[first_rows(groups)], str.maketrans("", "", stray)
    parts = []
    for column in columns:
        texts = (tidy_name(text.translate(unwanted)) for text in table.read(column).texts.take(firsts).to_pylist())
        lead = f"{column}=" if len(columns) > 1 and table.read(column).is_numeric else ""
        parts.append([lead + text if text and not is_spreadsheet_error(text) else "" for text in texts])
    places: dict[str, int] = {}
    codes = []
    for position, pieces in zip(firsts.tolist(), zip(*parts, strict=True), strict=True):
        name = ", ".join(filter(None, pieces))
        name = tidy_name(rename.get(name, name))
        if not name:
            message = f"the {kind} has no name. Write it in every row, or delete the row."
            raise InputError(message, table.place(position, columns[0]))
        if len(name) > NAME_LENGTH:
            message = (
                f"the {kind}'s name is too long: {len(name):,} characters, and the limit is {NAME_LENGTH}. Shorten it."
            )
            raise InputError(message, table.place(position, columns[0]))
        codes.append(places.setdefault(name, len(places)))
    return Labels(np.array(codes, dtype=np.intp)[groups], list(places))


def check_twins(
    table: Table, column: str, labels: Labels, positions: Indices, kind: str, confirmed: set[str]
) -> list[Question]:
    """Ask about two names that may be one, mistyped. It is refused if the slip would leave one with too few rows."""
    names, sizes = labels.names, np.bincount(labels.codes)
    firsts = positions[first_rows(labels.codes)].tolist()
    questions = []
    for slip, usual, how in _twins(names, sizes):
        if names[slip] in confirmed or names[usual] in confirmed:
            continue
        text = f"'{names[slip]}' differs from '{names[usual]}' in row {table.row_of(firsts[usual], column)} only {how}."
        answers = {
            f"They are one {kind}": {"rename": {names[slip]: names[usual]}},
            "They are two": {"rename": {names[slip]: names[slip]}},
        }
        if how == _SPACING or sizes[slip] < sizes.max():
            text += f" It has {counted(int(sizes[slip]), 'row')}, against {sizes[usual]:,}." * (how != _SPACING)
            raise refusal(Question(text, answers), table.place(firsts[slip], column))
        questions.append(Question(f"{text} They were kept apart.", answers))
    return questions[:3]


_SPACING = "in capitals or spaces"


def _twins(names: list[str], sizes: Indices) -> list[tuple[int, int, str]]:
    """Pairs of a likely slip and the usual spelling, with the way in which they differ."""
    order = np.argsort(-sizes, kind="stable").tolist()
    found: dict[int, tuple[int, int, str]] = {}
    for key, how in ((_without_spaces, _SPACING), (_without_punctuation, "in punctuation or accents")):
        seen: dict[str, int] = {}
        for code in order:
            if (usual := seen.setdefault(key(names[code]), code)) != code:
                found.setdefault(code, (code, usual, how))
    # A mistyped row is missing from its own option, so the two together have no more rows than another option has.
    for rare in [code for code in order[::-1][:_MOST_RARE] if 2 * sizes[code] < sizes.max()]:
        for usual in order:
            fits = 2 * sizes[rare] <= sizes[usual] and (sizes[rare] + sizes[usual] <= sizes.max() or sizes[rare] == 1)
            if fits and _one_letter_apart(name_key(names[rare]), name_key(names[usual])):
                found.setdefault(rare, (rare, usual, "by a letter"))
    return list(found.values())


def _without_spaces(name: str) -> str:
    return name_key(name).replace(" ", "")


def _without_punctuation(name: str) -> str:
    """Signs that carry a meaning stay: A+, B*, 1.5 and -2 are names of their own."""
    signs = re.findall(
        r"[^\w\s.,;:!?\"`´()\[\]-]|(?<=[0-9])[^\w]+(?=[0-9])|(?<![^\W_])[-.](?=[0-9])|-$|(?<=[0-9])_", name
    )
    return (plain_words(name).replace(" ", "") or name) + "".join(signs)


def _one_letter_apart(one: str, other: str) -> bool:
    """A letter added, lost, changed or swapped within a word. "Plan A" and "Plan B", or "v10" and "v12", are not."""
    if abs(len(one) - len(other)) > 1:
        return False
    words = [(a, b) for a, b in zip(one.split(), other.split(), strict=False) if a != b]
    if len(words) != 1 or len(one.split()) != len(other.split()):
        return False
    short, long = sorted(words[0], key=len)
    at = next((at for at, letter in enumerate(short) if letter != long[at]), len(short))
    if len(long) < 4 or not (long[at] + short[at : at + 1] * (len(short) == len(long))).isalpha():
        return False
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    swapped = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return swapped or (at < len(short) - 1 and short[at + 1 :] == long[at + 1 :])

"""The one error that users see, and help in wording it."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

KeyPath = tuple[str | int, ...]


class InputError(ValueError):
    """Input that cannot be used. `message` says what is wrong and how to mend it; `where` names the place.

    `path` leads to the fault inside a study, so that whoever knows the file can turn it into a line number.
    """

    def __init__(self, message: str, where: str = "", path: KeyPath = ()) -> None:
        super().__init__(message, where, path)
        self.message = message
        self.where = where
        self.path = path

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class PastLimit(InputError):
    """A replication has found that its input is past a limit. Every other would find the same, so the run ends."""


@contextmanager
def located(where: str) -> Iterator[None]:
    """Name the place of any `InputError` that does not know its own."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, error.where or where, error.path) from None


def suggestion(name: str, valid: Iterable[str]) -> str:
    """A sentence that offers the nearest valid name, or lists them if none is near."""
    names = {candidate.casefold(): candidate for candidate in valid}
    if near := difflib.get_close_matches(name[:200].casefold(), names, n=1):
        return f"Did you mean '{names[near[0]]}'?"
    if not names:
        return "There are none to choose from."
    shown = list(names.values())[:25]
    return f"Choose from: {', '.join(shown)}{', ...' if len(names) > len(shown) else '.'}"

"""What a file leaves open, and the choice that settles it."""

import re
from dataclasses import dataclass

from dss.common.errors import InputError


@dataclass(frozen=True)
class Question:
    """`text` says what is in doubt, and `remedy` names the flags that settle it."""

    text: str
    remedy: str

    def __str__(self) -> str:
        return f"{self.text} {self.remedy}"


class OpenQuestion(InputError):
    """A question that has no safe guess, so that reading stops until it is answered."""

    question: Question


def refusal(text: str, remedy: str, where: str) -> OpenQuestion:
    """The error that asks a question."""
    hint = "These are flags of `dss read`, and keys under `table:` in a study."
    error = OpenQuestion(f"{text} {remedy} {hint}", where)
    error.question = Question(text, remedy)
    return error


def flag(name: str, *values: str) -> str:
    """A flag as it would be typed, once for each value."""
    return " ".join(
        f"--{name} {value}" if re.fullmatch(r"[\w.=-]+", value) else f'--{name} "{value}"' for value in values
    )

"""What a file leaves open, and the choices that settle it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from dss.common.errors import InputError

Answers = Mapping[str, Mapping[str, Any]]
"""Each possible answer in words, and the `Choices` that give it."""


@dataclass(frozen=True)
class Question:
    """A doubt about a file. In the dashboard its answers are buttons, and elsewhere they are flags."""

    text: str
    answers: Answers = field(default_factory=dict, hash=False)
    remedy: str = ""
    """The flag to use where the answers cannot be listed."""

    def __str__(self) -> str:
        ways = (f"{label}: {flags(choices)}." for label, choices in self.answers.items())
        return " ".join(filter(None, [self.text, *ways, self.remedy]))


class OpenQuestion(InputError):
    """A question that has no safe guess, so that reading stops until it is answered."""

    question: Question


def refusal(question: Question, where: str) -> OpenQuestion:
    """The error that asks a question."""
    error = OpenQuestion(f"{question} (Flags of `dss read`, or keys under `table:` in a study.)", where)
    error.question = question
    return error


def flags(choices: Mapping[str, Any]) -> str:
    """Choices as they would be typed."""
    typed = []
    for key, given in choices.items():
        values = [f"{old}={new}" for old, new in given.items()] if isinstance(given, dict) else given
        for value in values if isinstance(values, list) else [values]:
            quoted = value if re.fullmatch(r"[\w.=-]+", str(value)) else f'"{value}"'
            typed.append(f"--{key.replace('_', '-')} {quoted}")
    return " ".join(typed)

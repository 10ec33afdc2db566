"""A value function as a study writes it. `dss.decision.scales` turns it into numbers."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dss.common.formatting import number
from dss.common.validation import Schema

Value = Annotated[float, Field(ge=0, le=100)]
Form = Literal["linear", "curve", "points", "levels"]

_FLAGS = {"yes": "1", "true": "1", "no": "0", "false": "0"}


def category(level: float | str) -> str:
    """A level in the form in which categories are compared: High is high, 2.0 is 2, and yes is 1."""
    text = " ".join(str(level).casefold().split())
    try:
        return f"{float(text) + 0:.12g}"
    except ValueError:
        return _FLAGS.get(text, text)


class ValueFunction(Schema):
    """Maps a metric to 0-100, and is flat beyond its ends. An end left out is the observed one."""

    better: Literal["lower", "higher"] | None = None
    worst: float | None = None
    best: float | None = None
    midvalue: float | None = Field(default=None, description="The level that is worth 50.")
    points: tuple[tuple[float, Value], ...] | None = Field(default=None, min_length=2)
    levels: dict[str, Value] | None = Field(default=None, min_length=1)

    @property
    def form(self) -> Form:
        """Which of the four forms its keys give it."""
        if self.levels is not None:
            return "levels"
        if self.points is not None:
            return "points"
        return "linear" if self.midvalue is None else "curve"

    @property
    def observed(self) -> bool:
        """Whether an end moves with the results."""
        return self.form in ("linear", "curve") and (self.worst is None or self.best is None)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = [name for name, value in self if value is not None]
        if self.form in ("levels", "points"):
            if len(given) > 1:
                raise ValueError(f"a value function takes one form, but this has {' and '.join(given)}. Keep one.")
            levels = [level for level, _ in self.points or ()]
            if len(set(levels)) < len(levels):
                raise ValueError("two points are at the same level. Give each level one value.")
        elif self.worst is None or self.best is None:
            if self.better is None:
                raise ValueError("say which way is better (better: lower), or give both worst and best.")
        else:
            self._check_ends(self.worst, self.best)
        return self

    def _check_ends(self, worst: float, best: float) -> None:
        ends = f"worst ({number(worst)}) and best ({number(best)})"
        if worst == best:
            raise ValueError(f"{ends} are the same. Move them apart.")
        if self.better and (best > worst) != (self.better == "higher"):
            raise ValueError(f"{ends} contradict better: {self.better}. Swap them, or leave better out.")
        if self.midvalue is not None and not min(worst, best) < self.midvalue < max(worst, best):
            raise ValueError(f"the midvalue ({number(self.midvalue)}) should lie strictly between {ends}.")

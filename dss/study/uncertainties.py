"""The section of a study that says which parameters nobody knows, and what they might be."""

import math
from collections.abc import Mapping
from typing import Any, Self

from pydantic import Field, model_validator

from dss.common.errors import InputError
from dss.common.formatting import amount, listing, number, words
from dss.common.validation import Schema
from dss.models.parameters import Setting
from dss.sampling import Distribution, quantity

_FORMS = "{low: 1, high: 2}, {levels: [a, b]} or {distribution: triangular, low: 1, mode: 2, high: 4}"


class Uncertainty(Schema):
    """What one parameter might be: anywhere in a range, one of some levels, or a draw from a distribution."""

    distribution: str | None = Field(default=None, description="A family, such as triangular; default: uniform.")
    low: float | None = None
    mode: float | None = None
    high: float | None = None
    mean: float | None = None
    sd: float | None = None
    cv: float | None = None
    shape: float | None = None
    scale: float | None = None
    a: float | None = None
    b: float | None = None
    value: float | None = None
    values: tuple[float, ...] | None = None
    levels: tuple[Any, ...] | None = Field(default=None, min_length=1)
    probabilities: tuple[float, ...] | None = Field(default=None, description="Of the levels; default: all equal.")
    rationale: str = Field(default="", description="Why these are the values that it might have.")

    @property
    def drawn_from(self) -> Distribution | None:
        """Its distribution; None if it has levels."""
        return None if self.levels else quantity({"distribution": "uniform"} | self._figures)

    @property
    def pinned(self) -> bool:
        """Whether it is held at one value."""
        return self.levels is not None and len(self.levels) == 1

    def typical(self, *, whole: bool = False) -> Any:
        """Its mean, or its first level."""
        if (distribution := self.drawn_from) is None:
            return next(iter(self.levels or ()))
        return round(distribution.expected()) if whole else distribution.expected()

    def describe(self, unit: str = "") -> str:
        """In words: "1 to 2.5 days", "Least cover or Rotation", "normal, mean 5, sd 1"."""
        if (distribution := self.drawn_from) is None:
            names = [level_text(level, unit) for level in self.levels or ()]
            return f"held at {names[0]}" if self.pinned else f"one of {listing(names, 6)}"
        if distribution.family == "uniform":
            return f"{number(self.low, 4)} to {amount(self.high, unit, 4)}"
        return distribution.describe(unit)

    @property
    def _figures(self) -> dict[str, Any]:
        return {name: value for name, value in self if value is not None and name not in ("levels", "rationale")}

    @model_validator(mode="before")
    @classmethod
    def _a_mapping(cls, given: Any) -> Any:
        if not isinstance(given, Mapping | cls):
            raise ValueError(f"say what it might be, as in {_FORMS}.")
        return given

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.levels is None:
            if not self.distribution and self._figures.keys() != {"low", "high"}:
                raise ValueError(f"give a range, levels or a distribution, as in {_FORMS}.")
            quantity({"distribution": "uniform"} | self._figures)
        elif others := sorted(self._figures.keys() - {"probabilities"}):
            raise ValueError(f"it has both levels and '{others[0]}'. Keep one of them.")
        elif (chances := self.probabilities) is not None:
            if len(chances) != len(self.levels):
                raise InputError("give one probability for each level.", path=("probabilities",))
            if min(chances) < 0 or abs(math.fsum(chances) - 1) > 0.0101:
                raise InputError("the probabilities should be 0 or more, and add up to 1.", path=("probabilities",))
        return self


def level_text(level: Any, unit: str = "") -> str:
    """A parameter's value as people read it."""
    if level is None or isinstance(level, bool):
        return {None: "not set", True: "yes", False: "no"}[level]
    if isinstance(level, int | float):
        return amount(level, unit, 4)
    if isinstance(level, Mapping):
        return f"({', '.join(f'{key} {level_text(item)}' for key, item in level.items())})"
    if isinstance(level, list | tuple):
        return f"({', '.join(map(level_text, level))})"
    return words(level) if str(level).isidentifier() else str(level)


def first_guess(setting: Setting) -> Uncertainty:
    """A start for an edit: every choice, or a fifth either side of the present value, within its bounds."""
    if setting.kind == "flag" or setting.choices:
        return Uncertainty(levels=setting.choices or (False, True))
    now = setting.value.expected() if isinstance(setting.value, Distribution) else setting.value
    if not isinstance(now, int | float) or not now:
        low, high = setting.usual or (0, 1)
    else:
        reach = max(abs(now) / 5, setting.kind == "integer")
        low, high = now - reach, now + reach
    low = low if setting.low is None else max(low, setting.low)
    high = high if setting.high is None else min(high, setting.high)
    low, high = (round(end) if setting.kind == "integer" else float(f"{end:.4g}") for end in (low, high))
    return Uncertainty(low=low, high=max(low, high))

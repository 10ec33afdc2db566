"""A value function in another form, as near as that form allows to what it was."""

from collections.abc import Sequence

import numpy as np

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.decision.scales import Scale
from dss.study.field_types import Level
from dss.study.value_function import Form, ValueFunction, category

MOST_CATEGORIES = 30


def midvalue(scale: Scale) -> float:
    """The level that is half-way in value from worst to best."""
    levels, values = scale.curve()
    inside = (levels - float(scale.worst)) * (levels - float(scale.best)) <= 0
    order = np.argsort(levels[inside] * scale.span)
    rising = values[inside][order]
    if scale.middle is not None:
        return float(scale.worst) + scale.middle * scale.span
    return float(np.interp((rising[0] + rising[-1]) / 2, rising, levels[inside][order]))


def with_midvalue(scale: Scale, middle: float | None) -> ValueFunction:
    """The curve between the same ends on which `middle` is worth 50, or the straight line."""
    ends = {"worst": scale.worst, "best": scale.best} if scale.function.points else dict(scale.function)
    return validate(ValueFunction, ends | {"midvalue": middle})


def converted(scale: Scale, form: Form, cells: Sequence[Level]) -> ValueFunction:
    """The value function in another `form`. `cells` are the levels that occur, in any replication."""
    if form == "levels":
        names = list(dict.fromkeys(map(category, cells)))
        if not 0 < len(names) <= MOST_CATEGORIES:
            raise InputError(f"categories suit results with up to {MOST_CATEGORIES} different levels. Use points.")
        values = scale.value(scale.samples(names)).round(1).tolist()
        return validate(ValueFunction, {"levels": dict(zip(names, values, strict=True))})
    if any(isinstance(cell, str) for cell in cells) and scale.categorical:
        raise InputError(f"the levels of '{scale.name}' are words, so it can only have categories.")
    if scale.categorical or (form != "linear" and not scale.span):
        if form != "linear":
            raise InputError("that needs a range. Choose a straight line first, and give it a worst and a best level.")
        return validate(ValueFunction, {"better": "lower"})
    if form == "points":
        levels = np.linspace(float(scale.worst), float(scale.best), 3 if scale.linear else 5)
        levels = np.sort([float(f"{level:.6g}") for level in levels])
        return validate(ValueFunction, {"points": np.c_[levels, scale.value(levels).round(1)].tolist()})
    return with_midvalue(scale, float(f"{midvalue(scale):.6g}") if form == "curve" else None)

"""A list of numbers, such as a roster, edited by dragging the heights of columns."""

import math
from collections.abc import Callable, Sequence

from dss.common.errors import InputError
from dss.common.formatting import number, round_step, with_unit
from dss.common.validation import Schema
from dss.dashboard.widgets.component import Event, mount

MOST = 48
"""The longest list that is offered as columns."""


class _Values(Schema):
    values: tuple[float, ...]


def suits(value: object) -> bool:
    """Whether `value` is a list of numbers that is short enough to drag."""
    return isinstance(value, list | tuple) and 1 < len(value) <= MOST and all(type(v) in (int, float) for v in value)


def editor(
    label: str,
    values: Sequence[float],
    key: str,
    on_change: Callable[[list[float]], object],
    *,
    names: Sequence[str] = (),
    low: float | None = None,
    high: float | None = None,
    step: float | None = None,
    whole: bool = False,
    unit: str = "",
    before: Sequence[float] | None = None,
) -> None:
    """A column for each of `values`. When one is let go, `on_change` gets the whole list, as ints if it is `whole`.

    `names` label the columns, which are otherwise numbered. `before` is drawn as a line in each, to compare with.
    Without `low` and `high`, the columns run from 0 to half as much again as the greatest value.
    """
    seen = [*values, *(before or ())]
    bottom = min(*seen, 0 if low is None else low)
    top = max(*seen, bottom + 1.5 * (max(seen) - bottom or 2) if high is None else high)
    top = top if top > bottom else bottom + 1
    step = step or max(round_step(top - bottom, 30), int(whole))
    top = math.ceil(top / step) * step if high is None else top

    def change(sent: _Values) -> None:
        if len(sent.values) != len(values) or not all(bottom <= value <= top for value in sent.values):
            raise InputError(f"give {len(values)} numbers from {number(bottom)} to {number(top)}.", label)
        on_change([round(value) if whole else value for value in sent.values])

    data = {
        "label": with_unit(label, unit),
        "names": list(names) or [str(place) for place in range(1, len(values) + 1)],
        "values": list(values),
        "before": None if before is None else list(before),
        "low": bottom,
        "high": top,
        "step": step,
    }
    mount("number-list", data, key, {"set": Event(_Values, change)})

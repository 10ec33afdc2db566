"""A transition's arcs, in each of the ways that they may be written."""

from collections.abc import Mapping
from typing import Annotated

from pydantic import BeforeValidator

from dss.common.errors import InputError

MOST_TOKENS = 10**9

Weights = dict[str, int | tuple[int, ...]]
"""The weight of the arc to each place; several weights where the arc is drawn more than once."""


def _arcs(written: object) -> Weights:
    """Arcs written as `P0`, `[P0, P3]`, `{P0: 2}` or `[P0, {P3: 2}]`."""
    found: dict[str, list[int]] = {}
    for item in written if isinstance(written, list | tuple) else [] if written is None else [written]:
        if not isinstance(item, Mapping | str | int):
            raise InputError("arcs name their places: write [P0, P3], or {P0: 2} to give a weight.")
        for place, weights in item.items() if isinstance(item, Mapping) else [(item, 1)]:
            for weight in weights if isinstance(weights, list | tuple) else [weights]:
                if type(weight) not in (int, float) or not 1 <= weight <= MOST_TOKENS or weight % 1:
                    message = f"the weight of the arc for '{place}' should be a whole number, 1 to {MOST_TOKENS:,}."
                    raise InputError(message, path=(str(place),))
                found.setdefault(str(place), []).append(int(weight))
    return {place: weights[0] if len(weights) == 1 else tuple(weights) for place, weights in found.items()}


def each_arc(arcs: Weights) -> list[tuple[str, int]]:
    """A place and a weight for every arc, duplicates included."""
    return [(place, one) for place, given in arcs.items() for one in (given if isinstance(given, tuple) else [given])]


Arcs = Annotated[Weights, BeforeValidator(_arcs)]

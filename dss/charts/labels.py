"""Placing names beside the dots of a scatter, so that none covers another."""

from collections.abc import Iterable, Sequence

import numpy as np

from dss.common.formatting import shortened
from dss.common.plotting import plain
from dss.decision.scales import Floats

# Where a label's centre lies from its dot, in half-widths and half-heights of the label.
_PLACES = {
    "top center": (0, 1), "middle right": (1, 0), "bottom center": (0, -1), "middle left": (-1, 0),
    "top right": (1, 1), "bottom right": (1, -1), "top left": (-1, 1), "bottom left": (-1, -1),
}  # fmt: skip
_LETTER, _LINE, _DOT = 7.0, 16, 7
LONGEST = 28


def label_places(
    x: Floats, y: Floats, first: Iterable[int], names: Sequence[str], width: float = 620, height: float = 300
) -> tuple[list[str], list[str]]:
    """A label and a Plotly text position for each dot, tried in the order `first`. One with no room stays empty.

    Points with no name are only kept clear. `width` and `height` are the pixels that the points span.
    """
    across, up = (size * (v - v.min()) / (np.ptp(v) or 1) for size, v in ((width, x), (height, y)))
    labels, places = [""] * len(names), ["top center"] * len(names)
    order = list(first)
    taken = [(across[i], up[i], _DOT - 2.0, _DOT - 2.0) for i in order]
    taken += [(across[i], up[i], 0.0, 0.0) for i, name in enumerate(names) if not name]
    for index in order:
        name = shortened(names[index], LONGEST)
        half_width, half_height = _LETTER * len(name) / 2, _LINE / 2
        for place, (right, above) in _PLACES.items():
            cx, cy = across[index] + right * (half_width + _DOT), up[index] + above * (half_height + _DOT)
            inside = cx - half_width > -45 and cx + half_width < width + 80
            if inside and all(
                abs(cx - ox) >= half_width + w or abs(cy - oy) >= half_height + h for ox, oy, w, h in taken
            ):
                labels[index], places[index] = plain(name), place
                taken.append((cx, cy, half_width, half_height))
                break
    return labels, places

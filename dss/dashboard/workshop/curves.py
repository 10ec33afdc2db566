"""A value function whose points are dragged, with the alternatives marked on it."""

from collections.abc import Callable
from typing import Any

import numpy as np

from dss.charts.rows import MOST_ROWS
from dss.charts.values import value_curve
from dss.common.errors import InputError
from dss.common.formatting import YES_NO, with_unit
from dss.common.plotting import colour
from dss.common.validation import Schema, validate
from dss.dashboard.shell.session import view
from dss.dashboard.widgets import show
from dss.dashboard.widgets.component import Event, mount
from dss.decision.measures import cells_of, judgement_draws
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale
from dss.results.table import label
from dss.study.value_function import ValueFunction, category

_MOST_LEVELS = 100_000
"""Beyond this many in all, the browser previews with the means of sorted blocks of levels."""


class _Shape(Schema):
    points: tuple[tuple[float, float], ...] | None = None
    worst: float | None = None
    best: float | None = None
    midvalue: float | None = None


def editor(ranking: Ranking, index: int, save: Callable[[ValueFunction], object], *, anyone: bool = False) -> None:
    """Draw a criterion's curve. `save` gets the new function when a point is let go; `anyone` lets viewers drag."""
    scale = ranking.scales[index]
    if not scale.categorical and (scale.unit == YES_NO or not (scale.span or scale.function.points)):
        show.chart(value_curve(ranking, index, 320))
        return
    dragged = Event(_Shape, lambda shape: save(_function(scale, shape)), anyone)
    mount("curve", _data(ranking, index), f"curve:{scale.name}", {"shape": dragged})
    how = "Drag a ring, or use the arrow keys on it."
    if not scale.categorical:
        how += " Double-click to add a point" + (", and press Delete to remove one." if scale.function.points else ".")
    if len(ranking.sample_numbers) and not scale.criterion.judged:
        how += " Options stand at their mean level; each sampled future is valued at its own."
    show.text(how, quiet=True)


def trial_editor(ranking: Ranking, index: int) -> None:
    """The same, for a trial that is private until it is kept."""
    name = ranking.criteria[index]
    editor(ranking, index, lambda function: view().try_out(functions={name: function}), anyone=True)


def _function(scale: Scale, shape: _Shape) -> ValueFunction:
    """An end that follows the results goes on doing so unless it was dragged."""
    if names := list(scale.function.levels or ()):
        if len(shape.points or ()) != len(names):
            raise InputError("give each category one value.", scale.name)
        return validate(ValueFunction, {"levels": {n: v for n, (_, v) in zip(names, shape.points or (), strict=True)}})
    if shape.points is not None:
        return validate(ValueFunction, {"points": shape.points})
    moved = {end: getattr(shape, end) for end in ("worst", "best") if getattr(shape, end) != getattr(scale, end)}
    return validate(ValueFunction, dict(scale.function) | moved | {"midvalue": shape.midvalue})


def _data(ranking: Ranking, index: int) -> dict[str, Any]:
    scale, names = ranking.scales[index], list(ranking.scales[index].function.levels or ())
    function, futures = scale.function, len(ranking.futures)
    shape: dict[str, Any]
    if names or function.points:
        shape = {"points": sorted(function.points or enumerate((function.levels or {}).values()))}
    else:
        shape = {"worst": scale.worst, "best": scale.best, "midvalue": function.midvalue if scale.middle else None}
    levels = [some.tolist() for some in _levels(ranking, scale, index)]
    marks = [
        {
            "name": ranking.options[o],
            "colour": colour(o),
            "future": f,
            "level": names.index(level) if names else float(level),
            "title": f"{label((ranking.options[o], future))}: {scale.shown(level)}, worth {value:.0f}",
        }
        for o in ranking.order[:MOST_ROWS]
        for f, future in enumerate(ranking.futures)
        for level, value in [(ranking.levels[o, f, index], ranking.values[o, f, index])]
    ]
    return {
        "criterion": scale.name,
        "axis": with_unit(scale.name, scale.unit),
        "shape": shape,
        "categories": names or None,
        "futures": [
            {"name": n, "probability": p} for n, p in zip(ranking.futures, ranking.probabilities.tolist(), strict=True)
        ],
        "options": [
            {"name": n, "levels": levels[o * futures : (o + 1) * futures]} for o, n in enumerate(ranking.options)
        ],
        "marks": marks,
    }


def _levels(ranking: Ranking, scale: Scale, index: int) -> list[Floats]:
    """For each alternative, the levels whose values are averaged to give its value. A category's is its place."""
    criterion, most = scale.criterion, max(_MOST_LEVELS // len(ranking.pairs), 20)
    means = ranking.levels[:, :, index].ravel()
    if scale.function.levels is not None:
        places = {category(name): place for place, name in enumerate(scale.function.levels)}
        cells = (cells_of(criterion, ranking.results, pair) for pair in ranking.pairs)
        return [np.array([places[category(cell)] for cell in some], float) for some in cells]
    if criterion.uncertain:
        draws = (judgement_draws(criterion, option) for option, _ in ranking.pairs)
        return [_thinned(some - some.mean() + mean, min(most, 500)) for some, mean in zip(draws, means, strict=True)]
    if len(ranking.sample_numbers) and not criterion.judged:
        by_sample = ranking.sample_levels(criterion).reshape(len(ranking.sample_numbers), -1).T
        return [_thinned(some[~np.isnan(some)], most) for some in by_sample]
    return list(means.astype(float)[:, None])


def _thinned(levels: Floats, most: int) -> Floats:
    return (
        levels if len(levels) <= most else np.array([block.mean() for block in np.array_split(np.sort(levels), most)])
    )

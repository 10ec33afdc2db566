"""Bars of scores, as plain data. A page draws these itself: it takes a third of the time of a Plotly figure."""

from collections.abc import Callable, Sequence
from typing import Any

from dss.charts.ranking import parts
from dss.charts.rows import MOST_ROWS
from dss.common.formatting import percent
from dss.common.plotting import GOOD, NEUTRAL, colour, tint
from dss.decision.ranking import Ranking

Bars = dict[str, Any]


def contributions(ranking: Ranking, future: int | None = None, options: Sequence[int] | None = None) -> Bars:
    """What each criterion adds to each option's score."""
    scores = ranking.option_scores if future is None else ranking.scores[:, future]
    found = parts(ranking, future)
    weights = dict(zip(ranking.criteria, map(percent, ranking.weights), strict=True))
    return {
        "series": [{"name": name, "colour": shade, "weight": weights.get(name, "")} for name, shade, _ in found],
        "rows": [
            _row(ranking, option, float(scores[option])) | {"points": [float(points[option]) for *_, points in found]}
            for option in list(ranking.order if options is None else options)[:MOST_ROWS]
        ],
    }


def leaders(ranking: Ranking, most: int = 5) -> Bars:
    """The best few scores, and nothing else."""
    return _plain(ranking, [option for option in ranking.order if ranking.contenders[option]][:most], colour)


def with_trial(ranking: Ranking, most: int = 12) -> Bars:
    """The best options' scores, with the trial, which is the last option, picked out wherever it ranks."""
    trial = len(ranking.options) - 1
    others = [option for option in ranking.order if option != trial][: most - 1]
    shown = [option for option in ranking.order if option == trial or option in others]
    return _plain(ranking, shown, lambda option: GOOD if option == trial else tint(NEUTRAL, 0.45))


def _plain(ranking: Ranking, options: Sequence[int], shade: Callable[[int], str]) -> Bars:
    rows = [_row(ranking, o, float(ranking.option_scores[o])) | {"points": [1], "colour": shade(o)} for o in options]
    return {"series": [], "rows": rows}


def _row(ranking: Ranking, option: int, score: float) -> dict[str, Any]:
    name = ranking.options[option]
    out = name in ranking.ruled_out
    return {"name": name, "score": score, "label": f"{score:.1f}{' ruled out' * out}", "ruled_out": out}

"""Bars of scores, as plain data. A page draws these itself: it takes a third of the time of a Plotly figure."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from dss.charts.ranking import parts
from dss.charts.rows import MOST_ROWS
from dss.common.formatting import percent
from dss.common.plotting import GOOD, NEUTRAL, PALETTE, colour, tint
from dss.decision import additive
from dss.decision.ranking import Ranking

Bars = dict[str, Any]


def additive_model(ranking: Ranking, future: int | None = None) -> dict[str, Any]:
    """What assets/components/additive.js needs to score the options under other swings."""
    return {
        "options": ranking.options,
        "criteria": ranking.criteria,
        "swings": ranking.swings.tolist(),
        "values": (ranking.option_values if future is None else ranking.values[:, future]).round(7).tolist(),
        "ruled_out": [option in ranking.ruled_out for option in ranking.options],
    }


def contributions(
    ranking: Ranking, future: int | None = None, hidden: Collection[str] = (), most: int = MOST_ROWS
) -> Bars:
    """What each criterion adds to the best options' scores. These bars follow a slider or a curve as it is dragged."""
    scores = ranking.option_scores if future is None else ranking.scores[:, future]
    ranks = additive.ranks(scores - 1000 * ~ranking.contenders)
    found, place = parts(ranking, future), {name: index for index, name in enumerate(ranking.criteria)}
    named = [[place[name]] for name, *_ in found[: len(PALETTE)]]
    members = [*named, [index for index in place.values() if [index] not in named]]
    shown = [option for option in ranking.order_in(future) if ranking.options[option] not in hidden]
    return {
        "series": [
            {"name": name, "colour": shade, "weight": percent(ranking.weights[some].sum()), "criteria": some}
            for (name, shade, _), some in zip(found, members, strict=False)
        ],
        "rows": [
            _row(ranking, option, float(scores[option]))
            | {"rank": int(ranks[option]), "points": [float(points[option]) for *_, points in found]}
            for option in shown[:most]
        ],
        "model": additive_model(ranking, future)
        | {"hidden": [index for index, name in enumerate(ranking.options) if name in hidden]},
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
    return {
        "name": name,
        "score": score,
        "label": f"{score:.{ranking.decimals()}f}",
        "ruled_out": name in ranking.ruled_out,
    }

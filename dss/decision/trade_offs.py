"""What the weights imply: one option against another, cost against benefit, and one unit against another."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import YES_NO, amount, apart
from dss.decision.additive import TIE, efficient
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale
from dss.decision.switching import part_scores


@dataclass(frozen=True)
class Difference:
    """What one criterion adds to one option's lead over another, with both levels in words."""

    criterion: str
    points: float
    own: str
    other: str


def differences(ranking: Ranking, option: str, other: str) -> list[Difference]:
    """Why `option` beats `other`, or does not: its greatest gain first, its greatest loss last."""
    a, b = ranking.options.index(option), ranking.options.index(other)
    points = ranking.weights * (ranking.option_values[a] - ranking.option_values[b])
    found = (
        Difference(name, float(points[c]), *_levels(ranking, a, b, c, points[c]))
        for c, name in enumerate(ranking.criteria)
        if abs(points[c]) > TIE
    )
    return sorted(found, key=lambda difference: -difference.points)


def _levels(ranking: Ranking, a: int, b: int, c: int, points: float) -> tuple[str, str]:
    """Means over the futures. On a curve those can favour the other option; then, the future that explains it."""
    scale, means = ranking.scales[c], (ranking.option_level(a, c), ranking.option_level(b, c))
    if len(ranking.futures) > 1 and not scale.categorical:
        own, other = scale.value(np.array(means, dtype=float))
        if (own - other) * points <= 0:
            f = int(np.argmax(points * ranking.probabilities * (ranking.values[a, :, c] - ranking.values[b, :, c])))
            there = f" in {ranking.futures[f]}"
            first, second = apart(ranking.levels[a, f, c], ranking.levels[b, f, c], scale.unit)
            return first + there, second + there
    first, second = apart(*means, scale.unit)
    if (len(ranking.sample_numbers) or scale.criterion.uncertain) and not scale.categorical:
        own, other = scale.value(np.array(means, dtype=float))
        if (own - other) * points <= 0:
            return (
                f"{first} on average",
                f"{second}, but with a {'better' if points > 0 else 'worse'} spread of outcomes",
            )
    return first, second


@dataclass(frozen=True, eq=False)
class CostBenefit:
    """Each option's cost and benefit, and whether no other beats it on both."""

    cost: Floats
    cost_unit: str
    cost_label: str
    benefit: Floats
    """Each option's score on all other criteria."""
    efficient: NDArray[np.bool_]


def cost_criteria(ranking: Ranking) -> list[str]:
    """The criteria marked as cost, or else those in a branch called Cost."""
    every = [scale.criterion for scale in ranking.scales]
    marked = [criterion.name for criterion in every if criterion.cost]
    return marked or [c.name for c in every if {"cost", "costs"} & {part.casefold() for part in c.branch}]


def cost_benefit(ranking: Ranking, costs: list[str]) -> CostBenefit | None:
    """One cost is given in its own unit, several as the value that they lose. None unless both sides have criteria."""
    members = np.array([name in costs for name in ranking.criteria])
    if members.all() or not members.any():
        return None
    first = int(members.argmax())
    scale = ranking.scales[first]
    if members.sum() == 1 and scale.span < 0:
        cost = np.array([ranking.option_level(option, first) for option in range(len(ranking.options))], dtype=float)
        label, unit = scale.name, scale.unit
    else:
        cost, label, unit = 100 - part_scores(ranking, members), "Cost", "0 at best, 100 at worst"
    benefit = part_scores(ranking, ~members)
    frontier = np.zeros(len(cost), bool)
    frontier[ranking.contenders] = efficient(cost[ranking.contenders], benefit[ranking.contenders])
    return CostBenefit(cost, unit, label, benefit, frontier)


def reference_criteria(ranking: Ranking) -> list[str]:
    """The criteria in whose units the others can be priced: weighted straight lines, costs first."""
    costs = cost_criteria(ranking)
    pairs = zip(ranking.scales, ranking.weights, strict=True)
    usable = [(s.name, s.unit) for s, weight in pairs if weight > 0 and s.linear and s.unit != YES_NO]
    return [name for name, _ in sorted(usable, key=lambda item: item[0] not in costs)]


def implied(ranking: Ranking, reference: str) -> list[str]:
    """Each criterion priced in units of the criterion `reference`, a sentence each, for the group to check."""
    index = ranking.criteria.index(reference)
    unit_scale = ranking.scales[index]
    per_point = abs(unit_scale.span) / (100 * ranking.weights[index])
    sentences = []
    for scale, weight in zip(ranking.scales, ranking.weights, strict=True):
        for move, gain in _moves(scale) if scale is not unit_scale and weight > 0 else ():
            price = amount(weight * gain * per_point, unit_scale.unit)
            sentences.append(f"{scale.name}: {move} is worth {price} of {unit_scale.name}.")
    return sentences


def _moves(scale: Scale) -> list[tuple[str, float]]:
    """A round step along the scale, and the value that it gains. Where steps differ: the whole swing, and the last."""
    if scale.linear and scale.unit != YES_NO:
        step = 10.0 ** math.floor(math.log10(abs(scale.span) / 2))
        return [(f"{amount(step, scale.unit)} {'more' if scale.span > 0 else 'less'}", 100 * step / abs(scale.span))]
    starts = [scale.worst]
    if len(points := scale.function.points or ()) > 2:
        starts.append(sorted((level for level, _ in points), key=lambda level: abs(level - float(scale.best)))[1])
    *values, best = scale.value(scale.samples([*starts, scale.best]))
    return [
        (f"going from {scale.shown(start)} to {scale.shown(scale.best)}", float(best - value))
        for start, value in dict(zip(starts, values, strict=True)).items()
        if best > value
    ]

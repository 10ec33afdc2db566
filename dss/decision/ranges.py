"""Swings belong to ranges. This freezes the ranges, and moves them only as a deliberate step."""

from collections.abc import Iterable
from dataclasses import dataclass

from dss.decision.ranking import Ranking
from dss.decision.scales import Scale
from dss.decision.scoring import rank
from dss.study.criteria import Criterion
from dss.study.edits import keeping_options, with_swings
from dss.study.schema import Study


def frozen(study: Study, ranking: Ranking) -> Study:
    """The study with each observed range held where `ranking` has it, whatever options come and go."""
    seen = {scale.name: scale.observed for scale in ranking.scales if scale.moving}
    return study.changed(
        criteria=[dict(c) | {"frozen_range": seen[c.name]} if c.name in seen else c for c in study.criteria]
    )


def thawed(study: Study) -> Study:
    """The study with its observed ranges following the results again."""
    return study.changed(criteria=[dict(criterion) | {"frozen_range": None} for criterion in study.criteria])


@dataclass(frozen=True)
class Move:
    """A criterion's scale before and after its range moved."""

    before: Scale
    after: Scale

    @property
    def ratio(self) -> float | None:
        """What a swing is multiplied by to keep its meaning. Only a straight line has one."""
        straight = self.before.linear and self.after.middle is None
        return abs(self.after.span / self.before.span) if straight else None


def moves(before: Iterable[Scale], after: Iterable[Scale]) -> list[Move]:
    """The criteria whose worst or best level differs between two sets of scales."""
    old = {scale.name: scale for scale in before}
    pairs = ((old[scale.name], scale) for scale in after if scale.name in old)
    return [Move(a, b) for a, b in pairs if a.swing_text != b.swing_text]


def second_round(study: Study, ranking: Ranking, options: Iterable[str], *, narrow_fixed: bool, rescale: bool) -> Study:
    """Keep `options`, and take the ranges from them alone (Brito et al., 2012). The new ranges are frozen.

    With `narrow_fixed`, straight lines between fixed ends also close in on what is left. With `rescale`, everyone's
    swing on a straight line shrinks with its range, so that a unit of it is worth what it was.
    """
    shortlist = thawed(keeping_options(study, options))
    if narrow_fixed:
        shortlist = shortlist.changed(criteria=[_narrowed(scale) for scale in rank(shortlist, ranking.results).scales])
    after = rank(shortlist, ranking.results)
    shortlist = frozen(shortlist, after)
    if not rescale:
        return shortlist
    ratios = {move.after.name: move.ratio for move in moves(ranking.scales, after.scales) if move.ratio is not None}

    def scaled(swings: dict[str, float]) -> dict[str, float]:
        new = {name: swing * ratios.get(name, 1.0) for name, swing in swings.items()}
        top = max(new.values())
        return {name: 100 * swing / top for name, swing in new.items()} if top else swings

    stakeholders = [dict(person) | {"swings": scaled(person.swings)} for person in shortlist.stakeholders]
    agreed = scaled({criterion.name: criterion.importance for criterion in shortlist.criteria})
    return with_swings(shortlist, agreed).changed(stakeholders=stakeholders)


def _narrowed(scale: Scale) -> Criterion | dict[str, object]:
    if scale.criterion.value is None or not scale.linear or scale.observed is None:
        return scale.criterion
    low, high = sorted((float(scale.worst), float(scale.best)))
    low, high = max(low, scale.observed[0]), min(high, scale.observed[1])
    if low >= high:
        return scale.criterion
    worst, best = (low, high) if scale.span > 0 else (high, low)
    return dict(scale.criterion) | {"value": {"worst": worst, "best": best}}

"""What a search found, in numbers and in sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dss.common.formatting import counted, number
from dss.decision.additive import TIE
from dss.decision.comparison_checks import unequal_conditions
from dss.decision.decision import decision_of
from dss.decision.ranking import Ranking
from dss.decision.trade_offs import cost_benefit, cost_criteria
from dss.experiments.search.space import Space
from dss.experiments.sequential import Rule
from dss.experiments.variants import (
    Variant,
    beyond_ranges,
    doubts,
    gap,
    judged_note,
    option_named,
    unfair_note,
    with_variants,
)
from dss.study.schema import Study


@dataclass(frozen=True, eq=False)
class SearchResult:
    """The designs that a search tried, and its finalists as confirmed on fresh random numbers."""

    space: Space
    base: str
    listed: Ranking
    """The study's own options, whose ranges everything here is scored on."""
    tried: Ranking
    """Every design, as it scored on the search's few replications."""
    designs: Sequence[dict[str, Any]]
    """The searched parameters of each of those."""
    complete: bool
    """Whether that is every design that there is."""
    confirmed: Ranking
    """The finalists and the best listed options, on a seed that the search never met."""
    finalists: Sequence[Variant]
    """Best first, as confirmed."""
    left_out: Sequence[str]

    @property
    def rival(self) -> str:
        """The best listed option, as confirmed."""
        names = (self.confirmed.options[index] for index in self.confirmed.order)
        return next(name for name in names if name in self.listed.options)

    @property
    def sentences(self) -> list[str]:
        """The answer, how sure it is, and what was run."""
        best, rival, ruled_out = self.finalists[0].name, self.rival, self.confirmed.ruled_out
        score, study = self.confirmed.score(best), self.confirmed.study
        against = gap(score, self.confirmed.score(rival), rival)
        if best in ruled_out:
            headline = "The search found no design that meets the hard limits."
        elif rival in ruled_out:
            headline = f"The best design scores {score:.1f} and meets the hard limits, which {rival} does not."
        elif score > self.confirmed.score(rival) + TIE:
            headline = f"The best design scores {score:.1f}, {against}."
        else:
            headline = (
                f"The search found nothing better than the listed options: its best, at {score:.1f}, is {against}."
            )
        doubt = doubts(self.confirmed, best, best if {best, rival} & set(ruled_out) else rival)
        tried = f"It tried {counted(len(self.designs), 'design')}{', which is all of them' * self.complete}."
        runs = counted(
            study.sample_count or study.run.replications, f"fresh {'sample' if study.sample_count else 'replication'}"
        )
        limits = f" The hard limits are checked to within {number(100 * Rule.tolerance)}%." * bool(study.limits)
        return [headline, *doubt, f"{tried} These scores come from {runs} (seed {study.run.seed}).{limits}"]

    @property
    def changed_conditions(self) -> list[str]:
        """A warning if a finalist changes a condition that nobody chooses."""
        sliders = (axis.slider for axis in self.space.axes.values())
        changed = [s.label for s in sliders if s.external and any(f.changes[s.key] != s.value for f in self.finalists)]
        return unfair_note(changed)

    @property
    def unequal_conditions(self) -> list[str]:
        """That warning, or else one that the listed options do not meet the same conditions."""
        return self.changed_conditions or [warning.text for warning in unequal_conditions(self.confirmed)]

    @property
    def notes(self) -> list[str]:
        """What else to know before trusting the best design."""
        notes = beyond_ranges(self.confirmed, self.finalists[0].name) + judged_note(self.listed.study, self.base)
        return [*notes, *self.left_out, *self.confirmed.results.failure_notes()]

    def within_limits(self, name: str) -> float:
        """The chance that a finalist or a rival meets every hard limit."""
        if (noise := decision_of(self.confirmed).noise) is None:
            return float(name not in self.confirmed.ruled_out)
        return float(noise.within_limits[self.confirmed.options.index(name)])

    def added_to(self, study: Study, names: Sequence[str] | None = None) -> Study:
        """The study with these finalists, or all, as options. Its ranges are frozen so that they score as they did."""
        chosen = (finalist for finalist in self.finalists if names is None or finalist.name in names)
        return with_variants(study, self.listed, self.base, chosen)

    def data(self) -> dict[str, Any]:
        """As `dss search --json` gives it."""
        confirmed, base = self.confirmed, option_named(self.listed.study, self.base).parameters
        rest = {key: value for key, value in base.items() if key not in self.space.axes}
        both = cost_benefit(self.tried, cost_criteria(self.tried))
        points = zip(self.designs, both.cost, both.benefit, both.efficient, strict=True) if both else ()
        edge = [{"parameters": rest | design, "cost": x, "benefit": y} for design, x, y, best in points if best]
        best = [
            {
                "name": finalist.name,
                "parameters": rest | dict(finalist.changes),
                "score": confirmed.score(finalist.name),
            }
            | {
                "ruled_out": confirmed.ruled_out.get(finalist.name, []),
                "within_limits": self.within_limits(finalist.name),
            }
            for finalist in self.finalists
        ]
        return {
            "best": best,
            "evaluated": len(self.designs),
            "complete": self.complete,
            "base": self.base,
            "best_listed": {"option": self.rival, "score": confirmed.score(self.rival)},
            "confirmed_on": dict(confirmed.study.run) | {"samples": confirmed.study.sample_count or None},
            "frontier": sorted(edge, key=lambda point: point["cost"]),
            "advice": decision_of(confirmed).advice.to_json(),
            "warnings": [*self.unequal_conditions, *self.notes],
        }

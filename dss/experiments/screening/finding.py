"""What a screening found, in the names of its factors."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from dss.common.formatting import amount, counted, listing, number
from dss.models.contract import Metric
from dss.statistics.designs.anova import Anova, anova
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import LETTERS, Term
from dss.statistics.findings import Finding, Row, Step, figure

_LISTED = 15
"""Effects in the table, unless more are significant."""
_SLIGHT = 0.1
"""An effect under this share of the largest effect is called slight."""


@dataclass(frozen=True)
class Varied:
    """A factor. Its levels are in words, low first."""

    name: str
    label: str
    levels: tuple[str, str]


@dataclass(frozen=True)
class BestCell:
    high: dict[int, bool]
    """For each retained factor, by its position, whether it is high."""
    mean: float


@dataclass(frozen=True, eq=False)
class Screened(Finding):
    factors: Sequence[Varied]
    response: Metric
    effects: Effects
    origin: str
    """Where the runs came from, in a sentence."""
    cautions: Sequence[str] = ()

    @cached_property
    def anova(self) -> Anova:
        return anova(self.effects)

    @cached_property
    def letters(self) -> list[str]:
        names = [factor.name for factor in self.factors]
        return names if all(len(name) == 1 for name in names) else list(LETTERS[: len(names)])

    def key(self, term: Term) -> str:
        """For JSON: "C:D"."""
        return ":".join(self.factors[factor].name for factor in term)

    def short(self, term: Term) -> str:
        return "".join(self.letters[factor] for factor in term)

    def label(self, term: Term) -> str:
        return " × ".join(self.factors[factor].label for factor in term)

    def heading(self, term: Term) -> str:
        """Its letters, then its factors' labels if they have any and are few."""
        plain = all(self.factors[factor].label == self.letters[factor] for factor in term)
        return self.short(term) if plain or len(term) > 3 else f"{self.short(term)}: {self.label(term)}"

    def signed(self, term: Term, other: Term) -> str:
        """`other` in letters, with a minus if its column is the opposite of `term`'s."""
        design = self.effects.design
        return "−" * (design.sign(term) != design.sign(other)) + self.short(other)

    def towards(self, better: Literal["lower", "higher"]) -> "Screened":
        return replace(self, response=replace(self.response, better=better))

    def best_cells(self) -> list[BestCell]:
        """The combinations of the retained factors that were run, best first."""
        kept = self.effects.retained
        means = self.effects.cell_means(kept) if kept else {}
        cells = [
            BestCell({factor: level > 0 for factor, level in zip(kept, levels, strict=True)}, mean)
            for levels, mean in means.items()
        ]
        return sorted(cells, key=lambda cell: cell.mean, reverse=self.response.better == "higher")

    def settings(self, cell: BestCell) -> str:
        return "; ".join(f"{self.factors[at].label}: {self.factors[at].levels[up]}" for at, up in cell.high.items())

    def conclusion(self, unit: str = "") -> str:
        effects, total = self.effects, counted(len(self.factors), "factor")
        if not effects.responses.std() > effects.rounding:
            return f"The response is {amount(effects.responses[0, 0], unit)} in every run, so no factor moves it."
        if not effects.significant:
            return f"No effect of the {total} stands out from the noise."
        top = effects.significant[0]
        size, (low, high) = effects.sizes[top], self.factors[top[0]].levels
        if len(top) == 1:
            change = f"going from {low} to {high} {'adds' if size > 0 else 'takes off'} {amount(abs(size), unit)}"
        else:
            change = f"an interaction of {amount(size, unit)}"
        matter = "matters" if len(effects.retained) == 1 else "matter"
        return f"{len(effects.retained)} of {total} {matter}. The largest effect is {self.label(top)}: {change}."

    def qualifiers(self) -> list[str]:
        """What follows the conclusion: the next largest effects, and the factors that can be left alone."""
        effects = self.effects
        if not effects.significant:
            return []
        bar = _SLIGHT * abs(effects.sizes[effects.significant[0]])
        large = [term for term in effects.significant if abs(effects.sizes[term]) >= bar]
        slight = [(at,) for at in effects.retained if not any(at in term for term in large)]
        idle = [(at,) for at in range(len(self.factors)) if at not in effects.retained]
        parts = (("Next", large[1:]), ("Real, but under a tenth as large", slight), ("No effect shown", idle))
        return [f"{lead}: {listing(map(self.label, terms))}." for lead, terms in parts if terms]

    def warnings(self) -> Iterator[str]:
        effects = self.effects
        yield from self.cautions
        if not effects.responses.std() > effects.rounding:
            return
        if effects.replications == 1 and effects.design.runs < 8:
            yield "Lenth's test can show little with fewer than 8 runs. Replicate the runs."
        if not effects.margin.standard_error:
            cause = "Most effects are exactly zero" if effects.replications == 1 else "All replications agree"
            yield f"{cause}, so there is no noise to measure, and every effect that is not zero counts."
        elif effects.significant and abs(effects.sizes[effects.significant[0]]) <= effects.margin.simultaneous:
            yield (
                f"The evidence is weak: no effect passes the simultaneous margin of "
                f"{number(effects.margin.simultaneous)}, which allows for testing {len(effects.sizes):,} at once."
            )
        doubts = [
            f"{self.short(term)} from {' or '.join(map(self.short, rivals[:3]))}"
            for term in effects.significant
            if (rivals := [other for other in effects.design.aliases(term) if len(other) <= 2])
        ]
        if doubts:
            yield f"This design cannot tell {listing(doubts, 4)}. One with more runs may."

    def table(self) -> list[Row]:
        terms = list(self.effects.sizes)
        return self.rows([t for at, t in enumerate(terms) if at < _LISTED or t in self.effects.significant])

    def rows(self, terms: Sequence[Term]) -> list[Row]:
        effects, rows = self.effects, []
        for term in terms:
            size = abs(effects.sizes[term])
            verdict = "yes" if term in effects.significant else "unsteady" if size > effects.margin.single else "no"
            row = {"Term": self.heading(term), "Effect": number(effects.sizes[term], 4), "Significant": verdict}
            if effects.design.resolution:
                row["Confounded with"] = listing(self.signed(term, other) for other in effects.design.aliases(term))
            rows.append(row)
        return rows

    def generators(self) -> list[str]:
        found = self.effects.design.generators
        return [f"{self.letters[factor]} = {self.signed((factor,), term)}" for factor, term in found.items()]

    def margin_sentence(self) -> str:
        effects = self.effects
        by_lenth = number(effects.lenth.single)
        if effects.replications == 1:
            return f"Lenth's margin is {by_lenth}."
        steady = " An effect past the margin is unsteady if its own interval covers zero." * effects.paired
        noise = number(effects.margin.single)
        return f"The margin, from the differences between replications, is {noise}; Lenth's is {by_lenth}.{steady}"

    def steps(self) -> Iterator[Step]:
        effects, design = self.effects, self.effects.design
        yield Step("Design", ", ".join([design.describe(), *self.generators()]))
        yield Step("Effect", "mean response where the term's column is +1, less the mean where it is −1")
        margins = [("Lenth", "PSE = 1.5 × median of the |effects| under 3.75 × their median", effects.lenth)]
        if effects.replications > 1:
            margins.append(("Replications", f"se = 2 × √(error variance / {effects.responses.size:,})", effects.margin))
        for name, formula, margin in margins:
            yield Step(f"{name}: standard error", f"{formula} = {figure(margin.standard_error)}")
            t = f"t = {figure(margin.t)} on {number(margin.degrees)} degrees of freedom"
            yield Step(f"{name}: margin", f"t × standard error = {figure(margin.single)}, with {t}")
            yield Step(f"{name}: simultaneous margin", figure(margin.simultaneous))

    def data(self) -> dict[str, Any]:
        effects, design = self.effects, self.effects.design
        return {
            "effects": {self.key(term): size for term, size in effects.sizes.items()},
            "margin": effects.margin.single,
            "significant": list(map(self.key, effects.significant)),
            "simultaneous_margin": effects.margin.simultaneous,
            "lenth": {"pse": effects.lenth.standard_error, "margin": effects.lenth.single},
            "mean": effects.responses.mean(),
            "design": {"runs": design.runs, "replications": effects.replications, "resolution": design.resolution},
            "aliases": {self.key(t): list(map(self.key, found)) for t in effects.sizes if (found := design.aliases(t))},
            "anova": self.anova.data([self.key(source.term) for source in self.anova.sources]),
            "best": [
                {"levels": {self.factors[at].name: "high" if up else "low" for at, up in cell.high.items()}}
                | {"mean": cell.mean}
                for cell in self.best_cells()[:10]
            ],
        }

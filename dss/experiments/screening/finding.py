"""What a screening found, in the names of its factors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

from dss.common.formatting import amount, counted, listing, number
from dss.models.contract import Metric
from dss.statistics.designs.anova import Anova, anova
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.prediction import Prediction, best_setting
from dss.statistics.designs.two_level import LETTERS, PlackettBurman, Term
from dss.statistics.findings import Finding, Row, Step, figure, p_is

_LISTED = 15
"""Effects in the table, unless more are significant."""
_ERROR_SOURCES = {
    "replications": "the differences between replications",
    "centre points": "the differences between centre points",
    "unused columns": "the design's unused columns",
}
_SLIGHT = 0.1
"""An effect under this share of the largest effect is called slight."""


@dataclass(frozen=True)
class FactorLevels:
    """A factor. Its levels are in words, low first."""

    name: str
    label: str
    levels: tuple[str, str]


@dataclass(frozen=True)
class CellMean:
    """The mean response at one combination of the retained factors' levels."""

    high: dict[int, bool]
    """For each retained factor, by its position, whether it is high."""
    mean: float


@dataclass(frozen=True, eq=False)
class ScreeningResult(Finding):
    """The effects of a two-level design on one response, with their analysis and its wording."""

    factors: Sequence[FactorLevels]
    response: Metric
    effects: Effects
    origin: str
    """Where the runs came from, in a sentence."""
    cautions: Sequence[str] = ()

    @cached_property
    def anova(self) -> Anova:
        """The analysis of variance in the retained factors."""
        return anova(self.effects)

    @cached_property
    def prediction(self) -> Prediction | None:
        """The best setting that the significant effects predict."""
        return best_setting(self.effects, maximise=self.response.better == "higher")

    @cached_property
    def letters(self) -> list[str]:
        """Each factor's one-letter name."""
        names = [factor.name for factor in self.factors]
        return names if all(len(name) == 1 for name in names) else list(LETTERS[: len(names)])

    def key(self, term: Term) -> str:
        """For JSON: "C:D"."""
        return ":".join(self.factors[factor].name for factor in term)

    def short(self, term: Term) -> str:
        """In letters: "CD"."""
        return "".join(self.letters[factor] for factor in term)

    def label(self, term: Term) -> str:
        """In words: "Vessels × Berths"."""
        return " × ".join(self.factors[factor].label for factor in term)

    def heading(self, term: Term) -> str:
        """Its letters, then its factors' labels if they have any and are few."""
        plain = all(self.factors[factor].label == self.letters[factor] for factor in term)
        return self.short(term) if plain or len(term) > 3 else f"{self.short(term)}: {self.label(term)}"

    def signed(self, term: Term, other: Term) -> str:
        """`other` in letters, with a minus if its column is the opposite of `term`'s."""
        design = self.effects.design
        return "−" * int(design.column(term)[0] != design.column(other)[0]) + self.short(other)

    def towards(self, better: Literal["lower", "higher"] | None) -> "ScreeningResult":
        """The same, with the best settings sought in this direction, if one is given."""
        return replace(self, response=replace(self.response, better=better or self.response.better))

    def best_cells(self) -> list[CellMean]:
        """The combinations of the retained factors that were run, best first."""
        kept = self.effects.retained
        means = self.effects.cell_means(kept) if kept else {}
        cells = [
            CellMean({factor: level > 0 for factor, level in zip(kept, levels, strict=True)}, mean)
            for levels, mean in means.items()
        ]
        return sorted(cells, key=lambda cell: cell.mean, reverse=self.response.better == "higher")

    def settings(self, high: Mapping[int, bool]) -> str:
        """Some factors' levels in words. `high` says, for each by its position, whether it is high."""
        return "; ".join(f"{self.factors[at].label}: {self.factors[at].levels[up]}" for at, up in high.items())

    def prediction_sentences(self) -> list[str]:
        """The best predicted setting, its interval, and the need for a confirming run."""
        if (best := self.prediction) is None:
            return ["No factor has shown an effect, so no setting is predicted to be better than another."]
        end, unit = "highest" if self.response.better == "higher" else "lowest", self.response.unit
        found = f"The effects predict the {end} mean, {amount(best.mean, unit, 4)}, at {self.settings(best.at_high)}."
        if best.low < best.high:
            found += f" Its 95% interval is {number(best.low, 4)} to {amount(best.high, unit, 4)}."
        return [found, "It needs a confirming run at that setting before you rely on it."]

    def curvature_sentence(self) -> str:
        """The test for curvature; empty without centre points."""
        if (gap := self.effects.curvature) is None:
            return ""
        test = "" if (p := gap.p_value()) is None else f" ({p_is(p)})"
        if gap.covers(0):
            return f"The centre points show no curvature{test}."
        size = f"{amount(abs(gap.mean), self.response.unit)} {'above' if gap.mean > 0 else 'below'}"
        return (
            f"The response is curved: at the centre it is {size} a straight line between the levels{test}. The best "
            "setting may lie between the levels, and a factor may matter although it shows no effect."
        )

    def conclusion(self, unit: str = "") -> str:
        effects, total = self.effects, counted(len(self.factors), "factor")
        if not effects.responses.std() > effects.rounding:
            rest = " but the centre points." if self._curved else ", so no factor moves it."
            return f"The response is {amount(effects.responses[0, 0], unit)} in every run{rest}"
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
        if self._curved:
            yield self.curvature_sentence()
        if not effects.responses.std() > effects.rounding:
            return
        if effects.error.source == "Lenth" and effects.design.runs < 8:
            yield "Lenth's test can show little with fewer than 8 runs. Replicate the runs."
        if not effects.error.standard_error:
            cause = "Most effects are exactly zero" if effects.error.source == "Lenth" else "The runs agree exactly"
            yield f"{cause}, so there is no noise to measure, and every effect that is not zero counts."
        elif effects.significant and abs(effects.sizes[effects.significant[0]]) <= effects.error.simultaneous_margin:
            yield (
                f"The evidence is weak: no effect passes the simultaneous margin of error, "
                f"{number(effects.error.simultaneous_margin)}, which allows for testing {len(effects.sizes):,} at once."
            )
        doubts = [
            f"{self.short(term)} from {' or '.join(map(self.short, rivals[:3]))}"
            for term in effects.significant
            if (rivals := [other for other in effects.design.aliases(term) if len(other) <= 2])
        ]
        if doubts:
            yield f"This design cannot tell {listing(doubts, 4)}. One with more runs may."
        if effects.significant and isinstance(effects.design, PlackettBurman):
            yield "In a Plackett-Burman design an interaction can pass for a main effect. Confirm these in a factorial."

    def table(self) -> list[Row]:
        terms = list(self.effects.sizes)
        return self.rows([t for at, t in enumerate(terms) if at < _LISTED or t in self.effects.significant])

    def rows(self, terms: Sequence[Term]) -> list[Row]:
        """The table's lines for any terms."""
        effects, rows = self.effects, []
        for term in terms:
            passes = abs(effects.sizes[term]) > effects.error.margin
            verdict = "yes" if term in effects.significant else "inconsistent" if passes else "no"
            row = {"Term": self.heading(term), "Effect": number(effects.sizes[term], 4), "Significant": verdict}
            if effects.design.generators:
                row["Confounded with"] = listing(self.signed(term, other) for other in effects.design.aliases(term))
            rows.append(row)
        return rows

    def generators(self) -> list[str]:
        """As in "G = BCDF"."""
        found = self.effects.design.generators
        return [f"{self.letters[factor]} = {self.signed((factor,), term)}" for factor, term in found.items()]

    def margin_sentence(self) -> str:
        """The margin of error, and where it comes from."""
        error, by_lenth = self.effects.error, number(self.effects.lenth.margin)
        if error.source == "Lenth":
            return f"Lenth's margin of error is {by_lenth}."
        own = " A larger effect is inconsistent if its own interval covers zero." * self.effects.paired
        source = _ERROR_SOURCES[error.source]
        return f"The margin of error, from {source}, is {number(error.margin)}; Lenth's is {by_lenth}.{own}"

    def steps(self) -> Iterator[Step]:
        effects, design = self.effects, self.effects.design
        yield Step("Design", ", ".join([design.describe(), *self.generators()]))
        yield Step("Effect", "mean response where the term's column is +1, less the mean where it is −1")
        for error in dict.fromkeys([effects.lenth, effects.error]):
            name, formula = error.source.capitalize(), f"se = 2 × √(error variance / {effects.responses.size:,})"
            if error is effects.lenth:
                formula = "PSE = 1.5 × median of the |effects| under 3.75 × their median"
            yield Step(f"{name}: standard error", f"{formula} = {figure(error.standard_error)}")
            t = f"t = {figure(error.t)} on {number(error.degrees)} degrees of freedom"
            yield Step(f"{name}: margin of error", f"t × standard error = {figure(error.margin)}, with {t}")
            yield Step(f"{name}: simultaneous margin of error", figure(error.simultaneous_margin))
        if gap := effects.curvature:
            yield Step("Curvature", f"mean at the centre − mean at the corners = {gap.plus_minus()}")

    @property
    def _curved(self) -> bool:
        return self.effects.curvature is not None and not self.effects.curvature.covers(0)

    def _levels(self, high: Mapping[int, bool]) -> dict[str, str]:
        return {self.factors[at].name: "high" if up else "low" for at, up in high.items()}

    def _prediction_data(self, best: Prediction) -> dict[str, Any]:
        values = {self.factors[at].name: self.factors[at].levels[up] for at, up in best.at_high.items()}
        interval = {"mean": best.mean, "low": best.low, "high": best.high}
        return {"levels": self._levels(best.at_high), "values": values, **interval, "needs_confirming_run": True}

    def data(self) -> dict[str, Any]:
        effects, design, gap = self.effects, self.effects.design, self.effects.curvature
        return {
            "effects": {self.key(term): size for term, size in effects.sizes.items()},
            "margin": effects.error.margin,
            "significant": list(map(self.key, effects.significant)),
            "simultaneous_margin": effects.error.simultaneous_margin,
            "lenth": {"pse": effects.lenth.standard_error, "margin": effects.lenth.margin},
            "mean": effects.responses.mean(),
            "design": {"runs": design.runs, "replications": effects.replications, "resolution": design.resolution},
            "aliases": {self.key(t): list(map(self.key, found)) for t in effects.sizes if (found := design.aliases(t))},
            "anova": self.anova.data([self.key(source.term) for source in self.anova.sources]),
            "best": [{"levels": self._levels(cell.high), "mean": cell.mean} for cell in self.best_cells()[:10]],
            "retained": [self.factors[at].name for at in effects.retained],
            "predicted_best": self.prediction and self._prediction_data(self.prediction),
            "curvature": gap and gap.data() | {"p": gap.p_value(), "significant": self._curved},
        }

"""How each option fares over the sampled futures, what it is worth to know more, and where each one leads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dss.common.formatting import amount
from dss.decision.additive import firsts
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats
from dss.decision.trade_offs import cost_criteria
from dss.decision.uncertainty.conditions import Clause, Condition, RuleFinder
from dss.decision.uncertainty.information import Information, value_of_information
from dss.decision.uncertainty.inputs import UncertainInput, uncertain_inputs
from dss.decision.uncertainty.regression import Effect, Term, candidate_bases, fit_effects

FEWEST_SAMPLES = 16
"""With fewer, no parameter's effect is estimated."""
WORTH_FINDING_OUT = 0.25
"""Points of score. Information that is worth less is not recommended."""
_LEAST_SHARE = 0.05
_MOST_IN_RULES = 6
_MOST_REGRESSED = 30
_CURRENCY_SIGNS = "$€£¥₹"


@dataclass(frozen=True)
class OptionOutlook:
    """One option over the sampled futures."""

    score: float
    """Its expected score."""
    leads: float
    """The share of samples in which it is the best of the options that meet the limits. Ties are shared."""
    regret: float
    """How far it is behind a sample's best option, on average."""
    low: float
    """Nine samples in ten give it a score from `low` to `high`."""
    high: float
    breaks: float
    """The share of samples in which it breaks a hard limit."""


@dataclass(frozen=True, eq=False, repr=False)
class UncertaintyAnalysis:
    """What the sampled futures say about a ranking. Each part is computed when it is first used."""

    ranking: Ranking

    @property
    def samples(self) -> int:
        """How many futures were sampled."""
        return len(self.ranking.sample_numbers)

    @property
    def inputs(self) -> dict[str, UncertainInput]:
        """The parameters that differ between samples, by key."""
        return {each.key: each for each in self.ranking.cached(uncertain_inputs)}

    @property
    def labels(self) -> dict[str, str]:
        """What to call each of those parameters."""
        return {key: each.label for key, each in self.inputs.items()}

    @cached_property
    def lead_shares(self) -> Floats:
        """[sample, option]: 1 for the sample's best option, shared among any that tie."""
        return firsts(self.ranking.sample_scores, self.ranking.contenders)

    @cached_property
    def options(self) -> dict[str, OptionOutlook]:
        """Each option's figures, in the order of the ranking."""
        ranking, scores = self.ranking, self.ranking.sample_scores
        regrets = np.maximum(scores[:, ranking.contenders].max(axis=1, keepdims=True) - scores, 0).mean(axis=0)
        leads, breaks = self.lead_shares.mean(axis=0), ranking.sample_breaches.mean(axis=0)
        figures = np.array([ranking.option_scores, leads, regrets, *np.quantile(scores, [0.05, 0.95], axis=0), breaks])
        return {ranking.options[o]: OptionOutlook(*figures[:, o].tolist()) for o in ranking.order}

    @cached_property
    def information(self) -> Information:
        """What it is worth to know the parameters before choosing among the options that meet the limits."""
        halves = self.ranking.half_scores
        halves = None if halves is None else self._relative(halves)
        scores, keys = self._relative(self.ranking.sample_scores), list(self.ranking.results.sample_values)
        return value_of_information(scores, halves, self._effects, keys)

    @property
    def most_valuable(self) -> str | None:
        """The key of the parameter to find out first; None if none is worth the trouble."""
        worth = self.information.parameters
        return next((key for key, points in worth.items() if points >= WORTH_FINDING_OUT), None)

    @cached_property
    def conditions(self) -> list[Condition]:
        """A rule for each option that leads often, where its leads follow a pattern."""
        if not (inputs := [self.inputs[key] for key in self.influential[:_MOST_IN_RULES]]):
            return []
        finder, ranking = RuleFinder(inputs), self.ranking
        leads = {ranking.options[o]: self.lead_shares[:, o] > 0 for o in ranking.order}
        often = (option for option, led in leads.items() if led.mean() >= _LEAST_SHARE and not led.all())
        return [found for option in often if (found := finder.condition(option, leads[option]))]

    @cached_property
    def influential(self) -> list[str]:
        """The keys of the parameters that change how the options compare, the strongest first."""
        sizes: dict[str, float] = {}
        for term, effect in self._effects.items():
            for key in term:
                sizes[key] = sizes.get(key, 0.0) + float((effect.fitted**2).sum())
        return sorted(sizes, key=lambda key: (-self.information.parameters[key], -sizes[key]))

    @cached_property
    def price(self) -> tuple[str, float, str] | None:
        """A cost criterion on a straight line, how much of it one point of score is worth, and its unit."""
        costs, found = cost_criteria(self.ranking), []
        for scale, weight in zip(self.ranking.scales, self.ranking.weights.tolist(), strict=True):
            money = any(sign in scale.unit for sign in _CURRENCY_SIGNS)
            if weight > 0 and scale.linear and (money or (scale.name in costs and not scale.criterion.judged)):
                found.append(
                    (not money, scale.name not in costs, scale.name, abs(scale.span) / (100 * weight), scale.unit)
                )
        return min(found, key=lambda each: each[:2])[2:] if found else None

    def money(self, points: float) -> str:
        """Points of score as an amount of the cost criterion; empty if no cost is linear."""
        return amount(float(f"{points * self.price[1]:.2g}"), self.price[2]) if self.price else ""

    def to_json(self) -> dict[str, Any]:
        """As `dss sensitivity --json` prints it."""
        information: dict[str, Any] = {"all": self.information.all, "parameters": dict(self.information.parameters)}
        if self.price:
            information["price"] = dict(zip(("criterion", "per_point", "unit"), self.price, strict=True))
        return {
            "samples": self.samples,
            "options": {option: dict(vars(outlook)) for option, outlook in self.options.items()},
            "information": information,
            "conditions": [vars(each) | {"when": dict(map(_clause_json, each.when))} for each in self.conditions],
        }

    def __repr__(self) -> str:
        leads = self.options[self.ranking.leader].leads
        return f"<Uncertainty over {self.samples:,} samples: the leader is best in {leads:.0%}>"

    @cached_property
    def _rivals(self) -> list[int]:
        """The options that lead most often, and the leader. Information could bring no other to the front."""
        shares = self.lead_shares.mean(axis=0)
        often = np.argsort(-shares, kind="stable")[:_MOST_REGRESSED]
        return sorted({self.ranking.order[0], *often[shares[often] > 0].tolist()})

    def _relative(self, scores: Floats) -> Floats:
        """The rivals' scores less their mean in each sample. What moves all alike cannot change the choice."""
        return np.asarray(scores[..., self._rivals] - scores[..., self._rivals].mean(axis=-1, keepdims=True))

    @cached_property
    def _effects(self) -> Mapping[Term, Effect]:
        if self.samples < FEWEST_SAMPLES or len(self._rivals) < 2:
            return {}
        return fit_effects(self._relative(self.ranking.sample_scores), self.ranking.cached(_bases))


def analyse_uncertainty(ranking: Ranking) -> UncertaintyAnalysis | None:
    """The analysis of a ranking's sampled futures; None if it has none."""
    return UncertaintyAnalysis(ranking) if len(ranking.sample_numbers) else None


def _bases(ranking: Ranking) -> dict[Term, list[Floats]]:
    return candidate_bases(ranking.cached(uncertain_inputs))


def _clause_json(clause: Clause) -> tuple[str, dict[str, Any]]:
    ends = dict(zip(("low", "high"), clause.span, strict=True))
    return clause.input.key, {"levels": clause.levels} if clause.positions else ends

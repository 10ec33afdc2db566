"""The advice: which option, how firmly, and what it does not cover."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from dss.common.formatting import counted, listing
from dss.decision.acceptability import Acceptability
from dss.decision.comparison_checks import AdviceWarning, comparison_warnings
from dss.decision.groups import Group
from dss.decision.noise import SURE, Noise
from dss.decision.ranking import Ranking
from dss.models.parameters import settings
from dss.study.alternatives import alternatives, overlap

Verdict = Literal["firm", "leaning", "open", "none"]

LIKELY = 0.9
"""Under this chance, a leader that has a rival cannot be told from it."""
SWINGS_AGREE = 0.95
"""The share of nearby swings under which a firm leader must stay first."""


@dataclass(frozen=True)
class Advice:
    """What to choose, and how far that can be trusted."""

    option: str | None
    """The best guess. None if no option meets the hard limits."""
    verdict: Verdict
    chance: float | None
    """That `option` is the best that meets the limits, on expected score. None if noise cannot be estimated."""
    contenders: list[str]
    """The options that could be the best, `option` first."""
    covers: list[str]
    """What the advice allows for, and what it does not."""
    warnings: list[AdviceWarning]
    caveat: str
    """The study's own."""

    @property
    def undermining(self) -> AdviceWarning | None:
        """The first warning that keeps the verdict from being firm."""
        return next((warning for warning in self.warnings if warning.undermines), None)

    def to_json(self) -> dict[str, Any]:
        """As `dss run --json` gives it."""
        return vars(self) | {"warnings": [{"kind": warning.kind, "text": warning.text} for warning in self.warnings]}


def advise(
    ranking: Ranking, noise: Noise | None, nearby: Acceptability, stakeholders: Group | None, sequential: bool = False
) -> Advice:
    """Give the verdict. `nearby` holds each option's ranks under slightly different swings."""
    warnings = [w for w in comparison_warnings(ranking) if not (sequential and w.kind == "unequal_replications")]
    leader = ranking.order[0]
    covers, caveat = _covers(ranking, noise), ranking.study.caveat
    if ranking.leader in ranking.ruled_out:
        return Advice(None, "none", None, [], covers, warnings, caveat)
    chance = float(noise.chance[leader]) if noise else None
    tied = [o for o in ranking.order if ranking.option_ranks[o] == 1]
    close = list(dict.fromkeys(tied + (_plausible(noise, leader) if noise else [])))
    preferred = []
    if nearby.shares[leader, 0] < SWINGS_AGREE:
        rivals = sorted(ranking.order[1:], key=lambda o: -nearby.shares[o, 0])
        preferred = rivals[:1] + [o for o in rivals[1:] if nearby.shares[o, 0] > 1 - SWINGS_AGREE]
    if stakeholders and 2 * len(stakeholders.dissenters) >= len(stakeholders.rankings):
        preferred += [ranking.options.index(option) for option in stakeholders.dissenters.values()]
    verdict: Verdict = "firm"
    if len(tied) > 1 or (len(close) > 1 and chance is not None and chance < LIKELY):
        verdict = "open"
    elif (noise and noise.too_close) or preferred or any(warning.undermines for warning in warnings):
        verdict = "leaning"
    contenders = [ranking.options[o] for o in dict.fromkeys(close + preferred)]
    return Advice(ranking.leader, verdict, chance, contenders, covers, warnings, caveat)


def _plausible(noise: Noise, leader: int) -> list[int]:
    """The leader, and the fewest others that leave under a 5% chance to all the rest."""
    rivals = [int(o) for o in np.argsort(-noise.chance, kind="stable") if o != leader]
    left = np.cumsum(noise.chance[rivals][::-1])[::-1]
    return [leader, *(o for o, rest in zip(rivals, left, strict=True) if rest > 1 - SURE + 1e-9)]


def _covers(ranking: Ranking, noise: Noise | None) -> list[str]:
    study, samples, lines = ranking.study, len(ranking.sample_numbers), []
    judged = [scale.criterion for scale in ranking.scales if scale.criterion.judged]
    counts = noise.posterior.counts[noise.posterior.counts > 1] if noise else np.empty(0)
    limits = ", in the scores and in the hard limits" * bool(study.limits)
    if samples:
        inputs = counted(len(ranking.results.sample_values), "uncertain input")
        lines.append(f"It allows for {inputs} and simulation noise{limits}, over {counted(samples, 'sampled future')}.")
    elif counts.size:
        runs = f"{counts.min():,}" + f" to {counts.max():,}" * bool(np.ptp(counts))
        lines.append(f"It allows for simulation noise{limits}, as seen in {runs} replications of each option.")
        if counts.min() < 10:
            lines.append("So few replications can miss a rare event altogether, and the chance cannot allow for that.")
    elif len(judged) < len(ranking.scales):
        lines.append("It does not allow for simulation noise: each figure is taken as exact.")
    if exact := [f"'{criterion.name}'" for criterion in judged if not criterion.uncertain]:
        lines.append(f"The judged scores on {listing(exact, 3)} are taken as exact.")
    if doubted := [f"'{criterion.name}'" for criterion in judged if criterion.uncertain]:
        lines.append(f"It allows for the stated doubt in the judged scores on {listing(doubted, 3)}.")
    if study.model and (assumed := ranking.cached(_assumed_inputs)):
        inputs = counted(assumed, "other assumed input" if samples else "assumed input")
        lines.append(
            f"It does not cover error in the model's {inputs}"
            + ": the study has no uncertainties" * (not samples)
            + "."
        )
    source = "the model is" if study.model else "the figures are" if study.table else "the judgements are"
    return [*lines, f"It does not cover options or criteria that were left out, or whether {source} true to life."]


def _assumed_inputs(ranking: Ranking) -> int:
    """How many of the model's parameters are neither published, nor chosen by the options, nor sampled."""
    study = ranking.study
    varied = [
        *study.uncertainties,
        *(key for part in (study.options, study.futures) for item in part for key in item.parameters),
    ]
    first = alternatives(study.model_copy(update={"options": study.options[:1], "futures": study.futures[:1]}))[0]
    return sum(
        setting.published is not True and not any(overlap(setting.key, key) for key in set(varied))
        for setting in settings(first.parameters)
        if setting.kind in ("number", "integer", "quantity") and setting.value is not None
    )

"""The advice in words. The command, the pages and the reports all show this one wording. All text is plain."""

from dataclasses import dataclass
from functools import cached_property

from dss.common.formatting import listing, percent, quoted
from dss.decision.advice import LIKELY, SWINGS_AGREE
from dss.decision.decision import BAND, Decision
from dss.decision.noise import NEGLIGIBLE, SURE, Noise, unknown_noise
from dss.wording import sentences, uncertainty

MEANINGS = {
    "firm": "the lead holds against noise and other swings",
    "leaning": "a best guess, which could be overturned",
    "open": "the leaders cannot be told apart",
    "none": "no option meets the hard limits",
}
"""What each verdict means."""


@dataclass(frozen=True, eq=False)
class WordedAdvice:
    """Every sentence of the advice, each made when it is first used. What does not apply to a study is empty."""

    decision: Decision

    @property
    def verdict(self) -> str:
        """A label: "Firm", "Leaning", "Open" or "No option"."""
        return self.decision.advice.verdict.capitalize() if self.decision.advice.option else "No option"

    @property
    def recommendation(self) -> str:
        """The answer, in one sentence."""
        return recommendation(self.decision)

    @property
    def answer(self) -> str:
        """The same with the verdict."""
        return answer(self.decision)

    @property
    def margin(self) -> str:
        """Who leads, and by how much."""
        return sentences.headline(self.decision.ranking)

    @cached_property
    def noise(self) -> str:
        """The chance that the leader is the best, and what would settle it."""
        return certainty(self.decision)

    @property
    def assumptions(self) -> list[str]:
        """What the answer hangs on among the uncertain inputs."""
        makers = (uncertainty.leads_sentence, uncertainty.breaks_sentence, uncertainty.information_sentence)
        sampled = self.decision.uncertainty
        return [line for make in makers if (line := make(sampled))] if sampled else []

    @property
    def next_step(self) -> str:
        """The one of those that says what to find out before choosing, if anything is worth it."""
        sampled = self.decision.uncertainty
        return uncertainty.information_sentence(sampled) if sampled and sampled.most_valuable else ""

    @property
    def conditions(self) -> list[str]:
        """Under which uncertain inputs each contender leads."""
        return uncertainty.condition_sentences(self.decision.uncertainty) if self.decision.uncertainty else []

    @property
    def preferences(self) -> list[str]:
        """Whether nearby swings, and the stakeholders, agree."""
        return _preferences(self.decision)

    @property
    def confidence(self) -> list[str]:
        """The three kinds of doubt, in order."""
        return [*filter(None, [self.noise]), *self.assumptions, *self.preferences]

    @property
    def warnings(self) -> list[str]:
        """The warnings, those that undermine the comparison first."""
        return [warning.text for warning in self.decision.advice.warnings]

    @property
    def caveat(self) -> str:
        """The study's own."""
        return self.decision.advice.caveat

    @property
    def cautions(self) -> list[str]:
        """What must stand beside the recommendation: the caveat and the warnings."""
        return [*filter(None, [self.caveat]), *self.warnings]

    @property
    def covers(self) -> list[str]:
        """What the advice allows for, and what it does not."""
        return self.decision.advice.covers


def word_advice(decision: Decision) -> WordedAdvice:
    """The advice in words."""
    return WordedAdvice(decision)


def answer(decision: Decision) -> str:
    """The recommendation with its verdict."""
    verdict = f" (Verdict: {decision.advice.verdict}.)" if decision.advice.option else ""
    return recommendation(decision) + verdict


def recommendation(decision: Decision) -> str:
    """The answer in one sentence, with the main reason if it is not firm. Quick enough for a slider's redraw."""
    advice, ranking, noise = decision.advice, decision.ranking, decision.noise
    if advice.option is None:
        return "No option can be recommended: each breaks a hard limit."
    if advice.verdict == "firm" and len(ranking.options) == 1:
        return f"{quoted(advice.option)} is the only option, so nothing has been compared."
    if advice.verdict == "firm":
        on_average = ", as the best on average over the sampled futures" * bool(len(ranking.sample_numbers))
        return f"We recommend {quoted(advice.option)}{on_average}."
    tied = [ranking.options[o] for o in ranking.order if ranking.option_ranks[o] == 1]
    if len(tied) > 1:
        return f"{listing(map(quoted, tied))} score the same."
    if advice.verdict == "open":
        near_limit = noise is not None and noise.within_limits[ranking.order[0]] < LIKELY
        why = f": {quoted(advice.option)} may break a hard limit" * bool(near_limit)
        return f"Too close to call between {listing(map(quoted, advice.contenders), 4)}{why}."
    if undermining := advice.undermining:
        reason = _UNDERMINED[undermining.kind]
    elif noise and noise.too_close:
        unsure_of_limit = noise.within_limits[ranking.order[0]] < SURE or len(advice.contenders) < 2
        reason = (
            "it may break a hard limit" if unsure_of_limit else f"{quoted(advice.contenders[1])} could yet prove better"
        )
    elif decision.sensitivity.nearby.shares[ranking.order[0], 0] >= SWINGS_AGREE:
        reason = "half or more of the stakeholders prefer another option"
    else:
        reason = f"slightly different swings favour {quoted(advice.contenders[1])}"
    return f"{quoted(advice.option)} is the best guess, but {reason}."


_UNDERMINED = {
    "unequal_conditions": "the options were not compared under the same conditions",
    "table_reading": "nobody has confirmed how the table was read",
    "failed_replications": "some replications failed",
    "missing_values": "some figures are missing",
    "censored_results": "its figures leave out those who were lost or did not finish",
    "unknown_noise": "simulation noise is unknown",
    "range_is_noise": "its lead rests on a difference that may be only noise",
    "beyond_range": "its lead rests on a value function that ends too soon",
}


def certainty(decision: Decision) -> str:
    """The chance that the leader is the best option, and what would settle it."""
    ranking, noise = decision.ranking, decision.noise
    if noise is None:
        unknown = unknown_noise(ranking)
        return "Simulation noise cannot be estimated, so no chance is given." if unknown else ""
    leader, allowing = ranking.order[0], f"Allowing for {_sources(noise)}"
    if decision.advice.verdict == "none":
        nearest = int(noise.within_limits.argmax())
        odds = sentences.chance(noise.within_limits[nearest])
        name = quoted(ranking.options[nearest])
        return f"{allowing}, {name} is the likeliest to meet the limits, with a chance of {odds}."
    best = "the best option" + " within the limits" * bool(ranking.bounds)
    best += sentences.on_average(ranking)
    parts = [
        f"{allowing}, the chance that {quoted(ranking.leader)} is {best} is {sentences.chance(noise.chance[leader])}."
    ]
    if undermining := decision.advice.undermining:
        parts.append(f"That takes the scores as they stand, although {_UNDERMINED[undermining.kind]}.")
    if noise.within_limits[leader] < SURE:
        parts.append(f"The chance that it meets the limits is {sentences.chance(noise.within_limits[leader])}.")
    rival = next((name for name in decision.advice.contenders if name in ranking.ruled_out), None)
    if rival:
        odds = sentences.chance(noise.within_limits[ranking.options.index(rival)])
        parts.append(f"{quoted(rival)} is ruled out, but its chance of meeting the limits is {odds}.")
    return " ".join([*parts, _next_step(noise)] if noise.too_close else parts)


def _sources(noise: Noise) -> str:
    judged = any(scale.criterion.uncertain for scale in noise.ranking.scales)
    if judged and not noise.simulated:
        return "the doubt in the judged scores"
    simulation = "sampling and simulation noise" if len(noise.ranking.sample_numbers) else "simulation noise"
    return simulation + " and the doubt in the judged scores" * judged


def _next_step(noise: Noise) -> str:
    unit = "sampled futures" if len(noise.ranking.sample_numbers) else "replications"
    if noise.as_good_as_equal:
        return f"The leaders are as good as equal: choosing it is unlikely to lose {NEGLIGIBLE} points."
    if likely := noise.enough_for(0.5):
        if noise.needed:
            span = " to ".join(f"{count:,}" for count in sorted({likely, noise.needed}))
            return f"Settling it is likely to take {span} {unit} in all."
        return f"Settling it may take {likely:,} {unit} in all, or far more."
    if any(scale.criterion.uncertain for scale in noise.ranking.scales):
        return "Narrower judged scores would help to separate them."
    return f"No number of {unit} can be named that is likely to settle it."


def _preferences(decision: Decision) -> list[str]:
    ranking, sensitivity, lines = decision.ranking, decision.sensitivity, []
    if ranking.runner_up is None or decision.advice.verdict == "none":
        return []
    if len(ranking.criteria) > 1:
        firsts = sensitivity.nearby.shares[:, 0]
        share, rival = firsts[ranking.order[0]], max(ranking.order[1:], key=firsts.__getitem__)
        other = f", and {quoted(ranking.options[rival])} in {sentences.chance(firsts[rival])}" * bool(
            share < SWINGS_AGREE
        )
        off = f"If every swing may be off by {percent(BAND)}"
        lines.append(f"{off}, {quoted(ranking.leader)} comes first in {sentences.chance(share)} of cases{other}.")
    if sensitivity.stakeholders:
        lines.append(sentences.agreement(sensitivity.stakeholders))
    return lines

"""Variants of a listed option, scored on frozen ranges so that they move nobody else's score."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.common import formatting
from dss.common.formatting import listing, percent
from dss.decision.additive import TIE
from dss.decision.decision import decision_of
from dss.decision.noise import SURE
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.experiments.shorthand import spelt_out
from dss.study.alternatives import alternatives, overlap
from dss.study.edits import merged, unused_name, with_option
from dss.study.schema import Option, Study

Changes = Mapping[str, Any]
"""Parameters, by plain or dotted key, that differ from an option's."""


@dataclass(frozen=True)
class Variant:
    """An option that is made by changing another."""

    name: str
    changes: Changes
    note: str = ""


def option_named(study: Study, name: str) -> Option:
    return next(option for option in study.options if option.name == name)


def ready_for(study: Study, base: str, keys: Iterable[str]) -> Study:
    """The same study, with any shorthand that stands in the way of setting `keys` in `base` written in full."""
    option = option_named(study, base)
    whole = spelt_out(alternatives(study.model_copy(update={"options": (option,)}))[0], keys)
    if not whole:
        return study
    # What the option does not set goes to the shared parameters, where it pins no uncertainty.
    own = {key: value for key, value in whole.items() if any(overlap(key, other) for other in option.parameters)}
    edited = dict(option) | {"parameters": merged(option.parameters, own)}
    return study.changed(
        parameters=merged(study.parameters, {key: value for key, value in whole.items() if key not in own}),
        options=[edited if other is option else other for other in study.options],
    )


def only(study: Study, base: str, variants: Iterable[Variant]) -> Study:
    """The study, which is `ready_for` them, with nothing but variants of the option `base` and its judged scores.

    It is not checked as a whole, since a search makes thousands.
    """
    parameters = option_named(study, base).parameters
    options = tuple(Option.model_construct(name=v.name, parameters=merged(parameters, v.changes)) for v in variants)
    criteria = tuple(
        c.model_copy(update={"scores": {option.name: c.scores[base] for option in options}}) if c.scores else c
        for c in study.criteria
    )
    return study.model_copy(update={"options": options, "criteria": criteria})


def with_variants(study: Study, ranking: Ranking, base: str, variants: Iterable[Variant]) -> Study:
    """Add variants of the option `base` to the study. The ranges are frozen where `ranking` has them."""
    variants = list(variants)
    study = ready_for(frozen(study, ranking), base, {key: 0 for variant in variants for key in variant.changes})
    parameters = option_named(study, base).parameters
    for variant in variants:
        name = unused_name(variant.name.strip(), (option.name for option in study.options))
        study = with_option(study, name, merged(parameters, variant.changes), base, variant.note)
    return study


def gap(score: float, other: float, name: str) -> str:
    """As in "2.5 ahead of Scenario 1". A difference is never rounded to nothing."""
    if abs(score - other) <= TIE:
        return f"level with {formatting.quoted(name)}"
    return f"{formatting.gap(score - other)} {'ahead of' if score > other else 'behind'} {formatting.quoted(name)}"


def doubts(ranking: Ranking, option: str, other: str) -> list[str]:
    """Where noise leaves it open whether `option` meets the hard limits, or which of the two scores more.

    The chances come from the draws that the advice uses.
    """
    if (noise := decision_of(ranking).noise) is None:
        return []
    own, rival = ranking.options.index(option), ranking.options.index(other)
    found = []
    if 1 - SURE < (within := float(noise.within_limits[own])) < SURE:
        found.append(f"It is near a hard limit: the chance that it meets them all is {percent(within)}.")
    lead = noise.scores[:, own] - noise.scores[:, rival]
    if np.abs(lead).max() > TIE and 1 - SURE < (ahead := float(np.mean(lead > 0))) < SURE:
        found.append(f"The gap is within the noise: the chance that it is truly ahead of {other} is {percent(ahead)}.")
    return found


def unfair_note(labels: Iterable[str]) -> list[str]:
    """The warning for a variant that changes conditions which nobody chooses. Empty if `labels` is."""
    names = listing(f"'{label}'" for label in labels)
    text = f"Not a fair comparison: this changes {names}, which nobody chooses, and the other options do not."
    return [text] * bool(names)


def judged_note(study: Study, base: str) -> list[str]:
    """The remark that variants borrow their judged scores. Empty if the study has none."""
    names = listing(f"'{criterion.name}'" for criterion in study.criteria if criterion.judged)
    return [f"On {names}, which people judge, anything new has the scores of {base}."] * bool(names)


def beyond_ranges(ranking: Ranking, option: str) -> list[str]:
    """What the score cannot see of an option: value functions are flat beyond their ends."""
    past: dict[str, list[str]] = {"best": [], "worst": [], "none": []}
    for index, scale in enumerate(ranking.scales):
        if scale.categorical or scale.criterion.judged or not ranking.weights[index]:
            continue
        level = float(ranking.option_level(ranking.options.index(option), index))
        if not scale.span:
            past["none"] += [scale.name] * (abs(level - float(scale.best)) > 1e-9 * abs(level))
        elif scale.function.points is None and abs((level - float(scale.worst)) / scale.span - 0.5) > 0.51:
            end = "best" if (level - float(scale.worst)) / scale.span > 0 else "worst"
            past[end].append(f"{scale.name} ({scale.shown(level)})")
    wordings = {
        "worst": "Worse than the worst end of its range, and losing nothing more for it: {}.",
        "best": "Better than the best end of its range, and gaining nothing more for it: {}.",
        "none": "The listed options give no range to score on: {}. Give the value function fixed ends.",
    }
    return [wording.format(listing(past[end])) for end, wording in wordings.items() if past[end]]

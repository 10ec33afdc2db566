"""Variants of a listed option, scored on frozen ranges so that they move nobody else's score."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from dss.common.errors import InputError
from dss.common.formatting import LEAST_GAP, listing
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.decision.scoring import rank
from dss.results.table import Results
from dss.simulation.runner import Execution, replicate
from dss.study.alternatives import alternatives
from dss.study.checks import check_runnable
from dss.study.edits import merged, unused_name, with_option
from dss.study.schema import Option, Study

Changes = Mapping[str, Any]
"""Parameters, by plain or dotted key, that differ from an option's."""

TRIAL = "Trial"


@dataclass(frozen=True)
class Variant:
    name: str
    changes: Changes
    note: str = ""


def option_named(study: Study, name: str) -> Option:
    return next(option for option in study.options if option.name == name)


def only(study: Study, base: str, variants: Iterable[Variant]) -> Study:
    """The study with nothing but variants of the option `base`, which lends them its judged scores.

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
    study, parameters = frozen(study, ranking), option_named(study, base).parameters
    for variant in variants:
        name = unused_name(variant.name.strip(), (option.name for option in study.options))
        study = with_option(study, name, merged(parameters, variant.changes), base, variant.note)
    return study


def run_trial(study: Study, base: str, changes: Changes, execution: Execution | None = None) -> Results:
    """The replications of one variant, on the random numbers that the study's options met."""
    some = alternatives(only(study, base, [Variant(TRIAL, changes)]))
    check_runnable(study, some)
    results = replicate(study, some, range(1, study.run.replications + 1), study.run.seed, execution)
    if not all(results.runs.values()):
        raise InputError(f"no replication succeeded. {results.failures[0]}")
    return results


def with_trial(ranking: Ranking, base: str, changes: Changes, trial: Results) -> Ranking:
    """`ranking`, with the trial as its last option."""
    study, listed = with_variants(ranking.study, ranking, base, [Variant(TRIAL, changes)]), ranking.results
    runs = {**listed.runs, **{(study.options[-1].name, future): runs for (_, future), runs in trial.runs.items()}}
    results = Results(runs, {**trial.metrics, **listed.metrics}, listed.seed, listed.failures + trial.failures)
    return rank(study, results).reweighted(dict(zip(ranking.criteria, ranking.swings.tolist(), strict=True)))


def standing(ranking: Ranking, base: str) -> list[str]:
    """Where the trial, which is the last option, stands among the others."""
    trial, score = ranking.options[-1], float(ranking.option_scores[-1])
    if trial in ranking.ruled_out:
        return [f"The trial scores {score:.1f}, but breaks a hard limit.", f"{ranking.ruled_out[trial][0]}."]
    best = next(ranking.options[index] for index in ranking.order if ranking.options[index] != trial)
    place = int(ranking.option_ranks[-1])
    opening = "leads" if place == 1 else f"ranks {place} of {len(ranking.options)}"
    found = [f"The trial {opening} with {score:.1f}, {gap(score, ranking.score(best), best)}."]
    if best in ranking.ruled_out:
        found = [f"The trial scores {score:.1f}, and is the only option within the hard limits."]
    return found + [f"It is {gap(score, ranking.score(base), base)}, which it started from."] * (base != best)


def gap(score: float, other: float, name: str) -> str:
    if abs(score - other) < LEAST_GAP:
        return f"level with {name}"
    return f"{abs(score - other):.1f} {'ahead of' if score > other else 'behind'} {name}"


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

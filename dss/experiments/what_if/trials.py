"""A what-if: one variant of a listed option, ranked among the others, with any uncertainties held for all alike."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import listing, quoted
from dss.decision.comparison_checks import unequal_conditions
from dss.decision.decision import decision_of
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.decision.scoring import rank
from dss.experiments.variants import (
    Changes,
    Variant,
    beyond_ranges,
    doubts,
    gap,
    judged_note,
    only,
    ready_for,
    unfair_note,
    with_variants,
)
from dss.experiments.what_if.slider_ranges import SliderRange, uncertainty_ranges
from dss.results.table import Results
from dss.simulation.runner import Execution, replicate
from dss.study.alternatives import alternatives
from dss.study.checks import check_runnable
from dss.study.edits import with_run, with_uncertainties
from dss.study.schema import Study
from dss.wording.advice import certainty, recommendation

TRIAL = "Trial"
_FIRST_SAMPLES = 2


@dataclass(frozen=True, eq=False)
class WhatIf:
    """A what-if's ranking, with the question that it answers."""

    base: str
    changes: Changes
    held: Changes
    """The uncertainties that are held at one value."""
    original: Ranking
    """The study's own ranking."""
    listed: Ranking
    """The listed options, with those uncertainties held."""
    ranking: Ranking
    """The same, with the trial as its last option if it `has_trial`."""

    @property
    def has_trial(self) -> bool:
        """False if uncertainties are held and nothing else is changed."""
        return self.ranking is not self.listed

    @property
    def first_look(self) -> bool:
        """Whether it rests on fewer sampled futures than the study has."""
        return self.listed.study.sample_count < self.original.study.sample_count

    @property
    def sentences(self) -> list[str]:
        """The answer, then what qualifies it. A first look gives no advice."""
        sliders = self.original.cached(_uncertainty_ranges) if self.held else {}
        known = listing(f"'{sliders[key].label}' is {sliders[key].shown(value)}" for key, value in self.held.items())
        samples = f"{self.listed.study.sample_count:,} of the {self.original.study.sample_count:,} sampled futures"
        rough = [f"This is a first look, on {samples}."] * self.first_look
        if rough and not self.has_trial:
            return [f"If {known}: {quoted(self.listed.leader)} scores highest so far.", *rough]
        if not self.has_trial:
            decision = decision_of(self.listed)
            return [f"If {known}: {recommendation(decision)}", certainty(decision)]
        if not self.changes:
            score = self.original.score(self.base)
            return [f"Move a slider to try a change to {quoted(self.base)}, which scores {score:.1f}."]
        return [*standing(self.ranking, self.base), *[f"For every option, {known}."] * bool(known), *rough]

    def warnings(self, sliders: Mapping[str, SliderRange]) -> list[str]:
        """Why the trial and the listed options are not compared fairly, if they are not. `sliders` are the base's."""
        own = unfair_note(sliders[key].label for key in self.changes if key in sliders and sliders[key].external)
        return own or [warning.text for warning in self.original.cached(unequal_conditions) if self.changes]

    @property
    def notes(self) -> list[str]:
        """What the scores cannot see."""
        unseen = beyond_ranges(self.ranking, self.ranking.options[-1]) if self.has_trial else []
        unseen += judged_note(self.ranking.study, self.base) if self.changes else []
        return [*unseen, *self.ranking.results.failure_notes(), self.ranking.study.caveat]


def what_if(
    ranking: Ranking,
    base: str,
    changes: Changes,
    held: Changes,
    execution: Execution | None = None,
    *,
    previous: WhatIf | None = None,
    seconds: float = math.inf,
) -> WhatIf:
    """Rank a variant of the option `base` among the others, on the ranges and swings of `ranking`.

    Each uncertainty in `held` has that value for every option. The runs of `previous` are used again where they apply.
    If all the sampled futures would take longer than `seconds`, the answer is a first look on fewer.
    """
    listed, deadline = ranking, time.monotonic() + seconds
    if previous and previous.held == held and previous.original is ranking and not previous.first_look:
        listed = previous.listed
    elif held:
        study = holding(frozen(ranking.study, ranking), held)
        listed = _on_samples(study, _run(study, execution, deadline), ranking)
    if held and not changes:
        return WhatIf(base, changes, held, ranking, listed, listed)
    trial = run_trial(
        listed.study, base, changes, execution, math.inf if listed.study.run != ranking.study.run else deadline
    )
    if 0 < (count := trial.sample_count) < listed.study.sample_count:
        runs = {pair: own.select(np.asarray(own.samples) <= count) for pair, own in listed.results.runs.items()}
        listed = _on_samples(frozen(listed.study, listed), replace(listed.results, runs=runs), ranking)
    return WhatIf(base, changes, held, ranking, listed, with_trial(listed, base, changes, trial))


def holding(study: Study, held: Changes) -> Study:
    """The study with some uncertainties held at one value for every option. The others keep their samples."""
    constants = {
        key: {"levels": [value]} if study.uncertainties[key].levels else {"distribution": "constant", "value": value}
        for key, value in held.items()
    }
    return with_uncertainties(study, study.uncertainties | constants)


def run_trial(
    study: Study, base: str, changes: Changes, execution: Execution | None = None, deadline: float = math.inf
) -> Results:
    """The replications of one variant, on the samples and random numbers that the study's options met."""
    return _run(only(ready_for(study, base, changes), base, [Variant(TRIAL, changes)]), execution, deadline)


def with_trial(ranking: Ranking, base: str, changes: Changes, trial: Results) -> Ranking:
    """`ranking`, with the trial as its last option."""
    study = with_variants(ranking.study, ranking, base, [Variant(TRIAL, changes)])
    name = study.options[-1].name
    renamed = replace(
        trial,
        runs={(name, future): runs for (_, future), runs in trial.runs.items()},
        failures=tuple(replace(failure, option=name) for failure in trial.failures),
    )
    return rank(study, ranking.results.merged(renamed)).reweighted(ranking.swing_of)


def standing(ranking: Ranking, base: str) -> list[str]:
    """Where the trial, which is the last option, stands among the others, and how sure that is."""
    trial, score = ranking.options[-1], float(ranking.option_scores[-1])
    best = next(ranking.options[index] for index in ranking.order if ranking.options[index] != trial)
    if trial in ranking.ruled_out:
        broken = [f"The trial scores {score:.1f}, but breaks a hard limit.", f"{ranking.ruled_out[trial][0]}."]
        return broken + doubts(ranking, trial, trial)
    if best in ranking.ruled_out:
        alone = f"The trial scores {score:.1f}, and is the only option within the hard limits."
        return [alone, *doubts(ranking, trial, trial)]
    place = int(ranking.option_ranks[-1])
    opening = "leads" if place == 1 else f"ranks {place} of {len(ranking.options)}"
    found = [f"The trial {opening} with {score:.1f}, {gap(score, ranking.score(best), best)}."]
    found += [f"It is {gap(score, ranking.score(base), base)}, which it started from."] * (base != best)
    return found + doubts(ranking, trial, best)


def _uncertainty_ranges(ranking: Ranking) -> dict[str, SliderRange]:
    return uncertainty_ranges(ranking.study)


def _on_samples(study: Study, results: Results, original: Ranking) -> Ranking:
    return rank(with_run(study, samples=results.sample_count), results).reweighted(original.swing_of)


def _run(study: Study, execution: Execution | None, deadline: float) -> Results:
    """The study's options. Sampled futures are added, in powers of two, for as long as they fit before `deadline`."""
    some, numbers, total = alternatives(study), range(1, study.run.replications + 1), study.sample_count
    check_runnable(study, some)
    results, done, upto = (
        Results({}, {}, study.run.seed),
        0,
        total if deadline == math.inf else min(total, _FIRST_SAMPLES),
    )
    while upto > done or not results.runs:
        started, samples = time.monotonic(), range(done + 1, upto + 1) if total else None
        results = results.merged(replicate(study, some, numbers, study.run.seed, execution, samples=samples))
        each, done = (time.monotonic() - started) / max(upto - done, 1), upto
        while upto < min(total, 8 * done) and time.monotonic() + each * (min(2 * upto, total) - done) < deadline:
            upto = min(2 * upto, total)
    if not all(results.runs.values()):
        raise InputError(f"no replication succeeded. {results.failures[0]}")
    return results

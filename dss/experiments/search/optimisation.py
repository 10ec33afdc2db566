"""Looking for the option that nobody listed: the design with the best score, confirmed on fresh random numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import LEAST_GAP, counted
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.decision.scoring import rank, require_criteria
from dss.experiments.search.space import Point, Space
from dss.experiments.search.strategy import explore
from dss.experiments.search.trials import RULED_OUT, Trials
from dss.experiments.what_if.slider_ranges import dials
from dss.experiments.what_if.trials import Variant, beyond_ranges, gap, with_variants
from dss.simulation.runner import Execution, series, simulate
from dss.study.alternatives import model_of
from dss.study.edits import keeping_options, with_run
from dss.study.experiments import Search
from dss.study.schema import Study

FINALISTS = 5
REPLICATIONS = 5
"""For each design, unless the search says otherwise."""
_SHORTLIST = 15
_RIVALS = 3
"""How many of the best listed options the search starts from, and is measured against."""
_APART = 0.15
"""Designs are unlike if they differ by this share of some parameter's range."""


@dataclass(frozen=True, eq=False)
class SearchResult:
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
        best, rival, ruled_out = self.finalists[0].name, self.rival, self.confirmed.ruled_out
        score, run = self.confirmed.score(best), self.confirmed.study.run
        against = gap(score, self.confirmed.score(rival), rival)
        if best in ruled_out:
            headline = "The search found no design that meets the hard limits."
        elif rival in ruled_out:
            headline = f"The best design scores {score:.1f} and meets the hard limits, which {rival} does not."
        elif score > self.confirmed.score(rival) + LEAST_GAP:
            headline = f"The best design scores {score:.1f}, {against}."
        else:
            headline = (
                f"The search found nothing better than the listed options: its best, at {score:.1f}, is {against}."
            )
        tried = f"It tried {counted(len(self.designs), 'design')}{', which is all of them' * self.complete}."
        fresh = f"These scores come from {counted(run.replications, 'fresh replication')} (seed {run.seed})."
        return [headline, f"{tried} {fresh}"]

    @property
    def notes(self) -> list[str]:
        """What to know before trusting the best design."""
        notes = beyond_ranges(self.confirmed, self.finalists[0].name)
        if any(criterion.judged for criterion in self.listed.study.criteria):
            notes.append(f"On judged criteria, every design has the scores of {self.base}.")
        return [*notes, *self.left_out, *self.confirmed.results.failure_notes()]

    def added_to(self, study: Study, names: Sequence[str]) -> Study:
        """The study with these finalists as options, and its ranges frozen so that they score as they did here."""
        return with_variants(study, self.listed, self.base, (v for v in self.finalists if v.name in names))


def search(study: Study, execution: Execution | None = None) -> SearchResult:
    """Maximise the study's expected score over its `search` section, within its hard limits."""
    plan = _plan(study)
    replications = replications_of(study, plan)
    with series(execution) as how:
        listed = rank(study, simulate(study, _standing_at(how, 0, plan.designs)))
        base = plan.base or listed.leader
        space = Space(plan, dials(study, base))
        rivals = [listed.options[index] for index in listed.order[:_RIVALS]]
        trials = Trials(frozen(study, listed), base, space, plan.designs, replications, how)
        starts = [space.nearest({k: d.value for k, d in dials(study, name).items()}) for name in (base, *rivals)]
        complete = explore(space, trials, starts, np.random.default_rng(study.run.seed))
        if not trials.points:
            cause = next(iter(trials.refused + trials.failed), "none meets the limits on sums. Loosen them.")
            raise InputError(f"the search found no design that can be run: {cause}", path=("search",))
        designs = [space.design(point) for point in _finalists(trials, max(study.run.replications, replications))]
        confirmed, finalists = _confirm(listed, base, rivals, designs, trials)
    every = [space.design(point) for point in trials.points]
    return SearchResult(space, base, listed, trials.ranking(), every, complete, confirmed, finalists, _left_out(trials))


def replications_of(study: Study, plan: Search) -> int:
    return plan.replications or min(study.run.replications, REPLICATIONS)


def _plan(study: Study) -> Search:
    model_of(study)
    require_criteria(study)
    if study.search is None:
        example = "search: {parameters: {NAME: {low: 1, high: 4, step: 1}}}"
        raise InputError(f"the study does not say what to search. Set it up in the dashboard, or add {example}")
    total = study.search.designs * max(len(study.futures), 1) * replications_of(study, study.search)
    if total > limits.RUN_REPLICATIONS:
        message = f"the search asks for {total:,} replications; the limit is {limits.RUN_REPLICATIONS:,}. Try fewer."
        raise InputError(message, path=("search", "designs"))
    return study.search


def _finalists(trials: Trials, replications: int) -> list[Point]:
    """The best of thousands is partly the luckiest, so a shortlist first gets the study's full replications."""
    ordered = [trials.points[index] for index in np.argsort(trials.losses(trials.points), kind="stable")]
    if replications > trials.replications:
        ordered = list(dict.fromkeys([*ordered[:_SHORTLIST], *_unlike(trials, ordered, 2 * FINALISTS)]))
        ordered = [ordered[index] for index in np.argsort(trials.rescored(ordered, replications), kind="stable")]
    return list(dict.fromkeys([*_unlike(trials, ordered, FINALISTS), *ordered]))[:FINALISTS]


def _unlike(trials: Trials, ordered: Sequence[Point], most: int) -> list[Point]:
    """The best designs that differ enough to be worth a line each. After the first, all meet the hard limits."""
    apart = [1 if axis.levels else max(1, _APART * (axis.size - 1)) for axis in trials.space.axes.values()]
    chosen = [ordered[0]]
    for point, loss in zip(ordered, trials.losses(ordered), strict=True):
        if len(chosen) < most and loss < RULED_OUT and (abs(np.subtract(chosen, point)) >= apart).any(axis=1).all():
            chosen.append(point)
    return chosen


def _confirm(
    listed: Ranking, base: str, rivals: list[str], designs: list[dict[str, Any]], trials: Trials
) -> tuple[Ranking, list[Variant]]:
    """Run the finalists and their rivals on the next seed, and number the finalists by how they did."""
    study, names = listed.study, list[str]()
    for _ in designs:
        names.append(next(name for n in range(1, 9999) if (name := f"Design {n}") not in (*names, *listed.options)))

    def field(ordered: list[dict[str, Any]]) -> tuple[Study, list[Variant]]:
        variants = [Variant(n, d, trials.space.described(d)) for n, d in zip(names, ordered, strict=True)]
        few = keeping_options(with_variants(study, listed, base, variants), [*rivals, *names])
        return with_run(few, max(study.run.replications, trials.replications), (study.run.seed + 1) % 2**63), variants

    fresh, _ = field(designs)
    first = rank(fresh, simulate(fresh, _standing_at(trials.how, trials.tried, trials.budget)))
    order = [name for index in first.order if (name := first.options[index]) in names]
    renamed = dict(zip(order, names, strict=True))
    fresh, variants = field([designs[names.index(name)] for name in order])
    runs = {(renamed.get(option, option), future): runs for (option, future), runs in first.results.runs.items()}
    failures = tuple(replace(f, option=renamed.get(f.option, f.option)) for f in first.results.failures)
    return rank(fresh, replace(first.results, runs=runs, failures=failures)), variants


def _standing_at(how: Execution, done: int, total: int) -> Execution:
    """Progress counts designs. Other work leaves the count alone, but can still be stopped."""
    progress = how.progress
    return replace(how, progress=(lambda *_: progress(done, total)) if progress else None)


def _left_out(trials: Trials) -> list[str]:
    causes = ((trials.refused, "the model does not accept"), (trials.failed, "had a replication fail"))
    return [f"Left out: {counted(len(why), 'design')} that {what}. For one, {why[0]}" for why, what in causes if why]

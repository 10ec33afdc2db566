"""Looking for the option that nobody listed: the design with the best score, confirmed on fresh random numbers."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import counted
from dss.decision.ranges import frozen
from dss.decision.ranking import Ranking
from dss.decision.scoring import rank, require_criteria
from dss.experiments.search.objective import RULED_OUT, Effort, SimulatedObjective
from dss.experiments.search.result import SearchResult
from dss.experiments.search.space import Point, Space
from dss.experiments.search.strategy import explore
from dss.experiments.sequential import Rule, until_decided
from dss.experiments.variants import Changes, Variant, with_variants
from dss.experiments.what_if.slider_ranges import slider_ranges
from dss.simulation.runner import Execution, series, simulate
from dss.study.alternatives import model_of
from dss.study.edits import keeping_options, with_run
from dss.study.experiment_checks import check_experiments
from dss.study.experiments import Search
from dss.study.schema import Study

FINALISTS = 5
_SHORTLIST = 15
_RIVALS = 3
"""How many of the best listed options the search starts from, and is measured against."""
_APART = 0.15
"""Designs are unlike if they differ by this share of some parameter's range."""
_FEASIBILITY_BUDGET = 10, 4
"""To settle the hard limits, the finalists may get this many times their replications, or their samples."""


def search(study: Study, execution: Execution | None = None, hints: Sequence[Changes] = ()) -> SearchResult:
    """Maximise the study's expected score over its `search` section, within its hard limits.

    It starts from the best listed options, and from any `hints`.
    """
    plan = _plan(study)
    with series(execution) as how:
        listed = rank(study, simulate(study, _progress_held(how, 0, plan.designs)))
        base = plan.base or listed.leader
        rivals = [listed.options[index] for index in listed.order[:_RIVALS]]
        sliders = {name: slider_ranges(study, name) for name in dict.fromkeys((base, *rivals))}
        space = Space(plan, sliders[base])
        objective = SimulatedObjective(frozen(study, listed), base, space, plan, how)
        starts = [space.nearest({key: slider.value for key, slider in own.items()}) for own in sliders.values()]
        starts += map(space.nearest, hints)
        complete = explore(space, objective, starts, np.random.default_rng(study.run.seed))
        if not objective.points:
            cause = next(iter(objective.refused + objective.failed), "none meets the limits on sums. Loosen them.")
            raise InputError(f"the search found no design that can be run: {cause}", path=("search",))
        confirmed, finalists = _confirm(listed, rivals, [space.design(p) for p in _finalists(objective)], objective)
    causes = ((objective.refused, "the model does not accept"), (objective.failed, "had a replication fail"))
    left_out = [
        f"Left out: {counted(len(why), 'design')} that {what}. For one, {why[0]}" for why, what in causes if why
    ]
    every = [space.design(point) for point in objective.points]
    return SearchResult(space, base, listed, objective.ranking(), every, complete, confirmed, finalists, left_out)


def with_designs(study: Study, designs: int | None) -> Study:
    """The study with another budget for its search, if one is given."""
    return study.changed(search=dict(study.search) | {"designs": designs}) if designs and study.search else study


def _plan(study: Study) -> Search:
    model_of(study)
    require_criteria(study)
    if study.search is None:
        example = "search: {parameters: {NAME: {low: 1, high: 4, step: 1}}}"
        raise InputError(f"the study does not say what to search. Set it up in the dashboard, or add {example}")
    check_experiments(study)
    effort = Effort.of(study, study.search)
    total = study.search.designs * max(len(study.futures), 1) * effort.replications * max(effort.samples, 1)
    if total > limits.RUN_REPLICATIONS:
        message = f"the search asks for {total:,} replications; the limit is {limits.RUN_REPLICATIONS:,}. Try fewer."
        raise InputError(message, path=("search", "designs"))
    return study.search


def _finalists(objective: SimulatedObjective) -> list[Point]:
    """The best of thousands is partly the luckiest, so a shortlist first gets the study's full replications.

    The best designs crowd against a hard limit and may all break it. So one finalist is the best that is clear of it.
    """
    losses = dict(zip(objective.points, objective.losses(objective.points), strict=True))
    ordered, full = sorted(losses, key=losses.__getitem__), objective.effort.at_least(objective.study)
    if full != objective.effort:
        size = min(max(len(ordered) // 10, FINALISTS), _SHORTLIST)
        safe = [point for point in ordered if point in objective.safe][:FINALISTS]
        ordered = list(
            dict.fromkeys([*ordered[:size], *_unlike(objective, ordered, losses, min(size, 2 * FINALISTS)), *safe])
        )
        losses = dict(zip(ordered, objective.rescored(ordered, full), strict=True))
        ordered.sort(key=losses.__getitem__)
    safe = [point for point in ordered if point in objective.safe][:1]
    return list(dict.fromkeys([ordered[0], *safe, *_unlike(objective, ordered, losses, FINALISTS), *ordered]))[
        :FINALISTS
    ]


def _unlike(
    objective: SimulatedObjective, ordered: Sequence[Point], losses: dict[Point, float], most: int
) -> list[Point]:
    """The best designs that differ enough to be worth a line each. After the first, all meet the hard limits."""
    apart = [1 if axis.levels else max(1, _APART * (axis.size - 1)) for axis in objective.space.axes.values()]
    chosen = [ordered[0]]
    for point in ordered:
        if len(chosen) < most and losses[point] < RULED_OUT and (abs(np.subtract(chosen, point)) >= apart).any(1).all():
            chosen.append(point)
    return chosen


def _confirm(
    listed: Ranking, rivals: list[str], designs: list[dict[str, Any]], objective: SimulatedObjective
) -> tuple[Ranking, list[Variant]]:
    """Run the finalists and their rivals on the next seed, and number the finalists by how they did."""
    study, names, effort = listed.study, list[str](), objective.effort.at_least(listed.study)
    for _ in designs:
        names.append(next(name for n in range(1, 9999) if (name := f"Design {n}") not in (*names, *listed.options)))

    def field(ordered: list[dict[str, Any]]) -> tuple[Study, list[Variant]]:
        variants = [Variant(n, d, objective.space.described(d)) for n, d in zip(names, ordered, strict=True)]
        return keeping_options(with_variants(study, listed, objective.base, variants), [*rivals, *names]), variants

    fresh = with_run(field(designs)[0], effort.replications, (study.run.seed + 1) % 2**63, effort.samples or None)
    first = _settled(fresh, names, _progress_held(objective.how, objective.tried, objective.budget))
    order = [name for index in first.order if (name := first.options[index]) in names]
    renamed = dict(zip(order, names, strict=True))
    fresh, variants = field([designs[names.index(name)] for name in order])
    runs = {(renamed.get(option, option), future): runs for (option, future), runs in first.results.runs.items()}
    failures = tuple(replace(f, option=renamed.get(f.option, f.option)) for f in first.results.failures)
    return rank(fresh.changed(run=first.study.run), replace(first.results, runs=runs, failures=failures)), variants


def _settled(study: Study, finalists: list[str], how: Execution) -> Ranking:
    """The ranking, on as many runs as it takes to tell whether the best finalist meets the hard limits."""
    if not study.limits:
        return rank(study, simulate(study, how))
    most = (study.sample_count or study.run.replications) * _FEASIBILITY_BUDGET[bool(study.sample_count)]
    # With the widest margin, scores are taken as they stand and only the limits ask for more runs.
    rule = Rule(margin=100, most=min(most, limits.REPLICATIONS))
    checked = until_decided(keeping_options(study, finalists), rule, how, equally=True)
    study = checked.adopted(study)
    rivals = keeping_options(study, (option.name for option in study.options if option.name not in finalists))
    return rank(study, simulate(rivals, how).merged(checked.ranking.results))


def _progress_held(how: Execution, done: int, total: int) -> Execution:
    """Progress counts designs. Other work leaves the count alone, but can still be stopped."""
    progress = how.progress
    return replace(how, progress=(lambda *_: progress(done, total)) if progress else None)

"""Screening a model's parameters: a two-level design around one option, run like any other alternatives."""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.decision.ranking import Ranking
from dss.decision.scales import make_scale
from dss.decision.scoring import cells_of, rank, require_criteria, require_runs
from dss.experiments.outputs import pick_alternative, pick_metric
from dss.experiments.screening.factors import described, in_words, spelt_out
from dss.experiments.screening.finding import Screened, Varied
from dss.models.contract import Metric
from dss.results.table import Pair, Results, label
from dss.simulation.runner import Execution, replicate, simulate
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import Design, design
from dss.statistics.findings import Floats
from dss.study.alternatives import Alternative, metrics_for, model_of, overlap, resolve
from dss.study.edits import merged, unused_name, with_option
from dss.study.experiments import Factor, Screening
from dss.study.schema import Study

SCORE = Metric("score", "Overall score", "points", "The study's score, on its present ranges and weights.", "higher")
NOTED = "Screened: "
"""How the note of an option that was added from a screening starts."""
_FACTORS = ("screening", "factors")


@dataclass(frozen=True)
class Outcome:
    """A finding, with what it takes to turn its cells into options."""

    found: Screened
    base: Alternative
    factors: Mapping[str, Factor]


def screen_study(study: Study, execution: Execution | None = None) -> Outcome:
    """Run the study's screening on common random numbers."""
    model, plan = model_of(study), study.screening
    if plan is None:
        raise InputError(
            "the study has no factors to screen. Name some, as in --factor vessels=2,3, or add a section such as "
            "screening: {factors: {vessels: {low: 2, high: 3}}}."
        )
    layout, count = design(len(plan.factors), plan.runs), plan.replications or study.run.replications
    if layout.runs * count > limits.RUN_REPLICATIONS:
        most = limits.RUN_REPLICATIONS
        raise InputError(f"this asks for {layout.runs * count:,} replications; the limit is {most:,}. Run fewer.")
    base = pick_alternative(study, plan.option, plan.future)
    _check_factors(plan, base)
    scored = plan.response.casefold() in (SCORE.name, SCORE.label.casefold())
    if scored:
        require_criteria(study)
    ranking = rank(study, simulate(study, execution)) if scored or (study.criteria and not plan.option) else None
    if ranking and not plan.option:
        base = pick_alternative(study, ranking.leader, plan.future)
    cells = _cells(study, plan, base, layout)
    response = SCORE if scored else pick_metric(study, metrics_for(model, cells), plan.response)
    results, cautions = _complete(replicate(study, cells, range(1, count + 1), study.run.seed, execution))
    if ranking and scored:
        responses, notes = _scores(ranking, results, base.option)
        cautions += notes
    else:
        responses = np.array([_column(results, pair, response) for pair in results.runs])
    varied = []
    for key, factor in plan.factors.items():
        setting = described(base.parameters, key)
        varied.append(Varied(key, setting.label, (in_words(setting, factor.low), in_words(setting, factor.high))))
    origin = (
        f"Simulated around {label((base.option, base.future))}, {counted(results.replications, 'replication')} a run."
    )
    found = Screened(varied, response, Effects(layout, responses, paired=True), origin, cautions)
    return Outcome(found, base, plan.factors)


def with_best_cells(study: Study, outcome: Outcome, count: int) -> Study:
    """Add the best cells as options. Factors that did not matter, or that a future sets, stay as in the base option."""
    found, keys = outcome.found, list(outcome.factors)
    base = next((option for option in study.options if option.name == outcome.base.option), None)
    if base is None:
        raise InputError(f"'{outcome.base.option}' is no longer in the study. Run the screening again.")
    futures = [key for future in study.futures for key in future.parameters]
    before = len(study.options)
    for place, cell in enumerate(found.best_cells()[:count], 1):
        high = {at: up for at, up in cell.high.items() if not any(overlap(keys[at], key) for key in futures)}
        changes = {keys[at]: _level(outcome.factors[keys[at]], up) for at, up in high.items()}
        parameters = merged(base.parameters, spelt_out(outcome.base, changes) | changes)
        if all(parameters != option.parameters for option in study.options):
            name = unused_name(f"Screened {place}", (option.name for option in study.options))
            note = f"{NOTED}{base.name} with {found.settings(replace(cell, high=high))}"
            study = with_option(study, name, parameters, base.name, note)
    if len(study.options) == before:
        raise InputError("there is nothing to add: no factor of an option matters, or the study has these already.")
    return study


def _level(factor: Factor, high: bool) -> Any:
    return factor.high if high else factor.low


def _check_factors(plan: Screening, base: Alternative) -> None:
    keys = list(plan.factors)
    for place, (key, factor) in enumerate(plan.factors.items()):
        if other := next((other for other in keys[:place] if overlap(key, other)), None):
            raise InputError(f"'{other}' and '{key}' set the same thing. Keep one of them as a factor.")
        if factor.low == factor.high:
            raise InputError(f"{described(base.parameters, key).label} has the same low and high level. Change one.")


def _cells(study: Study, plan: Screening, base: Alternative, layout: Design) -> list[Alternative]:
    cells, whole = [], spelt_out(base, plan.factors)
    for number, row in enumerate(layout.matrix, 1):
        levels = {key: _level(factor, sign > 0) for (key, factor), sign in zip(plan.factors.items(), row, strict=True)}
        try:
            cells.append(
                resolve(model_of(study), [((), base.written), ((), whole), (_FACTORS, levels)], f"Run {number}")
            )
        except InputError as error:
            key = str(error.path[2]) if len(error.path) > 2 else ""
            where = f"the factor {described(base.parameters, key).label} ({key})" if key else f"run {number}"
            raise InputError(f"{where} cannot be run: {error.message}") from None
    return cells


def _complete(results: Results) -> tuple[Results, list[str]]:
    """Only the replications that succeeded in every run, so that the design stays balanced."""
    require_runs(results, list(results.runs))
    if not results.failures:
        return results, []
    shared = functools.reduce(np.intersect1d, (runs.replications for runs in results.runs.values()))
    if not len(shared):
        raise InputError(f"no replication succeeded in every run. {results.failures[0]}")
    kept = {pair: runs.select(np.isin(runs.replications, shared)) for pair, runs in results.runs.items()}
    return replace(results, runs=kept), [f"Replications that failed anywhere are left out. {results.failures[0]}"]


def _column(results: Results, pair: Pair, metric: Metric) -> Floats:
    if metric.name not in results.runs[pair].columns:
        raise InputError(f"{label(pair)} has no '{metric.label}'. Choose a response that every run has.")
    return results.runs[pair].columns[metric.name]


def _scores(ranking: Ranking, results: Results, base: str) -> tuple[Floats, list[str]]:
    """[run, replication], such that a run's mean is the score that it would have as an option.

    A score comes from the metrics' means, so no single replication has one. Its noise is found by the jackknife.
    """
    count = results.replications
    scores, unranged, beyond = np.zeros((len(results.runs), count)), [], []
    for scale, weight in zip(ranking.scales, ranking.weights, strict=True):
        criterion = scale.criterion
        pairs: Sequence[Pair] = [(base, None)] if criterion.judged else list(results.runs)
        samples = np.array([scale.samples(cells_of(criterion, results, pair)) for pair in pairs])
        means = samples.mean(axis=1, keepdims=True)
        if weight and not scale.categorical and np.ptp(means) > 1e-9 * np.abs(means).max():
            if scale.moving and not scale.span:
                scale = make_scale(criterion, scale.unit, means)
                unranged.append(f"'{scale.name}'")
            elif not np.ptp(scale.value(means)):
                beyond.append(f"'{scale.name}'")
        scores += weight * scale.value(means)
        if samples.shape[1] > 1:
            without = scale.value((count * means - samples) / (count - 1))
            scores += weight * (count - 1) * (without.mean(axis=1, keepdims=True) - without)
    notes = [
        f"The options do not differ on {listing(unranged)}, so the range is that of these runs." * bool(unranged),
        f"The runs differ on {listing(beyond)}, but only where the value is flat, so the score does not."
        * bool(beyond),
    ]
    return scores, list(filter(None, notes))

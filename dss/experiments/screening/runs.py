"""Screening a model's parameters: a two-level design around one option, run like any other alternatives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.decision.ranking import Ranking
from dss.decision.scales import make_scale
from dss.decision.scoring import rank, require_criteria, require_runs
from dss.experiments.outputs import pick_alternative, pick_metric
from dss.experiments.score_observations import complete_rows, levels_of, score_observations
from dss.experiments.screening.factors import middle, starting_levels
from dss.experiments.screening.finding import FactorLevels, ScreeningResult
from dss.experiments.shorthand import spelt_out
from dss.experiments.variants import option_named, ready_for
from dss.models.contract import Metric
from dss.models.variables import described, in_words, variables
from dss.results.table import Pair, Results, label
from dss.simulation.runner import Execution, replicate, simulate
from dss.statistics.designs.effects import CentrePoints, Effects
from dss.statistics.designs.two_level import Integers, design
from dss.statistics.findings import Floats
from dss.study.alternatives import Alternative, metrics_for, model_of, overlap, resolve
from dss.study.edits import merged, unused_name, with_option
from dss.study.experiments import Factor, Screening
from dss.study.schema import Study

SCORE = Metric("score", "Overall score", "points", "The study's score, on its present ranges and weights.", "higher")
NOTED = "Screened: "
"""How the note of an option that was added from a screening starts."""
SAMPLES = 32
"""For each run, with uncertainties, unless the screening says otherwise or the study has fewer."""
_FACTORS = ("screening", "factors")


@dataclass(frozen=True)
class StudyScreening:
    """A screening of a study's model, with what it takes to turn its settings into options or a search."""

    found: ScreeningResult
    study: Study
    plan: Screening
    base: Alternative

    @property
    def fixed(self) -> list[str]:
        """The factors that no option can set, because a future sets them or an uncertainty samples them."""
        taken = [*self.study.uncertainties, *(key for future in self.study.futures for key in future.parameters)]
        return [key for key in self.plan.factors if any(overlap(key, other) for other in taken)]

    def changes(self, high: Mapping[int, bool]) -> dict[str, Any]:
        """The parameters that put factors, given by position, at these levels. The `fixed` ones are left out."""
        factors = list(self.plan.factors.items())
        levels = {key: factor.high if up else factor.low for at, up in high.items() for key, factor in [factors[at]]}
        return {key: level for key, level in levels.items() if key not in self.fixed}

    def described(self, changes: Mapping[str, Any]) -> str:
        """Some factors' values in words."""
        settings = {key: described(self.base.parameters, key) for key in changes}
        return "; ".join(f"{settings[key].label}: {in_words(settings[key], value)}" for key, value in changes.items())

    def with_setting(self, study: Study, name: str, changes: Mapping[str, Any]) -> Study:
        """The study with one more option: the screened one, with `changes`. Unchanged if it has that one already."""
        base = self.base.option
        if all(option.name != base for option in study.options):
            raise InputError(f"'{base}' is no longer in the study. Run the screening again.")
        ready = ready_for(study, base, changes)
        parameters = merged(option_named(ready, base).parameters, changes)
        if any(parameters == option.parameters for option in ready.options):
            return study
        name = unused_name(name, (option.name for option in study.options))
        return with_option(ready, name, parameters, base, f"{NOTED}{base} with {self.described(changes)}")

    def with_best_cells(self, study: Study, count: int) -> Study:
        """Add the best cells as options. Factors that did not matter stay as in the screened option."""
        before = len(study.options)
        for place, cell in enumerate(self.found.best_cells()[:count], 1):
            study = self.with_setting(study, f"Screened {place}", self.changes(cell.high))
        if len(study.options) == before:
            raise InputError("there is nothing to add: no factor of an option matters, or the study has these already.")
        return study


def planned(study: Study, factors: Mapping[str, Any], **settings: Any) -> Study:
    """The study with other screening `factors`, if any, and with those `settings` that are not None.

    Each factor has its low and high level, or None for levels to start from.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    plan = dict(study.screening or {}) | ({"runs": None} if factors else {}) | given
    if factors:
        known = variables(pick_alternative(study, plan.get("option"), plan.get("future")).parameters)
        plan["factors"] = {
            key: _factor(key, pair) if pair else starting_levels(known, key) for key, pair in factors.items()
        }
    return study.changed(screening=plan) if "factors" in plan else study


def effort(study: Study, plan: Screening) -> tuple[int, int]:
    """The replications of each run, and the samples that they are repeated in: 0 without uncertainties."""
    samples = study.sample_count and (plan.samples or min(study.sample_count, SAMPLES))
    return plan.replications or study.run.replications, samples


def screen_study(study: Study, execution: Execution | None = None) -> StudyScreening:
    """Run the study's screening on common random numbers, and in the same sampled futures."""
    model, plan = model_of(study), study.screening
    if plan is None:
        raise InputError(
            "the study has no factors to screen. Name some, as in --factor vessels=2,3, or add a section such as "
            "screening: {factors: {vessels: {low: 2, high: 3}}}."
        )
    layout, (count, samples) = design(len(plan.factors), plan.runs), effort(study, plan)
    if (total := layout.runs * count * max(samples, 1)) > limits.RUN_REPLICATIONS:
        raise InputError(f"this asks for {total:,} replications; the limit is {limits.RUN_REPLICATIONS:,}. Run fewer.")
    base = pick_alternative(study, plan.option, plan.future)
    _check_factors(plan, base)
    scored = plan.response.casefold() in (SCORE.name, SCORE.label.casefold())
    if scored:
        require_criteria(study)
    ranking = rank(study, simulate(study, execution)) if scored or (study.criteria and not plan.option) else None
    if ranking and not plan.option:
        base = pick_alternative(study, ranking.leader, plan.future)
    centre = _centre_rows(plan, base, layout.matrix)
    cells = _cells(study, plan, base, np.vstack([layout.matrix, centre]))
    response = SCORE if scored else pick_metric(study, metrics_for(model, cells), plan.response)
    numbers = range(1, samples + 1) if samples else None
    results = replicate(study, cells, range(1, count + 1), study.run.seed, execution, samples=numbers)
    responses, cautions = _responses(results, response, ranking if scored else None, base.option)
    settings = {key: described(base.parameters, key) for key in plan.factors}
    levels = [
        FactorLevels(key, settings[key].label, (in_words(settings[key], each.low), in_words(settings[key], each.high)))
        for key, each in plan.factors.items()
    ]
    each = counted(responses.shape[1], "sampled future" if samples else "replication")
    origin = f"Simulated around {label((base.option, base.future))}, {each} a run."
    points = CentrePoints(centre, responses[layout.runs :]) if len(centre) else None
    effects = Effects(layout, responses[: layout.runs], paired=True, centre=points)
    return StudyScreening(ScreeningResult(levels, response, effects, origin, cautions), study, plan, base)


def _factor(key: str, levels: Any) -> Factor:
    if not isinstance(levels, list | tuple) or len(levels) != 2:
        raise InputError(f"give the factor '{key}' two levels, low and high.")
    return Factor(low=levels[0], high=levels[1])


def _check_factors(plan: Screening, base: Alternative) -> None:
    keys = list(plan.factors)
    for place, (key, factor) in enumerate(plan.factors.items()):
        if other := next((other for other in keys[:place] if overlap(key, other)), None):
            raise InputError(f"'{other}' and '{key}' set the same thing. Keep one of them as a factor.")
        if factor.low == factor.high:
            raise InputError(f"{described(base.parameters, key).label} has the same low and high level. Change one.")


def _centre_rows(plan: Screening, base: Alternative, matrix: Integers) -> Integers:
    """The centre point, at each combination of the factors that have no middle. Empty unless the plan asks for it."""
    if not plan.centre_points:
        return matrix[:0]
    stepped = [middle(described(base.parameters, key), factor) is None for key, factor in plan.factors.items()]
    if all(stepped):
        raise InputError(
            "no factor has a level midway between its low and its high, so there is no centre point. Give a whole "
            "number levels such as 2 and 4, or leave out the centre points."
        )
    return np.unique(matrix * stepped, axis=0)


def _cells(study: Study, plan: Screening, base: Alternative, matrix: Integers) -> list[Alternative]:
    cells, whole = [], spelt_out(base, plan.factors)
    settings = {key: described(base.parameters, key) for key in plan.factors}
    choices = {key: (each.low, middle(settings[key], each), each.high) for key, each in plan.factors.items()}
    for number, row in enumerate(matrix, 1):
        levels = {key: own[sign + 1] for (key, own), sign in zip(choices.items(), row, strict=True)}
        try:
            cells.append(
                resolve(model_of(study), [((), base.written), ((), whole), (_FACTORS, levels)], f"Run {number}")
            )
        except InputError as error:
            key = str(error.path[2]) if len(error.path) > 2 else ""
            where = f"the factor {settings[key].label} ({key})" if key in settings else f"run {number}"
            raise InputError(f"{where} cannot be run: {error.message}") from None
    return cells


def _responses(results: Results, response: Metric, ranking: Ranking | None, base: str) -> tuple[Floats, list[str]]:
    """[run, replication], of the replications or samples that every run has, so that the design stays balanced."""
    require_runs(results, list(results.runs))
    cautions = [f"Replications that failed anywhere are left out. {failure}" for failure in results.failures[:1]]
    results = complete_rows(results.by_sample())
    if not results.replications:
        raise InputError(f"no replication succeeded in every run. {results.failures[0]}")
    if ranking:
        scores, notes = _scores(ranking, results, base)
        return scores, cautions + notes
    table = np.array([_column(results, pair, response) for pair in results.runs])
    known = ~np.isnan(table).any(axis=0)
    if not known.any():
        raise InputError(f"no replication has a figure for '{response.label}' in every run. Choose another response.")
    return table[:, known], cautions + [f"Replications with no '{response.label}' are left out."] * (not known.all())


def _column(results: Results, pair: Pair, metric: Metric) -> Floats:
    if metric.name not in results.runs[pair].columns:
        raise InputError(f"{label(pair)} has no '{metric.label}'. Choose a response that every run has.")
    return results.runs[pair].columns[metric.name]


def _scores(ranking: Ranking, results: Results, base: str) -> tuple[Floats, list[str]]:
    """[run, replication], such that a run's mean is the score that it would have as an option."""
    pairs, scales, unranged, flat = list(results.runs), list(ranking.scales), [], []
    for index, scale in enumerate(scales):
        if scale.criterion.judged or scale.categorical or not ranking.weights[index]:
            continue
        levels = levels_of(scale, results, pairs)
        means = levels.mean(axis=1)
        if np.ptp(means) > 1e-9 * np.abs(means).max():
            if scale.moving and not scale.span:
                scales[index] = make_scale(scale.criterion, scale.unit, means)
                unranged.append(f"'{scale.name}'")
            elif not np.ptp(scale.value(levels if ranking.study.sample_count else means)):
                flat.append(f"'{scale.name}'")
    judged = [scale.criterion.judged for scale in scales] * ranking.weights
    notes = [
        f"The options do not differ on {listing(unranged)}, so the range is that of these runs." * bool(unranged),
        f"The runs differ on {listing(flat)}, but only where the value is flat, so the score does not." * bool(flat),
    ]
    own = judged @ ranking.option_values[ranking.options.index(base)]
    return own + score_observations(ranking, results, pairs, scales), list(filter(None, notes))

"""From a screening to the best setting: a search over the retained factors, beside one over all of them.

This is the last step of Montevechi, Miranda and Friend (2012), who count the runs that screening saves.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dss.common.errors import InputError
from dss.common.formatting import amount, counted, listing, number, percent, tidy
from dss.decision.measures import limited
from dss.decision.noise import NEGLIGIBLE
from dss.decision.scoring import rank
from dss.experiments.score_observations import complete_rows, score_observations
from dss.experiments.screening.factors import is_numeric
from dss.experiments.screening.runs import SCORE, StudyScreening, effort
from dss.experiments.search.optimisation import search
from dss.experiments.search.result import SearchResult
from dss.experiments.variants import Variant, with_variants
from dss.models.parameters import Setting
from dss.models.variables import described
from dss.simulation.runner import Execution, series, simulate
from dss.statistics.intervals import Interval, mean_interval
from dss.study.alternatives import metrics_of
from dss.study.edits import keeping_options, with_run
from dss.study.experiments import Factor, Search, Variable
from dss.study.schema import Study

_STEPS = 10
_DESIGNS = 1000
_PATIENCE = 25
"""Either search stops once so many designs for each of its factors have brought no improvement."""
_NEGLIGIBLE_SHARE = 0.01
"""For a response other than the score, the share of its range in the screening that is too small to matter."""


@dataclass(frozen=True)
class Optimum:
    """The best setting that one search found."""

    changes: Mapping[str, Any]
    runs: int
    """The designs that were simulated to find it, with those of any screening."""
    response: Interval
    """On random numbers that no search met."""
    within_limits: bool

    def data(self) -> dict[str, Any]:
        """For JSON."""
        figures = {"runs": self.runs, "within_limits": self.within_limits, **self.response.data()}
        return {"parameters": dict(self.changes)} | figures


@dataclass(frozen=True, eq=False)
class FollowUp:
    """A search over a screening's retained factors and, if it was asked for, how it compares with one over all."""

    screening: StudyScreening
    search: SearchResult
    screened: Optimum
    full: Optimum | None
    shortfall: Interval | None
    """How much better the full search's best is, in the response's unit."""
    negligible: float

    @property
    def saved(self) -> int | None:
        """The runs of the full search, less those of the screening and its search together."""
        return self.full.runs - self.screened.runs if self.full else None

    @property
    def as_good(self) -> bool | None:
        """Whether the best falls short of the full search's by too little to matter. None if that is not known."""
        if self.full is None or self.shortfall is None:
            return None
        if self.full.within_limits != self.screened.within_limits:
            return self.screened.within_limits
        if self.shortfall.high <= self.negligible:
            return True
        return False if self.shortfall.low > 0 and self.shortfall.mean > self.negligible else None

    @property
    def sentences(self) -> list[str]:
        """The best setting, the runs saved, and whether the best is as good."""
        best, response = self.screened, self.screening.found.response
        interval = f" (95% interval {best.response.ends()})" * bool(best.response.standard_error)
        found = [
            f"The best setting of the {counted(len(best.changes), 'factor')} searched is "
            f"{self.screening.described(best.changes)}.",
            f"On fresh random numbers, '{response.label}' is {amount(best.response.mean, response.unit, 4)}{interval}.",
            *["It breaks a hard limit."] * (not best.within_limits),
        ]
        designs = len(self.search.designs)
        runs = f"Screening and search took {best.runs - designs:,} + {designs:,} = {counted(best.runs, 'run')}"
        if self.full is None or self.saved is None:
            return [*found, f"{runs}."]
        balance = f"{self.saved:,} saved ({percent(self.saved / self.full.runs)})" if self.saved > 0 else "none saved"
        everything = f"a search over all {counted(len(self.full.changes), 'factor')}"
        return [*found, f"{runs}, against {self.full.runs:,} for {everything}: {balance}.", self._comparison()]

    @property
    def notes(self) -> list[str]:
        """What to know before trusting the best setting."""
        screening = self.screening
        names = (described(screening.base.parameters, key).label for key in screening.fixed)
        fixed = [f"Not searched, as a future or an uncertainty sets them: {listing(names)}."] * bool(screening.fixed)
        return [*self.search.changed_conditions, *fixed, *self.search.left_out]

    def added_to(self, study: Study) -> Study:
        """The study with the best setting as an option."""
        return self.screening.with_setting(study, "Screened and searched", self.screened.changes)

    def data(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "retained": self.screened.data(),
            "all_factors": self.full and self.full.data(),
            "runs_saved": self.saved,
            "shortfall": self.shortfall and self.shortfall.data(),
            "as_good": self.as_good,
            "conclusion": " ".join(self.sentences),
            "warnings": self.notes,
        }

    def _comparison(self) -> str:
        assert self.full and self.shortfall
        unit, gap = self.screening.found.response.unit, self.shortfall
        if self.full.within_limits != self.screened.within_limits:
            return (
                f"That search's best {'meets the hard limits' if self.full.within_limits else 'breaks a hard limit'}."
            )
        theirs = f"That search's best gives {amount(self.full.response.mean, unit, 4)}"
        if self.as_good:
            return f"{theirs}, so this is as good, to within {amount(self.negligible, unit, 2)}."
        lead = f"{amount(gap.mean, unit)} (95% interval {number(gap.low)} to {number(gap.high)})"
        if self.as_good is None:
            return f"{theirs}. Noise leaves it open whether this is as good: that one is ahead by {lead}."
        return f"{theirs}, which is better by {lead}. The factors that were held do matter."


def search_retained(screening: StudyScreening, execution: Execution | None = None, *, compare: bool = True) -> FollowUp:
    """Optimise the response between the retained factors' levels, with the rest held as in the screened option.

    With `compare`, a second search varies all the factors, and stops by the same rule.
    """
    found, keys = screening.found, list(screening.plan.factors)
    if found.prediction is None:
        raise InputError("no factor has shown an effect, so there is nothing to search. Widen the levels, or run more.")
    if not (predicted := screening.changes(found.prediction.at_high)):
        raise InputError("the factors that matter are set by futures or uncertainties, so no search can choose them.")
    study, points = _objective(screening)
    with series(execution) as how:
        searches = [search(study.changed(search=_plan(screening, list(predicted))), how, [predicted])]
        if compare:
            free = [key for key in keys if key not in screening.fixed]
            searches.append(search(study.changed(search=_plan(screening, free)), how))
        scores, feasible = _confirmed(searches, how)
    spent = found.effects.design.runs + (len(found.effects.centre.matrix) if found.effects.centre else 0)
    responses = points[0] + scores / 100 * (points[1] - points[0])
    optima = [
        Optimum(each.finalists[0].changes, len(each.designs) + spent * (each is searches[0]), mean_interval(own), fits)
        for each, own, fits in zip(searches, responses, feasible, strict=True)
    ]
    size = abs(points[1] - points[0])
    shortfall = mean_interval((scores[1] - scores[0]) / 100 * size, scale=size) if compare else None
    scored = found.response.name == SCORE.name
    negligible = NEGLIGIBLE if scored else _NEGLIGIBLE_SHARE * float(np.ptp(found.effects.responses.mean(axis=1)))
    return FollowUp(screening, searches[0], optima[0], optima[1] if compare else None, shortfall, negligible)


def _objective(screening: StudyScreening) -> tuple[Study, tuple[float, float]]:
    """A study whose score is a straight line in the response, and the responses that score 0 and 100."""
    study, response = screening.study, screening.found.response
    if response.name == SCORE.name:
        if response.better == "lower":
            raise InputError("a search seeks the highest score. Choose a metric as the response, to make it low.")
        return study, (0, 100)
    seen = screening.found.effects.responses
    ends = float(seen.min() - 10 * np.ptp(seen)), float(seen.max() + 10 * np.ptp(seen))
    worst, best = ends if response.better == "higher" else ends[::-1]
    criterion = {"name": response.label, "metric": response.name, "swing": 100, "value": {"worst": worst, "best": best}}
    measures = [(limit, limited(study, metrics_of(study), limit)[0]) for limit in study.limits]
    kept = [dict(limit) | {"metric": measure.source} for limit, measure in measures if not measure.judged]
    alone = keeping_options(study, [screening.base.option])
    return alone.changed(criteria=[criterion], stakeholders=(), limits=kept), (worst, best)


def _plan(screening: StudyScreening, keys: Sequence[str]) -> Search:
    study, factors = screening.study, screening.plan.factors
    replications, samples = effort(study, screening.plan)
    sums = [limit for limit in (study.search.limits if study.search else ()) if set(limit.sum) <= set(keys)]
    return Search(
        parameters={key: _variable(described(screening.base.parameters, key), factors[key]) for key in keys},
        limits=tuple(sums),
        base=screening.base.option,
        designs=_DESIGNS,
        patience=_PATIENCE * len(keys),
        replications=replications,
        samples=samples or None,
    )


def _variable(setting: Setting, factor: Factor) -> Variable:
    if not is_numeric(setting, factor):
        return Variable(levels=(factor.low, factor.high))
    low, high = sorted((factor.low, factor.high))
    if setting.kind == "integer":
        return Variable(levels=tuple(np.unique(np.linspace(low, high, _STEPS + 1).round().astype(int)).tolist()))
    return Variable(low=low, high=high, step=tidy((high - low) / _STEPS))


def _confirmed(searches: Sequence[SearchResult], how: Execution) -> tuple[Any, list[bool]]:
    """[search, replication] scores of each search's best, on a third seed, and whether each meets the hard limits."""
    first = searches[0]
    bests = [Variant(f"Best of search {n}", each.finalists[0].changes) for n, each in enumerate(searches)]
    both = with_variants(first.listed.study, first.listed, first.base, bests)
    both = keeping_options(both, [option.name for option in both.options[-len(bests) :]])
    run = max((each.confirmed.study.run for each in searches), key=lambda run: run.replications * run.samples)
    both = with_run(both.changed(run=run), max(run.replications, 2), (run.seed + 1) % 2**63)
    ranking = rank(both, simulate(both, how))
    scores = score_observations(ranking, complete_rows(ranking.results.by_sample()), ranking.pairs, ranking.scales)
    scores = ranking.probabilities @ scores.reshape(len(bests), len(ranking.futures), -1)
    judged = ranking.option_scores - scores.mean(axis=1)
    return scores + judged[:, None], [option not in ranking.ruled_out for option in ranking.options]

"""A scored study: values, weights, scores and ranks, with their labels."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError, suggestion
from dss.common.formatting import counted, shortened
from dss.decision import additive
from dss.decision.measures import Bound, cells_of, sample_means
from dss.decision.scales import Floats, Scale
from dss.results.table import Pair, Results
from dss.study.criteria import Criterion
from dss.study.field_types import Level
from dss.study.schema import Study

if TYPE_CHECKING:
    import pandas as pd

T = TypeVar("T")

_BEHIND = 1000.0
"""Taken from the score of an option that is ruled out, to order it behind all that are not."""


@dataclass(frozen=True)
class Row:
    """One alternative's line in the ranking."""

    rank: int
    option: str
    future: str | None
    score: float
    levels: Sequence[Level]
    values: Floats

    @property
    def pair(self) -> Pair:
        """The option and the future, as the results are keyed."""
        return self.option, self.future


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """Arrays are indexed [option, future, criterion], in the study's order. A study without futures has one, unnamed.

    An option's score is its expected score over the futures, which count equally unless they have probabilities.
    """

    study: Study
    results: Results
    scales: tuple[Scale, ...]
    levels: NDArray[Any]
    """Each metric's mean, judged score or commonest category."""
    values: Floats
    swings: Floats
    ruled_out: Mapping[str, Sequence[str]]
    """The options that break a hard limit, with the reasons."""
    bounds: tuple[Bound, ...]
    bound_levels: Floats
    """[option, future, bound]: the means to which the hard limits apply."""
    sample_numbers: NDArray[np.int64]
    """The sampled futures that were scored: those that every alternative has. Empty without uncertainties."""
    _weight_free: dict[Callable[..., Any], Any] = field(default_factory=dict, init=False)

    def cached(self, compute: Callable[["Ranking"], T]) -> T:
        """`compute(self)`, kept for this ranking and all its reweightings. It must not depend on the swings."""
        if compute not in self._weight_free:
            self._weight_free[compute] = compute(self)
        found: T = self._weight_free[compute]
        return found

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every alternative, in the order of the arrays."""
        return [(option, future) for option in self.options for future in self.futures]

    @cached_property
    def options(self) -> list[str]:
        """The options' names."""
        return [option.name for option in self.study.options]

    @cached_property
    def futures(self) -> list[str | None]:
        """The named futures; `[None]` if there are none."""
        return [future.name for future in self.study.futures] or [None]

    @cached_property
    def criteria(self) -> list[str]:
        """The criteria's names."""
        return [scale.name for scale in self.scales]

    @property
    def measures(self) -> list[Criterion]:
        """What the criteria measure, then what the hard limits do."""
        return [scale.criterion for scale in self.scales] + [bound.criterion for bound in self.bounds]

    @cached_property
    def probabilities(self) -> Floats:
        """Each future's probability."""
        given = [1.0 if future.probability is None else future.probability for future in self.study.futures]
        return additive.normalised(given or [1.0])

    @property
    def swing_of(self) -> dict[str, float]:
        """Each criterion's swing, by name."""
        return dict(zip(self.criteria, self.swings.tolist(), strict=True))

    @cached_property
    def weights(self) -> Floats:
        """The swings, scaled to add up to 1."""
        return additive.normalised(self.swings)

    @cached_property
    def scores(self) -> Floats:
        """[option, future]"""
        return self.values @ self.weights

    @cached_property
    def option_values(self) -> Floats:
        """[option, criterion]"""
        return np.asarray(np.einsum("ofc,f->oc", self.values, self.probabilities))

    @cached_property
    def option_scores(self) -> Floats:
        """Each option's expected score over the futures, from 0 to 100."""
        return self.option_values @ self.weights

    @cached_property
    def limit_penalty(self) -> Floats:
        """Add this to options' scores before comparing them, and those that are ruled out come last."""
        return np.array([-_BEHIND * (option in self.ruled_out) for option in self.options])

    @cached_property
    def contenders(self) -> NDArray[np.bool_]:
        """The options that can lead: those not ruled out, or all of them if all are."""
        return np.asarray(self.limit_penalty == self.limit_penalty.max())

    @cached_property
    def option_ranks(self) -> NDArray[np.intp]:
        """Each option's rank. Ties share the better one, and options that are ruled out come last."""
        return additive.ranks(self.option_scores + self.limit_penalty)

    @cached_property
    def order(self) -> list[int]:
        """The options' indices, best first."""
        return [int(index) for index in np.argsort(self.option_ranks, kind="stable")]

    def order_in(self, future: int | None) -> list[int]:
        """The same within one future; over all of them if `future` is None."""
        if future is None:
            return self.order
        return [int(index) for index in np.argsort(-self.scores[:, future] - self.limit_penalty, kind="stable")]

    @property
    def leader(self) -> str:
        """The first option. `Decision.advice` says how far that can be trusted."""
        return self.options[self.order[0]]

    @property
    def runner_up(self) -> str | None:
        """The second option, if more than one can lead."""
        return self.options[self.order[1]] if self.contenders.sum() > 1 else None

    def score(self, option: str) -> float:
        """An option's expected score, from 0 to 100."""
        return float(self.option_scores[self.options.index(option)])

    def decimals(self, least: int = 1) -> int:
        """The decimals, from `least` up, at which the leader's score reads differently from the runner-up's."""
        first, second = self.score(self.leader), self.score(self.runner_up or self.leader)
        enough = (d for d in range(least, 10) if f"{first:.{d}f}" != f"{second:.{d}f}")
        return next(enough, least) if first - second > additive.TIE else least

    def option_level(self, option: int, criterion: int) -> Level:
        """An option's expected level over the futures; for categories, its level in the likeliest."""
        levels = self.levels[option, :, criterion]
        if self.scales[criterion].categorical or len(set(levels)) == 1:
            likeliest: Level = levels[self.probabilities.argmax()]
            return likeliest
        return float(levels.astype(float) @ self.probabilities)

    def sample_levels(self, criterion: Criterion, scale: Scale | None = None, half: int | None = None) -> Floats:
        """[sample, option, future]: each sampled future's means, of its odd or even replications if `half` is given."""
        found = []
        for pair in self.pairs:
            runs, cells = self.results.runs[pair], cells_of(criterion, self.results, pair)
            rows = None if half is None else runs.replications % 2 != half
            found.append(sample_means(scale.samples(cells) if scale else cells, runs, self.sample_numbers, rows))
        return np.array(found).T.reshape(-1, *self.values.shape[:2])

    @property
    def sample_values(self) -> Floats:
        """[sample, option, criterion]: each sampled future valued at its own means, averaged over the named futures."""
        return self.cached(_sample_values)

    @cached_property
    def sample_scores(self) -> Floats:
        """[sample, option]"""
        return self.sample_values @ self.weights

    @cached_property
    def half_scores(self) -> Floats | None:
        """[2, sample, option]: the scores on the odd and on the even replications. None if samples have only one."""
        halves = self.cached(_half_values)
        return None if halves is None else halves @ self.weights

    @property
    def sample_breaches(self) -> NDArray[np.bool_]:
        """[sample, option]: whether the option breaks a hard limit at that sample's own means."""
        return self.cached(_sample_breaches)

    @cached_property
    def worst_scores(self) -> Floats:
        """Each option's lowest score in any named future."""
        return np.asarray(self.scores.min(axis=1))

    @cached_property
    def regrets(self) -> Floats:
        """[option, future]: the best score to be had in that future, minus the option's own."""
        return np.asarray(np.maximum(self.scores[self.contenders].max(axis=0) - self.scores, 0))

    @cached_property
    def dominated_by(self) -> dict[str, list[str]]:
        """For each dominated option, those at least as good on every weighted criterion in every future, best first."""
        values = self.values[:, :, self.swings > 0].reshape(len(self.options), -1)[self.order]
        names, open_to = np.array(self.options, dtype=object)[self.order], self.contenders[self.order]
        # A dominator never scores lower, so only options ranked as high need be looked at.
        reach = np.searchsorted(self.option_ranks[self.order], self.option_ranks[self.order], side="right")
        found = {
            names[row]: names[:end][additive.dominators(values[:end], row) & open_to[:end]].tolist()
            for row, end in enumerate(reach)
        }
        return {option: better for option, better in found.items() if better}

    @cached_property
    def rows(self) -> list[Row]:
        """Every alternative, best first."""
        places = additive.ranks((self.scores + self.limit_penalty[:, None]).ravel()).reshape(self.scores.shape)
        rows = (
            Row(
                int(places[o, f]),
                option,
                future,
                float(self.scores[o, f]),
                self.levels[o, f].tolist(),
                self.values[o, f],
            )
            for o, option in enumerate(self.options)
            for f, future in enumerate(self.futures)
        )
        return sorted(rows, key=lambda row: row.rank)

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """A row per alternative, best first: rank, option, future, score, then its value on each criterion."""
        import pandas as pd

        fixed = ["rank", "option", "future", "score"]
        columns = fixed + [f"{name} (value)" if name in fixed else name for name in self.criteria]
        return pd.DataFrame([[r.rank, r.option, r.future, r.score, *r.values] for r in self.rows], columns=columns)

    @cached_property
    def notes(self) -> list[str]:
        """What a reader should know about the scales."""
        return [
            f"The midvalue of '{scale.name}' is outside its range, so it is scored on a straight line."
            for scale in self.scales
            if scale.function.form == "curve" and scale.linear
        ]

    @property
    def plot(self) -> Any:
        """Plotly figures: `.plot.ranking()`, `.plot.sensitivity()` and more."""
        return notebook().Plots(self)

    def __repr__(self) -> str:
        size = f"{counted(len(self.options), 'option')} on {counted(len(self.criteria), 'criterion', 'criteria')}"
        if self.leader in self.ruled_out:
            return f"<Ranking of {size}: none meets the limits>"
        return f"<Ranking of {size}: {shortened(self.leader, 60)} leads with {self.score(self.leader):.1f}>"

    def _repr_html_(self) -> str:
        return str(notebook().ranking_html(self))

    def reweighted(self, swings: Mapping[str, float]) -> "Ranking":
        """The same values under other swings. Criteria that are not named keep theirs."""
        for name, swing in swings.items():
            if name not in self.criteria:
                raise InputError(f"there is no criterion '{name}'. {suggestion(name, self.criteria)}")
            if not 0 <= swing < np.inf:
                raise InputError(f"the swing of '{name}' should be a number, 0 or more.")
        given = np.array([swings.get(name, old) for name, old in zip(self.criteria, self.swings, strict=True)], float)
        if not given.any():
            raise InputError(f"every swing is 0. Give '{self.criteria[0]}' or another criterion a swing above 0.")
        other = replace(self, swings=given)
        object.__setattr__(other, "_weight_free", self._weight_free)
        return other


def notebook() -> ModuleType:
    """The module that draws results in a notebook. Like pandas's plotting backend, it is found by name on first use."""
    return importlib.import_module("dss.charts.notebook")


def _sample_values(ranking: Ranking, half: int | None = None) -> Floats:
    """A judged criterion, and a sample that lacks the metric, take the alternative's expected value."""
    found = np.repeat(ranking.values[None], len(ranking.sample_numbers), axis=0)
    for c, scale in enumerate(ranking.scales):
        if not scale.criterion.judged:
            levels = ranking.sample_levels(scale.criterion, scale, half)
            found[..., c] = np.where(np.isnan(levels), found[..., c], scale.value(levels))
    return np.asarray(np.einsum("sofc,f->soc", found, ranking.probabilities))


def _half_values(ranking: Ranking) -> Floats | None:
    if any(ranking.results.runs[pair].replications.max() < 2 for pair in ranking.pairs):
        return None
    return np.array([_sample_values(ranking, half) for half in (0, 1)])


def _sample_breaches(ranking: Ranking) -> NDArray[np.bool_]:
    found = np.zeros((len(ranking.sample_numbers), len(ranking.options)), bool)
    for bound in ranking.bounds:
        found |= bound.broken_by(ranking.sample_levels(bound.criterion)).any(axis=2)
    return found

"""A scored study: values, weights, scores and ranks, with their labels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from dss.common.errors import InputError, suggestion
from dss.common.formatting import listing
from dss.decision import additive
from dss.decision.scales import Floats, Scale
from dss.results.table import Pair, Results
from dss.study.field_types import Level
from dss.study.schema import Study

if TYPE_CHECKING:
    import pandas as pd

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
        return self.option, self.future


@dataclass(frozen=True, eq=False)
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

    @cached_property
    def options(self) -> list[str]:
        return [option.name for option in self.study.options]

    @cached_property
    def futures(self) -> list[str | None]:
        return [future.name for future in self.study.futures] or [None]

    @cached_property
    def criteria(self) -> list[str]:
        return [scale.name for scale in self.scales]

    @cached_property
    def probabilities(self) -> Floats:
        given = [1.0 if future.probability is None else future.probability for future in self.study.futures]
        return additive.normalised(given or [1.0])

    @property
    def swing_of(self) -> dict[str, float]:
        return dict(zip(self.criteria, self.swings.tolist(), strict=True))

    @cached_property
    def weights(self) -> Floats:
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
        return self.option_values @ self.weights

    @cached_property
    def handicap(self) -> Floats:
        """Add this to options' scores before comparing them, and those that are ruled out come last."""
        return np.array([-_BEHIND * (option in self.ruled_out) for option in self.options])

    @cached_property
    def contenders(self) -> NDArray[np.bool_]:
        """The options that can lead: those not ruled out, or all of them if all are."""
        return np.asarray(self.handicap == self.handicap.max())

    @cached_property
    def option_ranks(self) -> NDArray[np.intp]:
        return additive.ranks(self.option_scores + self.handicap)

    @cached_property
    def order(self) -> list[int]:
        """The options' indices, best first."""
        return [int(index) for index in np.argsort(self.option_ranks, kind="stable")]

    def order_in(self, future: int | None) -> list[int]:
        """The same within one future; over all of them if `future` is None."""
        if future is None:
            return self.order
        return [int(index) for index in np.argsort(-self.scores[:, future] - self.handicap, kind="stable")]

    @property
    def leader(self) -> str:
        return self.options[self.order[0]]

    @property
    def runner_up(self) -> str | None:
        return self.options[self.order[1]] if self.contenders.sum() > 1 else None

    def score(self, option: str) -> float:
        return float(self.option_scores[self.options.index(option)])

    def option_level(self, option: int, criterion: int) -> Level:
        """An option's expected level over the futures; for categories, its level in the likeliest."""
        levels = self.levels[option, :, criterion]
        if self.scales[criterion].categorical or len(set(levels)) == 1:
            likeliest: Level = levels[self.probabilities.argmax()]
            return likeliest
        return float(levels.astype(float) @ self.probabilities)

    @cached_property
    def worst_scores(self) -> Floats:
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
        places = additive.ranks((self.scores + self.handicap[:, None]).ravel()).reshape(self.scores.shape)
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
        spread = np.ptp(self.values, axis=(0, 1))
        flat = [f"'{name}'" for name, gap in zip(self.criteria, spread, strict=True) if gap <= additive.TIE]
        notes = []
        if flat and self.scores.size > 1:
            notes.append(f"{listing(flat)} cannot discriminate: all alternatives have the same value there.")
        for scale in self.scales:
            if scale.function.form == "curve" and scale.linear:
                notes.append(
                    f"The midvalue of '{scale.name}' is outside its range, so it is scored on a straight line."
                )
        return notes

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
        return replace(self, swings=given)

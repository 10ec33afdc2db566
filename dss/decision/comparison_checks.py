"""Checks that a comparison is fair and that its criteria measure something. Each finding is a warning in the advice."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from dss.common.formatting import apart, counted, listing, percent, quoted
from dss.decision.additive import TIE
from dss.decision.measures import cells_of
from dss.decision.noise import unknown_noise
from dss.decision.posterior import posterior
from dss.decision.ranking import Ranking
from dss.decision.scales import Floats, Scale
from dss.models.contract import Model
from dss.models.parameters import Setting, settings
from dss.study.alternatives import alternatives, model_of, overlap
from dss.study.criteria import Criterion

_SAME_THING = 0.995
"""The correlation above which two criteria are taken to measure one thing."""
_FEWEST_LEVELS = 4
"""With fewer distinct levels, two unrelated criteria too often correlate by chance."""
_SLACK = 0.01
"""The share of its range by which a level may pass the end of a value function without remark."""
_CENSORED = 0.02
"""The share of its work by which the leader's figures may leave out more than a rival's without remark."""
_BEYOND = 0.1
"""The share of sampled futures that may pass the end of a value function without remark."""


@dataclass(frozen=True)
class AdviceWarning:
    """Something that a reader should know before trusting the ranking."""

    kind: str
    text: str
    undermines: bool = False
    """Whether it rules out a firm verdict."""


def comparison_warnings(ranking: Ranking) -> list[AdviceWarning]:
    """Every warning about a ranking, those that undermine it first."""
    table = ranking.study.table
    found = [
        *ranking.cached(unequal_conditions),
        *(AdviceWarning("table_reading", doubt, True) for doubt in (table.doubts if table else ())),
        *_replications(ranking),
        *_missing_values(ranking),
        *_censored(ranking),
        *_range_is_noise(ranking),
        *_beyond_range(ranking),
        *double_counting(ranking),
        *_no_discrimination(ranking),
    ]
    return sorted(found, key=lambda warning: not warning.undermines)


def unequal_conditions(ranking: Ranking) -> list[AdviceWarning]:
    """A warning if options differ in a parameter that nobody chooses, unless the study says that they mean to."""
    study = ranking.study
    if study.model is None or len(study.options) < 2:
        return []
    seen: dict[tuple[str, str | None], dict[str, tuple[str, Setting]]] = {}
    for alternative in alternatives(study):
        for setting in settings(alternative.parameters):
            if setting.external and not any(overlap(setting.key, key) for key in study.intended_differences):
                values = seen.setdefault((setting.key, alternative.future), {})
                values.setdefault(repr(setting.value), (alternative.option, setting))
    differing = {key: list(values.values())[:2] for (key, _), values in seen.items() if len(values) > 1}
    if not differing:
        return []
    (option, setting), (other, theirs) = next(iter(differing.values()))
    labels = listing((f"'{pair[0][1].label}'" for pair in differing.values()), 3)
    example = f" ({option} has {setting.shown}, and {other} has {theirs.shown})" * (setting.shown != theirs.shown)
    text = (
        f"The options do not meet the same conditions: they differ in {labels}, which nobody chooses{example}. "
        f"Give them all the same, or list {listing(differing, 3)} under intended_differences."
    )
    return [AdviceWarning("unequal_conditions", text, True)]


def double_counting(ranking: Ranking) -> list[AdviceWarning]:
    """A warning for each group of weighted criteria that use one metric, or that rise and fall together."""
    groups = {c: {c} for c in np.flatnonzero(ranking.swings).tolist()}
    for first, second in ranking.cached(_same_thing):
        if first in groups and second in groups:
            joined = groups[first] | groups[second]
            groups |= dict.fromkeys(joined, joined)
    found = []
    for group in sorted({tuple(sorted(group)) for group in groups.values() if len(group) > 1}):
        names, weight = _names(ranking, list(group)), percent(ranking.weights[list(group)].sum())
        text = f"{names} rise and fall together, so {weight} of the weight may rest on one thing."
        found.append(AdviceWarning("double_counting", f"{text} Keep one, or check that their swings add up as meant."))
    return found


def _same_thing(ranking: Ranking) -> list[tuple[int, int]]:
    numeric = [c for c, scale in enumerate(ranking.scales) if scale.span and np.ptp(ranking.values[..., c]) > TIE]
    if len(numeric) < 2:
        return []
    gains = np.array([ranking.levels[..., c].astype(float).ravel() / ranking.scales[c].span for c in numeric])
    with np.errstate(all="ignore"):
        together = np.corrcoef(gains) > _SAME_THING
    enough = [len(np.unique(row.round(9))) >= _FEWEST_LEVELS for row in gains]
    sources = [None if (c := ranking.scales[index].criterion).judged else c.source.casefold() for index in numeric]
    return [
        (numeric[a], numeric[b])
        for a, b in combinations(range(len(numeric)), 2)
        if together[a, b] and (enough[a] or (sources[a] and sources[a] == sources[b]))
    ]


def _replications(ranking: Ranking) -> Iterator[AdviceWarning]:
    results, pairs = ranking.results, set(ranking.pairs)
    if failures := [failure for failure in results.failures if (failure.option, failure.future) in pairs]:
        options = listing(dict.fromkeys(failure.option for failure in failures), 3)
        text = f"{counted(len(failures), 'replication')} failed, in {options}, and the figures leave them out."
        yield AdviceWarning("failed_replications", f"{text} Runs that fail are seldom typical ones.", True)
    sizes = {pair: len(results.runs[pair]) for pair in ranking.pairs}
    fewest, most = min(sizes, key=sizes.__getitem__), max(sizes, key=sizes.__getitem__)
    if sizes[fewest] < sizes[most]:
        text = f"{fewest[0]} has {counted(sizes[fewest], 'replication')}, and {most[0]} has {sizes[most]:,}."
        yield AdviceWarning("unequal_replications", f"The options were not run equally often: {text}")
    if unknown := unknown_noise(ranking):
        who = "each option" if len(unknown) == len(ranking.options) else listing(unknown, 3)
        if any(spread.count < 2 for pair in ranking.pairs for spread in results.runs[pair].spreads.values()):
            cause = f"the table does not say how many runs the figures of {who} come from. Add that count."
        elif ranking.study.table and any(ranking.study.table.counts):
            cause = f"the table gives means with no spread for {who}. Export the single replications instead."
        else:
            cause = f"there is only one run of {who}. Make several."
        yield AdviceWarning("unknown_noise", f"Simulation noise cannot be estimated: {cause}", True)


def _in_use(ranking: Ranking) -> list[Criterion]:
    """The criteria that have weight, then what the hard limits measure."""
    weighted = [scale.criterion for scale, swing in zip(ranking.scales, ranking.swings, strict=True) if swing]
    return weighted + [bound.criterion for bound in ranking.bounds]


def _missing_values(ranking: Ranking) -> Iterator[AdviceWarning]:
    missing = ranking.cached(_missing_counts)
    for name in dict.fromkeys(criterion.name for criterion in _in_use(ranking)):
        if missing[name]:
            text = f"'{name}' has no figure in {counted(missing[name], 'replication')}, which its means leave out."
            yield AdviceWarning("missing_values", f"{text} Those may not be typical ones.", True)


def _missing_counts(ranking: Ranking) -> dict[str, int]:
    criteria = {criterion.name: criterion for criterion in ranking.measures}
    columns = {name: [cells_of(c, ranking.results, pair) for pair in ranking.pairs] for name, c in criteria.items()}
    return {name: sum(int(np.isnan(c).sum()) for c in every if c.dtype != object) for name, every in columns.items()}


def _censored(ranking: Ranking) -> Iterator[AdviceWarning]:
    """A warning if the leader's figures leave out more of its work than some rival's do."""
    if ranking.study.model is None:
        return
    model, leader = model_of(ranking.study), ranking.order[0]
    if type(model).censored_share is Model.censored_share:
        return
    used = [criterion.source for criterion in _in_use(ranking)]
    shares = [model.censored_share(means, used) for means in ranking.cached(_means)]
    of_options = np.reshape(shares, (len(ranking.options), -1)) @ ranking.probabilities
    rival = min(ranking.order[1:], key=of_options.__getitem__, default=None)
    if of_options[leader] > _CENSORED + (0 if rival is None else of_options[rival]):
        other = "" if rival is None else f", against {percent(of_options[rival])} for {quoted(ranking.options[rival])}"
        text = (
            f"The criteria leave out those who were lost or did not finish: {percent(of_options[leader])} for "
            f"{quoted(ranking.leader)}{other}. That flatters it. Count them in a criterion or a hard limit."
        )
        yield AdviceWarning("censored_results", text, True)


def _means(ranking: Ranking) -> list[dict[str, float]]:
    runs = (ranking.results.runs[pair] for pair in ranking.pairs)
    return [{metric: estimate.mean for metric, estimate in own.estimates.items()} for own in runs]


def _range_is_noise(ranking: Ranking) -> Iterator[AdviceWarning]:
    noisy = [c for c in ranking.cached(_noisy_ranges) if ranking.swings[c]]
    if noisy:
        without = ranking.option_values.copy()
        without[:, noisy] = 0
        decides = _loses_lead(ranking, without, ties=True)
        text = (
            f"The options differ on {_names(ranking, noisy)} by no more than simulation noise, yet the observed range "
            f"stretches that difference from 0 to 100{', and it decides the lead' * decides}. "
            "Give the value function a fixed worst and best."
        )
        yield AdviceWarning("range_is_noise", text, decides)


def _noisy_ranges(ranking: Ranking) -> list[int]:
    """The criteria whose observed range noise alone would reach more than one time in twenty, as in Tukey's test."""
    found = []
    for c, (scale, column) in enumerate(zip(ranking.scales, ranking.cached(posterior).criteria, strict=True)):
        function = scale.function
        if function.observed and function.worst is function.best is None and scale.span and column.stretch is not None:
            reach = np.quantile(np.ptp(column.means - column.centre, axis=1), 0.95)
            if column.valued:
                found += [c] * bool(np.ptp(column.centre) <= reach and _samples_alike(ranking, scale))
            elif abs(scale.span) <= reach:
                found.append(c)
    return found


def _samples_alike(ranking: Ranking, scale: Scale) -> bool:
    """Whether the sampled futures make no difference: their odd and even replications then do not correlate."""
    odd, even = (ranking.sample_levels(scale.criterion, scale, half).mean(axis=(1, 2)) for half in (0, 1))
    with np.errstate(all="ignore"):
        return bool(np.corrcoef(odd, even)[0, 1] < 2 / np.sqrt(len(odd)))


def _beyond_range(ranking: Ranking) -> Iterator[AdviceWarning]:
    for c, (text, extended) in ranking.cached(_beyond).items():
        if ranking.swings[c]:
            values = ranking.option_values.copy()
            values[:, c] += extended
            decides = _loses_lead(ranking, values)
            remedy = "Counted in full, it would change the leader: widen the range." if decides else ""
            yield AdviceWarning("beyond_range", f"{text} {remedy}".strip(), decides)


def _beyond(ranking: Ranking) -> dict[int, tuple[str, Floats]]:
    """For criteria with levels past an end: a sentence, and the value that each option would lose past the worst."""
    found = {}
    for c, scale in enumerate(ranking.scales):
        if not scale.span:
            continue
        sampled = len(ranking.sample_numbers) and not scale.criterion.judged
        levels = ranking.sample_levels(scale.criterion) if sampled else ranking.levels[None, :, :, c].astype(float)
        corners = [level for level, _ in scale.function.points or ()] or [float(scale.worst), float(scale.best)]
        excess = np.nan_to_num(levels - np.clip(levels, min(corners), max(corners))) / scale.span
        excess[:, ~ranking.contenders] = 0
        for side, word in ((-1, "worst"), (1, "best")):
            shares = (side * excess > _SLACK).mean(axis=0).max(axis=1)
            if c not in found and (options := np.flatnonzero(shares > _BEYOND)).size:
                furthest = levels.ravel()[np.argmax(side * excess)]
                level, end = apart(furthest, np.clip(furthest, min(corners), max(corners)), scale.unit)
                where = " in some sampled futures" * bool(sampled)
                text = (
                    f"'{scale.name}' reaches {level}{where}, past the {word} end of its value function ({end}), for "
                    f"{listing((ranking.options[o] for o in options), 3)}. The excess counts for nothing."
                )
                found[c] = text, 100 * np.minimum(excess, 0).mean(axis=0) @ ranking.probabilities
    return found


def _no_discrimination(ranking: Ranking) -> Iterator[AdviceWarning]:
    flat: NDArray[np.bool_] = (np.ptp(ranking.values, axis=0).max(axis=0) <= TIE) & (ranking.swings > 0)
    flat &= [not scale.criterion.uncertain for scale in ranking.scales]
    if flat.any() and len(ranking.options) > 1:
        names = _names(ranking, np.flatnonzero(flat).tolist())
        yield AdviceWarning("no_discrimination", f"{names} cannot discriminate: all options have the same value there.")


def _loses_lead(ranking: Ranking, values: Floats, ties: bool = False) -> bool:
    """Whether another option would pass the leader on these [option, criterion] values, or with `ties`, equal it."""
    scores, leader = values @ ranking.weights, ranking.order[0]
    rivals = [scores[o] for o in ranking.order[1:] if ranking.contenders[o]]
    return bool(max(rivals, default=-np.inf) > scores[leader] + (-TIE if ties else TIE))


def _names(ranking: Ranking, criteria: list[int]) -> str:
    return listing(f"'{ranking.criteria[c]}'" for c in criteria)

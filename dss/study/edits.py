"""Edits that keep a study whole: whatever refers to a thing follows its renaming, and leaves with it.

Each takes a study and returns another, or raises `InputError`.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from dss.common.errors import InputError
from dss.study.alternatives import shared_parameters
from dss.study.keys import assign, overlap
from dss.study.schema import Run, Study
from dss.study.uncertainties import Uncertainty


def with_run(
    study: Study, replications: int | None = None, seed: int | None = None, samples: int | None = None
) -> Study:
    """Replace whichever of the run's settings are given."""
    asked = {"replications": replications, "seed": seed, "samples": samples}
    given = {key: value for key, value in asked.items() if value is not None}
    return study.changed(run=dict(study.run) | given) if given else study


def with_uncertainty(study: Study, key: str, uncertainty: Uncertainty | Mapping[str, Any]) -> Study:
    """Add or replace the uncertainty of one parameter, written as in a study file."""
    return with_uncertainties(study, study.uncertainties | {key: uncertainty})


def without_uncertainty(study: Study, key: str) -> Study:
    """Return one parameter to the value that the study or the model gives it."""
    return with_uncertainties(study, {other: kept for other, kept in study.uncertainties.items() if other != key})


def with_uncertainties(study: Study, uncertainties: Mapping[str, Any]) -> Study:
    """Replace all the uncertainties.

    Replications count for each sample. So they fall to two when the first uncertainty comes, and return to the
    default when the last one goes.
    """
    replications = study.run.replications
    if uncertainties and not study.uncertainties:
        replications = min(replications, 2)
    elif study.uncertainties and not uncertainties:
        replications = max(replications, Run().replications)
    return study.changed(uncertainties=uncertainties, run=dict(study.run) | {"replications": replications})


def without_sampling(study: Study) -> Study:
    """The study at its stated parameters, with no uncertainties. One that is pinned keeps its value."""
    pins = {key: each.levels[0] for key, each in study.uncertainties.items() if each.levels and each.pinned}
    if not study.uncertainties:
        return study
    return with_uncertainties(study, {}).changed(parameters=merged(shared_parameters(study), pins))


def with_swings(study: Study, swings: Mapping[str, float]) -> Study:
    """Give every criterion a swing, in place of any priority."""
    return study.changed(
        criteria=[dict(c) | {"swing": float(swings[c.name]), "priority": None} for c in study.criteria]
    )


def merged(parameters: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Parameters as written, with `changes` over them and no key left that a change makes dead."""
    kept = dict(parameters)
    for key, value in changes.items():
        outer = next((other for other in kept if other != key and key.startswith(f"{other}.")), None)
        if outer is None or key in kept:
            kept = {other: old for other, old in kept.items() if not other.startswith(f"{key}.")} | {key: value}
        else:
            holder: dict[str, Any] = {}
            assign(holder, "outer", kept[outer], {})
            try:
                assign(holder, "outer" + key.removeprefix(outer), value, {})
                kept[outer] = holder["outer"]
            except InputError:  # It may lie in a default or a shorthand, which only the model can spell out.
                kept[key] = value
    return kept


def with_parameters(study: Study, changes: Mapping[str, Any]) -> Study:
    """Set parameters, by plain or dotted key, for the whole study."""
    return study.changed(parameters=merged(study.parameters, changes))


def _pinned(study: Study, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The uncertainties, with those that `changes` set held at one level.

    A pinned uncertainty keeps its place in the list, so that the others keep their samples.
    """
    kept: dict[str, Any] = {}
    for key, uncertainty in study.uncertainties.items():
        if key in changes:
            kept[key] = {"levels": [changes[key]]}
        elif not any(overlap(key, other) for other in changes):
            kept[key] = uncertainty
    return kept


def overridden(study: Study, changes: Mapping[str, Any]) -> Study:
    """Set parameters in every alternative, over whatever its option, its future or an uncertainty says."""

    def inside(key: str, outer: str) -> bool:
        return f"{key}.".startswith(f"{outer}.")

    def over(parameters: Mapping[str, Any]) -> dict[str, Any]:
        kept = {own: value for own, value in parameters.items() if not any(inside(own, key) for key in changes)}
        return merged(kept, {key: value for key, value in changes.items() if any(inside(key, own) for own in kept)})

    options = [dict(option) | {"parameters": over(option.parameters)} for option in study.options]
    futures = [dict(future) | {"parameters": over(future.parameters)} for future in study.futures]
    parameters, uncertainties = merged(study.parameters, changes), _pinned(study, changes)
    return study.changed(parameters=parameters, uncertainties=uncertainties, options=options, futures=futures)


def with_option(study: Study, name: str, parameters: Mapping[str, Any], like: str, note: str = "") -> Study:
    """Add an option. On judged criteria it starts with the scores of the option `like`."""
    criteria = [
        dict(c) | {"scores": c.scores | {name.strip(): c.scores[like]}} if c.scores else c for c in study.criteria
    ]
    return study.changed(
        options=[*study.options, {"name": name, "parameters": parameters, "note": note}], criteria=criteria
    )


def keeping_options(study: Study, names: Iterable[str]) -> Study:
    """Drop every option that is not named."""
    kept = set(names)
    options = [option for option in study.options if option.name in kept]
    if not options:
        raise InputError("a study needs at least one option. Add another before deleting this one.")
    fields: dict[str, Any] = {"options": options}
    if not study.table:
        fields["criteria"] = [
            dict(c) | {"scores": {name: score for name, score in c.scores.items() if name in kept}} if c.scores else c
            for c in study.criteria
        ]
    if study.search and study.search.base not in kept:
        fields["search"] = dict(study.search) | {"base": None}
    if study.screening and study.screening.option not in kept:
        fields["screening"] = dict(study.screening) | {"option": None}
    return study.changed(**fields)


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, with a number after it if it is taken."""
    names = set(taken)
    return next(name for name in (wanted, *(f"{wanted} {n}" for n in range(2, len(names) + 2))) if name not in names)

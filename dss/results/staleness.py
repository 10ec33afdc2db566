"""Matching results that were run earlier to a study that has been edited since."""

from dataclasses import dataclass, replace

from dss.results.table import Results, from_table
from dss.study.alternatives import alternatives, metrics_for, model_of
from dss.study.edits import keeping_options
from dss.study.schema import Study


@dataclass(frozen=True)
class Matched:
    study: Study | None
    """The part of the study that has results; None if no option has."""
    results: Results | None
    stale: tuple[str, ...] = ()
    """Options whose results come from other parameters, another seed or another number of replications."""
    missing: tuple[str, ...] = ()
    """Options with no results, or none in some future."""


def match(study: Study, earlier: Results | None) -> Matched:
    """Results follow an alternative's parameters, so renaming or copying an option costs nothing."""
    if study.table:
        return Matched(study, from_table(study, study.table))
    names = tuple(option.name for option in study.options)
    if earlier is None:
        return Matched(None, None, missing=names)
    every = alternatives(study)
    metrics = metrics_for(model_of(study), every)
    by_key = {runs.key: runs for runs in earlier.runs.values()}
    asked = max(len(runs) + earlier.failed(pair) for pair, runs in earlier.runs.items())
    rerun = (earlier.seed, asked) != (study.run.seed, study.run.replications)
    found, stale, missing = {}, set(), set()
    for alternative in every:
        pair = (alternative.option, alternative.future)
        runs = by_key.get(alternative.key) or earlier.runs.get(pair)
        if not runs:
            missing.add(alternative.option)
            continue
        found[pair] = runs
        if rerun or runs.key != alternative.key:
            stale.add(alternative.option)
    kept = [name for name in names if name not in missing]
    results = replace(earlier, runs={pair: runs for pair, runs in found.items() if pair[0] in kept}, metrics=metrics)
    return Matched(
        (keeping_options(study, kept) if missing else study) if kept else None,
        results if kept else None,
        tuple(name for name in kept if name in stale),
        tuple(name for name in names if name in missing),
    )

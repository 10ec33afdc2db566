"""Matching results that were run earlier to a study that has been edited since."""

from dataclasses import dataclass, replace

from dss.results.given import given_results
from dss.results.table import Results
from dss.study.alternatives import alternatives, metrics_for, model_of
from dss.study.edits import keeping_options
from dss.study.samples import results_key
from dss.study.schema import Study


@dataclass(frozen=True)
class Matched:
    """Earlier results, sorted into those that still hold, those that are out of date and those that are lacking."""

    study: Study | None
    """The part of the study that has results; None if no option has."""
    results: Results | None
    stale: tuple[str, ...] = ()
    """Options whose results come from other parameters or uncertainties, or from other settings of the run."""
    missing: tuple[str, ...] = ()
    """Options with no results, or none in some future."""


def match(study: Study, earlier: Results | None) -> Matched:
    """Results follow an alternative's parameters, so renaming or copying an option costs nothing."""
    if study.model is None:
        return Matched(study, given_results(study))
    names = tuple(option.name for option in study.options)
    if earlier is None:
        return Matched(None, None, missing=names)
    every = alternatives(study)
    metrics = metrics_for(model_of(study), every)
    by_key = {runs.key: runs for runs in earlier.runs.values()}
    asked = max(len(runs) + earlier.failed(pair) for pair, runs in earlier.runs.items())
    rerun = (earlier.seed, asked) != (study.run.seed, study.run.replications * max(study.sample_count, 1))
    rerun |= study.sample_count != max(map(len, earlier.sample_values.values()), default=0)
    found, stale, missing = {}, set(), set()
    for alternative in every:
        pair, key = (alternative.option, alternative.future), results_key(study, alternative)
        runs = by_key.get(key) or earlier.runs.get(pair)
        if not runs:
            missing.add(alternative.option)
            continue
        found[pair] = runs
        if rerun or runs.key != key:
            stale.add(alternative.option)
    kept = [name for name in names if name not in missing]
    results = replace(earlier, runs={pair: runs for pair, runs in found.items() if pair[0] in kept}, metrics=metrics)
    return Matched(
        (keeping_options(study, kept) if missing else study) if kept else None,
        results if kept else None,
        tuple(name for name in kept if name in stale),
        tuple(name for name in names if name in missing),
    )

"""Does the program do what was meant? Runs that any model can be put through, for a person to judge.

They are checks on the model, so the study's uncertainties stay at their stated values.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from dss.common.errors import InputError, suggestion
from dss.common.formatting import counted, listing
from dss.experiments.shorthand import spelt_out
from dss.experiments.traces import time_unit_of
from dss.models.contract import Metric
from dss.models.parameters import Setting
from dss.models.variables import leaves, within
from dss.results.table import Estimate, Results
from dss.sampling import Distribution
from dss.simulation.runner import Execution, replicate, trace_run
from dss.study.alternatives import Alternative, metrics_for, model_of, resolve
from dss.study.edits import without_sampling
from dss.study.schema import Study

MULTIPLIERS = (0.1, 10.0)
# A model stops a run on purpose with a sentence. The runner puts the name of any other error before its text.
_FAULT = re.compile(r"[A-Z]\w+: |the model('s metric| declares)")

Levels = Mapping[str, float]


class CheckResult(NamedTuple):
    """Whether a model passed one check and, if not, how it failed."""

    check: str
    passed: bool
    detail: str = ""


@dataclass(frozen=True)
class MeansRun:
    """A run with each distribution at its mean, beside the ordinary replications."""

    metrics: Mapping[str, Metric]
    steady: Levels
    random: Mapping[str, Estimate]
    replications: int
    still_random: list[str]
    """Metrics that depend on the seed even so: a choice by chance has no mean to stand in for it."""

    def differs(self, metric: str) -> bool:
        """Whether the run lies outside the replications' interval."""
        mean, low, high = self.random[metric]
        return not (low <= self.steady[metric] <= high or _same(self.steady[metric], mean))

    def conclusion(self) -> str:
        """The outcome in a sentence."""
        moved, total = sum(map(self.differs, self.metrics)), counted(len(self.metrics), "metric")
        return f"Means in place of distributions change {moved or 'none'} of {total}."

    def caution(self) -> str:
        """A sentence on the metrics that are `still_random`; empty if none is."""
        names = listing((self.metrics[name].label for name in self.still_random), 3)
        return f"The model also makes choices by chance, so some still depend on the seed: {names}." * bool(names)


@dataclass(frozen=True)
class Extreme:
    """One replication with one parameter pushed far from its value, which `setting` holds."""

    setting: Setting
    outcome: Literal["ran", "refused", "failed"]
    levels: Levels = field(default_factory=dict)
    message: str = ""

    @property
    def written(self) -> Any:
        """The extreme value, as a study would write it."""
        return _written(self.setting)


@dataclass(frozen=True)
class Extremes:
    """The runs with extreme inputs, beside the `usual` levels of the metrics."""

    metrics: Mapping[str, Metric]
    usual: Levels
    runs: list[Extreme]

    @property
    def failures(self) -> list[Extreme]:
        """The runs in which the model broke down, and did not refuse with a reason."""
        return [run for run in self.runs if run.outcome == "failed"]

    def moved(self, run: Extreme) -> list[str]:
        """The metrics that a run changes, the most changed first."""
        before, after = self.usual, run.levels
        names = [name for name in before if name in after and not _same(before[name], after[name])]
        return sorted(names, key=lambda n: -abs(after[n] - before[n]) / (abs(after[n]) + abs(before[n])))

    def conclusion(self) -> str:
        """The outcome in a sentence."""
        total, refused = counted(len(self.runs), "extreme run"), sum(run.outcome == "refused" for run in self.runs)
        if self.failures:
            names = listing(dict.fromkeys(run.setting.label for run in self.failures), 3)
            return f"The model failed in {len(self.failures):,} of {total}: {names}."
        return f"The model failed in none of {total}{f', and refused {refused:,} with a reason' * bool(refused)}."


@dataclass(frozen=True)
class EventTrace:
    """The events of one replication: time, entity and what happened."""

    events: list[tuple[float, str, str]]
    time_unit: str
    truncated: bool

    @property
    def entities(self) -> list[str]:
        """Every entity's name, in order of first appearance."""
        return list(dict.fromkeys(entity for _, entity, _ in self.events))

    def of(self, entities: Sequence[str]) -> list[tuple[float, str, str]]:
        """The events of some entities, or of all if none is named."""
        known = {entity.casefold(): entity for entity in self.entities}
        for name in entities:
            if name.casefold() not in known:
                raise InputError(f"the trace has no entity '{name}'. {suggestion(name, list(known.values())[:500])}")
        wanted = {known[name.casefold()] for name in entities}
        return [event for event in self.events if not wanted or event[1] in wanted]


def event_trace(study: Study, alternative: Alternative, replication: int = 1, *, means: bool = False) -> EventTrace:
    """Trace one replication, and list its events in order of time."""
    _, trace = trace_run(without_sampling(study), alternative, replication, means=means)
    frame = trace.table("events", "time", "entity", "event").sort_values("time", kind="stable")
    events = [(float(time), str(entity), str(event)) for time, entity, event in frame.itertuples(index=False)]
    return EventTrace(events, time_unit_of(study, alternative), trace.truncated)


def consistency(study: Study, alternative: Alternative, execution: Execution | None = None) -> list[CheckResult]:
    """What must hold of any model. These runs bypass the cache, which would make them agree."""
    model, how = model_of(study), Execution(jobs=1, progress=execution.progress if execution else None)
    first, metrics = _once(study, alternative, how), metrics_for(model, [alternative])
    others = {
        "The same seed gives the same results": _once(study, alternative, how),
        "Tracing a run does not change it": trace_run(without_sampling(study), alternative)[0],
    }
    skipped = []
    for engine in model.engines[1:]:
        check = f"The {model.engine} and {engine} engines agree"
        try:
            model_of(study, engine).prepare()
        except InputError as error:  # An engine may need an optional package.
            skipped.append(CheckResult(check, True, f"Not checked: {error.message}"))
        else:
            others[check] = _once(study, alternative, replace(how, engine=engine))
    checks = []
    for check, levels in others.items():
        differing = listing(metrics[name].label for name in first if not _same(first[name], levels[name]))
        checks.append(CheckResult(check, not differing, differing and f"They differ in {differing}."))
    return checks + skipped


def means_run(study: Study, alternative: Alternative, execution: Execution | None = None) -> MeansRun:
    """Run with each distribution replaced by its mean, beside the ordinary replications."""
    pair, seed, study = (alternative.option, alternative.future), study.run.seed, without_sampling(study)
    steady = _succeeded(replicate(study, [alternative], range(1, 3), seed, execution, means=True))
    random = _succeeded(replicate(study, [alternative], range(1, study.run.replications + 1), seed, execution))
    columns = steady.runs[pair].columns
    return MeansRun(
        random.metrics,
        {name: float(cells[0]) for name, cells in columns.items()},
        random.runs[pair].estimates,
        random.replications,
        [name for name, cells in columns.items() if not _same(cells[0], cells[-1])],
    )


def pushable(alternative: Alternative) -> dict[str, Setting]:
    """The parameters that can be pushed: numbers, and distributions, which keep their shape."""
    found = (s for s in leaves(alternative.parameters) if s.kind in ("number", "integer", "quantity"))
    return {setting.key: setting for setting in found if any(_pushed(setting))}


def usually_pushed(alternative: Alternative) -> list[str]:
    """Every random quantity, and every number that the model gives a usual range; failing those, all."""
    every = pushable(alternative)
    return [key for key, setting in every.items() if setting.kind == "quantity" or setting.usual] or list(every)


def extremes(
    study: Study, alternative: Alternative, keys: Sequence[str] = (), execution: Execution | None = None
) -> Extremes:
    """One replication with each parameter in turn at a tenth and at ten times its value, within its bounds."""
    model, known = model_of(study), pushable(alternative)
    trials: list[tuple[Setting, Alternative | str]] = []
    for key in dict.fromkeys(keys or usually_pushed(alternative)):
        if key not in known:
            raise InputError(f"'{key}' is no number or distribution that can be pushed. {suggestion(key, known)}")
        for setting in _pushed(known[key]):
            layers = [((), alternative.written), ((), spelt_out(alternative, [key]) | {key: _written(setting)})]
            try:
                trials.append((setting, resolve(model, layers, str(len(trials)))))
            except InputError as error:
                trials.append((setting, error.message))
    usual, valid = _once(study, alternative, execution), [t for _, t in trials if isinstance(t, Alternative)]
    results = replicate(without_sampling(study), valid, range(1, 2), study.run.seed, execution)
    stopped = {failure.option: failure.message for failure in results.failures}
    runs = []
    for setting, trial in trials:
        if isinstance(trial, str):
            runs.append(Extreme(setting, "refused", message=trial))
        elif (message := stopped.get(trial.option)) is not None:
            runs.append(Extreme(setting, "failed" if _FAULT.match(message) else "refused", message=message))
        else:
            runs.append(Extreme(setting, "ran", _first(results, trial)))
    return Extremes(metrics_for(model, [alternative]), usual, runs)


def _pushed(setting: Setting) -> Iterator[Setting]:
    """The parameter at each extreme. One that is 0 or not set goes to the ends of its usual range instead."""
    value = setting.value
    levels: list[Any]
    if isinstance(value, Distribution):
        levels = [value.scaled(multiplier) for multiplier in MULTIPLIERS]
    elif value:
        levels = [within(setting, value * multiplier) for multiplier in MULTIPLIERS]
    else:
        levels = [within(setting, end) for end in setting.usual or ()]
    return (replace(setting, value=level) for level in levels if level != value)


def _written(setting: Setting) -> Any:
    return setting.value.written() if isinstance(setting.value, Distribution) else setting.value


def _once(study: Study, alternative: Alternative, execution: Execution | None) -> Levels:
    study = without_sampling(study)
    return _first(_succeeded(replicate(study, [alternative], range(1, 2), study.run.seed, execution)), alternative)


def _first(results: Results, alternative: Alternative) -> Levels:
    columns = results.runs[alternative.option, alternative.future].columns
    return {name: float(cells[0]) for name, cells in columns.items()}


def _succeeded(results: Results) -> Results:
    if not results.replications:
        raise InputError(str(results.failures[0]))
    return results


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9) or (math.isnan(one) and math.isnan(other))

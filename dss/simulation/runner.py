"""Running replications: what the cache lacks, in this process if it is little, and on all cores if it is not."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from dss.common.errors import InputError
from dss.models.trace import Trace
from dss.results.given import given_results
from dss.results.table import Failure, Results
from dss.sampling import Streams
from dss.simulation.batch import checked, reason
from dss.simulation.collector import Cache, Collector, Progress
from dss.simulation.dispatcher import Dispatcher, open_dispatcher
from dss.study.alternatives import Alternative, alternatives, model_of
from dss.study.checks import check_runnable, check_size
from dss.study.plan import Plan
from dss.study.samples import at_sample
from dss.study.schema import Study
from dss.study.template import SAMPLE_STRIDE

__all__ = ["Execution", "Progress", "replicate", "series", "simulate", "streams_of", "trace_run"]


@dataclass(frozen=True)
class Execution:
    """How to run. None of it changes the numbers."""

    jobs: int | None = None
    engine: str | None = None
    scheduler: str | None = None
    cache: Cache | None = None
    progress: Progress | None = None
    dispatcher: Dispatcher | None = None
    """Set by `series`."""


@contextmanager
def series(execution: Execution | None) -> Iterator[Execution]:
    """For many small runs in a row. They share one connection to a cluster, and together they may earn a pool."""
    execution = execution or Execution()
    if execution.dispatcher:
        yield execution
    else:
        with open_dispatcher(execution.jobs, execution.scheduler) as dispatcher:
            yield replace(execution, dispatcher=dispatcher)


def simulate(study: Study, execution: Execution | None = None, overrides: Mapping[str, Any] | None = None) -> Results:
    """The study's results: its replications, or the rows of its table."""
    if study.model is None:
        if overrides:
            raise InputError("this study has no model, so it has no parameters to set.")
        return given_results(study)
    check_size(study, study.run.replications)
    every = alternatives(study, overrides)
    check_runnable(study, every)
    return _run(Plan.of(study, every, engine=execution.engine if execution else None), execution, strict=True)


def replicate(
    study: Study,
    some: Sequence[Alternative],
    replications: range,
    seed: int,
    execution: Execution | None = None,
    *,
    means: bool = False,
    samples: range | None = None,
) -> Results:
    """Run the numbered replications of any alternatives of the study's model. Equal alternatives run once.

    If the study has uncertainties, the replications are run in each of the numbered `samples` (default: the study's).
    Those of a sample that the model refuses count as failed.
    """
    plan = Plan.of(study, some, replications, samples, seed, execution.engine if execution else None, means)
    return _run(plan, execution, strict=False)


def trace_run(
    study: Study, alternative: Alternative, replication: int = 1, *, means: bool = False, sample: int = 1
) -> tuple[dict[str, float], Trace]:
    """One replication with its trace, on the sample and the random numbers that it has in the study's results."""
    model, trace = model_of(study, "simpy"), Trace()  # Where there is a SimPy engine, traces come from it.
    names = [metric.name for metric in model.metrics_for(alternative.parameters)]
    run = at_sample(study, alternative, sample)
    try:
        model.prepare()
        returned = model.replicate(run.parameters, streams_of(study, run, replication, means), trace)
        return checked(returned, names), trace
    except Exception as error:
        failure = Failure(run.option, run.future, study.run.seed, replication, reason(error), run.sample)
        raise InputError(str(failure)) from error


def streams_of(study: Study, alternative: Alternative, replication: int, means: bool = False) -> Streams:
    """The random numbers of one replication. With uncertainties, `alternative` comes from `at_sample`."""
    return Streams(study.run.seed, alternative.sample * SAMPLE_STRIDE + replication, means=means)


def _run(plan: Plan, execution: Execution | None, strict: bool) -> Results:
    with series(execution) as how:
        collector = Collector(plan, how.cache, how.progress, strict)
        collector.recall()
        collector.report()
        if collector.left and how.dispatcher:
            if strict:
                plan.check_samples(1)  # So that most refusals come before anything has run.
            try:
                how.dispatcher.run(collector)
            finally:  # So that an interrupted run resumes where it stopped.
                collector.save()
            collector.report()
    return collector.results()

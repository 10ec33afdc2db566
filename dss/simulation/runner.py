"""Running replications: what the cache lacks, in this process if it is little, and on all cores if it is not."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from dss.common.errors import InputError
from dss.models.trace import Trace
from dss.results.table import Failure, Results, from_table
from dss.sampling import Streams
from dss.simulation.batch import checked, reason
from dss.simulation.collector import Cache, Collector, Progress
from dss.simulation.dispatcher import Dispatcher, hired
from dss.study.alternatives import Alternative, alternatives, model_of
from dss.study.checks import check_runnable, check_size
from dss.study.schema import Study

__all__ = ["Execution", "Progress", "replicate", "series", "simulate", "trace_run"]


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
        with hired(execution.jobs, execution.scheduler) as dispatcher:
            yield replace(execution, dispatcher=dispatcher)


def simulate(study: Study, execution: Execution | None = None, overrides: Mapping[str, Any] | None = None) -> Results:
    """The study's results: its replications, or the rows of its table."""
    if study.table:
        if overrides:
            raise InputError("this study takes its results from a table, so it has no parameters to set.")
        return from_table(study, study.table)
    check_size(study, study.run.replications)
    numbers = range(1, study.run.replications + 1)
    every = alternatives(study, overrides)
    check_runnable(study, every)
    return replicate(study, every, numbers, study.run.seed, execution)


def replicate(
    study: Study,
    some: Sequence[Alternative],
    replications: range,
    seed: int,
    execution: Execution | None = None,
    *,
    means: bool = False,
) -> Results:
    """Run the numbered replications of any alternatives of the study's model. Equal alternatives run once."""
    with series(execution) as how:
        collector = Collector(model_of(study, how.engine), some, replications, seed, means, how.cache, how.progress)
        collector.recall()
        collector.report()
        if collector.left and how.dispatcher:
            try:
                how.dispatcher.run(collector)
            finally:  # So that an interrupted run resumes where it stopped.
                collector.save()
            collector.report()
    return collector.results()


def trace_run(
    study: Study, alternative: Alternative, replication: int = 1, *, means: bool = False
) -> tuple[dict[str, float], Trace]:
    """One replication with its trace, on the random numbers that it has in the study's results."""
    model, trace = model_of(study, "simpy"), Trace()  # Where there is a SimPy engine, traces come from it.
    names = [metric.name for metric in model.metrics_for(alternative.parameters)]
    streams = Streams(study.run.seed, replication, means=means)
    try:
        model.prepare()
        return checked(model.replicate(alternative.parameters, streams, trace), names), trace
    except Exception as error:
        failure = Failure(alternative.option, alternative.future, study.run.seed, replication, reason(error))
        raise InputError(str(failure)) from error

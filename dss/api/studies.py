"""Simulating, reporting on and saving a study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from dss.common.errors import InputError
from dss.common.files import write_file
from dss.decision.decision import Decision
from dss.decision.ranking import Ranking
from dss.reports.formats import render
from dss.results.table import Results
from dss.simulation import runner
from dss.simulation.runner import Execution, Progress
from dss.study.edits import with_run
from dss.study.schema import Study
from dss.study.yaml_writer import to_yaml
from dss.workspace.cache import ReplicationCache


def simulate(
    study: Study,
    *,
    replications: int | None = None,
    seed: int | None = None,
    samples: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    engine: str | None = None,
    scheduler: str | None = None,
    cache: bool = False,
    progress: Progress | None = None,
) -> Results:
    """Run the study's replications, or read its table.

    `replications`, `seed` and `samples` replace the study's, and `overrides` sets parameters in every alternative.
    The rest never changes the numbers: `jobs` is the most processes to use (default: all cores), `scheduler` is a
    Dask address, `cache` keeps replications in the workspace, and `progress(done, total)` is called several times
    a second.
    """
    execution = execution_of(jobs, engine, scheduler, cache, progress)
    return runner.simulate(with_run(study, replications, seed, samples), execution, overrides)


def report(ranking: Ranking | Decision, path: str | Path) -> None:
    """Write a report of a ranking or a decision, in the format that the file's suffix names."""
    write_file(Path(path), render(ranking, Path(path).suffix))


def save(study: Study, path: str | Path) -> None:
    """Write the study as one YAML file, with its table inside it if it has one."""
    write_file(Path(path), to_yaml(study).encode())


def execution_of(
    jobs: int | None, engine: str | None, scheduler: str | None, cache: bool, progress: Progress | None
) -> Execution:
    """How to run replications, from the arguments that the public functions share."""
    if jobs is not None and jobs < 1:
        raise InputError("jobs should be at least 1.")
    return Execution(jobs, engine, scheduler, ReplicationCache() if cache else None, progress)

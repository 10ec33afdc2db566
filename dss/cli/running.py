"""From a command's arguments to a study that has been run. Import this inside a command: it is not light."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dss.cli.common import Engine, progress_bar, warn
from dss.common.errors import InputError, located
from dss.decision.ranking import Ranking
from dss.decision.scoring import rank, require_criteria
from dss.experiments.sequential import Rule, Verdict, until_decided
from dss.simulation.runner import Execution, simulate
from dss.study.alternatives import alternatives, model_of
from dss.study.checks import warnings
from dss.study.edits import overridden, with_run
from dss.study.loading import load
from dss.study.schema import Study
from dss.study.yaml_reader import read_yaml
from dss.workspace.cache import ReplicationCache


def open_study(
    name: str,
    replications: int | None = None,
    seed: int | None = None,
    sets: list[str] | None = None,
    samples: int | None = None,
) -> Study:
    """The study as the flags change it, so that whatever is made from it states what was really run."""
    study = load(name)
    with located(name):
        if samples is not None and not study.uncertainties:
            raise InputError("the study has no uncertainties to sample. Add some.", "--samples")
        study = with_run(study, replications, seed, samples)
        if overrides := _overrides(sets or []):
            alternatives(study, overrides)
            study = overridden(study, overrides)
    return study


@contextmanager
def execution(
    study: Study,
    jobs: int | None,
    scheduler: str | None,
    engine: Engine | None,
    no_cache: bool,
    doing: str = "Simulating",
) -> Iterator[Execution]:
    """How the flags say to run, with a progress bar for as long as the block lasts."""
    if engine and study.model and engine not in (model := model_of(study)).engines:
        warn(f"The model {model.name} has no {engine} engine; running on its {model.engine} engine.")
    with progress_bar(doing) as progress:
        yield Execution(jobs, engine and engine.value, scheduler, None if no_cache else ReplicationCache(), progress)


def ranked(
    name: str, study: Study, jobs: int | None, scheduler: str | None, engine: Engine | None, no_cache: bool
) -> Ranking:
    """Simulate and score, with every warning on stderr."""
    with located(name):
        require_criteria(study)
        warn(*warnings(study))
        with execution(study, jobs, scheduler, engine, no_cache) as how:
            results = simulate(study, how)
        ranking = rank(study, results)
    warn(*results.failure_notes(), *ranking.notes)
    return ranking


def decided(
    name: str,
    study: Study,
    rule: dict[str, Any],
    jobs: int | None,
    scheduler: str | None,
    engine: Engine | None,
    no_cache: bool,
) -> Verdict:
    """Replicate until the leader is separated. `rule` holds what the flags say of `Rule`."""
    with located("--until-decided"):
        checked = Rule(**rule)
    with located(name):
        warn(*warnings(study))
        with execution(study, jobs, scheduler, engine, no_cache, "Replications") as how:
            verdict = until_decided(study, checked, how)
    warn(*verdict.ranking.results.failure_notes(), *verdict.ranking.notes)
    return verdict


def _overrides(sets: list[str]) -> dict[str, Any]:
    overrides = {}
    for text in sets:
        key, equals, value = text.partition("=")
        if not (equals and key.strip() and value.strip()):
            raise InputError("write it as KEY=VALUE, such as --set vessels=3.", f"--set {text}")
        overrides[key.strip()] = read_yaml(value, f"--set {key}").data
    return overrides

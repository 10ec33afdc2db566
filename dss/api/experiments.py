"""Searching, screening and fitting, as `dss search`, `dss screen` and `dss fit` do."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from dss.api.experiment_results import FitOutcome, ScreenOutcome, SearchOutcome
from dss.api.studies import execution_of
from dss.common.errors import InputError, located
from dss.experiments.screening import tables
from dss.experiments.screening.follow_up import search_retained
from dss.experiments.screening.runs import planned, screen_study
from dss.experiments.search import optimisation
from dss.simulation.runner import Progress
from dss.statistics.fitting.selection import fit_distributions
from dss.study.edits import overridden, with_run
from dss.study.loading import load
from dss.study.schema import Study
from dss.study.sources import names_a_study
from dss.tables.reading import as_table
from dss.tables.series import read_sample

if TYPE_CHECKING:
    import pandas as pd
    from numpy.typing import ArrayLike


def search(
    study: Study | str | Path,
    *,
    designs: int | None = None,
    replications: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    engine: str | None = None,
    scheduler: str | None = None,
    cache: bool = False,
    progress: Progress | None = None,
) -> SearchOutcome:
    """Look for better options than those listed, over the study's `search` section.

    `designs` is the most to try. The other arguments are those of `simulate`; `progress` counts designs.
    """
    opened = optimisation.with_designs(with_run(_opened(study, overrides), replications, seed, samples), designs)
    return SearchOutcome(optimisation.search(opened, execution_of(jobs, engine, scheduler, cache, progress)))


def screen(
    source: "Study | str | Path | pd.DataFrame",
    factors: Mapping[str, Sequence[Any] | None] | Sequence[str] = (),
    *,
    response: str | None = None,
    better: Literal["lower", "higher"] | None = None,
    runs: int | None = None,
    centre_points: bool = False,
    search: bool = False,
    compare: bool = True,
    option: str | None = None,
    future: str | None = None,
    replications: int | None = None,
    samples: int | None = None,
    seed: int | None = None,
    overrides: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    cache: bool = False,
    progress: Progress | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> ScreenOutcome:
    """Find which factors move a response, in a study's model or in a table of runs.

    `source` is a study, a file, a DataFrame, or "quality-cell" or "automotive-cell". `factors` names a table's columns,
    or gives a study's parameters their levels, as in `{"vessels": (2, 3)}`; the other arguments replace the rest of the
    study's `screening` section. With `search`, the factors that matter are then searched and, with `compare`, all
    of them too.
    """
    if better not in (None, "lower", "higher"):
        raise InputError("better should be 'lower' or 'higher'.")
    factors = [factors] if isinstance(factors, str) else factors
    plan = {"runs": runs, "option": option, "future": future, "replications": replications, "samples": samples}
    plan["centre_points"] = centre_points or None
    named = isinstance(source, str | Path) and names_a_study(source)
    example = named and str(source) in tables.worked_examples()
    if isinstance(source, Study) or (isinstance(source, str | Path) and named and not example):
        levels = factors if isinstance(factors, Mapping) else dict.fromkeys(factors)
        study = planned(with_run(_opened(source, overrides), seed=seed), levels, response=response, **plan)
        how = execution_of(jobs, None, scheduler, cache, progress)
        screening = screen_study(study, how)
        screening = replace(screening, found=screening.found.towards(better))
        return ScreenOutcome(screening.found, search_retained(screening, how, compare=compare) if search else None)
    if given := [name for name, value in (plan | {"seed": seed, "overrides": overrides}).items() if value is not None]:
        raise InputError(f"{given[0]} does not apply to a table of runs. Leave it out.")
    if example:
        return ScreenOutcome(tables.screen_example(str(source), response).towards(better))
    table = as_table(source, sheet=sheet, decimal=decimal, encoding=encoding)
    return ScreenOutcome(tables.screen_table(table, response, list(factors)).towards(better), remarks=table.notes)


def fit(
    data: "str | Path | pd.DataFrame | pd.Series | ArrayLike",
    column: str | None = None,
    *,
    families: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> FitOutcome:
    """Fit distributions to observations of an input by maximum likelihood, and rank them by AIC.

    `data` is a file, a DataFrame, a Series or a list of numbers. `column` defaults to the first that holds
    measurements, and `families` to all ten.
    """
    import numpy as np
    import pandas as pd

    if not isinstance(data, str | Path | pd.DataFrame | pd.Series):
        if np.ndim(data) != 1:
            raise InputError("the observations should be a file, a DataFrame, a Series or a flat list of numbers.")
        data = pd.Series(np.asarray(data), name="Value")
    table = as_table(data, sheet=sheet, decimal=decimal, encoding=encoding)
    sample = read_sample(table, column)
    with located(f"{table.name}, column '{sample.column}'"):
        found = fit_distributions(
            sample.values, [families] if isinstance(families, str) else families, others=sample.others
        )
    return FitOutcome(found, sample, [*table.notes, *sample.notes])


def _opened(study: Study | str | Path, overrides: Mapping[str, Any] | None) -> Study:
    if not isinstance(study, Study | str | Path):
        raise InputError("this needs a study with a model: a Study, a study file or the name of a bundled study.")
    study = study if isinstance(study, Study) else load(study)
    return overridden(study, overrides) if overrides else study

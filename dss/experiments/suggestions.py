"""Putting what an analysis suggests into the study. Each edit returns a study that runs, or raises `InputError`."""

import math
from dataclasses import replace

from dss.common.errors import InputError, suggestion
from dss.common.formatting import listing
from dss.experiments.variants import ready_for
from dss.models.parameters import Setting
from dss.models.variables import leaves
from dss.sampling import Distribution
from dss.study.alternatives import base_parameters, overlap
from dss.study.checks import check, check_size
from dss.study.edits import with_parameters, with_run, with_uncertainties
from dss.study.schema import Future, Option, Study
from dss.study.uncertainties import Uncertainty
from dss.tables.time_units import conversion


def warm_up_setting(study: Study) -> Setting | None:
    """The model's parameter for its warm-up, if it has one."""
    return next((s for s in _settings(study) if s.key.startswith("warm_up") and s.kind in ("number", "integer")), None)


def random_quantities(study: Study) -> list[Setting]:
    """The parameters that take a distribution, such as a station's service time. Those that are not set come last."""
    return sorted((each for each in _settings(study) if each.kind == "quantity"), key=lambda each: each.value is None)


def who_keeps_their_own(study: Study, key: str) -> str:
    """A sentence on the options and futures that set this parameter themselves, if any does."""
    setters: list[Option | Future] = [*study.options, *study.futures]
    names = [each.name for each in setters if any(overlap(key, own) for own in each.parameters)]
    return f"This does not change what is set for {listing(names)}." if names else ""


def observations(study: Study) -> tuple[int, str]:
    """How many independent observations the study makes of each alternative, and what one is called."""
    return (study.sample_count, "sample") if study.sample_count else (study.run.replications, "replication")


def with_observations(study: Study, count: int) -> Study:
    """Set the study's replications or, if it has uncertainties, its samples."""
    study = with_run(study, samples=count) if study.sample_count else with_run(study, count)
    check_size(study, study.run.replications)
    return study


def warm_up_value(setting: Setting, length: float, time_unit: str) -> float:
    """`length` is in the series' `time_unit`, which need not be the parameter's."""
    length *= conversion(time_unit, setting.unit)
    return math.ceil(length) if setting.kind == "integer" else float(f"{length:.6g}")


def with_warm_up(study: Study, length: float, time_unit: str) -> Study:
    """Set the model's warm-up to `length`, which is in `time_unit`."""
    if (setting := warm_up_setting(study)) is None:
        raise InputError("this model has no warm-up to set.")
    return _with(study, setting.key, warm_up_value(setting, length, time_unit))


def in_unit_of(setting: Setting, distribution: Distribution, unit: str) -> Distribution:
    """A fit to values in `unit`, as the parameter takes it."""
    factor = conversion(unit, setting.unit)
    if factor != 1 and distribution.family == "poisson":
        raise InputError(f"a Poisson count of {unit} cannot be put in {setting.unit}. Choose another family.")
    return distribution if factor == 1 else distribution.scaled(factor)


def with_fit(study: Study, key: str, distribution: Distribution, doubt: Distribution | None = None) -> Study:
    """Give a parameter a fitted distribution and, with `doubt`, an uncertainty for its mean.

    Any uncertainty that it had goes, since the samples would otherwise override the fit.
    """
    kept = {other: each for other, each in study.uncertainties.items() if not overlap(key, other)}
    if doubt:
        rationale = "The sampling error of a fit, from a bootstrap."
        kept[key] = Uncertainty.model_validate(dict(doubt) | {"distribution": doubt.family, "rationale": rationale})
    if study.options:
        study = ready_for(study, study.options[0].name, [key])
    return _with(with_uncertainties(study, kept), key, distribution.written())


def random_quantity(study: Study, key: str) -> Setting:
    """The one of `random_quantities` with this key."""
    known = {setting.key: setting for setting in random_quantities(study)}
    if key not in known:
        raise InputError(f"'{key}' is no parameter that takes a distribution. {suggestion(key, known)}")
    return known[key]


def _settings(study: Study) -> list[Setting]:
    """The study's own parameters. Where the model leaves the unit of time open, its times get the study's."""
    if study.model is None:
        return []
    parameters = base_parameters(study)
    clock = getattr(parameters, "time_unit", "")
    return [replace(s, unit=clock) if clock and not s.unit else s for s in leaves(parameters)]


def _with(study: Study, key: str, value: object) -> Study:
    edited = with_parameters(study, {key: value})
    base_parameters(edited)
    check(edited)
    return edited

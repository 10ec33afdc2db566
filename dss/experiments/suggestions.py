"""Putting what an analysis suggests into the study. Each edit returns a study that runs, or raises `InputError`."""

import math
from dataclasses import replace

from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.models.parameters import Setting, settings
from dss.sampling import Distribution
from dss.study.alternatives import base_parameters, overlap
from dss.study.checks import check, check_size
from dss.study.edits import with_parameters, with_run
from dss.study.schema import Future, Option, Study
from dss.tables.time_units import conversion


def warm_up_setting(study: Study) -> Setting | None:
    return next((s for s in _settings(study) if s.key.startswith("warm_up") and s.kind in ("number", "integer")), None)


def random_quantities(study: Study) -> list[Setting]:
    return [setting for setting in _settings(study) if setting.kind == "quantity"]


def who_keeps_their_own(study: Study, key: str) -> str:
    """A sentence on the options and futures that set this parameter themselves, if any does."""
    setters: list[Option | Future] = [*study.options, *study.futures]
    names = [each.name for each in setters if any(overlap(key, own) for own in each.parameters)]
    return f"This does not change what is set for {listing(names)}." if names else ""


def with_replications(study: Study, replications: int) -> Study:
    check_size(study, replications)
    return with_run(study, replications)


def warm_up_value(setting: Setting, length: float, time_unit: str) -> float:
    """`length` is in the series' `time_unit`, which need not be the parameter's."""
    length *= conversion(time_unit, setting.unit)
    return math.ceil(length) if setting.kind == "integer" else float(f"{length:.6g}")


def with_warm_up(study: Study, length: float, time_unit: str) -> Study:
    if (setting := warm_up_setting(study)) is None:
        raise InputError("this model has no warm-up to set.")
    return _with(study, setting.key, warm_up_value(setting, length, time_unit))


def in_unit_of(setting: Setting, distribution: Distribution, unit: str) -> Distribution:
    """A fit to values in `unit`, as the parameter takes it."""
    factor = conversion(unit, setting.unit)
    if factor != 1 and distribution.family == "poisson":
        raise InputError(f"a Poisson count of {unit} cannot be put in {setting.unit}. Choose another family.")
    return distribution if factor == 1 else distribution.scaled(factor)


def with_fit(study: Study, key: str, distribution: Distribution) -> Study:
    return _with(study, key, distribution.written())


def _settings(study: Study) -> list[Setting]:
    """The study's own parameters. Where the model leaves the unit of time open, its times get the study's."""
    if study.model is None:
        return []
    parameters = base_parameters(study)
    clock = getattr(parameters, "time_unit", "")
    return [replace(s, unit=clock) if clock and s.unit in ("", "time units") else s for s in settings(parameters)]


def _with(study: Study, key: str, value: object) -> Study:
    edited = with_parameters(study, {key: value})
    base_parameters(edited)
    check(edited)
    return edited

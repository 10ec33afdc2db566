"""Putting what an analysis suggests into the study. Each edit returns a study that runs, or raises `InputError`."""

from dss.errors import InputError
from dss.models.parameters import Setting, settings
from dss.sampling import Distribution
from dss.study.alternatives import base_parameters, overlap
from dss.study.checks import check, check_size
from dss.study.edits import with_parameters, with_run
from dss.study.schema import Study

_SECONDS = {
    "s": 1,
    "second": 1,
    "min": 60,
    "minute": 60,
    "h": 3600,
    "hour": 3600,
    "day": 86400,
    "week": 604800,
    "year": 31536000,
}


def warm_up_setting(study: Study) -> Setting | None:
    return next((s for s in _settings(study) if s.key.startswith("warm_up") and s.kind in ("number", "integer")), None)


def random_quantities(study: Study) -> list[Setting]:
    return [setting for setting in _settings(study) if setting.kind == "quantity"]


def keeping_their_own(study: Study, key: str) -> list[str]:
    """The options and futures that set this parameter themselves, and so do not follow the study."""
    setters = [*study.options, *study.futures]
    return [each.name for each in setters if any(overlap(key, own) for own in each.parameters)]


def with_replications(study: Study, replications: int) -> Study:
    check_size(study, replications)
    return with_run(study, replications)


def with_warm_up(study: Study, length: float, time_unit: str) -> Study:
    """`length` is in the trace's `time_unit`, which need not be the parameter's."""
    if (setting := warm_up_setting(study)) is None:
        raise InputError("this model has no warm-up to set.")
    given, wanted = (_SECONDS.get(unit) or _SECONDS.get(unit.removesuffix("s")) for unit in (time_unit, setting.unit))
    if given and wanted:
        length *= given / wanted
    return _with(study, setting.key, -int(-length // 1) if setting.kind == "integer" else float(f"{length:.6g}"))


def with_fit(study: Study, key: str, distribution: Distribution) -> Study:
    return _with(study, key, distribution.written())


def _settings(study: Study) -> list[Setting]:
    return list(settings(base_parameters(study))) if study.model else []


def _with(study: Study, key: str, value: object) -> Study:
    edited = with_parameters(study, {key: value})
    base_parameters(edited)
    check(edited)
    return edited

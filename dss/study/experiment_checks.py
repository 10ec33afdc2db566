"""Checking a study's search and screening against its model."""

from collections.abc import Iterable
from itertools import product

from dss.common.errors import InputError, KeyPath, suggestion
from dss.study.alternatives import model_of, overlap
from dss.study.schema import Study


def check_experiments(study: Study) -> None:
    """Raise an `InputError` if the search or the screening names something that the study lacks, or may not vary."""
    options, futures = [option.name for option in study.options], [future.name for future in study.futures]
    if search := study.search:
        _check_name(search.base, options, ("search", "base"))
        _check_keys(study, search.parameters, ("search", "parameters"))
        for index, limit in enumerate(search.limits):
            for key in limit.sum:
                _check_name(key, search.parameters, ("search", "limits", index, "sum"))
        for future, key in product(study.futures, search.parameters):
            if any(overlap(key, other) for other in future.parameters):
                message = f"future '{future.name}' sets '{key}', so it cannot be searched. Remove it from one of them."
                raise InputError(message, path=("search", "parameters", key))
        for uncertain, key in product(study.uncertainties, search.parameters):
            if overlap(key, uncertain):
                message = f"'{uncertain}' is an uncertainty, so a search cannot choose it. Remove it from one of them."
                raise InputError(message, path=("search", "parameters", key))
    if screening := study.screening:
        _check_name(screening.option, options, ("screening", "option"))
        _check_name(screening.future, futures, ("screening", "future"))
        _check_keys(study, screening.factors, ("screening", "factors"))


def _check_name(name: str | None, known: Iterable[str], path: KeyPath) -> None:
    if name is not None and name not in known:
        raise InputError(f"'{name}' is not in the study. {suggestion(name, known)}", path=path)


def _check_keys(study: Study, keys: Iterable[str], path: KeyPath) -> None:
    fields = model_of(study).parameters.model_fields
    known = [field.alias or name for name, field in fields.items()]
    for key in keys:
        if (first := key.partition(".")[0]) not in known:
            raise InputError(f"unknown key '{first}'. {suggestion(first, known)}", path=(*path, key))

"""Checking a study against its model or its table, before anything runs."""

from collections.abc import Iterable

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import counted, listing
from dss.study.alternatives import Alternative, alternatives, model_of
from dss.study.criterion_checks import check_criteria
from dss.study.experiment_checks import check_experiments
from dss.study.samples import check_uncertainties
from dss.study.schema import Study
from dss.study.table_checks import check_rows


def check(study: Study) -> None:
    """Raise an `InputError` for the first thing that would stop the study from running or being scored."""
    if study.table:
        check_rows(study, study.table)
    elif study.model:
        check_size(study, study.run.replications)
        check_uncertainties(study)
    check_criteria(study)
    check_experiments(study)


def check_size(study: Study, replications: int) -> None:
    """Refuse a run that is too large, given the replications of each alternative in each sample."""
    total = len(study.options) * max(len(study.futures), 1) * max(study.sample_count, 1) * replications
    if total > limits.RUN_REPLICATIONS:
        message = f"this asks for {total:,} replications in all; the limit is {limits.RUN_REPLICATIONS:,}. Run fewer."
        if study.uncertainties:
            message = f"{study.sample_count:,} samples of {counted(replications, 'replication')} each: {message}"
        raise InputError(message, path=("run", "samples" if study.uncertainties else "replications"))


def check_runnable(study: Study, some: Iterable[Alternative]) -> None:
    """Raise the first fault that the model finds in these alternatives. A fault may have a `path` to its key."""
    model = model_of(study)
    for alternative in some:
        for fault in model.faults(alternative.parameters):
            message, inside = f"'{alternative.option}' cannot run. {fault}", getattr(fault, "path", ())
            raise alternative.error_at(message, inside) if inside else InputError(message)


def warnings(study: Study) -> list[str]:
    """What the model has to say before a run, with the options that each remark concerns."""
    if study.model is None:
        return [f"{study.table.source}: {note}" for note in study.table.notes] if study.table else []
    model, every = model_of(study), alternatives(study)
    concerned: dict[str, list[str]] = {}
    for alternative in every:
        for warning in model.warnings(alternative.parameters):
            name = f"{alternative.option} in {alternative.future}" if alternative.future else alternative.option
            concerned.setdefault(warning, []).append(name)
    return [text if len(names) == len(every) else f"{listing(names, 3)}: {text}" for text, names in concerned.items()]

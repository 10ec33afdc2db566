"""Checking a study against its model or its table, before anything runs."""

from collections.abc import Iterable

from dss.common import limits
from dss.common.errors import InputError
from dss.common.formatting import listing
from dss.study.alternatives import Alternative, alternatives, model_of
from dss.study.criterion_checks import check_criteria
from dss.study.experiment_checks import check_experiments
from dss.study.schema import Study
from dss.study.table_checks import check_rows


def check(study: Study) -> None:
    """Raise an `InputError` for the first thing that would stop the study from running or being scored."""
    if study.table:
        check_rows(study, study.table)
    else:
        check_size(study, study.run.replications)
    check_criteria(study)
    check_experiments(study)


def check_size(study: Study, replications: int) -> None:
    total = len(study.options) * max(len(study.futures), 1) * replications
    if total > limits.RUN_REPLICATIONS:
        message = f"this asks for {total:,} replications in all; the limit is {limits.RUN_REPLICATIONS:,}. Run fewer."
        raise InputError(message, path=("run", "replications"))


def check_runnable(study: Study, some: Iterable[Alternative]) -> None:
    model = model_of(study)
    for alternative in some:
        for fault in model.faults(alternative.parameters):
            raise InputError(f"'{alternative.option}' cannot run. {fault}")


def warnings(study: Study) -> list[str]:
    """What the model has to say before a run, with the options that each remark concerns."""
    if study.table:
        return [f"{study.table.source}: {note}" for note in study.table.notes]
    model, every = model_of(study), alternatives(study)
    concerned: dict[str, list[str]] = {}
    for alternative in every:
        for warning in model.warnings(alternative.parameters):
            name = f"{alternative.option} in {alternative.future}" if alternative.future else alternative.option
            concerned.setdefault(warning, []).append(name)
    return [text if len(names) == len(every) else f"{listing(names, 3)}: {text}" for text, names in concerned.items()]

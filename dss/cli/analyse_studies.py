"""Running a study for `dss analyse`."""

from dss.cli import common
from dss.cli.analyse_arguments import Source
from dss.cli.running import execution, open_study
from dss.common.errors import InputError
from dss.experiments import outputs, traces
from dss.results.table import label
from dss.simulation.runner import simulate
from dss.statistics.output.series import Series
from dss.study.alternatives import metrics_of
from dss.study.edits import keeping_options, with_run, without_sampling
from dss.study.schema import Study
from dss.study.yaml_reader import read_yaml
from dss.tables.column_roles import chosen
from dss.tables.samples import Designs, Experiment


def designs(source: Source, sampled: bool) -> Designs:
    """One metric in each replication of each option. Unless `sampled`, uncertainties stay at their stated values."""
    study = _open(source)
    if not sampled:
        common.warn(*outputs.unsampled_note(study))
        study = with_run(without_sampling(study), source.replications)
    metric = outputs.pick_metric(study, metrics_of(study), source.metric)
    if study.model and source.options:
        study = keeping_options(study, chosen(source.options, [each.name for each in study.options], "option"))
    with execution(study, source.jobs, None, None, source.no_cache) as how:
        return outputs.designs_of(study, simulate(study, how), metric, source.options or (), source.future)


def series(source: Source) -> tuple[Series, list[str]]:
    """One of the series that an option's traces hold, and notes on it."""
    study = _open(source)
    alternative = outputs.pick_alternative(study, source.option, source.future)
    count = source.replications or traces.TRACED_REPLICATIONS
    with common.progress_bar("Tracing") as progress:
        every, notes = traces.traced_series(study, alternative, count, progress)
    traced = f"Traced {label((alternative.option, alternative.future))}, which has: {', '.join(every)}."
    found = traces.pick_series(every, source.metric)
    return found, [*notes, traced, *found.copy_notes()]


def experiment(source: Source, factors: list[str]) -> Experiment:
    """Run a factorial around one option."""
    study = _open(source)
    alternative = outputs.pick_alternative(study, source.option, source.future)
    count = source.replications or outputs.FACTORIAL_REPLICATIONS
    with execution(study, source.jobs, None, None, source.no_cache) as how:
        return outputs.run_factorial(study, alternative, _changes(study, factors), source.metric, count, how)


def _changes(study: Study, factors: list[str]) -> dict[str, outputs.Change]:
    if not factors and study.screening and len(study.screening.factors) <= 6:
        return {key: outputs.Change({key: f.high}, {key: f.low}) for key, f in study.screening.factors.items()}
    if not factors:
        raise InputError("name the factors and their altered settings, as in --factor vessels=3 --factor charter=true.")
    changes = {}
    for factor in factors:
        altered = {}
        for text in factor.split(";"):
            key, equals, value = (part.strip() for part in text.partition("="))
            if not (equals and key and value):
                raise InputError("write it as KEY=VALUE, such as --factor vessels=3.", f"--factor {factor}")
            altered[key] = read_yaml(value, f"--factor {key}").data
        if (name := " and ".join(altered)) in changes:
            raise InputError(f"'{name}' is given twice. A setting can be in one factor only.", f"--factor {factor}")
        changes[name] = outputs.Change(altered)
    return changes


def _open(source: Source) -> Study:
    return open_study(source.file, source.replications, source.seed, source.sets)

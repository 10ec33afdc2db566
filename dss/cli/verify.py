"""`dss verify`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common, findings
from dss.common import limits
from dss.common.errors import located

if TYPE_CHECKING:
    from dss.charts.text_table import TextTable
    from dss.experiments.verification import Extremes, MeansRun


def verify(
    name: common.StudyArgument,
    option: Annotated[str | None, typer.Option("--option", help="Default: the first.")] = None,
    future: Annotated[str | None, typer.Option("--future", help="Default: the first.")] = None,
    means: Annotated[bool, typer.Option("--means", help="Run with means in place of distributions.")] = False,
    extremes: Annotated[bool, typer.Option("--extremes", help="Run with extreme inputs.")] = False,
    trace: Annotated[bool, typer.Option("--trace", help="Print the events; with --means, those of that run.")] = False,
    parameters: Annotated[
        list[str] | None, typer.Option("--parameter", metavar="KEY", help="Push only this one; repeat for more.")
    ] = None,
    entities: Annotated[
        list[str] | None, typer.Option("--entity", help="Trace only this one; repeat for more.")
    ] = None,
    events: Annotated[int, typer.Option("--events", min=1, help="How many events to print.")] = 20,
    replication: Annotated[
        int, typer.Option("--replication", min=1, max=limits.REPLICATIONS, help="The one to trace.")
    ] = 1,
    replications: common.Replications = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    no_cache: common.NoCache = False,
    plugins: common.Plugins = None,
    json: common.JsonFlag = False,
) -> None:
    """Check a model: means for distributions, extreme inputs, an event trace. Exits with 1 if it fails."""
    from dss.charts import verification as tables
    from dss.cli.running import execution, open_study
    from dss.experiments import verification
    from dss.experiments.outputs import pick_alternative, unsampled_note
    from dss.results.table import label

    study = open_study(name, replications, seed, sets)
    common.warn(*unsampled_note(study))
    extremes, trace = extremes or bool(parameters), trace or bool(entities)
    everything, failed = not (means or extremes or trace), False
    data: dict[str, Any] = {}
    parts: list[tuple[str, TextTable]] = []
    with located(name), execution(study, jobs, None, None, no_cache, "Verifying") as how:
        alternative = pick_alternative(study, option, future)
        if everything:
            checks = verification.consistency(study, alternative, how)
            failed = not all(check.passed for check in checks)
            data["checks"] = [check._asdict() for check in checks]
            parts.append((f"Verifying {label((alternative.option, alternative.future))}.", tables.checks(checks)))
        if everything or means:
            steady = verification.means_run(study, alternative, how)
            data["means"] = _means_data(steady)
            parts.append((f"{steady.conclusion()} {steady.caution()}".strip(), tables.means(steady)))
        if everything or extremes:
            pushed = verification.extremes(study, alternative, parameters or (), how)
            failed |= bool(pushed.failures)
            data["extremes"] = _extremes_data(pushed)
            parts.append((pushed.conclusion(), tables.extremes(pushed, [c.source for c in study.criteria])))
        if everything or trace:
            traced = verification.event_trace(study, alternative, replication, means=means)
            every = traced.of(entities or ())
            data["events"] = [dict(zip(("time", "entity", "event"), event, strict=True)) for event in every[:events]]
            sentence = f"The first {len(every[:events]):,} of {len(every):,} traced events."
            parts.append((sentence, tables.events(every[:events], traced.time_unit)))
    if json:
        common.print_json({"option": alternative.option, "future": alternative.future, "passed": not failed} | data)
    else:
        findings.print_parts(parts)
    if failed:
        raise typer.Exit(1)


def _means_data(found: "MeansRun") -> dict[str, Any]:
    return {name: {"with_means": found.steady[name], **found.random[name]._asdict()} for name in found.metrics}


def _extremes_data(found: "Extremes") -> dict[str, Any]:
    runs = [
        {"parameter": run.setting.key, "value": run.written, "outcome": run.outcome}
        | {"message": run.message, "metrics": dict(run.levels)}
        for run in found.runs
    ]
    return {"usual": dict(found.usual), "runs": runs}

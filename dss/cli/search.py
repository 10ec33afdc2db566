"""`dss search`."""

from pathlib import Path
from typing import Annotated

import typer

from dss.cli import common, findings
from dss.common import limits

Designs = Annotated[
    int | None, typer.Option("--designs", min=1, max=limits.SEARCH_DESIGNS, help="In place of the study's number.")
]
Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write the study, with the finalists as options.")
]


def search(
    study: common.StudyArgument,
    designs: Designs = None,
    output: Output = None,
    replications: common.Replications = None,
    samples: common.Samples = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    engine: common.EngineOption = None,
    no_cache: common.NoCache = False,
    plugins: common.Plugins = None,
    json: common.JsonFlag = False,
) -> None:
    """Look for better options than those listed."""
    from dss.api.studies import save
    from dss.cli.running import execution, open_study
    from dss.common.errors import InputError, located
    from dss.experiments.search import optimisation

    if output and output.exists():
        raise InputError("it already exists. Choose another name, or delete it first.", str(output))
    opened = open_study(study, replications, seed, sets, samples)
    with located(study), execution(opened, jobs, scheduler, engine, no_cache, "Trying designs") as how:
        found = optimisation.search(optimisation.with_designs(opened, designs), how)
    common.warn(
        *(f"Warning: {text}" for text in found.unequal_conditions), *found.notes, *filter(None, [opened.caveat])
    )
    if json:
        common.print_json(found.data())
    else:
        from dss.charts.search import finalists

        findings.print_parts([("\n".join(found.sentences), finalists(found))])
    if output:
        save(found.added_to(optimisation.with_designs(opened, designs)), output)
        common.warn(f"Wrote {output}.")

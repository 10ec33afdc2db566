"""`dss report`."""

from pathlib import Path
from typing import Annotated

import typer

from dss.cli import common
from dss.common.errors import InputError, located
from dss.common.files import write_file
from dss.reports.formats import FORMATS, format_of, render

_HELP = f"The file to write; its suffix gives the format: {', '.join(FORMATS)}. Repeat it for several."


def report(
    study: common.StudyArgument,
    outputs: Annotated[list[Path], typer.Option("--output", "-o", metavar="FILE", help=_HELP)],
    replications: common.Replications = None,
    samples: common.Samples = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    engine: common.EngineOption = None,
    no_cache: common.NoCache = False,
    plugins: common.Plugins = None,
) -> None:
    """Write a report: HTML, PDF, PowerPoint, Excel or CSV."""
    for output in outputs:
        with located(str(output)):
            format_of(output.suffix)

    from dss.cli.running import open_study, ranked
    from dss.study.loading import study_path

    opened = open_study(study, replications, seed, sets, samples)
    table = study_path(study).parent / opened.table.source if opened.table else None
    for output in outputs:
        if table and output.exists() and table.is_file() and output.samefile(table):
            raise InputError("this is the study's own table of results. Give the report another name.", str(output))
    ranking = ranked(study, opened, jobs, scheduler, engine, no_cache)
    for output in outputs:
        write_file(output, render(ranking, output.suffix))
        common.warn(f"Wrote {output}")

"""`dss screen`."""

import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common, findings
from dss.cli.verify import print_parts
from dss.common import limits
from dss.common.errors import InputError, located

if TYPE_CHECKING:
    from dss.experiments.screening.finding import Screened
    from dss.study.schema import Study


class Better(StrEnum):
    LOWER = "lower"
    HIGHER = "higher"


def screen(
    source: Annotated[
        str,
        typer.Argument(
            metavar="STUDY|TABLE", help="A study, a table of runs, or the example quality-cell or automotive-cell."
        ),
    ],
    response: Annotated[str | None, typer.Option("--response", help="A metric, score, or a table's column.")] = None,
    factors: Annotated[
        list[str] | None,
        typer.Option("--factor", metavar="KEY[=LOW,HIGH]", help="A parameter or a column; repeat for more."),
    ] = None,
    runs: Annotated[
        int | None, typer.Option("--runs", min=2, max=limits.SCREENING_RUNS, help="A power of two.")
    ] = None,
    option: Annotated[str | None, typer.Option("--option", help="The option to vary. Default: the leader.")] = None,
    future: Annotated[str | None, typer.Option("--future", help="Default: the first.")] = None,
    better: Annotated[Better | None, typer.Option("--better", help="Which way the best cells lie.")] = None,
    save: Annotated[
        Path | None, typer.Option("--save", metavar="FILE", help="Write the study with the three best cells added.")
    ] = None,
    replications: common.Replications = None,
    seed: common.Seed = None,
    sets: common.Sets = None,
    jobs: common.Jobs = None,
    scheduler: common.Scheduler = None,
    no_cache: common.NoCache = False,
    plugins: common.Plugins = None,
    sheet: common.Sheet = None,
    decimal: common.Decimal = None,
    encoding: common.Encoding = None,
    plot: findings.Plot = None,
    steps: findings.Steps = False,
    json: common.JsonFlag = False,
) -> None:
    """Find which factors move a result, with a two-level design."""
    from dataclasses import replace

    from dss.api import studies
    from dss.cli.running import execution, open_study
    from dss.experiments.screening import runs as screening
    from dss.experiments.screening import tables
    from dss.tables.reading import read_table_file

    path, outcome = Path(source), None
    on_disk = os.path.isfile(path)  # noqa: PTH113
    of_study = {"runs": runs, "option": option, "future": future, "replications": replications}
    running = of_study | {"seed": seed, "set": sets, "save": save}
    reading = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    if not on_disk and source in tables.worked_examples():
        _refuse("a worked example", running | reading | {"factor": factors})
        found = tables.screen_example(source, response)
    elif path.suffix.lower() in (".yaml", ".yml") or not (path.suffix or on_disk):
        _refuse("a study", reading)
        study = open_study(source, None, seed, sets)
        with located(source), execution(study, jobs, scheduler, None, no_cache, "Screening") as how:
            study = _planned(study, factors or [], of_study | {"response": response})
            outcome = screening.screen_study(study, how)
        found = outcome.found
    else:
        _refuse("a table", running)
        table = read_table_file(path, **reading)
        common.warn(*table.notes)
        found = tables.screen_table(table, response, factors or ())
    if better:
        found = found.towards(better.value)
    _show(found, plot, steps, json)
    if save and outcome:
        studies.save(screening.with_best_cells(study, replace(outcome, found=found), 3), save)
        common.warn(f"Wrote {save}.")


def _planned(study: "Study", factors: list[str], flags: dict[str, Any]) -> "Study":
    """The study with its screening as the flags change it."""
    from dss.experiments.outputs import pick_alternative
    from dss.experiments.screening.factors import starting_levels, variables
    from dss.study.yaml_reader import read_yaml

    plan = dict(study.screening or {})
    if factors:
        base = pick_alternative(study, flags["option"] or plan.get("option"), flags["future"] or plan.get("future"))
        plan |= {"factors": {}, "runs": None}
        for text in factors:
            key, equals, written = (part.strip() for part in text.partition("="))
            levels = read_yaml(f"[{written}]", f"--factor {text}").data
            if key in plan["factors"] or (equals and len(levels) != 2):
                raise InputError("give each factor once, with two levels: --factor vessels=2,3.", f"--factor {text}")
            given = dict(zip(("low", "high"), levels, strict=False))
            plan["factors"][key] = given or starting_levels(variables(base.parameters), key)
    changes = {name: value for name, value in flags.items() if value is not None}
    return study.changed(screening=plan | changes) if plan else study


def _refuse(kind: str, flags: dict[str, Any]) -> None:
    if given := [name for name, value in flags.items() if value is not None]:
        raise InputError(f"--{given[0]} does not apply to {kind}. Leave it out.")


def _show(found: "Screened", plot: Path | None, steps: bool, json: bool) -> None:
    from dss.charts import screening as charts

    label, unit = found.response.label, found.response.unit
    if plot:
        findings.write_plot(plot, f"{label}. {found.conclusion(unit)}", charts.pictures(found))
    common.warn(found.origin)
    findings.show(found, label, unit, json=json, steps=steps)
    if json:
        return
    print("", *found.qualifiers(), found.margin_sentence(), "", sep="\n")
    parts = (
        (found.effects.design.sentence(), charts.factor_table(found)),
        (charts.anova_sentence(found), charts.anova_table(found)),
        (charts.best_sentence(found), charts.best_table(found, 5)),
    )
    print_parts(parts)

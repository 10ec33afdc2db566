"""`dss screen`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common, findings
from dss.common import limits
from dss.common.errors import InputError, located

if TYPE_CHECKING:
    from dss.experiments.screening.finding import ScreeningResult
    from dss.experiments.screening.follow_up import FollowUp


class Better(StrEnum):
    """Which way a response should go."""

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
        int | None,
        typer.Option(
            "--runs", min=2, max=limits.SCREENING_RUNS, help="A power of two; or 12, 20, 24... for Plackett-Burman."
        ),
    ] = None,
    centre_points: Annotated[bool, typer.Option("--centre-points", help="Add them, and test for curvature.")] = False,
    search: Annotated[bool, typer.Option("--search", help="Then search the factors that matter.")] = False,
    compare: Annotated[
        bool, typer.Option("--compare/--no-compare", help="With --search, also search all factors, to compare.")
    ] = True,
    option: Annotated[str | None, typer.Option("--option", help="The option to vary. Default: the leader.")] = None,
    future: Annotated[str | None, typer.Option("--future", help="Default: the first.")] = None,
    better: Annotated[
        Better | None, typer.Option("--better", help="Whether a lower or higher response is better.")
    ] = None,
    save: Annotated[
        Path | None, typer.Option("--save", metavar="FILE", help="Write the study with the best settings as options.")
    ] = None,
    replications: common.Replications = None,
    samples: common.Samples = None,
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
    from dss.experiments.screening import tables
    from dss.experiments.screening.follow_up import search_retained
    from dss.experiments.screening.runs import planned, screen_study
    from dss.study.sources import names_a_study
    from dss.tables.reading import read_table_file

    if not (compare or search):
        raise InputError("--no-compare belongs to --search. Add that.")
    plan = {"runs": runs, "option": option, "future": future, "replications": replications, "samples": samples}
    reading = {"--sheet": sheet, "--decimal": decimal, "--encoding": encoding}
    running = {f"--{name}": value for name, value in (plan | {"seed": seed, "set": sets, "save": save}).items()}
    running["--centre-points"] = centre_points or None
    if names_a_study(source) and source not in tables.worked_examples():
        findings.refuse_flags("a study", {**reading})
        study = open_study(source, None, seed, sets)
        with located(source), execution(study, jobs, scheduler, None, no_cache, "Screening") as how:
            study = planned(
                study, _levels(factors or []), response=response, centre_points=centre_points or None, **plan
            )
            screening = screen_study(study, how)
            screening = replace(screening, found=screening.found.towards(better.value if better else None))
            follow_up = search_retained(screening, how, compare=compare) if search else None
        _show(screening.found, follow_up, plot, steps, json)
        if save:
            studies.save(follow_up.added_to(study) if follow_up else screening.with_best_cells(study, 3), save)
            common.warn(f"Wrote {save}.")
        return
    if names_a_study(source):
        findings.refuse_flags("a worked example", {**running, **reading, "--factor": factors})
        found = tables.screen_example(source, response)
    else:
        findings.refuse_flags("a table", {**running})
        table = read_table_file(source, sheet=sheet, decimal=decimal, encoding=encoding)
        common.warn(*table.notes)
        found = tables.screen_table(table, response, factors or ())
    common.warn(*["There is no model to search, so the best setting is the one that the effects predict."] * search)
    _show(found.towards(better.value if better else None), None, plot, steps, json)


def _levels(factors: list[str]) -> dict[str, Any]:
    """Each `--factor` with its two levels, or with None."""
    from dss.study.yaml_reader import read_yaml

    found: dict[str, Any] = {}
    for text in factors:
        key, equals, written = (part.strip() for part in text.partition("="))
        levels = read_yaml(f"[{written}]", f"--factor {text}").data
        if key in found or (equals and len(levels) != 2):
            raise InputError("give each factor once, with two levels: --factor vessels=2,3.", f"--factor {text}")
        found[key] = levels or None
    return found


def _show(found: "ScreeningResult", follow_up: "FollowUp | None", plot: Path | None, steps: bool, json: bool) -> None:
    from dss.charts import screening as charts

    label, unit = found.response.label, found.response.unit
    if plot:
        findings.write_plot(plot, f"{label}. {found.conclusion(unit)}", list(charts.named_pictures(found).values()))
    common.warn(found.origin)
    findings.show(found, label, unit, json=json, steps=steps, more={"search": follow_up and follow_up.data()})
    common.warn(*(f"Warning: {note}" for note in (follow_up.notes if follow_up else ())))
    if json:
        return
    print("", *found.qualifiers(), *filter(None, [found.margin_sentence(), found.curvature_sentence()]), "", sep="\n")
    parts = [
        (found.effects.design.sentence(), charts.factor_table(found)),
        (charts.anova_sentence(found), charts.anova_table(found)),
        (charts.best_sentence(found), charts.best_table(found, 5)),
    ]
    if follow_up:
        parts.append(("\n".join(follow_up.sentences), charts.follow_up_table(follow_up)))
    findings.print_parts(parts)

"""`dss search`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dss.cli import common
from dss.common import limits

if TYPE_CHECKING:
    from dss.experiments.search.optimisation import SearchResult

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
    from dss.experiments.search import optimisation as searching

    if output and output.exists():
        raise InputError("it already exists. Choose another name, or delete it first.", str(output))
    opened = open_study(study, replications, seed, sets)
    if designs and opened.search:
        opened = opened.changed(search=dict(opened.search) | {"designs": designs})
    with located(study), execution(opened, jobs, scheduler, engine, no_cache, "Trying designs") as how:
        found = searching.search(opened, how)
    common.warn(*found.notes)
    if json:
        common.print_json(_as_json(found))
    else:
        _print(found)
    if output:
        save(found.added_to(opened, [finalist.name for finalist in found.finalists]), output)
        common.warn(f"Wrote {output}.")


def _as_json(found: "SearchResult") -> dict[str, Any]:
    from dss.decision.trade_offs import cost_benefit, cost_criteria
    from dss.experiments.what_if.trials import option_named

    confirmed, base = found.confirmed, option_named(found.listed.study, found.base).parameters
    rest = {key: value for key, value in base.items() if key not in found.space.axes}
    both = cost_benefit(found.tried, cost_criteria(found.tried))
    edge = [
        {"parameters": rest | design, "cost": cost, "benefit": benefit}
        for design, cost, benefit, efficient in (
            zip(found.designs, both.cost, both.benefit, both.efficient, strict=True) if both else ()
        )
        if efficient
    ]
    return {
        "best": [
            {
                "name": finalist.name,
                "parameters": rest | dict(finalist.changes),
                "score": confirmed.score(finalist.name),
                "ruled_out": confirmed.ruled_out.get(finalist.name, []),
            }
            for finalist in found.finalists
        ],
        "evaluated": len(found.designs),
        "complete": found.complete,
        "base": found.base,
        "best_listed": {"option": found.rival, "score": confirmed.score(found.rival)},
        "confirmed_on": dict(confirmed.study.run),
        "frontier": sorted(edge, key=lambda point: point["cost"]),
    }


def _print(found: "SearchResult") -> None:
    from dss.charts.search import finalists
    from dss.charts.text_table import as_cell

    print(*found.sentences, "", sep="\n")
    table = finalists(found)
    headings, *rows = ([as_cell(cell).text for cell in line] for line in (table.headings, *table.rows))
    common.print_table(headings, rows, table.numeric)

"""`dss workspace`: list, export and back up saved studies."""

from pathlib import Path
from typing import Annotated

import typer

from dss.cli import common
from dss.common.errors import InputError

app = typer.Typer(help="List, export and back up the studies saved by the dashboard.", no_args_is_help=True)


@app.command("list")
def list_studies(json: common.JsonFlag = False) -> None:
    """List the saved studies, the last used first."""
    from dss.workspace.store import Store

    store = Store()
    rows = [{"id": r.study, "title": r.title, "revisions": len(store.history(r.study))} for r in store.studies()]
    if json:
        common.print_json(rows)
    elif rows:
        common.print_table(["ID", "Title", "Revisions"], [list(map(str, row.values())) for row in rows], right=[0, 2])
    else:
        common.warn(f"{store.database.path} has no studies yet. Open one with: dss app STUDY")


@app.command()
def export(
    study: Annotated[int, typer.Argument(metavar="ID", help="As `dss workspace list` shows it.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE.weighpoint", help="The file to write.")],
) -> None:
    """Write one study with its results, history and votes."""
    from dss.common.files import write_file
    from dss.workspace import archive
    from dss.workspace.store import Store

    if output.suffix.lower() != archive.SUFFIX:
        raise InputError(f"end the name in {archive.SUFFIX}, by which commands know an exported study.", str(output))
    store = Store()
    if study not in [revision.study for revision in store.studies()]:
        raise InputError(f"the workspace has no study {study}. See the IDs with: dss workspace list")
    write_file(output, archive.export(store, study))
    common.warn(f"Wrote {output}.")


@app.command()
def backup(file: Annotated[Path, typer.Argument(help="The file to write.")]) -> None:
    """Copy the whole workspace to one file. The dashboard may be running."""
    from dss.workspace.database import Database

    database = Database()
    database.backup(file)
    common.warn(
        f"Wrote {file}. To use it, copy it into an empty folder as {database.path.name}, and set DSS_HOME to that."
    )

"""`dss app`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.cli import common

if TYPE_CHECKING:
    from dss.workspace.database import Database


def app(
    study: Annotated[
        str | None, typer.Argument(help="A study file, an exported study or a bundled one. Default: the last used.")
    ] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on. Any but loopback needs links.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    links: Annotated[bool, typer.Option("--links", help="Let in only those with a link, on loopback too.")] = False,
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="Where people reach it, as behind a proxy. Implies --links.")
    ] = None,
    new_links: Annotated[bool, typer.Option("--new-links", help="Revoke all three links first.")] = False,
    plugins: common.Plugins = None,
) -> None:
    """Open the dashboard."""
    from dss.dashboard import server
    from dss.dashboard.shell import addresses
    from dss.workspace.keys import ROLES, Keys

    port = server.free_port(host, port)
    addresses.describe(host, port, links=links, public_url=public_url)
    keys, site = Keys(_open(study)), addresses.SITE
    for role in ROLES if new_links else ():
        keys.revoke(role)
    print(f"Weighpoint is at {site.url} (Ctrl-C stops it)", flush=True)
    for role in ROLES if site.links else ():
        print(f"  {role.capitalize():<12} {site.link(keys.every()[role])}", flush=True)
    start = site.link(keys.every()["facilitator"]) if site.links else site.url
    server.serve(host, port, None if no_browser else start)


def _open(study: str | None) -> "Database":
    """Make `study` the one that visitors see."""
    from dss.common import limits
    from dss.common.files import read_file
    from dss.study.loading import load
    from dss.workspace import archive
    from dss.workspace.store import Store

    store = Store()
    if study and study.lower().endswith(archive.SUFFIX):
        archive.import_(store, read_file(Path(study), limits.EXPORT_BYTES), study)
    elif study:
        store.resume(load(study), "Open the study")
    return store.database

"""`dss app`."""

from typing import Annotated

import typer

from dss.cli import common


def app(
    study: Annotated[str | None, typer.Argument(help="A study file or bundled study. Default: the last used.")] = None,
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    plugins: common.Plugins = None,
) -> None:
    """Open the dashboard."""
    from dss.dashboard import server
    from dss.study.loading import load
    from dss.workspace.store import Store

    loaded, store = load(study) if study else None, Store()
    port = server.free_port(host, port)
    if loaded:
        store.resume(loaded, "Open the study")
    address = f"http://{host}:{port}"
    print(f"Weighpoint is at {address} (Ctrl-C stops it)", flush=True)
    server.serve(host, port, None if no_browser else address)

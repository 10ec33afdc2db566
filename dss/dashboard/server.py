"""Starting Streamlit, with its defaults turned to private ones."""

import socket
import threading
import time
import webbrowser
from pathlib import Path
from typing import Any

from dss.common import limits
from dss.common.errors import InputError
from dss.dashboard.shell.addresses import SITE

DEFAULT_PORT = 8501

_CONFIG: dict[str, Any] = {
    "browser.gatherUsageStats": False,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "global.developmentMode": False,
    "logger.hideWelcomeMessage": True,
    "logger.level": "warning",
    # Two runs of one visitor's script must never overlap, or an edit could be saved twice.
    "runner.fastReruns": False,
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    # A laptop whose lid was closed over lunch comes back to the session that it left.
    "server.disconnectedSessionTTL": 4 * 3600,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": limits.TABLE_BYTES // limits.MEGABYTE,
    "theme.light.primaryColor": "#0072B2",
    "theme.dark.primaryColor": "#2B8FD0",
    "theme.headingFontSizes": ["1.6rem", "1.35rem", "1.15rem"],
}


def free_port(host: str, wanted: int | None) -> int:
    """The port that was asked for, or else the first free one from the default."""
    for port in [wanted] if wanted else range(DEFAULT_PORT, DEFAULT_PORT + 50):
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except OSError as error:
            reason = error.strerror
        else:
            return port
    raise InputError(f"cannot listen there ({reason}). Choose another --port or --host.", f"{host}:{port}")


def serve(host: str, port: int, browse: str | None) -> None:
    """Run until interrupted. `browse` is opened in a browser once the server answers."""
    from streamlit.web import bootstrap

    config = _CONFIG | {"server.address": host, "server.port": port}
    if SITE.links:
        config["server.corsAllowedOrigins"] = [SITE.url]
    else:
        # With no log-in, a web page must not reach it by pointing a name of its own at this machine.
        config["server.allowedHosts"] = ["localhost", "127.0.0.1", host]
    bootstrap.load_config_options(config)
    if browse:
        threading.Thread(target=_browse, args=(host, port, browse), daemon=True).start()
    bootstrap.run(str(Path(__file__).with_name("app.py")), False, [], config)


def _browse(host: str, port: int, address: str) -> None:
    for _ in range(300):
        try:
            socket.create_connection(("localhost" if host in ("0.0.0.0", "::") else host, port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(address)
            return

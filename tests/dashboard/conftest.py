import os
from pathlib import Path

import pytest
from driving import Server, Tab, chromium, chromium_path

BRIEF_VISITS = (
    "--js-flags=--no-opt --min-semi-space-size=64 --max-semi-space-size=64",
    "--force-prefers-reduced-motion",
    "--num-raster-threads=1",
)
"""A test's page is gone before the last stage of optimising its code would pay, and nobody watches its animations."""


def pytest_collection_modifyitems(items):
    for item in items:
        if Path(__file__).parent in item.path.parents:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("NO BROWSER TEST WAS RUN: install Chromium")
    with chromium(*BRIEF_VISITS) as launched:
        yield launched


@pytest.fixture
def serve(home):
    """Starts `dss app ARGUMENTS` on this test's workspace. No server may log a traceback."""
    servers = []

    def start(*arguments, python=None, **options):
        servers.append(Server(home, *arguments, python=python, **options))
        return servers[-1]

    yield start
    for server in servers:
        server.stop()
    for server in servers:
        assert "Traceback" not in server.log.read_text(), server.log.read_text()


@pytest.fixture
def visit(browser):
    """Opens a tab of its own, with no cookies, at an address."""
    tabs = []

    def start(url, **options):
        tabs.append(Tab(browser, url, **options))
        return tabs[-1]

    yield start
    for tab in tabs:
        tab.context.close()

import gc
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=int(os.environ.get("FUZZ_EXAMPLES", 40)),
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    """Start with the longest tests, so that no worker is left alone with one at the end.

    Each worker is given an equal run of the list. The first run starts with the tests in this very folder, which only
    compute, and each of the others with its share of the browser tests.
    """
    workers = int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", 1))
    if workers > 1:
        browsing = [item for item in items if item.get_closest_marker("browser")]
        rest = [item for item in items if not item.get_closest_marker("browser")]
        rest.sort(key=lambda item: item.path.parent != Path(__file__).parent)
        for worker in range(1, workers):
            start = len(items) * worker // workers
            rest[start:start] = browsing[worker - 1 :: workers - 1]
        items[:] = rest


def pytest_collection_finish():
    """Spare the garbage collector from searching the libraries and the tests again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has a workspace of its own."""
    monkeypatch.setenv("DSS_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def shared_cache(home, tmp_path_factory, monkeypatch):
    """One workspace for the tests that run bundled studies, in every process, so that each is simulated once."""
    base = tmp_path_factory.getbasetemp()
    monkeypatch.setenv("DSS_HOME", str((base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "shared"))


@pytest.fixture(scope="session")
def reference():
    """The folder of reference material, which holds other people's files and so is not part of the project."""
    folder = Path(os.environ.get("DSS_REFERENCE", Path(__file__).resolve().parents[2] / "shared"))
    if not (folder / "public").is_dir():
        pytest.skip("the reference material is absent; set DSS_REFERENCE to its folder")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs the command in this process, and returns its exit code, standard output and standard error."""
    from dss.cli import main

    def run(*arguments):
        try:
            main([str(argument) for argument in arguments])
            code = 0
        except SystemExit as stop:
            code = stop.code or 0
        return (code, *capsys.readouterr())

    return run

"""What each engine loads, and the cache of the compiled one. Each test needs a process of its own."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import dss

SCRIPT = """
import sys
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.bulk_fleet.model import BulkFleet

model = BulkFleet(sys.argv[1])
metrics = model.replicate(model.parameters(horizon_years=1), Streams(1, 1), Trace(on=sys.argv[2] == "traced"))
print(metrics["cycles"], *sorted({"numba", "pandas", "plotly"} & set(sys.modules)))
"""


def replicate(folder, engine, trace="untraced", **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    command = [sys.executable, "-c", SCRIPT, engine, trace]
    done = subprocess.run(command, cwd=folder, env=inherited | environment, capture_output=True, text=True, check=True)
    return done.stdout.split(), "Compiling" in done.stderr


def test_the_reference_and_traces_need_no_numba(tmp_path):
    for engine, trace in (("simpy", "untraced"), ("compiled", "traced")):
        (cycles, *heavy), _ = replicate(tmp_path, engine, trace)
        assert float(cycles) > 30
        assert heavy == []


def test_compiles_once_beside_a_read_only_package_and_again_when_a_rule_changes(tmp_path):
    shutil.copytree(Path(dss.__file__).parent, tmp_path / "dss", ignore=shutil.ignore_patterns("__pycache__"))
    package = tmp_path / "dss" / "systems" / "bulk_fleet"
    (package / "__pycache__").touch()  # A file in the folder's place stops root too, unlike permissions.
    user = {"HOME": str(tmp_path / "user"), "XDG_CACHE_HOME": str(tmp_path / "user" / "cache")}
    user["NUMBA_OPT"] = "0"  # Quicker to compile.

    first, compiled = replicate(tmp_path, "compiled", **user)
    assert compiled
    assert replicate(tmp_path, "compiled", **user) == (first, False)

    rules = package / "rules.py"
    rules.write_text(rules.read_text("utf-8").replace("plant.cycles += 1", "plant.cycles += 2"), "utf-8")
    edited, compiled = replicate(tmp_path, "compiled", **user)
    assert compiled
    assert float(edited[0]) == 2 * float(first[0])

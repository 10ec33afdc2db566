"""The wheel works outside the checkout."""

import json
import os
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

from playwright.sync_api import expect

ROOT = Path(__file__).parents[2]


def test_the_wheel_runs_steel_and_serves_the_dashboard(serve, visit, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert {name.split("/")[0] for name in zipfile.ZipFile(wheel).namelist() if "dist-info" not in name} == {"dss"}

    place = {"base": tmp_path / "venv", "platbase": tmp_path / "venv"}
    venv.create(place["base"], symlinks=os.name != "nt")
    scripts, packages = (Path(sysconfig.get_path(part, "venv", place)) for part in ("scripts", "purelib"))
    python = str(scripts / Path(sys.executable).name)
    subprocess.run([sys.executable, "-m", "pip", "--python", python, "install", "-q", "--no-deps", wheel], check=True)
    # The libraries are borrowed, to save a download. A folder named in a .pth file does not bring the checkout.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    where = subprocess.check_output([python, "-c", "import dss; print(dss.__file__)"], cwd=tmp_path, text=True)
    assert Path(where.strip()).is_relative_to(packages)

    output = subprocess.check_output([scripts / "dss", "run", "steel", "--json"], cwd=tmp_path)
    tab = visit(serve("steel", python=python).url + "/simulate").click("Run").go("8 Summary")
    expect(tab.answer).to_contain_text(json.loads(output)["ranking"][0]["option"])
    assert tab.download("PDF", tmp_path).read_bytes().startswith(b"%PDF")

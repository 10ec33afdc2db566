"""The main job on a machine whose locale is not UTF-8, with worker processes that start afresh."""

import json
import os
import subprocess
import sys

from dss.reports.formats import FORMATS

NAME = "Łódź 增產"
MODEL = (
    'import random\ndef plant(size=1.0):\n    print("Größe ≥", size)\n    return {"output": size + random.random()}\n'
)
STUDY = f"""
title: {NAME}
model: plant
run: {{replications: 40}}
options: [{{name: Klein}}, {{name: {NAME}, parameters: {{size: 3}}}}]
criteria: [{{name: Größe, metric: output, value: {{better: higher}}, swing: 100}}]
"""
# Any file that is opened without an encoding fails, as does forking a process.
COMMAND = """
import multiprocessing, os, sys, warnings
warnings.filterwarnings("error", category=EncodingWarning, module="dss")
multiprocessing.set_start_method("spawn")
os.register_at_fork(before=lambda: os._exit(9)) if hasattr(os, "register_at_fork") else None
from dss.cli import main
from dss.simulation import dispatcher
dispatcher.POOL_PAYS_SECONDS = 0
main(sys.argv[1:])
"""


def test_a_study_runs_and_reports_under_an_ascii_locale(tmp_path):
    (tmp_path / "plant.py").write_text(MODEL, "utf-8", newline="\r\n")
    (tmp_path / "study.yaml").write_text(STUDY, "utf-8", newline="\r\n")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONWARNDEFAULTENCODING": "1"}

    def dss(*arguments):
        command = [sys.executable, "-c", COMMAND, *arguments, "study.yaml", "--plugin", "plant.py:plant", "--jobs", "2"]
        done = subprocess.run(command, cwd=tmp_path, env=os.environ | locale, capture_output=True)
        assert done.returncode == 0, done.stderr.decode()[-2000:]
        return done.stdout

    run = json.loads(dss("run", "--json"))
    assert (run["advice"]["option"], run["failures"]) == (NAME, [])
    assert b"Klein" in dss("run")
    dss("report", *(part for suffix in FORMATS for part in ("-o", f"report{suffix}")))
    assert all(NAME in (tmp_path / f"report{suffix}").read_text("utf-8") for suffix in (".html", ".csv"))

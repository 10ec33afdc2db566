"""Studies of the toy model, and a Dask cluster on loopback to run them on."""

import subprocess
import sys
import time
from pathlib import Path

import dss
from dss.common.validation import validate
from dss.study.schema import Study

PLUGIN = Path(__file__).with_name("toy_model.py")


def toy(xs=(0, 1), replications=5, seed=1, parameters=None, **fields):
    dss.load_plugin(PLUGIN)
    written = {
        "model": "toy",
        "run": {"replications": replications, "seed": seed},
        "parameters": parameters or {},
        "options": [{"name": f"At {x}", "parameters": {"x": x}} for x in xs],
        "criteria": [{"name": "Level", "metric": "level", "swing": 1, "value": {"worst": -50, "best": 50}}],
    }
    return validate(Study, written | fields)


def logged(path):
    """The process, x and replication of everything that was really run."""
    lines = path.read_text().splitlines() if path.exists() else []
    return [(int(pid), float(x), int(number)) for pid, x, number in map(str.split, lines)]


def eventually(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


class Cluster:
    """`dask scheduler` and `dask worker`, each a process of its own, listening on loopback only."""

    def __init__(self, folder):
        self.folder, self.processes = Path(folder), []

    def __enter__(self):
        from distributed import Client

        file = self.folder / "scheduler.json"
        self.scheduler = self._start(
            "scheduler", "--port=0", "--dashboard-address=127.0.0.1:0", f"--scheduler-file={file}"
        )
        try:
            eventually(lambda: file.exists() and file.read_text().endswith("}"))
            self.client = Client(scheduler_file=str(file), set_as_default=False, timeout=120)
        except BaseException:
            self.scheduler.kill()
            raise
        self.address = self.client.scheduler.address
        return self

    def add_workers(self, count):
        flags = ("--nthreads=1", "--no-nanny", "--dashboard-address=127.0.0.1:0", f"--local-directory={self.folder}")
        workers = [self._start("worker", self.address, *flags) for _ in range(count)]
        self.client.wait_for_workers(count, timeout=120)
        return workers

    def __exit__(self, *_):
        self.client.close()
        for process in self.processes:
            process.kill()
            process.wait()

    def _start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, "--host=127.0.0.1", "--no-dashboard"]
        with (self.folder / "dask.log").open("a") as log:
            self.processes.append(subprocess.Popen(command, stdout=log, stderr=log, cwd=self.folder))
        return self.processes[-1]

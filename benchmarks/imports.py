"""Reading 50 MB exports, beside pandas.read_csv on the same files, and refusing tables that are past a limit.

Each measurement is made in a new process. A reading's time leaves out imports; a refusal's is the whole command's.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil

MEGABYTES = 50
RNG = np.random.default_rng(1)
READ = """
import json, sys, time, pandas
from dss.api.reading import read
start = time.perf_counter()
if sys.argv[2] == "ours":
    assert len(read(sys.argv[1]).to_dict()["options"]) == 10
else:
    pandas.read_csv(sys.argv[1], low_memory=False, **json.loads(sys.argv[2]))
print(time.perf_counter() - start)
"""


def figures(count: int, mark: str = ".") -> list[str]:
    return [f"{value:.4f}".replace(".", mark) for value in RNG.gamma(9, 5, count)]


def tidy(run: int) -> str:
    return "".join(f"{run},{cells},Plan {option}\n" for option, cells in enumerate(ROWS))


def continental(run: int) -> str:
    return tidy(run).replace(",", ";").replace(".", ",")


def long(run: int) -> str:
    return "".join(f"Plan {at // 5},{run},metric {at % 5},{cell}\n" for at, cell in enumerate(CELLS[:50]))


def netlogo(block: int) -> str:
    run, step = divmod(block, 500)
    quoted = (cells.replace(",", '","') for cells in ROWS)
    return "".join(f'"{10 * run + at + 1}","{at + 1}","{step}","{cells}"\n' for at, cells in enumerate(quoted))


def omnet(run: int) -> str:
    lines = []
    for option in range(10):
        own = f"Sweep-{10 * run + option}-20250102-10:00:00-4107"
        attributes = {"configname": "Sweep", "iterationvars": f"$links={option}", "repetition": run}
        lines += [f"{own},runattr,,,{key},{value},," for key, value in attributes.items()]
        lines += [f"{own},scalar,Net.host[{at}],delay:mean,,,{cell}," for at, cell in enumerate(CELLS)]
        lines.append(f"{own},vector,Net.sink,queue,,,,{' '.join(CELLS * 5)}")
    return "\n".join(lines) + "\n"


CELLS = figures(60)
ROWS = [",".join(CELLS[6 * at : 6 * at + 6]) for at in range(10)]
METRICS = ",".join(f"metric {at}" for at in range(6))
EXPORTS: dict[str, tuple[str, Callable[[int], str], dict[str, str]]] = {
    "A row for each run": (f"replication,{METRICS},scenario\n", tidy, {}),
    "With decimal commas": (
        f"replication,{METRICS},scenario\n".replace(",", ";"),
        continental,
        {"sep": ";", "decimal": ","},
    ),
    "A long table": ("scenario,replication,metric,value\n", long, {}),
    "NetLogo, every step": (f"[run number],cranes,[step],{METRICS}\n", netlogo, {}),
    "OMNeT++": ("run,type,module,name,attrname,attrvalue,value,vecvalue\n", omnet, {}),
}


def write(path: Path, header: str, block: Callable[[int], str], megabytes: float) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        size, number = file.write(header), 0
        while size < megabytes * 1e6:
            size, number = size + file.write(block(number)), number + 1
    return path


def measured(*arguments: str | Path) -> tuple[str, float, float]:
    """What a new Python process prints, its seconds, and its peak memory in MB."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as child:
        watched = psutil.Process(child.pid)
        while child.poll() is None:
            peak = max(peak, watched.memory_info().rss)
            time.sleep(0.005)
        return child.communicate()[0], time.perf_counter() - start, peak / 1e6


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "export.csv"
        print(f"{f'{MEGABYTES} MB':<22}{'dss.read':>10}{'read_csv':>10}{'target':>9}{'memory (< 1,000 MB)':>21}")
        times = {}
        for name, (header, block, options) in EXPORTS.items():
            write(path, header, block, MEGABYTES)
            printed, _, memory = measured("-c", READ, path, "ours")
            times[name], peer = float(printed), float(measured("-c", READ, path, json.dumps(options))[0])
            print(f"{name:<22}{times[name]:>8.2f} s{peer:>8.2f} s{max(5, 3 * peer):>7.1f} s{memory:>18.0f} MB")
        name, (header, block, _) = next(iter(EXPORTS.items()))
        tenth = float(measured("-c", READ, write(path, header, block, MEGABYTES / 10), "ours")[0])
        print(f"Ten times the rows: {times[name] / tenth:.1f} times the time (target: 11 at most)")
        print("\nRefused by `dss read` (target: 2 s and 1,000 MB)")
        past_limits = {
            "A million options": ("option,cost,delay\n", lambda n: f"Option {n},{n % 977}.5,{n % 13}\n", 22.2),
            "A million futures": ("option,future,x\n", lambda n: f"A,Future {n},{n % 13}\n", 18.2),
            "Over 20 million cells": ("option,a,b,c\n", lambda _: "A,1,2,3\n" * 1000, 45),
            "Over 100 MB": ("option,x\n", lambda _: "A,1.25\n" * 1000, 101),
        }
        for name, (header, block, megabytes) in past_limits.items():
            printed, seconds, memory = measured("-m", "dss", "read", write(path, header, block, megabytes))
            assert "limit" in printed, printed
            print(f"{name:<22}{seconds:>8.2f} s{memory:>8.0f} MB")


if __name__ == "__main__":
    main()

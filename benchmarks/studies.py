"""`dss run` on each bundled study, uncached: as it is after installing, and once its model is compiled."""

import os
import subprocess
import sys
import tempfile
import time

from dss.study.bundled import bundled_paths


def seconds(name, folder):
    started = time.perf_counter()
    environment = os.environ | {"DSS_HOME": folder, "NUMBA_CACHE_DIR": folder}
    command = [sys.executable, "-m", "dss", "run", name, "--no-cache"]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    return time.perf_counter() - started


def main():
    print(f"{'Seconds':<20}{'first run':>10}{'later':>8}")
    for name in bundled_paths():
        with tempfile.TemporaryDirectory() as folder:
            print(f"{name:<20}{seconds(name, folder):>10.1f}{seconds(name, folder):>8.1f}", flush=True)


if __name__ == "__main__":
    main()

"""A million-row series from its file to its figures, beside pandas and SciPy doing the bare sums."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

from dss.charts.output import pictures
from dss.statistics.fitting.selection import fit_distributions
from dss.statistics.output.batch_means import batch_means
from dss.statistics.output.correlation import correlogram
from dss.statistics.output.warm_up import find_warm_up
from dss.tables.reading import read_table_file
from dss.tables.series import read_series

ROWS = 1_000_000


def timed(name: str, work: Callable[[], object]):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    print(f"{name:<52}{time.perf_counter() - wall:7.2f} s{time.process_time() - cpu:7.2f} s CPU")
    return result


def peer(path: Path) -> np.ndarray:
    values = pd.read_csv(path, sep="\t", header=None)[1].to_numpy()
    centred = values - values.mean()
    return signal.correlate(centred, centred)[ROWS : ROWS + 40] / (centred @ centred)


def main() -> None:
    noise = signal.lfilter([1], [1, -0.9], np.random.default_rng(1).normal(size=ROWS))
    values = 30 * (1 - 0.5 * np.exp(-np.arange(ROWS) / 2000)) + noise
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "series.txt"
        pd.Series(values, np.arange(1, ROWS + 1) / 2).to_csv(path, sep="\t", header=False, float_format="%.4f")
        print(f"{ROWS:,} rows in CASA's format, {path.stat().st_size / 1e6:.0f} MB")
        expected = timed("pandas and SciPy: read, autocorrelations", lambda: peer(path))
        series, _ = timed("read", lambda: read_series(read_table_file(path)))
        findings = {
            "autocorrelation": timed("autocorrelation", lambda: correlogram(series.values)),
            "warm-up": timed("warm-up", lambda: find_warm_up(series)),
            "batch-means": timed("batch-means", lambda: batch_means(series, warm_up=10_000)),
        }
        np.testing.assert_allclose(findings["autocorrelation"].correlations, expected, atol=1e-9)
        for name, found in findings.items():
            sent = timed(f"{name}: figures", lambda found=found: [p.figure.to_json() for p in pictures(found)])
            print(f"{'':<4}{sum(map(len, sent)) / 1000:,.0f} kB go to the browser")
        timed("fitting all the families", lambda: fit_distributions(series.values[0]))
        for name, *flags in (["autocorrelation"], ["warm-up"], ["batch-means", "--warm-up", "10000"]):
            command, start = [sys.executable, "-m", "dss", "analyse", name, str(path), *flags], time.perf_counter()
            subprocess.run(command, check=True, capture_output=True)
            print(f"{f'dss analyse {name}, from a cold start':<52}{time.perf_counter() - start:7.2f} s")


if __name__ == "__main__":
    main()

"""Seconds to write each report of `steel` once its results exist, beside pandas and Plotly exporting the same data.

The peers do far less than a report: they are the floor for a file of that kind. The target is 5 s for the command.
"""

import io
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pandas as pd

import dss
from dss.charts.ranking import contributions
from dss.reports.formats import FORMATS, render

ROUNDS = 3


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def pandas_workbook(ranking: dss.Ranking) -> None:
    with pd.ExcelWriter(io.BytesIO(), engine="xlsxwriter") as book:
        ranking.frame.to_excel(book, sheet_name="Ranking")
        ranking.results.frame.to_excel(book, sheet_name="Replications")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["DSS_HOME"] = folder
        study = dss.load("steel")
        ranking = dss.rank(study, dss.simulate(study, cache=True))
        peers = {
            ".html": ("Plotly, one chart", lambda: contributions(ranking).to_html()),
            ".xlsx": ("pandas, two sheets", partial(pandas_workbook, ranking)),
            ".csv": ("pandas", ranking.frame.to_csv),
        }
        print(f"{'Format':<12}{'dss report':>12}{'from a page':>13}{'kB':>8}   Peer")
        for suffix, kind in FORMATS.items():
            file = Path(folder) / f"steel{suffix}"
            command = [sys.executable, "-m", "dss", "report", "steel", "-o", str(file)]
            cold = seconds(partial(subprocess.run, command, check=True, capture_output=True))
            warm = seconds(partial(render, ranking, suffix))
            peer = f"{seconds(peers[suffix][1]):.3f} s ({peers[suffix][0]})" if suffix in peers else "none"
            print(f"{kind.label:<12}{cold:>10.2f} s{warm:>11.3f} s{file.stat().st_size / 1000:>8,.0f}   {peer}")


if __name__ == "__main__":
    main()

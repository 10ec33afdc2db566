"""Output analysis reads another program's export as `dss read` does."""

import json
from pathlib import Path

import pytest

from dss.common.errors import InputError
from dss.statistics.intervals import mean_interval
from dss.tables.reading import read_table, read_table_file
from dss.tables.runs import as_runs
from dss.tables.samples import read_designs
from dss.tables.series import read_series

CASES = Path(__file__).with_name("cases")
ANSWERS = json.loads((CASES / "answers.json").read_text("utf-8"))


@pytest.mark.parametrize(
    "name", ["jaamsim", "long", "netlogo-table", "netlogo-steps", "netlogo-sheet", "omnet", "pandas-concat"]
)
def test_each_option_has_the_interval_of_its_replications(name):
    (path,) = CASES.glob(f"{name}.*")
    found = read_designs(as_runs(read_table_file(path))).samples
    (widths,) = (answer["half_width_95"] for key, answer in ANSWERS.items() if key.partition(".")[0] == name)
    expected = sorted(next(iter(own.values())) for own in widths.values())
    assert sorted(mean_interval(each, 0.95).half_width for each in found.values()) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "scenario,rep,wait\nA,1,3\nA,2,5\nA,mean,4\nB,1,6\nB,2,8\nB,mean,7\n",
        "option,replication,wait\nA,1,2\nA,1,4\nA,2,4\nA,2,6\nB,1,5\nB,1,7\nB,2,8\nB,2,8\n",
        "Scenario,Run 1,Run 2\nA,3,5\nB,6,8\n",
    ],
)
def test_summaries_and_the_rows_of_one_run_are_no_replications(text):
    found = read_designs(as_runs(read_table(text.encode(), "runs.csv"))).samples
    assert {name: values.tolist() for name, values in found.items()} == {"A": [3, 5], "B": [6, 8]}


@pytest.mark.parametrize("name", ["simio-grid.csv", "pandas-agg.csv", "plus-minus.csv"])
def test_means_of_options_are_not_taken_for_replications(name):
    with pytest.raises(InputError, match="holds the means of runs"):
        as_runs(read_table_file(CASES / name))


def test_a_series_has_the_steps_of_one_option_in_order():
    series, _ = read_series(as_runs(read_table_file(CASES / "netlogo-steps.csv"), series=True), option="2")
    assert [times.tolist() for times in series.times] == [[0, 1, 2, 3]] * 4
    with pytest.raises(InputError, match="no series"):
        as_runs(read_table_file(CASES / "jaamsim.dat"), series=True)

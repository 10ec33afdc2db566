"""`dss analyse` and `dss fit`, on files as people save them and on studies."""

import json

import numpy as np
import pytest
import xlsxwriter
from pytest import approx
from scipy import stats

import dss
from dss.common.errors import InputError
from dss.experiments import outputs, suggestions, traces
from dss.models.trace import Trace
from dss.sampling import quantity
from dss.statistics.output.batch_means import batch_means
from dss.statistics.output.series import Series
from dss.study.alternatives import base_parameters
from dss.tables.time_units import split_heading

SHOP = [93, 113, 107, 103, 112, 103, 112, 100, 98, 105]
FIFO = [8.87, 31.52, 14.14, 14.11, 16.72, 27.78, 34.05, 22.96, 10.98, 11.66]
SPT = [9.19, 19.18, 12.30, 13.04, 17.79, 11.49, 21.61, 10.50, 13.27, 8.50]
RUNS = [(10, 14, 11, 17), (11, 16, 13, 18), (9, 13, 10, 17)]
POINTS = [("low", 1), ("high", 1), ("low", 2), ("high", 2)]
SERIES = (10.5 - 8 * (np.arange(100) < 20) + np.arange(300).reshape(3, 100) % 7 / 10).round(2).tolist()
CASA = [(10 * (at + 1), value) for run in SERIES for at, value in enumerate(run)]
DESK = """
model: queue_network
run: {replications: 6}
parameters:
  horizon: 1000
  sources: {customers: {gap: {distribution: exponential, mean: 1}, to: desk}}
  stations: {desk: {servers: 1, service: {distribution: exponential, mean: 0.5}}}
options: [{name: One}, {name: Two, parameters: {stations.desk.servers: 2}}]
criteria: [{name: Waiting, metric: desk.wait, value: {better: lower}, swing: 100}]
"""


def text(rows, separator=",", decimal="."):
    return "".join(separator.join(str(cell).replace(".", decimal) for cell in row) + "\n" for row in rows)


def workbook(path, rows):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Cover").write(0, 0, "Simulation results")
        sheet = book.add_worksheet("Data")
        for at, row in enumerate(rows):
            sheet.write_row(at + 2, 1, row)


FORMS = {
    "plain.csv": lambda path, rows: path.write_text(text(rows)),
    "continental.csv": lambda path, rows: path.write_text(text(rows, ";", ","), "utf-8-sig", newline="\r\n"),
    "unicode.txt": lambda path, rows: path.write_text(text(rows, "\t"), "utf-16"),
    "titled.csv": lambda path, rows: path.write_text(f"Résultats\n\n{text(rows)}\n\n", "cp1252"),
    "book.xlsx": workbook,
}


@pytest.fixture
def analyse(cli, tmp_path):
    def run(command, content, *flags, form="plain.csv"):
        path = tmp_path / ("desk.yaml" if content is DESK else form)
        path.write_text(DESK) if content is DESK else FORMS[form](path, content)
        code, out, err = cli(*(["fit"] if command == "fit" else ["analyse", command]), path, "--json", *flags)
        assert code in (0, 2), err
        return err if code else json.loads(out)

    return run


@pytest.mark.parametrize("form", FORMS)
def test_each_kind_of_upload_in_each_form(analyse, form):
    cell = [("replication", "fifo", "spt"), *zip(range(1, 11), FIFO, SPT, strict=True)]
    assert analyse("paired", cell, form=form)["differences"][0]["low"] == approx(0.61, abs=0.005)
    assert analyse("warm-up", [("time", "queue"), *CASA], form=form)["warm_up"] == 200
    runs = [("speed", "staff", "output")] + [(*p, y) for run in RUNS for p, y in zip(POINTS, run, strict=True)]
    assert analyse("factorial", runs, form=form)["effects"][0]["mean"] == approx(31 / 6)
    assert analyse("factorial", [row[::-1] for row in runs], form=form)["effects"][1]["mean"] == approx(31 / 6)
    fits = analyse("fit", [("minutes",), *zip(FIFO)], "--family", "exponential", form=form)["fits"]
    assert fits[0]["parameters"] == {"distribution": "exponential", "mean": approx(19.279)}


@pytest.mark.parametrize(
    ("rows", "cut"),
    [
        (CASA, 200),
        ([("t", "Run 1", "Run 2", "Run 3"), *zip(range(10, 1001, 10), *SERIES, strict=True)], 200),
        ([("replication", "time", "queue")] + [(r, t, SERIES[r][t]) for t in range(100) for r in range(3)], 19),
        ([("run", "wait")] + [(r + 1, value) for r, run in enumerate(SERIES) for value in run], 20),
    ],
    ids=["CASA", "side by side", "interleaved", "no clock"],
)
def test_series_in_each_layout(analyse, rows, cut):
    found = analyse("warm-up", rows, form="unicode.txt")
    assert (found["warm_up"], found["replications"]) == (cut, 3)
    (means,) = analyse("mean", rows, form="unicode.txt")["designs"]
    assert (means["count"], means["mean"]) == (3, approx(np.mean(SERIES)))


def test_the_series_of_two_options_are_not_mixed(analyse):
    rows = [("option", "time", "queue"), *(("A", *row) for row in CASA), *(("B", t, 100 + y) for t, y in CASA)]
    steady = np.mean(np.array(SERIES)[:, 20:])
    assert analyse("batch-means", rows, "--warm-up", 200, "--size", 20)["mean"] == approx(steady)
    assert analyse("batch-means", rows, "--warm-up", 200, "--size", 20, "--option", "b")["mean"] == approx(100 + steady)


def test_a_column_of_durations_called_time_is_no_clock(analyse):
    rows = [("Time (min)", "Cost"), *zip(FIFO, SPT, strict=True)]
    assert [design["mean"] for design in analyse("mean", rows)["designs"]] == approx([19.279, 13.687])


def test_stacked_designs_are_paired_by_replication_and_not_by_row(analyse):
    rows = [("FIFO", at, y) for at, y in enumerate(FIFO)] + [("SPT", at, y) for at, y in enumerate(SPT)][::-1]
    rows.insert(0, ("option", "replication", "minutes"))
    assert analyse("paired", rows)["differences"][0]["high"] == approx(10.57, abs=0.005)
    assert analyse("independent", rows)["differences"][0]["high"] == approx(12.51, abs=0.005)
    assert "replication 0 of 'FIFO' has no partner" in analyse("paired", rows[:-1])


def test_unnumbered_runs_are_never_paired_by_their_position(analyse):
    rows = [*(("FIFO", y) for y in FIFO), *(("SPT", y) for y in SPT)]
    for order in (rows, sorted(rows)):
        found = analyse("paired", [("option", "minutes"), *order])
        assert found["differences"][0]["high"] == approx(12.51, abs=0.005)
        assert "does not number its replications" in found["warnings"][0]
    assert "Add a column 'replication'" in analyse("validate", [("option", "minutes"), *rows], "--matched", "SPT")
    sides = analyse("paired", [("fifo", "spt"), *zip(sorted(FIFO), sorted(SPT), strict=True)])
    assert "the pairs are false" in sides["warnings"][0]
    runs = [(*point, y) for run in RUNS for point, y in zip(POINTS, run, strict=True)]
    first, second = (
        analyse("factorial", [("A", "B", "y"), *order])["effects"] for order in (runs, runs[:4] + runs[:3:-1])
    )
    assert first[0]["low"] == approx(second[0]["low"])


def test_confidence_is_a_percentage_or_a_share(analyse):
    found = [analyse("mean", list(zip(SHOP)), "--confidence", level)["designs"][0]["low"] for level in (95, 0.95, 90)]
    assert found[:2] == approx([99.89] * 2, abs=0.005) and found[2] > 100


def test_with_uncertainties_a_sampled_future_counts_once_and_validation_samples_none(cli, tmp_path):
    text = (
        DESK.replace("{replications: 6}", "{replications: 3, samples: 8}")
        + "uncertainties: {demand: {low: 0.5, high: 1.5}}"
    )
    (tmp_path / "desk.yaml").write_text(text)

    def count(*arguments):
        found = json.loads(
            cli("analyse", arguments[0], tmp_path / "desk.yaml", *arguments[1:], "--json", "--jobs", 1)[1]
        )
        return (found.get("designs") or found.get("differences") or found.get("effects") or [found])[0]["count"]

    assert count("mean") == count("paired") == 8
    assert count("validate", "--real-mean", 0.5, "--replications", 5) == 5
    assert count("factorial", "--factor", "demand=1.2", "--factor", "horizon=500", "--replications", 4) == 4


def test_casas_bare_column_of_replications(analyse):
    shop = list(zip(SHOP))
    assert analyse("replications", shop, "--half-width", 2)["needed"] == 45
    assert analyse("validate", shop, "--real-mean", 99)["retained"] is False
    assert analyse("autocorrelation", shop)["correlations"][0] == approx(-0.315, abs=5e-5)
    assert analyse("percentiles", shop)["designs"][0]["percentiles"][1]["value"] == 104


@pytest.mark.parametrize(
    ("command", "rows", "message"),
    [
        (["mean"], [("wait",), (3,)], "'wait' has 1 observation"),
        (["validate", "--real-mean", 3], [("wait",), (4,), (4,), (4,)], "every value is 4, so there is no variation"),
        (["paired"], [("a", "b"), (5, 2), (1, 6), (4, 3), (2, "")], "replication 4 of 'a' has no partner"),
        (["fit", "--family", "weibull"], [("x",), *zip([2, -1, 4, 3, 8])], "Weibull cannot be fitted, as the data go"),
        (["factorial"], [("A", "B", "y"), *((*p, y) for y, p in enumerate(POINTS * 3))][:-1], "design is unbalanced"),
        (["warm-up"], [("time",), *zip(range(9))], "no column of values beside 'time'"),
        (["factorial"], [("y", "A", "B"), *((y, y % 2, y % 3) for y in range(12))], "'B' should have two settings"),
        (["mean"], [("wait",), (3,), ("3..1",), (4,), (9,)], "row 3, column 'wait'"),
        (["warm-up"], [("time", "y"), *zip([1, 2, 3, 5, 4, 6, 7], SHOP, strict=False)], "time goes back from 5 to 4"),
    ],
)
def test_a_bad_file_gets_one_message_that_names_it(analyse, command, rows, message):
    error = analyse(command[0], rows, *command[1:])
    assert message in error
    assert "plain.csv" in error


def test_text_steps_and_plot(cli, tmp_path):
    (tmp_path / "shop.csv").write_text(text([("clients",), *zip(SHOP)]))
    code, out, _ = cli("analyse", "mean", tmp_path / "shop.csv", "--steps", "--plot", tmp_path / "shop.html")
    assert code == 0
    assert "from 99.89 to 109.31" in out.splitlines()[0]
    assert "t = 2.2622" in out
    assert "Plotly.newPlot" in (tmp_path / "shop.html").read_text("utf-8")


def test_a_studys_results_and_traces_agree_with_queueing_theory(analyse):
    """M/M/1 at half load waits 0.5; M/M/2 at the same rates waits 1/30."""
    (difference,) = analyse("paired", DESK)["differences"]
    assert difference["low"] < 0.5 - 1 / 30 < difference["high"]
    steady = analyse("batch-means", DESK, "--metric", "time_in_system", "--warm-up", 50)
    assert steady["low"] < 1 < steady["high"]


def test_copies_of_one_run_do_not_narrow_an_interval():
    mill = dss.load("rolling-mill")
    alternative = outputs.pick_alternative(mill)
    one, three = (traces.pick_series(traces.traced_series(mill, alternative, count)[0], None) for count in (1, 3))
    assert batch_means(three, size=50).interval == batch_means(one, size=50).interval


@pytest.mark.parametrize("layout", ["stacked", "side by side"])
def test_copies_in_a_file_count_once_and_are_named(cli, tmp_path, layout):
    run = np.random.default_rng(4).normal(10, 2, 200).round(3)
    if layout == "stacked":
        rows = [("time", "wait"), *list(enumerate(run, 1)) * 3]
    else:
        rows = [("run 1", "run 2", "run 3"), *zip(run, run, run, strict=True)]
    (tmp_path / "copies.csv").write_text(text(rows))
    _, out, err = cli("analyse", "batch-means", tmp_path / "copies.csv", "--size", 20, "--json")
    means, found = run.reshape(10, 20).mean(axis=1), json.loads(out)
    assert (found["low"], found["high"]) == approx(stats.t.interval(0.95, 9, means.mean(), stats.sem(means)))
    assert "The 3 replications are identical, so they count as one." in err


def test_replications_that_agree_by_chance_are_all_kept():
    empty, busy = np.zeros(20), np.arange(20.0)
    assert len(Series.numbered(empty, empty, busy).counted_once().values) == 3


def test_analysis_starts_on_a_metric_that_varies():
    """The restaurant's first criterion, its staff-hours, is the same in every replication."""
    restaurant = dss.load("restaurant")
    results = dss.simulate(restaurant, replications=3, jobs=1)
    metrics = outputs.numeric_metrics(restaurant, results)
    assert [metrics[0].name, outputs.first_noisy(results, metrics).name] == ["server_hours", "within_target"]
    assert outputs.first_noisy(results, metrics[:1]) == metrics[0]


def test_a_factorial_on_a_model(analyse):
    factors = ["--factor", "stations.desk.servers=2", "--factor", "target_wait=9"]
    servers, target, _ = analyse("factorial", DESK, *factors, "--replications", 4)["effects"]
    assert servers["low"] < 1 / 30 - 0.5 < servers["high"] < 0
    assert (target["mean"], target["significant"]) == (0, False)
    twice = ["--factor", "demand=1.1;horizon=500", "--factor", "horizon=600"]
    assert "A setting can be in one factor only" in analyse("factorial", DESK, *twice)


@pytest.fixture
def desk(tmp_path):
    (tmp_path / "desk.yaml").write_text(DESK)
    return dss.load(tmp_path / "desk.yaml")


def test_suggestions_go_into_the_study_in_its_own_units(desk):
    assert suggestions.with_observations(desk, 45).run.replications == 45
    assert base_parameters(suggestions.with_warm_up(desk, 2, "hours")).warm_up == 120
    service = next(setting for setting in suggestions.random_quantities(desk) if setting.key == "stations.desk.service")
    fit = suggestions.in_unit_of(service, quantity({"distribution": "gamma", "mean": 30, "cv": 0.4}), "s")
    edited = base_parameters(suggestions.with_fit(desk, service.key, fit))
    assert edited.stations["desk"].service.written() == {"distribution": "gamma", "mean": 0.5, "cv": 0.4}
    assert "Two" in suggestions.who_keeps_their_own(desk, "stations.desk.servers")


def test_a_heading_gives_its_unit_of_time():
    assert split_heading("Service (s)") == ("Service", "s")
    assert split_heading("Repair [Hrs]") == ("Repair", "hrs")
    assert split_heading("wait in minutes") == split_heading("wait_minutes") == ("wait", "minutes")
    assert split_heading("Hours") == ("Time", "hours")
    assert [split_heading(plain)[1] for plain in ("Cost (EUR)", "s", "Run (A)", "time_in_system")] == [""] * 4


def test_a_suggestion_that_would_break_the_study_is_refused(desk):
    with pytest.raises(InputError, match="horizon"):
        suggestions.with_warm_up(desk, 5000, "minutes")
    with pytest.raises(InputError, match="negative"):
        suggestions.with_fit(desk, "stations.desk.service", quantity({"distribution": "uniform", "low": -1, "high": 2}))


def test_a_table_that_interleaves_places_gives_a_level_for_each(desk, monkeypatch):
    trace = Trace()
    for time, place, tokens in [(0, "a", 1), (0, "b", 7), (1, "a", 3), (4, "b", 5), (5, "a", 0), (10, "a", 1)]:
        trace.add("marking", time=time, place=place, tokens=tokens)
    monkeypatch.setattr(traces, "trace_run", lambda *_: ({}, trace))
    every, _ = traces.traced_series(desk, outputs.pick_alternative(desk), 1)
    assert {key: list(series.sliced(5).values[0]) for key, series in every.items()} == {
        "marking.a.tokens": approx([2.6, 0]),
        "marking.b.tokens": approx([6.6, 5]),
    }

"""Every layout, in the cases with known answers and in files with other names, orders and locales."""

import json
import math
from pathlib import Path

import exports
import numpy as np
import pytest
from scipy import stats

import dss
from dss.api.reading import Reading
from dss.tables.choices import Choices
from dss.tables.importing import read_results

CASES = Path(__file__).parents[1] / "cases"
ANSWERS = json.loads((CASES / "answers.json").read_text(encoding="utf-8"))


def read(files, **choices):
    listed = [("t.csv", files.encode())] if isinstance(files, str) else files
    return Reading(read_results(listed, Choices(**choices)))


@pytest.mark.parametrize("case", ANSWERS)
def test_a_case_gives_its_answer_in_the_command_and_in_the_study_that_it_writes(case, cli, tmp_path):
    answer = ANSWERS[case]
    code, output, _ = cli("read", CASES / case, "--json", "--study", tmp_path / "study.yaml")
    found = json.loads(output)
    results = dss.simulate(dss.load(tmp_path / "study.yaml"))
    assert (code, set(found["options"])) == (0, set(answer["options"]))
    for option, means in answer["options"].items():
        assert found["options"][option]["replications"] == answer["replications"]
        assert found["options"][option]["stated_replications"] == answer.get("stated_replications")
        for metric, mean in means.items():
            half = answer["half_width_95"][option][metric] if answer["replications"] else math.nan
            expected = pytest.approx([mean, mean - half, mean + half], abs=1e-5, nan_ok=True)
            assert np.array(list(found["options"][option]["metrics"][metric].values()), float) == expected
            assert results.estimate((option, None), metric) == expected
    weights = answer.get("weights", {})
    assert (found["weights"] or {}) == pytest.approx({name: w / sum(weights.values()) for name, w in weights.items()})
    assert (found["better"], found["units"]) == (answer.get("better"), answer.get("units", {}))


@pytest.mark.parametrize(("case", "key"), [("mean-sd.csv", "sd"), ("pandas-agg.csv", "sd"), ("plus-minus.csv", "")])
def test_a_spread_becomes_noise_once_the_number_of_runs_is_known(case, key):
    assert "--runs" in dss.read(CASES / case).remarks[0]
    results = dss.simulate(dss.read(CASES / case, runs=9).study())
    for option, spreads in ANSWERS[case][key or "stated_half_width"].items():
        mean, _, high = results.estimate((option, None), "wait")
        assert high - mean == pytest.approx(spreads["wait"] * (stats.t.ppf(0.975, 8) / 3 if key else 1), rel=1e-5)


@pytest.mark.parametrize("export", exports.EXPORTS)
def test_the_same_experiment_is_read_from_every_export(export):
    _, layout, names, has_intervals = exports.EXPORTS[export]
    found = read(exports.files(export))
    assert (found.format, sorted(found.options)) == (layout, sorted(names))
    assert found.estimates.means.loc[names, exports.METRICS].to_numpy() == pytest.approx(exports.MEANS.to_numpy())
    halves = exports.HALF_WIDTHS.to_numpy() * (1 if has_intervals else np.nan)
    found_halves = found.estimates.half_widths.loc[names, exports.METRICS].to_numpy()
    assert found_halves == pytest.approx(halves, rel=1e-4, nan_ok=True)
    if layout in ("matrix", "criteria-rows"):
        assert found.weights == {"Boarding h": 0.75, "Seen": 0.25}
        assert found.better == {"Boarding h": "lower", "Seen": "higher"}


def test_sampled_futures_reach_the_results_with_their_inputs():
    found = read(exports.files("EMA"))
    assert (found.metrics, found.results.sample_count) == (exports.METRICS, 5)
    assert found.results.sample_values["arrivals"] == pytest.approx(0.137 * np.arange(1, 6))
    assert {option.note for option in found.study().options} == {"beds = 12", "beds = 16", "beds = 20"}


def test_a_sample_that_one_policy_lacks_is_left_out_for_all():
    found = read(exports.ema().iloc[1:].to_csv())
    assert found.estimates.replications == [4, 4, 4]
    assert "not every option meets" in found.remarks[-1]


@pytest.mark.parametrize(
    ("export", "paired"),
    [
        ("NetLogo steps", True),
        ("OMNeT", True),
        ("Arena report", True),
        ("NetLogo sheet, final row", False),
        ("a file an option", False),
        ("aggregated", False),
    ],
)
def test_runs_are_paired_only_where_the_options_share_their_numbers(export, paired):
    assert read(exports.files(export)).results.paired is paired


def test_what_a_layout_leaves_out_is_said():
    assert "Never run" in " ".join(read(exports.files("Simio, semicolons")).remarks)
    assert "15 vectors" in " ".join(read(exports.files("OMNeT")).remarks)
    assert "Frequencies" in " ".join(read(exports.files("Arena report")).remarks)
    cut = exports.arena_report("Plan 3").partition("Beginning replication 4")[0]
    assert "only 3 of its 5 replications" in " ".join(read(cut).remarks)


def test_results_that_share_a_name_are_told_apart():
    assert read(exports.files("OMNeT")).metrics[2:] == ["Net.bay[0].busy", "Net.bay[1].busy", "stay:mean"]
    assert read(exports.files("Arena summary")).metrics == ["Boarding h (tally maximum)", *exports.METRICS]


def test_a_parameter_of_an_experiment_can_be_made_the_future():
    text = (CASES / "netlogo-table.csv").read_text(encoding="utf-8")
    for run in (3, 4, 7, 8, 11, 12):
        text = text.replace(f'"{run}","{(run + 7) // 4}","0.4"', f'"{run}","{(run + 7) // 4}","0.6"')
    assert "cranes=2, arrival-rate=0.6" in read(text).options
    found = read(text, future="arrival-rate").study()
    assert (len(found.options), {future.name for future in found.futures}) == (3, {"0.4", "0.6"})


@pytest.mark.parametrize(
    ("text", "options", "metrics"),
    [
        ("Criteria,A,B\nPrice,1,2\nWeight,3,4\n", ["A", "B"], ["Price", "Weight"]),
        ("Criteria,Cost,Quality\nA,1,2\nB,3,4\n", ["A", "B"], ["Cost", "Quality"]),
        ("Criteria,C1,C2\nA,1,2\nB,3,4\nWeights,0.5,0.5\n", ["A", "B"], ["C1", "C2"]),
        ("Criterion,Weight,2030,2040\nRent,3,1,2\nSpace,2,3,4\n", ["2030", "2040"], ["Rent", "Space"]),
        ("Laptop,Weight,Price\nA,1.2,900\nB,0.8,1200\n", ["A", "B"], ["Weight", "Price"]),
        ("Measure,Cost,Benefit\nTolls,1,2\nBuses,3,4\n", ["Tolls", "Buses"], ["Cost", "Benefit"]),
        ("Type,Cost,Profit\nA,1,2\nB,3,4\n", ["A", "B"], ["Cost", "Profit"]),
        ("Size,x\nMin,1\nAverage,5\nMax,7\n", ["Min", "Average", "Max"], ["x"]),
        ("option,run,outcome,score\nA,1,won,1\nA,2,lost,2\nB,1,lost,3\nB,2,lost,4\n", ["A", "B"], ["outcome", "score"]),
    ],
)
def test_tables_that_resemble_another_layout(text, options, metrics):
    found = read(text)
    assert (found.options, found.metrics) == (options, metrics)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (exports.TIDY.to_string(max_rows=6), "cut short when it was printed"),
        ("run,type,module,name,attrname,attrvalue,vectime\nr,vector,m,q,,,1 2\n", "no scalars"),
        ("Output Summary for 5 Replications\n", "only the summary"),
        ("scenario,run,metric,value\nA,1,x,1\nA,1,y,1.250\nB,1,x,1\nB,1,y,2\n".replace(",", ";"), "row 3, column 'y'"),
    ],
)
def test_an_export_that_cannot_be_used_says_why(text, message):
    with pytest.raises(dss.InputError, match=message):
        read(text)

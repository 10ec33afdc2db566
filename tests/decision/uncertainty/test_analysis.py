"""Value of information and conditions, on problems whose answers can be worked by hand."""

import json

import numpy as np
import pytest

import dss
from dss.charts import uncertainty as charts
from dss.common.validation import validate
from dss.decision.uncertainty.analysis import analyse_uncertainty
from dss.results.table import Results, Runs
from dss.sampling.sobol import sobol_points
from dss.study.samples import level_array
from dss.study.schema import Study
from dss.wording import uncertainty as wording

POINTS = {"name": "Points", "metric": "points", "swing": 1, "value": {"worst": 0, "best": 100}}


def analysed(truths, noise=0.0, samples=128, replications=2, seed=1, keys="xy", levels=None, **fields):
    """`truths` gives each option's true score as a function of the parameters, which are uniform on 0 to 1."""
    drawn = dict(zip(keys, sobol_points(len(keys), samples, seed).T, strict=True))
    for key, listed in (levels or {}).items():
        drawn[key] = level_array(listed)[(drawn[key] * len(listed)).astype(int)]
    generator, numbers = np.random.default_rng(seed), np.repeat(np.arange(1, samples + 1), replications)
    runs = {}
    for name, truth in truths.items():
        points = (truth(**drawn) + np.zeros(samples))[numbers - 1] + noise * generator.normal(size=len(numbers))
        columns = {"points": points, "cost": np.zeros(len(numbers))}
        runs[name, None] = Runs(np.tile(np.arange(1, replications + 1), samples), columns, samples=numbers)
    metrics = {"points": dss.Metric("points"), "cost": dss.Metric("cost", unit="US$ M")}
    study = {"model": "absent", "options": [{"name": name} for name in truths], "criteria": [POINTS]} | fields
    return analyse_uncertainty(dss.rank(validate(Study, study), Results(runs, metrics, sample_values=drawn)))


def rules(analysis):
    return {each["option"]: each["when"] for each in analysis.to_json()["conditions"]}


CROSSING = {"A": lambda **_: 50, "B": lambda x, **_: 100 * x}


def test_known_answer_through_a_plug_in():
    def crossing(risky: bool = False, x: float = 0.5, y: float = 0.5):
        return {"points": 100 * x if risky else 50}

    dss.load_plugin(crossing)
    written = {
        "model": "crossing",
        "run": {"samples": 128, "replications": 2},
        "uncertainties": {"x": {"low": 0, "high": 1}, "y": {"low": 0, "high": 1}},
        "options": [{"name": "A"}, {"name": "B", "parameters": {"risky": True}}],
        "criteria": [POINTS],
    }
    study = validate(Study, written)
    analysis = analyse_uncertainty(dss.rank(study, dss.simulate(study, jobs=1)))
    found = json.loads(json.dumps(analysis.to_json()))
    for option in "AB":
        figures = [found["options"][option][name] for name in ("score", "leads", "regret")]
        assert figures == pytest.approx([50, 0.5, 12.5], abs=0.05)
    assert found["information"]["all"] == pytest.approx(12.5, abs=0.05)
    assert found["information"]["parameters"] == pytest.approx({"x": 12.5, "y": 0}, abs=0.05)
    assert rules(analysis)["B"] == {"x": pytest.approx({"low": 0.5, "high": 1}, abs=0.01)}
    assert all(min(each["precision"], each["coverage"]) > 0.97 for each in found["conditions"])
    assert any(sentence.startswith("B leads when “X” is over 0.5:") for sentence in wording.sentences(analysis))


@pytest.mark.parametrize("replications", [1, 2, 5])
def test_noise_is_not_taken_for_information(replications):
    flat = dict.fromkeys("ABCD", lambda **_: 50)
    every = [analysed(flat, 10, replications=replications, seed=seed, keys="uvxy") for seed in range(40)]
    assert min(each.information.at_most for each in every) > 3
    assert np.mean([each.information.all for each in every]) < 0.15
    assert sum(each.most_valuable is not None for each in every) <= 3
    assert sum(bool(each.conditions) for each in every) <= 1


@pytest.mark.parametrize("replications", [1, 2])
def test_information_is_found_through_noise(replications):
    middling = {"A": lambda **_: 50, "B": lambda x, **_: 30 + 40 * x}
    every = [analysed(middling, 8, replications=replications, seed=seed).information for seed in range(20)]
    assert np.mean([each.parameters["x"] for each in every]) == pytest.approx(5, abs=0.6)
    assert np.mean([each.all for each in every]) == pytest.approx(5, abs=0.6)
    assert np.mean([each.parameters["y"] for each in every]) < 0.05


def test_two_parameters_of_unequal_worth():
    # B - A = 60(x - 1/2) + 20(y - 1/2). Alone, a slope of b is worth b / 8; together, a / 8 + b² / 24a.
    found = analysed({"A": lambda **_: 50, "B": lambda x, y, **_: 10 + 60 * x + 20 * y}, keys="uvxyz").information
    assert found.parameters == pytest.approx({"x": 7.5, "y": 2.5, "u": 0, "v": 0, "z": 0}, abs=0.1)
    assert found.all == pytest.approx(7.5 + 400 / 1440, abs=0.15)


@pytest.mark.parametrize("replications", [1, 2])
def test_parameters_that_matter_only_together(replications):
    analysis = analysed({"A": lambda **_: 50, "B": lambda x, y: 50 + 200 * (x - 0.5) * (y - 0.5)}, 0, 256, replications)
    assert analysis.information.all == pytest.approx(6.25, abs=0.2)
    assert analysis.most_valuable is None and "no single one" in wording.information_sentence(analysis)


def test_a_parameter_that_moves_the_scores_but_not_the_choice_is_worth_nothing():
    analysis = analysed({"A": lambda x, y: 20 + 70 * x, "B": lambda x, y: 10 + 40 * x}, noise=1)
    assert (analysis.information.all, analysis.conditions, analysis.options["A"].leads) == (0, [], 1)


def test_rules_with_two_sides_two_parameters_and_levels():
    hump = analysed({"A": lambda **_: 50, "B": lambda x, y: 60 - 100 * abs(x - 0.6) / 2})
    assert rules(hump)["B"] == {"x": pytest.approx({"low": 0.4, "high": 0.8}, abs=0.03)}
    corner = {"A": lambda **_: 50, "B": lambda x, y, z: 40 + 20 * ((x < 0.7) & (y != "calm"))}
    when = rules(analysed(corner, keys="xyz", levels={"y": ["calm", "wet", "stormy"]}))["B"]
    assert when.keys() == {"x", "y"} and set(when["y"]["levels"]) == {"wet", "stormy"}
    assert when["x"]["high"] == pytest.approx(0.7, abs=0.03)


def test_stated_precision_and_coverage_hold_on_new_samples():
    errors, generator = [], np.random.default_rng(0)
    fresh = dict(zip("uvxy", generator.random((4, 20_000)), strict=True))
    leads = 30 + 40 * fresh["x"] + 10 * generator.normal(size=20_000) > 50
    for seed in range(30):
        analysis = analysed({"A": lambda **_: 50, "B": lambda x, **_: 30 + 40 * x}, 10, seed=seed, keys="uvxy")
        (found,) = (each for each in analysis.conditions if each.option == "B")
        inside = np.all([clause.holds(fresh[clause.input.key]) for clause in found.when], axis=0)
        errors.append([found.precision - leads[inside].mean(), found.coverage - inside[leads].mean()])
    assert np.abs(np.mean(errors, axis=0)).max() < 0.03


def test_limits_apply_to_the_mean_and_breaches_are_counted():
    truths = CROSSING | {"C": lambda **_: 99}
    found = analysed(truths, limits=[{"metric": "points", "at_most": 75}]).options
    assert (found["B"].breaks, found["B"].leads, found["C"].breaks, found["C"].leads) == (0.25, 0.5, 1, 0)


def test_worth_in_money():
    # A point of score is 1/25 of the cost's range of US$ 200 M, and information is worth 3/4 of 12.5 points.
    cost = {"name": "Cost", "metric": "cost", "swing": 1, "cost": True, "value": {"worst": 200, "best": 0}}
    analysis = analysed(CROSSING, criteria=[POINTS | {"swing": 3}, cost])
    assert analysis.money(analysis.information.all) == "US$ 75 M"
    assert analysed(CROSSING, criteria=[POINTS, cost | {"value": cost["value"] | {"midvalue": 150}}]).price is None


@pytest.mark.parametrize(
    "how",
    [
        {"samples": 1},
        {"samples": 3, "replications": 1},
        {"levels": {"y": [{"<b>": 1}, None, True]}},
        {"levels": {"x": [0.2], "y": [1]}},
        {"levels": {"x": [0, 1]}},
        {"limits": [{"metric": "points", "at_most": 5}]},
    ],
)
@pytest.mark.parametrize("truths", [CROSSING, {"<i>": lambda x, **_: 100 * x}, dict.fromkeys("AB", lambda **_: 5)])
def test_any_analysis_can_be_worded_and_drawn(truths, how):
    analysis = analysed(truths, **how)
    assert sum(each.leads for each in analysis.options.values()) == pytest.approx(1)
    json.dumps(analysis.to_json(), allow_nan=False)
    tables = [table(analysis) for table in (wording.outlook_table, wording.information_table, wording.conditions_table)]
    assert all(len(row) == len(headings) for headings, rows in tables for row in rows)
    assert not {"nan", "None"} & set(" ".join(wording.sentences(analysis)).split())
    for chart in (charts.leads_chart, charts.information_chart, charts.conditions_chart):
        assert not any(tag in str(chart(analysis).to_dict()) for tag in ("<i>", "<b>"))

"""The ore-fleet studies against Brito, Silva, Trevisan and Botter (2012), and what their page says of them."""

from pathlib import Path

import numpy as np
import pytest

import dss
from dss.models.parameters import settings
from dss.study.edits import with_swings
from dss.systems.steel_fleet import FleetParameters

PAGE = (Path(__file__).parents[3] / "docs" / "systems" / "steel.md").read_text("utf-8")
NAMES = [f"Scenario {number}" for number in range(1, 11)]
PRIORITIES = np.array([1, 2, 2, 3, 4, 5, 5, 6, 6])

TABLE_9 = """option,c1,c2,c3,c4,c5,c6,c7,c8,c9
Scenario 1,0.38,1.00,1.00,0.80,0.00,0.00,0.00,1.00,0.00
Scenario 2,1.00,0.86,0.97,1.00,0.00,0.00,0.50,0.00,0.65
Scenario 3,0.50,0.97,0.97,0.80,0.50,0.00,0.00,1.00,0.00
Scenario 4,1.00,0.83,0.97,0.92,0.50,0.00,0.50,0.00,0.85
Scenario 5,0.10,0.97,0.94,0.48,1.00,0.00,0.00,1.00,0.10
Scenario 6,1.00,0.80,0.91,0.88,1.00,0.00,0.00,0.00,0.00
Scenario 7,0.00,0.83,0.97,0.00,0.50,0.35,0.00,0.00,1.00
Scenario 8,1.00,0.03,0.16,1.00,0.00,1.00,1.00,1.00,0.00
Scenario 9,1.00,0.00,0.09,1.00,0.50,0.93,1.00,1.00,0.00
Scenario 10,1.00,0.00,0.00,1.00,1.00,0.86,1.00,1.00,0.00
"""
TABLE_10 = [55, 74, 61, 78, 50, 72, 38, 60, 62, 64]
RELEASED = [71.896307, 71.546217, 74.379518, 76.218316, 77.480788, 69.909141, 69.545436, 56.42026, 59.39263, 58.453563]


def scores(study, **how):
    return dss.rank(study, dss.simulate(study, jobs=1, **how)).frame.set_index("option")["score"]


def means(study, by="option", **how):
    return dss.simulate(study, jobs=1, **how).frame.groupby(by, sort=False).mean(numeric_only=True)


@pytest.fixture(scope="module")
def table_7():
    return means(dss.load("steel-published"))


@pytest.fixture(scope="module")
def ours():
    return means(dss.load("steel"))


def test_table_7_scored_with_the_stated_value_functions():
    expected = [50.75, 74.76, 60.40, 77.55, 46.67, 70.75, 37.26, 61.58, 62.80, 63.97]
    assert scores(dss.load("steel-published"))[NAMES].tolist() == pytest.approx(expected, abs=0.005)


def test_table_9_as_printed_gives_table_10(tmp_path):
    criteria = "".join(
        f"  - {{name: c{number}, priority: {priority}, value: {{worst: 0, best: 1}}}}\n"
        for number, priority in enumerate(PRIORITIES, start=1)
    )
    (tmp_path / "values.csv").write_text(TABLE_9)
    (tmp_path / "study.yaml").write_text(f"table: values.csv\ncriteria:\n{criteria}")
    assert scores(dss.load(tmp_path / "study.yaml"))[NAMES].round().tolist() == TABLE_10


def test_the_fixed_ranges_and_swings_are_the_published_ones(ours):
    """Table 7, with its costs put on our scale, must score as it does on its own observed ranges."""
    published, criteria = dss.load("steel-published"), dss.load("steel").criteria
    scale = [ours[column].max() if column in ("npv", "operating_cost") else 1 for column in published.table.columns]
    rows = [[cell * factor for cell, factor in zip(row, scale, strict=True)] for row in published.table.rows]
    rescored = published.changed(criteria=criteria, table={"columns": published.table.columns, "rows": rows})
    assert scores(rescored)[NAMES].tolist() == pytest.approx(scores(published)[NAMES].tolist(), abs=0.15)
    assert [criterion.swing for criterion in criteria] == list(60 / PRIORITIES)


def test_allocation_waits_are_within_12_hours_of_table_7_for_8_scenarios(ours, table_7):
    assert ((ours["allocation_wait_h"] - table_7["allocation_wait_h"]).abs() <= 12).sum() >= 8


def test_the_options_are_those_of_table_7(ours, table_7):
    for metric in ("supported_queue_days", "stock_capacity_t", "se_share_pct", "charter"):
        assert ours[metric].tolist() == pytest.approx(table_7[metric].tolist())


def test_costs_keep_roughly_the_published_shares(ours, table_7):
    for metric, tolerance in (("npv", 0.02), ("operating_cost", 0.07)):
        assert (ours[metric] / ours[metric].max()).tolist() == pytest.approx(table_7[metric].tolist(), abs=tolerance)


def test_only_our_own_assumptions_are_screened():
    assumed = {setting.key for setting in settings(FleetParameters()) if not setting.published}
    assert all(key in assumed or key.endswith(".cv") for key in dss.load("steel").screening.factors)


def test_futures_measure_a_supported_queue_and_never_reward_longer_queues():
    study = dss.load("steel-futures")
    results = dss.simulate(study, replications=5, jobs=1)
    rows = results.frame.groupby(["option", "future"], sort=False).mean(numeric_only=True).reset_index()
    queue = rows["future"].map({"Usual queues": 1.75, "Double queues": 3.5, "Treble queues": 5.25})
    clear = (rows["supported_queue_days"] - queue).abs() > 0.2
    assert clear.sum() >= 24
    assert ((rows["stoppage_days"] <= 1) == (queue < rows["supported_queue_days"]))[clear].all()
    assert (rows.groupby("option")["supported_queue_days"].nunique() == 1).all()

    decision = dss.decide(study, results)
    by_future = decision.ranking.frame.pivot(index="option", columns="future", values="score")
    assert (by_future[[future.name for future in study.futures]].diff(axis="columns").fillna(0) < 0.05).all(axis=None)
    assert "beyond_range" not in {warning.kind for warning in decision.advice.warnings}


def test_steel_keeps_its_scores_and_warns_that_its_options_meet_unequal_queues():
    decision = dss.decide(dss.load("steel"))
    assert decision.ranking.frame.set_index("option")["score"][NAMES].tolist() == pytest.approx(RELEASED, abs=1e-6)
    assert "unequal_conditions" in {warning.kind for warning in decision.advice.warnings}
    assert decision.advice.verdict != "firm"


def test_the_page_sets_todays_results_beside_the_published_ones(ours, table_7):
    shares = ours[["npv", "operating_cost"]] / ours[["npv", "operating_cost"]].max()
    theirs, rows = scores(dss.load("steel-published")), []
    for number, (name, score) in enumerate(zip(NAMES, RELEASED, strict=True), start=1):
        own, printed = ours.loc[name], table_7.loc[name]
        cells = [str(number), f"{own.supported_queue_days / 1.75:.0f}"]
        cells += [f"{own.allocation_wait_h:.0f} ({printed.allocation_wait_h:.0f})"]
        cells += [f"{round(own[key], 1):g} ({printed[key]:g})" for key in ("stoppage_days", "below_safety_pct")]
        cells += [f"{shares.loc[name, key]:.2f} ({printed[key]:.2f})" for key in shares]
        rows.append(f"| {' | '.join(cells)} | {score:.1f} ({theirs[name]:.1f}) |")
    assert "\n".join(rows) in PAGE, "\n".join(rows)


def test_what_the_page_says_of_other_assumptions(table_7):
    study = dss.load("steel")
    doubled = {"overrides": {"queue_level": 2}}
    assert list(scores(study, **doubled).index).index("Scenario 5") == 7
    assert round(means(study, **doubled).loc["Scenario 5", "stoppage_days"], 1) == 10.6
    assert round(means(study, **doubled).loc["Scenario 7", "allocation_wait_h"]) == 3
    assert scores(study, overrides={"docking_stagger": 0}).idxmax() == "Scenario 4"
    for rule in ("least_cover", "top_up"):
        assert scores(study, overrides={"dispatch": rule}).idxmax() == "Scenario 5"
    stoppages = means(study, overrides={"ne_queue_days.cv": 1, "se_queue_days.cv": 1})["stoppage_days"]
    assert stoppages[NAMES[7:]].min() > 5 > 1 > stoppages[NAMES[:7]].max()
    round_trips = means(study, overrides={"ne_sail_days.mean": 2.7 / 2, "se_sail_days.mean": 7.9 / 2})
    assert round_trips["allocation_wait_h"][NAMES[:7]].min() > 100


def test_what_the_page_says_of_the_flagship():
    study = dss.load("steel-decision")
    decision = dss.decide(study, results := dss.simulate(study, jobs=1))
    first, second = decision.ranking.frame["option"][:2]
    assert (first, second) == ("2 vessels, 30% SE, smaller NE yard", "2 vessels + charter, 30% SE, smaller NE yard")
    assert (decision.advice.verdict != "firm", list(decision.advice.warnings)) == (True, [])
    found = decision.uncertainty.to_json()
    worth = found["information"]["parameters"]
    assert max(worth, key=worth.get) == "queue_level"
    assert worth["queue_level"] > -decision.ranking.frame["score"].diff()[1]
    queues = {each["option"]: each["when"].get("queue_level") for each in found["conditions"]}
    assert queues["2 vessels, 40% SE ore"]["high"] == pytest.approx(1.5, abs=0.15)
    assert queues["3 vessels, 40% SE, larger NE yard"]["low"] == pytest.approx(2.5, abs=0.15)
    dearer_days = with_swings(study, {c.name: c.swing / (1 if c is study.criteria[0] else 1.5) for c in study.criteria})
    assert dss.rank(dearer_days, results).frame["option"][0] == second

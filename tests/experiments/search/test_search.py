import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from simulation.toys import PLUGIN, logged, toy

import dss
from dss.charts import search as charts
from dss.decision.trade_offs import cost_benefit
from dss.experiments.search.optimisation import search
from dss.experiments.search.space import Space
from dss.simulation.runner import Execution
from dss.study.edits import with_run
from dss.study.experiments import Search

ALONE = Execution(jobs=1)
HILL = {"name": "Hill", "metric": "hill", "swing": 1, "value": {"worst": 0, "best": 100}}
WIDE = {"x": {"low": -10, "high": 10}, "y": {"low": -10, "high": 10}, "kind": {"levels": ["plain", "fancy"]}}
SMALL = {"x": {"low": 0, "high": 6, "step": 1}, "y": {"low": -4, "high": 0}}


def hill(space=WIDE, designs=300, sums=(), **fields):
    """The score is 90 - (x - 3)² - (y + 2)², and 5 more if fancy."""
    plan = {"parameters": space, "designs": designs, "limits": sums, "replications": 1}
    return toy(**{"criteria": [HILL], "parameters": {"sd": 0}, "replications": 2, "search": plan} | fields)


def best(study):
    found = search(study, ALONE)
    return found.finalists[0].changes, found.confirmed.score(found.finalists[0].name)


def test_it_finds_the_top_and_spends_exactly_its_budget(tmp_path):
    found = search(hill(parameters={"sd": 0, "log": str(tmp_path / "log")}), ALONE)
    assert found.finalists[0].changes == {"x": 3, "y": -2, "kind": "fancy"}
    assert found.sentences[0] == "The best design scores 95.0, 13.0 ahead of At 1."
    assert len({json.dumps(design) for design in found.designs}) == len(found.designs) == 300
    assert len(logged(tmp_path / "log")) < 300 + 2 * (2 + 25 + 7) + 1
    assert search(hill(), ALONE).designs == found.designs


def test_it_crosses_a_plateau_that_climbing_cannot():
    far = {"x": {"low": -30, "high": 10}, "y": {"low": -30, "high": 10}}
    assert best(hill(far, 500, xs=(-25, -20)))[0] == {"x": 3, "y": -2}


def test_a_small_space_is_tried_whole():
    found = search(hill(SMALL, sums=[{"sum": ["x", "y"], "at_most": 0}]), ALONE)
    assert found.complete
    assert {(d["x"], d["y"]) for d in found.designs} == {(x, y) for x in range(7) for y in range(-4, 1) if x + y <= 0}


def test_a_limit_on_a_sum_holds_and_the_best_lies_on_it():
    """By Lagrange, the top of the hill on x + y = -3 is at (1, -4)."""
    found = search(hill(designs=600, sums=[{"sum": ["x", "y"], "at_most": -3}]), ALONE)
    assert all(design["x"] + design["y"] <= -3 + 1e-9 for design in found.designs)
    assert found.finalists[0].changes == {"x": 1, "y": -4, "kind": "fancy"}


def test_it_maximises_the_expected_score_over_the_futures():
    futures = [{"name": "Low", "probability": 0.75}, {"name": "High", "probability": 0.25, "parameters": {"shift": 4}}]
    assert best(hill(SMALL, futures=futures)) == ({"x": 4, "y": -2}, pytest.approx(90 - 0.75 * 1 - 0.25 * 9))


def test_it_finds_its_way_inside_hard_limits():
    assert best(hill(limits=[{"metric": "cost", "at_most": -2}])) == ({"x": -2, "y": -2, "kind": "fancy"}, 70)
    hopeless = search(hill(SMALL, limits=[{"metric": "cost", "at_most": -2}]), ALONE)
    assert hopeless.sentences[0] == "The search found no design that meets the hard limits."


def test_the_score_reported_is_from_fresh_numbers_and_can_be_reproduced():
    study = hill(SMALL, parameters={"sd": 3}, replications=4)
    found = search(study, ALONE)
    again = with_run(found.added_to(study, ["Design 1"]), seed=2)
    assert dss.rank(again, dss.simulate(again)).score("Design 1") == pytest.approx(found.confirmed.score("Design 1"))
    assert found.confirmed.score("Design 1") != pytest.approx(found.tried.option_scores.max())
    scores = [found.confirmed.score(finalist.name) for finalist in found.finalists]
    assert scores == sorted(scores, reverse=True)


def test_ranges_are_frozen_and_judged_scores_come_from_the_base():
    judged = {"name": "Liking", "swing": 1, "scores": {"At 0": 10, "At 1": 30}}
    study = hill(SMALL, criteria=[HILL | {"value": {"better": "higher"}}, judged])
    found = search(study, ALONE)
    assert found.confirmed.score("Design 1") == found.listed.score("At 1") == 65
    assert "nothing better" in found.sentences[0] and "scores of At 1" in found.notes[-1]
    grown = found.added_to(study, [finalist.name for finalist in found.finalists])
    assert dss.rank(grown, dss.simulate(grown)).score("At 0") == found.listed.score("At 0")


def test_the_frontier_is_what_nothing_beats():
    cost = {"name": "Cost", "metric": "cost", "swing": 1, "value": {"worst": 6, "best": 0}}
    found = search(hill(SMALL, criteria=[HILL, cost]), ALONE)
    edge = [found.designs[index] for index in np.flatnonzero(cost_benefit(found.tried, ["Cost"]).efficient)]
    assert edge == [{"x": x, "y": -2} for x in range(4)]
    drawn = {trace.name: trace for trace in charts.frontier(found, ["Cost"]).data}
    assert drawn["Frontier"].y.tolist() == pytest.approx([81, 86, 89, 90])
    assert charts.frontier(found, []) is None and charts.progress(found).data[-1].y[-1] == pytest.approx((81 + 100) / 2)


def test_designs_that_cannot_run_are_left_out_and_counted():
    space = {"x": {"levels": [3, 500]}, "fault": {"levels": ["raise"]}, "faulty": {"levels": [[], [1]]}}
    found = search(hill(space), ALONE)
    assert found.designs == [{"x": 3, "fault": "raise", "faulty": []}]
    assert "2 designs that the model does not accept" in found.notes[-2] and "no luck" in found.notes[-1]


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"search": None}, "does not say what to search"),
        ({"criteria": []}, "no criteria"),
        (
            {"space": {"x": {"low": 200, "high": 900, "step": 0.001}}},
            "no design that can be run: 'x' should be at most",
        ),
        ({"space": {"x.deep": {"levels": [1]}}}, "single value"),
        ({"space": {"x": {"low": 0, "high": 1, "step": 1e-300}}}, "longer steps"),
        ({"space": {"x": {"low": -1e308, "high": 1e308}}}, "Narrow it"),
        ({"space": {"y": {"low": 0, "high": 2, "step": 0.5}}}, "whole number"),
        ({"sums": [{"sum": ["x", "y"], "at_least": 21}]}, "runs from -20 to 20"),
        ({"sums": [{"sum": ["x"], "at_least": 2, "at_most": 1}]}, "no design can meet"),
        ({"sums": [{"sum": ["x"], "at_least": 2}, {"sum": ["x"], "at_most": 1}], "space": SMALL}, "limits on sums"),
        ({"sums": [{"sum": ["kind"], "at_most": 1}]}, "not a number"),
        ({"search": {"parameters": WIDE, "designs": 100_000, "replications": 99}}, "the limit is"),
    ],
)
def test_a_search_that_cannot_be_run_says_why(fields, said):
    with pytest.raises(dss.InputError, match=said):
        search(hill(**fields), ALONE)


@given(st.integers(-999, 999), st.integers(1, 99), st.integers(1, 60), st.integers(0, 4))
def test_a_range_has_both_its_ends_and_round_levels(low, step, steps, decimals):
    exact = [(low + step * position) / 10**decimals for position in range(steps + 1)]
    variable = {"low": exact[0], "high": exact[-1], "step": step / 10**decimals}
    axis = Space(Search(parameters={"x": variable}), {}).axes["x"]
    assert [axis.level(position) for position in range(axis.size)] == exact


def test_the_command_writes_a_study_with_the_finalists(cli, tmp_path):
    dss.save(hill(SMALL), tmp_path / "toy.yaml")
    command = ("search", tmp_path / "toy.yaml", "--plugin", PLUGIN, "-o", tmp_path / "more.yaml")
    assert cli(*command)[1].startswith("The best design scores 90.0, 8.0 ahead of At 1.")
    assert cli("run", tmp_path / "more.yaml", "--plugin", PLUGIN)[1].startswith("Design 1 leads with 90.0")
    assert "already exists" in cli(*command)[2]
    assert "no model to run" in cli("search", "steel-published")[2]


@pytest.mark.parametrize("name", ["steel", "steel-futures"])
def test_on_steel_a_short_search_matches_the_best_listed_option(cli, name):
    found = json.loads(cli("search", name, "--designs", 60, "--replications", 3, "--jobs", 1, "--json")[1])
    assert found["evaluated"] == 60 and found["best"][0]["score"] >= found["best_listed"]["score"]
    for design in found["best"] + found["frontier"]:
        assert design["parameters"]["ne_capacity_t"] + design["parameters"]["se_capacity_t"] <= 775_000


def test_the_best_design_meets_a_noisy_limit_although_the_luckiest_does_not():
    """The score rises with x up to 3, and the mean level is x. On 3 replications, designs past the limit often pass."""
    space, sound = {"x": {"low": 0.5, "high": 3, "step": 0.25}}, 0
    for seed in range(0, 40, 2):
        limits = [{"metric": "level", "at_most": 1.4}]
        found = search(hill(space, seed=seed, replications=3, parameters={"sd": 1}, limits=limits), ALONE)
        best, said = found.finalists[0], " ".join(found.sentences)
        sound += best.changes["x"] < 1.4 or "near a hard limit" in said or "found no design" in said
    assert sound >= 19


def test_with_uncertainties_it_maximises_the_expected_score_and_agrees_with_the_decision():
    """With the top at 3 + shift, and shift uniform on 0 to 4, the best x is 5 and the loss is its variance, 4/3."""
    study = hill(SMALL, run={"samples": 64, "replications": 1}, uncertainties={"shift": {"low": 0, "high": 4}})
    found = dss.search(study, jobs=1)
    assert found.best == {"x": 5, "y": -2} and found.frame["score"][0] == pytest.approx(90 - 4 / 3, abs=0.05)
    assert found.decision.advice.option == found.to_json()["advice"]["option"] == "Design 1"
    assert "64 fresh samples" in found.sentences[-1]
    with pytest.raises(dss.InputError, match="'x' is an uncertainty"):
        search(study.changed(uncertainties={"x": {"low": 0, "high": 1}}, options=[{"name": "A"}]), ALONE)


def test_a_search_over_a_condition_that_nobody_chooses_is_flagged():
    plan = {"parameters": {"queue_level": {"levels": [0.5, 1]}}, "base": "Scenario 1"}
    study = dss.load("steel").changed(search=plan, run={"replications": 2}, parameters={"horizon_years": 3})
    assert "this changes 'Queue level', which nobody chooses" in search(study, ALONE).unequal_conditions[0]
    assert not search(study.changed(intended_differences=["queue_level"]), ALONE).unequal_conditions

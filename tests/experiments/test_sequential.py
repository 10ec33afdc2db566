import json

import numpy as np
import pytest
from scipy import stats
from simulation.toys import PLUGIN, toy

import dss
from dss.experiments.sequential import Rule, allowance, difference_variances, h_squared, until_decided
from dss.simulation.runner import Execution

ALONE = Execution(jobs=1)


def independent(means, **fields):
    """Options whose true scores are 50 + their mean, each with noise of its own."""
    options = [{"name": f"O{i}", "parameters": {"x": x, "stream": f"own {i}"}} for i, x in enumerate(means)]
    return toy(options=options, **fields)


def test_the_constant_solves_kim_and_nelsons_equation():
    """η is defined by E[exp(-η χ²) / 2] = α / (k - 1), with χ² on n₀ - 1 degrees of freedom."""
    for options, first_stage, confidence in ((2, 10, 0.95), (10, 20, 0.9), (100, 15, 0.99)):
        eta = h_squared(options, first_stage, confidence) / (2 * (first_stage - 1))
        error = stats.chi2(first_stage - 1).expect(lambda x, eta=eta: np.exp(-eta * x) / 2)
        assert error == pytest.approx((1 - confidence) / (options - 1), rel=1e-5)


def test_the_allowance_is_a_triangle():
    assert allowance(np.array([30.0]), np.array([10, 15, 31]), 1).tolist() == [1, 0.5, 0]


def test_on_straight_lines_the_variance_is_the_sample_variance():
    study = independent([0, 1], replications=12)
    results = dss.simulate(study)
    first, second = (runs.columns["level"] for runs in results.runs.values())
    assert difference_variances(dss.rank(study, results))[0][0, 1] == pytest.approx(np.var(first - second, ddof=1))


def test_the_rate_of_correct_selection_in_the_least_favourable_case():
    """The best is exactly one margin ahead of all the others. The first stage alone is right far less often."""
    right = naive = 0
    for seed in range(60):
        study = independent([0, 0, 1], seed=seed, replications=10, parameters={"sd": 3})
        verdict = until_decided(study, Rule(margin=1, confidence=0.9), ALONE)
        assert verdict.decided and verdict.left == [verdict.ranking.leader]
        right += verdict.left == ["O2"]
        naive += dss.rank(study, dss.simulate(study, jobs=1)).leader == "O2"
    assert right >= 0.9 * 60 and naive < 0.8 * 60


def test_only_close_options_get_more_and_theirs_are_the_studys_own_replications():
    study = independent([-30, 0, 0.2], replications=10)
    verdict = until_decided(study, Rule(0.2), ALONE)
    assert verdict.replications["O0"] == 10 < verdict.replications["O1"] == verdict.replications["O2"]
    plain = dss.simulate(study, replications=verdict.reached).runs["O2", None].columns["level"]
    assert verdict.ranking.results.runs["O2", None].columns["level"].tolist() == plain.tolist()


def test_noise_that_options_share_costs_nothing():
    verdict = until_decided(independent([0, 1], parameters={"sd": 0.1, "shared_sd": 10}), Rule(), ALONE)
    assert (verdict.left, verdict.reached) == (["O1"], 10)


def test_the_budget_ends_it():
    verdict = until_decided(independent([0, 0], parameters={"sd": 5}), Rule(0.5, 0.99, 25), ALONE)
    assert not verdict.decided and verdict.reached == 25
    assert verdict.sentences[0].startswith("Not decided after 25 replications")


def test_twins_tie_and_one_option_needs_no_deciding():
    twins = until_decided(toy(options=[{"name": "A"}, {"name": "B"}]), Rule(), ALONE)
    assert twins.decided and twins.sentences[0] == "Decided after 10 replications: A and B tie."
    assert "only option" in until_decided(toy([0]), Rule(), ALONE).sentences[0]


def test_the_best_feasible_option_is_selected_when_two_lie_just_a_tolerance_from_the_limit():
    """O2 scores most and breaks the limit; O1 meets it. Ten replications alone often take one for the other."""
    right = naive = 0
    for seed in range(40):
        study = independent([1, 9.5, 10.5], seed=seed, replications=10, limits=[{"metric": "level", "at_most": 10}])
        study = study.changed(parameters={"sd": 2})
        verdict = until_decided(study, Rule(1, 0.9, tolerance=0.05), ALONE)
        assert verdict.decided and verdict.left == [verdict.ranking.leader] and verdict.replications["O0"] < 400
        right += verdict.left == ["O1"]
        naive += dss.rank(study, dss.simulate(study, jobs=1)).leader == "O1"
    assert right >= 0.9 * 40 and naive < 0.8 * 40
    assert "within 5% of the hard limits" in verdict.sentences[1]


def test_an_option_on_a_limit_is_not_decided_and_the_one_behind_it_stays_in_the_running():
    study = independent([1, 10], replications=10, limits=[{"metric": "level", "at_most": 10}])
    verdict = until_decided(study, Rule(most=40, tolerance=0.001), ALONE)
    assert (verdict.decided, sorted(verdict.left), verdict.unsettled) == (False, ["O0", "O1"], ["O1"])
    assert (
        verdict.sentences[0] == "Not decided after 40 replications: it is not known if the hard limits are met by O1."
    )


def test_when_every_option_breaks_a_limit_none_is_selected():
    verdict = until_decided(independent([5, 6], limits=[{"metric": "level", "at_most": 0}]), Rule(), ALONE)
    assert (verdict.left, verdict.reached) == ([], 10) and "Every option breaks" in verdict.sentences[0]


def test_with_uncertainties_it_adds_samples_and_agrees_with_a_plain_run_of_as_many():
    study = independent(
        [0, 0.6, -9], run={"samples": 8, "replications": 2}, uncertainties={"sd": {"low": 1, "high": 3}}
    )
    verdict = until_decided(study, Rule(), ALONE)
    assert verdict.left == ["O1"] and verdict.reached > 10 and "samples" in verdict.sentences[0]
    decision = dss.decide(verdict.adopted(study))
    assert decision.ranking.option_scores == pytest.approx(verdict.ranking.option_scores)
    assert decision.advice.option == "O1" and verdict.data()["replications"]["O1"] == 2 * verdict.reached


def test_failed_replications_are_reported_and_passed_over():
    verdict = until_decided(independent([0, 0.5], parameters={"fault": "raise", "faulty": [3, 11]}), Rule(0.3), ALONE)
    assert verdict.decided and {failure.replication for failure in verdict.ranking.results.failures} == {3, 11}


def test_the_command(cli, tmp_path):
    dss.save(independent([0, 1]), tmp_path / "toy.yaml")
    run = ("run", tmp_path / "toy.yaml", "--plugin", PLUGIN)
    assert "With 99% confidence" in cli(*run, "--until-decided", "--confidence", 0.99)[1]
    found = json.loads(cli(*run, "--until-decided", "--json")[1])
    assert found["decision"]["left"] == [found["ranking"][0]["option"]] == ["O1"]
    for flags in (["--margin", 0], ["--margin", "nan"], ["--confidence", 100], ["--max-replications", 1]):
        assert cli(*run, "--until-decided", *flags)[0] == 2
    assert "belong to --until-decided" in cli(*run, "--margin", 1)[2]
    assert "no model to run" in cli("run", "steel-published", "--until-decided")[2]

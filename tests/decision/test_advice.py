"""Verdicts, chances and warnings, against Student's t and against cases whose truth is known."""

import importlib.util
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from making import table_study
from scipy import stats

import dss
from dss.decision.decision import decision_of
from dss.results.table import Failure, Spread
from dss.study.edits import overridden
from dss.wording.advice import certainty, word_advice

DIRECT = {"worst": 0, "best": 100}


def standard(count, seed=0):
    """Normal draws with a mean of exactly 0 and a standard deviation of exactly 1."""
    return stats.zscore(np.random.default_rng(seed).normal(size=count), ddof=1)


def study_of(samples, criteria=({"name": "X", "value": DIRECT},), numbered=True, metrics="X", **fields):
    """`samples` maps each option to its replications, or to a list of them for each of `metrics`."""
    rows = [
        [name, *[number] * numbered, *row]
        for name, columns in samples.items()
        for number, row in enumerate(np.atleast_2d(columns).T.tolist(), 1)
    ]
    return table_study(rows, criteria, ["option", *["replication"] * numbered, *metrics], **fields)


def decided(*arguments, **options):
    return dss.decide(study_of(*arguments, **options))


def kinds(decision):
    return {warning.kind for warning in decision.advice.warnings}


@pytest.mark.parametrize(("chance", "verdict"), [(0.6, "open"), (0.87, "open"), (0.925, "leaning"), (0.98, "firm")])
@pytest.mark.parametrize("count", [3, 10])
def test_the_chance_is_that_of_the_paired_t_test(count, chance, verdict):
    other = 50 + 5 * standard(count)
    own = other + stats.t.ppf(chance, count - 1) / count**0.5 + standard(count, 1)
    advice = decided({"A": own, "B": other}).advice
    assert advice.chance == pytest.approx(stats.ttest_rel(own, other, alternative="less").pvalue, abs=0.012)
    assert (advice.option, advice.verdict) == ("A", verdict)
    assert advice.contenders == ["A", "B"][: 1 + (verdict != "firm")]


def test_rows_without_numbers_are_never_paired():
    own, other = 52 + 5 * standard(8), 50 + 5 * standard(8, 1)
    chances = [decided({"A": order(own), "B": order(other)}, numbered=False).advice.chance for order in (list, sorted)]
    assert chances[0] == chances[1] == pytest.approx(stats.t.cdf(stats.ttest_ind(own, other).statistic, 7), abs=0.015)


def test_a_leader_near_a_limit_is_only_as_sure_as_the_limit():
    samples = {"A": [np.full(10, 90), 99.7 + standard(10)], "B": [np.full(10, 40), np.full(10, 50)]}
    decision = decided(samples, metrics="XY", limits=[{"metric": "Y", "at_most": 100}])
    within = stats.t.cdf(0.3 * 10**0.5, 9)
    assert decision.noise.chance == pytest.approx([within, 1 - within], abs=0.025)
    assert "may break a hard limit" in word_advice(decision).recommendation


def test_an_option_that_is_only_just_ruled_out_stays_a_contender():
    samples = {"A": [np.full(10, 90), 100.05 + standard(10)], "B": [np.full(10, 40), np.full(10, 50)]}
    advice = decided(samples, metrics="XY", limits=[{"metric": "Y", "at_most": 100}]).advice
    assert (advice.option, advice.verdict, advice.contenders) == ("B", "open", ["B", "A"])


def test_no_option_is_named_when_none_meets_the_limits():
    decision = decided({"A": 50 + standard(5), "B": 60 + standard(5)}, limits=[{"metric": "X", "at_least": 70}])
    assert (decision.advice.option, decision.advice.verdict, decision.advice.chance) == (None, "none", None)
    assert decision.noise.chance.sum() < 0.01


def test_a_short_run_keeps_the_gain_of_common_random_numbers():
    shared = 50 + 10 * standard(200)
    decision = decided({"A": shared, "B": shared[:10] - 5 + 0.5 * standard(10, 1)})
    assert decision.noise.chance[0] > 0.99
    assert kinds(decision) == {"unequal_replications"}
    assert kinds(replace(decision, sequential=True)) == set()


def test_options_that_differ_by_next_to_nothing_are_as_good_as_equal():
    decision = decided({"A": 50.01 + 0.1 * standard(20), "B": np.full(20, 50)})
    assert (decision.advice.verdict, decision.noise.needed) == ("open", None)
    assert "as good as equal" in certainty(decision)


def test_exact_figures_are_firm_unless_they_tie_or_nearby_swings_disagree():
    criteria = [{"name": name, "value": DIRECT} for name in "XY"]

    def advice(first):
        return dss.decide(table_study([["A", *first], ["B", 20, 80]], criteria)).advice

    assert [advice(first).verdict for first in ([90, 70], [81, 20], [80, 20])] == ["firm", "leaning", "open"]
    assert (advice([81, 20]).chance, advice([81, 20]).contenders) == (None, ["A", "B"])


def test_an_option_that_half_the_stakeholders_reject_is_not_firm():
    criteria = [{"name": "X", "value": DIRECT}, {"name": "Y", "value": DIRECT, "swing": 10}]
    people = [{"name": name, "swings": {"X": x, "Y": 10}} for name, x in (("P", 1), ("Q", 100), ("R", 90))]
    rows = [["A", 90, 10], ["B", 10, 90]]
    split, agreed = (dss.decide(table_study(rows, criteria, stakeholders=people[:count])) for count in (2, 3))
    assert (split.advice.verdict, split.advice.contenders, agreed.advice.verdict) == ("leaning", ["A", "B"], "firm")
    assert word_advice(split).recommendation.endswith("half or more of the stakeholders prefer another option.")


@pytest.mark.parametrize(("count", "verdict"), [(1, "leaning"), (3, "open"), (3000, "firm")])
def test_a_mean_with_a_spread_carries_it_into_the_noise(count, verdict):
    study = study_of({"A": [51], "B": [50]}, numbered=False)
    results = dss.simulate(study)
    runs = {pair: replace(runs, spreads={"X": Spread(4.0, count)}) for pair, runs in results.runs.items()}
    decision = dss.decide(study, replace(results, runs=runs))
    assert decision.advice.verdict == verdict
    if count > 1:
        assert decision.advice.chance == pytest.approx(stats.t.cdf((count / 32) ** 0.5, count - 1), abs=0.02)
    else:
        assert (decision.advice.chance, kinds(decision)) == (None, {"unknown_noise"})


def test_a_data_frame_is_scored_by_a_study_or_else_by_guesses_that_are_never_firm():
    frame = pd.DataFrame({"option": [*"AAABBB"], "replication": [1, 2, 3] * 2, "cost": [10, 11, 12, 50, 52, 51]})
    guessed = dss.decide(frame)
    assert (guessed.advice.option, guessed.advice.verdict, kinds(guessed)) == ("A", "leaning", {"table_reading"})
    advice = dss.decide(table_study([["Z", 0]], [{"name": "cost", "value": DIRECT}]), frame).advice
    assert (advice.option, advice.verdict) == ("B", "firm")


def test_one_run_of_an_option_gives_no_chance_and_no_firm_verdict():
    advice = decided({"A": [90], "B": 50 + standard(5)}).advice
    assert (advice.verdict, advice.chance) == ("leaning", None)


def test_failed_replications_and_missing_figures_rule_out_a_firm_verdict():
    study = study_of({"A": [80 + standard(6), standard(6)], "B": [50 + standard(6), standard(6)]}, metrics="XY")
    results = dss.simulate(study)
    failed = dss.decide(study, replace(results, failures=(Failure("A", None, 1, 7, "overflow"),)))
    assert (failed.advice.verdict, kinds(failed)) == ("leaning", {"failed_replications"})
    for metric, verdict in (("Y", "firm"), ("X", "leaning")):
        runs = results.runs["A", None]
        holed = replace(runs, columns={**runs.columns, metric: np.r_[np.nan, runs.columns[metric][1:]]})
        advice = dss.decide(study, replace(results, runs={**results.runs, ("A", None): holed})).advice
        assert (advice.verdict, advice.chance) == (verdict, 1)


def test_a_range_that_is_only_noise_cannot_decide():
    criteria = [{"name": "X", "value": DIRECT, "swing": 30}, {"name": "Y"}]
    generator, flagged, firm = np.random.default_rng(1), 0, 0
    for _ in range(40):
        decision = decided(
            {o: [np.full(8, 50 + i), generator.normal(size=8)] for i, o in enumerate("ABC")}, criteria, metrics="XY"
        )
        flagged += "range_is_noise" in kinds(decision)
        firm += decision.advice.verdict == "firm" and decision.advice.option != "C"
    assert flagged >= 36
    assert firm <= 2
    real = decided(
        {"A": [np.full(8, 50), 3 + standard(8)], "B": [np.full(8, 51), standard(8, 1)]}, criteria, metrics="XY"
    )
    assert (real.advice.verdict, kinds(real)) == ("firm", set())


@pytest.mark.parametrize(("days", "verdict"), [(20, "firm"), (60, "leaning")])
def test_a_level_past_the_worst_end_matters_if_counting_it_changes_the_leader(days, verdict):
    criteria = [{"name": "Days", "value": {"worst": 18, "best": 0}}, {"name": "Use", "value": DIRECT}]
    decision = dss.decide(table_study([["A", days, 100], ["B", 17, 20]], criteria))
    assert (decision.advice.verdict, kinds(decision)) == (verdict, {"beyond_range"})


def test_criteria_that_count_one_thing_twice_or_nothing_at_all_are_named():
    rows = [[f"O{i}", x, 3 * x + 1, 10 - x, 7] for i, x in enumerate([1, 2, 4, 8, 9])]
    warnings = dss.decide(table_study(rows, [{"name": name} for name in "PQRS"])).advice.warnings
    assert [warning.kind for warning in warnings] == ["double_counting", "no_discrimination"]
    assert warnings[0].text.startswith("'P' and 'Q' rise and fall together, so 50%")


def test_options_that_meet_different_conditions_get_no_firm_verdict():
    study = dss.load("steel").changed(run={"replications": 2})
    results = dss.simulate(study, jobs=1)
    advice = dss.decide(study, results).advice
    assert advice.verdict != "firm"
    assert advice.warnings[0].kind == "unequal_conditions"
    assert any("no uncertainties" in line for line in advice.covers)
    for fair in (overridden(study, {"queue_level": 2}), study.changed(intended_differences=["queue_level"])):
        assert "unequal_conditions" not in kinds(dss.decide(fair, results))


def test_a_reweighted_ranking_gets_the_advice_of_a_study_with_those_swings():
    samples = {"A": [60 + 9 * standard(6), 40 + standard(6, 1)], "B": [40 + standard(6, 2), 60 + 9 * standard(6, 3)]}
    criteria = [{"name": "X", "value": DIRECT}, {"name": "Y", "value": DIRECT, "swing": 10}]
    first = decided(samples, criteria, metrics="XY")
    assert first.advice.option == "A"
    criteria[1]["swing"] = 120
    assert decision_of(first.ranking.reweighted({"Y": 120})).advice == decided(samples, criteria, metrics="XY").advice


def test_claims_at_95_percent_are_calibrated_and_clear_cases_are_firm():
    source = importlib.util.spec_from_file_location(
        "calibration", Path(__file__).parents[2] / "benchmarks/calibration.py"
    )
    source.loader.exec_module(calibration := importlib.util.module_from_spec(source))
    kinds = [calibration.Kind(*fields) for fields in calibration.KINDS[1::3]]
    made, wrong = np.sum([calibration.claims(kind, 60) for kind in kinds], axis=0)
    assert made > 60
    assert wrong / made <= 0.05
    assert sum(calibration.firm(kind, 4) for kind in kinds) >= 0.9 * 4 * len(kinds)
    named, enough = np.sum([calibration.sufficed(kind, 5) for kind in kinds], axis=0)
    assert enough / named >= 0.8


def test_one_run_is_enough_only_for_a_model_with_nothing_random():
    for name, unknown in (("rolling-mill", False), ("steel", True)):
        study = dss.load(name).changed(run={"replications": 1})
        assert ("unknown_noise" in kinds(dss.decide(study, dss.simulate(study, jobs=1)))) == unknown

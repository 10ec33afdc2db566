"""Scoring over sampled futures, on results whose answers can be worked by hand."""

import numpy as np
import pytest
from making import table_study
from scipy import stats

import dss
from dss.results.table import Results, Runs


def decided(outcomes, value, **fields):
    """`outcomes` maps each option to its [sample, replication] levels of X."""
    study = table_study([[option, 0] for option in outcomes], [{"name": "X", "value": value}], **fields)
    runs = {}
    for option, table in outcomes.items():
        samples, numbers = np.indices(np.shape(table)).reshape(2, -1) + 1
        runs[option, None] = Runs(numbers, {"X": np.ravel(table).astype(float)}, samples=samples)
    return dss.decide(study, Results(runs, {"X": dss.Metric("X")}))


def test_each_sample_is_valued_at_its_own_mean_and_limits_apply_to_the_mean_of_all():
    outcomes = {"Steady": [[3, 3], [3, 3]], "Gambler": [[0, 0], [10, 30]], "Late": [[11, 11], [11, 11]]}
    curve = {"points": [[0, 100], [3, 25], [20, 0]]}
    ranking = decided(outcomes, curve, limits=[{"metric": "X", "at_most": 10}]).ranking
    assert (ranking.score("Steady"), ranking.score("Gambler"), list(ranking.ruled_out)) == (25, 50, ["Late"])
    assert ranking.sample_scores.mean(axis=0) == pytest.approx(ranking.option_scores)
    assert ranking.sample_breaches.mean(axis=0).tolist() == [0, 0.5, 1]


def test_an_observed_range_spans_the_samples():
    ranking = decided({"A": [[0], [10]], "B": [[4], [4]]}, {"better": "higher"}).ranking
    assert ranking.option_scores.tolist() == [50, 40]


def test_the_chance_counts_samples_and_not_their_replications():
    own = 52 + 10 * stats.zscore(np.random.default_rng(0).normal(size=30), ddof=1)
    decision = decided(
        {"A": np.repeat(own[:, None], 20, axis=1), "B": np.full((30, 20), 50)}, {"worst": 0, "best": 100}
    )
    assert decision.advice.chance == pytest.approx(stats.t.cdf(2 / 10 * 30**0.5, 29), abs=0.015)
    assert decision.noise.replications_needed is None
    assert decision.noise.needed > 30


def test_a_sample_that_one_option_lacks_counts_for_none():
    ranking = decided({"A": [[10], [20]], "B": [[9], [19], [100]]}, {"worst": 0, "best": 100}).ranking
    assert ranking.option_scores.tolist() == pytest.approx([15, 14])

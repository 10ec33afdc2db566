"""The procedures against worked values and SciPy.

The shop and the cell are from the lecture "Discrete-Event Simulation - How it is performed".
"""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import signal, special, stats

from dss.charts.output import pictures
from dss.common.errors import InputError
from dss.statistics.designs.factorial import design_points, factorial_effects
from dss.statistics.output.batch_means import batch_means, batches_needed
from dss.statistics.output.comparisons import compare
from dss.statistics.output.correlation import correlogram
from dss.statistics.output.means import estimate_means, estimate_percentiles
from dss.statistics.output.replications import Target, replications_needed
from dss.statistics.output.series import Series
from dss.statistics.output.validity import beta_risk, runs_for_risk, validate_mean
from dss.statistics.output.warm_up import find_warm_up, mser

SHOP = np.array([93.0, 113, 107, 103, 112, 103, 112, 100, 98, 105])
CELL = {
    "FIFO": np.array([8.87, 31.52, 14.14, 14.11, 16.72, 27.78, 34.05, 22.96, 10.98, 11.66]),
    "SPT": np.array([9.19, 19.18, 12.30, 13.04, 17.79, 11.49, 21.61, 10.50, 13.27, 8.50]),
}
POINTS = dict(
    zip(design_points("AB"), np.transpose([(10, 14, 11, 17), (11, 16, 13, 18), (9, 13, 10, 17)]), strict=True)
)


def rounded(*values, digits=2):
    return [round(float(value), digits) for value in values]


def autoregression(rng, count, phi=0.8):
    return signal.lfilter([1], [1, -phi], rng.normal(size=count + 100))[100:]


def test_the_lectures_shop_interval():
    found = estimate_means({"shop": SHOP})
    shop = found.intervals["shop"]
    assert rounded(shop.mean, shop.sd, shop.t, shop.half_width) == [104.6, 6.59, 2.26, 4.71]
    assert "from 99.89 to 109.31 clients" in found.conclusion("clients")


def test_the_shops_autocorrelations():
    found = correlogram([SHOP], lag=2)
    assert rounded(*found.correlations, digits=4) == [-0.3150, -0.0244]
    assert found.band == approx(1.96 / 10**0.5, abs=1e-4)
    assert [list(side) for side in found.pairs()] == [list(SHOP[:-2]), list(SHOP[2:])]
    assert not found.correlated


def test_an_autoregression_has_its_theoretical_correlogram():
    found = correlogram([autoregression(np.random.default_rng(1), 100_000)])
    assert found.correlations == approx(0.8 ** np.arange(1, 41), abs=0.02)
    assert "are correlated" in found.conclusion()


def test_no_lagged_pair_spans_two_replications():
    runs = [np.array([1.0, 2, 4, 3]), np.array([9.0, 7, 8, 6])]
    centred = [run - 5 for run in runs]
    by_hand = sum(run[:-1] @ run[1:] for run in centred) / sum(run @ run for run in centred)
    assert correlogram(runs).correlations[0] == approx(by_hand)


def test_the_shops_moving_average():
    found = find_warm_up(Series.numbered(SHOP), blocks=2)
    assert found.window == 2
    assert rounded(*found.smoothed) == [93, 104.33, 105.6, 107.6, 107.4, 106.0, 105.0, 103.6]
    assert [(block.mean, block.median) for block in found.blocks] == [(105.6, 107), (103.6, 103)]
    assert found.cut is None


def test_mser_is_whites_statistic():
    series = np.random.default_rng(2).normal(1e6, 1, 203)
    batches = series[:200].reshape(-1, 5).mean(axis=1)
    assert mser(series) == approx([np.var(batches[d:]) / (40 - d) for d in range(36)], rel=1e-6)


def test_mser_finds_a_planted_transient_and_refuses_a_run_that_never_settles():
    rng, time = np.random.default_rng(3), np.arange(1000)
    biased = [10 - 5 * (time < 120) + rng.normal(size=1000) for _ in range(5)]
    assert 120 <= find_warm_up(Series.numbered(*biased)).cut <= 140
    rising = find_warm_up(Series.numbered(time / 50 + rng.normal(size=1000)))
    assert rising.cut is None
    assert "has not settled" in rising.conclusion()
    assert find_warm_up(Series.numbered(np.exp(time / 100) + rng.normal(size=1000))).cut is None


def test_the_shops_replications():
    need = replications_needed({"shop": SHOP}, Target(2, relative=False)).needs["shop"]
    assert [count for count, _ in need.trials] == [42, 43, 44, 45]
    assert rounded(*(least for _, least in need.trials)) == [44.23, 44.17, 44.10, 44.05]
    assert (need.needed, need.further) == (45, 35)
    need = replications_needed({"shop": SHOP}, Target(3, relative=False)).needs["shop"]
    assert (need.trials[0][0], need.needed) == (19, 21)
    need = replications_needed({"shop": SHOP}, Target(500)).needs["shop"]
    assert (need.needed, need.further) == (2, 0)


def test_the_beta_risk_of_casas_illustration():
    assert rounded(*(beta_risk(n, 0.6) for n in (10, 21, 22)), digits=4) == [0.6041, 0.2560, 0.2346]
    assert runs_for_risk(0.6, 0.25) == 22


@given(st.integers(2, 60), st.floats(0.05, 1.5))
def test_the_beta_risk_is_ferris_grubbs_and_weavers_series(count, shift):
    critical, terms = stats.t.ppf(0.975, count - 1), np.arange(300)
    tails = special.betainc(terms + 0.5, (count - 1) / 2, critical**2 / (count - 1 + critical**2))
    assert beta_risk(count, shift) == approx(stats.poisson.pmf(terms, count * shift**2 / 2) @ tails, abs=1e-8)


def test_the_shop_against_a_real_mean():
    retained, rejected = validate_mean(SHOP, 100), validate_mean(SHOP, 99)
    assert rounded(retained.statistic, rejected.statistic, digits=3) == [2.209, 2.689]
    assert retained.conclusion().startswith("Retain")
    assert rejected.conclusion().startswith("Reject")
    assert "22 replications" in next(retained.warnings())
    assert validate_mean(*CELL.values()).statistic == approx(stats.ttest_rel(*CELL.values()).statistic)


@pytest.mark.parametrize("order", [("FIFO", "SPT"), ("SPT", "FIFO")])
def test_the_cell_as_independent_designs(order):
    found = compare({name: CELL[name] for name in order}, paired=False)
    (difference,) = found.differences
    interval = difference.interval
    assert (round(interval.standard_error, 4), round(interval.degrees, 2)) == (3.2028, 12.98)
    assert rounded(interval.low, interval.high) == ([-1.33, 12.51] if order[0] == "FIFO" else [-12.51, 1.33])
    assert found.conclusion().startswith("No difference is demonstrated")


@pytest.mark.parametrize("sd", [1, 5])
def test_independent_intervals_are_scipys_welch(sd):
    rng = np.random.default_rng(4)
    a, b = rng.normal(0, 1, 12), rng.normal(1, sd, 20)
    (difference,) = compare({"a": a, "b": b}, paired=False).differences
    expected = stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    assert (difference.interval.low, difference.interval.high) == approx(tuple(expected))


def test_welchs_false_alarms_stay_near_one_in_twenty_where_the_smaller_sample_varies_more():
    """An F test, and then the pooled t if it passes, raises about 11% here."""
    rng = np.random.default_rng(9)
    trials = (compare({"a": rng.normal(0, 2, 5), "b": rng.normal(0, 1, 20)}, paired=False) for _ in range(3000))
    assert np.mean([found.differences[0].significant for found in trials]) == approx(0.055, abs=0.012)


def test_the_lectures_cell_as_paired_designs():
    """The lecture prints 5.60 and [0.62, 10.58], from a slip in its ninth difference."""
    found = compare(CELL, paired=True)
    interval = found.differences[0].interval
    assert rounded(interval.mean, interval.sd, interval.half_width, digits=3) == [5.592, 6.960, 4.979]
    assert (rounded(interval.low, interval.high), round(interval.p_value(), 3)) == ([0.61, 10.57], 0.032)
    assert found.conclusion().startswith("SPT is lower than FIFO by 5.59")


def test_bonferroni_shares_the_risk_between_the_pairs():
    three = CELL | {"shop": SHOP}
    found = compare(three, paired=True)
    expected = stats.ttest_rel(*CELL.values()).confidence_interval(1 - 0.05 / 3)
    assert (found.differences[0].interval.low, found.differences[0].interval.high) == approx(tuple(expected))
    assert "shop is higher than every other" in found.conclusion()
    assert [each.name for each in compare(three, paired=True, against="SPT").differences] == [
        "FIFO − SPT",
        "shop − SPT",
    ]


def test_the_constructed_factorial():
    found = factorial_effects("AB", POINTS)
    assert {
        e.name: (*rounded(e.interval.mean, e.interval.half_width, digits=3), e.significant) for e in found.effects
    } == {
        "A": (5.167, 0.717, True),
        "B": (2.167, 0.717, True),
        "A × B": (0.833, 1.897, False),
    }


def test_morris_batches_needed():
    assert round(batches_needed(89, 1.95, 1), 2) == 338.42


def test_there_are_at_most_ten_batches_each_ten_times_the_lag_where_correlation_vanishes():
    series = Series.numbered(np.convolve(np.random.default_rng(5).normal(size=20_003), np.ones(4), "valid"))
    long, short = batch_means(series, warm_up=1000), batch_means(series, warm_up=19_800)
    assert (long.lag, long.size, long.interval.count) == (4, 1900, 10)
    assert short.size >= 10 * short.lag and short.interval.count == 200 // (10 * short.lag)


def waits(rng, load, count):
    """Successive waits in a settled M/M/1 queue, by Lindley's recursion. Their mean is load² / (1 - load)."""
    walk = np.cumsum(rng.exponential(load, count + 1000) - rng.exponential(1, count + 1000))
    return (walk - np.minimum.accumulate(np.minimum(walk, 0)))[1000:]


@pytest.mark.parametrize(("load", "count"), [(0.8, 10_000), (0.5, 10_000)])
def test_batch_means_cover_the_mean_wait_of_a_queue(load, count):
    rng, covered, unwarned = np.random.default_rng(10), [], []
    for _ in range(600):
        with contextlib.suppress(InputError):
            found = batch_means(Series.numbered(waits(rng, load, count)), target=Target(1000))
            covered.append(found.interval.covers(load**2 / (1 - load)))
            unwarned += covered[-1:] * (not list(found.warnings()))
    assert len(covered) > 585 and np.mean(covered) == approx(0.955, abs=0.02)
    assert len(unwarned) < 6 if load == 0.8 else np.mean(unwarned) > 0.93


def test_levels_are_weighted_by_how_long_they_last():
    times, values = (np.array([0.0, 9, 10, 20]),), (np.array([1.0, 11, 4, 6]),)
    assert list(Series(times, values, time_weighted=True).sliced(10).values[0]) == [2, 4]
    assert list(Series(times, values, time_weighted=True, sloped=True).sliced(10).values[0]) == approx([6.15, 5])
    assert list(Series(times, values).sliced(10).values[0]) == approx([16 / 3, 6])
    long = Series((np.arange(0.0, 5001, 2),), (np.arange(2501.0) % 7,), time_weighted=True)
    assert batch_means(long, size=10).series.slice_length == 10


def test_a_design_that_never_varies_is_not_said_to_vary_most():
    found = estimate_percentiles({"Steady": np.zeros(20), "Rare": np.r_[np.zeros(19), 3.0]})
    assert found.conclusion().startswith("Rare varies most")


def test_percentile_intervals_are_order_statistics():
    """Of 100 values, the 40th and the 61st bound the median at 95%, as in any table of the sign test."""
    median = estimate_percentiles({"a": np.arange(1.0, 101)}).percentiles["a"][1]
    assert (median.low, median.value, median.high) == (40, 50.5, 61)
    assert "13 replications" in next(estimate_percentiles({"shop": SHOP}).warnings())


def covers_mean(rng):
    return estimate_means({"a": rng.normal(3, 2, 8)}).intervals["a"].covers(3)


def covers_paired(rng):
    shared = rng.exponential(5, 8)
    designs = {"a": shared + rng.normal(1, 1, 8), "b": shared}
    return compare(designs, paired=True).differences[0].interval.covers(1)


def covers_independent(rng):
    designs = {"a": rng.normal(1, 1, 15), "b": rng.normal(0, 4, 10)}
    return compare(designs, paired=False).differences[0].interval.covers(1)


def covers_all_at_once(rng):
    designs = {name: rng.normal(0, 1, 10) for name in "abc"}
    return not any(each.significant for each in compare(designs, paired=True).differences)


def covers_effect(rng):
    responses = {point: rng.normal(2 * point[0], 1, 5) for point in design_points("AB")}
    return factorial_effects("AB", responses).effects[0].interval.covers(2)


def covers_unnumbered_effect(rng):
    """Sorted within each point, the runs would look closely paired."""
    responses = {point: np.sort(rng.normal(2 * point[0], 1 + point[1], 5)) for point in design_points("AB")}
    return factorial_effects("AB", responses, paired=False).effects[0].interval.covers(2)


def covers_steady_state(rng):
    return batch_means(Series.numbered(7 + autoregression(rng, 4000))).interval.covers(7)


@pytest.mark.parametrize(
    "trial",
    [
        covers_mean,
        covers_paired,
        covers_independent,
        covers_all_at_once,
        covers_effect,
        covers_unnumbered_effect,
        covers_steady_state,
    ],
)
def test_95_percent_intervals_cover_a_known_mean_about_95_percent_of_the_time(trial):
    rng = np.random.default_rng(6)
    assert np.mean([trial(rng) for _ in range(1000)]) == approx(0.95, abs=0.02)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: estimate_means({"a": [1.0]}), "'a' has 1 observation, and this needs at least 2"),
        (lambda: estimate_means({"a": [1, np.nan]}), "observation 2 of 'a' is not a finite number"),
        (lambda: estimate_means({"a": SHOP}, 1), "confidence should be at least 50% and below 100%"),
        (lambda: compare({"a": SHOP, "b": SHOP[:9]}, paired=True), "'a' has 10 values and 'b' has 9"),
        (lambda: compare({"a": SHOP}, paired=True), "needs two designs"),
        (lambda: validate_mean([0.1] * 7, 3), "every value is 0.1, so there is no variation"),
        (lambda: validate_mean(SHOP, 100, shift=0), "difference to detect should be a number above 0"),
        (lambda: correlogram([np.full(20, 0.1)]), "every value is 0.1, so there is no variation"),
        (lambda: correlogram([SHOP], lag=10), "a lag should be from 1 to 9"),
        (lambda: replications_needed({"a": SHOP}, Target(0)), "half-width should be a number above 0"),
        (lambda: replications_needed({"a": [-1, 1]}, Target()), "the mean is 0"),
        (lambda: factorial_effects("AB", POINTS | {(True, True): [1, 2]}), r"unbalanced: \(A \+, B \+\) has 2"),
        (lambda: factorial_effects("ABCDEFG", {}), "takes 2 to 6 factors"),
        (lambda: Series.numbered(SHOP).sliced(11), "does not fit twice into a run of 10"),
        (lambda: batch_means(Series.numbered(SHOP), warm_up=10), "leaves nothing to analyse"),
        (lambda: batch_means(Series.numbered(SHOP), size=6), "do not fill two batches of 6"),
    ],
)
def test_what_cannot_be_analysed_gets_a_clear_message(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_zero_variance_is_explained():
    same = np.full(60, 0.1)
    assert "no width" in estimate_means({"a": same}).conclusion()
    assert "would not narrow" in replications_needed({"a": same}, Target()).conclusion()
    assert "no variation to test" in compare({"a": SHOP + 0.1, "b": SHOP}, paired=True).conclusion()
    assert "no warm-up" in find_warm_up(Series.numbered(same)).conclusion()


PROCEDURES = [
    lambda a, b: estimate_means({"a": a, "b": b}),
    lambda a, b: estimate_percentiles({"a": a, "b": b}),
    lambda a, b: replications_needed({"a": a, "b": b}, Target()),
    lambda a, b: validate_mean(a, b),
    lambda a, b: compare({"a": a, "b": b}, paired=True),
    lambda a, b: compare({"a": a, "b": b, "c": a}, paired=False),
    lambda a, b: factorial_effects("AB", dict(zip(design_points("AB"), (a, b, b, b), strict=True))),
    lambda a, b: correlogram([a, b]),
    lambda a, b: find_warm_up(Series.numbered(a, b)),
    lambda a, b: batch_means(Series.numbered(a, b)),
]


@pytest.mark.filterwarnings("error")
@given(st.sampled_from([2, 3, 12, 80]), st.sampled_from([0, 1e-6, 1, 1e9]), st.sampled_from([0, -5, 1e12]))
def test_every_finding_reads_cleanly_or_is_refused(count, spread, centre):
    a, b = centre + spread * np.random.default_rng(7).exponential(size=(2, count))
    for procedure in PROCEDURES:
        try:
            found = procedure(a, b)
        except InputError:
            continue
        words = str([found.conclusion("days"), *found.warnings(), *found.table(), *found.steps()])
        assert "nan" not in words
        assert "None" not in words.replace("None of the", "")
        assert found.data()


def test_every_figure_of_a_long_series_stays_small_and_keeps_its_spikes():
    a, b = np.random.default_rng(8).normal(10, 1, (2, 100_000))
    a[54_321] = 190
    for procedure in PROCEDURES:
        drawn = pictures(procedure(a, b))
        assert drawn
        assert all(sum(len(trace.x) for trace in picture.figure.data) < 5000 for picture in drawn)
    assert max(pictures(find_warm_up(Series.numbered(a)))[0].figure.data[0].y) == 190

"""Two-level designs against the published catalogues, and against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from dss.common.errors import InputError
from dss.statistics.designs.effects import CentrePoints, Effects
from dss.statistics.designs.prediction import best_setting
from dss.statistics.designs.two_level import PLACKETT_BURMAN, design, recognise, usual_runs

# The last eight are the designs that Montevechi, Miranda and Friend (2012) weigh up; the rest are the standard table.
RESOLUTIONS = [
    (3, 4, 3), (4, 8, 4), (7, 8, 3), (5, 16, 5), (8, 16, 4), (9, 16, 3), (6, 32, 6), (16, 32, 4), (8, 64, 5),
    (9, 128, 6), (11, 128, 5), (12, 256, 6), (17, 256, 5), (50, 128, 4), (4, 16, None), (1, 2, None),
    (10, 128, 5), (10, 64, 4), (10, 32, 4), (10, 16, 3), (12, 16, 3), (12, 32, 4), (12, 64, 4), (12, 128, 4),
]  # fmt: skip


def words(matrix, length):
    """By brute force: the sets of so many columns whose product is constant."""
    sets = itertools.combinations(range(matrix.shape[1]), length)
    return sum(abs(matrix[:, columns].prod(axis=1).sum()) == len(matrix) for columns in sets)


@pytest.mark.parametrize(("factors", "runs", "resolution"), RESOLUTIONS)
def test_designs_are_orthogonal_and_reach_the_highest_resolution(factors, runs, resolution):
    found = design(factors, runs)
    assert found.resolution == resolution
    assert (found.matrix.T @ found.matrix == runs * np.eye(factors)).all()
    assert found.matrix[:2, 0].tolist() == [-1, 1]


@pytest.mark.parametrize(
    ("factors", "runs", "pattern"),
    [(7, 32, [0, 1, 2, 0]), (9, 32, [0, 6, 8, 0]), (10, 64, [0, 2, 8, 4]), (12, 64, [0, 6, 24, 16])],
)
def test_designs_have_the_word_lengths_of_minimum_aberration(factors, runs, pattern):
    assert [words(design(factors, runs).matrix, length) for length in (3, 4, 5, 6)] == pattern


def test_the_usual_design_is_full_or_of_resolution_four_or_better():
    assert all((design(factors).resolution or 4) >= 4 for factors in (1, 2, 4, 5, 8, 9, 16, 17, 33))
    assert [usual_runs(factors) for factors in (3, 5, 9)] == [8, 16, 32]


@given(st.integers(2, 9), st.integers(0, 2), st.integers(1, 3), st.integers(0, 1000))
def test_a_shuffled_folded_design_is_recognised_and_gives_the_effects_by_definition(factors, more, repeats, seed):
    generator = np.random.default_rng(seed)
    made = design(factors, 2 ** min(factors, factors.bit_length() + more))
    rows = np.tile(made.matrix, (repeats, 1)) * generator.choice([-1, 1], factors)
    rows = generator.permutation(generator.permutation(rows), axis=1)
    response = generator.normal(size=len(rows))

    found, run = recognise(rows > 0, list(map(str, range(factors))))
    assert found.resolution == made.resolution
    effects = Effects(found, response[np.argsort(run)].reshape(found.runs, -1))
    assert len(effects.sizes) == found.runs - 1
    for term, size in effects.sizes.items():
        column = rows[:, term].prod(axis=1)
        assert size == pytest.approx(response[column > 0].mean() - response[column < 0].mean())
        for other in found.aliases(term):
            assert len(other) >= len(term)
            assert (rows[:, other].prod(axis=1) == column * found.column(term)[0] * found.column(other)[0]).all()


@pytest.mark.parametrize(
    ("factors", "runs", "message"),
    [
        (5, 10, "Choose 8 or 12 or 16 or 20"),
        (8, 8, "cannot have 8 runs"),
        (2, 64, "Choose 4"),
        (51, None, "1 to 50 factors"),
    ],
)
def test_impossible_designs_are_refused(factors, runs, message):
    with pytest.raises(InputError, match=message):
        design(factors, runs)


@pytest.mark.parametrize("runs", PLACKETT_BURMAN)
def test_plackett_burman_designs_are_balanced_orthogonal_and_recognised_in_any_order(runs):
    matrix = design(factors := min(runs - 1, 50), runs).matrix
    assert (matrix.T @ matrix == runs * np.eye(factors)).all() and not matrix.sum(axis=0).any()
    rows = np.random.default_rng(runs).permutation(np.tile(matrix, (2, 1)))
    found, run = recognise(rows > 0, list(map(str, range(factors))))
    assert found.describe() == f"Plackett-Burman design of {runs} runs" and (found.matrix[run] == rows).all()


@pytest.mark.parametrize("first", ["++-+++---+-", "++--++++-+-+----++-", "+++++-+-++--++--+-+----"])
def test_the_cyclic_designs_are_those_that_plackett_and_burman_list(first):
    signs = [1 if sign == "+" else -1 for sign in first]
    listed = [*(np.roll(signs, shift).tolist() for shift in range(len(first))), [-1] * len(first)]
    assert design(len(first), len(first) + 1).matrix.tolist() == listed


def test_a_plackett_burman_design_with_unused_columns_is_tested_as_least_squares_would():
    layout, response = design(7, 12), np.random.default_rng(1).normal(size=12)
    effects = Effects(layout, response[:, None])
    coefficients, (squares,), *_ = np.linalg.lstsq(np.column_stack([np.ones(12), layout.matrix]), response)
    assert [effects.sizes[factor,] for factor in range(7)] == pytest.approx(2 * coefficients[1:])
    assert effects.error.margin == pytest.approx(2 * stats.t.ppf(0.975, 4) * np.sqrt(squares / 4 / 12))


def test_columns_that_are_not_orthogonal_are_refused():
    rows = np.array([[0, 0], [0, 0], [0, 1], [1, 0], [1, 1], [1, 1]], bool)
    with pytest.raises(InputError, match="combinations of 'A' and 'B' are not equally common"):
        recognise(rows, "AB")


@pytest.mark.parametrize(("replications", "paired", "centres"), [(1, False, 4), (2, False, 2), (6, True, 1)])
def test_the_test_for_curvature_covers_the_truth_19_times_in_20(replications, paired, centres):
    rng, layout, covered = np.random.default_rng(2), design(3), []
    rows = np.vstack([layout.matrix, np.zeros((centres, 3), int)])
    for _ in range(1000):
        noise = rng.normal(size=(len(rows), replications)) + paired * rng.normal(0, 9, replications)
        table = (rows @ [3, 0, 1] - 2 * rows[:, 0] ** 2)[:, None] + noise
        covered.append(Effects(layout, table[:8], paired, CentrePoints(rows[8:], table[8:])).curvature.covers(2))
    assert np.mean(covered) == pytest.approx(0.95, abs=0.02)


@pytest.mark.parametrize(
    ("factors", "runs", "replications", "size"), [(10, 64, 1, 0.7), (8, 32, 1, 3), (7, 12, 1, 2), (4, 16, 3, 1)]
)
def test_the_interval_of_the_best_predicted_setting_covers_its_true_mean(factors, runs, replications, size):
    rng, layout, covered = np.random.default_rng(3), design(factors, runs), []
    slopes = np.r_[size, -size / 2, size / 4, np.zeros(factors - 3)] / 2
    for _ in range(250):
        effects = Effects(layout, (layout.matrix @ slopes)[:, None] + rng.normal(size=(runs, replications)))
        if best := best_setting(effects, maximise=True):
            truth = sum(slopes[factor] * (2 * high - 1) for factor, high in best.at_high.items())
            covered.append(best.low <= truth <= best.high)
    assert len(covered) > 150 and np.mean(covered) >= 0.94

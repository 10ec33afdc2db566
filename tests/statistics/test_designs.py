"""Two-level designs against the published catalogues, and against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.statistics.designs.effects import Effects
from dss.statistics.designs.two_level import design, recognise, usual_runs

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
            assert (rows[:, other].prod(axis=1) == column * found.sign(term) * found.sign(other)).all()


@pytest.mark.parametrize(
    ("factors", "runs", "message"),
    [(5, 12, "Choose 8 or 16 or 32"), (8, 8, "cannot have 8 runs"), (2, 64, "Choose 4"), (51, None, "1 to 50 factors")],
)
def test_impossible_designs_are_refused(factors, runs, message):
    with pytest.raises(InputError, match=message):
        design(factors, runs)


def test_plackett_and_burmans_design_is_refused_and_not_misread():
    first = [1, 1, 0, 1, 1, 1, 0, 0, 0, 1, 0]
    rows = np.array([*(np.roll(first, shift) for shift in range(11)), [0] * 11], bool)
    with pytest.raises(InputError, match="regular fraction"):
        recognise(rows, list("ABCDEFGHJKL"))

"""Distributions as text, and the families for whole numbers and for given probabilities."""

import hashlib

import numpy as np
import pytest
from scipy import stats

from dss import InputError
from dss.sampling import Streams, quantity, seeding
from dss.sampling.distributions import FAMILIES
from dss.sampling.moment_matching import moment_matched
from dss.sampling.notation import arena_text, distribution_text, parse_distribution


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("gamma 5 0.5", {"mean": 5, "cv": 0.5}),
        ("Gamma(cv=0.5, mean=5)", {"mean": 5, "cv": 0.5}),
        ("GAMMA(1.25, 4)", {"mean": 5, "cv": 0.5}),
        ("LOGN(10, 2)", {"mean": 10, "cv": 0.2}),
        ("unif -2 to 5", {"low": -2, "high": 5}),
        ("beta 2 3", {"a": 2, "b": 3, "low": 0, "high": 1}),
        ("discrete 1: 0.25, 4: 0.75", {"values": (1, 4), "probabilities": (0.25, 0.75)}),
        ("DISC(0.25, 1, 1, 4)", {"values": (1, 4), "probabilities": (0.25, 0.75)}),
    ],
)
def test_both_forms_are_read(text, fields):
    assert dict(parse_distribution(text)) == fields


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("triangular 1,5 6", "decimals with a point"),
        ("uniform 2,5", "decimals with a point"),
        ("uniform 2-5", "not a number or a distribution"),
        ("exponential 1.2.3", "not a number or a distribution"),
        ("gama 1 2", "Did you mean 'gamma'"),
        ("uniform 5 2", "is above high"),
        ("EXPO(1, 2)", r"EXPO\(mean\)"),
        ("discrete 1: 0.5, 2: 0.2", "add up to 0.7"),
    ],
)
def test_what_is_unclear_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_distribution(text)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_is_written_as_it_is_read_and_has_its_mean(family):
    given = quantity(moment_matched(parse_distribution("gamma 8 0.5"), family))
    assert parse_distribution(distribution_text(given)) == given
    assert parse_distribution(arena_text(given)).expected() == pytest.approx(given.expected())
    blocks = Streams(1, 1).blocks("x", given, 7_000)
    sample = np.concatenate([next(blocks) for _ in range(3)])
    assert sample.mean() == pytest.approx(given.expected(), rel=0.02)
    assert np.array_equal(sample, Streams(1, 1).draw("x", given, len(sample)))


@pytest.mark.parametrize(
    ("text", "chances"), [("integer 0 to 3", [0.25] * 4), ("discrete 0 0.2 1 0.7 2 0.1", [0.2, 0.7, 0.1])]
)
def test_each_value_comes_with_its_chance(text, chances):
    counts = np.bincount(Streams(1, 1).draw("x", parse_distribution(text), 20_000).astype(int))
    assert stats.chisquare(counts, np.multiply(chances, 20_000)).pvalue > 0.001


@pytest.mark.parametrize(("seed", "replication"), [(0, 0), (1, 7), (2**40 + 5, 2**33), (2**130, 1)])
def test_a_stream_is_numpys_spawned_one(seed, replication):
    key = int.from_bytes(hashlib.blake2b(b"desk", digest_size=8).digest())
    expected = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(replication, key)))
    together = seeding.seeded(seeding.seeds(seed, replication, ("door", "desk"))[1])
    assert Streams(seed, replication).generator("desk").random() == together.random() == expected.random()

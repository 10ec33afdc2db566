import numpy as np
import pytest
from scipy.stats import qmc

from dss.sampling import quantity, sobol
from dss.sampling.distributions import FAMILIES
from dss.sampling.moment_matching import moment_matched
from dss.sampling.quantiles import quantiles

USUAL = [moment_matched(quantity({"distribution": "gamma", "mean": 4, "cv": 0.4}), family) for family in FAMILIES]
LOPSIDED = [
    {"distribution": "triangular", "low": 1, "mode": 1, "high": 3},
    {"distribution": "triangular", "low": 2, "mode": 2, "high": 2},
    {"distribution": "beta", "a": 2, "b": 7, "low": -1, "high": 3},
    {"distribution": "discrete", "values": [5, 1, 2], "probabilities": [0.7, 0.1, 0.2]},
    {"distribution": "gamma", "mean": 3, "cv": 0},
]


@pytest.mark.parametrize("written", [*USUAL, *LOPSIDED])
def test_quantiles_agree_with_the_distributions_own_draws(written):
    distribution, shares = quantity(written), (np.arange(200) + 0.5) / 200
    draws, found = np.sort(distribution.sample(np.random.default_rng(1), 50_000)), quantiles(distribution, shares)
    assert (np.searchsorted(draws, found, "left") / len(draws) < shares + 0.01).all()
    assert (np.searchsorted(draws, found, "right") / len(draws) > shares - 0.01).all()


@pytest.mark.parametrize(("dimensions", "count", "seed"), [(1, 1, 0), (5, 100, 1), (200, 2_048, 2**62)])
def test_sobol_points_are_scipys_with_or_without_its_file(dimensions, count, seed, monkeypatch):
    expected = qmc.Sobol(dimensions, rng=seed).random(2_048)[:count]
    own = sobol.sobol_points.__wrapped__(dimensions, count, seed)
    assert np.abs(own - expected).max() < 1e-9 and 0 < own.min() <= own.max() < 1
    monkeypatch.setattr(sobol, "_DIRECTIONS", sobol._DIRECTIONS.with_name("moved.npz"))
    monkeypatch.setattr(sobol, "_direction_numbers", sobol._direction_numbers.__wrapped__)
    assert (sobol.sobol_points.__wrapped__(dimensions, count, seed) == own).all()

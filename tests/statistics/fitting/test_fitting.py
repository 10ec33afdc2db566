import json

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from dss.charts import fitting as charts
from dss.common.errors import InputError
from dss.sampling import quantity
from dss.statistics.fitting.families import FAMILIES
from dss.statistics.fitting.goodness import kolmogorov_smirnov
from dss.statistics.fitting.selection import fit_distributions

FAMILY = {family.name: family for family in FAMILIES}


@pytest.fixture
def published(cli, reference):
    def fit(name):
        code, out, _ = cli("fit", reference / "public" / "fit" / f"{name}.csv", "--json")
        assert code == 0
        found = json.loads(out)
        assert [fit["aic"] for fit in found["fits"]] == sorted(fit["aic"] for fit in found["fits"])
        return {fit["distribution"]: fit for fit in found["fits"]}, " ".join(found["warnings"])

    return fit


def test_fitdistrplus_ground_beef(published):
    fits, _ = published("groundbeef")
    for name, aic, ks in [
        ("gamma", 2511.250, 0.12815),
        ("weibull", 2514.449, 0.13966),
        ("lognormal", 2526.639, 0.14931),
    ]:
        assert fits[name]["aic"] == approx(aic, abs=1e-3)
        assert fits[name]["ks"]["statistic"] == approx(ks, abs=2e-4)
    assert next(iter(fits)) == "gamma"
    assert fits["gamma"]["parameters"]["cv"] ** -2 == approx(4.00956, rel=1e-3)
    assert fits["weibull"]["parameters"]["shape"] == approx(2.185885, rel=1e-3)


def test_fitdistrplus_danish_fire_losses_fit_badly(published):
    fits, warnings = published("danishuni")
    assert next(iter(fits)) == "lognormal"
    assert (round(fits["lognormal"]["aic"]), round(fits["lognormal"]["ks"]["statistic"], 4)) == (8120, 0.1375)
    assert "Even the best family fits badly" in warnings


def test_proschans_air_conditioners_are_too_few_to_separate_families(published):
    fits, warnings = published("aircondit")
    aics = {"exponential": 138.390, "weibull": 139.237, "gamma": 139.291, "lognormal": 140.135}
    assert {name: fits[name]["aic"] for name in aics} == approx(aics, abs=1e-3)
    assert fits["exponential"]["parameters"]["mean"] == approx(108.0833, abs=1e-3)
    assert all(words in warnings for words in ("only 12 values", "cannot separate exponential", "sorted"))


@pytest.mark.parametrize(
    "written",
    [
        {"distribution": "exponential", "mean": 2},
        {"distribution": "gamma", "mean": 2, "cv": 1.5},
        {"distribution": "erlang", "mean": 2, "shape": 3},
        {"distribution": "weibull", "shape": 1.7, "scale": 40},
        {"distribution": "lognormal", "mean": 2, "cv": 0.8},
        {"distribution": "normal", "mean": -3, "sd": 2},
        {"distribution": "uniform", "low": 4, "high": 9},
        {"distribution": "triangular", "low": 2, "mode": 3, "high": 9},
        {"distribution": "beta", "a": 2, "b": 3, "low": 10, "high": 20},
        {"distribution": "poisson", "mean": 4},
    ],
    ids=lambda written: written["distribution"],
)
def test_a_fit_recovers_what_a_model_would_draw(written):
    values = quantity(written).sample(np.random.default_rng(3), 5000)
    (fit,) = fit_distributions(values, [written["distribution"]]).fits
    assert dict(fit.distribution) == approx(dict(quantity(written)), rel=0.06)
    assert min(test.p for test in (fit.chi_square, fit.ks) if test) > 0.005


@pytest.mark.parametrize(
    ("name", "law", "fixed"),
    [
        ("gamma", stats.gamma, {"floc": 0}),
        ("weibull", stats.weibull_min, {"floc": 0}),
        ("lognormal", stats.lognorm, {"floc": 0}),
        ("normal", stats.norm, {}),
        ("triangular", stats.triang, {}),
        ("beta", stats.beta, {}),
    ],
)
def test_the_likelihood_is_at_least_that_of_scipys_fit(name, law, fixed):
    """In a small sample, SciPy's beta puts an end on a value, where the likelihood has no bound."""
    values = 5 + 10 * np.random.default_rng(1).beta(3, 4, 300 if name == "beta" else 60)
    (fit,) = fit_distributions(values, [name]).fits
    assert fit.log_likelihood >= law.logpdf(values, *law.fit(values, **fixed)).sum() - 0.01
    assert fit.ks.statistic == approx(stats.kstest(values, fit.law.cdf).statistic)


@pytest.mark.parametrize("name", ["triangular", "beta"])
def test_a_huge_sample_is_condensed_without_losing_likelihood(name):
    law = stats.triang(0.2, 2, 7) if name == "triangular" else stats.beta(2, 3, 10, 10)
    values, family = np.sort(law.rvs(200_000, random_state=1)), FAMILY[name]
    gain = family.law(**family.estimate(values[None])).logpdf(values).sum() - law.logpdf(values).sum()
    assert 0 < gain < stats.chi2.ppf(0.999, family.parameters) / 2


@pytest.mark.parametrize("count", [40, 3000])
def test_the_bootstrapped_p_value_is_lilliefors(count):
    """The 5% point for a fitted normal is 0.895 / (√n - 0.01 + 0.85/√n) (Stephens, 1974); the plain test passes it."""
    critical = 0.895 / (count**0.5 - 0.01 + 0.85 / count**0.5)
    shares = (np.arange(count) + 0.5) / count
    ordered = stats.norm.ppf(shares + (critical - 0.5 / count) * np.sin(np.pi * shares) ** 2)
    found = kolmogorov_smirnov(ordered, stats.norm(), FAMILY["normal"], np.random.default_rng(1))
    assert found.p == approx(0.05, abs=0.025)
    assert stats.kstest(ordered, "norm").pvalue > 0.3


def test_chi_square_has_equiprobable_bins_that_each_expect_five():
    values = np.random.default_rng(3).exponential(2, 40)
    test = fit_distributions(values, ["exponential"]).fits[0].chi_square
    counts = np.histogram(stats.expon.cdf(values, scale=values.mean()), 8, (0, 1))[0]
    assert (test.bins, test.degrees) == (8, 6)
    assert (test.statistic, test.p) == approx(tuple(stats.chisquare(counts, ddof=1)))


def test_counts_are_best_fitted_by_poisson():
    found = fit_distributions(np.random.default_rng(4).poisson(3, 400))
    assert found.fits[0].name == "poisson"
    assert found.fits[0].ks is None
    assert len(charts.pictures(found, "Orders") + charts.independence_pictures(found, "Orders")) == 4


def test_dependence_is_pointed_out():
    rng = np.random.default_rng(5)
    noise = rng.normal(size=302)

    def cautions(values, **others):
        return " ".join(fit_distributions(values, ["normal"], others=others).independence.warnings())

    assert cautions(noise) == ""
    assert "Successive values are correlated" in cautions(noise[1:] + noise[:-1])
    assert "rise through the sample" in cautions(noise + np.linspace(0, 2, 302))
    assert "move with 'size'" in cautions(noise, size=noise + rng.normal(size=302))


def test_the_empirical_distribution_of_a_large_sample_keeps_its_mean():
    values = np.random.default_rng(6).lognormal(0, 2, 10_001)
    empirical = fit_distributions(values, ["normal"]).empirical
    assert len(empirical.values) == 2000
    assert empirical.expected() == approx(values.mean())


def test_negative_data_leave_out_the_positive_families_and_say_so():
    values = np.random.default_rng(7).normal(1, 2, 30)
    found = fit_distributions(values)
    assert {fit.name for fit in found.fits} == {"normal", "uniform", "triangular", "beta"}
    assert "Weibull, lognormal and Poisson, as the data go below zero" in list(found.warnings())[-1]
    with pytest.raises(InputError, match="gamma cannot be fitted, as the data go below zero"):
        fit_distributions(values, ["gamma"])


@pytest.mark.parametrize(
    ("values", "families", "message"),
    [
        ([3.0], [], "has 1 observation, and this needs at least 5"),
        ([2.5] * 9, [], "no variation to fit. Use the constant 2.5"),
        ([1, 2, 3, 4, 6], ["gama"], "Did you mean 'gamma'"),
    ],
)
def test_what_cannot_be_fitted_gets_a_clear_message(values, families, message):
    with pytest.raises(InputError, match=message):
        fit_distributions(values, families)

"""The doubt that a fit brings, against known means."""

import numpy as np
import pytest
from scipy import stats

from dss.sampling.quantiles import quantiles
from dss.statistics.fitting.families import FAMILIES
from dss.statistics.fitting.sampling_error import mean_uncertainty
from dss.statistics.fitting.selection import fit_distributions


@pytest.mark.parametrize(("name", "truth"), [("exponential", stats.expon()), ("normal", stats.norm(1, 3))])
def test_the_true_mean_lies_in_the_middle_95_percent_about_19_times_in_20(name, truth):
    rng, family, covered = np.random.default_rng(1), next(each for each in FAMILIES if each.name == name), []
    for values in np.sort(truth.rvs(size=(300, 20), random_state=rng)):
        law = family.law(**{key: column.item() for key, column in family.estimate(values[None]).items()})
        low, high = quantiles(mean_uncertainty(values, law.mean(), (family, law)), np.array([0.025, 0.975]))
        covered.append(low <= 1 <= high)
    assert np.mean(covered) == pytest.approx(0.955, abs=0.025)


def test_a_hundred_times_the_observations_leave_a_tenth_of_the_doubt():
    rng = np.random.default_rng(2)
    few, many = (fit_distributions(rng.exponential(5, count), ["exponential"]) for count in (40, 4000))
    assert (few.uncertainty().cv, many.uncertainty().cv) == pytest.approx((40**-0.5, 4000**-0.5), rel=0.15)
    assert many.uncertainty("empirical").cv == pytest.approx(4000**-0.5, rel=0.1)

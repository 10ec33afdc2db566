"""Choosing a distribution for a model's input from a sample of it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dss.common.errors import InputError, suggestion
from dss.common.formatting import MISSING, amount, counted, listing, number
from dss.sampling import Distribution, quantity
from dss.sampling.quantiles import quantiles
from dss.statistics.findings import Finding, Floats, Row, Step, figure, observations, p_is, probability
from dss.statistics.fitting.families import BETA_OF_SHARES, FAMILIES, Family
from dss.statistics.fitting.goodness import RESAMPLES, ChiSquare, KolmogorovSmirnov, chi_square, kolmogorov_smirnov
from dss.statistics.fitting.independence import SIGNIFICANCE, Independence, check_independence
from dss.statistics.fitting.sampling_error import mean_uncertainty
from dss.statistics.intervals import deviation

EMPIRICAL_VALUES = 2_000
_CLOSE_AIC = 2


def family_label(name: str) -> str:
    """In a sentence: families that are named after people keep their capital."""
    return name.capitalize() if name in ("erlang", "weibull", "poisson") else name


@dataclass(frozen=True)
class Fit:
    """One family fitted to a sample, with its tests of goodness of fit."""

    distribution: Distribution
    law: Any
    """The same, as SciPy's distribution."""
    family: Family
    log_likelihood: float
    chi_square: ChiSquare | None
    ks: KolmogorovSmirnov | None

    @property
    def name(self) -> str:
        return self.distribution.family

    @property
    def aic(self) -> float:
        """Akaike's information criterion, 2k − 2 log L. Lower is better."""
        return 2 * self.family.parameters - 2 * self.log_likelihood

    @property
    def rejected(self) -> bool:
        """Whether either test rejects the fit at 5%."""
        return any(test.p < SIGNIFICANCE for test in (self.chi_square, self.ks) if test)

    def data(self) -> dict[str, Any]:
        return {
            "distribution": self.name,
            "parameters": self.distribution.written(),
            "aic": self.aic,
            "log_likelihood": self.log_likelihood,
            "chi_square": vars(self.chi_square) if self.chi_square else None,
            "ks": vars(self.ks) if self.ks else None,
            "rejected": self.rejected,
        }


@dataclass(frozen=True)
class Sample:
    """The observations in order of size, how many of them differ, and whether all are whole numbers."""

    ordered: Floats
    distinct: int
    whole: bool

    @property
    def coarse(self) -> bool:
        """A few whole numbers, each seen often: a density at such a number is far from its probability."""
        return self.whole and float(np.ptp(self.ordered)) <= 30 and self.distinct <= len(self.ordered) / 2


@dataclass(frozen=True)
class Fits(Finding):
    """Every family that could be fitted to a sample."""

    values: Floats
    sample: Sample
    fits: tuple[Fit, ...]
    """Best first."""
    left_out: dict[str, str]
    """Why each other family cannot describe these data."""
    independence: Independence

    @property
    def empirical(self) -> Distribution:
        """The values themselves or, for a large sample, the means of equal shares of them in order."""
        ordered = self.sample.ordered
        if len(ordered) > EMPIRICAL_VALUES:
            edges = np.linspace(0, len(ordered), EMPIRICAL_VALUES + 1)
            if self.sample.whole:
                ordered = ordered[((edges[:-1] + edges[1:]) / 2).astype(np.intp)]
            else:
                sums = np.interp(edges, np.arange(len(ordered) + 1), np.concatenate([[0], np.cumsum(ordered)]))
                ordered = np.clip(np.diff(sums) / np.diff(edges), ordered[0], ordered[-1])
        return quantity({"distribution": "empirical", "values": ordered.tolist()})

    def distribution(self, family: str | None = None) -> Distribution:
        """The fit of one family, or the "empirical" distribution; by default, the best fit."""
        return fit.distribution if (fit := self._named(family)) else self.empirical

    def uncertainty(self, family: str | None = None) -> Distribution:
        """What the true mean of that distribution may be, from a bootstrap of the fit."""
        fit = self._named(family)
        return mean_uncertainty(
            self.values, self.distribution(family).expected(), (fit.family, fit.law) if fit else None
        )

    def uncertainty_sentence(self, unit: str = "", family: str | None = None) -> str:
        """The 95% interval of `uncertainty`."""
        low, high = quantiles(self.uncertainty(family), np.array([0.025, 0.975]))
        return (
            f"With {len(self.values):,} observations, the true mean may be from {number(low)} to {amount(high, unit)}."
        )

    def _named(self, family: str | None) -> Fit | None:
        known: dict[str, Fit | None] = {**{fit.name: fit for fit in self.fits}, "empirical": None}
        if (name := family or self.fits[0].name) not in known:
            raise InputError(f"'{name}' was not fitted. {suggestion(name, known)}")
        return known[name]

    def conclusion(self, unit: str = "") -> str:
        best = self.fits[0]
        fit = f"The best fit to these {len(self.values):,} values is {best.distribution.describe(unit)}"
        fit = fit.replace(best.name, family_label(best.name), 1)
        if best.rejected:
            return f"{fit}, but even it fits badly."
        return f"{fit}; no test rejects it." if best.ks or best.chi_square else f"{fit}; they are too few to test it."

    def warnings(self) -> Iterator[str]:
        best, count = self.fits[0], len(self.values)
        if best.rejected:
            gap = f", and its cumulative share is out by up to {best.ks.statistic:.1%}" if best.ks else ""
            passing = [family_label(fit.name) for fit in self.fits if not fit.rejected and (fit.ks or fit.chi_square)]
            yield (
                f"Even the best family fits badly: a test rejects it at the 5% level{gap}. Consider "
                f"{f'{passing[0]}, which passes, or ' if passing else ''}the empirical distribution."
            )
        if count < 30:
            yield f"With only {count} values the tests pass almost any family. Collect 30 or more."
        yield from self.independence.warnings()
        if close := [family_label(fit.name) for fit in self.fits[1:] if fit.aic - best.aic < _CLOSE_AIC]:
            rivals = f"{family_label(best.name)} from {listing(close)}"
            yield f"The data cannot separate {rivals}: their AICs are within {_CLOSE_AIC}."
        if self.sample.distinct < count / 2 and not self.sample.coarse:
            yield f"Only {self.sample.distinct:,} of the values differ. Rounding makes the tests reject more readily."
        for reason in dict.fromkeys(self.left_out.values()):
            if reason != _NOT_COUNTS:
                names = [family_label(name) for name, why in self.left_out.items() if why == reason]
                yield f"Not fitted: {listing(names, 10)}, as {reason}."

    def table(self) -> list[Row]:
        return [
            {
                "Family": fit.name.capitalize(),
                "Parameters": fit.distribution.describe().partition(", ")[2],
                "AIC": f"{fit.aic:,.1f}",
                "Chi-square p": probability(fit.chi_square.p if fit.chi_square else None),
                "KS distance": f"{fit.ks.statistic:.4f}" if fit.ks else MISSING,
                "KS p": probability(fit.ks.p if fit.ks else None),
                "Verdict": "rejected" if fit.rejected else "passes" if fit.ks or fit.chi_square else "untested",
            }
            for fit in self.fits
        ]

    def steps(self) -> Iterator[Step]:
        ordered = self.sample.ordered
        moments = f"mean {figure(ordered.mean())}; standard deviation {figure(deviation(ordered))}"
        yield Step("Sample", f"{len(ordered):,} values from {figure(ordered[0])} to {figure(ordered[-1])}; {moments}")
        yield from self.independence.steps()
        if self.sample.coarse:
            yield Step("Whole numbers", "a continuous family's likelihood is its probability of rounding to each value")
        for fit in self.fits:
            name = fit.name.capitalize()
            yield Step(
                f"{name}: AIC", f"2 × {fit.family.parameters} − 2 × ({fit.log_likelihood:,.3f}) = {fit.aic:,.3f}"
            )
            if test := fit.chi_square:
                bins = f"{test.bins} bins, {counted(test.degrees, 'degree')} of freedom"
                yield Step(f"{name}: chi-square", f"Σ(O − E)² / E = {figure(test.statistic)}; {bins}; {p_is(test.p)}")
            if fit.ks:
                working = f"sup |Fₙ − F| = {fit.ks.statistic:.4f}; {p_is(fit.ks.p)} from {RESAMPLES} refitted samples"
                yield Step(f"{name}: Kolmogorov-Smirnov", working)

    def data(self) -> dict[str, Any]:
        return {
            "count": len(self.values),
            "fits": [fit.data() for fit in self.fits],
            "left_out": self.left_out,
            "empirical": self.empirical.written(),
            "uncertainty": self.uncertainty().written(),
            "independence": self.independence.data(),
        }


_NOT_COUNTS = "the values are not all whole numbers"


def fit_distributions(
    values: ArrayLike,
    families: Sequence[str] = (),
    *,
    others: Mapping[str, Floats] | None = None,
    seed: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Fits:
    """Fit each of `families` (by default, all ten) by maximum likelihood, test it, and rank by AIC."""
    array = observations(values, least=5)
    if not deviation(array):
        constant = number(array[0], 6)
        raise InputError(f"every value is {constant}, so there is no variation to fit. Use the constant {constant}.")
    ordered = np.sort(array)
    sample = Sample(ordered, 1 + int(np.count_nonzero(np.diff(ordered))), bool((ordered == np.rint(ordered)).all()))
    fits, left_out = [], {}
    chosen = _chosen(families, ordered)
    for done, family in enumerate(chosen):
        if progress:
            progress(done + 1, len(chosen))
        if reason := _misfit(family, sample):
            left_out[family.name] = reason
        elif fit := _fit(family, sample, seed):
            fits.append(fit)
        else:
            left_out[family.name] = "the estimates are beyond what a model can draw from"
    if not fits:
        name, reason = next(iter(left_out.items()))
        raise InputError(f"{family_label(name)} cannot be fitted, as {reason}. Correct the data or try another family.")
    ranked = tuple(sorted(fits, key=lambda fit: fit.aic))
    return Fits(array, sample, ranked, left_out, check_independence(array, others or {}))


def _chosen(names: Sequence[str], ordered: Floats) -> list[Family]:
    known = {family.name: family for family in FAMILIES}
    if ordered[0] > 0 and ordered[-1] < 1:
        known["beta"] = BETA_OF_SHARES
    wanted = dict.fromkeys(name.strip().casefold() for name in names)
    for name in wanted:
        if name not in known:
            raise InputError(f"there is no family '{name}' to fit. {suggestion(name, known)}")
    return [known[name] for name in wanted or known]


def _misfit(family: Family, sample: Sample) -> str:
    least = sample.ordered[0]
    if family.support != "any" and least < 0:
        return f"the data go below zero (to {number(least, 4)})"
    if family.support == "positive" and least == 0:
        return "the data include zero"
    return _NOT_COUNTS if family.support == "counts" and not sample.whole else ""


def _fit(family: Family, sample: Sample, seed: int) -> Fit | None:
    ordered, discrete = sample.ordered, family.support == "counts"
    # Extreme samples overflow in some families; those fits are left out.
    with np.errstate(all="ignore"):
        estimates = {name: float(column[0, 0]) for name, column in family.estimate(ordered[None]).items()}
        # Six digits of the spread are kept, so that a study file stays readable.
        digits = 6 + max(0, math.ceil(math.log10(np.abs(ordered).max() / np.ptp(ordered))))
        try:
            distribution = quantity(
                {"distribution": family.name} | {k: float(f"{v:.{digits}g}") for k, v in estimates.items()}
            )
        except InputError:
            return None
        law = family.law(**estimates)
        if discrete:
            logs = law.logpmf(ordered)
        elif sample.coarse:
            logs = np.log(
                np.maximum(
                    law.cdf(ordered + 0.5) - law.cdf(ordered - 0.5), law.sf(ordered - 0.5) - law.sf(ordered + 0.5)
                )
            )
        else:
            logs = law.logpdf(ordered)
        if not math.isfinite(likelihood := float(logs.sum())):
            return None
        ks = (
            None if discrete or sample.coarse else kolmogorov_smirnov(ordered, law, family, np.random.default_rng(seed))
        )
        pearson = chi_square(ordered, law, family.parameters, whole=sample.whole)
    return Fit(distribution, law, family, likelihood, pearson, ks)

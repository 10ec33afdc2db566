"""What `search`, `screen` and `fit` return: results that show themselves in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from dss.charts import fitting, screening, search
from dss.charts.notebook import notebook_html
from dss.charts.text_table import TextTable
from dss.common.formatting import shortened, with_unit
from dss.decision.decision import Decision, decision_of
from dss.decision.trade_offs import cost_criteria
from dss.experiments import suggestions
from dss.experiments.screening.finding import ScreeningResult
from dss.experiments.screening.follow_up import FollowUp
from dss.experiments.search.result import SearchResult
from dss.models.contract import Picture
from dss.statistics.findings import Row
from dss.statistics.fitting.selection import Fits
from dss.study.schema import Study
from dss.tables.series import Observations

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True, repr=False)
class NamedPlots:
    """Plotly figures by name, as in `result.plot.pareto()`. Calling it gives the first."""

    pictures: dict[str, Picture]

    def __call__(self) -> "go.Figure":
        return next(iter(self.pictures.values())).figure

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("pictures", ()):
            raise AttributeError(
                f"there is no plot '{name}'. Choose from: {', '.join(vars(self).get('pictures', ()))}."
            )
        return lambda: self.pictures[name].figure

    def __dir__(self) -> list[str]:
        return list(self.pictures)

    def __repr__(self) -> str:
        return f"<Plots: {', '.join(f'{name}()' for name in self.pictures)}>"


class Outcome(ABC):
    """A result with a one-line `repr`, and sentences and a table in a notebook."""

    @property
    @abstractmethod
    def sentences(self) -> list[str]:
        """The answer, then what qualifies it."""

    @property
    @abstractmethod
    def warnings(self) -> list[str]:
        """What to know before trusting it."""

    @abstractmethod
    def _table(self) -> TextTable: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {shortened(self.sentences[0], 160)}>"

    def _repr_html_(self) -> str:
        return notebook_html(self.sentences, self._table(), self.warnings)


@dataclass(frozen=True, eq=False, repr=False)
class SearchOutcome(Outcome):
    """What a search found. Scores are those of the finalists' runs on fresh random numbers."""

    result: SearchResult

    @property
    def sentences(self) -> list[str]:
        return self.result.sentences

    @property
    def warnings(self) -> list[str]:
        return [*self.result.unequal_conditions, *self.result.notes, *filter(None, [self.study.caveat])]

    @property
    def best(self) -> dict[str, Any]:
        """The searched parameters of the best design."""
        return dict(self.result.finalists[0].changes)

    @property
    def study(self) -> Study:
        """The study with the finalists as options."""
        return self.result.added_to(self.result.listed.study)

    @property
    def decision(self) -> Decision:
        """The decision between the finalists and the best listed options."""
        return decision_of(self.result.confirmed)

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each finalist, best first: its score, its chance of meeting the limits, and its parameters."""
        found = self.result
        figures = pd.DataFrame(found.data()["best"])[["name", "score", "within_limits"]]
        return _with_parameters(figures, [each.changes for each in found.finalists])

    @property
    def tried(self) -> pd.DataFrame:
        """A row for every design, in the order tried, with its score on the search's own few replications."""
        tried = self.result.tried
        figures = pd.DataFrame(
            {"score": tried.option_scores, "ruled_out": [o in tried.ruled_out for o in tried.options]}
        )
        return _with_parameters(figures, self.result.designs)

    @property
    def plot(self) -> NamedPlots:
        """`progress()` and, if some criteria are costs, `frontier()`."""
        frontier = search.frontier(self.result, cost_criteria(self.result.listed))
        figures = {"frontier": frontier, "progress": search.progress(self.result)}
        return NamedPlots({name: Picture(name, figure) for name, figure in figures.items() if figure is not None})

    def to_json(self) -> dict[str, Any]:
        """As `dss search --json` gives it."""
        return self.result.data()

    def _table(self) -> TextTable:
        return search.finalists(self.result)


@dataclass(frozen=True, eq=False, repr=False)
class ScreenOutcome(Outcome):
    """What a screening found and, in `search`, what any search over its retained factors did."""

    result: ScreeningResult
    search: FollowUp | None = None
    remarks: Sequence[str] = ()
    """On how a table was read."""

    @property
    def sentences(self) -> list[str]:
        found = self.result
        best = self.search.sentences if self.search else found.prediction_sentences()
        return [f"{found.response.label}. {found.conclusion(found.response.unit)}", *found.qualifiers(), " ".join(best)]

    @property
    def warnings(self) -> list[str]:
        return [*self.result.warnings(), *(self.search.notes if self.search else ()), *self.remarks, self.result.origin]

    @property
    def retained(self) -> list[str]:
        """The factors that appear in a significant term."""
        return [self.result.factors[at].name for at in self.result.effects.retained]

    @property
    def best(self) -> dict[str, Any] | None:
        """The best setting that the effects predict: its `levels` and `values`, and its `mean`, `low` and `high`."""
        found: dict[str, Any] | None = self.result.data()["predicted_best"]
        return found

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each term, the largest effect first."""
        found, significant = self.result, set(self.result.effects.significant)
        rows = [
            (found.key(term), found.label(term), size, term in significant)
            for term, size in found.effects.sizes.items()
        ]
        return pd.DataFrame(rows, columns=["term", "label", "effect", "significant"])

    @property
    def plot(self) -> NamedPlots:
        """`pareto()`, `main_effects()` and, where there are any, `interaction()`, `normal()` and `residuals()`."""
        return NamedPlots(screening.named_pictures(self.result))

    def to_json(self) -> dict[str, Any]:
        """As `dss screen --json` gives it."""
        response = self.result.response
        return self.result.to_json(response.label, response.unit) | {"search": self.search and self.search.data()}

    def _table(self) -> TextTable:
        return _text_table(self.result.table())


@dataclass(frozen=True, eq=False, repr=False)
class FitOutcome(Outcome):
    """The distributions that were fitted to a column of observations."""

    fits: Fits
    sample: Observations
    notes: Sequence[str]
    """On how the table was read."""

    @property
    def sentences(self) -> list[str]:
        label, unit = self.sample.label, self.sample.unit
        return [f"{label}. {self.fits.conclusion(unit)}", self.fits.uncertainty_sentence(unit)]

    @property
    def warnings(self) -> list[str]:
        return [*self.fits.warnings(), *self.notes]

    @property
    def distribution(self) -> Any:
        """The best fit, as a study writes it."""
        return self.fits.distribution().written()

    @property
    def uncertainty(self) -> Any:
        """What its true mean may be, as a study's `uncertainties` write it."""
        return self.fits.uncertainty().written()

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each family, best first: its parameters, its AIC and its tests."""
        rows = [
            fit.data() | {"chi_square": fit.chi_square and fit.chi_square.p, "ks": fit.ks and fit.ks.p}
            for fit in self.fits.fits
        ]
        return pd.DataFrame(rows).rename(columns={"chi_square": "chi_square_p", "ks": "ks_p"})

    @property
    def plot(self) -> NamedPlots:
        """`histogram()`, `qq()`, and for independence `sequence()` and `correlogram()`."""
        return NamedPlots(fitting.named_pictures(self.fits, with_unit(self.sample.label, self.sample.unit)))

    def applied_to(self, study: Study, key: str, *, family: str | None = None, uncertainty: bool = False) -> Study:
        """The study with the best fit, or that of `family`, as the parameter `key`, converted to its unit of time.

        With `uncertainty`, the study also samples the mean, as far as these observations leave it open.
        """
        setting, unit = suggestions.random_quantity(study, key), self.sample.unit
        doubt = suggestions.in_unit_of(setting, self.fits.uncertainty(family), unit) if uncertainty else None
        return suggestions.with_fit(
            study, key, suggestions.in_unit_of(setting, self.fits.distribution(family), unit), doubt
        )

    def to_json(self) -> dict[str, Any]:
        """As `dss fit --json` gives it."""
        return self.fits.to_json(self.sample.label, self.sample.unit)

    def _table(self) -> TextTable:
        return _text_table(self.fits.table())


def _with_parameters(figures: pd.DataFrame, designs: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    parameters = pd.DataFrame(list(map(dict, designs)))
    return figures.join(parameters.rename(columns={name: f"{name} (parameter)" for name in figures}))


def _text_table(rows: Sequence[Row]) -> TextTable:
    return TextTable(list(rows[0]), [list(row.values()) for row in rows])

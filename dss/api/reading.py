"""Reading files or DataFrames of results."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from dss.common.validation import validate
from dss.tables.choices import Choices
from dss.tables.contents import Contents
from dss.tables.estimates import Estimates
from dss.tables.importing import files_of, read_results
from dss.wording import reading as wording

if TYPE_CHECKING:
    from dss.results.display import ResultsPlots
    from dss.results.table import Results
    from dss.study.schema import Study


def read(source: object, *more: object, **choices: Any) -> "Reading":
    """Read results in any known layout, as `dss read` does.

    `source` is a path, a folder or a DataFrame; or several of these, as a list, or as a mapping from options' names.
    Each that names no options is one option. `choices` settle what is left open, and are the keys that a study's
    `table:` takes: `option`, `replication`, `future`, `sheet`, `decimal` and so on. Raises `InputError`.
    """
    return Reading(read_results(files_of([source, *more] if more else source), validate(Choices, choices)))


class Reading:
    """Results as they were understood. `study()` makes a study of them."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.format = contents.layout
        """The layout's name."""
        self.options = contents.options
        self.metrics = contents.metrics
        self.weights = contents.shares() or None
        """The file's weights as shares of 1, if it has any."""
        self.better = contents.better or None
        """The directions that the file states."""
        self.remarks = wording.remarks(contents)
        """What is in doubt, and what was decided or left out."""

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each run or mean: option, future and replication where there are any, then the other columns."""
        return self.contents.frame.astype(dict.fromkeys(self.contents.alternatives, str))

    @cached_property
    def estimates(self) -> Estimates:
        """The `means` of each option, and the `half_widths` of their 95% intervals, as DataFrames."""
        return Estimates(self.contents)

    @cached_property
    def results(self) -> "Results":
        """The same as `dss.simulate` gives for a study of these results."""
        from dss.results.given import given_results
        from dss.study.table_studies import starting_study

        return given_results(starting_study(self.contents, {}))

    @property
    def plot(self) -> "ResultsPlots":
        """Plotly figures: `reading.plot()` or `.plot.means("wait")`, and `.plot.spread("wait")`."""
        return self.results.plot

    def study(self, *, lower: str | Sequence[str] = (), higher: str | Sequence[str] = (), title: str = "") -> "Study":
        """A study with the file's weights and directions, or with equal swings on the metrics named.

        `lower` and `higher` name the metrics that are better so. Whatever had to be guessed is in the study's caveat.
        """
        from dss.study.table_studies import guessed_study

        lower, higher = ([names] if isinstance(names, str) else names for names in (lower, higher))
        return guessed_study(self.contents, lower, higher, title)

    def to_dict(self) -> dict[str, Any]:
        """What `dss read --json` prints."""
        contents, roles, found = self.contents, self.contents.roles, self.estimates
        means, halves = (each.to_numpy().tolist() for each in (found.means, found.half_widths))
        notes, options = contents.descriptions(), {}
        for at, name in enumerate(found.names):
            figures = zip(found.means.columns, means[at], halves[at], strict=True)
            options[name] = {
                "replications": found.replications[at],
                "stated_replications": int(found.stated[at]) if found.stated[at] > 0 else None,
                "note": notes.get(name, ""),
                "metrics": {
                    metric: {"mean": mean, "low": mean - half, "high": mean + half} for metric, mean, half in figures
                },
            }
        columns = {key: getattr(roles, key) for key in ("option", "replication", "future", "sample", "step")}
        columns |= {"metrics": self.metrics, "settings": roles.settings, "uncertainties": roles.uncertainties}
        return {
            "format": self.format,
            "options": options,
            "weights": self.weights,
            "better": self.better,
            "remarks": self.remarks,
            "units": contents.units,
            "columns": columns | {"left_out": roles.ignored},
            "settled": not contents.questions,
        }

    def __repr__(self) -> str:
        doubts = "".join(f"\n{question.text}" for question in self.contents.questions)
        return f"<Reading ({self.format}): {wording.headline(self.contents, self.estimates).rstrip('.')}{doubts}>"

    def _repr_html_(self) -> str:
        from dss.charts.notebook import notebook_html
        from dss.charts.reading import means_table

        roles = " ".join(f"{role}: {columns}." for role, columns in wording.roles(self.contents).items())
        table = means_table(self.contents, self.estimates, len(self.estimates.names))
        return notebook_html([wording.headline(self.contents, self.estimates), roles], table, self.remarks)

"""From a study to a decision."""

from pathlib import Path
from typing import TYPE_CHECKING

from dss.api.studies import simulate
from dss.decision.decision import Decision, decision_of
from dss.decision.scoring import rank, require_criteria
from dss.results.table import Results
from dss.study.loading import load
from dss.study.schema import Study

if TYPE_CHECKING:
    import pandas as pd

    from dss.api.reading import Reading


def decide(
    study: "Study | str | Path | pd.DataFrame | Reading", results: "Results | pd.DataFrame | str | Path | None" = None
) -> Decision:
    """Rank the options, weigh each kind of doubt and give the advice.

    `study` is a study, whatever `dss.load` takes, or a table of results; the criteria of a bare table are guessed, and
    the advice says so. `results` are those of `dss.simulate`, or a table to score by the study's criteria. Without
    them, the study is simulated. Raises `InputError`.
    """
    study = _as_study(study)
    require_criteria(study)
    if results is not None and not isinstance(results, Results):
        from dss.study.table_studies import with_table

        study, results = with_table(study, results), None
    return decision_of(rank(study, simulate(study) if results is None else results))


def _as_study(source: object) -> Study:
    if isinstance(source, Study):
        return source
    if isinstance(source, str | Path):
        return load(source)
    from dss.api.reading import Reading, read

    return (source if isinstance(source, Reading) else read(source)).study()

"""From a study to a decision."""

from dss.api.studies import simulate
from dss.decision.decision import Decision, decision_of
from dss.decision.scoring import rank, require_criteria
from dss.results.table import Results
from dss.study.schema import Study


def decide(study: Study, results: Results | None = None) -> Decision:
    """Rank the options, weigh each kind of doubt and give the advice. Without `results`, the study is simulated."""
    require_criteria(study)
    return decision_of(rank(study, simulate(study) if results is None else results))

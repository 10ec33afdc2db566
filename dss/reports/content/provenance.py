"""Which study a report is of, exactly."""

import hashlib

from dss.common import limits
from dss.common.formatting import listing
from dss.decision.ranking import Ranking
from dss.results.staleness import match
from dss.study.schema import Study
from dss.study.yaml_writer import to_yaml


def as_scored(ranking: Ranking) -> Study:
    """The ranking's study, with the ranking's swings where they give other weights than the study's."""
    if not _reweighted(ranking):
        return ranking.study
    pairs = zip(ranking.study.criteria, ranking.swings.tolist(), strict=True)
    return ranking.study.changed(criteria=[dict(c) | {"swing": swing, "priority": None} for c, swing in pairs])


def cautions(ranking: Ranking) -> list[str]:
    """Where the figures are not what the saved study would give."""
    found = ["These swings are a trial: they differ from the ones saved in the study."] * _reweighted(ranking)
    if ranking.study.model and (stale := match(ranking.study, ranking.results).stale):
        whose = "The results" if len(stale) == len(ranking.options) else f"The results of {listing(stale, 3)}"
        found.append(f"{whose} were run with other parameters, seed or replications than the study now states.")
    return found


def fingerprint(study: Study) -> str:
    """Two reports with the same one are of the same study."""
    return hashlib.sha256(study.model_dump_json(exclude_defaults=True).encode()).hexdigest()[:12]


def study_file(study: Study) -> bytes | None:
    """The study as a file to travel inside a report, unless its table is too large for that."""
    return to_yaml(study).encode() if enclosable(study) else None


def enclosable(study: Study) -> bool:
    """Whether the study is small enough to be enclosed in a report."""
    return not study.table or len(study.table.rows) * len(study.table.columns) <= limits.REPORT_STUDY_CELLS


def _reweighted(ranking: Ranking) -> bool:
    saved = [criterion.importance for criterion in ranking.study.criteria]
    return any(abs(own / sum(saved) - weight) > 1e-12 for own, weight in zip(saved, ranking.weights, strict=True))

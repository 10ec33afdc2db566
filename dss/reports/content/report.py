"""The report model: everything that any format says, in order."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from dss.common.version import __version__
from dss.decision.decision import Decision
from dss.decision.ranking import Ranking
from dss.reports.content import provenance
from dss.study.schema import Study
from dss.wording.summary import Brief, brief

if TYPE_CHECKING:
    from dss.reports.content.blocks import Section

MAKER = f"Weighpoint {__version__}"


@dataclass(frozen=True, eq=False)
class Report:
    """A decision, as every format prints it."""

    decision: Decision
    cautions: Sequence[str] = ()
    day: datetime.date = field(default_factory=datetime.date.today)

    @property
    def ranking(self) -> Ranking:
        return self.decision.ranking

    @cached_property
    def words(self) -> Brief:
        """The advice and the case for it."""
        return brief(self.decision)

    @cached_property
    def all_cautions(self) -> list[str]:
        """What must stand beside the advice: where the figures are from, the study's caveat and the warnings."""
        return [*self.cautions, *provenance.cautions(self.ranking), *self.words.cautions]

    @cached_property
    def study(self) -> Study:
        """The study with the swings that were scored, which a slider may have moved."""
        return provenance.as_scored(self.ranking)

    @cached_property
    def study_file(self) -> bytes | None:
        """The study's YAML, unless its table is too large to enclose."""
        return provenance.study_file(self.study)

    @property
    def date(self) -> str:
        """The day in words: "3 May 2026"."""
        return f"{self.day.day} {self.day:%B %Y}"

    @cached_property
    def sections(self) -> list["Section"]:
        """The summary, then each section that applies to this study. Made on first use: CSV needs none of them."""
        from dss.reports.content import background, findings, judgements, uncertainty

        ranking, decision = self.ranking, self.decision
        every = [
            findings.summary(decision, self.words, self.all_cautions),
            findings.standings(decision),
            uncertainty.sampled_futures(decision.uncertainty),
            findings.trade_offs(decision),
            findings.sensitivity(decision),
            findings.futures(ranking),
            judgements.stakeholders(ranking),
            judgements.weights(ranking, self.study),
            judgements.value_functions(ranking),
            background.assumptions(ranking),
            background.record(self.study),
            background.reproduction(ranking, self.study, self.date, MAKER),
        ]
        return [section for section in every if section]

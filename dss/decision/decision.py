"""A ranking with every kind of doubt about it, and the advice. Pages and reports only word and draw this."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from dss.common.formatting import shortened
from dss.decision.acceptability import Acceptability, acceptability
from dss.decision.advice import Advice, advise
from dss.decision.groups import Group, group
from dss.decision.noise import Noise, noise
from dss.decision.ranking import Ranking, notebook
from dss.decision.switching import Switching, by_branch, by_criterion
from dss.decision.trade_offs import Difference, differences
from dss.decision.uncertainty.analysis import UncertaintyAnalysis, analyse_uncertainty

if TYPE_CHECKING:
    import pandas as pd

BAND = 0.25
"""How far each swing is taken to be uncertain, as a share of itself."""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    """How the ranking depends on the group's preferences."""

    ranking: Ranking

    @cached_property
    def switching(self) -> list[Switching]:
        """How far each criterion's weight can move before the leader changes, the most delicate first."""
        return by_criterion(self.ranking)

    @cached_property
    def branches(self) -> list[Switching]:
        """The same for each branch of the value tree."""
        return by_branch(self.ranking)

    @cached_property
    def nearby(self) -> Acceptability:
        """Each option's ranks when every swing is off by up to `BAND`, and all else is as expected."""
        return acceptability(self.ranking, 2_000, "band", band=BAND, judgements=False)

    @cached_property
    def any_weights(self) -> Acceptability:
        """Each option's ranks if nothing were known of the weights."""
        return acceptability(self.ranking)

    @cached_property
    def stakeholders(self) -> Group | None:
        """Each stakeholder's own ranking. None if the study has no stakeholders."""
        return group(self.ranking)


@dataclass(frozen=True, eq=False, repr=False)
class Decision:
    """A ranking, the doubts about it and the advice. Each part is computed when it is first used."""

    ranking: Ranking
    sequential: bool = False
    """Whether options were dropped from the run as they fell behind, and so mean to have unequal replications."""

    @cached_property
    def noise(self) -> Noise | None:
        """Each option's chance of being the best, and its score's interval. None if noise cannot be estimated."""
        return noise(self.ranking)

    @cached_property
    def sensitivity(self) -> Sensitivity:
        """How the ranking depends on the swings."""
        return Sensitivity(self.ranking)

    @cached_property
    def uncertainty(self) -> UncertaintyAnalysis | None:
        """How the ranking depends on the uncertain inputs, and what is worth finding out. None if there are none."""
        return analyse_uncertainty(self.ranking)

    @cached_property
    def advice(self) -> Advice:
        """What to choose, and how firmly."""
        return advise(self.ranking, self.noise, self.sensitivity.nearby, self.sensitivity.stakeholders, self.sequential)

    @cached_property
    def differences(self) -> list[Difference]:
        """What the leader gains and loses against the runner-up, the greatest gain first."""
        ranking = self.ranking
        return differences(ranking, ranking.leader, ranking.runner_up) if ranking.runner_up else []

    @cached_property
    def frame(self) -> "pd.DataFrame":
        """A row per option, best first: rank, score, its 95% interval, chance of being best, and its standing."""
        import pandas as pd

        ranking, found = self.ranking, self.noise
        columns: dict[str, Any] = {"rank": ranking.option_ranks, "option": ranking.options}
        columns["score"] = ranking.option_scores
        columns |= {name: getattr(found, name) if found else float("nan") for name in ("low", "high", "chance")}
        columns["contender"] = [option in self.advice.contenders for option in ranking.options]
        columns["ruled_out"] = [option in ranking.ruled_out for option in ranking.options]
        if self.uncertainty:
            outlooks = [self.uncertainty.options[option] for option in ranking.options]
            columns |= {"leads": [each.leads for each in outlooks], "regret": [each.regret for each in outlooks]}
        return pd.DataFrame(columns).iloc[ranking.order].reset_index(drop=True)

    @property
    def plot(self) -> Any:
        """Plotly figures: `.plot.ranking()`, `.plot.noise()`, `.plot.sensitivity()` and more."""
        return self.ranking.plot

    def __repr__(self) -> str:
        advice = self.advice
        if advice.option is None:
            return "<Decision: no option meets the limits>"
        chance = "" if advice.chance is None else f", chance {advice.chance:.3f}"
        return f"<Decision: {shortened(advice.option, 60)}, {advice.verdict}{chance}>"

    def _repr_html_(self) -> str:
        return str(notebook().decision_html(self))


def decision_of(source: Ranking | Decision) -> Decision:
    """The decision that a ranking leads to. Asked again of the same ranking, it gives the same object."""
    if isinstance(source, Decision):
        return source
    found: Decision = vars(source).setdefault("_decision", Decision(source))
    return found

"""One visitor's view of the open study. The study is the one source of truth; widgets only show and edit it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dss.common.errors import InputError
from dss.decision.ranges import Move, moves
from dss.decision.ranking import Ranking
from dss.decision.scoring import rank
from dss.results.staleness import Matched, match
from dss.results.table import Results
from dss.simulation.runner import Execution, Progress
from dss.study.checks import check
from dss.study.edits import with_swings
from dss.study.loading import subject
from dss.study.schema import Study
from dss.study.value_function import ValueFunction
from dss.workspace.cache import ReplicationCache
from dss.workspace.keys import Role
from dss.workspace.store import Conflict, Revision, Store

T = TypeVar("T")


@dataclass
class Trial:
    """Slider experiments. They are this visitor's alone until they are kept."""

    swings: dict[str, float] = field(default_factory=dict)
    functions: dict[str, ValueFunction] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.swings or self.functions)


class StudyView:
    def __init__(self, store: Store, revision: Revision, role_now: Callable[[], Role | None]) -> None:
        self.store = store
        self.role_now = role_now
        self.role = role_now()
        """As it was when the page began to be drawn."""
        self.scheduler: str | None = None
        self.trial = Trial()
        self.epoch = 0
        """Counts the times that the study changed other than by this visitor's edit, so that widgets start afresh."""
        self.moved: list[Move] = []
        """Ranges that an edit or a run has moved under the swings, until someone acknowledges it."""
        self.refusal = ""
        """Why the last edit was not saved, until the page has said so."""
        self._behind = False
        self._memo: dict[object, Any] = {}
        self._load(revision)

    @property
    def editable(self) -> bool:
        return self.role == "facilitator"

    def require_facilitator(self) -> None:
        """Every action that changes or costs anything passes through here, whatever the page shows."""
        if self.role_now() != "facilitator":
            raise InputError("Only the facilitator can do that.")

    def attempt(self, do: Callable[[], object]) -> None:
        """Run a visitor's action. If it raises `InputError`, the top of the page says why."""
        try:
            do()
        except InputError as error:
            self.refusal = str(error)
            self.epoch += 1  # Widgets go back to what the study has.

    def remember(self, key: object, compute: Callable[[], T]) -> T:
        """Compute once for as long as the study and its results stay the same."""
        if key not in self._memo:
            if len(self._memo) > 60:
                self._memo.clear()
            self._memo[key] = compute()
        found: T = self._memo[key]
        return found

    @property
    def matched(self) -> Matched:
        return self.remember("matched", lambda: match(self.study, self.stored))

    @property
    def results(self) -> Results | None:
        return self.matched.results

    @property
    def agreed(self) -> Ranking | None:
        """The ranking as saved, of the options that have results. None until there are results and criteria."""
        study, results = self.matched.study, self.matched.results
        if study is None or results is None or not study.criteria:
            return None
        return self.remember("agreed", lambda: rank(study, results))

    @property
    def scored(self) -> Ranking | None:
        """The same, for pages that must go on working while something stops the scoring."""
        try:
            return self.agreed
        except InputError:
            return None

    @property
    def ranking(self) -> Ranking | None:
        """The ranking on screen: the saved one, with this visitor's slider experiments."""
        agreed = self.agreed
        if agreed is None or not self.trial:
            return agreed
        if self.trial.functions:
            study, results = agreed.study, agreed.results
            agreed = self.remember(repr(self.trial.functions), lambda: rank(self._bent(study), results))
        return agreed.reweighted(self.trial.swings)

    def execution(self, progress: Progress | None = None) -> Execution:
        self.require_facilitator()
        return Execution(scheduler=self.scheduler, cache=ReplicationCache(), progress=progress)

    def refresh(self) -> None:
        """Catch up with other tabs and with finished runs. Called once before each page is drawn."""
        self.role = self.role_now()
        head = self.store.current() if not self.editable else self._own_head()
        self._behind = False
        if head is not None and head != self.revision:
            # Whatever was clicked to cause this redraw was aimed at the old study, so it must not be applied.
            self._behind = (head.study, head.number) != (self.revision.study, self.revision.number)
            self._advance(head, afresh=self._behind)

    def settle(self) -> None:
        """The page now shows the latest study, so edits made from here on are made knowingly."""
        self._behind = False

    def open(self, revision: Revision) -> None:
        self.require_facilitator()
        self._advance(self.store.open(revision.study), afresh=True)

    def commit(self, study: Study, label: str) -> None:
        """Check an edited study and save it as a revision. `label` says what was done: "Rename Scenario 4"."""
        self._require_current()
        if study == self.study:
            return
        try:
            check(study)
        except InputError as error:
            raise InputError(error.message, error.where or subject(study, error.path)) from None
        self._advance(self.store.commit(self.revision, study, label), study=study)

    def undo(self) -> None:
        self._require_current()
        self._advance(self.store.undo(self.revision), afresh=True)
        self.moved = []

    def restore(self, number: int, label: str) -> None:
        self._require_current()
        self._advance(self.store.restore(self.revision, number, label), afresh=True)
        self.moved = []

    def keep_trial(self) -> None:
        study, ranking = self._bent(self.study), self.ranking
        if self.trial.swings and ranking:
            study = with_swings(study, ranking.swing_of)
        self.commit(study, "Keep the slider experiment")
        self.drop_trial()

    def drop_trial(self) -> None:
        self.trial = Trial()

    def _own_head(self) -> Revision | None:
        try:
            return self.store.head(self.revision.study)
        except InputError:  # Another tab has deleted it.
            return self.store.current()

    def _require_current(self) -> None:
        self.require_facilitator()
        if self._behind:
            raise Conflict

    def _bent(self, study: Study) -> Study:
        functions = self.trial.functions
        return study.changed(criteria=[dict(c) | {"value": functions.get(c.name, c.value)} for c in study.criteria])

    def _load(self, revision: Revision, study: Study | None = None, stored: Results | None = None) -> None:
        self.study: Study = study or self.store.study(revision)
        self.stored: Results | None = stored or self.store.results(revision)
        self.revision = revision
        self._memo.clear()

    def _advance(self, revision: Revision, *, study: Study | None = None, afresh: bool = False) -> None:
        same_study, criteria = revision.study == self.revision.study, self.study.criteria
        before = self.scored if same_study else None
        self._load(revision, study, self.stored if revision.results == self.revision.results else None)
        self.epoch += afresh
        if not same_study or self.study.criteria != criteria:
            self.drop_trial()
        self._note_moves(before)

    def _note_moves(self, before: Ranking | None) -> None:
        """Keep the ranges as they were when the swings were last looked at, beside what they are now."""
        after = self.scored if before else None
        if before is None or after is None:
            self.moved = []
            return
        earlier = {move.before.name: move.before for move in self.moved}
        self.moved = [
            move
            for move in moves([earlier.get(scale.name, scale) for scale in before.scales], after.scales)
            if move.after.moving and move.before.criterion == move.after.criterion
        ]

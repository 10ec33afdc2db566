"""One visitor's view of the open study. The study is the one source of truth; widgets only show and edit it."""

import functools
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from dss.common.errors import InputError
from dss.common.validation import Schema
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
    """Swings and value functions that a visitor is trying. They are private until they are kept."""

    swings: dict[str, float] = field(default_factory=dict)
    functions: dict[str, ValueFunction] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.swings or self.functions)


class Bookmark(Schema):
    """What a tab is showing. The browser keeps it, and hands it to a new session if the server has lost the old."""

    session: str
    study: int
    revision: int
    swings: dict[str, float]
    functions: dict[str, ValueFunction]
    slide: int


class StudyView:
    """The open study at one revision, with its results, its ranking and this visitor's trial."""

    def __init__(self, store: Store, revision: Revision, role_now: Callable[[], Role | None]) -> None:
        self.store = store
        self.role_now = role_now
        self.role = role_now()
        """As it was when the page began to be drawn."""
        self.scheduler: str | None = None
        self.session = secrets.token_hex(8)
        self.slide = 0
        """The step that the presentation has reached."""
        self.trial = Trial()
        self._earlier_trials: list[Trial] = []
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
        """Whether the page is drawn for a facilitator."""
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
        """The stored results, sorted into those that still apply to the study and those that do not."""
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
        study, results, trial = agreed.study, agreed.results, self.trial
        if trial.functions:
            agreed = self.remember(repr(trial.functions), lambda: rank(self._with_functions(study), results))
        return self.remember(repr(trial), functools.partial(agreed.reweighted, trial.swings))

    def try_out(
        self, swings: Mapping[str, float] | None = None, functions: Mapping[str, ValueFunction] | None = None
    ) -> None:
        """Add to the trial, unless the study could not be scored with it."""
        before = self.trial
        self.trial = Trial(before.swings | dict(swings or {}), before.functions | dict(functions or {}))
        try:
            _ = self.ranking
        except InputError:
            self.trial = before
            raise
        if self.trial != before:
            self._earlier_trials.append(before)

    def bookmark(self) -> Bookmark:
        """What `resume` needs."""
        study, revision = self.revision.study, self.revision.number
        return Bookmark(session=self.session, study=study, revision=revision, slide=self.slide, **vars(self.trial))

    def resume(self, bookmark: Bookmark) -> None:
        """Go back to the study, the trial and the slide that an earlier session of this tab had."""
        if bookmark.session == self.session:
            return
        self.slide = bookmark.slide
        if bookmark.study != self.revision.study:
            if self.role_now() != "facilitator":
                return
            self._advance(self.store.head(bookmark.study), afresh=True)
        seen = [old for old in self.store.history(bookmark.study) if old.number == bookmark.revision]
        if seen and self.store.study(seen[0]).criteria == self.study.criteria:
            self.try_out(bookmark.swings, bookmark.functions)

    def out_of_date(self) -> bool:
        """Whether another tab, or a run, has changed what this visitor should see."""
        return self._head() not in (None, self.revision)

    def execution(self, progress: Progress | None = None) -> Execution:
        """Where this visitor's replications run, and their cache."""
        self.require_facilitator()
        return Execution(scheduler=self.scheduler, cache=ReplicationCache(), progress=progress)

    def refresh(self) -> None:
        """Catch up with other tabs and with finished runs. Called once before each page is drawn."""
        self.role = self.role_now()
        head = self._head()
        self._behind = False
        if head is not None and head != self.revision:
            # Whatever was clicked to cause this redraw was aimed at the old study, so it must not be applied.
            self._behind = (head.study, head.number) != (self.revision.study, self.revision.number)
            self._advance(head, afresh=self._behind)

    def settle(self) -> None:
        """The page now shows the latest study, so edits made from here on are made knowingly."""
        self._behind = False

    def open(self, revision: Revision) -> None:
        """Show another study, and make it the one that viewers see."""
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
        """Take back the trial's last move, or else the last edit."""
        if self.trial:
            self.trial = self._earlier_trials.pop() if self._earlier_trials else Trial()
            return
        self._require_current()
        self._advance(self.store.undo(self.revision), afresh=True)
        self.moved = []

    def restore(self, number: int, label: str) -> None:
        """Go back to an earlier revision, as a new edit."""
        self._require_current()
        self._advance(self.store.restore(self.revision, number, label), afresh=True)
        self.moved = []

    def keep_trial(self) -> None:
        """Save the trial as a revision."""
        study, ranking = self._with_functions(self.study), self.ranking
        if self.trial.swings and ranking:
            study = with_swings(study, ranking.swing_of)
        self.commit(study, "Keep the slider experiment")
        self.drop_trial()

    def drop_trial(self) -> None:
        """Go back to the saved swings and value functions."""
        self.trial, self._earlier_trials = Trial(), []

    def _head(self) -> Revision | None:
        """A facilitator stays with this tab's study; others see the one that the facilitator has open."""
        if not self.editable:
            return self.store.current()
        try:
            return self.store.head(self.revision.study)
        except InputError:  # Another tab has deleted it.
            return self.store.current()

    def _require_current(self) -> None:
        self.require_facilitator()
        if self._behind:
            raise Conflict

    def _with_functions(self, study: Study) -> Study:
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

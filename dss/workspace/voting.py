"""Rounds of voting on the swings, and their ballots."""

import json
import sqlite3
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dss.common import limits
from dss.common.errors import InputError
from dss.workspace.database import Database


@dataclass(frozen=True)
class Question:
    """A criterion, with the levels that its swing runs between, in words."""

    criterion: str
    worst: str
    best: str


@dataclass(frozen=True)
class Round:
    """Its questions stay as they were asked, whatever happens to the study."""

    id: int
    study: int
    number: int
    questions: tuple[Question, ...]
    open: bool


@dataclass(frozen=True)
class Ballot:
    """One participant's swings in one round."""

    voter: str
    """A secret that only the voter's browser knows."""
    name: str
    swings: dict[str, float]


class Voting:
    """The rounds and ballots in a workspace."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def open(self, study: int, questions: Sequence[Question]) -> None:
        """There is one link for participants, so this closes any other round."""
        asked = json.dumps([vars(question) for question in questions])
        with self.database.write() as db:
            db.execute("UPDATE rounds SET open = 0")
            db.execute("INSERT INTO rounds (study, questions, open) VALUES (?, ?, 1)", (study, asked))

    def set_open(self, round_: Round, is_open: bool) -> None:
        """Reopen or close a round."""
        with self.database.write() as db:
            db.execute("UPDATE rounds SET open = 0 WHERE ? OR id = ?", (is_open, round_.id))
            db.execute("UPDATE rounds SET open = ? WHERE id = ?", (is_open, round_.id))

    def rounds(self, study: int) -> list[Round]:
        """Oldest first."""
        with self.database.read() as db:
            return _rounds(db, study)

    def current(self) -> Round | None:
        """The round that is open, in whichever study."""
        with self.database.read() as db:
            return _current(db)

    def ballots(self, round_: Round) -> list[Ballot]:
        """Every ballot of a round."""
        with self.database.read() as db:
            rows = db.execute("SELECT voter, name, swings FROM ballots WHERE round = ? ORDER BY rowid", (round_.id,))
            return [Ballot(voter, name, json.loads(swings)) for voter, name, swings in rows]

    def ballot(self, round_: Round, voter: str) -> Ballot | None:
        """One voter's ballot, if they have cast it."""
        return next((ballot for ballot in self.ballots(round_) if ballot.voter == voter), None)

    def cast(self, round_: Round, voter: str, name: str, swings: Mapping[str, float]) -> None:
        """A voter's later ballot replaces the earlier one."""
        name = " ".join(name.split())
        if not 0 < len(name) <= limits.NAME_LENGTH:
            raise InputError(f"Give your name, in up to {limits.NAME_LENGTH} letters.")
        given = {question.criterion: float(swings.get(question.criterion, -1)) for question in round_.questions}
        if not all(0 <= swing <= 100 for swing in given.values()) or not any(given.values()):
            raise InputError("Give each swing from 0 to 100, and 100 to the one that matters most.")
        with self.database.write() as db:
            if _current(db) != round_:
                raise InputError("This round has closed, so your ballot was not changed.")
            query = "SELECT name FROM ballots WHERE round = ? AND voter != ?"
            others = [row["name"].casefold() for row in db.execute(query, (round_.id, voter))]
            if name.casefold() in others:
                raise InputError(f"Someone has already voted as {name}. Add an initial to your name.")
            if len(others) >= limits.BALLOTS:
                raise InputError(f"This round has reached its limit of {limits.BALLOTS:,} ballots.")
            db.execute(
                "INSERT INTO ballots VALUES (?, ?, ?, ?, ?) ON CONFLICT (round, voter) "
                "DO UPDATE SET name = excluded.name, swings = excluded.swings, made = excluded.made",
                (round_.id, voter, name, json.dumps(given), time.time()),
            )

    def discard(self, round_: Round, name: str) -> None:
        """Remove the ballot that was cast under a name."""
        with self.database.write() as db:
            db.execute("DELETE FROM ballots WHERE round = ? AND name = ?", (round_.id, name))


def _rounds(db: sqlite3.Connection, study: int) -> list[Round]:
    rows = db.execute("SELECT id, questions, open FROM rounds WHERE study = ? ORDER BY id", (study,))
    return [
        Round(row["id"], study, number, tuple(Question(**q) for q in json.loads(row["questions"])), bool(row["open"]))
        for number, row in enumerate(rows, 1)
    ]


def _current(db: sqlite3.Connection) -> Round | None:
    row = db.execute("SELECT study FROM rounds WHERE open").fetchone()
    return next(found for found in _rounds(db, row["study"]) if found.open) if row else None

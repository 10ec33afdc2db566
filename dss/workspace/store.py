"""Saved studies. Every edit is a new revision, and no revision is ever rewritten but to attach its results."""

import hashlib
import json
import sqlite3
import time
from dataclasses import dataclass

from dss.common.errors import InputError
from dss.results.table import Results
from dss.study.loading import from_document
from dss.study.schema import Study
from dss.study.yaml_writer import to_document, to_yaml
from dss.workspace import blobs
from dss.workspace.codec import results_from_plain, results_to_plain
from dss.workspace.database import Database


class Conflict(InputError):
    """An edit made on a revision that is no longer the latest."""

    def __init__(self) -> None:
        super().__init__(
            "This study was changed in another tab, so your last edit was not saved. "
            "The page now shows the latest version: make the edit again if it still applies."
        )


@dataclass(frozen=True)
class Revision:
    """One saved state of a study. `made` is a Unix time, and `label` describes the edit."""

    study: int
    number: int
    made: float
    label: str
    title: str
    results: str | None
    """The digest of the results that went with it."""
    undoes_to: int | None


_REVISION = "SELECT study, number, made, label, json_extract(document, '$.title'), results, undoes_to FROM revisions"


class Store:
    """The studies in a workspace, with their revisions, results and snapshots."""

    def __init__(self, database: Database | None = None) -> None:
        self.database = database or Database()

    def create(self, study: Study, label: str, origin: str | None = None) -> Revision:
        """Save a new study. `origin` is a digest by which `resume` finds it again."""
        with self.database.write() as db:
            new = db.execute("INSERT INTO studies (origin, used) VALUES (?, 0)", (origin,)).lastrowid or 0
            return _append(db, new, 1, study, label, None, None)

    def resume(self, study: Study, label: str) -> Revision:
        """The saved work that began as exactly this study, or else a new one."""
        origin = hashlib.sha256(to_yaml(study, checked=False).encode()).hexdigest()
        with self.database.read() as db:
            found = db.execute("SELECT id FROM studies WHERE origin = ? ORDER BY used DESC", (origin,)).fetchone()
        return self.open(found["id"]) if found else self.create(study, label, origin)

    def open(self, study: int) -> Revision:
        """Make a study the one that a new visitor sees."""
        with self.database.write() as db:
            _touch(db, study)
            return _head(db, study)

    def current(self) -> Revision | None:
        """The study that was opened or edited last."""
        with self.database.read() as db:
            found = db.execute("SELECT id FROM studies ORDER BY used DESC LIMIT 1").fetchone()
            return _head(db, found["id"]) if found else None

    def studies(self) -> list[Revision]:
        """The latest revision of each study, the last used first."""
        with self.database.read() as db:
            return [_head(db, row["id"]) for row in db.execute("SELECT id FROM studies ORDER BY used DESC").fetchall()]

    def delete(self, study: int) -> None:
        """Remove a study with its history, results and votes."""
        with self.database.write() as db:
            db.execute("DELETE FROM studies WHERE id = ?", (study,))
            blobs.sweep(db)

    def head(self, study: int) -> Revision:
        """A study's latest revision."""
        with self.database.read() as db:
            return _head(db, study)

    def history(self, study: int) -> list[Revision]:
        """Newest first."""
        with self.database.read() as db:
            return [_revision(row) for row in db.execute(f"{_REVISION} WHERE study = ? ORDER BY number DESC", (study,))]

    def study(self, revision: Revision) -> Study:
        """The study as it stood at a revision."""
        with self.database.read() as db:
            return _study(db, revision.study, revision.number)

    def results(self, revision: Revision) -> Results | None:
        """The results kept with a revision, if any."""
        with self.database.read() as db:
            return results_from_plain(blobs.fetch(db, revision.results)) if revision.results else None

    def commit(self, base: Revision, study: Study, label: str) -> Revision:
        """Save an edit of `base`, unless someone else has edited it first."""
        with self.database.write() as db:
            head = _latest(db, base)
            return _append(db, base.study, head.number + 1, study, label, head.results, head.number)

    def attach(self, study: int, results: Results) -> None:
        """Keep results with the latest revision. This is no edit, so it conflicts with none."""
        plain = results_to_plain(results)
        with self.database.write() as db:
            update = "UPDATE revisions SET results = ? WHERE study = ? AND number = ?"
            db.execute(update, (blobs.keep(db, plain), study, _head(db, study).number))

    def snapshot(self, revision: Revision, name: str) -> None:
        """Give a revision a name to return to."""
        if not (name := " ".join(name.split())):
            raise InputError("Give the snapshot a name.")
        with self.database.write() as db:
            row = (revision.study, name, revision.number)
            if not db.execute("INSERT OR IGNORE INTO snapshots VALUES (?, ?, ?)", row).rowcount:
                raise InputError(f"There is already a snapshot called '{name}'. Choose another name.")

    def snapshots(self, study: int) -> dict[str, int]:
        """Each snapshot's revision number."""
        with self.database.read() as db:
            return dict(db.execute("SELECT name, number FROM snapshots WHERE study = ?", (study,)).fetchall())

    def undo(self, base: Revision) -> Revision:
        """Return to the study before the last edit that is not undone already. History keeps both."""
        with self.database.write() as db:
            head = _latest(db, base)
            if head.undoes_to is None:
                raise InputError("There is nothing to undo.")
            earlier = _numbered(db, base.study, head.undoes_to)
            return _return_to(db, head, earlier, f"Undo, back to revision {earlier.number}", earlier.undoes_to)

    def restore(self, base: Revision, number: int, label: str) -> Revision:
        """Return to any revision, as a new edit."""
        with self.database.write() as db:
            head = _latest(db, base)
            return _return_to(db, head, _numbered(db, base.study, number), label, head.number)


def _revision(row: sqlite3.Row) -> Revision:
    study, number, made, label, title, results, undoes_to = row
    return Revision(study, number, made, label, title or Study.model_fields["title"].default, results, undoes_to)


def _head(db: sqlite3.Connection, study: int) -> Revision:
    row = db.execute(f"{_REVISION} WHERE study = ? ORDER BY number DESC LIMIT 1", (study,)).fetchone()
    if row is None:
        raise InputError("This study is no longer in the workspace. Open another from the Studies page.")
    return _revision(row)


def _numbered(db: sqlite3.Connection, study: int, number: int) -> Revision:
    return _revision(db.execute(f"{_REVISION} WHERE study = ? AND number = ?", (study, number)).fetchone())


def _latest(db: sqlite3.Connection, base: Revision) -> Revision:
    head = _head(db, base.study)
    if head.number != base.number:
        raise Conflict
    return head


def _study(db: sqlite3.Connection, study: int, number: int) -> Study:
    row = db.execute("SELECT * FROM revisions WHERE study = ? AND number = ?", (study, number)).fetchone()
    table = {"table": blobs.fetch(db, row["table_data"])} if row["table_data"] else {}
    return from_document(json.loads(row["document"]) | table)


def _return_to(
    db: sqlite3.Connection, head: Revision, earlier: Revision, label: str, undoes_to: int | None
) -> Revision:
    study = _study(db, earlier.study, earlier.number)
    return _append(db, head.study, head.number + 1, study, label, earlier.results or head.results, undoes_to)


def _append(
    db: sqlite3.Connection,
    owner: int,
    number: int,
    study: Study,
    label: str,
    results: str | None,
    undoes_to: int | None,
) -> Revision:
    document = to_document(study)
    # A table is kept once, however many revisions share it.
    table = blobs.keep(db, document.pop("table") | {"row_numbers": study.table.row_numbers}) if study.table else None
    row = (owner, number, time.time(), label, json.dumps(document), table, results, undoes_to)
    db.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?, ?)", row)
    _touch(db, owner)
    return _head(db, owner)


def _touch(db: sqlite3.Connection, study: int) -> None:
    db.execute(
        "UPDATE studies SET used = max(?, (SELECT max(used) FROM studies) + 1e-3) WHERE id = ?", (time.time(), study)
    )

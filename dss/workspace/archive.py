"""One file that holds a study with its table, results, history and votes: a zip with study.yaml and history.json."""

import io
import json
import sqlite3
import zipfile
from typing import Any

from pydantic import Field

from dss.common import limits
from dss.common.errors import InputError, located
from dss.common.validation import Schema, validate
from dss.results.staleness import match
from dss.study.checks import check
from dss.study.exported import HISTORY, STUDY, SUFFIX, damaged, unpack
from dss.study.field_types import Name, Swing
from dss.study.loading import from_document
from dss.study.yaml_writer import to_yaml
from dss.workspace import blobs
from dss.workspace.codec import results_from_plain
from dss.workspace.store import Revision, Store
from dss.workspace.voting import Question

__all__ = ["SUFFIX", "export", "import_"]

FORMAT = 1


class _Revision(Schema):
    number: int = Field(ge=1, lt=2**62)
    made: float = Field(ge=0, lt=1e11)
    label: str
    document: dict[str, Any]
    table_data: str | None
    results: str | None
    undoes_to: int | None


class _Ballot(Schema):
    name: Name
    swings: dict[str, Swing]
    made: float


class _Round(Schema):
    questions: tuple[Question, ...]
    ballots: tuple[_Ballot, ...]


class _History(Schema):
    format: int
    revisions: tuple[_Revision, ...] = Field(min_length=1)
    blobs: dict[str, dict[str, Any]]
    snapshots: dict[str, int]
    rounds: tuple[_Round, ...]


def export(store: Store, study: int) -> bytes:
    """A saved study as one file. It holds no link and nothing by which to change a ballot."""
    with store.database.read() as db:
        query = f"SELECT {', '.join(_Revision.model_fields)} FROM revisions WHERE study = ? ORDER BY number"
        revisions = [dict(row) | {"document": json.loads(row["document"])} for row in db.execute(query, (study,))]
        digests = {row[key] for row in revisions for key in ("table_data", "results") if row[key]}
        history = {
            "format": FORMAT,
            "revisions": revisions,
            "blobs": {digest: blobs.fetch(db, digest) for digest in sorted(digests)},
            "snapshots": dict(db.execute("SELECT name, number FROM snapshots WHERE study = ?", (study,)).fetchall()),
            "rounds": [_round(db, row) for row in db.execute("SELECT * FROM rounds WHERE study = ?", (study,))],
        }
    try:
        files = {STUDY: to_yaml(store.study(store.head(study))).encode(), HISTORY: json.dumps(history).encode()}
        _check_values(files[HISTORY])
        fits = len(files[HISTORY]) <= limits.EXPORT_BYTES
    except InputError:
        fits = False
    if not fits:
        raise InputError("this study is too large to be exported and read back. Use: dss workspace backup FILE")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def import_(store: Store, data: bytes, name: str) -> Revision:
    """Add an exported study to the workspace, as a new one. All of it is checked before any of it is saved."""
    with located(name):
        history = _read(data)
        _check(history)
    with store.database.write() as db:
        study = db.execute("INSERT INTO studies (used) VALUES (0)").lastrowid or 0
        kept = {None: None} | {digest: blobs.keep(db, plain) for digest, plain in history.blobs.items()}
        for r in history.revisions:
            row = (study, r.number, r.made, r.label, json.dumps(r.document), kept[r.table_data], kept[r.results])
            db.execute("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*row, r.undoes_to))
        db.executemany("INSERT INTO snapshots VALUES (?, ?, ?)", [(study, *item) for item in history.snapshots.items()])
        for round_ in history.rounds:
            questions = json.dumps([vars(question) for question in round_.questions])
            new = db.execute("INSERT INTO rounds (study, questions, open) VALUES (?, ?, 0)", (study, questions))
            for ballot in round_.ballots:
                cast = (new.lastrowid, ballot.name, json.dumps(ballot.swings), ballot.made)
                db.execute("INSERT INTO ballots VALUES (?, hex(randomblob(16)), ?, ?, ?)", cast)
    return store.open(study)


def _round(db: sqlite3.Connection, row: sqlite3.Row) -> dict[str, Any]:
    ballots = db.execute("SELECT name, swings, made FROM ballots WHERE round = ? ORDER BY rowid", (row["id"],))
    return {
        "questions": json.loads(row["questions"]),
        "ballots": [dict(ballot) | {"swings": json.loads(ballot["swings"])} for ballot in ballots],
    }


def _check_values(history: bytes) -> None:
    """Once read, a value takes up to twenty times the room of its text."""
    if sum(map(history.count, (b",", b"[", b"{"))) > limits.TABLE_CELLS:
        raise InputError(f"it holds more than the limit of {limits.TABLE_CELLS:,} values.")


def _read(data: bytes) -> _History:
    _check_values(text := unpack(data, HISTORY))
    try:
        plain = json.loads(text)
        newer = plain["format"] > FORMAT
    except (LookupError, RuntimeError, TypeError, ValueError):
        raise damaged() from None
    if newer:
        raise InputError("a newer Weighpoint exported this study. Upgrade to open it.")
    try:
        return validate(_History, plain)
    except InputError:
        raise damaged() from None


def _check(history: _History) -> None:
    numbers = {revision.number for revision in history.revisions}
    wanted = {*history.snapshots.values(), *(r.undoes_to for r in history.revisions if r.undoes_to is not None)}
    if len(numbers) < len(history.revisions) or not wanted <= numbers:
        raise damaged()
    for round_ in history.rounds:
        asked = {question.criterion for question in round_.questions}
        if any(set(ballot.swings) != asked or not any(ballot.swings.values()) for ballot in round_.ballots):
            raise damaged()
    try:
        results = {r.results: None for r in history.revisions if r.results}
        read = {digest: results_from_plain(history.blobs[digest]) for digest in results}
        for revision in sorted(history.revisions, key=lambda revision: revision.number):
            table = {"table": history.blobs[revision.table_data]} if revision.table_data else {}
            study = from_document(revision.document | table)
        check(study)
        match(study, read.get(revision.results or ""))
    except InputError:
        raise
    except (LookupError, OverflowError, TypeError, ValueError):
        raise damaged() from None

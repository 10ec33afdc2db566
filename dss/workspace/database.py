"""The workspace's SQLite file: its schema, migrations, transactions and backups."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from dss.common.errors import InputError
from dss.common.files import replacing
from dss.common.resources import home
from dss.workspace.connections import journal_mode, leave_wal_if_unsafe, read_only_uri

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE blobs (digest TEXT PRIMARY KEY, content BLOB NOT NULL) WITHOUT ROWID",
        "CREATE TABLE studies (id INTEGER PRIMARY KEY AUTOINCREMENT, origin TEXT, used REAL NOT NULL)",
        """CREATE TABLE revisions (
            study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
            number INTEGER NOT NULL,
            made REAL NOT NULL,
            label TEXT NOT NULL,
            document TEXT NOT NULL,
            table_data TEXT REFERENCES blobs,
            results TEXT REFERENCES blobs,
            undoes_to INTEGER,
            PRIMARY KEY (study, number))""",
        """CREATE TABLE snapshots (
            study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
            name TEXT NOT NULL,
            number INTEGER NOT NULL,
            PRIMARY KEY (study, name))""",
        """CREATE TABLE rounds (
            id INTEGER PRIMARY KEY AUTOINCREMENT,
            study INTEGER NOT NULL REFERENCES studies ON DELETE CASCADE,
            questions TEXT NOT NULL,
            open INTEGER NOT NULL)""",
        """CREATE TABLE ballots (
            round INTEGER NOT NULL REFERENCES rounds ON DELETE CASCADE,
            voter TEXT NOT NULL,
            name TEXT NOT NULL,
            swings TEXT NOT NULL,
            made REAL NOT NULL,
            UNIQUE (round, voter))""",
        "CREATE TABLE keys (role TEXT PRIMARY KEY, secret TEXT NOT NULL)",
    ),
)
"""Each entry takes the schema from its own index to the next version. Released entries are never edited."""


class Database:
    """The workspace's file. A connection lasts for one transaction, so any thread may use this at any time."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home() / "workspace.sqlite"
        with self._explained():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            leave_wal_if_unsafe(self.path)
            if self._version() < len(MIGRATIONS):
                self._migrate()
            elif journal_mode(self.path) == "WAL":
                # A restored backup takes up the faster journal, unless another process is using it.
                with closing(sqlite3.connect(self.path, timeout=0)) as db, suppress(sqlite3.OperationalError):
                    db.execute("PRAGMA journal_mode = WAL")

    @contextmanager
    def read(self) -> Iterator[sqlite3.Connection]:
        """A view of the workspace that other writers do not change while the block lasts."""
        with self._transaction("BEGIN") as db:
            yield db

    @contextmanager
    def write(self) -> Iterator[sqlite3.Connection]:
        """All of the block's changes are on disk when it ends, or none are."""
        with self._transaction("BEGIN IMMEDIATE") as db:
            yield db

    def backup(self, target: Path) -> None:
        """Write a consistent copy as one file, whoever else is using the workspace."""
        if target.resolve() in {Path(f"{self.path.resolve()}{end}") for end in ("", "-wal", "-shm", "-journal")}:
            raise InputError("that is the workspace itself. Name another file.", str(target))
        with replacing(target) as partial:
            partial.touch(mode=0o600)
            with self.read() as db, closing(sqlite3.connect(partial)) as copy:
                db.backup(copy)
                copy.execute("PRAGMA locking_mode = EXCLUSIVE")
                copy.execute("PRAGMA journal_mode = DELETE")  # Backups often go to a network drive.

    @contextmanager
    def _transaction(self, begin: str) -> Iterator[sqlite3.Connection]:
        with self._explained(), closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as db:
            db.row_factory = sqlite3.Row
            db.execute("PRAGMA foreign_keys = ON")
            db.execute("PRAGMA synchronous = FULL")
            db.execute(begin)
            yield db
            db.execute("COMMIT")

    def _version(self) -> int:
        """Looks read-only, so that a file that cannot be used is left as it is."""
        if not self.path.exists():
            return 0
        with closing(sqlite3.connect(read_only_uri(self.path.resolve()), uri=True, timeout=30)) as db:
            version = int(db.execute("PRAGMA user_version").fetchone()[0])
            if version > len(MIGRATIONS):
                message = "a newer Weighpoint wrote this workspace. Upgrade, or set DSS_HOME to another folder."
                raise InputError(f"{message} It is left as it is.", str(self.path))
            if (verdict := db.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
                raise sqlite3.DatabaseError(verdict.splitlines()[-1])
            return version

    def _migrate(self) -> None:
        self.path.touch(mode=0o600)  # It holds the keys of the links.
        with closing(sqlite3.connect(self.path, timeout=30)) as db:
            db.execute(f"PRAGMA journal_mode = {journal_mode(self.path)}")
        with self.write() as db:
            for statements in MIGRATIONS[db.execute("PRAGMA user_version").fetchone()[0] :]:
                for statement in statements:
                    db.execute(statement)
            db.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            message = (
                f"the workspace cannot be used ({error}). Free some disk space, or check the folder's permissions."
            )
            raise InputError(f"{message} What was saved before is intact.", str(self.path)) from None
        except sqlite3.DatabaseError as error:
            if type(error) is not sqlite3.DatabaseError:
                raise
            message = f"the workspace is damaged ({error}). Restore a backup, or set DSS_HOME to another folder."
            raise InputError(f"{message} It is left as it is.", str(self.path)) from None

"""Replications that have been run before. It is a file of its own, so deleting it loses only time."""

import json
import logging
import math
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from dss.common import limits
from dss.common.resources import home
from dss.simulation.collector import Saved
from dss.workspace.connections import journal_mode, leave_wal_if_unsafe

_log = logging.getLogger("dss")

_LOCK_SECONDS = 3
_SCHEMA = """
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = {journal};
CREATE TABLE IF NOT EXISTS replications (
    key TEXT, number INTEGER, metrics TEXT NOT NULL, PRIMARY KEY (key, number)
);
CREATE TABLE IF NOT EXISTS uses (key TEXT PRIMARY KEY, used REAL NOT NULL) WITHOUT ROWID;
"""
_SOME = "SELECT number, metrics FROM replications WHERE key = ? AND number >= ? AND number < ?"
_OLDEST = "SELECT key FROM uses ORDER BY used LIMIT 1 + (SELECT count(*) FROM uses) / 20"


class ReplicationCache:
    """Past its size, it forgets the alternatives that were used longest ago.

    It never stops a run. A damaged file is replaced, and one that cannot be used is done without.
    """

    def __init__(self, path: Path | None = None, most_bytes: int = limits.CACHE_BYTES) -> None:
        self.path = path or home() / "cache-1.sqlite"
        self.most_bytes = most_bytes
        self._broken = self._replaced = False

    def get(self, keys: Sequence[str], replications: range) -> Iterator[Saved]:
        """What is kept under these keys, with ids in this range."""
        if self._broken:
            return
        with self._forgiving(), closing(self._connect()) as db:
            found = set()
            for key in keys:
                for number, text in db.execute(_SOME, (key, replications.start, replications.stop)):
                    if metrics := _decoded(text):
                        found.add(key)
                        yield key, number, metrics
            with db:
                db.executemany("UPDATE uses SET used = ? WHERE key = ?", [(time.time(), key) for key in found])

    def put(self, rows: Sequence[Saved]) -> None:
        """Keep these replications, and forget old ones if the file has grown too large."""
        if self._broken:
            return
        with self._forgiving(), closing(self._connect()) as db, db:
            db.executemany("REPLACE INTO replications VALUES (?, ?, ?)", [(k, n, _encoded(m)) for k, n, m in rows])
            db.executemany("REPLACE INTO uses VALUES (?, ?)", [(key, time.time()) for key in {row[0] for row in rows}])
            while _bytes(db) > self.most_bytes and (oldest := db.execute(_OLDEST).fetchall()):
                db.executemany("DELETE FROM replications WHERE key = ?", oldest)
                db.executemany("DELETE FROM uses WHERE key = ?", oldest)

    def _connect(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        leave_wal_if_unsafe(self.path)
        db = sqlite3.connect(self.path, timeout=_LOCK_SECONDS)
        try:
            db.execute("PRAGMA synchronous = NORMAL")
            # Setting it up takes the write lock, which a reader has no need to wait for.
            if not db.execute("SELECT 1 FROM sqlite_master WHERE name = 'uses'").fetchall():
                db.executescript(_SCHEMA.format(journal=journal_mode(self.path)))
        except sqlite3.Error:
            db.close()
            raise
        return db

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, ValueError) as error:
            damaged = getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
            if damaged and self._replace():
                _log.warning("The cache of replications was damaged, and has been emptied.")
                return
            self._broken = True
            _log.warning("Running without the cache: %s cannot be used (%s). It is safe to delete.", self.path, error)

    def _replace(self) -> bool:
        if not self._replaced:
            self._replaced = True
            with suppress(OSError):
                for ending in ("", "-wal", "-shm", "-journal"):
                    self.path.with_name(self.path.name + ending).unlink(missing_ok=True)
                return True
        return False


def _encoded(metrics: dict[str, float]) -> str:
    """JSON, with null for a missing value."""
    if any(map(math.isnan, metrics.values())):
        return json.dumps({name: None if math.isnan(value) else value for name, value in metrics.items()})
    return json.dumps(metrics)


def _decoded(text: str) -> dict[str, float] | None:
    """A row's metrics, or None if it is damaged and must be run again."""
    try:
        metrics: dict[str, float | None] = json.loads(text)
        if not all(value is None or math.isfinite(value) for value in metrics.values()):
            return None
        return {name: math.nan if value is None else value for name, value in metrics.items()}
    except (ValueError, TypeError, AttributeError):
        return None


def _bytes(db: sqlite3.Connection) -> int:
    pages, free, size = (
        db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * size)

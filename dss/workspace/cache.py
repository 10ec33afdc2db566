"""Replications that have been run before. It is a file of its own, so deleting it loses only time."""

import json
import logging
import sqlite3
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from dss import limits
from dss.resources import home

_log = logging.getLogger("dss")

_SCHEMA = """
PRAGMA auto_vacuum = FULL;
PRAGMA journal_mode = WAL;
CREATE TABLE IF NOT EXISTS replications (
    key TEXT, number INTEGER, metrics TEXT NOT NULL, PRIMARY KEY (key, number)
) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS uses (key TEXT PRIMARY KEY, used REAL NOT NULL) WITHOUT ROWID;
"""


class ReplicationCache:
    """Past its size, it forgets the alternatives that were used longest ago. If it fails, runs go on without it."""

    def __init__(self, path: Path | None = None, most_bytes: int = limits.CACHE_BYTES) -> None:
        self.path = path or home() / "cache-1.sqlite"
        self.most_bytes = most_bytes
        self._broken = False

    def get(self, keys: Sequence[str], replications: range) -> Iterator[tuple[str, int, dict[str, float]]]:
        if self._broken:
            return
        with self._forgiving(), closing(self._connect()) as db:
            for key in keys:
                query = "SELECT number, metrics FROM replications WHERE key = ? AND number >= ? AND number < ?"
                for number, metrics in db.execute(query, (key, replications.start, replications.stop)):
                    yield key, number, json.loads(metrics)
            with db:
                db.executemany("UPDATE uses SET used = ? WHERE key = ?", [(time.time(), key) for key in keys])

    def put(self, rows: Sequence[tuple[str, int, dict[str, float]]]) -> None:
        if self._broken:
            return
        with self._forgiving(), closing(self._connect()) as db, db:
            db.executemany("REPLACE INTO replications VALUES (?, ?, ?)", [(k, n, json.dumps(m)) for k, n, m in rows])
            db.executemany("REPLACE INTO uses VALUES (?, ?)", [(key, time.time()) for key in {row[0] for row in rows}])
            while _bytes(db) > self.most_bytes and (oldest := db.execute(_OLDEST).fetchall()):
                db.executemany("DELETE FROM replications WHERE key = ?", oldest)
                db.executemany("DELETE FROM uses WHERE key = ?", oldest)

    def _connect(self) -> sqlite3.Connection:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        db = sqlite3.connect(self.path, timeout=10)
        try:
            db.executescript("PRAGMA synchronous = NORMAL;" + _SCHEMA)
        except sqlite3.Error:
            db.close()
            raise
        return db

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, ValueError) as error:
            self._broken = True
            _log.warning("Running without the cache: %s cannot be used (%s). It is safe to delete.", self.path, error)


_OLDEST = "SELECT key FROM uses ORDER BY used LIMIT 1 + (SELECT count(*) FROM uses) / 20"


def _bytes(db: sqlite3.Connection) -> int:
    pages, free, size = (
        db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("page_count", "freelist_count", "page_size")
    )
    return int((pages - free) * size)

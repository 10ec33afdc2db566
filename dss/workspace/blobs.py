"""Large values, such as tables and results, kept once however many revisions share them."""

import hashlib
import json
import sqlite3
import zlib
from typing import Any

from dss.common.errors import InputError


def keep(db: sqlite3.Connection, plain: Any) -> str:
    """Store a value that JSON can hold, and return the digest by which to fetch it."""
    content = json.dumps(plain).encode()
    digest = hashlib.sha256(content).hexdigest()
    if not db.execute("SELECT 1 FROM blobs WHERE digest = ?", (digest,)).fetchone():
        db.execute("INSERT INTO blobs VALUES (?, ?)", (digest, zlib.compress(content)))
    return digest


def fetch(db: sqlite3.Connection, digest: str) -> Any:
    """The value that `keep` stored under a digest."""
    try:
        content = db.execute("SELECT content FROM blobs WHERE digest = ?", (digest,)).fetchone()[0]
        return json.loads(zlib.decompress(content))
    except (zlib.error, TypeError, ValueError):
        remedy = "Restore a backup, or set DSS_HOME to another folder."
        raise InputError(f"the workspace is damaged: a saved table cannot be read. {remedy}") from None


def sweep(db: sqlite3.Connection) -> None:
    """Delete what no revision uses."""
    used = " UNION ".join(f"SELECT {name} FROM revisions WHERE {name} NOTNULL" for name in ("results", "table_data"))
    db.execute(f"DELETE FROM blobs WHERE digest NOT IN ({used})")

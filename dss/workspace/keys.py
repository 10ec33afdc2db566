"""The secret in each role's link. Keys outlive a restart, so that a room need not scan its code again."""

import secrets
from typing import Literal, get_args

from dss.workspace.database import Database

Role = Literal["facilitator", "participant", "viewer"]
ROLES: tuple[Role, ...] = get_args(Role)


class Keys:
    """The secrets of the facilitator's, viewers' and participants' links."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def every(self) -> dict[Role, str]:
        """Each role's secret, made on first use."""
        with self.database.read() as db:
            found: dict[Role, str] = dict(db.execute("SELECT role, secret FROM keys").fetchall())
        if len(found) == len(ROLES):
            return found
        with self.database.write() as db:
            db.executemany("INSERT OR IGNORE INTO keys VALUES (?, ?)", [(r, secrets.token_urlsafe(18)) for r in ROLES])
        return self.every()

    def role_of(self, key: str) -> Role | None:
        """The role that a secret gives, or None if it is unknown or revoked."""
        given = key.encode(errors="replace")
        return next((role for role, own in self.every().items() if secrets.compare_digest(own.encode(), given)), None)

    def revoke(self, role: Role) -> str:
        """Replace a role's secret, and return the new one."""
        with self.database.write() as db:
            db.execute("DELETE FROM keys WHERE role = ?", (role,))
        return self.every()[role]

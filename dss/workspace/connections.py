"""Opening SQLite files safely on local disks and on network drives.

SQLite's write-ahead log needs memory that all its users share, which a network drive cannot give ("Write-Ahead
Logging", SQLite documentation). There, a file uses the rollback journal, which is slower and needs only file locks.
"""

import functools
import sqlite3
from contextlib import closing
from pathlib import Path, PurePath
from urllib.parse import quote

_NETWORK_FILE_SYSTEMS = (
    *("nfs", "cifs", "smb", "afp", "afs", "ncp", "9p", "drvfs", "davfs", "webdav", "ceph", "glusterfs", "lustre"),
    *("gpfs", "beegfs", "vboxsf", "vmhgfs", "prl_fs", "virtiofs", "sshfs", "rclone", "gvfs", "s3fs"),
)
_WAL_FLAG = slice(18, 19)
"""The byte of a SQLite file's header that is 2 in write-ahead mode."""


def on_network_drive(path: PurePath) -> bool:
    """Whether an absolute path is a Windows network path, or lies on a drive or mount of another machine."""
    if path.drive.startswith("\\\\") and not path.drive.endswith(":"):
        return True
    import psutil

    mounts = [mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)]
    # The innermost mount holds the path; of two at one place, the later.
    mount = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    return mount is not None and (
        "remote" in mount.opts.split(",")
        or mount.fstype.lower().removeprefix("fuse.").startswith(_NETWORK_FILE_SYSTEMS)
    )


def read_only_uri(path: PurePath) -> str:
    """SQLite accepts no host in a URI, so a network path's server is written as part of the path."""
    name = path.as_posix()
    return f"file://{'' if name.startswith('/') else '/'}{quote(name, '/:', errors='surrogateescape')}?mode=ro"


def journal_mode(path: Path) -> str:
    """The journal that is safe where this file lies."""
    return "DELETE" if _is_remote(path.parent) else "WAL"


def leave_wal_if_unsafe(path: Path) -> None:
    """Give the rollback journal to a file that was made in write-ahead mode and now lies on a network drive."""
    if journal_mode(path) == "WAL" or not path.exists():
        return
    with path.open("rb") as file:
        in_wal_mode = file.read(100)[_WAL_FLAG] == b"\x02"
    if in_wal_mode:
        with closing(sqlite3.connect(path, timeout=30)) as db:
            db.execute("PRAGMA locking_mode = EXCLUSIVE")  # The log is then read without shared memory.
            db.execute("PRAGMA journal_mode = DELETE")


@functools.cache
def _is_remote(folder: Path) -> bool:
    return on_network_drive(folder.resolve())

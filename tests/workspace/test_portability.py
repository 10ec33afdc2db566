"""The workspace on network drives and Windows paths, and its commands."""

import json
import shutil
import sqlite3
import threading
from contextlib import closing
from pathlib import PurePosixPath, PureWindowsPath
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest
from release.surface import STORED

import dss
from dss.common.files import file_stem
from dss.workspace import connections
from dss.workspace.database import Database
from dss.workspace.store import Store


def mounts(monkeypatch, *rows):
    listed = [SimpleNamespace(mountpoint=place, fstype=kind, opts=options) for place, kind, options in rows]
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: listed)
    connections._is_remote.cache_clear()


def journal(path):
    with closing(sqlite3.connect(path)) as db:
        return db.execute("PRAGMA journal_mode").fetchone()[0]


@pytest.fixture
def released(home):
    home.mkdir()
    shutil.copy(STORED / "workspace.sqlite", home)


@pytest.mark.parametrize(
    ("path", "remote"),
    [
        (PureWindowsPath(r"\\files\homes\ana"), True),
        (PureWindowsPath(r"\\?\UNC\files\homes\ana"), True),
        (PureWindowsPath(r"\\?\C:\Users\ana"), False),
        (PureWindowsPath(r"H:\work"), True),
        (PureWindowsPath(r"C:\Users\ana"), False),
        (PurePosixPath("/home/ana"), True),
        (PurePosixPath("/home/local/ana"), False),
        (PurePosixPath("/homework"), False),
        (PurePosixPath("/mnt/ssh/a"), True),
    ],
    ids=str,
)
def test_network_drives_are_recognised(monkeypatch, path, remote):
    mounts(
        monkeypatch,
        *[("/", "ext4", "rw"), ("/home", "autofs", "rw"), ("/home", "nfs4", "rw"), ("/home/local", "xfs", "rw")],
        *[("/mnt/ssh", "fuse.sshfs", "rw"), ("C:\\", "NTFS", "rw,fixed"), ("H:\\", "NTFS", "rw,remote")],
    )
    assert connections.on_network_drive(path) is remote


def test_a_uri_names_no_host_and_escapes_what_sqlite_would_read_as_its_own(tmp_path):
    uri = connections.read_only_uri(PureWindowsPath(r"\\files\homes\a b\w.sqlite"))
    assert (uri, urlsplit(uri).netloc) == ("file:////files/homes/a%20b/w.sqlite?mode=ro", "")
    assert connections.read_only_uri(PureWindowsPath(r"C:\w.sqlite")) == "file:///C:/w.sqlite?mode=ro"
    odd = tmp_path / "50% #1 é?" / "workspace.sqlite"
    Store(Database(odd)).create(dss.load(STORED / "sites.yaml"), "Open")
    assert len(Store(Database(odd)).studies()) == 1


def test_a_workspace_leaves_the_write_ahead_log_on_a_network_drive(released, home, tmp_path, monkeypatch):
    assert journal(Database().path) == "wal"
    mounts(monkeypatch, (str(tmp_path), "cifs", "rw"))
    assert len(Store().studies()) == 2
    assert journal(Database().path) == journal(Database(tmp_path / "new.sqlite").path) == "delete"
    assert [file.name for file in home.iterdir()] == ["workspace.sqlite"]


def test_no_file_is_named_as_a_windows_device():
    assert [file_stem(title) for title in ("CON", "Lpt1", "Contract: A/B")] == [
        "con-study",
        "lpt1-study",
        "contract-a-b",
    ]


def test_a_listed_study_is_exported_and_taken_as_a_study(released, cli, tmp_path):
    fleet, sites = json.loads(cli("workspace", "list", "--json")[1])
    assert (set(fleet), fleet["revisions"]) == ({"id", "title", "revisions"}, 3)
    file = tmp_path / "sites.weighpoint"
    assert cli("workspace", "export", sites["id"], "-o", file)[0] == 0
    assert cli("run", file, "--json")[1] == cli("run", STORED / "sites.yaml", "--json")[1] != ""
    assert cli("check", STORED / "fleet.weighpoint")[0] == 0
    assert "no study 99" in cli("workspace", "export", 99, "-o", file)[2]
    file.write_bytes(file.read_bytes()[:200])
    assert "damaged" in cli("run", file)[2]


def test_a_backup_is_whole_while_another_writes(released, cli, home, tmp_path):
    store, stop = Store(), threading.Event()
    study = store.study(head := store.studies()[1])

    def edit(revision):
        while not stop.is_set():
            revision = store.commit(revision, study.changed(title=f"Edit {revision.number + 1}"), "Retitle")

    (
        writer := threading.Thread(target=edit, args=(store.commit(head, study.changed(title="Edit 2"), "Retitle"),))
    ).start()
    codes = [cli("workspace", "backup", tmp_path / f"{n}.sqlite")[0] for n in range(3)]
    stop.set()
    writer.join()
    assert codes == [0, 0, 0]
    for n in range(3):
        copy = Store(Database(tmp_path / f"{n}.sqlite"))
        latest = copy.head(head.study)
        assert (latest.title, len(copy.history(head.study))) == (f"Edit {latest.number}", latest.number)
    assert "the workspace itself" in cli("workspace", "backup", home / "workspace.sqlite")[2]

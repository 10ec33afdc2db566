import io
import json
import random
import sqlite3
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from threading import Barrier

import pytest
from making import scores, table_study

import dss
from dss import InputError
from dss.common import limits
from dss.dashboard.shell.study_view import StudyView
from dss.study.edits import with_parameters, with_run
from dss.workspace import archive, database
from dss.workspace.database import Database
from dss.workspace.keys import Keys
from dss.workspace.store import Conflict, Store
from dss.workspace.voting import Question, Voting

SMALL = table_study([["A", 1], ["B", 2]], [{"name": "X"}], title="First")


def view_of(store, study=SMALL, role="facilitator"):
    return StudyView(store, store.resume(study, "Open"), lambda: role)


def retitle(view, *titles):
    for title in titles:
        view.commit(view.study.changed(title=title), f"Call it {title}")


@pytest.fixture
def voting():
    store = Store()
    voting = Voting(store.database)
    voting.open(store.create(SMALL, "Open").study, [Question("X", "1", "2")])
    return voting


def test_undo_walks_back_and_history_keeps_everything():
    view = view_of(Store())
    retitle(view, "Second", "Third")
    view.undo()
    retitle(view, "Fourth")
    seen = []
    while view.revision.undoes_to:
        view.undo()
        seen.append(view.study.title)
    assert seen == ["Second", "First"]
    view.restore(3, "Back")
    assert view_of(Store()).study.title == "Third"


def test_an_edit_from_a_stale_tab_overwrites_nothing():
    one, other = view_of(Store()), view_of(Store())
    retitle(one, "Mine")
    with pytest.raises(Conflict):
        retitle(other, "Theirs")
    other.refresh()
    with pytest.raises(Conflict):  # What was clicked before the page caught up.
        retitle(other, "Theirs")
    assert Store().current().title == "Mine"
    other.settle()
    retitle(other, "Theirs, knowingly")
    assert Store().current().title == "Theirs, knowingly"


@pytest.mark.parametrize("role", ["viewer", "participant", None])
def test_only_a_facilitator_changes_or_runs_anything(role):
    retitle(view_of(Store()), "Second")
    view = view_of(Store(), role=role)
    view.trial.swings = {"X": 5}
    actions = [lambda: retitle(view, "No"), view.keep_trial, view.execution, lambda: view.restore(1, "No")]
    for action in [*actions, lambda: view.open(view.revision)]:
        with pytest.raises(InputError, match="Only the facilitator"):
            action()
    view.undo()  # Anyone may take back their own slider.
    with pytest.raises(InputError, match="Only the facilitator"):
        view.undo()
    assert Store().current().number == 2


def test_a_moved_range_is_noticed():
    view = view_of(Store(), table_study([["A", 1], ["B", 2], ["C", 9]], [{"name": "X"}]))
    view.commit(view.study.changed(options=view.study.options[:2]), "Drop C")
    assert [(move.before.best, move.after.best) for move in view.moved] == [(9, 2)]


def test_a_revoked_key_is_dead_and_the_others_live():
    keys = Keys(Database())
    before = keys.every()
    assert keys.role_of(keys.revoke("viewer")) == "viewer"
    assert [keys.role_of(key) for key in (before["viewer"], before["participant"], "", "é")] == [
        None,
        "participant",
        None,
        None,
    ]


def test_thirty_ballots_cast_at_once_are_all_counted(voting):
    round_, together = voting.current(), Barrier(30)

    def cast(number):
        together.wait()
        Voting(Database()).cast(round_, f"voter {number}", f"Name {number}", {"X": number + 1})

    with ThreadPoolExecutor(30) as pool:
        list(pool.map(cast, range(30)))
    assert sorted(ballot.swings["X"] for ballot in voting.ballots(round_)) == list(range(1, 31))


def test_a_ballot_can_be_changed_by_its_voter_until_the_round_closes(voting):
    round_ = voting.current()
    voting.cast(round_, "one", "Ana", {"X": 10})
    voting.cast(round_, "one", "Ana", {"X": 20})
    for voter, name, swing, said in (
        ("two", " ANA", 5, "already voted"),
        ("two", " ", 5, "name"),
        ("two", "B", 0, "100"),
    ):
        with pytest.raises(InputError, match=said):
            voting.cast(round_, voter, name, {"X": swing})
    voting.set_open(round_, False)
    with pytest.raises(InputError, match="closed"):
        voting.cast(round_, "one", "Ana", {"X": 30})
    assert [ballot.swings for ballot in voting.ballots(round_)] == [{"X": 20}]


@pytest.mark.parametrize(("harm", "said"), [("newer", "newer Weighpoint"), ("noise", "damaged"), ("cut", "damaged")])
def test_an_unusable_workspace_is_named_and_left_untouched(harm, said, cli):
    retitle(view_of(Store()), *map(str, range(30)))
    path = Database().path
    if harm == "newer":
        with closing(sqlite3.connect(path)) as db:
            db.execute("PRAGMA user_version = 99")
    else:
        path.write_bytes(b"not a database" * 999 if harm == "noise" else path.read_bytes()[:9000])
    before = path.read_bytes()
    code, _, error = cli("app", "--no-browser")
    assert (code, said in error, path.read_bytes() == before) == (2, True, True), error


def test_a_later_schema_migrates_an_earlier_workspace(monkeypatch):
    retitle(view_of(Store()), "Second")
    monkeypatch.setattr(database, "MIGRATIONS", (*database.MIGRATIONS, ("ALTER TABLE studies ADD COLUMN extra",)))
    store = Store()
    with store.database.read() as db:
        assert db.execute("SELECT count(*), max(extra) FROM studies").fetchone()[:] == (1, None)
    assert store.current().title == "Second"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_full_disk_leaves_the_last_good_revision():
    view_of(Store())
    script = """
import os, resource, signal
from dss import InputError
from dss.workspace.store import Store
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))
store = Store()
head = store.current()
try:
    while True:
        head = store.commit(head, store.study(head).changed(description=os.urandom(9000).hex()), "Grow")
except InputError as error:
    print(head.number, error)
"""
    number, said = subprocess.check_output([sys.executable, "-c", script], text=True).split(" ", 1)
    assert "Free some disk space" in said
    assert Store().current().number == int(number) > 1
    assert len(Store().study(Store().current()).description) == 18_000


@pytest.mark.parametrize("name", ["steel", "steel-published"])
def test_an_export_opens_whole_in_another_workspace(name, tmp_path):
    study = dss.load(name)
    view = view_of(Store(), with_run(with_parameters(study, {"horizon_years": 1}), 2) if study.model else study)
    view.store.attach(view.revision.study, dss.simulate(view.study))
    view.refresh()
    view.store.snapshot(view.revision, "Start")
    retitle(view, "Second")
    voting = Voting(view.store.database)
    voting.open(view.revision.study, [Question("X", "1", "2")])
    voting.cast(voting.current(), "a secret", "Ana", {"X": 10})
    packed = archive.export(view.store, view.revision.study)
    assert b"a secret" not in zipfile.ZipFile(io.BytesIO(packed)).read("history.json")

    store = Store(Database(tmp_path / "other.sqlite"))
    there = StudyView(store, archive.import_(store, packed, "x.weighpoint"), lambda: "facilitator")
    assert (there.study, scores(there.agreed), there.matched.stale) == (view.study, scores(view.agreed), ())
    assert store.snapshots(there.revision.study) == {"Start": 1}
    assert Voting(store.database).ballots(Voting(store.database).rounds(there.revision.study)[0])[0].name == "Ana"
    there.undo()
    assert there.study.title == study.title


def repacked(history):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("history.json", history)
    return packed.getvalue()


def test_an_export_that_unpacks_too_large_or_is_newer_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "EXPORT_BYTES", 1_000_000)
    monkeypatch.setattr(limits, "TABLE_CELLS", 200_000)
    refusals = {" " * 1_000_001: "limit of 1 MB", "[]," * 100_001: "200,000 values", "[" * 100_000: "damaged"}
    for history, said in (refusals | {'{"format": 2}': "newer"}).items():
        with pytest.raises(InputError, match=said):
            archive.import_(Store(), repacked(history), "x.weighpoint")
    assert Store().studies() == []


def test_a_mangled_export_is_refused_or_opens():
    study = with_run(with_parameters(dss.load("steel"), {"horizon_years": 0.2}), 2)
    view = view_of(Store(), study.changed(options=study.options[3:5], record=None))
    view.store.attach(view.revision.study, dss.simulate(view.study))
    packed, chance = archive.export(view.store, view.revision.study), random.Random(1)
    text, refused = zipfile.ZipFile(io.BytesIO(packed)).read("history.json"), 0
    for _ in range(250):
        holder = history = json.loads(text)
        while True:
            key = chance.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not isinstance(holder[key], dict | list) or not holder[key] or chance.random() < 0.12:
                break
            holder = holder[key]
        holder[key] = chance.choice([None, -1, 1e300, "x", [], {}, [[1]], True])
        cut = chance.randrange(len(packed))
        data = repacked(json.dumps(history)) if chance.random() < 0.85 else packed[:cut] + b"\0" + packed[cut + 1 :]
        try:
            opened = StudyView(view.store, archive.import_(view.store, data, "x"), lambda: "viewer")
            assert opened.scored is None or opened.scored.rows
        except InputError:
            refused += 1
    assert refused > 100

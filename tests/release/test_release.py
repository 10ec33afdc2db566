"""What a release promises: programs go on working, and stored work opens whole."""

import json
import shutil

import pytest
from making import ranked, scores
from release.surface import PARTS, PINNED, STORED

import dss
from dss.staleness import match
from dss.study.yaml_reader import read_yaml
from dss.workspace import archive
from dss.workspace.keys import Keys
from dss.workspace.store import Store
from dss.workspace.voting import Voting

# Cost runs from 20 to 0 and weighs 3/4; Jobs runs from 0 to 100.
SITES = {"North": 0.75 * 50 + 0.25 * 30, "South": 0.75 * 75 + 0.25 * 15}
FLEET = {"Two": 74.6904, "Three": 66.8191}


@pytest.mark.parametrize("part", PARTS)
def test_nothing_public_has_gone(part):
    pinned, now = set(json.loads(PINNED.read_text("utf-8"))[part]), set(PARTS[part]())
    assert pinned and sorted(pinned - now) == []


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == part


def assert_is_the_fleet(study):
    written = read_yaml((STORED / "fleet.yaml").read_text("utf-8"), "fleet.yaml").data
    del written["format"]
    assert holds(study.model_dump(mode="json"), written)


def test_study_files_open_whole():
    assert scores(ranked(dss.load(STORED / "sites.yaml"))) == pytest.approx(SITES)
    assert_is_the_fleet(fleet := dss.load(STORED / "fleet.yaml"))
    assert set(scores(ranked(fleet))) == {"Two", "Three"}


def assert_has_the_fleets_work(store, head):
    history = store.history(head.study)
    assert [revision.label for revision in history] == ["Undo, back to revision 1", "Retitle", "Open the study"]
    assert store.study(history[1]).title == "Another title"
    assert store.snapshots(head.study) == {"Before the vote": 2}
    assert_is_the_fleet(study := store.study(head))
    assert scores(dss.rank(study, match(study, store.results(head)).results)) == pytest.approx(FLEET, abs=1e-4)
    voting = Voting(store.database)
    (ballot,) = voting.ballots(*voting.rounds(head.study))
    assert (ballot.name, ballot.swings) == ("Łucja", {"Stoppages": 100, "Investment": 40})


def test_a_workspace_opens_whole(home):
    home.mkdir()
    shutil.copy(STORED / "workspace.sqlite", home)
    store = Store()
    fleet, sites = store.studies()
    assert_has_the_fleets_work(store, fleet)
    assert scores(ranked(store.study(sites))) == pytest.approx(SITES)
    assert Keys(store.database).role_of("fixture-viewer") == "viewer"
    assert store.commit(sites, store.study(sites).changed(title="Still editable"), "Retitle").number == 2


def test_an_export_opens_whole():
    store = Store()
    assert_has_the_fleets_work(store, archive.import_(store, (STORED / "fleet.weighpoint").read_bytes(), "fleet"))

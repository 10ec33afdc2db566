"""Editing a study's net in tables and as YAML."""

import pytest
from systems.petri_net.nets import cell, workshop

from dss.common.errors import InputError
from dss.dashboard.widgets.editing import WAS
from dss.models.diagram import Link
from dss.study.alternatives import alternatives
from dss.study.checks import check
from dss.study.edits import with_option
from dss.study.loading import load
from dss.systems.petri_net.editor.edits import connect, disconnect, with_arc, with_rows
from dss.systems.petri_net.pnml_reader import Imported
from dss.systems.petri_net.rows import rows_of
from dss.systems.petri_net.studies import net_of, net_study, net_yaml, with_yaml


def edited(study, section, changes):
    """`changes` has new cells for some rows; None deletes a row, and an unknown name adds one."""
    rows = {row["name"]: row | {WAS: row} for row in rows_of(net_of(study), section)}
    for name, cells in changes.items():
        rows[name] = None if cells is None else rows.get(name, {"name": name, WAS: None}) | cells
    study = with_rows(study, [row for row in rows.values() if row], section=section)
    check(study)
    return study


@pytest.mark.parametrize("make", [cell, workshop])
def test_tables_and_yaml_hold_the_whole_net(make):
    study = net_study(Imported(make(), "Net"))
    for same in (
        study,
        edited(study, "places", {}),
        edited(study, "transitions", {}),
        with_yaml(study, net_yaml(study)),
    ):
        assert net_of(same) == make()


def test_the_study_follows_a_renaming():
    study = edited(load("petri-cell"), "places", {"P3": {"name": "Mill"}, "P0": {"name": "routes"}})
    study = edited(study, "transitions", {"T0": {"name": "T1"}, "T1": {"name": "T0"}})
    net = net_of(study, "Machine most parts")
    assert net.transitions["T0"].inputs == {"routes": 1, "Mill": 1} and net.layout["Mill"] == (330, 280)
    assert net.places["routes"].routes == {"T0": 0.8, "T1": 0.2}
    assert net_of(study, "Second machine").places["Mill"].tokens == 2
    assert study.criteria[2].metric == "Mill.downtime" and "places.Mill.tokens" in study.search.parameters


def test_arcs_and_routes_leave_with_a_node_but_a_criterion_is_kept():
    study = edited(edited(load("petri-cell"), "places", {"P1": None}), "transitions", {"T0": None})
    net = net_of(study)
    assert (net.transitions["T2"].inputs, net.places["P0"].routes) == ({}, {"T1": 0.2})
    assert "P1" not in net.layout
    with pytest.raises(InputError, match="Machine downtime"):
        edited(study, "places", {"P3": None})


def test_an_option_can_still_reach_inside_a_delay():
    study = load("petri-cell")
    study = with_option(study, "Slower", {"places.P1.delay.mean": 5}, like="No investment")
    study = edited(study, "transitions", {"T9": {"inputs": "P1=2, P3", "outputs": "P4"}})
    assert net_of(study, "Slower").places["P1"].delay.expected() == 5
    assert net_of(study).transitions["T9"].inputs == {"P1": 2, "P3": 1}


def test_moving_a_node_keeps_the_results():
    study = load("petri-cell")
    moved = edited(study, "places", {"P0": {"x": 0, "y": 5}})
    assert net_of(moved).layout["P0"] == (0, 5)
    assert [each.key for each in alternatives(moved)] == [each.key for each in alternatives(study)]


@pytest.mark.parametrize("text", ["T0=0.7; T1=0.3", "T0 = 70%, T1 = 30%"])
def test_routes_as_people_type_them(text):
    assert net_of(edited(load("petri-cell"), "places", {"P0": {"routes": text}})).places["P0"].routes == {
        "T0": 0.7,
        "T1": 0.3,
    }


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"name": "P0"}, "two places are called 'P0'"),
        ({"name": " "}, "give every place a name"),
        ({"name": "a.b"}, "cannot be a name"),
        ({"name": "T0"}, "a place is also called"),
        ({"delay": "gama(2,1)"}, "place 'P1': .*Did you mean 'gamma'"),
        ({"routes": "T2=0,5"}, "like T0=0.8"),
        ({"downtime": "3"}, "failures need both"),
        ({"x": None}, "needs both x and y"),
    ],
)
def test_bad_cells(cells, message):
    with pytest.raises(InputError, match=message):
        edited(load("petri-cell"), "places", {"P1": cells})


@pytest.mark.parametrize(
    ("fields", "message"),
    [("inputs: [b]", "there is no place 'b'"), ("inputs: [a], delay: TRIA(1,2,4)", ".*put quotes round")],
)
def test_bad_yaml_names_its_line(fields, message):
    with pytest.raises(InputError, match=f"the net, line 4: transition 't': {message}"):
        with_yaml(load("petri-cell"), f"places:\n  a: 1\ntransitions:\n  t: {{{fields}}}")


def test_arcs_on_the_canvas():
    study = connect(connect(load("petri-cell"), "P4", "T2"), "P4", "T2")
    assert net_of(study).transitions["T2"].inputs == {"P1": 1, "P4": 2}
    inhibited = net_of(with_arc(study, Link("P4", "T2"), {"weight": 3, "inhibitor": True})).transitions["T2"]
    assert (inhibited.inputs, inhibited.inhibitors) == ({"P1": 1}, {"P4": 3})
    assert net_of(disconnect(study, Link("P0", "T0"))).places["P0"].routes == {"T1": 0.2}
    with pytest.raises(InputError, match="cannot join two transitions"):
        connect(study, "T0", "T1")

"""The validation rules: each is broken alone, and named with its element."""

import pytest
from systems.petri_net.nets import activity, cell, net, run, workshop

from dss.common import limits
from dss.common.errors import InputError
from dss.sampling.notation import arena_text, parse_distribution
from dss.systems.petri_net.annotations import read_annotation
from dss.systems.petri_net.model import PetriNet
from dss.systems.petri_net.rules import violations

LOOP = {"transitions.T0.inputs": ["P0", "C"], "transitions.T2.outputs": ["P4", "C"]}
NO_PALLETS = {"places.P0": activity(1, routes={"T0": 0.8, "T1": 0.2})}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"transitions.T0.outputs": ["P4"]}, (1, "P1")),
        ({"places.P1.tokens": 1}, (1, "P1")),
        ({"places.P3.tokens": 0}, (2, "P3")),
        (LOOP | {"places.C": {"type": "C", "tokens": 1}}, (3, "C")),
        (LOOP | {"places.C": {"type": "C", "group": "Cards"}}, (3, "C")),
        (NO_PALLETS, (4, "")),
        ({"places.P0.tokens": 0}, (4, "P0")),
        ({"places.Store": {"type": "D", "tokens": 1}, "transitions.T4.outputs": ["P0", "Store"]}, (4, "Store")),
        ({"places.Spare": {"type": "B", "tokens": 1}}, (5, "Spare")),
        ({"transitions.T9": {}}, (5, "T9")),
        ({"transitions.T2.outputs": ["P4", "P4"]}, (6, "T2")),
        ({"transitions.T1.inputs": {"P0": 1, "P3": 2}}, (7, "T1")),
        ({"transitions.T3.outputs": {"P3": 1, "P4": 2}}, (8, "T3")),
        ({"places.P1.delay": None}, (9, "P1")),
        ({"places.P0.routes": {}}, (10, "P0")),
        ({"places.P0.routes.T0": 0.7}, (11, "P0")),
        ({"places.P0.routes": {"T0": 0.8, "T1": 0.1, "T4": 0.1}}, (11, "P0")),
        ({"places.P0.routes": {"T0": "Gear", "T1": "Shaft"}}, (11, "P0")),
        ({"places.P1.delay": 0, "places.P4.delay": 0}, (12, "T0")),
        ({"places.P3.delay": 1}, (13, "P3")),
        ({"transitions.T0.rate": 1}, (13, "T0")),
        ({"places.P0.capacity": 2}, (14, "P0")),
    ],
)
def test_each_rule(changes, expected):
    model = cell(changes)
    (found,) = violations(model)
    assert (found.rule, found.element) == expected
    assert found.element in found.message or found.rule == 3
    with pytest.raises(InputError, match=f"cannot be simulated.*Rule {found.rule}: "):
        run(model)


def test_sound_nets_break_no_rule():
    assert violations(cell()) == violations(workshop()) == violations(PetriNet.parameters()) == []


def test_every_violation_is_reported():
    model = cell({"places.P1.tokens": 1, "places.P2.tokens": 1, "places.P3.tokens": 0})
    assert [(each.rule, each.element) for each in violations(model)] == [(1, "P1"), (1, "P2"), (2, "P3")]


def test_an_ordinary_net_runs_with_a_loose_place():
    model = net({"a": 1, "Loose": 2}, {"t": ("a", "a", {"delay": 1})}, horizon=10.5)
    assert PetriNet().warnings(model) == ["Rule 5: place Loose has no arc. Connect it or remove it."]
    assert run(model)["firings"] == 10


def test_the_sources_annotations_with_any_spacing():
    text = "The machine\n#\n failures\n@timeON = GAMMA( 7,15 )\n @timeOFF=GAMMA(2, 3)\n#\n"
    assert cell({"places.P3": {"type": "B", "tokens": 1, "annotation": text}}).places["P3"].failures == (
        cell().places["P3"].failures
    )
    assert read_annotation("#\ndecide=probability\n@T0=0.8\n@T1 = .2\n#") == {"routes": {"T0": 0.8, "T1": 0.2}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#\ndelay = EXPO(1)", "does not close"),
        ("#\ndelai = 1\n#", "line 2.*Did you mean 'delay'"),
        ("delay = __import__('os')", "not a number or a distribution"),
        ("delay = GAMMA(7)", r"GAMMA\(scale, shape\)"),
        ("@T0=1", "belongs below"),
    ],
)
def test_bad_annotations(text, message):
    with pytest.raises(InputError, match=message):
        read_annotation(text)


@pytest.mark.parametrize(
    ("text", "mean"),
    [("EXPO(1.1)", 1.1), ("GAMMA(7,15)", 105), ("ERLA(2,3)", 6), ("LOGN(5,2)", 5), ("WEIB(2,1)", 2), ("2.5", 2.5)],
)
def test_arenas_conventions(text, mean):
    assert parse_distribution(text).expected() == pytest.approx(mean)
    assert arena_text(parse_distribution(text)) == text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"transitions.T0.inputs": ["P00"]}, "transition 'T0': there is no place 'P00'. Did you mean 'P0'"),
        ({"transitions.P1": {}}, "a place is also called 'P1'"),
        ({"transitions.T0.inputs": {"P0": 0.5}}, "whole number"),
        ({"warm_up": 160}, "nothing to measure"),
        ({"places": dict.fromkeys(map(str, range(limits.NET_NODES)))}, "the limit is 5,000"),
    ],
)
def test_what_cannot_be_drawn_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        cell(changes)

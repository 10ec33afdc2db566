"""Reading and writing PNML: dialects, refusals by name, round trips, and damaged files."""

import re

import pytest
from systems.petri_net.nets import cell, net, pnml, workshop

from dss.common import limits
from dss.common.errors import InputError
from dss.systems.petri_net.diagram import diagram
from dss.systems.petri_net.pnml_reader import read_net
from dss.systems.petri_net.pnml_writer import write_pnml

NODES = '<place id="p"><initialMarking><text>2</text></initialMarking></place><transition id="t"/>'
ARC = '<arc id="a" source="p" target="t">{}</arc>'
PLAIN = NODES + ARC.format("")


def ordinary():
    transitions = {
        "Füllen": ([], {"Bin & <co>": 2}, {"rate": 0.5, "infinite_server": True, "inhibitors": {"Out": 3}}),
        "Move": ("Bin & <co>", "Out", {"weight": 2.5, "priority": 0}),
        "Clear": ("Out", [], {"delay": "ERLA(1,2)"}),
    }
    return net({"Bin & <co>": {"tokens": 1, "capacity": 4}, "Out": 0}, transitions)


@pytest.mark.parametrize("make", [cell, workshop, ordinary])
def test_round_trip(make):
    model = make()
    read = read_net(write_pnml(model, "A & B"), "net.pnml")
    assert (read.net.model_dump(), read.title, read.notes) == (model.model_dump(), "A & B", ())
    assert read.net.layout.items() >= model.layout.items()


def test_public_nets_survive_export_and_can_be_drawn(reference):
    for path in (reference / "public" / "petri").glob("*ml"):
        model = read_net(path.read_bytes(), path.name).net
        assert read_net(write_pnml(model, "net"), "net.pnml").net.model_dump() == model.model_dump()
        drawn = {node.name for node in diagram(model).nodes}
        assert drawn == {*model.places, *model.transitions}


@pytest.mark.parametrize(
    "data",
    [
        pnml(f"<page id='1'>{NODES}<page id='2'>{ARC.format('')}</page></page>"),
        pnml(PLAIN).replace(b"<pnml>", b'<pnml xmlns="http://www.pnml.org/version-2009/grammar/pnml">'),
        re.sub(rb"<(/?)", rb"<\1x:", pnml(PLAIN)).replace(b"<x:pnml>", b'<x:pnml xmlns:x="urn:net">'),
        pnml(PLAIN.replace("<text>2</text>", "<value>Default,2</value>")),
        pnml(NODES + '<page id="2"><referencePlace id="r" ref="p"/><arc source="r" target="t"/></page>'),
        ('<?xml version="1.0" encoding="UTF-8"?>' + pnml(PLAIN).decode()).encode("utf-16"),
    ],
)
def test_dialects(data):
    assert read_net(data, "net.xml").net == read_net(pnml(PLAIN), "net.xml").net


@pytest.mark.parametrize("kind", ['<type value="inhibitor"/>', '<type value="inhibition"/>'])
def test_pipes_inhibitor_arcs(kind):
    transition = read_net(pnml(NODES + ARC.format(kind)), "net.xml").net.transitions["t"]
    assert (transition.inputs, transition.inhibitors) == ({}, {"p": 1})


@pytest.mark.parametrize(
    "doctype",
    ['<!DOCTYPE pnml [<!ENTITY x "text">]>', '<!DOCTYPE pnml [<!ENTITY x SYSTEM "beside.txt">]>'],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_entities_are_refused(doctype, encoding, tmp_path, monkeypatch):
    (tmp_path / "beside.txt").write_text("private")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=r"net\.xml: XML entities are refused"):
        read_net((doctype + pnml(PLAIN + "<name><text>&x;</text></name>").decode()).encode(encoding), "net.xml")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pnml(NODES + ARC.format('<type value="reset"/>')), "reset arcs are not supported"),
        (pnml(PLAIN, 'type="http://www.pnml.org/version-2009/grammar/symmetricnet"'), "coloured"),
        (pnml(PLAIN.replace("<text>2</text>", "<value>Red,1,Blue,1</value>")), r"colours \(Blue and Red\)"),
        (pnml(NODES + ARC.format("<inscription><value>#(p)</value></inscription>")), "Expressions are not"),
        (pnml('<transition id="t"><rate><value>2*#(p)</value></rate></transition>'), "Expressions are not"),
        (pnml('<transition id="t"><condition/></transition>'), "guards"),
        (pnml('<transition id="t"><delay><interval/></delay></transition>'), "firing intervals"),
        (pnml(NODES + '<arc source="p" target="q"/>'), "no node with the id 'q'"),
        (pnml(NODES + '<arc source="p" target="p"/>'), "must join a place and a transition"),
        (pnml(NODES + '<referencePlace id="r" ref="r"/><arc source="r" target="t"/>'), "never lead to a real one"),
        (pnml(NODES + NODES), "two nodes have the id 'p'"),
        (pnml(PLAIN)[:-9], "not well-formed XML"),
        (pnml(""), "no places or transitions"),
        (b"<html/>", "no <net>"),
        (b" ", "it is empty"),
    ],
)
def test_refusals_name_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read_net(data, "net.xml")


def test_what_is_left_out_or_assumed_is_named():
    body = PLAIN + '<labels/><toolspecific tool="nupn"/><place id="a.b"><finalMarking/></place>'
    notes = " ".join(read_net(pnml(body), "net.xml").notes)
    for words in ("text notes", "'nupn'", "'finalmarking'", "'a.b' is now 'a_b'", "assumes a rate of 1"):
        assert words in notes


def test_limits():
    with pytest.raises(InputError, match="limit of 10 MB"):
        read_net(b" " * (limits.NET_BYTES + 1), "net.xml")
    with pytest.raises(InputError, match="the limit is 5,000"):
        read_net(pnml("".join(f'<place id="p{n}"/>' for n in range(limits.NET_NODES + 1))), "net.xml")
    assert read_net(pnml("<page>" * 5000 + PLAIN + "</page>" * 5000), "net.xml").net.arc_count == 1

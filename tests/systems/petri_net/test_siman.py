"""SIMAN files, against the source's example and for their own consistency. None is run: that needs Arena."""

import re

import pytest
from systems.petri_net.nets import activity, cell, net, workshop

from dss.common.errors import InputError
from dss.systems.petri_net.model import PetriNet
from dss.systems.petri_net.siman import write_siman


def statements(text):
    """Each statement's label, keyword and operands."""
    code = " ".join(line.strip() for line in text.decode("ascii").splitlines() if not line.startswith(";"))
    *parts, rest = code.split(";")
    assert not rest.strip()
    return [re.fullmatch(r"\s*(\d+\$)?\s*([A-Z]+)[,:]\s*(.*)", part).groups() for part in parts]


def awkward_names():
    places = {"a": {"type": "D", "tokens": 1, "arrivals": 3}, "A": activity(1), "机": activity(1), "器": activity(2)}
    places |= {name: {"type": "B", "tokens": 1} for name in ("m:1", "M(1")}
    return net(places, {"t": (["a", "m:1", "M(1"], "A"), "T": ("A", ["机", "m:1", "M(1"]), "u": ("机", {"器": 3})})


def test_penarroya_casado_rosell_example():
    files = write_siman(cell(), "Example")
    blocks = statements(files[".mod"])
    assert " ".join(f"{label or ''}{keyword}" for label, keyword, _ in blocks) == (
        "1$CREATE 2$ASSIGN 3$BRANCH 4$DELAY 5$QUEUE 7$SEIZE 6$DELAY 9$DELAY 8$DELAY 11$RELEASE 10$DELAY "
        "12$DUPLICATE ASSIGN DISPOSE"
    )
    operands = {label: text for label, _, text in blocks}
    assert operands["3$"] == "1: With,0.8,4$,Yes: With,0.2,5$,Yes"
    assert operands["7$"] == "2,Other: Resource P3,1:NEXT(8$)"
    assert operands["6$"].startswith("EXPO(1.1)") and operands["12$"] == "1,3$"
    elements = {keyword: text for _, keyword, text in statements(files[".exp"])}
    assert " ".join(elements) == "PROJECT FAILURES RESOURCES REPLICATE VARIABLES ENTITIES QUEUES DSTATS"
    assert elements["FAILURES"] == "Failure 0,Count(GAMMA(7,15),GAMMA(2,3))"
    assert "Capacity(1)" in elements["RESOURCES"] and "FAILURE(Failure 0,Ignore)" in elements["RESOURCES"]
    assert elements["REPLICATE"].startswith("10,,HoursToBaseTime(160),Yes,Yes,,,,24,Hours")
    assert all(b"not been run in Arena" in text for text in files.values())


@pytest.mark.parametrize("make", [cell, workshop, awkward_names, PetriNet.parameters])
def test_every_block_is_reached_and_every_name_declared(make):
    files = write_siman(make(), 'A "title"; with marks')
    blocks = statements(files[".mod"])
    labels = [label for label, _, _ in blocks if label]
    targets = {target for _, _, text in blocks for target in re.findall(r"\d+\$", text)}
    assert len(set(labels)) == len(labels) and targets <= set(labels)
    falls_through = False
    for label, keyword, text in blocks:
        assert keyword in ("CREATE", "MATCH") or label in targets or falls_through
        assert not (falls_through and (keyword == "CREATE" or label in targets))
        falls_through = keyword not in ("BRANCH", "DISPOSE", "MATCH") and not re.search("NEXT|DETACH", text)
    assert not falls_through
    declared = [
        segment.split(",")[0].strip()
        for _, keyword, text in statements(files[".exp"])
        if keyword in ("RESOURCES", "VARIABLES", "ENTITIES", "QUEUES")
        for segment in text.split(":")
    ]
    name = r"(?:Resource|Entity|Tokens|Create|Dispose|Seize|Scan|Match|Batch) [\w .]*\w"
    assert {found for _, _, text in blocks for found in re.findall(name, text)} == set(declared)
    assert len({each.casefold() for each in declared}) == len(declared)


def test_the_extensions():
    files = write_siman(workshop(), "Workshop")
    text = "\n".join(f"{keyword} {operands}" for file in files.values() for _, keyword, operands in statements(file))
    for expected in (
        "CREATE 1,EXPO(2),Entity Gear:EXPO(2):NEXT",
        "If,Tokens Gears < 4,",
        "If,Entity.Type==Entity Shaft,",
        "SCAN Tokens Pack < 3",
        "SCAN Tokens Card >= 1 && MR(Resource Lathe) - NR(Resource Lathe) >= 1",
        "Tokens Card=Tokens Card - 1",
        "Match Join.Queue2:DETACH",
        "COMBINE 2,First",
        "MX(0,NORM(0.5,0.1))",
        "0.1+0.4*BETA(2,3)",
        "DISC(0.5,0.1,1,0.2)",
        "Time(20,1)",
        "MinutesToBaseTime(100),Yes,Yes,MinutesToBaseTime(10)",
    ):
        assert expected in text


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"places.P3.tokens": 0}, "cannot be exported to SIMAN.*Rule 2"),
        ({"transitions.T9": {"inputs": "P3", "outputs": "P2"}}, "no job fires: T9"),
        ({"places.P1.capacity": 2, "transitions.T0.priority": 2}, "priorities together with"),
        ({"places": {"a": 1}, "transitions": {"t": {"inputs": "a"}}}, "needs a typed net"),
    ],
)
def test_what_cannot_be_translated_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        write_siman(cell(changes), "Example")

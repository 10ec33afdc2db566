"""Any net file, annotation or table cell gives a result or an `InputError`."""

import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from systems.petri_net.nets import cell, workshop

from dss.common.errors import InputError
from dss.systems.petri_net.analysis import analyse
from dss.systems.petri_net.pnml_reader import read_net
from dss.systems.petri_net.pnml_writer import write_pnml
from dss.systems.petri_net.rows import node_of
from dss.systems.petri_net.schema import read_fields

pytestmark = pytest.mark.fuzz

WOPED = """<pnml><net id="n"><place id="p"/>
<transition id="t"><toolspecific tool="WoPeD"><time>3</time><timeUnit>1</timeUnit></toolspecific></transition>
<arc source="p" target="t"><toolspecific tool="WoPeD"><probability>1.0</probability></toolspecific></arc>
</net></pnml>"""
SAMPLES = [
    *(write_pnml(make(), "net").decode() for make in (cell, workshop)),
    *(path.read_text() for path in sorted((Path(__file__).parent / "files").iterdir())),
    WOPED,
]
NUMBERS = ["", "-1", "0", "1", "1e999", "1e300", "1e-300", "nan", "inf", "1.5", "9" * 30, "²", "1,5"]
WORDS = ["true", "p0", "t0", "#", "D", ".", "a,b", "[0,inf)", "LOGNORMAL", "GAMMA", "IMMEDIATE", "800;900", "0;0"]
VALUE = re.compile(r'(?<=>)[^<>\n]+(?=<)|(?<==")[^"]*|(?<=[(,=])[\d.]+')
junk = st.sampled_from(NUMBERS + WORDS) | st.text(max_size=6)
calls = st.builds(
    "{}({})".format,
    st.sampled_from(["EXPO", "GAMMA", "UNIF", "TRIA", "NORM", "LOGN", "ERLA", "WEIB", "POIS", "BETA", "EMPI", "x"]),
    st.lists(st.sampled_from(NUMBERS), max_size=4).map(",".join),
)


@st.composite
def damaged(draw):
    """A good file with some values replaced, or lines dropped or repeated."""
    text = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        if draw(st.integers(0, 3)) and (spans := [found.span() for found in VALUE.finditer(text)]):
            start, end = draw(st.sampled_from(spans))
            text = text[:start] + draw(junk | calls) + text[end:]
        else:
            lines = text.split("\n")
            lines[draw(st.integers(0, len(lines) - 1))] *= draw(st.sampled_from([0, 2]))
            text = "\n".join(lines)
    return text.encode()


@given(damaged() | st.binary(max_size=60))
def test_files(data):
    try:
        net = read_net(data, "net.pnml").net
    except InputError as error:
        assert error.where == "net.pnml" and len(error.message) < 500
    else:
        assert analyse(net, 30).headline()
        assert read_net(write_pnml(net, "net"), "again.pnml").net.arc_count == net.arc_count


KEYS = ["delay", "arrivals", "decide", "failures", "group", "@timeON", "@timeOFF", "@by", "@T0", "@"]
lines = st.builds("{} = {}".format, st.sampled_from(KEYS), junk | calls | st.sampled_from(["probability", "type"]))


@given(st.lists(lines | st.sampled_from(["#", "failures"]), max_size=6).map("\n".join))
def test_annotations(text):
    with suppress(InputError):
        net = read_fields({"places": {"P": {"annotation": text}}})
        assert read_fields(net.written()) == net


CELLS = st.lists(junk | calls | st.sampled_from(["=", ";", ",", "P", "T0", "%"]), max_size=5).map("".join)


@given(st.sampled_from(["delay", "routes", "inputs"]), CELLS)
def test_table_cells(column, text):
    with suppress(InputError):
        node = node_of({column: text})
        sections = {"places": {"P": 0}, "transitions": {"T0": node}} if column == "inputs" else {"places": {"P": node}}
        net = read_fields(sections)
        assert read_fields(net.written()) == net

"""Other tools' PNML: what changes a net's behaviour is read rightly or refused by name, and never dropped."""

import json
from pathlib import Path

import pytest
from scipy import stats
from systems.petri_net.nets import cell, pnml, replications

from dss.common.errors import InputError
from dss.study.model_files import read_model_file
from dss.systems.petri_net.pnml_reader import read_net
from dss.systems.petri_net.siman import write_siman

FILES = Path(__file__).parent / "files"
TAPAAL, GUARDED, TIMED = (
    (FILES / name).read_text() for name in ("tapaal-arcs.xml", "prom-guard.pnml", "prom-timed.pnml")
)


def read(text):
    return read_net(text if isinstance(text, bytes) else text.encode(), "net.xml")


def simple(place="", transition="", arc="", more=""):
    """One arc from p to t. Each part is attributes, or children if it starts with <."""

    def element(tag, own, part):
        return f"<{tag} {own}>{part}</{tag}>" if part.startswith("<") else f"<{tag} {own} {part}/>"

    parts = [("place", 'id="p"', place), ("transition", 'id="t"', transition), ("arc", 'source="p" target="t"', arc)]
    return pnml("".join(element(*each) for each in parts) + more)


def tool(name, body):
    return f'<toolspecific tool="{name}" version="1">{body}</toolspecific>'


def prom(**properties):
    return tool("StochasticPetriNet", "".join(f'<property key="{k}">{v}</property>' for k, v in properties.items()))


def woped(time, unit=1, more=""):
    return tool("WoPeD", f"<time>{time}</time><timeUnit>{unit}</timeUnit><orientation>1</orientation>{more}")


def test_tapaals_arcs_and_marking(cli):
    code, out, _ = cli("net", FILES / "tapaal-arcs.xml", "--json")
    assert code == 0 and json.loads(out).items() >= {"arcs": 3, "states": 2, "deadlocks": 1}.items()


def test_tapaals_newer_files():
    body = """<place id="a" name="Stock" initialMarking="5" invariant="&lt; inf" positionX="30" positionY="60"/>
        <transition id="t" name="Use" urgent="false" distribution="constant" value="2.0" angle="0" positionX="9"
        positionY="9"/><arc source="a" target="t" type="timed" inscription="[0,inf)" weight="W"/>
        <arc source="t" target="a" type="normal" inscription="1" weight="3"/>
        <arc source="a" target="t" type="tapnInhibitor" inscription="[0,inf)" weight="9"/>"""
    around = '<constant name="W" value="2"/><feature isStochastic="false"/><net id="off" active="false"/>'
    net = read(f'<pnml>{around}<net id="n">{body}</net></pnml>').net
    use = net.transitions["Use"]
    assert (use.inputs, use.outputs, use.inhibitors) == ({"Stock": 2}, {"Stock": 3}, {"Stock": 9})
    assert (net.places["Stock"].tokens, net.layout["Stock"]) == (5, (30, 60))


def test_a_guard_that_is_always_true_is_no_guard():
    assert read(GUARDED.replace("(sum&lt;=500.0)", "true")).net.arc_count == 2


def test_proms_timing_is_simulated():
    imported = read(TIMED)
    times = replications(imported.net, 60)["time_to_deadlock"]
    assert stats.kstest(times, stats.uniform(20, 20).cdf).pvalue > 0.01
    assert "no timing" not in " ".join(imported.notes)


@pytest.mark.parametrize(
    ("kind", "numbers", "mean"),
    [
        ("EXPONENTIAL", "4.0", 4),
        ("DETERMINISTIC", "2.5", 2.5),
        ("GAMMA", "2;3", stats.gamma(2, scale=3).mean()),
        ("LOGNORMAL", "0;0.5", stats.lognorm(0.5).mean()),
        ("BETA", "2;6", 0.25),
    ],
)
def test_proms_distributions(kind, numbers, mean):
    timing = prom(distributionType=kind, distributionParameters=numbers)
    net = read(simple(transition=timing, more=prom(timeUnit="minutes", executionPolicy="race (enabling memory)"))).net
    assert (net.transitions["t"].delay.expected(), net.time_unit) == (pytest.approx(mean), "minutes")


def test_proms_immediate_transitions():
    found = read(simple(transition=prom(distributionType="IMMEDIATE", priority=3, weight=0.2))).net.transitions["t"]
    assert (found.timed, found.priority, found.weight) == (False, 3, 0.2)


def test_wopeds_times_come_in_one_unit():
    more = f'<transition id="u">{woped(2, 2)}</transition><transition id="v">{woped(0)}</transition>'
    net = read(simple(transition=woped(30), more=more)).net
    delays = [each.delay and each.delay.expected() for each in net.transitions.values()]
    assert (net.time_unit, delays, net.transitions["v"].timed) == ("minutes", [30, 120, None], False)


def test_wopeds_probabilities_decide_an_untimed_choice():
    arc = '<arc source="p" target="u">' + tool("WoPeD", "<probability>0.2</probability>") + "</arc>"
    file = simple(arc=tool("WoPeD", "<probability>0.8</probability>"), more=f'<transition id="u"/>{arc}')
    assert [each.rate for each in read(file).net.transitions.values()] == [0.8, 0.2]


def test_a_marking_inside_a_token():
    marked = simple(place="<initialMarking><token><value>3</value></token></initialMarking>")
    assert read(marked).net.places["p"].tokens == 3


RIVAL = '<transition id="u"/><arc source="p" target="u"/>'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GUARDED, "transition 'pay': guards"),
        (TAPAAL.replace('"[0,inf)" source="Waiting"', '"[2,5]" source="Waiting"'), r"intervals .*\[2,5\]"),
        (TAPAAL.replace("&lt; inf", "&lt;= 4"), "place 'Waiting': age invariants"),
        (TAPAAL.replace("inputArc", "transportArc"), "transport arcs"),
        (TAPAAL.replace('name="Enter"', 'urgent="true"'), "'urgent'"),
        (TAPAAL.replace("<pnml>", '<pnml><shared-place name="Inside"/>'), "shared places"),
        (TAPAAL.replace("<pnml>", '<pnml><feature isStochastic="true"/>'), "stochastic timed-arc"),
        (TAPAAL.replace("inhibitorArc", "readArc"), "<readarc> arcs"),
        (TIMED.replace("UNIFORM", "HISTOGRAM"), "histogram times"),
        (TIMED.replace("20.0;40.0", "40.0;20.0"), "not the numbers of a uniform time"),
        (simple(more=prom(executionPolicy="global preselection")), "execution policy 'global preselection'"),
        (simple(transition=woped(5), more=RIVAL), "a choice between transitions that take time"),
        (simple(transition=woped(5, more='<transitionResource roleName="clerk"/>')), "waits for a role"),
        (simple(transition=woped(0, more="<subprocess>true</subprocess>")), "subprocesses"),
        (simple(transition=tool("Yasper", "<processingTime><mean>3</mean></processingTime>")), "'processingtime'"),
        (simple(transition=tool("Oris", '<property id="timing" eft="1" lft="2"/>')), "'eft' .* tool 'Oris'"),
        (simple(transition='delay="4"'), "'delay'"),
        (simple(transition="<type><text>XOR</text></type>"), "'type'"),
        (simple(transition="<rate><text>2</text></rate><delay><text>3</text></delay>"), "also a rate"),
        (simple(arc="<weight><text>2</text></weight>"), "'weight'"),
        (simple(arc="<name><text>2</text></name>" + tool("ProM", "")), "in ProM is its weight"),
        (simple(arc="<inscription><structure><numberof/></structure></inscription>"), "written with <structure>"),
        (simple(place='tokens="2"'), "'tokens'"),
        (simple(place="<initialMarking>1</initialMarking>" * 2), "given twice"),
        (simple(more='<page id="t"><net/></page>'), "subnets"),
    ],
    ids=lambda value: "" if len(value) > 50 else None,
)
def test_what_would_change_the_behaviour_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_harmless_is_only_noted():
    drawn = tool("org.pnml.tool", '<tokengraphics><tokenposition x="1" y="2"/></tokengraphics>')
    more = '<finalmarkings><marking><place idref="p"><text>1</text></place></marking></finalmarkings>'
    imported = read(simple(place=drawn, transition='colour="red" urgent="false"', more=more))
    assert imported.net == read(simple()).net
    assert all(words in " ".join(imported.notes) for words in ("'colour' attributes", "'finalmarkings'"))


@pytest.mark.parametrize("suffix", [".mod", ".exp"])
def test_siman_is_written_but_not_read(suffix, cli, tmp_path):
    data, refusal = write_siman(cell(), "Cell")[suffix], "SIMAN file. Weighpoint writes that format but does not read"
    for name in (f"cell{suffix}", "cell.txt", "cell.pnml"):
        (tmp_path / name).write_bytes(data)
        code, _, err = cli("net", tmp_path / name)
        assert code == 2 and refusal in " ".join(err.split())
    with pytest.raises(InputError, match=refusal):
        read_model_file(data, f"cell{suffix}")

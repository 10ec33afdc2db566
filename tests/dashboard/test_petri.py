"""The Petri net page, from editing the example to importing another net and running it."""

from drawing import Canvas, level, seek
from playwright.sync_api import expect

from dss.systems.petri_net.pnml_reader import read_net
from dss.systems.petri_net.studies import net_of
from dss.workspace.store import Store

TAP = b"""<pnml><net id="n"><name><text>Dripping *tap*</text></name><place id="Sink"/><transition id="Drip"/>
<arc id="a" source="Drip" target="Sink"/><labels/></net></pnml>"""


def test_edit_play_analyse_export_and_import(serve, visit, tmp_path):
    tab = visit(f"{serve('petri-cell').url}/petri")
    expect(tab.answer).to_contain_text("5 places, 5 transitions and 12 arcs. It breaks no rule")

    tab.tab("Tables").edit_cell(3, 0, "Mill").edit_cell(3, 2, 0).sees("Resource Mill starts with no tokens")
    tab.tab("Import and export")
    expect(tab.button("SIMAN")).to_be_disabled()

    tab.tab("YAML")
    box = tab.main.locator("textarea")
    text = box.input_value()
    assert "[P0, Mill]" in text
    tab.fill("The net as YAML", text.replace("type: B", "type: B\n    tokns: 1")).sees("Did you mean 'tokens'")
    assert "tokns" in box.input_value()
    tab.fill("The net as YAML", text.replace("type: B", "type: B\n    tokens: 1"))
    expect(tab.answer).to_contain_text("It breaks no rule")

    tab.tab("Token game").sees("At the start, T0 and T1 can fire")
    tab.click("Fire T1").sees("After 1 step, T0 and T3 can fire")
    Canvas(tab).select("T0")
    tab.sees("So far: T1, T0.").click("Step back").sees("So far: T1.")

    tab.tab("Analysis").sees("reaches 16 states and cannot deadlock").sees("P2 + Mill = 1")
    tab.choose("Option", "Second machine").sees("P2 + Mill = 2")

    tab.tab("Import and export").sees("not been run in Arena")
    assert "Resource Mill,1" in tab.download("SIMAN MOD", tmp_path).read_text()
    assert "Mill" in read_net(tab.download("PNML", tmp_path).read_bytes(), "net.pnml").net.places

    (file := tmp_path / "cut.pnml").write_bytes(TAP[:-5])
    tab.upload(file).sees("not well-formed XML")
    (file := tmp_path / "tap.pnml").write_bytes(TAP)
    tab.upload(file).sees("left out: text notes").click("Open as a new study").sees("Dripping *tap*")
    tab.tab("Analysis").sees("The net is unbounded")


def test_draw_a_net_from_an_empty_canvas_and_run_it(serve, visit, tmp_path):
    (study := tmp_path / "net.yaml").write_text("model: petri_net\nrun: {replications: 2}\n")
    tab = visit(f"{serve(study).url}/petri")
    canvas = Canvas(tab).tool("Clear")
    tab.sees("The drawing is empty")
    canvas.add("place", 0.2, 0.5).add("transition", 0.5, 0.2).add("place", 0.8, 0.5)
    expect(canvas.node("P2").locator(".wp-fault")).to_be_visible()
    tab.sees("place P2 has no arc").fill("Name", "<b>Busy</b>")
    canvas.tool("Add transition").click(0.5, 0.8).connect("P1", "T1", "<b>Busy</b>", "T2")
    canvas.tool("Connect").select("T2")
    canvas.select("P1").page.keyboard.press("Escape")
    expect(canvas.board.locator(".wp-fault")).to_have_count(0)
    canvas.select("P1").fill("Tokens", 1)
    canvas.select("T1").fill("Delay", "3").sees("Not saved yet").fill("Rate", "")
    canvas.select("T2").fill("Rate", "").fill("Delay", "1")

    canvas.connect("P1", "<b>Busy</b>").tab.sees("cannot join two places")
    canvas.connect("P1", "T2").select_link("P1", "T2").press("Inhibitor")
    expect(canvas.link("P1", "T2")).to_have_attribute("data-style", "inhibitor")
    canvas.select("T2").page.keyboard.press("Delete")
    expect(canvas.board.locator(".wp-link")).to_have_count(2)
    tab.rest().page.keyboard.press("Control+z")
    expect(canvas.board.locator(".wp-link")).to_have_count(5)
    assert tab.rest().accessibility_faults(".wp-canvas") == []

    before = net_of(Store().study(Store().current())).layout
    canvas.move("T1", 0.5, 0.35)
    net = net_of(Store().study(Store().current()))
    assert net.layout["T1"][1] > before["T1"][1] and net.layout | {"T1": before["T1"]} == before
    assert read_net(tab.tab("Import and export").download("PNML", tmp_path).read_bytes(), "a.pnml").net == net

    tab.go("2 Simulate").click("Run").go("Replay")
    seek(tab, 39.5)  # A cycle takes 4 hours, and the token is away from P1 for the last of them.
    assert [level(tab, name) for name in ("P1", "<b>Busy</b>", "T1", "T2")] == [0, 1, 10, 9]

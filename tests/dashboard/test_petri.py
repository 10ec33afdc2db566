"""The Petri net page, from editing the example to importing another net and running it."""

from playwright.sync_api import expect

from dss.systems.petri_net.pnml_reader import read_net

TAP = b"""<pnml><net id="n"><name><text>Dripping *tap*</text></name><place id="Sink"/><transition id="Drip"/>
<arc id="a" source="Drip" target="Sink"/><labels/></net></pnml>"""


def test_edit_play_analyse_export_and_import(serve, visit, tmp_path):
    tab = visit(f"{serve('petri-cell').url}/petri")
    expect(tab.answer).to_contain_text("5 places, 5 transitions and 12 arcs. It breaks no rule")

    tab.edit_cell(3, 0, "Mill").edit_cell(3, 3, 0).sees("Resource Mill starts with no tokens")
    tab.tab("Import and export")
    expect(tab.button("SIMAN MOD")).to_be_disabled()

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
    green = tab.main.locator('.scatterlayer path.point[style*="fill: rgb(0, 158, 115)"]').first
    green.hover(force=True)
    expect(tab.main.locator(".hoverlayer")).to_contain_text("T0")
    tab.page.mouse.down()
    tab.page.mouse.up()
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
    tab.go("2 Simulate").click("Run").sees("Firings")

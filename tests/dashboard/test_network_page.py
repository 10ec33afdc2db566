"""A whole process model typed into the tables, or drawn on the canvas, with no study file written by hand."""

from drawing import Canvas, level, seek
from playwright.sync_api import expect

from dss.simulation.runner import trace_run
from dss.study.alternatives import alternatives
from dss.systems.process.editor.edits import network_of
from dss.workspace.store import Store

NEW = -1


def test_no_edit_of_a_network_is_lost(serve, visit, tmp_path):
    study = tmp_path / "clinic.yaml"
    study.write_text("model: queue_network\n")
    tab = visit(f"{serve(study).url}/network", height=1400)
    tab.sees("The bottleneck is 'reception', which is 75% utilised")

    def type_in(name, *cells):
        tab.tab(name)
        for cell in cells:
            tab.edit_cell(*cell)

    type_in("Stations", (0, 0, "desk"), (0, 1, 1), (NEW, 0, "lab"), (2, 2, "uniform 2 to 4"))
    tab.sees("Station 'desk' is overloaded").sees("Nobody reaches 'lab'")
    type_in("Stations", (0, 1, "Shortest", 1), (0, 3, 8, 1), (1, 5, 15, 1))
    type_in("Sources", (NEW, 0, "urgent"), (1, 1, "exp 30"), (1, 2, 0))
    type_in("Routes", (NEW, 0, "urgent"), (2, 1, "desk"), (NEW, 0, "specialist"), (3, 1, "lab"), (1, 3, 20))
    type_in("Periods and rosters", (NEW, 0, "late"), (0, 3, 2), (1, 3, 3))
    type_in("Stations", (NEW, 0, "lab", 5), (0, 1, "urgent", 5), (0, 2, 1, 5))
    tab.tab("Horizon and measures").fill("Horizon (minutes)", 600).fill("Warm", 60)
    tab.fill("Target wait", 4).go("Simulate").go("Process model").tab("Stations")

    assert [row[:3] for row in tab.cells()[:3]] == [
        ["desk", "2, 3", "exponential, mean 3"],
        ["specialist", "1", "gamma, mean 5, cv 0.5"],
        ["lab", "1", "uniform, low 2, high 4"],
    ]
    assert "overloaded" not in tab.text
    network = network_of(Store().study(Store().current()))
    desk, specialist, lab = network.stations.values()
    urgent = network.sources["urgent"]
    assert (urgent.gap.expected(), urgent.priority, urgent.to) == (30, 0, {"desk": 1})
    assert (desk.to, specialist.to) == ({"specialist": 0.2}, {"lab": 1})
    assert (desk.discipline, desk.queue_limit, specialist.patience.expected()) == ("shortest", 8, 15)
    assert (network.period_names[1], lab.service_of("urgent").expected()) == ("late", 1)
    assert (network.horizon, network.warm_up, network.target_wait) == (600, 60, 4)


def test_draw_a_process_from_an_empty_canvas_and_watch_it_run(serve, visit, tmp_path):
    (file := tmp_path / "shop.yaml").write_text("model: process\nrun: {replications: 2}\n")
    tab = visit(f"{serve(file).url}/network")
    canvas = Canvas(tab).tool("Clear")
    canvas.add("source", 0.15, 0.5).add("station", 0.45, 0.5)
    tab.fill("Name", "saw").fill("Service time", "uniform 1 to 2")
    canvas.add("station", 0.8, 0.5).add("resource", 0.6, 0.15).add("stock", 0.45, 0.8)
    tab.press("Reordering").fill("Reorder point", 20).sees("Not saved yet").fill("Order up to", 100)
    canvas.connect("source 1", "saw", "station 1").connect("resource 1", "saw").connect("stock 1", "saw")
    canvas.select_link("resource 1", "saw").choose("Use", "Seizes")
    expect(canvas.node("saw").locator(".wp-fault")).to_be_visible()
    canvas.connect("station 1", "resource 1").select("resource 1").fill("Servers", 2)
    expect(canvas.board.locator(".wp-fault")).to_have_count(0)

    tab.go("2 Simulate").click("Run").go("Replay")
    study = Store().study(Store().current())
    trace = trace_run(study, alternatives(study)[0])[1]
    stocks, visits = trace.table("stocks"), trace.table("visits")
    for time in (61.5, 1900):
        assert level(seek(tab, time), "stock 1") == stocks[stocks["time"] <= time]["level"].iloc[-1] < 100
    tab.main.get_by_role("button", name="Longest wait").click()
    time = visits["arrived"][(visits["started"] - visits["arrived"]).idxmax()]
    waiting = visits.query("station == 'saw' and arrived <= @time and started > @time")
    expect(tab.main.locator(".wp-count[data-waiting=true]").first).to_have_text(f"{len(waiting)} waiting")

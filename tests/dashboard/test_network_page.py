"""A whole network typed into the tables, with no study file written by hand."""

from dss.systems.process.editor.edits import network_of
from dss.workspace.store import Store

NEW = -1


def test_no_edit_of_a_network_is_lost(serve, visit, tmp_path):
    study = tmp_path / "clinic.yaml"
    study.write_text("model: queue_network\n")
    tab = visit(f"{serve(study).url}/network", height=1400)
    tab.sees("The busiest station is 'reception', which gets 75%")

    def type_in(name, *cells):
        tab.tab(name)
        for cell in cells:
            tab.edit_cell(*cell)

    type_in("Stations", (0, 0, "desk"), (0, 1, 1), (NEW, 0, "lab"))
    tab.sees("Station 'desk' is overloaded: it gets 150%").sees("Not saved yet: Station 'lab': give its service time")
    tab.edit_cell(2, 2, "uniform 2 to 4").sees("Nobody reaches 'lab'")
    type_in("Sources", (NEW, 0, "urgent"), (1, 1, "exp 30"), (1, 2, 0))
    type_in("Routes", (NEW, 0, "specialist"), (3, 1, "lab"), (2, 2, 20))
    type_in("Queues and breakdowns", (0, 1, "Shortest"), (0, 2, 8), (1, 4, 15))
    type_in("Periods and rosters", (NEW, 0, "late"), (0, 3, 2), (1, 3, 3))
    type_in("Exceptions by class", (NEW, 0, "lab"), (0, 1, "urgent"), (0, 2, 1))
    tab.tab("Horizon and target").fill("Horizon", 600).fill("Warm", 60)
    tab.fill("Target wait", 4).go("Simulate").go("Queueing network").tab("Stations")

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

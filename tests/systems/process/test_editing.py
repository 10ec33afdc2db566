"""The network's tables, edited as the page edits them."""

import pytest

import dss
from dss.dashboard.widgets.editing import WAS
from dss.study.checks import check
from dss.study.loading import from_document
from dss.systems.process.editor import edits as edits
from dss.systems.process.editor import rows as rows
from dss.systems.process.editor.times import read_time, time_text

TABLES = {
    "sources": (edits.with_sources, ["name", "gap", "priority"]),
    "stations": (edits.with_stations, ["name", "servers", "service", "up_time"]),
    "routes": (edits.with_routes, ["from", "to", "share", "source"]),
    "exceptions": (edits.with_exceptions, ["station", "source", "service", "patience"]),
    "periods": (edits.with_periods, None),
}
FITTED = {"distribution": "gamma", "mean": 1.23456789, "cv": 0.3333333}


@pytest.fixture
def clinic():
    return from_document(
        {
            "model": "queue_network",
            "parameters": {
                "sources": {
                    "walk-in": {"gap": 5, "to": {"desk": 0.75, "to": 0.25}},
                    "urgent": {"gap": 30, "to": "desk"},
                },
                "stations": {
                    "desk": {
                        "service": FITTED,
                        "to": {"to": 1 / 3},
                        "by_class": {"urgent": {"to": {}, "service": FITTED}},
                    },
                    "to": {"service": 2, "servers": [1, 2]},
                },
            },
            "options": [
                {"name": "More", "parameters": {"stations.to.servers": [2, 3], "stations.desk.to": "to"}},
                {"name": "Quick", "parameters": {"stations.desk.by_class.urgent.service": 1}},
            ],
            "criteria": [{"name": "StudyView.Wait", "value": {"better": "lower"}, "swing": 1}],
            "limits": [{"metric": "to.wait", "at_most": 9}],
            "screening": {"factors": {"stations.to.service": {"low": 1, "high": 2}}, "response": "to.wait"},
        }
    )


def edited(study, table, cells=None, add=(), delete=()):
    change, columns = TABLES[table]
    shown = getattr(rows, table)(edits.network_of(study))
    columns = columns or list(shown[0])
    shown = [{key: row[key] for key in columns} for row in shown]
    kept = [row | (cells or {}).get(index, {}) | {WAS: row} for index, row in enumerate(shown) if index not in delete]
    study = change(study, kept + [dict.fromkeys([*columns, WAS]) | row for row in add])
    check(study)
    return study


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (" 2.5 ", 2.5),
        ("Exp 3", {"distribution": "exponential", "mean": 3}),
        ("uniform 2 to 5", {"distribution": "uniform", "low": 2, "high": 5}),
        ("triangular(1,2,6)", {"distribution": "triangular", "low": 1, "mode": 2, "high": 6}),
        ("gamma cv=.5, 5", {"distribution": "gamma", "mean": 5, "cv": 0.5}),
        ("beta 2 3", {"distribution": "beta", "a": 2, "b": 3}),
        ("erlang 120000 3", {"distribution": "erlang", "mean": 120000, "shape": 3}),
        ("weibull 2 1e-5", {"distribution": "weibull", "shape": 2, "scale": 1e-5}),
        ("empirical 1; 2.5", {"distribution": "empirical", "values": [1, 2.5]}),
    ],
)
def test_a_time_is_read_as_typed_and_as_shown(text, written):
    assert read_time(text) == written
    assert dss.quantity(read_time(time_text(dss.quantity(written)))) == dss.quantity(written)


@pytest.mark.parametrize(
    "text", ["2,5", "3 hours", "exponential 3 hours", "exponential 2,5", "gamma 5", "e 1", "normal 5 cv 1", "1/3", ","]
)
def test_an_unclear_time_is_never_guessed(text):
    with pytest.raises(dss.InputError):
        read_time(text)


@pytest.mark.parametrize("table", TABLES)
def test_cells_that_are_not_touched_keep_their_exact_values(clinic, table):
    before, after = edits.network_of(clinic), edits.network_of(edited(clinic, table))
    assert after.sources == before.sources
    assert after.stations["to"] == before.stations["to"]
    desk = after.stations["desk"]
    assert (desk.servers, desk.to, desk.routes_of("urgent")) == (1, {"to": pytest.approx(1 / 3, abs=1e-11)}, {})
    assert desk.service.written() == desk.service_of("urgent").written() == FITTED


def test_everything_follows_a_renaming(clinic):
    study = edited(clinic, "stations", {0: {"name": "front"}, 1: {"name": " lab "}})
    study = edited(study, "sources", {1: {"name": "ambulance"}})
    assert edits.network_of(study).sources["walk-in"].to == {"front": 0.75, "lab": 0.25}
    assert [option.parameters for option in study.options] == [
        {"stations.lab.servers": [2, 3], "stations.front.to": "lab"},
        {"stations.front.by_class.ambulance.service": 1},
    ]
    assert (study.criteria[0].metric, study.limits[0].metric) == ("front.wait", "lab.wait")
    assert (list(study.screening.factors), study.screening.response) == (["stations.lab.service"], "lab.wait")


def test_what_refers_to_a_deleted_station_goes_with_it(clinic):
    study = edited(clinic, "stations", delete=[1])
    assert edits.network_of(study).sources["walk-in"].to == {"desk": 1}
    assert (study.options[0].parameters, study.limits, study.screening) == ({"stations.desk.to": {}}, (), None)
    with pytest.raises(dss.InputError, match=r"criterion 'StudyView\.Wait' is measured there"):
        edited(clinic, "stations", delete=[0])


def test_rosters_limits_and_the_search_follow_the_periods():
    study = edited(dss.load("restaurant"), "periods", delete=[0], add=[{"name": "22:00", "sources.customers": 10}])
    network = edits.network_of(study)
    assert network.sources["customers"].arrivals_per_period[-2:] == (30, 10)
    assert study.options[2].parameters["stations.counter.servers"] == [4, 6, 6, 6, 4, 4, 6, 6, 6, 4, 4, 4]
    assert [limit.metric for limit in study.limits[1:]] == [f"period_{n}.within_target" for n in range(1, 12)]
    assert study.search.parameters["stations.counter.servers.2"].low == 5


def test_a_source_goes_from_steady_to_periods_and_back(clinic):
    study = edited(clinic, "periods", {1: {"sources.walk-in": 20}})
    sources = edits.network_of(study).sources
    assert (sources["walk-in"].arrivals_per_period, sources["urgent"].gap.written()) == ((12, 20), 30)
    assert edits.network_of(edited(study, "sources", {0: {"gap": "5"}})).sources == edits.network_of(clinic).sources


def test_a_route_with_no_share_takes_the_rest(clinic):
    added = [{"from": "to", "to": rows.OUT, "share": 90}, {"from": "to", "to": "desk"}]
    assert edits.network_of(edited(clinic, "routes", add=added)).stations["to"].to == {"desk": 0.1}


@pytest.mark.parametrize(
    ("table", "cells", "message"),
    [
        ("stations", {"service": "gama 1 2"}, "Station 'desk', service time: .* Did you mean 'gamma'"),
        ("stations", {"service": "-1"}, "Station 'desk', service time: a duration cannot be negative"),
        ("stations", {"service": " "}, "Station 'desk': give its service time"),
        ("stations", {"servers": "1.5"}, "Station 'desk', servers: write a whole number"),
        ("stations", {"servers": "1 2 3"}, "same length"),
        ("stations", {"up_time": "100"}, "and a repair time"),
        ("stations", {"name": "to"}, "two stations"),
        ("stations", {"name": "urgent"}, "already names a source"),
        ("stations", {"name": "Dr. Lee"}, "full stop"),
        ("sources", {"name": None}, "give every source a name"),
        ("sources", {"gap": None}, "Source 'walk-in': give the time between"),
        ("routes", {"share": 50}, "from 'walk-in' add up to 75%"),
        ("routes", {"to": "to"}, "go the same way"),
        ("routes", {"to": rows.OUT}, "goes to a station"),
        ("exceptions", {"source": None}, "choose a station and a class"),
        ("periods", {"name": ""}, "give every period a name"),
    ],
)
def test_a_bad_cell_is_refused_in_the_words_of_the_table(clinic, table, cells, message):
    with pytest.raises(dss.InputError, match=message):
        edited(clinic, table, {0: cells})

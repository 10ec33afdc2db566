"""The process model's tables, edited as the page edits them."""

from functools import partial

import pytest

import dss
from dss.dashboard.widgets.editing import WAS
from dss.study.checks import check
from dss.study.loading import from_document
from dss.systems.process.editor import cells, columns, edits, link_edits, rows
from dss.systems.process.parameters import Resource, Source, Station, Stock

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
            "criteria": [{"name": "Desk.Wait", "value": {"better": "lower"}, "swing": 1}],
            "limits": [{"metric": "to.wait", "at_most": 9}],
            "screening": {"factors": {"stations.to.service": {"low": 1, "high": 2}}, "response": "to.wait"},
        }
    )


def edited(study, table, cells=None, add=(), delete=()):
    network = edits.network_of(study)
    if table in rows.FIELDS:
        shown, change = rows.parts(network, table), partial(edits.with_parts, section=table)
    else:
        shown = getattr(rows, table)(network)
        change = getattr(link_edits if table in ("routes", "uses") else edits, f"with_{table}")
    kept = [row | (cells or {}).get(index, {}) | {WAS: row} for index, row in enumerate(shown) if index not in delete]
    study = change(study, kept + [dict.fromkeys([*(shown or add)[0], WAS]) | row for row in add])
    check(study)
    return study


@pytest.fixture
def works():
    """A model that uses every kind of link and expression."""
    parameters = {
        "constants": {"limit": 3},
        "resources": {"crane": {"up_time": 50, "repair_time": 2, "repair_needs": "fitter"}, "fitter": {}, "bay": {}},
        "stocks": {"paint": {"initial": 9, "reorder": {"below": 2, "up_to": 9, "lead_time": FITTED}}},
        "sources": {
            "jobs": {"gap": 5, "set": {"saw": FITTED, "due": "now + paint"}, "to": {"shortest": ["saw", "drill"]}},
            "tests": {"population": 2, "route": ["drill", "saw, big", "drill"]},
        },
        "stations": {
            "saw": {
                "service": "saw * limit",
                "seize": "bay",
                "to": [{"if": "queue(saw) > limit", "to": "spray"}, {"if": "saw.queue > 9"}, {"to": {"drill": 0.5}}],
            },
            "drill": {"service": 1, "needs_any": ["crane", "fitter"], "priority": "due"},
            "spray": {"takes": {"paint": FITTED}, "needs": {"crane": 1}, "release": "bay", "split": ["drill", "saw"]},
            "saw, big": {"service": 1, "gives": {"paint": "limit / 2"}},
        },
        "stretches": {"sawing": {"start": "saw", "end": "spray", "if": "level(paint) > 0"}},
    }
    return from_document(
        {
            "model": "process",
            "parameters": parameters,
            "uncertainties": {"stocks.paint.initial": {"low": 5, "high": 9}},
            "options": [{"name": "Now"}, {"name": "Strict", "parameters": {"constants.limit": 1}}],
        }
    )


@pytest.mark.parametrize("table", [*rows.FIELDS, "routes", "uses", "exceptions", "constants"])
def test_cells_that_are_not_touched_keep_their_exact_values(works, table):
    assert edits.network_of(edited(works, table)) == edits.network_of(works)


@pytest.mark.parametrize("table", ["stations", "routes", "exceptions", "periods"])
def test_exceptions_by_class_outlast_other_edits(clinic, table):
    desk = edits.network_of(edited(clinic, table)).stations["desk"]
    assert (desk.servers, desk.to, desk.routes_of("urgent")) == (1, {"to": pytest.approx(1 / 3, abs=1e-11)}, {})
    assert desk.service.written() == desk.service_of("urgent").written() == FITTED


def test_every_field_has_a_column(works):
    in_other_tables = {"to", "split", "by_class", "reorder", *rows.RESOURCE_USES, *rows.STOCK_USES}
    for section, schema in {"sources": Source, "stations": Station, "resources": Resource, "stocks": Stock}.items():
        shown = [key for keys in columns.GROUPS[section].values() for key in keys]
        assert set(shown) == rows.FIELDS[section].keys() >= schema.model_fields.keys() - in_other_tables
    assert columns.of_part(edits.network_of(works), "sources", ["gap"])["gap"].label.endswith("(minutes)")


@pytest.mark.parametrize(
    ("key", "text", "written"),
    [
        ("service", " 2.5 ", 2.5),
        ("service", "Exp 3", {"distribution": "exponential", "mean": 3}),
        ("service", "UNIF(2, 5)", {"distribution": "uniform", "low": 2, "high": 5}),
        ("service", "p +1", "p +1"),
        ("service", "max(size, 2)", "max(size, 2)"),
        ("set", "a = 2; b = a == 2;", {"a": 2, "b": "a == 2"}),
        ("route", "saw, big, saw;drill", ["saw, big", "saw", "drill"]),
        ("servers", "Unlimited", "unlimited"),
        ("arrivals_per_period", "12, 30 1.5", [12, 30, 1.5]),
    ],
)
def test_cells_as_people_type_them(key, text, written):
    assert cells.written(key, text, ["saw", "saw, big", "drill"]) == written


@pytest.mark.parametrize("text", ["2,5", "3 hours", "exponential 3 hours", "exponential 2,5", "gamma 5", "size *", ","])
def test_an_unclear_time_is_never_guessed(text):
    with pytest.raises(dss.InputError):
        cells.written("service", text)


def test_expressions_follow_a_renaming_but_an_attribute_of_that_name_stays(works):
    study = edited(works, "stations", {0: {"name": "band saw"}})
    study = edited(edited(study, "stocks", {0: {"name": "varnish"}}), "constants", {0: {"name": "most"}})
    network = edits.network_of(edited(study, "resources", {1: {"name": "mechanic"}}))
    saw, stretch = network.stations["band saw"], network.stretches["sawing"]
    assert [rule.condition for rule in saw.to] == ["queue('band saw') > most", "'band saw'.queue > 9", None]
    assert (saw.service, network.sources["jobs"].set["due"]) == ("saw * most", "now + varnish")
    assert (stretch.start, stretch.condition) == ("band saw", "level(varnish) > 0")
    assert network.sources["jobs"].to.shortest == ("band saw", "drill")
    assert network.stations["spray"].split == ("drill", "band saw")
    assert network.stations["drill"].needs_any == ("crane", "mechanic")
    assert network.resources["crane"].repair_needs == {"mechanic": 1}
    assert (study.options[1].parameters, list(study.uncertainties)) == (
        {"constants.most": 1},
        ["stocks.varnish.initial"],
    )


def test_links_and_stretches_go_with_a_station(works):
    network = edits.network_of(edited(works, "stations", delete=[1, 2]))
    assert (network.sources["jobs"].to.shortest, network.sources["tests"].route) == (("saw",), ("saw, big",))
    assert [rule.to for rule in network.stations["saw"].to] == [{}, {}, {}] and not network.stretches


def test_a_policy_of_reordering_comes_and_goes_whole(works):
    study = edited(works, "stocks", {0: {"below": None, "up_to": None}}, add=[{"name": "oil", "below": 1, "up_to": 4}])
    paint, oil = edits.network_of(study).stocks.values()
    assert (paint.reorder, oil.reorder.up_to) == (None, 4)
    with pytest.raises(dss.InputError, match="Stock 'paint': reordering needs both"):
        edited(study, "stocks", {0: {"lead_time": "3"}})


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
    with pytest.raises(dss.InputError, match=r"criterion 'Desk\.Wait' is measured there"):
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
        ("stations", {"servers": "1.5"}, "Station 'desk', servers: write a whole number"),
        ("stations", {"servers": "1 2 3"}, "same length"),
        ("stations", {"up_time": "100"}, "and a repair time"),
        ("stations", {"name": "to"}, "already a station"),
        ("stations", {"name": "urgent"}, "already names one of the sources"),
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

"""Each key of the language in a run that can be followed by hand, on both engines."""

import pytest
from systems.process.networks import exponential, run

from dss import Trace
from dss.common.validation import validate
from dss.models.variables import variables
from dss.systems.process.model import Process
from dss.systems.process.parameters import Network


def once(to, at=1, **given):
    return {"gap": at, "max_arrivals": 1, "to": to, **given}


CASES = {
    "two are taken together, and a later customer who needs one goes ahead": (
        {
            "resources": {"nurse": {"servers": 2}, "room": {}},
            "sources": {"a": once("chat"), "b": once("operate", 2), "c": once("chat", 3)},
            "stations": {
                "chat": {"needs": "nurse", "service": 4},
                "operate": {"needs": {"nurse": 2, "room": 1}, "service": 2},
            },
        },
        {"b.wait": 5, "c.wait": 0, "room.utilisation": 0.1, "nurse.utilisation": 12 / 40, "room.queue_length": 0.25},
    ),
    "the first that is free is used": (
        {
            "resources": {"senior": {}, "junior": {"cost_per_hour": 60}},
            "sources": {"a": {"population": 3, "to": "see"}},
            "stations": {"see": {"needs_any": ["junior", "senior"], "service": 4}},
        },
        {"junior.utilisation": 0.4, "senior.utilisation": 0.2, "wait_max": 4, "junior.full_share": 0.4, "cost": 20},
    ),
    "whoever gets a berth at that instant is towed before one who leaves": (
        {
            "resources": {"berth": {"servers": 2}, "tug": {}},
            "sources": {"ships": {"population": 3, "to": "wait"}},
            "stations": {
                "wait": {"seize": "berth", "to": "in"},
                "in": {"needs": "tug", "service": 1, "priority": 0, "to": "out"},
                "out": {"needs": "tug", "service": 1, "release": "berth"},
            },
        },
        {"wait.wait_max": 3, "in.wait": 1 / 3, "out.wait_max": 2, "berth.utilisation": 11 / 40},
    ),
    "interrupted work resumes": (
        {
            "sources": {"routine": once("desk"), "urgent": once("desk", 2, priority=0)},
            "stations": {"desk": {"service": 5, "preemptive": True}},
        },
        {"urgent.time_in_system": 5, "routine.time_in_system": 10, "routine.wait": 5, "desk.utilisation": 0.5},
    ),
    "a priority by attribute serves the earliest due date first": (
        {
            "sources": {
                "a": once("mill"),
                "b": once("mill", 2, set={"due": "now + 9"}),
                "c": once("mill", 3, set={"due": 4}),
            },
            "stations": {"mill": {"service": 4, "priority": "due"}},
        },
        {"c.wait": 2, "b.wait": 7},
    ),
    "a route may repeat": (
        {
            "sources": {"a": {"population": 1, "route": ["x", "y", "x"]}},
            "stations": {"x": {"service": 2, "to": "x"}, "y": {"service": 1}},
        },
        {"time_in_system": 5, "x.served": 2},
    ),
    "a counter ends a loop": (
        {
            "constants": {"coats": 3},
            "sources": {"a": once("paint")},
            "stations": {"paint": {"set": {"n": "n + 1"}, "service": "n", "to": [{"if": "n < coats", "to": "paint"}]}},
        },
        {"time_in_system": 6},
    ),
    "the last batch goes as it is": (
        {"sources": {"a": {"gap": 4, "to": "oven"}}, "stations": {"oven": {"batch": 3, "service": 2}}},
        {"served": 4, "oven.wait": (8 + 4 + 0 + 4) / 4, "oven.utilisation": 0.1, "clearing_time": 2},
    ),
    "an original counts once, and is lost if a piece is": (
        {
            "sources": {"a": {"gap": 1, "max_arrivals": 2, "to": "fork"}},
            "stations": {
                "fork": {"split": ["slow", "quick"]},
                "slow": {"service": 5, "queue_limit": 0, "to": "meet"},
                "quick": {"service": 0.5, "to": "meet"},
                "meet": {"join": 2},
            },
        },
        {"arrivals": 2, "served": 1, "lost": 1, "time_in_system": 5, "number_in_system": 5.5 / 20, "wait": 0},
    ),
    "steady use makes a saw-tooth": (
        {
            "sources": {"a": once("x")},
            "stations": {"x": {}},
            "stocks": {
                "coal": {
                    "initial": 10,
                    "use_rate": 2,
                    "order_cost": 7,
                    "reorder": {"below": 4, "up_to": 14, "lead_time": 2},
                }
            },
        },
        {"coal.level": 5, "coal.orders": 4, "coal.empty_share": 0, "coal.cost": 28, "cost": 28},
    ),
    "steady use runs into a backlog": (
        {
            "sources": {"a": once("x")},
            "stations": {"x": {}},
            "stocks": {"s": {"initial": 5, "use_rate": 1, "when_empty": "backlog"}},
        },
        {"s.level": 12.5 / 20, "s.backlog": 112.5 / 20, "s.empty_share": 0.75},
    ),
    "a sale is lost when the shelf is short": (
        {
            "sources": {"a": {"gap": 4, "to": "sale"}},
            "stations": {"sale": {"takes": {"shelf": 2}}},
            "stocks": {"shelf": {"initial": 5, "when_empty": "lose", "lost_cost": 3}},
        },
        {"served": 2, "lost": 2, "shelf.unmet": 4, "shelf.cost": 12, "shelf.level": (20 + 12 + 12) / 20},
    ),
    "a full stock holds up its maker, and one who waits for stock that never comes is unfinished": (
        {
            "sources": {"parts": {"population": 2, "to": "make"}, "orders": {"gap": 6, "to": "fit"}},
            "stations": {"make": {"service": 1, "gives": {"bin": 1}}, "fit": {"takes": {"bin": 1}}},
            "stocks": {"bin": {"capacity": 1}},
        },
        {"make.blocked": 0.2, "served": 4, "unfinished": 1, "bin.backlog": 0.1},
    ),
    "a storm stops all tugs from starting, and lets a tow end": (
        {
            "resources": {
                "tug": {"servers": 2, "up_time": 12, "repair_time": 4, "fail_together": True, "when_down": "finish"}
            },
            "sources": {"a": once("tow", 11), "b": once("tow", 13)},
            "stations": {"tow": {"needs": "tug", "service": 3}},
        },
        {"a.time_in_system": 3, "b.wait": 3, "tug.repairs": 1, "tug.down": 6 / 40},
    ),
    "two machines share a fitter": (
        {
            "resources": {"fitter": {}},
            "sources": {"a": once("mill")},
            "stations": {
                "mill": {"servers": 2, "service": 12, "up_time": 11, "repair_time": 3, "repair_needs": "fitter"}
            },
        },
        {"mill.repair_wait": 1.5, "time_in_system": 15, "fitter.utilisation": 0.3, "fitter.wait": 1.5},
    ),
    "without overtime, fewer must be busy than the roster allows": (
        {
            "period": 10,
            "sources": {"a": once("x", 8), "b": once("x", 9), "c": once("x", 11)},
            "stations": {"x": {"servers": [2, 1], "service": 4, "overtime": False}},
        },
        {"c.wait": 2},
    ),
    "a stop leaves out those who have not finished, but costs their waiting": (
        {
            "at_horizon": "stop",
            "sources": {"a": {"gap": 8, "group": 2, "to": "x", "waiting_cost_per_hour": 60}},
            "stations": {"x": {"service": 7}},
        },
        {"arrivals": 4, "served": 1, "unfinished": 3, "time_in_system": 7, "clearing_time": 0, "cost": 7 + 4 + 4},
    ),
    "one who never leaves counts each round as a stay": (
        {
            "sources": {"a": {"population": 2, "to": "x"}},
            "stations": {"x": {"service": 3, "to": "y"}, "y": {"service": 1, "to": "x"}},
        },
        {"served": 6, "time_in_system": (4 + 7 + 4 * 6) / 6, "number_in_system": 2, "clearing_time": 0},
    ),
}


@pytest.mark.parametrize("engine", Process.engines)
@pytest.mark.parametrize("name", CASES)
def test_by_hand(name, engine):
    written, expected = CASES[name]
    metrics = run({"horizon": 20} | written, engine=engine)
    assert {key: metrics[key] for key in expected} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("2 + 3 * x - 8 / 4", 15), ("-x % 3", 1), ("min(x, 9, 4) + max(k, 1)", 6),
        ("(1 < x <= 5) + (x != 5) + (not x)", 1),
        ("(x > 9 or k >= 2) + (x == 5 and 0)", 1), ("now + time + clock", 3), ("tank + level(tank) + tank.level", 18),
        ("free('the crew') + queue(\"the crew\") + present(s) + s.queue_length", 3), ("(k > 2 and 1 / 0 > 1) + 1", 1),
    ],
)  # fmt: skip
@pytest.mark.parametrize("engine", Process.engines)
def test_an_expression(expression, value, engine):
    written = {
        "constants": {"k": 2},
        "resources": {"the crew": {"servers": 3}},
        "stocks": {"tank": {"initial": 7, "use_rate": 1}},
    }
    written |= {"sources": {"a": once("s", set={"x": 5})}, "stations": {"s": {"service": expression}}}
    assert run(written, engine=engine)["time_in_system"] == pytest.approx(value)


def test_options_meet_the_same_amounts_and_work():
    def visits(servers):
        station = {"servers": servers, "service": exponential(2), "takes": {"s": exponential(1)}, "discipline": "lifo"}
        stocks = {"s": {"when_empty": "backlog", "reorder": {"below": 0, "up_to": 0}, "unit_cost": 1}}
        written = {"horizon": 200, "sources": {"a": {"gap": exponential(3), "to": "x"}}, "stocks": stocks}
        run(written | {"stations": {"x": station}}, trace=(trace := Trace()))
        return trace.table("visits")

    few, many = visits(1), visits(4)
    assert list(few["arrived"]) == list(many["arrived"]) and list(few["started"]) != list(many["started"])
    assert list(few["finished"] - few["started"]) == pytest.approx(list(many["finished"] - many["started"]))


def test_demand_scales_whole_gaps_exactly():
    gap = {"distribution": "integer", "low": 1, "high": 2}
    written = {"horizon": 30_000, "demand": 1.2, "sources": {"a": {"gap": gap, "to": "x"}}, "stations": {"x": {}}}
    assert run(written)["arrivals"] == pytest.approx(24_000, rel=0.01)


def test_a_trace_has_the_visits_and_the_stock():
    written, trace = CASES["steady use makes a saw-tooth"][0] | {"horizon": 6}, Trace()
    run(written, trace=trace)
    assert trace.table("stocks")[["time", "level"]].to_numpy().tolist() == [[0, 10], [5, 0], [5, 10], [6, 8]]
    assert trace.table("visits").to_numpy().tolist() == [["a 1", "a", "x", 1, 1, 1, 1, "served"]]
    assert [picture.title for picture in Process().pictures(validate(Network, written), trace)][-1] == "Stocks"


def test_every_number_can_be_varied():
    station = {"needs": {"r": 2}, "takes": {"s": 3}, "set": {"x": exponential(1)}, "service": "x * k"}
    station["to"] = [{"if": "x > k", "to": {"x": 0.25}}]
    written = {"sources": {"a": {"population": 2, "to": "x"}}, "stations": {"x": station}, "constants": {"k": 2}}
    written |= {"resources": {"r": {"servers": 2}}, "stocks": {"s": {"reorder": {"below": 1, "up_to": 5}}}}
    keys = set(variables(validate(Network, written | {"layout": {"x": [1, 2]}})))
    inside = {f"stations.x.{key}" for key in ("needs.r", "takes.s", "set.x.mean", "to.0.to.x")}
    assert keys >= inside | {"constants.k", "sources.a.population", "resources.r.servers", "stocks.s.reorder.below"}
    assert not any(key.startswith("layout") for key in keys)

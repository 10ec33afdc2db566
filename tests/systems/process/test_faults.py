"""Models that are refused when they are read, before they run, or while they run."""

import pytest
from systems.process.networks import exponential, run, single

from dss import InputError
from dss.common import limits
from dss.common.validation import validate
from dss.systems.process.faults import faults
from dss.systems.process.model import Process
from dss.systems.process.parameters import Network


def model(first="a", source=None, **given):
    """Each keyword is a station, unless the model has a key of that name."""
    stations = {key: value for key, value in given.items() if key not in Network.model_fields}
    return {
        "resources": {"berth": {}, "tug": {}},
        "sources": {"ships": {"gap": exponential(2), "to": first, "set": {"size": 1}} | (source or {})},
        "stations": stations,
    } | {key: value for key, value in given.items() if key not in stations}


@pytest.mark.parametrize(
    ("network", "place", "words"),
    [
        (single(1, service=1, to="dsek"), "stations.desk.to", "Did you mean 'desk'"),
        (single(1, service=1, to={"desk": 30}), "stations.desk.to.desk", "at most 1"),
        (single(1, service=1, to=["desk"]), "stations.desk.to", "name one station"),
        (single(1, service=1, servers=1.5), "stations.desk.servers", "whole number"),
        (single(1, service=1, servers=[1, -2]), "stations.desk.servers.1", "whole number"),
        (single(1, service=1, servers=[1, 2], period_names=list("abc")), "stations.desk.servers", "same length"),
        (single(1, service=1, up_time=5), "stations.desk", "repair_time"),
        (single(1, service=1, by_class={"vip": {}}), "stations.desk.by_class.vip", "no source 'vip'"),
        (single(1, service=1, warm_up=4000), "warm_up", "whole horizon"),
        (single(1, service=1e300), "stations.desk.service", "larger time unit"),
        (single(0, service=1), "sources.customers.gap", "above 0"),
        (single(None, service=1), "sources.customers", "either a gap"),
        ({"stations": {"a.b": {"service": 1}}}, "stations.a.b", "full stop"),
        ({"stations": {"customers": {"service": 1}}}, "stations.customers", "already names"),
        (model(a={"needs": "tugs"}), "stations.a.needs", "no resource 'tugs'. Did you mean 'tug'"),
        (model(a={"needs": "b"}, b={}), "stations.a.needs", "That is one of the stations"),
        (model(a={"takes": {"oil": 1}}), "stations.a.takes", "no stock 'oil'"),
        (model(a={"service": "exponential 3"}), "stations.a.service", "{distribution: exponential, mean: 3"),
        (model(a={"service": "__import__('os').getpid()"}), "stations.a.service", "is not allowed"),
        (model(a={"service": "mni(size, 2)"}), "stations.a.service", "Did you mean 'min'"),
        (model(a={"to": [{"if": "size = 1", "to": "a"}]}), "stations.a.to.0.if", "Compare with =="),
        (model(a={"to": [{"to": "a"}, {"if": "size", "to": "a"}]}), "stations.a.to.1", "never reached"),
        (
            model(a={}, stocks={"s": {"reorder": {"below": 5, "up_to": 2}}}),
            "stocks.s.reorder.up_to",
            "under the reorder",
        ),
    ],
)
def test_what_cannot_be_stored_is_refused_with_its_place(network, place, words):
    with pytest.raises(InputError, match=words) as caught:
        validate(Network, network)
    assert ".".join(map(str, caught.value.path)) == place


FORK = {"a": {"split": ["b", "c"]}, "b": {"service": 1, "to": "d"}}


@pytest.mark.parametrize(
    ("network", "place", "words"),
    [
        ({"sources": {}}, "sources", "has no sources"),
        (model(None, a={}), "sources.ships.to", "go nowhere"),
        ({"sources": {"x": {"gap": 1, "to": {"reception": 0.5}}}}, "sources.x.to", "add up to 1"),
        (model([{"if": "size", "to": "a"}], a={}), "sources.ships.to", "End with a rule"),
        (single(1, service=1, to="desk"), "stations.desk.to", "can never leave"),
        (single(1, service=0, to={"desk": 0.9999999}), "horizon", "over 20,000,000 services"),
        (single(1, service=1, servers=0), "stations.desk.servers", "has no servers"),
        (single(1, service=1, up_time=1e-9, repair_time=0), "horizon", "breakdowns"),
        (single(1e-320, service=1), "horizon", "Shorten the horizon"),
        (model(a={"seize": "berth"}), "stations.a.seize", "'berth' is seized at 'a' and never released"),
        (model(a={"seize": "berth", "to": {"b": 0.9}}, b={"release": "berth"}), "stations.a.seize", "leave from 'a'"),
        (model(a={"release": "berth"}), "stations.a.release", "no station seizes it"),
        (model(a={"needs": {"tug": 2}}), "resources.tug.servers", "needs 2 of 'tug', which has 1"),
        (model(a={"service": "sise"}), "stations.a.service", "Did you mean 'size'"),
        (model(a={"service": "queue(q)"}), "stations.a.service", "no station or resource 'q'"),
        (model(**FORK, c={"to": "d"}, d={"join": 3}), "stations.d.join", "can never fill: it waits for 3 pieces"),
        (model(**FORK, c={}, d={"join": 2}), "stations.d.join", "at most 1 piece of"),
        (model(a={"join": 2}), "stations.a.join", "can never fill"),
        (model(a={"split": ["a", "a", "b"]}, b={}), "stations.a.split", "multiply without end"),
        (model(a={"to": "b"}, b={"to": "a"}, at_horizon="stop"), "stations.b.to", "'a' and 'b' for ever, in no time"),
        (model(a={"needs": "tug", "up_time": 1, "repair_time": 1}), "stations.a.up_time", "no servers of its own"),
        (model(a={"batch": 4, "queue_limit": 3}), "stations.a.queue_limit", "can never gather"),
        (
            model(a={"seize": "berth", "to": "b"}, b={"batch": 2, "release": "berth"}),
            "stations.b.batch",
            "never gather",
        ),
        (model(a={"takes": {"s": 9}}, stocks={"s": {"capacity": 5}}), "stations.a.takes", "more at once than 's'"),
        (model(a={"to": "b"}, b={}, stretches={"t": {"start": "b", "end": "a"}}), "stretches.t.end", "nobody goes"),
    ],
)
def test_a_fault_names_its_place_and_stops_a_run(network, place, words):
    fault = faults(validate(Network, network))[0]
    assert (".".join(map(str, fault.path)), fault.node) == (place, [*place.split("."), None][1])
    with pytest.raises(InputError, match=words):
        run(network)


def test_the_command_gives_the_line_of_a_fault(cli, tmp_path):
    (study := tmp_path / "port.yaml").write_text("""model: process
parameters:
  resources: {berth: {}}
  sources: {ships: {gap: 1, to: quay}}
  stations:
    quay: {seize: berth, service: 0.5}
options: [{name: One}]
criteria: [{name: Time, metric: time_in_system, value: {better: lower}, swing: 1}]
""")
    code, _, error = cli("check", study)
    assert code == 2 and "6" in error.partition("port.yaml")[2][:12] and "never released" in error


CROSSED = {
    "a": {"seize": "berth", "service": 1, "to": "b"},
    "b": {"needs": "tug", "service": 1, "release": "berth"},
    "c": {"seize": "tug", "service": 1, "to": "d"},
    "d": {"needs": "berth", "service": 1, "release": "tug"},
}
DEADLOCK = (
    "1 of 'ships' at 'b' holds 'berth' and waits for 'tug'; 1 of 'ships' at 'd' holds 'tug' and waits for 'berth'"
)


@pytest.mark.parametrize("engine", Process.engines)
@pytest.mark.parametrize(
    ("network", "words"),
    [
        (model({"a": 0.5, "c": 0.5}, **CROSSED), DEADLOCK),
        (model({"a": 0.5, "c": 0.5}, **CROSSED, at_horizon="stop"), DEADLOCK),
        (model({"a": 0.5, "c": 0.5}, **CROSSED, horizon=50_000), DEADLOCK),
        (
            model(
                {"a": 0.5, "b": 0.5},
                a={"needs": "tug", "takes": {"s": 1}},
                b={"needs": "tug", "gives": {"s": 1}},
                stocks={"s": {}},
            ),
            "holds 'tug' and waits for stock in 's'",
        ),
        (model(a={"service": "size - 2"}), "stations.a.service: for one of 'ships' after .* it is -1"),
        (model(a={"set": {"x": "1 / x"}}), "stations.a.set.x: .* divides by zero"),
        (
            model(a={"seize": "berth", "to": [{"if": "size > 1", "to": "b"}]}, b={"release": "berth"}),
            "still held 'berth'",
        ),
        (model(**FORK, c={"to": {"d": 0.9}}, d={"join": 2}), "the join at 'd' can never fill for one of 'ships'"),
        (model(a={"needs": "tug", "service": 9}, horizon=50_000), "queue at 'a' ran away.* Add servers to 'tug'"),
        (model(a={"takes": {"s": 1}}, stocks={"s": {}}, horizon=50_000), "the queue for 's' ran away"),
        (model(source={"group": 2_000}, a={"servers": "unlimited", "service": 1}), "over 1,000 customers .* at 'a'"),
    ],
)
def test_a_run_that_cannot_go_on_says_why(network, words, engine, monkeypatch):
    monkeypatch.setattr(limits, "QUEUE_LENGTH", 600)
    monkeypatch.setattr(limits, "ENTITIES", 1_000)
    with pytest.raises(InputError, match=words):
        run(network, engine=engine)


def test_a_loop_that_takes_no_time_under_a_condition_is_named():
    with pytest.raises(InputError, match=r"time stands still after .* go round 'a' and 'b' in no time"):
        run(model(a={"to": "b"}, b={"to": [{"if": "size > 0", "to": "a"}]}))


def test_a_population_that_would_take_too_long_is_stopped():
    with pytest.raises(InputError, match="would have over 20,000,000 events"):
        run(model(source={"gap": None, "population": 5}, a={"service": 1e-6, "to": "a"}))

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.rolling_mill.coupling import Envelope, Message, Side, run_together
from dss.systems.rolling_mill.mill import Mill
from dss.systems.rolling_mill.model import RollingMill
from dss.systems.rolling_mill.parameters import ROLL_TYPES, MillParameters
from dss.systems.rolling_mill.shop import Shop

KEYS = [kind.key for kind in ROLL_TYPES]
AMPLE = {"spare_sets": dict.fromkeys(KEYS, 4), "work_grinders": 3, "texturing_machines": 3}


def mill(**parameters):
    return validate(MillParameters, {"horizon_weeks": 2, "warm_up_weeks": 0.5} | parameters)


def run(trace=None, **parameters):
    return RollingMill().replicate(mill(**parameters), Streams(1, 0), trace or Trace(on=False))


def intervals(metrics):
    return [metrics[f"{key}_interval_min"] for key in KEYS]


def minutes(usual):
    """Whole numbers make ties between the two sides common, and zero makes chains of replies within an instant."""
    return st.sampled_from([0, usual, 2 * usual, {"distribution": "exponential", "mean": usual}])


plants = st.fixed_dictionaries(
    {
        "horizon_weeks": st.just(0.6),
        "warm_up_weeks": st.just(0),
        "spare_sets": st.fixed_dictionaries(dict.fromkeys(KEYS, st.integers(0, 3))),
        "mill": st.sampled_from(["detailed", "simplified"]),
        "work_spares_start": st.sampled_from(["fresh", "worn"]),
        "intermediate_spares_start": st.sampled_from(["fresh", "worn"]),
        "work_grinders": st.integers(1, 2),
        "texturing_machines": st.integers(1, 2),
        "transfer_cars": st.integers(1, 2),
        "rack_sets": st.integers(1, 3),
        "entry_slots": st.sampled_from([8, 10, 40]),
        "exchange_slots": st.sampled_from([1, 8]),
        "grinder_slots": st.integers(0, 2),
        "car_trip_min": minutes(15),
        "crane_move_min": minutes(3),
        "loader_move_min": minutes(2),
        "texturing_min": minutes(20),
        "change_min": minutes(5),
    }
)


@pytest.mark.parametrize("threshold", [6.6, 10, 10.2])
def test_pedrielli_2012_change_intervals(threshold):
    metrics = run(change_threshold_percent=threshold, **AMPLE)
    # Large rolls last 6 minutes more and 6 less than their mean by turns, so a short run is a little off.
    assert intervals(metrics) == pytest.approx([432, 288, 3024.04, 1440], rel=5e-4)
    assert metrics["service_level_percent"] == pytest.approx(100)


@pytest.mark.parametrize("rules", [{"mill": "simplified"}, {"change_threshold_percent": 0, "coupled_changes": False}])
def test_without_change_rules_the_intervals_are_the_lives(rules):
    assert intervals(run(**rules, **AMPLE)) == pytest.approx([438, 288, 3228, 1452])


def test_intermediate_rolls_take_their_own_stands_work_rolls_with_them():
    lives = {"large_work": 400, "large_intermediate": 600, "small_work": 450, "small_intermediate": 9000}
    metrics = run(life_min=lives, change_threshold_percent=0, intermediate_grinders=3, **AMPLE)
    assert metrics["large_work_interval_min"] == pytest.approx(300, rel=0.02)  # 400, then 200, by turns.
    assert metrics["small_work_interval_min"] == pytest.approx(450)


def test_with_no_spare_the_mill_waits_for_one_round_trip_worked_by_hand():
    lives = dict.fromkeys(KEYS, 1e6) | {"small_intermediate": 1000}
    metrics = run(mill="simplified", life_min=lives, spare_sets=dict.fromkeys(KEYS, 0), horizon_weeks=30)
    # Car, crane, loader, two grindings in a row, loader, crane, car.
    trip = 15 + 3 + 2 + 2 * 120 + 2 + 3 + 15
    assert metrics["longest_stoppage_h"] * 60 == pytest.approx(trip)
    assert metrics["service_level_percent"] == pytest.approx(100 * 1000 / (1000 + trip), abs=0.1)


def test_texturing_obeys_the_utilisation_law():
    metrics = run(horizon_weeks=4, crane_move_min=0, **AMPLE)
    assert metrics["texturing_utilisation_percent"] == pytest.approx(100 * 35 * (8 / 432 + 2 / 288) / 3, rel=0.02)


def test_pedrielli_2012_stock_raises_service_and_the_simplified_mill_flatters_it():
    detailed, simplified = (
        [run(mill=detail, spare_sets=dict.fromkeys(KEYS, sets))["service_level_percent"] for sets in range(3)]
        for detail in ("detailed", "simplified")
    )
    assert detailed == sorted(detailed)
    assert simplified[1] > detailed[1]
    assert simplified[2] > detailed[2]


def test_pedrielli_2012_starting_short_of_work_rolls_hurts_and_the_effect_fades():
    def loss(weeks, **start):
        span = {"horizon_weeks": weeks, "warm_up_weeks": 0}
        return run(**span)["service_level_percent"] - run(**span, **start)["service_level_percent"]

    assert loss(1, work_spares_start="worn") > loss(3, work_spares_start="worn") > 0


def sides(plant):
    return [side(mill(**plant), Streams(1, 0), Trace(on=False)) for side in (Mill, Shop)]


@settings(max_examples=20)
@given(plants, st.randoms(use_true_random=False))
def test_any_engine_that_grants_stamps_in_order_gives_the_same_run(plant, chance):
    """As a federation does: stamp by stamp, with messages as bytes, and either side first at a shared stamp."""
    pair, first = sides(plant), chance.choice([0, 1])
    while (stamp := min(side.next_stamp() for side in pair)) < pair[0].end:
        first = 1 - first
        for index in (first, 1 - first):
            for envelope in pair[index].advance(stamp):
                pair[1 - index].post(Envelope.decode(envelope.stamp, envelope.encode()))
    assert pair[0].finish() | pair[1].finish() == run_together(*sides(plant))


@settings(max_examples=15)
@given(plants)
def test_rolls_are_conserved_and_nothing_deadlocks(plant):
    parameters, (stands, shop) = mill(**plant), sides(plant)
    run_together(stands, shop)
    for kind in ROLL_TYPES:
        sets = (kind in stands.life_left) + stands.racks[kind].free + stands.in_transit[kind]
        assert kind.batch * sets + shop.rolls[kind] == kind.batch * (1 + parameters.spares(kind))
    assert min(stands.env.peek(), shop.env.peek()) < float("inf")


def test_a_full_shop_blocks_the_worn_set_but_the_mill_rolls_on():
    roomy, cramped = run(), run(entry_slots=8, exchange_slots=1)
    assert roomy["blocked_min"] == 0 < cramped["blocked_min"]
    assert cramped["service_level_percent"] > 70


class Listener(Side):
    def __init__(self):
        super().__init__(mill())
        self.heard = []

    def metrics(self):
        return {}

    def receive(self, message):
        self.heard.append((round(self.env.now, 9), message.kind.key))


@pytest.mark.parametrize("rounding", [0, 1e-12])
def test_at_one_instant_local_events_come_first_and_then_arrivals_by_priority(rounding):
    sender, receiver = Listener(), Listener()
    for kind in reversed(ROLL_TYPES):
        sender.send(Message("rolls", kind, kind.batch), after_min=5)
    receiver.env.timeout(5 + rounding).callbacks.append(lambda _: receiver.heard.append((5, "local")))
    run_together(sender, receiver)
    assert receiver.heard == [(5, name) for name in ["local", *KEYS]]
    with pytest.raises(ValueError, match="before it is sent"):
        sender.send(Message("rolls", ROLL_TYPES[0], 8), after_min=-1)


def test_the_pictures_agree_with_the_metrics():
    plant, trace = {"warm_up_weeks": 1, "texturing_machines": 2, "wear_rate": 1.3}, Trace()
    metrics = run(trace, **plant)
    timeline, spares, service = RollingMill().pictures(mill(**plant), trace)
    assert {"Mill", "Texturing machine 2"} <= set(timeline.figure.layout.yaxis.ticktext)
    assert len(spares.figure.data) == 4
    assert service.figure.data[0].y[1] == pytest.approx(metrics["service_level_percent"])


def test_a_run_too_short_for_a_change_still_has_metrics_and_pictures():
    plant, trace = {"horizon_weeks": 0.01, "warm_up_weeks": 0}, Trace()
    assert run(trace, **plant)["service_level_percent"] == pytest.approx(100)
    assert len(RollingMill().pictures(mill(**plant), trace)) == 3


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"warm_up_weeks": 2}, "whole horizon"),
        ({"spare_sets": {"large_work": 20}}, "deadlock"),
        ({"life_min": {"large_work": 1}, "horizon_weeks": 26}, "too many rolls"),
    ],
)
def test_plants_that_cannot_run_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        run(**parameters)

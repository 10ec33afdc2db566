import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from dss.common.errors import InputError
from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.evacuation import Evacuation
from dss.systems.evacuation import kernel as k
from dss.systems.evacuation.crowd import Crowd
from dss.systems.evacuation.parameters import EvacuationParameters

TWO_DOORS = {"main": {"wall": "south"}, "second": {"wall": "north"}}


def run(replication=0, trace=None, **parameters):
    checked = validate(EvacuationParameters, parameters)
    return Evacuation().replicate(checked, Streams(1, replication), trace or Trace(on=False))


def sample(metric, replications, **parameters):
    return np.array([run(replication, **parameters)[metric] for replication in range(replications)])


def crowd_of(bodies, **parameters):
    return Crowd(validate(EvacuationParameters, {"people": len(bodies), **parameters}), Streams(1, 0), np.array(bodies))


def coasting(bodies, velocities, **parameters):
    """Bodies that wish for nothing, so that contacts are the only force."""
    crowd = crowd_of(bodies, time_step_s=2e-5, **parameters)
    crowd.physics = crowd.physics._replace(relaxation_s=math.inf)
    crowd.people[:, [k.VX, k.VY]] = velocities
    for _ in range(4):
        crowd.move()
    return crowd.people


@pytest.mark.parametrize("restitution", [0.2, 0.4, 0.9])
def test_two_discs_rebound_with_the_analytic_restitution(restitution):
    people = coasting([(4.7, 5, 0.25), (5.3, 5, 0.25)], [(1, 0), (-1, 0)], restitution=restitution)
    assert people[:, k.VX] == pytest.approx([-restitution, restitution], rel=0.01)


def test_a_disc_that_slides_along_a_wall_gets_coulombs_impulse_and_its_spin():
    (disc,) = coasting([(2, 0.3, 0.25)], [(3, -0.5)], restitution=1, friction=0.2)
    lost = 0.2 * 2 * 0.5
    assert disc[[k.VX, k.VY]] == pytest.approx([3 - lost, 0.5], rel=0.01)
    assert disc[k.SPIN] == pytest.approx(-2 * lost / 0.25, rel=0.02)


def test_a_glancing_blow_keeps_momentum_and_spins_both_discs_alike():
    people = coasting([(4.5, 5, 0.25), (5.1, 5.3, 0.25)], [(2, 0), (0, 0)])
    assert people[:, [k.VX, k.VY]].sum(axis=0) == pytest.approx([2, 0], abs=1e-9)
    assert people[0, k.SPIN] == pytest.approx(people[1, k.SPIN])
    assert abs(people[0, k.SPIN]) > 0.5


@pytest.mark.parametrize(("behaviour", "relaxation_s"), [("calm", 0.2), ("pushing", 0.5)])
def test_a_lone_walker_takes_the_analytic_time(behaviour, relaxation_s):
    crowd = crowd_of([(5, 8, 0.2)], behaviour=behaviour, wavering_deg=0, jostling_deg=0)
    for _ in range(80):
        crowd.steer()
        crowd.move()
    expected = optimize.brentq(lambda t: 1.3 * (t - relaxation_s * (1 - math.exp(-t / relaxation_s))) - 8, 0, 20)
    assert crowd.people[0, k.LEFT_AT] == pytest.approx(expected, abs=0.02)


def test_seyfried_2009_calm_flow_is_within_a_fifth_and_grows_with_width():
    measured = {0.8: 1.29, 0.9: 1.67, 1.0: 1.90, 1.1: 2.12, 1.2: 2.36}
    flows = [sample("flow_per_s", 3, exits={"main": {"width_m": width}}).mean() for width in measured]
    assert flows == pytest.approx(list(measured.values()), rel=0.2)
    assert flows == sorted(flows)


def test_lim_2012_the_exit_and_not_the_walking_speed_sets_the_time():
    usual = sample("time_all_s", 2).mean()
    assert sample("time_all_s", 2, speed_m_s=2.6).mean() > 0.7 * usual
    assert sample("time_all_s", 2, exits={"main": {"width_m": 2}}).mean() < 0.55 * usual


@pytest.mark.parametrize("behaviour", ["calm", "pushing"])
def test_halving_the_step_leaves_the_time_within_its_interval(behaviour):
    whole, half = (sample("time_all_s", 6, people=40, behaviour=behaviour, time_step_s=s) for s in (0.004, 0.002))
    assert stats.ttest_ind(whole, half).pvalue > 0.05


def test_pushing_presses_far_harder_than_walking_calmly():
    calm, pushing = run(), run(behaviour="pushing")
    assert pushing["peak_force_n"] > 3 * calm["peak_force_n"]
    assert calm["people_over_threshold"] == 0 < pushing["people_over_threshold"]
    assert pushing["people_remaining"] == 0


@settings(max_examples=15)
@given(
    behaviour=st.sampled_from(["calm", "pushing"]),
    speed=st.floats(1, 5),
    wall=st.sampled_from(["north", "east", "south", "west"]),
    position=st.floats(0.2, 0.8),
    width=st.floats(0.9, 2),
    angle=st.floats(0, 180),
)
def test_nobody_crosses_a_wall_or_an_obstacle_and_everyone_is_counted(behaviour, speed, wall, position, width, angle):
    layout = {
        "room_width_m": 7,
        "room_depth_m": 6,
        "exits": {"main": {"wall": wall, "position": position, "width_m": width}},
        "obstacles": {"desk": {"x_m": 3.5, "y_m": 3, "length_m": 2, "thickness_m": 0.3, "angle_deg": angle}},
    }
    parameters = validate(EvacuationParameters, {"people": 40, "behaviour": behaviour, "speed_m_s": speed, **layout})
    crowd = Crowd(parameters, Streams(1, 0))
    while crowd.inside.any() and crowd.time_s < 120:
        crowd.steer()
        crowd.move()
        x, y = crowd.people[:, [k.X, k.Y]].T
        assert crowd.room.clearance_m(x, y).min() > 0.05
        within = (x >= 0) & (x <= 7) & (y >= 0) & (y <= 6)
        assert (within == crowd.inside).all()
    assert not crowd.inside.any()


def test_the_cell_list_finds_every_pair_that_a_full_search_finds():
    crowd = Crowd(EvacuationParameters(people=200), Streams(1, 0))
    people, pairs = crowd.people, crowd._spare
    k.list_pairs(people, crowd._plan.solids, crowd._cells, crowd._pairs, pairs)
    listed = {(i, j) for i in range(200) for j in pairs.other[pairs.start[i] : pairs.start[i + 1]].tolist() if j >= 0}
    x, y, radius = people[:, [k.X, k.Y, k.RADIUS]].T
    near = np.hypot(x - x[:, None], y - y[:, None]) < radius + radius[:, None] + k.SKIN_M
    assert listed == set(map(tuple, np.argwhere(np.triu(near, 1)).tolist()))


def test_two_exits_share_the_crowd_and_a_blocked_one_takes_nobody():
    shared, blocked = Trace(), Trace()
    both = run(trace=shared, people=60, exits=TWO_DOORS)
    one = run(trace=blocked, people=60, exits=TWO_DOORS, blocked_exit="main")
    assert shared.table("departures")["exit"].value_counts().min() > 20
    assert list(blocked.table("departures")["exit"]) == ["second"] * 60
    assert both["time_all_s"] < 0.7 * one["time_all_s"]
    assert both["cost"] == one["cost"] == 2 * (8 + 6)


@pytest.mark.parametrize("trap", [{"blocked_exit": "main"}, {"exits": {"main": {"width_m": 0.3}}}])
def test_a_run_that_jams_ends_at_the_limit_and_says_how_many_remain(trap):
    trace = Trace()
    metrics = run(trace=trace, people=10, time_limit_s=20, **trap)
    assert (metrics["people_remaining"], metrics["time_all_s"], metrics["flow_per_s"]) == (10, 20, 0)
    pictures = Evacuation().pictures(validate(EvacuationParameters, {"people": 10, **trap}), trace)
    assert "10 people were left inside" in pictures[-1].caption


def test_tracing_changes_nothing_and_the_film_shows_everyone_to_scale():
    layout, trace = {"people": 30, "exits": {"<b>gate</b>": {"width_m": 1.5}}}, Trace()
    assert run(trace=trace, **layout) == run(**layout)
    film, forces, out = Evacuation().pictures(validate(EvacuationParameters, layout), trace)
    start = film.figure.frames[0].data[0].x[1:].reshape(30, -1)
    assert np.nanmax(start, axis=1) - np.nanmin(start, axis=1) == pytest.approx(2 * trace.kept["radii"], abs=1e-4)
    assert np.nanmax(forces.figure.data[0].z) > 0
    assert out.figure.data[0].y[-1] == 30
    assert "<b>" not in film.figure.layout.annotations[0].text


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"people": 251}, "at most 250 people"),
        ({"exits": {"main": {"position": 0}}}, "runs past the end"),
        ({"exits": {"a": {}, "b": {"position": 0.55}}}, "wall between them"),
        ({"obstacles": {"post": {"x_m": 11}}}, "outside the room"),
        ({"obstacles": {"stage": {"y_m": 5, "thickness_m": 12}}}, "found a place"),
        ({"blocked_exit": "mian"}, "no exit 'mian'"),
        ({"smallest_radius_m": 0.3}, "above the largest"),
        ({"stiffness_n_m": 1e7}, "time step below"),
        ({"time_step_s": 1e-5}, "could take minutes"),
    ],
)
def test_impossible_rooms_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        run(**parameters)

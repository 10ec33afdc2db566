"""State counts, invariants and classes, against the Model Checking Contest, hand counts and a naive search."""

import random

import numpy as np
import pytest
from systems.petri_net.nets import cell, net

from dss.systems.petri_net.analysis import analyse, timed_states
from dss.systems.petri_net.pnml_reader import read_net
from dss.systems.petri_net.structure import net_classes
from dss.systems.petri_net.token_game import TokenGame

# Places, transitions, states, edges, most tokens in a place and in a marking, deadlock, live.
CONTEST = {
    "Philosophers-PT-000005": (25, 25, 243, 945, 1, 10, True, False),
    "FMS-PT-00002": (22, 20, 3444, 16311, 3, 12, False, True),
    "GPPP-PT-C0001N0000000001": (33, 22, 10380, 42408, 11, 41, False, True),
    "SwimmingPool-PT-01": (9, 7, 89621, 450003, 20, 45, False, True),
}
# Places, transitions, immediate ones, untimed states and edges, timed states and tangible ones.
PIPE = {
    "classic_gspn": (3, 3, 0, 6, 9, 6, 6),
    "courier_protocol": (45, 34, 13, 47232, 206112, 29010, 11700),
    "dining_philosophers": (15, 10, 0, 11, 30, 11, 11),
    "gspn1": (5, 5, 3, 19, 48, 9, 3),
    "producer_consumer": (8, 6, 4, 36, 66, 26, 6),
    "readers_writers": (5, 4, 4, 5, 8, 5, 0),
    "simple_coloured_net": (2, 1, 1, 2, 1, 2, 1),
}


def public(reference, name):
    return read_net((reference / "public" / "petri" / name).read_bytes(), name).net


def test_every_public_net_is_listed(reference):
    assert {path.stem for path in (reference / "public" / "petri").glob("*ml")} == {*CONTEST, *PIPE}


@pytest.mark.parametrize("name", CONTEST)
def test_model_checking_contest_2023(reference, name):
    found = analyse(public(reference, f"{name}.pnml"))
    sizes = found.places, found.transitions, found.states, found.edges
    assert (*sizes, max(found.bounds.values()), found.most_tokens, found.deadlocks > 0, found.live) == CONTEST[name]


@pytest.mark.parametrize("name", PIPE)
def test_pipe_examples(reference, name):
    model = public(reference, f"{name}.xml")
    found, timed = analyse(model), timed_states(model)
    immediate = sum(not transition.timed for transition in model.transitions.values())
    counts = found.places, found.transitions, immediate, found.states, found.edges, len(timed), timed.tangible
    assert counts == PIPE[name]


def test_invariants_of_the_example():
    found = analyse(cell())
    assert found.invariants() == {
        "Place invariants": ["P0 + P1 + P2 + P4 = 3", "P2 + P3 = 1"],
        "Transition invariants": ["T0 + T2 + T4", "T1 + T3 + T4"],
    }
    # Three pallets over three places, or two while the machine has one.
    assert (found.states, found.deadlocks, found.live, found.reversible) == (10 + 6, 0, True, True)


def test_an_unbounded_net_stops_at_the_limit_and_says_so():
    found = analyse(net({"Clock": 1, "Pile": 0}, {"Tick": ("Clock", ["Clock", "Pile"])}), limit=500)
    assert (found.states, found.deadlocks, found.states_seen, found.unbounded) == (None, None, 500, ["Pile"])
    assert "unbounded" in found.headline() and "limit, after 500 states" in found.headline()


def test_a_large_bounded_net_is_not_called_unbounded():
    model = net({"Pile": {"capacity": 1000}}, {"Add": ([], "Pile")})
    assert analyse(model, limit=1000).unbounded == []
    assert analyse(model, limit=1001).states == 1001


def test_the_path_to_a_deadlock_can_be_played():
    places = {"Left": 1, "Right": 1, "Has left": 0, "Has right": 0}
    transitions = {
        "Take left": ("Left", "Has left"),
        "Take right": ("Right", "Has right"),
        "Eat left": (["Has left", "Right"], ["Left", "Right"]),
        "Eat right": (["Has right", "Left"], ["Left", "Right"]),
    }
    model = net(places, transitions)
    found, game = analyse(model), TokenGame(model)
    for name in found.deadlock_path:
        game.step(name)
    assert (found.deadlocks, game.status()) == (1, "After 2 steps, the net is deadlocked.")
    game.back()
    assert game.enabled() == ["Take right", "Eat left"]
    game.restart()
    assert game.marking == places


@pytest.mark.parametrize(
    ("transitions", "narrowest"),
    [
        ({"t": ("a", "b"), "u": ("a", "c"), "v": ("b", "a"), "w": ("c", "a")}, "state machine"),
        ({"t": ("a", ["b", "c"]), "u": (["b", "c"], "a")}, "marked graph"),
        ({"t": ("a", ["b", "c"]), "u": (["b", "c"], "a"), "v": ("a", "a")}, "free choice"),
        ({"t": (["a", "b"], "c"), "u": (["a", "b"], "c")}, "extended free choice"),
        ({"t": ("a", "c"), "u": (["a", "b"], "c")}, "asymmetric choice"),
        ({"t": ("a", "c"), "u": (["a", "b"], "c"), "v": ("b", "c")}, None),
        ({"t": ({"a": 2}, "b")}, None),
    ],
)
def test_murata_classes(transitions, narrowest):
    assert next(iter(net_classes(net(dict.fromkeys("abc"), transitions))), None) == narrowest


def random_net(chance):
    def arcs(most):
        return {place: chance.randint(1, 2) for place in chance.sample("abcd", chance.randint(0, most))}

    places = {name: {"tokens": chance.randint(0, 3), "capacity": chance.randint(3, 5)} for name in "abcd"}
    return net(places, {f"t{n}": {"inputs": arcs(2), "outputs": arcs(2), "inhibitors": arcs(1)} for n in range(4)})


def naive_markings(model):
    seen = [tuple(place.tokens for place in model.places.values())]
    dead = 0
    for state in seen:
        marking, stuck = dict(zip(model.places, state, strict=True)), True
        for t in model.transitions.values():
            after = {p: n - t.inputs.get(p, 0) + t.outputs.get(p, 0) for p, n in marking.items()}
            has_tokens = all(t.inputs.get(p, 0) <= n < t.inhibitors.get(p, 99) for p, n in marking.items())
            if has_tokens and all(n <= model.places[p].capacity for p, n in after.items()):
                stuck = False
                if tuple(after.values()) not in seen:
                    seen.append(tuple(after.values()))
        dead += stuck
    return np.array(seen), dead


def test_random_nets_with_inhibitors_and_capacities_agree_with_a_naive_search():
    chance, invariants = random.Random(1), 0
    for _ in range(100):
        model = random_net(chance)
        found, (markings, dead) = analyse(model), naive_markings(model)
        assert (found.states, found.deadlocks) == (len(markings), dead)
        assert list(found.bounds.values()) == markings.max(axis=0).tolist()
        for invariant in found.place_invariants:
            invariants += 1
            assert set(markings @ [invariant.weights.get(name, 0) for name in model.places]) == {invariant.tokens}
    assert invariants > 10

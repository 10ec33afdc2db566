"""The automatic layout, on drawn graphs and on cases whose picture is known."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from dss.models.diagram import Diagram, Link, Node
from dss.models.diagram_figure import figure
from dss.models.layout import bends, curve, laid_out, positions

STEP = (200, 120)


def graph(names, pairs):
    return Diagram([Node(name) for name in names], [Link(*pair) for pair in pairs])


@pytest.mark.parametrize("seed", range(25))
def test_no_node_overlaps_another_and_fixed_ones_stay(seed):
    chance = random.Random(seed)
    names = [f"n{number}" for number in range(chance.randint(1, 40))]
    pairs = {(chance.choice(names), chance.choice(names)) for _ in range(chance.randint(0, 60))}
    kept = chance.sample(names, chance.choice([0, len(names) // 4, len(names) * 3 // 4]))
    fixed = {name: (37 + 200 * (index % 5), 120 * (index // 5)) for index, name in enumerate(kept)}
    drawn = laid_out(graph(names, sorted(pairs)), fixed, STEP, aside=names[::7])
    at = positions(drawn)
    assert at.items() >= fixed.items() and len(figure(drawn).data) >= 2
    assert all(abs(a[0] - b[0]) >= STEP[0] or abs(a[1] - b[1]) >= STEP[1] for a, b in combinations(at.values(), 2))


def test_a_flow_runs_from_left_to_right_without_crossing():
    pairs = [("in", "a"), ("in", "b"), ("a", "y"), ("b", "x"), ("x", "out"), ("y", "out")]
    at = positions(laid_out(graph(["out", "x", "y", "a", "b", "in"], pairs), {}, STEP))
    assert all(at[source][0] + STEP[0] == at[target][0] for source, target in pairs)
    assert at["a"][1] == at["y"][1] != at["b"][1] == at["x"][1]


def test_a_source_that_feeds_a_loop_stays_on_the_left():
    at = positions(laid_out(graph("sabcdet", ["sa", "ab", "bc", "cd", "de", "ea", "te"]), {}, STEP))
    assert at["t"][0] == at["s"][0] < min(at[name][0] for name in "abcde")


def test_a_long_line_is_folded_to_the_shape_of_a_screen():
    names = [str(number) for number in range(200)]
    points = np.array(list(positions(laid_out(graph(names, pairwise(names)), {}, STEP)).values()))
    width, height = np.ptp(points, axis=0)
    assert 1 < width / height < 3 and np.hypot(*np.diff(points, axis=0).T).max() <= STEP[0]


def test_links_bend_round_nodes_and_away_from_their_twins():
    drawn = laid_out(graph("abc", ["ab", "bc", "ac", "cb"]), {}, STEP)
    straight, out, round_b, back = bends(drawn)
    a, b, c = map(np.array, positions(drawn).values())
    assert straight == 0 and out > 0 and back > 0
    assert abs(curve(a, c, round_b, np.array([0.5]))[0] - b)[1] > 26

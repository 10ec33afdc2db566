"""The browser's arithmetic, against the server's on drawn studies."""

import itertools

import numpy as np
import pytest
from making import ranked, table_study

from dss.charts.bars import additive_model
from dss.common.resources import ASSETS
from dss.study.value_function import ValueFunction


@pytest.fixture(scope="module")
def call(browser):
    """Evaluates an expression in Chromium, with a module of assets/components as `module` and an argument `given`."""
    page = browser.new_page()
    page.route("**/*.js", lambda route: route.fulfill(path=ASSETS / "components" / route.request.url.split("/")[-1]))
    page.route("**/", lambda route: route.fulfill(body="", content_type="text/html"))
    page.goto("http://localhost/")
    yield lambda name, expression, given: page.evaluate(
        f"async given => {{ const module = await import('/{name}.js'); return {expression}; }}", given
    )
    page.close()


def drawn_ranking(seed):
    """Few distinct levels, so that there are ties, and a limit that rules out some options or all."""
    random = np.random.default_rng(seed)
    names = [f"C{number}" for number in range(random.integers(2, 6))]
    levels = random.integers(0, 4 if seed % 2 else 1000, (random.integers(2, 12), 2, len(names)))
    rows = [[f"O{o}", f"F{f}", *row] for o, futures in enumerate(levels.tolist()) for f, row in enumerate(futures)]
    criteria = [{"name": name, "swing": int(random.integers(1, 101)), "value": {"better": "higher"}} for name in names]
    limits = [{"metric": "C0", "at_most": float(random.choice(levels[:, :, 0].ravel()))}] * (seed % 3 == 0)
    return ranked(table_study(rows, criteria, ["option", "future", *names], limits=limits))


def test_scores_and_ranks_are_the_servers(call):
    for seed in range(40):
        ranking = drawn_ranking(seed)
        rows = call("additive", "module.ranked(given)", additive_model(ranking))
        assert [row["option"] for row in rows] == ranking.order
        assert [row["rank"] for row in rows] == ranking.option_ranks[ranking.order].tolist()
        assert [row["score"] for row in rows] == pytest.approx(ranking.option_scores[ranking.order], abs=1e-6)


def test_the_leader_changes_at_each_mark_and_nowhere_else(call):
    marks = 0
    for ranking in map(drawn_ranking, range(40)):
        changes = call("additive", "module.leaderChanges(given, 1, 100)", additive_model(ranking))
        marks += len(changes)
        assert all(change["below"] != change["above"] for change in changes)
        edges = itertools.pairwise([0, *(change["swing"] for change in changes), 100])
        leaders = [changes[0]["below"], *(change["above"] for change in changes)] if changes else [ranking.order[0]]
        for (low, high), leader in zip(edges, leaders, strict=True):
            for swing in np.linspace(low + 1e-3, high - 1e-3, 7) if high - low > 2e-3 else ():
                assert ranking.reweighted({"C1": swing}).option_ranks[leader] == 1
    assert marks > 10


@pytest.mark.parametrize(
    "shape",
    [
        {"worst": 10, "best": 2, "midvalue": None},
        {"worst": 10, "best": 2, "midvalue": 9.9},
        {"worst": -3, "best": 12, "midvalue": 11.7},
        {"worst": 0, "best": 8, "midvalue": 4},
        {"points": [[-1, 20], [3, 100], [3.5, 0], [9, 60]]},
    ],
)
def test_values_are_the_servers(call, shape):
    scale = ranked(table_study([["A", 1]], [{"name": "X", "swing": 1, "value": shape}], ["option", "X"])).scales[0]
    levels = np.linspace(-5, 15, 81).tolist()
    found = call("value-function", "given[1].map(module.valueOf(given[0]))", [shape, levels])
    assert found == pytest.approx(scale.value(levels), abs=1e-7)


def test_a_handle_dragged_anywhere_leaves_a_function_that_the_server_takes(call):
    random = np.random.default_rng(0)
    for start in ({"worst": 7.31, "best": 2.5, "midvalue": None}, {"points": [[1.234, 0], [1.25, 40], [9, 100]]}):
        moves = [[int(random.integers(3)), [random.uniform(-5, 15), random.uniform(0, 100)]] for _ in range(300)]
        walk = "given[1].map(([handle, to]) => (given[0] = module.withHandle(given[0], handle, to, 0.05)))"
        for shape in call("curve-handles", walk, [start, moves]):
            function = ValueFunction.model_validate(shape)
            assert (
                list(function.points) == sorted(function.points) if function.points else function.worst > function.best
            )

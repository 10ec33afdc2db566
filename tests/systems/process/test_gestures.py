"""What connecting, deleting and editing links on the canvas does to a process model."""

import pytest

from dss.common.errors import InputError
from dss.dashboard.widgets.editing import WAS
from dss.models.diagram import Link
from dss.study.loading import from_document
from dss.systems.process.diagram import graph
from dss.systems.process.editor import gestures
from dss.systems.process.editor.edits import network_of

A, B, C = "station 1", "station 2", "station 3"


@pytest.fixture
def study():
    study = from_document({"model": "process"})
    study = gestures.delete(study, [node.name for node in graph(network_of(study)).nodes])
    for kind in ("Source", "Station", "Station", "Station", "Resource", "Stock"):
        study, _ = gestures.add(study, kind)
    return gestures.connect(study, "source 1", A)


def with_route(study, source, target, **cells):
    (row,) = gestures.routes_along(network_of(study), Link(source, target))
    return gestures.with_route(study, row | cells | {WAS: row})


def onward(study):
    return network_of(study).stations[A].to


def test_shares_make_room_for_one_another(study):
    study = gestures.connect(gestures.connect(study, A, B), A, C)
    assert onward(study) == {B: 0.5, C: 0.5}
    assert onward(with_route(study, A, B, share=80)) == {B: 0.8, C: 0.2}
    assert onward(with_route(study, A, B, share=20)) == {B: 0.2, C: 0.5}
    assert onward(gestures.disconnect(study, Link(A, C))) == {B: 1}
    assert onward(gestures.connect(with_route(study, A, B, share=20), A, A)) == {B: 0.2, C: 0.5, A: 0.3}


def test_a_choice_changes_its_kind_as_a_whole(study):
    study = gestures.connect(gestures.connect(study, A, B), A, C)
    shortest = with_route(study, A, B, how="shortest")
    assert onward(gestures.connect(shortest, A, A)).shortest == (B, C, A)
    assert onward(with_route(shortest, A, C, how="share")) == {B: 0.5, C: 0.5}
    assert network_of(with_route(study, A, B, how="split")).stations[A].split == (B, C)
    rules = onward(with_route(study, A, C, condition="now > 5"))
    assert [(rule.condition, rule.to) for rule in rules] == [("now > 5", {C: 1}), (None, {B: 1})]


def test_arrows_to_resources_and_stocks_are_uses(study):
    study = gestures.connect(study, "resource 1", A)
    (use,) = gestures.uses_along(network_of(study), Link("resource 1", A))
    study = gestures.with_use(study, use | {"how": "seize", WAS: use})
    assert "never released" in next(node.fault for node in graph(network_of(study)).nodes if node.name == A)
    for ends in ((A, B), (B, "resource 1"), ("stock 1", A), (B, "stock 1")):
        study = gestures.connect(study, *ends)
    first, second, _ = network_of(study).stations.values()
    assert (first.seize, second.release) == ({"resource 1": 1}, {"resource 1": "all"})
    assert [*first.takes] == [*second.gives] == ["stock 1"]
    assert not any(node.fault for node in graph(network_of(study)).nodes)
    assert not network_of(gestures.disconnect(study, Link("stock 1", A, style="dashed"))).stations[A].takes


@pytest.mark.parametrize(
    ("ends", "message"),
    [((A, "source 1"), "a station cannot lead to a source"), (("source 1", A), "go the same way")],
)
def test_a_link_that_means_nothing_is_refused(study, ends, message):
    with pytest.raises(InputError, match=message):
        gestures.connect(study, *ends)

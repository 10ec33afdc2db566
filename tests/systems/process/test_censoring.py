"""A short wait that comes of turning customers away, or of never serving them, is no firm lead."""

import pytest
from systems.process.networks import exponential, single

import dss
from dss.study.loading import from_document

WAIT = {"name": "Wait", "metric": "wait", "swing": 100, "value": {"worst": 10, "best": 0}}
LOST = {"name": "Lost", "metric": "lost", "swing": 1, "value": {"worst": 4000, "best": 0}}
SHEDDING = {
    "no room to queue": {"stations.desk.queue_limit": 0},
    "a stock that runs out": {"stocks": {"forms": {"initial": 150}}, "stations.desk.takes": {"forms": 1}}
    | {"stations.desk.service": 0.1},
}


def advice(changes, *criteria):
    options = [{"name": "As it is"}, {"name": "Changed", "parameters": changes}]
    parameters = single(exponential(1), service=exponential(0.8))
    study = from_document({"model": "process", "parameters": parameters, "options": options, "criteria": criteria})
    return dss.decide(study).advice


@pytest.mark.parametrize("changes", SHEDDING.values(), ids=SHEDDING)
def test_a_leader_that_serves_fewer_is_flagged(changes):
    found = advice(changes, WAIT)
    assert (found.option, found.verdict, found.warnings[0].kind) == ("Changed", "leaning", "censored_results")


def test_the_share_is_erlangs_loss_and_counting_it_lifts_the_warning():
    """One server at a load of 0.8, with no queue, loses 0.8 / 1.8."""
    assert "44% for Changed, against 0%" in advice(SHEDDING["no room to queue"], WAIT).warnings[0].text
    assert advice(SHEDDING["no room to queue"], WAIT, LOST).verdict == "firm"
    assert advice({"stations.desk.servers": 2}, WAIT).verdict == "firm"

"""Small nets for tests, and ways to run them."""

import numpy as np
from scipy import stats

from dss.models.trace import Trace
from dss.sampling import Streams
from dss.study.alternatives import assign
from dss.study.loading import load
from dss.systems.petri_net.model import PetriNet
from dss.systems.petri_net.schema import read_fields


def cell(changes=None):
    """The source's example, with some dotted keys changed."""
    written = {}
    for key, value in (load("petri-cell").parameters | (changes or {})).items():
        assign(written, key, value, {})
    return read_fields(written)


def net(places, transitions, **settings):
    """A transition is a mapping, or (inputs, outputs) and optionally a mapping of other fields."""
    spelt = {
        name: given if isinstance(given, dict) else {"inputs": given[0], "outputs": given[1], **dict(*given[2:])}
        for name, given in transitions.items()
    }
    return read_fields({"places": places, "transitions": spelt, **settings})


def activity(delay, **fields):
    return {"type": "A", "delay": delay, **fields}


def run(model, replication=1, trace=None):
    return PetriNet().replicate(model, Streams(1, replication), trace or Trace(on=False))


def replications(model, count=10):
    runs = [run(model, number) for number in range(count)]
    return {name: np.array([metrics[name] for metrics in runs]) for name in runs[0]}


def agrees(sample, exact):
    """Whether the 99.5% interval holds `exact`, and is narrow enough for that to mean something."""
    half = stats.t.ppf(0.9975, len(sample) - 1) * stats.sem(sample)
    return abs(sample.mean() - exact) <= half <= 0.15 * exact


def pnml(body, net_attributes=""):
    return f'<pnml><net id="n" {net_attributes}>{body}</net></pnml>'.encode()


def workshop():
    """A typed net with two types of job, a fork, a join, a batch, a control, a capacity and an inhibitor."""
    places = {
        "Gears": {"type": "D", "arrivals": "EXPO(2)", "entity": "Gear", "capacity": 4},
        "Shafts": {"type": "D", "tokens": 2, "entity": "Shaft"},
        "Wash": activity("UNIF(0.1,0.3)", routes={"To cut": "Gear", "To turn": "Shaft"}, label="Wäsche & <rinse>"),
        "Cut": activity("NORM(0.5,0.1)"),
        "Paint": activity("BETA(2,3,0.1,0.5)"),
        "Pack": activity("EMPI(0.1,0.2)"),
        "Turn": activity("TRIA(1,2,4)"),
        "Lathe": {"type": "B", "tokens": 2, "token_cost": 5, "failures": {"by": "time", "between": 20, "downtime": 1}},
        "Card": {"type": "C", "tokens": 1, "group": "Kanban"},
    }
    transitions = {
        "Gear in": {"inputs": "Gears", "outputs": "Wash", "inhibitors": {"Pack": 3}},
        "Shaft in": ("Shafts", "Wash"),
        "To cut": ("Wash", ["Cut", "Paint"]),
        "Join": (["Cut", "Paint"], "Pack"),
        "Ship": ({"Pack": 2}, []),
        "To turn": (["Wash", "Lathe", "Card"], "Turn"),
        "Return": ("Turn", ["Shafts", "Lathe", "Card"]),
    }
    return net(places, transitions, horizon=100, warm_up=10, time_unit="minutes", fixed_cost=7)

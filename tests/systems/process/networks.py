"""Small networks for tests, and ways to run them."""

import numpy as np

from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.process.parameters import Network
from dss.systems.queue_network.model import QueueNetwork


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def single(gap, **given):
    """One source and a station called desk. Each keyword goes to the network or the station, whichever has it."""
    return {
        "horizon": 4000,
        "warm_up": 100,
        **{key: value for key, value in given.items() if key in Network.model_fields},
        "sources": {"customers": {"gap": gap, "to": "desk"}},
        "stations": {"desk": {key: value for key, value in given.items() if key not in Network.model_fields}},
    }


def run(network, replication=1, trace=None, means=False, engine=None):
    streams = Streams(1, replication, means=means)
    return QueueNetwork(engine).replicate(validate(Network, network), streams, trace or Trace(on=False))


def replications(network, count=16):
    runs = [run(network, number) for number in range(count)]
    return {name: np.array([metrics[name] for metrics in runs]) for name in runs[0]}

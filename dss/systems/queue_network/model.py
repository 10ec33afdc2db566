"""The process model under the name `queue_network`."""

from dss.systems.process.model import Process


class QueueNetwork(Process):
    name = "queue_network"

"""An open network of queues, described in the study file and simulated in SimPy."""

from collections.abc import Mapping, Sequence
from typing import Any

from dss.models.contract import Editor, Metric, Model, Picture, Save
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.process import metrics, traffic
from dss.systems.process.faults import faults
from dss.systems.process.parameters import Network
from dss.systems.process.run import Run


class Process(Model[Network]):
    name = "process"
    title = "Queueing network"
    description = (
        "Your own system, without code: customers arrive from sources, queue at stations, are served and move on. "
        "It has rosters, priorities, routing, finite queues, impatience, breakdowns and costs."
    )
    time_unit = "time units"
    editor = Editor("Process model", "network", "hub")
    parameters = Network

    def metrics_for(self, parameters: Network) -> Sequence[Metric]:
        return metrics.declared(parameters)

    def faults(self, parameters: Network) -> Sequence[str]:
        return list(map(str, faults(parameters)))

    def warnings(self, parameters: Network) -> Sequence[str]:
        return traffic.warnings(parameters)

    def replicate(self, parameters: Network, streams: Streams, trace: Trace) -> Mapping[str, float]:
        run = Run(parameters, streams, trace)
        return metrics.measured(run, run.simulate())

    def pictures(self, parameters: Network, trace: Trace) -> Sequence[Picture]:
        from dss.systems.process.pictures import pictures

        return pictures(parameters, trace)

    def diagram(self, parameters: Network) -> Picture:
        from dss.systems.process.diagram import diagram

        return diagram(parameters)

    def edit(self, written: Mapping[str, Any], save: Save) -> None:
        from dss.systems.process.editor.page import draw

        draw()

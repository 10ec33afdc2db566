"""A user's own system, described in the study file and run by a compiled engine or by its SimPy reference."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from dss.models.contract import Editor, Metric, Model, Picture, Save
from dss.models.replay import Replay
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.process import metrics, traffic
from dss.systems.process.engine import tracing
from dss.systems.process.engine.interface import Engine
from dss.systems.process.engine.preparation import prepared
from dss.systems.process.engine.replication import Replication
from dss.systems.process.faults import FaultText
from dss.systems.process.parameters import Network


class Process(Model[Network]):
    """Customers come from sources and go through stations, where they use servers, resources and stocks."""

    name = "process"
    title = "Process model"
    description = (
        "Your own system, without code: customers arrive from sources, queue at stations, are served and move on. "
        "It has shared resources, stocks, rosters, priorities, routing, batches, breakdowns and costs."
    )
    version = 2
    engines = ("compiled", "simpy")
    time_unit = "time units"
    editor = Editor("Process model", "network", "hub")
    parameters = Network

    def metrics_for(self, parameters: Network) -> Sequence[Metric]:
        return metrics.declared(parameters)

    def faults(self, parameters: Network) -> Sequence[str]:
        return list(map(FaultText, prepared(parameters).faults))

    def warnings(self, parameters: Network) -> Sequence[str]:
        return traffic.warnings(parameters)

    def censored_share(self, means: Mapping[str, float], used: Collection[str]) -> float:
        return metrics.censored_share(means, used)

    def prepare(self) -> None:
        self.replicate(_SMALLEST, Streams(0, 0), Trace(on=False))

    def replicate(self, parameters: Network, streams: Streams, trace: Trace) -> Mapping[str, float]:
        ready = prepared(parameters)
        run = Replication(parameters, ready.tables, self._engine(), streams, bool(trace))
        run.run(tracing.stops(parameters) if trace else ())
        if trace:
            tracing.record(run, trace)
        return ready.measuring.measure(run)

    def pictures(self, parameters: Network, trace: Trace) -> Sequence[Picture]:
        from dss.systems.process.pictures import pictures

        return pictures(parameters, trace)

    def diagram(self, parameters: Network) -> Picture:
        from dss.systems.process.diagram import diagram

        return diagram(parameters)

    def replay(self, parameters: Network, trace: Trace) -> Replay:
        from dss.systems.process.replay import replay

        return replay(parameters, trace)

    def edit(self, written: Mapping[str, Any], save: Save) -> None:
        from dss.systems.process.editor.page import draw

        draw()

    def _engine(self) -> type[Engine]:
        if self.engine == "simpy":
            from dss.systems.process.engine.reference.engine import Reference

            return Reference
        from dss.systems.process.engine.compiled.engine import Compiled

        return Compiled


_SMALLEST = Network(horizon=1)

"""The Petri net as a model."""

from collections.abc import Mapping, Sequence
from typing import Any

from dss.models.contract import Editor, FileFormat, Metric, Model, Picture, Save
from dss.models.replay import Replay
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.petri_net.analysis import hazards
from dss.systems.petri_net.metrics import metrics_of
from dss.systems.petri_net.ordinary_run import OrdinaryRun
from dss.systems.petri_net.rules import in_brief, obstacles, require_valid, violations
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.typed_run import TypedRun


class PetriNet(Model[Net]):
    """A net of places and transitions, given in the study file and simulated in SimPy."""

    name = "petri_net"
    title = "Petri net"
    description = (
        "Your own system as places and transitions: a typed net of activities, resources, controls and inputs, "
        "or an ordinary stochastic net with timed and immediate transitions."
    )
    time_unit = "time units"
    editor = Editor("Petri net", "petri", "schema", downloads=False)  # It offers each option's net itself.
    parameters = Net

    def replicate(self, parameters: Net, streams: Streams, trace: Trace) -> Mapping[str, float]:
        require_valid(parameters, "simulated")
        return (TypedRun if parameters.typed else OrdinaryRun)(parameters, streams, trace).run()

    def metrics_for(self, parameters: Net) -> Sequence[Metric]:
        return metrics_of(parameters)

    def faults(self, parameters: Net) -> Sequence[str]:
        found = obstacles(violations(parameters), typed=parameters.typed)
        return [in_brief(found)] if found else []

    def warnings(self, parameters: Net) -> Sequence[str]:
        if self.faults(parameters):
            return ()
        return [*map(str, violations(parameters)[:20]), *hazards(parameters)]

    def pictures(self, parameters: Net, trace: Trace) -> Sequence[Picture]:
        from dss.systems.petri_net.pictures import pictures

        return pictures(parameters, trace)

    def diagram(self, parameters: Net) -> Picture:
        from dss.models.diagram_figure import figure
        from dss.systems.petri_net.diagram import diagram, legend

        return Picture("The net", figure(diagram(parameters)), legend(parameters))

    def replay(self, parameters: Net, trace: Trace) -> Replay:
        from dss.systems.petri_net.replay import replay

        return replay(parameters, trace)

    def file_formats(self) -> Sequence[FileFormat]:
        from dss.systems.petri_net.formats import FORMATS

        return FORMATS

    def edit(self, written: Mapping[str, Any], save: Save) -> None:
        from dss.systems.petri_net.editor.page import draw

        draw()

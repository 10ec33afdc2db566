"""The model `bulk_fleet`, and the base that it shares with presets such as `steel_fleet`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from dss.models.contract import Editor, Metric, Model, Picture, Save
from dss.models.replay import Replay
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.bulk_fleet import replication
from dss.systems.bulk_fleet.inputs import Design, State
from dss.systems.bulk_fleet.parameters import BulkParameters
from dss.systems.bulk_fleet.recording import capitalised
from dss.systems.bulk_fleet.terms import FleetTerms

T = TypeVar("T", bound=FleetTerms)

_OF_EACH_MATERIAL = (
    Metric("delivered_t", "delivered", "t", "Cargoes booked into its yard over the horizon.", "higher"),
    Metric("mean_stock_t", "mean stock", "t", "What its yard holds, on average over time."),
    Metric("stoppage_days", "out of stock", "days a year", "Time for which the plant is stopped and lacks it."),
    Metric("share_pct", "share", "%", "Its share of the blend.", "higher"),
)
_OF_EACH_CLASS = (
    Metric("cargoes", "cargoes landed", "", "By all vessels of the class, over the horizon.", "higher"),
    Metric("at_sea_pct", "time at sea", "%", "Time under way, as a share of the class's time.", "higher"),
)


class FleetModel(Model[T]):
    """The engines, pictures and replay of a bulk fleet. A subclass supplies the parameters, and may add metrics."""

    engines = ("compiled", "simpy")
    time_unit = "days"
    metrics: Sequence[Metric] = replication.METRICS

    def prepare(self) -> None:
        if self.engine == "compiled":
            self.replicate(self.parameters(horizon_years=0.1), Streams(0, 0), Trace(on=False))

    def replicate(self, parameters: T, streams: Streams, trace: Trace) -> dict[str, float]:
        design = Design(parameters, parameters.routes(), parameters.classes())
        metrics, state = replication.replicate(design, streams, trace, self.engine)
        return metrics | self.own_metrics(parameters, design, state)

    def own_metrics(self, parameters: T, design: Design, state: State) -> dict[str, float]:
        """The levels of the metrics that a subclass adds, from the state at the horizon."""
        return {}

    def pictures(self, parameters: T, trace: Trace) -> Sequence[Picture]:
        from dss.systems.bulk_fleet import pictures

        return pictures.stockyards(parameters, trace), pictures.vessels(parameters, trace)

    def replay(self, parameters: T, trace: Trace) -> Replay:
        from dss.systems.bulk_fleet.replay import replay

        return replay(parameters, trace)


class BulkFleet(FleetModel[BulkParameters]):
    """Any materials and classes of vessel, with metrics for each."""

    name = "bulk_fleet"
    title = "Bulk fleet and stockyards"
    description = (
        "Owned or chartered vessels fetch a plant's bulk materials, each from its own terminal to its own yard. The "
        "plant uses them all at once, and stops when any runs out."
    )
    editor = Editor("Materials and fleet", "fleet", "directions_boat")
    parameters = BulkParameters

    def metrics_for(self, parameters: BulkParameters) -> Sequence[Metric]:
        return [
            *self.metrics,
            *(
                replace(metric, name=f"{key}.{metric.name}", label=f"{capitalised(key)}: {metric.label}")
                for keys, metrics in ((parameters.materials, _OF_EACH_MATERIAL), (parameters.fleet, _OF_EACH_CLASS))
                for key in keys
                for metric in metrics
            ),
        ]

    def own_metrics(self, parameters: BulkParameters, design: Design, state: State) -> dict[str, float]:
        days = state.plant.horizon_days
        levels = {f"{key}.{metric.name}": 0.0 for key in parameters.fleet for metric in _OF_EACH_CLASS}
        for route, yard in zip(design.routes, state.yards, strict=True):
            levels[f"{route.key}.delivered_t"] = yard.delivered_t
            levels[f"{route.key}.mean_stock_t"] = yard.tonne_days / days
            levels[f"{route.key}.stoppage_days"] = yard.empty_days / parameters.horizon_years
            levels[f"{route.key}.share_pct"] = 100 * route.share
        for each, ships in zip(design.classes, state.fleet, strict=True):
            levels[f"{each.name}.cargoes"] = float(ships.landings)
            levels[f"{each.name}.at_sea_pct"] = 100 * ships.sea_days / (each.vessels * days)
        return levels

    def edit(self, written: Mapping[str, Any], save: Save) -> None:
        from dss.systems.bulk_fleet.editor import page

        page.draw()

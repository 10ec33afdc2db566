"""The model `steel_fleet`: a bulk fleet with the steel plant's two ores and one class of vessel."""

from dss.models.contract import Metric
from dss.systems.bulk_fleet.inputs import Design, State
from dss.systems.bulk_fleet.model import FleetModel
from dss.systems.steel_fleet.parameters import FleetParameters


class SteelFleet(FleetModel[FleetParameters]):
    """The system of Brito, Silva, Trevisan and Botter (2012)."""

    name = "steel_fleet"
    title = "Ore fleet and stockyards"
    description = (
        "A steel plant's own vessels fetch iron ore from a north-east and a south-east terminal. The plant blends the "
        "two ores from separate yards, and stops when either runs out."
    )
    parameters = FleetParameters
    metrics = (
        *FleetModel.metrics,
        Metric("se_share_pct", "South-east share", "%", "South-east ore in the blend.", "higher"),
    )

    def own_metrics(self, parameters: FleetParameters, design: Design, state: State) -> dict[str, float]:
        return {"se_share_pct": 100 * parameters.se_share}

"""The rolling-mill model: its metrics and its two engines."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Distribution, Streams
from dss.sampling.distributions import Constant
from dss.systems.rolling_mill import launcher
from dss.systems.rolling_mill.coupling import run_together
from dss.systems.rolling_mill.mill import Mill
from dss.systems.rolling_mill.parameters import ROLL_TYPES, MillParameters
from dss.systems.rolling_mill.shop import Shop

_EQUIPMENT = {
    "work_grinder": "Work-roll grinder",
    "intermediate_grinder": "Intermediate-roll grinder",
    "texturing": "Texturing",
    "crane": "Crane",
    "loader": "Loader",
    "car": "Transfer car",
}
_OF_EACH_TYPE = (
    Metric("interval_min", "change interval", "min", "Rolling time between changes; the life if none.", "higher"),
    Metric("spare_sets", "spares at the mill", "sets", "Fresh sets in the rack, on average.", "higher"),
    Metric("turnaround_h", "shop turnaround", "h", "Until a roll lies fresh at the exit; 0 if none."),
)


class RollingMill(Model[MillParameters]):
    """The system of Pedrielli, Tolio, Terkaj and Sacco (2012), in one process or as a HELICS federation."""

    name = "rolling_mill"
    title = "Rolling mill and roll shop"
    description = (
        "A five-stand sheet mill wears out its rolls, and a shop regrinds them. "
        "The two run as separate simulations that exchange only transfer messages."
    )
    engines = ("simpy", "federated")
    time_unit = "min"
    parameters = MillParameters
    metrics = (
        Metric("service_level_percent", "Service level", "%", "The share of time that the mill is rolling.", "higher"),
        Metric("stoppages_per_week", "Stoppages", "a week", "Halts because a fresh set is missing."),
        Metric("longest_stoppage_h", "Longest stoppage", "h", "The longest wait for a fresh set."),
        Metric("rolls_owned", "Rolls owned", "rolls", "In the stands and spare."),
        Metric("machines", "Machines", "machines", "Grinders and texturing machines."),
        Metric(
            "turnaround_h", "Shop turnaround", "h", "From a roll reaching the shop until it lies fresh at the exit."
        ),
        Metric("blocked_min", "Wait for room in the shop", "min", "Of a worn set, while the entry slots are full."),
        *(
            Metric(f"{key}_utilisation_percent", f"{label} utilisation", "%", "The share of time in use.", "higher")
            for key, label in _EQUIPMENT.items()
        ),
        *(
            replace(metric, name=f"{kind.key}_{metric.name}", label=f"{kind.label}: {metric.label}")
            for metric in _OF_EACH_TYPE
            for kind in ROLL_TYPES
        ),
    )

    def prepare(self) -> None:
        if self.engine == "federated":
            launcher.require_helics()

    def replicate(self, parameters: MillParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        if self.engine == "federated" and not trace:
            return launcher.run_federation(launcher.job(parameters, streams))
        return run_together(Mill(parameters, streams, trace), Shop(parameters, streams, trace))

    def is_random(self, parameters: MillParameters) -> bool:
        return any(isinstance(value, Distribution) and not isinstance(value, Constant) for _, value in parameters)

    def pictures(self, parameters: MillParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.rolling_mill import pictures

        return [draw(parameters, trace) for draw in (pictures.timeline, pictures.spares, pictures.service)]

"""The rolling-mill model: mill and shop joined, and what is measured of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.rolling_mill.federation import Link, TwoEnvironments
from dss.systems.rolling_mill.mill import Mill
from dss.systems.rolling_mill.parameters import ROLL_TYPES, WEEK_MIN, MillParameters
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
    name = "rolling_mill"
    title = "Rolling mill and roll shop"
    description = (
        "A five-stand sheet mill wears out its rolls, and a shop regrinds them. "
        "The two run as separate simulations that exchange only transfer messages."
    )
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

    def replicate(self, parameters: MillParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        return measure(*operate(TwoEnvironments(), parameters, streams, trace))

    def pictures(self, parameters: MillParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.rolling_mill import pictures

        return [draw(parameters, trace) for draw in (pictures.timeline, pictures.spares, pictures.service)]


def operate(link: Link, parameters: MillParameters, streams: Streams, trace: Trace) -> tuple[Mill, Shop]:
    mill, shop = Mill(link, parameters, streams, trace), Shop(link, parameters, streams, trace)
    link.run(parameters.horizon_weeks * WEEK_MIN)
    return mill, shop


def measure(mill: Mill, shop: Shop) -> dict[str, float]:
    parameters, stoppages = mill.parameters, mill.stoppages_min()
    turnarounds = [minutes for tally in shop.turnaround.values() for minutes in tally.values]
    equipment = {
        "work_grinder": [grinder.wheel for grinder in shop.cell.grinders[True]],
        "intermediate_grinder": [grinder.wheel for grinder in shop.cell.grinders[False]],
        "texturing": [shop.texturing],
        "crane": [shop.crane],
        "loader": [shop.loader],
        "car": [mill.cars],
    }
    return {
        "service_level_percent": 100 * mill.stands.utilisation(),
        "stoppages_per_week": len(stoppages) / (parameters.horizon_weeks - parameters.warm_up_weeks),
        "longest_stoppage_h": max(stoppages, default=0.0) / 60,
        "rolls_owned": sum(kind.batch * (1 + parameters.spares(kind)) for kind in ROLL_TYPES),
        "machines": parameters.work_grinders + parameters.intermediate_grinders + parameters.texturing_machines,
        "turnaround_h": fmean(turnarounds or [0.0]) / 60,
        "blocked_min": mill.blocked.mean(),
        **{
            f"{key}_utilisation_percent": 100 * fmean(s.utilisation() for s in slots)
            for key, slots in equipment.items()
        },
        **{f"{k.key}_interval_min": mill.intervals[k].mean(otherwise=parameters.life(k)) for k in ROLL_TYPES},
        **{f"{k.key}_spare_sets": mill.racks[k].mean_free() for k in ROLL_TYPES},
        **{f"{k.key}_turnaround_h": shop.turnaround[k].mean() / 60 for k in ROLL_TYPES},
    }

"""The model as the runner sees it: its metrics, and one replication on either engine."""

import functools
from collections.abc import Callable, Sequence

from dss.common.formatting import YES_NO
from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.steel_fleet import costs
from dss.systems.steel_fleet.inputs import Draws, OutOfDrawsError, State, draw, opening_state
from dss.systems.steel_fleet.logbook import Logbook
from dss.systems.steel_fleet.parameters import FleetParameters
from dss.systems.steel_fleet.rules import INSTANT_DAYS

HIGHEST_LEVEL = 16.0
"""The supported queue is sought between queue level 0 and this."""
_HALVINGS = 10


class SteelFleet(Model[FleetParameters]):
    name = "steel_fleet"
    title = "Ore fleet and stockyards"
    description = (
        "A steel plant's own vessels fetch iron ore from a north-east and a south-east terminal. The plant blends the "
        "two ores from separate yards, and stops when either runs out."
    )
    engines = ("compiled", "simpy")
    time_unit = "days"
    parameters = FleetParameters
    metrics = (
        Metric("stoppage_days", "Plant stoppages", "days a year", "Time for which the plant lacks an ore."),
        Metric("demand_met_pct", "Demand met", "%", "Ore used, as a share of demand.", "higher"),
        Metric("below_safety_pct", "Time below safety stock", "%", "Time spent producing on less than safety stock."),
        Metric("npv", "Investment NPV", "US$ M", "Present cost of buying and financing vessels, and of charter hire."),
        Metric("operating_cost", "Operating cost", "US$ M a year", "Fuel, running costs and mooring."),
        Metric("total_cost", "Total cost", "US$ M a year", "Operating cost plus the investment as an annuity."),
        Metric("allocation_wait_h", "Allocation wait", "h", "Time that a vessel waits for orders, for each voyage."),
        Metric(
            "supported_queue_days",
            "Supported queue",
            "days",
            "The mean queue at the north-east terminal. With a stoppage limit, the longest that keeps within it, the "
            "south-east queue growing in proportion; without one, the queue that was simulated.",
            "higher",
        ),
        Metric("stock_capacity_t", "Stock capacity", "t", "Both yards together."),
        Metric("se_share_pct", "South-east share", "%", "South-east ore in the blend.", "higher"),
        Metric("charter", "Chartering", YES_NO, "Whether hired vessels stand in during dockings."),
        Metric("berth_occupancy_pct", "Berth occupancy", "%", "Time spent unloading, as a share of all berths' time."),
        Metric("cycles", "Voyages completed", "", "Cargoes fully unloaded, by the whole fleet.", "higher"),
        Metric("delivered_t", "Ore delivered", "t", "Cargoes booked into the yards over the horizon.", "higher"),
    )

    def prepare(self) -> None:
        if self.engine == "compiled":
            self._run(FleetParameters(horizon_years=0.1), Streams(0, 0), 1.0)

    def replicate(self, parameters: FleetParameters, streams: Streams, trace: Trace) -> dict[str, float]:
        p = parameters
        state = _traced(p, streams, trace) if trace else self._run(p, streams, p.queue_level)
        plant, limit = state.plant, p.stoppage_limit_days_per_year
        level = p.queue_level if limit is None else self._supported_level(p, streams, limit)
        return {
            "stoppage_days": plant.stopped_days / p.horizon_years,
            "demand_met_pct": 100 * max(0.0, 1 - plant.stopped_days / plant.horizon_days),
            "below_safety_pct": 100 * plant.below_safety_days / plant.horizon_days,
            "npv": costs.investment(p, state),
            "operating_cost": costs.operating_cost(p, state),
            "total_cost": costs.investment(p, state) / costs.annuity(p) + costs.operating_cost(p, state),
            "allocation_wait_h": 24 * plant.idle_days / max(1, state.ne.voyages + state.se.voyages),
            "supported_queue_days": level * state.ne.queue_days,
            "stock_capacity_t": p.ne_capacity_t + p.se_capacity_t,
            "se_share_pct": 100 * p.se_share,
            "charter": float(p.charter),
            "berth_occupancy_pct": 100 * plant.berth_days / (p.berths * plant.horizon_days),
            "cycles": float(plant.cycles),
            "delivered_t": plant.landings * p.cargo_t,
        }

    def pictures(self, parameters: FleetParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.steel_fleet import pictures

        return pictures.stockyards(parameters, trace), pictures.vessels(parameters, trace)

    def _supported_level(self, p: FleetParameters, streams: Streams, limit: float) -> float:
        """The highest queue level within the stoppage limit, by bisection. Every trial meets the same draws."""
        within, beyond = 0.0, HIGHEST_LEVEL
        for _ in range(_HALVINGS):
            level = (within + beyond) / 2
            if self._run(p, streams, level).plant.stopped_days <= limit * p.horizon_years + INSTANT_DAYS:
                within = level
            else:
                beyond = level
        return within

    def _run(self, p: FleetParameters, streams: Streams, queue_level: float) -> State:
        return _with_enough_draws(_engine(self.engine), p, streams, queue_level)[0]


@functools.cache
def _engine(name: str) -> Callable[[State, Draws], State]:
    if name == "compiled":
        from dss.systems.steel_fleet import kernel

        return kernel.run
    from dss.systems.steel_fleet import processes

    return processes.run


def _with_enough_draws(
    run: Callable[[State, Draws], State], p: FleetParameters, streams: Streams, queue_level: float
) -> tuple[State, Draws]:
    """Durations are drawn ahead. If they run out, start again with more, which begin with the same ones."""
    margin = 1
    while True:
        state = opening_state(p, queue_level)
        draws = draw(p, streams, state.plant, margin)
        try:
            return run(state, draws), draws
        except OutOfDrawsError:
            margin *= 2


def _traced(p: FleetParameters, streams: Streams, trace: Trace) -> State:
    from dss.systems.steel_fleet import processes

    _, draws = _with_enough_draws(processes.run, p, streams, p.queue_level)  # A trace cannot start again.
    state = opening_state(p, p.queue_level)
    log = Logbook(trace, state)
    processes.run(state, draws, log)
    log.close()
    return state

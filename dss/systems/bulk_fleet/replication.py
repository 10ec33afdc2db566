"""One replication on either engine, and the metrics that every bulk fleet has."""

import functools
from collections.abc import Callable

from dss.common.formatting import YES_NO
from dss.models.contract import Metric
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.sampling.distributions import Floats
from dss.systems.bulk_fleet import costs
from dss.systems.bulk_fleet.inputs import Design, OutOfDrawsError, State, draw, opening_state
from dss.systems.bulk_fleet.recording import Recorder
from dss.systems.bulk_fleet.rules import INSTANT_DAYS

HIGHEST_LEVEL = 16.0
"""The supported queue is sought between queue level 0 and this."""
_HALVINGS = 10

METRICS = (
    Metric("stoppage_days", "Plant stoppages", "days a year", "Time for which the plant lacks a material."),
    Metric("demand_met_pct", "Demand met", "%", "Tonnes used, as a share of demand.", "higher"),
    Metric("below_safety_pct", "Time below safety stock", "%", "Time spent producing on less than safety stock."),
    Metric("npv", "Investment NPV", "US$ M", "Present cost of buying and financing vessels, and of charter hire."),
    Metric("operating_cost", "Operating cost", "US$ M a year", "Fuel, running costs and mooring."),
    Metric("total_cost", "Total cost", "US$ M a year", "Operating cost plus the investment as an annuity."),
    Metric("allocation_wait_h", "Allocation wait", "h", "Time that a vessel waits for orders, for each voyage."),
    Metric(
        "supported_queue_days",
        "Supported queue",
        "days",
        "The mean queue at the first material's terminal. With a stoppage limit, the longest that keeps within it, "
        "the other queues growing in proportion; without one, the queue that was simulated.",
        "higher",
    ),
    Metric("stock_capacity_t", "Stock capacity", "t", "All yards together."),
    Metric("charter", "Chartering", YES_NO, "Whether the plant hires vessels, during dockings or throughout."),
    Metric("berth_occupancy_pct", "Berth occupancy", "%", "Time spent unloading, as a share of all berths' time."),
    Metric("cycles", "Voyages completed", "", "Cargoes fully unloaded, by the whole fleet.", "higher"),
    Metric("delivered_t", "Delivered", "t", "Cargoes booked into the yards over the horizon.", "higher"),
)


def replicate(design: Design, streams: Streams, trace: Trace, engine: str) -> tuple[dict[str, float], State]:
    """The `METRICS` of one replication, and its state at the horizon. A traced run is always SimPy's."""
    p = design.terms
    state = _traced(design, streams, trace) if trace else _run(design, streams, p.queue_level, engine)[0]
    plant, limit = state.plant, p.stoppage_limit_days_per_year
    level = p.queue_level if limit is None else _supported_level(design, streams, limit, engine)
    investment, operating_cost = costs.investment(design, state), costs.operating_cost(design, state)
    return {
        "stoppage_days": plant.stopped_days / p.horizon_years,
        "demand_met_pct": 100 * max(0.0, 1 - plant.stopped_days / plant.horizon_days),
        "below_safety_pct": 100 * plant.below_safety_days / plant.horizon_days,
        "npv": investment,
        "operating_cost": operating_cost,
        "total_cost": investment / costs.annuity(p) + operating_cost,
        "allocation_wait_h": 24 * plant.idle_days / max(1, sum([yard.voyages for yard in state.yards])),
        "supported_queue_days": level * state.yards[0].queue_days,
        "stock_capacity_t": sum([yard.capacity_t for yard in state.yards]),
        "charter": float(p.charter or any(each.chartered for each in design.classes)),
        "berth_occupancy_pct": 100 * plant.berth_days / (p.berths * plant.horizon_days),
        "cycles": float(plant.cycles),
        "delivered_t": sum([ships.landings * ships.cargo_t for ships in state.fleet]),
    }, state


def _supported_level(design: Design, streams: Streams, limit: float, engine: str) -> float:
    """The highest queue level within the stoppage limit, by bisection. Every trial meets the same draws."""
    within, beyond, allowed_days = 0.0, HIGHEST_LEVEL, limit * design.terms.horizon_years + INSTANT_DAYS
    for _ in range(_HALVINGS):
        level = (within + beyond) / 2
        if _run(design, streams, level, engine)[0].plant.stopped_days <= allowed_days:
            within = level
        else:
            beyond = level
    return within


@functools.cache
def _engine(name: str) -> Callable[[State, Floats], State]:
    if name == "compiled":
        from dss.systems.bulk_fleet import kernel

        return kernel.run
    from dss.systems.bulk_fleet import processes

    return processes.run


def _run(design: Design, streams: Streams, queue_level: float, engine: str) -> tuple[State, int]:
    """The final state, and the margin of draws that it took.

    Durations are drawn ahead. If they run out, the run starts again with more, which begin with the same ones.
    """
    margin = 1
    while True:
        state = opening_state(design, queue_level)
        try:
            return _engine(engine)(state, draw(design, streams, state, margin)), margin
        except OutOfDrawsError:
            margin *= 2


def _traced(design: Design, streams: Streams, trace: Trace) -> State:
    from dss.systems.bulk_fleet import processes

    _, margin = _run(design, streams, design.terms.queue_level, "simpy")  # A trace cannot start again.
    state = opening_state(design, design.terms.queue_level)
    recorder = Recorder(trace, design, state)
    processes.run(state, draw(design, streams, state, margin), recorder)
    recorder.close()
    return state

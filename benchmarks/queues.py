"""Customers a second on an M/M/1 queue at 90% load: `queue_network` beside Ciw and a bare SimPy script."""

import random
import statistics
import time

import ciw
import simpy

from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.queue_network.model import QueueNetwork

ARRIVAL_RATE, SERVICE_RATE, HORIZON, ROUNDS = 0.9, 1.0, 60_000, 3


def weighpoint(seed: int) -> tuple[float, float]:
    model = QueueNetwork()
    network = {
        "horizon": HORIZON,
        "sources": {"customers": {"gap": {"distribution": "exponential", "mean": 1 / ARRIVAL_RATE}, "to": "desk"}},
        "stations": {"desk": {"service": {"distribution": "exponential", "mean": 1 / SERVICE_RATE}}},
    }
    metrics = model.replicate(validate(model.parameters, network), Streams(seed, 0), Trace(on=False))
    return metrics["served"], metrics["desk.wait"]


def with_ciw(seed: int) -> tuple[float, float]:
    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(ARRIVAL_RATE)],
        service_distributions=[ciw.dists.Exponential(SERVICE_RATE)],
        number_of_servers=[1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(HORIZON)
    waits = [record.waiting_time for record in simulation.get_all_records()]
    return len(waits), statistics.fmean(waits)


def bare_simpy(seed: int) -> tuple[float, float]:
    env, draw, waits = simpy.Environment(), random.Random(seed).expovariate, []
    desk = simpy.Resource(env)

    def customer():
        arrived = env.now
        with desk.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(draw(SERVICE_RATE))

    def source():
        while True:
            yield env.timeout(draw(ARRIVAL_RATE))
            env.process(customer())

    env.process(source())
    env.run(until=HORIZON)
    return len(waits), statistics.fmean(waits)


def main() -> None:
    tools = {"queue_network": weighpoint, f"Ciw {ciw.__version__}": with_ciw, "bare SimPy": bare_simpy}
    speeds, waits = {name: [] for name in tools}, {name: [] for name in tools}
    for seed in range(ROUNDS):
        for name, simulate in tools.items():
            started = time.process_time()
            customers, wait = simulate(seed)
            speeds[name].append(customers / (time.process_time() - started))
            waits[name].append(wait)
    theory = ARRIVAL_RATE / SERVICE_RATE / (SERVICE_RATE - ARRIVAL_RATE)
    print(f"Median of {ROUNDS} runs, by CPU time. Theory gives a mean wait of {theory:.1f}.")
    print(f"{'':<16}{'customers/s':>12}{'ours / this':>13}{'mean wait':>11}")
    ours = statistics.median(speeds["queue_network"])
    for name in tools:
        speed = statistics.median(speeds[name])
        print(f"{name:<16}{speed:>12,.0f}{ours / speed:>13.2f}{statistics.fmean(waits[name]):>11.1f}")


if __name__ == "__main__":
    main()

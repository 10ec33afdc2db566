"""The process model through `dss.simulate` on one core, beside plain SimPy scripts of the same systems and beside Ciw.

Also: how time and memory grow with the horizon, and how soon a queue that runs away is stopped.
"""

import random
import statistics
import tempfile
import time
import tracemalloc
from pathlib import Path

import ciw
import simpy
import yaml

import dss

ROUNDS = 3
PORT = Path(__file__).parents[1] / "tests" / "systems" / "process" / "cases" / "tanker-port.yaml"

# Law's job shop: five groups of machines, three kinds of job with their own routes, and 2-Erlang work, in hours.
MACHINES, SHOP_HOURS, JOB_GAP = (3, 2, 4, 3, 1), 2_920, 0.25
JOBS = (
    (0.3, {2: 0.5, 0: 0.6, 1: 0.85, 4: 0.5}),
    (0.5, {3: 1.1, 0: 0.8, 2: 0.75}),
    (0.2, {1: 1.2, 4: 0.25, 0: 0.7, 3: 0.9, 2: 1.0}),
)
QUEUE_MINUTES, LOAD = 30_000, 0.9


def exponential(mean):
    return {"distribution": "exponential", "mean": mean}


def study(parameters):
    criteria = [{"name": "Stay", "metric": "time_in_system", "value": {"better": "lower"}, "swing": 1}]
    written = {"model": "process", "parameters": parameters, "options": [{"name": "Only"}], "criteria": criteria}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "study.yaml"
        path.write_text(yaml.safe_dump(written, sort_keys=False), encoding="utf-8")
        return dss.load(path)


def shop_study(hours=SHOP_HOURS):
    sources = {
        f"job {kind}": {"gap": exponential(JOB_GAP / share), "route": [f"group {group}" for group in work]}
        for kind, (share, work) in enumerate(JOBS)
    }
    stations = {f"group {group}": {"servers": count, "by_class": {}} for group, count in enumerate(MACHINES)}
    for kind, (_, work) in enumerate(JOBS):
        for group, mean in work.items():
            service = {"distribution": "erlang", "mean": mean, "shape": 2}
            stations[f"group {group}"]["by_class"][f"job {kind}"] = {"service": service}
    return study(
        {"time_unit": "hours", "horizon": hours, "at_horizon": "stop", "sources": sources, "stations": stations}
    )


def queue_study(load=LOAD, minutes=QUEUE_MINUTES):
    sources = {"customers": {"gap": exponential(1 / load), "to": "desk"}}
    stations = {"desk": {"service": exponential(1)}}
    return study({"horizon": minutes, "at_horizon": "stop", "sources": sources, "stations": stations})


def port_study():
    written = yaml.safe_load(PORT.read_text(encoding="utf-8"))
    return study(written["parameters"])


def simpy_shop(seed):
    env, rng, stays = simpy.Environment(), random.Random(seed), []
    groups = [simpy.Resource(env, count) for count in MACHINES]

    def job(work):
        arrived = env.now
        for group, mean in work.items():
            with groups[group].request() as turn:
                yield turn
                yield env.timeout(rng.gammavariate(2, mean / 2))
        stays.append(env.now - arrived)

    def source(share, work):
        while True:
            yield env.timeout(rng.expovariate(share / JOB_GAP))
            env.process(job(work))

    for share, work in JOBS:
        env.process(source(share, work))
    env.run(SHOP_HOURS)
    return statistics.fmean(stays)


def simpy_port(seed):
    env, rng, stays = simpy.Environment(), random.Random(seed), []
    berths, tug, calm = simpy.Resource(env, 3), simpy.PriorityResource(env), [None]

    def tow(priority):
        with tug.request(priority) as turn:
            yield turn
            if calm[0]:
                yield calm[0]
            yield env.timeout(1)

    def visit(low, high):
        arrived = env.now
        with berths.request() as berth:
            yield berth
            yield from tow(0)
            yield env.timeout(rng.uniform(low, high))
            yield from tow(1)
        stays.append(env.now - arrived)

    def tankers():
        while True:
            yield env.timeout(rng.uniform(4, 18))
            env.process(visit(*rng.choices([(16, 20), (21, 27), (32, 40)], [0.25, 0.55, 0.2])[0]))

    def contract(first):
        yield env.timeout(first)
        while True:
            yield from visit(18, 24)
            yield env.timeout(rng.uniform(216, 264))

    def weather():
        while True:
            yield env.timeout(rng.expovariate(1 / 48))
            calm[0] = env.timeout(rng.uniform(2, 6))
            yield calm[0]
            calm[0] = None

    for process in (tankers(), weather(), *(contract(48 * ship) for ship in range(1, 6))):
        env.process(process)
    env.run(8_640)
    return statistics.fmean(stays)


def ciw_queue(seed):
    ciw.seed(seed)
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(LOAD)],
        service_distributions=[ciw.dists.Exponential(1)],
        number_of_servers=[1],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(QUEUE_MINUTES)
    return statistics.fmean(record.exit_date - record.arrival_date for record in simulation.get_all_records())


def ours(subject, replications, metric="time_in_system", seed=1):
    """CPU seconds for each replication, and the mean of a metric."""
    started = time.process_time()
    results = dss.simulate(subject, replications=replications, seed=seed, jobs=1)
    return (time.process_time() - started) / replications, results.frame[metric].mean()


def compare(name, subject, replications, metric, peer, script, runs, target):
    ours(subject, 2)
    mine, theirs, their_stays = [], [], []
    for turn in range(ROUNDS):
        mine.append(ours(subject, replications, metric, seed=turn))
        started = time.process_time()
        their_stays += [script(turn * runs + run) for run in range(runs)]
        theirs.append((time.process_time() - started) / runs)
    seconds, their_seconds = min(seconds for seconds, _ in mine), min(theirs)
    stay = statistics.fmean(stay for _, stay in mine)
    print(
        f"{name:<10}{1e3 * seconds:>9.2f} ms   {peer:<12}{1e3 * their_seconds:>8.1f} ms"
        f"{their_seconds / seconds:>8.0f} times   {target:<12}"
        f"mean stay {stay:.1f} and {statistics.fmean(their_stays):.1f}"
    )


def growth():
    seconds, peaks = [], []
    for hours in (10 * SHOP_HOURS, 100 * SHOP_HOURS):
        subject = shop_study(hours)
        seconds.append(min(ours(subject, 1)[0] for _ in range(ROUNDS)))
        tracemalloc.start()
        ours(subject, 1)
        peaks.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    print(
        f"Ten times the job shop's horizon: {seconds[1] / seconds[0]:.1f} times the time (target: at most 11), "
        f"and {peaks[1]:.1f} MB against {peaks[0]:.1f} MB (target: no more)."
    )


def runaway():
    subject, started = queue_study(load=2, minutes=5_000_000), time.process_time()
    try:
        message = dss.simulate(subject, replications=1, jobs=1).failures[0].message
    except dss.InputError as error:
        message = str(error)
    print(f"A queue that runs away is stopped in {time.process_time() - started:.2f} s (target: 2 s): {message}")


def main():
    print(f"CPU time for one replication, the best of {ROUNDS} rounds.")
    compare("Job shop", shop_study(), 40, "time_in_system", "plain SimPy", simpy_shop, 1, "target: 50")
    compare("Port", port_study(), 300, "in port.time", "plain SimPy", simpy_port, 5, "target: 50")
    compare("M/M/1", queue_study(), 50, "time_in_system", f"Ciw {ciw.__version__}", ciw_queue, 1, "")
    growth()
    runaway()


if __name__ == "__main__":
    main()

"""CPU time to count a Petri net's states, and to simulate one, beside plain Python in the same run.

The peers are what one would write by hand: a breadth-first search on tuples, and a SimPy script of the pallet cell.
Name PNML files to count those too; the reference folder's are used if there is one.
"""

import os
import random
import sys
import time
from collections.abc import Callable, Generator
from functools import partial
from pathlib import Path
from typing import TypeVar

import simpy

from dss.models.trace import Trace
from dss.sampling import Streams
from dss.study.edits import with_parameters
from dss.study.loading import load
from dss.systems.petri_net.analysis import analyse
from dss.systems.petri_net.firing import index_untimed
from dss.systems.petri_net.model import PetriNet
from dss.systems.petri_net.pnml_reader import read_net
from dss.systems.petri_net.reachability import explore
from dss.systems.petri_net.schema import Net
from dss.systems.petri_net.studies import net_of

T = TypeVar("T")
HOURS = 20_000


def timed(work: Callable[[], T]) -> tuple[T, float]:
    start = time.process_time()
    return work(), time.process_time() - start


def cell(changes: dict[str, object]) -> Net:
    return net_of(with_parameters(load("petri-cell"), changes))


def plain_search(net: Net) -> int:
    indexed = index_untimed(net)
    seen, pending = {indexed.initial}, [indexed.initial]
    for marking in pending:
        for rule in indexed.rules:
            if rule.enabled(marking) and (after := tuple(rule.fired(marking))) not in seen:
                seen.add(after)
                pending.append(after)
    return len(seen)


def bare_simpy() -> float:
    env, chance, cycles = simpy.Environment(), random.Random(1), []
    machine = simpy.Resource(env)

    def pallet() -> Generator[simpy.Event, None, None]:
        while True:
            if chance.random() < 0.8:
                yield env.timeout(chance.expovariate(1 / 1.1))
            else:
                with machine.request() as turn:
                    yield turn
                    yield env.timeout(chance.expovariate(1 / 0.5))
            yield env.timeout(chance.expovariate(1 / 2))
            cycles.append(env.now)

    for _ in range(3):
        env.process(pallet())
    env.run(HOURS)
    return len(cycles)


def main(files: list[Path] | None = None) -> None:
    reference = Path(os.environ.get("DSS_REFERENCE", Path(__file__).resolve().parents[2] / "shared"))
    files = files or sorted((reference / "public" / "petri").glob("*.pnml"))
    nets = {"Pallet cell, 300 pallets": cell({"places.P0.tokens": 300})}
    nets |= {file.stem: read_net(file.read_bytes(), file.name).net for file in files}
    analyse(cell({}))  # Imports SciPy.
    print(f"{'Seconds of CPU':<28}{'states':>10}{'plain search':>14}{'our search':>14}{'whole analysis':>16}")
    for name, net in nets.items():
        states, plain = timed(partial(plain_search, net))
        search = timed(partial(explore, index_untimed(net)))[1]
        found, whole = timed(partial(analyse, net))
        if found.states != states:
            raise SystemExit(f"{name}: {found.states} states, but the plain search finds {states}")
        print(f"{name:<28}{states:>10,}{plain:>14.2f}{search:>14.2f}{whole:>16.2f}", flush=True)

    net = cell({"places.P3.failures": None, "horizon": HOURS})
    runs = {
        "petri_net": lambda: PetriNet().replicate(net, Streams(1, 0), Trace(on=False))["cycles"],
        "bare SimPy, no statistics": bare_simpy,
    }
    print(f"\n{'Pallet cell, no failures':<28}{'cycles an hour':>16}{'cycles a CPU second':>22}")
    for name, run in runs.items():
        cycles, seconds = timed(run)
        print(f"{name:<28}{cycles / HOURS:>16.4f}{cycles / seconds:>22,.0f}")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])

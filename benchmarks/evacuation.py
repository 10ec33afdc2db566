"""The crowd model's speed, how it grows with the crowd, and its door flows: beside JuPedSim, where that is installed.

JuPedSim (`pip install jupedsim`) runs its collision-free speed model at its own defaults, from our starting positions.
That model has no contact forces, so the two do the same job and not the same arithmetic.
"""

import importlib.util
import itertools
import math
import time

import numpy as np

from dss.common.validation import validate
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.evacuation import Evacuation
from dss.systems.evacuation.crowd import Crowd
from dss.systems.evacuation.kernel import X, Y
from dss.systems.evacuation.parameters import EvacuationParameters

MEASURED = {0.8: 1.29, 0.9: 1.67, 1.0: 1.90, 1.1: 2.12, 1.2: 2.36}  # Seyfried and others (2009), people a second.
ROUNDS = {"evacuation": 5, "JuPedSim": 1}


def weighpoint(parameters: EvacuationParameters, replication: int) -> float:
    return Evacuation().replicate(parameters, Streams(1, replication), Trace(on=False))["flow_per_s"]


def with_jupedsim(parameters: EvacuationParameters, replication: int) -> float:
    import jupedsim as jps

    west, east = parameters.span_m(parameters.exits["main"])
    porch = [(west, 0), (west, -0.2), (3, -0.2), (3, -2), (7, -2), (7, -0.2), (east, -0.2), (east, 0)]
    simulation = jps.Simulation(
        model=jps.CollisionFreeSpeedModel(), geometry=[(0, 0), *porch, (10, 0), (10, 10), (0, 10)]
    )
    way_out = simulation.add_exit_stage([(3, -2), (7, -2), (7, -1), (3, -1)])
    journey = simulation.add_journey(jps.JourneyDescription([way_out]))
    for place in Crowd(parameters, Streams(1, replication)).people[:, [X, Y]].tolist():
        person = jps.CollisionFreeSpeedModelAgentParameters(position=tuple(place), journey_id=journey, stage_id=way_out)
        simulation.add_agent(person)
    left_at_s: list[float] = []
    while simulation.agent_count() and simulation.elapsed_time() < parameters.time_limit_s:
        simulation.iterate(10)
        left_at_s += [simulation.elapsed_time()] * (parameters.people - simulation.agent_count() - len(left_at_s))
    return 79 / (left_at_s[89] - left_at_s[10]) if len(left_at_s) >= 90 else math.nan


def step_s(people: int, behaviour: str, until_s: float) -> float:
    """CPU time for a step, steering included, in a room that starts with a square metre for each person.

    For 2 s the two crowds are alike. By 20 s a third of the small one has left, while the large one has packed tighter.
    """
    side_m = math.sqrt(people)
    parameters = EvacuationParameters(people=people, room_width_m=side_m, room_depth_m=side_m, behaviour=behaviour)
    crowd = Crowd(parameters, Streams(1, 0))
    started = time.process_time()
    while crowd.time_s < until_s:
        crowd.steer()
        crowd.move()
    return (time.process_time() - started) / crowd.step


def main() -> None:
    Evacuation().prepare()
    tools = {"evacuation": weighpoint}
    if importlib.util.find_spec("jupedsim"):
        tools["JuPedSim"] = with_jupedsim
    else:
        print("JuPedSim is not installed, so it is left out.")

    print(f"100 calm people leave a 10 m room. Medians by CPU time; runs for each: {ROUNDS}.")
    print(f"{'door (m)':>9}{'measured':>10}" + "".join(f"{name + ' flow':>18}{'seconds':>9}" for name in tools))
    for width_m, measured in MEASURED.items():
        parameters = validate(EvacuationParameters, {"exits": {"main": {"width_m": width_m}}})
        line = f"{width_m:>9.1f}{measured:>10.2f}"
        for name, simulate in tools.items():
            runs = []
            for replication in range(ROUNDS[name]):
                started = time.process_time()
                runs.append((simulate(parameters, replication), time.process_time() - started))
            flow, seconds = np.median(runs, axis=0)
            line += f"{'jams' if math.isnan(flow) else f'{flow:.2f}':>18}{seconds:>9.2f}"
        print(line)

    print(f"\n{'µs a step':<22}{'100 people':>12}{'1,000 people':>14}{'ratio':>8}")
    for behaviour, until_s in itertools.product(("calm", "pushing"), (2, 20)):
        rounds = [[step_s(people, behaviour, until_s) for people in (100, 1000)] for _ in range(9)]
        few, many = np.median(rounds, axis=0)
        print(f"{f'{behaviour}, first {until_s} s':<22}{few * 1e6:>12.1f}{many * 1e6:>14.1f}{many / few:>8.1f}")


if __name__ == "__main__":
    main()

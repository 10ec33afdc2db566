"""A crowd in a room: where people start, which exit they choose, and their motion."""

import math
from collections import defaultdict

import numpy as np

from dss.common.errors import InputError
from dss.sampling import Streams
from dss.sampling.distributions import Floats
from dss.systems.evacuation import kernel as k
from dss.systems.evacuation.parameters import EvacuationParameters
from dss.systems.evacuation.room import APRON_M, GRID_M, WALL_RADIUS_M, Room, ways_out

STEERING_S = 0.1
"""People choose their heading and speed this often, and contact forces are averaged over it."""
_EXPECTED_FLOW = 1.9  # People a second through each metre of door, as those who choose an exit reckon it.
_PAIRS_EACH = 24


def scatter(parameters: EvacuationParameters, room: Room, streams: Streams) -> Floats:
    """Rows of x, y and radius, dropped at random wherever a body touches nothing."""
    radii = streams.generator("radii").uniform(
        parameters.smallest_radius_m, parameters.largest_radius_m, parameters.people
    )
    sizes, side = radii.tolist(), 2 * parameters.largest_radius_m
    placed: list[tuple[float, float, float]] = []
    near = defaultdict[tuple[int, int], list[tuple[float, float, float]]](list)
    for _ in range(40 + parameters.people // 4):
        xs, ys = streams.generator("places").uniform(0, (room.width_m, room.depth_m), (256, 2)).T
        for x, y, clear in zip(xs.tolist(), ys.tolist(), room.clearance_m(xs, ys).tolist(), strict=True):
            radius, column, row = sizes[len(placed)], int(x / side), int(y / side)
            if clear < radius or any(math.hypot(x - u, y - v) < radius + r for u, v, r in near[column, row]):
                continue
            placed.append((x, y, radius))
            if len(placed) == parameters.people:
                return np.array(placed)
            for around in range(9):
                near[column + around // 3 - 1, row + around % 3 - 1].append(placed[-1])
    raise InputError(
        f"only {len(placed):,} of the {parameters.people:,} people found a place. Take fewer, or make more room.",
        path=("people",),
    )


def choose_doors(parameters: EvacuationParameters, room: Room, to_go_m: Floats) -> Floats:
    """Each person's door, or -1 with no way out. Those nearest an exit choose first, and the rest see their queues."""
    chosen = np.full(len(to_go_m), -1.0)
    headway_s = np.array([1 / (_EXPECTED_FLOW * door.width_m) for door in room.doors])
    free_at_s = np.zeros(len(room.doors))
    nearest_m = to_go_m.min(axis=1, initial=k.FAR)
    for person in np.argsort(nearest_m, kind="stable")[: np.count_nonzero(nearest_m < k.FAR)]:
        walk_s = to_go_m[person] / parameters.speed_m_s
        out_s = np.maximum(walk_s, free_at_s + headway_s)
        # Some weight on the walk keeps people from crossing the whole crowd to save a moment.
        door = np.argmin(walk_s if parameters.exit_choice == "nearest" else out_s + 2 * walk_s)
        chosen[person], free_at_s[door] = door, out_s[door]
    return chosen


def damping_ratio(restitution: float) -> float:
    """Of a linear spring and dashpot whose bodies part with `restitution` of the speed at which they met."""
    return -math.log(restitution) / math.hypot(math.pi, math.log(restitution))


class Crowd:
    """Everyone's state. `bodies`, in rows of x, y and radius, replaces the random start."""

    def __init__(self, parameters: EvacuationParameters, streams: Streams, bodies: Floats | None = None) -> None:
        self.parameters = parameters
        self.room = room = Room.of(parameters)
        self.step = 0
        self.steps_per_move = math.ceil(STEERING_S / parameters.time_step_s - 1e-9)
        self.physics = k.Physics(
            parameters.mass_kg,
            parameters.stiffness_n_m,
            damping_ratio(parameters.restitution),
            parameters.friction,
            parameters.calm_relaxation_s if parameters.behaviour == "calm" else parameters.relaxation_s,
            STEERING_S / self.steps_per_move,
        )
        ways = ways_out(room, parameters.smallest_radius_m)
        self._plan = k.Plan(room.width_m, room.depth_m, APRON_M, GRID_M, np.array(room.solids), ways)
        self._wavering = streams.generator("wavering")

        bodies = scatter(parameters, room, streams) if bodies is None else bodies
        count = len(bodies)
        self.people = np.zeros((count, k.COLUMNS))
        self.people[:, [k.X, k.Y, k.RADIUS]] = bodies
        self.people[:, [k.LEFT_AT, k.TO_GO]] = k.FAR
        columns, rows = np.rint((bodies[:, :2] + APRON_M) / GRID_M).astype(int).T
        self.people[:, k.DOOR] = choose_doors(parameters, room, ways[:, columns, rows].T)

        shape = (int(room.width_m / k.CELL_M) + 6, int(room.depth_m / k.CELL_M) + 6)
        self._cells = k.Cells(np.empty(shape, np.int64), np.empty(count, np.int64))
        places = count * (_PAIRS_EACH + len(room.solids))
        self._pairs, self._spare = (
            k.Pairs(np.zeros(count + 1, np.int64), np.zeros(places, np.int64), np.zeros(places)) for _ in range(2)
        )

    @property
    def time_s(self) -> float:
        return self.step / self.steps_per_move * STEERING_S

    @property
    def inside(self) -> "np.typing.NDArray[np.bool_]":
        """For each person, whether they have yet to leave."""
        return np.equal(self.people[:, k.LEFT_AT], k.FAR)

    @property
    def force_n(self) -> Floats:
        """The sum of the normal forces on each person, averaged over the last move."""
        return self.people[:, k.PRESS] / STEERING_S

    def steer(self) -> None:
        """Everyone chooses a heading and a speed."""
        parameters = self.parameters
        spread_deg = np.full(len(self.people), parameters.wavering_deg)
        if parameters.behaviour == "pushing":
            # Without this, an arch of discs across a narrow door would stand for ever, as it does in a silo.
            held_up = 1 - np.hypot(self.people[:, k.VX], self.people[:, k.VY]) / parameters.speed_m_s
            spread_deg += parameters.jostling_deg * held_up.clip(min=0)
        wavering = np.radians(spread_deg) * self._wavering.standard_normal(len(self.people))
        k.head_out(self.people, self._plan, wavering, parameters.speed_m_s)
        if parameters.behaviour == "calm":
            k.keep_distance(self.people, self._cells, parameters.speed_m_s, parameters.time_gap_s)

    def move(self) -> None:
        """Move everyone on until they next steer."""
        self.people[:, k.PRESS] = 0.0
        began_s, until = self.time_s, self.step + self.steps_per_move
        while self.step < until:
            k.list_pairs(self.people, self._plan.solids, self._cells, self._pairs, self._spare)
            self._pairs, self._spare = self._spare, self._pairs
            self.step = k.advance(self.people, self._plan, self._pairs, self.physics, self.step, until)
        left_at = self.people[:, k.LEFT_AT]
        for person in np.flatnonzero((left_at > began_s + 1e-9) & (left_at < k.FAR)):
            self._note_door(self.people[person])

    def _note_door(self, person: Floats) -> None:
        """Someone has just left, perhaps swept through another door than the chosen one."""
        for index, door in enumerate(self.room.doors):
            beyond, aside = door.offsets(person[k.X], person[k.Y])
            if 0 < beyond < APRON_M and aside < door.width_m / 2 + WALL_RADIUS_M + beyond:
                person[k.DOOR] = index
                return
        raise InputError(
            "the crush pressed someone into a wall, which bodies this soft cannot model. Raise the stiffness and "
            "shorten the time step, or lower the speed.",
            path=("stiffness_n_m",),
        )

"""The compiled parts: the map of the way out, steering, and the contacts of Cundall and Strack's discrete elements.

People are the rows of one array, whose columns are named below. Loops are written out and nothing is allocated here,
which keeps the first run's compiling short.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dss.models.compiling import kernel
from dss.sampling.distributions import Floats

Integers = NDArray[np.int64]

X, Y, VX, VY, SPIN, RADIUS, WISH_X, WISH_Y, FORCE_X, FORCE_Y, TORQUE, PRESS, TO_GO, DOOR, LEFT_AT, GONE = range(16)
COLUMNS = 16
FAR = 1e9
CELL_M = 1.5
"""The side of a cell of the cell list, and so the furthest that anyone looks."""
SKIN_M = 0.3
"""Bodies within this of touching are listed as pairs; the list holds until someone has moved half as far."""
GONE_M = 1.0
_TANGENTIAL = 1 / 3  # Of the normal stiffness and damping: a disc then slips and rebounds at the same frequency.
_SPACE_M = 0.1
_SIDESTEP = 1.0


class Physics(NamedTuple):
    """The constants of the contact law and of the integration."""

    mass_kg: float
    stiffness_n_m: float
    damping_ratio: float
    friction: float
    relaxation_s: float
    step_s: float


class Plan(NamedTuple):
    """The room as arrays: its size, its solids, and each door's map of distances."""

    width_m: float
    depth_m: float
    apron_m: float
    grid_m: float
    solids: Floats
    ways: Floats


class Cells(NamedTuple):
    """A cell list: the first person in each cell, and for each person the next in the same cell, or -1."""

    first: Integers
    following: Integers


class Pairs(NamedTuple):
    """Whom each person may soon touch, and the stretch of each tangential spring. Solid s is written -1 - s.

    Person i has the places from `start[i]` up to `start[i + 1]`.
    """

    start: Integers
    other: Integers
    stretch: Floats


@kernel
def spread(way: Floats, cost: Floats) -> None:
    """Solve |∇way| = cost from the nodes where `way` is 0, by Zhao's fast sweeping."""
    columns, rows = way.shape
    changed = True
    while changed:
        changed = False
        for sweep in range(4):
            for a in range(1, columns - 1):
                i = a if sweep < 2 else columns - 1 - a
                for b in range(1, rows - 1):
                    j = b if sweep % 2 else rows - 1 - b
                    across, along = min(way[i - 1, j], way[i + 1, j]), min(way[i, j - 1], way[i, j + 1])
                    length = min(across, along) + cost[i, j]
                    if length < FAR and abs(across - along) < cost[i, j]:
                        length = (across + along + math.sqrt(2 * cost[i, j] ** 2 - (across - along) ** 2)) / 2
                    if length < way[i, j] - 1e-6:
                        way[i, j] = length
                        changed = True


@kernel
def _cell(coordinate_m: float) -> int:
    """Two cells lie before the wall, so that everyone's cell has neighbours on all sides."""
    return int(coordinate_m / CELL_M + 2)


@kernel
def _sort_into(cells: Cells, people: Floats) -> None:
    first, following = cells
    first.fill(-1)
    for i in range(len(people)):
        if not people[i, GONE]:
            column, row = _cell(people[i, X]), _cell(people[i, Y])
            following[i] = first[column, row]
            first[column, row] = i


@kernel
def head_out(people: Floats, plan: Plan, wavering: Floats, speed_m_s: float) -> None:
    """Wish to go down the map of one's own door at full speed, give or take the angle `wavering`."""
    ways = plan.ways
    for i in range(len(people)):
        if people[i, GONE] or people[i, DOOR] < 0:
            continue
        door = int(people[i, DOOR])
        u, v = (people[i, X] + plan.apron_m) / plan.grid_m, (people[i, Y] + plan.apron_m) / plan.grid_m
        a, b = int(u), int(v)
        u, v = u - a, v - b
        low = min(min(ways[door, a, b], ways[door, a + 1, b]), min(ways[door, a, b + 1], ways[door, a + 1, b + 1]))
        # A corner off the map, such as one inside a wall, counts as a steep slope.
        sw, se = min(ways[door, a, b], low + 2), min(ways[door, a + 1, b], low + 2)
        nw, ne = min(ways[door, a, b + 1], low + 2), min(ways[door, a + 1, b + 1], low + 2)
        people[i, TO_GO] = (sw * (1 - u) + se * u) * (1 - v) + (nw * (1 - u) + ne * u) * v
        if low < FAR:
            heading = math.atan2((sw - nw) * (1 - u) + (se - ne) * u, (sw - se) * (1 - v) + (nw - ne) * v) + wavering[i]
            people[i, WISH_X], people[i, WISH_Y] = speed_m_s * math.cos(heading), speed_m_s * math.sin(heading)


@kernel
def keep_distance(people: Floats, cells: Cells, speed_m_s: float, time_gap_s: float) -> None:
    """Veer from those close by, and slow to stay a time gap behind whoever is in the way.

    The speed wished for is halfway between the other's speed and the one that suits the gap, which damps stop-and-go.
    People give way only to those with less far to go, so two never wait for each other.
    """
    _sort_into(cells, people)
    first, following = cells
    for i in range(len(people)):
        if people[i, GONE] or people[i, DOOR] < 0:
            continue
        x, y, east, north = people[i, X], people[i, Y], people[i, WISH_X] / speed_m_s, people[i, WISH_Y] / speed_m_s
        veer_x, veer_y, speed = east, north, speed_m_s
        for around in range(9):
            j = first[_cell(x) + around // 3 - 1, _cell(y) + around % 3 - 1]
            while j >= 0:
                dx, dy = people[j, X] - x, people[j, Y] - y
                if (people[j, TO_GO] < people[i, TO_GO]) & (dx * dx + dy * dy < CELL_M * CELL_M):
                    distance, touching = math.sqrt(dx * dx + dy * dy) + 1e-12, people[i, RADIUS] + people[j, RADIUS]
                    gap = max(distance - touching, 0.0)
                    push = _SIDESTEP * math.exp(-gap / _SPACE_M) / distance
                    veer_x, veer_y = veer_x - push * dx, veer_y - push * dy
                    if (dx * east + dy * north > 0) & (abs(dx * north - dy * east) < touching):
                        ahead = max(people[j, VX] * east + people[j, VY] * north, 0.0)
                        speed = min(speed, (gap / time_gap_s + ahead) / 2)
                j = following[j]
        speed /= math.sqrt(veer_x * veer_x + veer_y * veer_y) + 1e-12
        people[i, WISH_X], people[i, WISH_Y] = speed * veer_x, speed * veer_y


@kernel
def _towards_solid(solids: Floats, s: int, x: float, y: float) -> tuple[float, float]:
    """From a point to the nearest point of a solid's segment."""
    east, north, dx, dy = solids[s, 2] - solids[s, 0], solids[s, 3] - solids[s, 1], solids[s, 0] - x, solids[s, 1] - y
    along = min(max(-(dx * east + dy * north) / (east * east + north * north + 1e-12), 0.0), 1.0)
    return dx + along * east, dy + along * north


@kernel
def list_pairs(people: Floats, solids: Floats, cells: Cells, old: Pairs, new: Pairs) -> None:
    """Fill `new` with the pairs that are near, carrying their springs over from `old`."""
    _sort_into(cells, people)
    first, following = cells
    start, other, stretch = new
    count, last = 0, len(other) - 1
    for i in range(len(people)):
        if not people[i, GONE]:
            x, y, reach = people[i, X], people[i, Y], people[i, RADIUS] + SKIN_M
            for around in range(9):
                j = first[_cell(x) + around // 3 - 1, _cell(y) + around % 3 - 1]
                while j > i:  # A cell lists its people from the last to the first.
                    dx, dy, near = people[j, X] - x, people[j, Y] - y, reach + people[j, RADIUS]
                    other[count] = j
                    count = min(count + (dx * dx + dy * dy < near * near), last)
                    j = following[j]
            for s in range(len(solids)):
                dx, dy = _towards_solid(solids, s, x, y)
                near = reach + solids[s, 4]
                other[count] = -1 - s
                count = min(count + (dx * dx + dy * dy < near * near), last)
        start[i + 1] = count
        for pair in range(start[i], count):
            stretch[pair] = 0.0
            for before in range(old.start[i], old.start[i + 1]):
                if old.other[before] == other[pair]:
                    stretch[pair] = old.stretch[before]


@kernel
def _touch(people: Floats, solids: Floats, pairs: Pairs, physics: Physics) -> None:
    """Add up the contacts: a spring and a dashpot in each direction, the tangential force capped by friction."""
    start, other, stretch = pairs
    stiffness, step_s = physics.stiffness_n_m, physics.step_s
    against_solid = 2 * physics.damping_ratio * math.sqrt(stiffness * physics.mass_kg)
    against_person = against_solid / math.sqrt(2.0)  # Two people have half the reduced mass.
    for i in range(len(people)):
        for pair in range(start[i], start[i + 1]):
            j = other[pair]
            if j >= 0:
                dx, dy, radius = people[j, X] - people[i, X], people[j, Y] - people[i, Y], people[j, RADIUS]
            else:
                dx, dy = _towards_solid(solids, -1 - j, people[i, X], people[i, Y])
                radius = solids[-1 - j, 4]
            touching = people[i, RADIUS] + radius
            if dx * dx + dy * dy >= touching * touching:
                stretch[pair] = 0.0
                continue
            distance = math.sqrt(dx * dx + dy * dy) + 1e-12
            nx, ny = dx / distance, dy / distance
            vx, vy, rim, damping = people[i, VX], people[i, VY], people[i, SPIN] * people[i, RADIUS], against_solid
            if j >= 0:
                vx, vy, damping = vx - people[j, VX], vy - people[j, VY], against_person
                rim += people[j, SPIN] * radius
            normal = stiffness * (touching - distance) + damping * (vx * nx + vy * ny)
            slip = vy * nx - vx * ny + rim
            stretch[pair] += slip * step_s
            tangential = _TANGENTIAL * (stiffness * stretch[pair] + damping * slip)
            pressing = max(normal, 0.0)
            if abs(tangential) > physics.friction * pressing:
                tangential = math.copysign(physics.friction * pressing, tangential)
                stretch[pair] = tangential / (_TANGENTIAL * stiffness)
            fx, fy = tangential * ny - normal * nx, -tangential * nx - normal * ny
            people[i, FORCE_X] += fx
            people[i, FORCE_Y] += fy
            people[i, TORQUE] -= tangential * people[i, RADIUS]
            people[i, PRESS] += pressing * step_s
            if j >= 0:
                people[j, FORCE_X] -= fx
                people[j, FORCE_Y] -= fy
                people[j, TORQUE] -= tangential * radius
                people[j, PRESS] += pressing * step_s


@kernel
def advance(people: Floats, plan: Plan, pairs: Pairs, physics: Physics, step: int, until: int) -> int:
    """Step by symplectic Euler to `until`, or until the pairs need listing again. Returns the step reached."""
    step_s, mass, relax = physics.step_s, physics.mass_kg, physics.step_s / physics.relaxation_s
    moved_m = 0.0
    while step < until and moved_m < SKIN_M / 2:
        _touch(people, plan.solids, pairs, physics)
        step += 1
        fastest = 0.0
        for i in range(len(people)):
            if people[i, GONE]:
                continue
            vx = people[i, VX] + (people[i, WISH_X] - people[i, VX]) * relax + people[i, FORCE_X] * (step_s / mass)
            vy = people[i, VY] + (people[i, WISH_Y] - people[i, VY]) * relax + people[i, FORCE_Y] * (step_s / mass)
            inertia = mass * people[i, RADIUS] * people[i, RADIUS] / 2
            people[i, SPIN] += people[i, TORQUE] * step_s / inertia - people[i, SPIN] * relax
            x, y = people[i, X] + vx * step_s, people[i, Y] + vy * step_s
            people[i, X], people[i, Y], people[i, VX], people[i, VY] = x, y, vx, vy
            people[i, FORCE_X] = people[i, FORCE_Y] = people[i, TORQUE] = 0.0
            fastest = max(fastest, vx * vx + vy * vy)
            beyond = max(max(-x, x - plan.width_m), max(-y, y - plan.depth_m))
            if beyond <= 0:
                people[i, LEFT_AT] = FAR
            elif people[i, LEFT_AT] == FAR:
                people[i, LEFT_AT] = step * step_s
            if not beyond < GONE_M:  # Written so that it also removes a position that is not a number.
                people[i, GONE] = 1.0
                moved_m = FAR
        moved_m += math.sqrt(fastest) * step_s
    return step

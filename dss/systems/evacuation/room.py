"""The room as geometry: solids to touch, and a map of the way to each exit."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from dss.sampling.distributions import Floats
from dss.systems.evacuation.parameters import EvacuationParameters, Wall

Solid = tuple[float, float, float, float, float]
"""Everything within a radius of a segment: x and y of one end, x and y of the other, and the radius."""

WALL_RADIUS_M = 0.1
APRON_M = 1.5
"""The ground outside the walls. People cross part of it before they vanish, so they still hold up those behind."""
GRID_M = 0.1
_OUTWARD: dict[Wall, tuple[float, float]] = {"north": (0, 1), "east": (1, 0), "south": (0, -1), "west": (-1, 0)}
_WALL_CLEARANCE_M = 0.3


@dataclass(frozen=True)
class Door:
    """An open exit as geometry. `outward` is a unit vector."""

    name: str
    middle: tuple[float, float]
    outward: tuple[float, float]
    width_m: float

    def offsets(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """How far points are beyond the doorway, and how far to the side of its middle."""
        east, north = x - self.middle[0], y - self.middle[1]
        return east * self.outward[0] + north * self.outward[1], abs(east * self.outward[1] - north * self.outward[0])


@dataclass(frozen=True)
class Room:
    """The open doors, and the walls and obstacles as solids."""

    width_m: float
    depth_m: float
    doors: tuple[Door, ...]
    solids: tuple[Solid, ...]

    @classmethod
    def of(cls, parameters: EvacuationParameters) -> "Room":
        doors = tuple(
            Door(
                name,
                on_wall(parameters, door.wall, sum(parameters.span_m(door)) / 2),
                _OUTWARD[door.wall],
                door.width_m,
            )
            for name, door in parameters.open_exits.items()
        )
        solids = [piece for wall in _OUTWARD for piece in _pieces(parameters, wall)]
        for obstacle in parameters.obstacles.values():
            angle, x, y = math.radians(obstacle.angle_deg), obstacle.x_m, obstacle.y_m
            east, north = obstacle.length_m / 2 * math.cos(angle), obstacle.length_m / 2 * math.sin(angle)
            solids.append((x - east, y - north, x + east, y + north, obstacle.thickness_m / 2))
        return cls(parameters.room_width_m, parameters.room_depth_m, doors, tuple(solids))

    def clearance_m(self, x: Floats, y: Floats) -> Floats:
        """The distance from points to the nearest solid; negative inside one."""
        nearest = np.full(x.shape, np.inf)
        for x0, y0, x1, y1, radius in self.solids:
            east, north = x1 - x0, y1 - y0
            along = np.clip(((x - x0) * east + (y - y0) * north) / max(east**2 + north**2, 1e-12), 0, 1)
            nearest = np.minimum(nearest, np.hypot(x - x0 - along * east, y - y0 - along * north) - radius)
        return nearest


def on_wall(parameters: EvacuationParameters, wall: Wall, along_m: float, out_m: float = 0.0) -> tuple[float, float]:
    """The point `along_m` from a wall's west or south end, and `out_m` outside the room."""
    return {
        "north": (along_m, parameters.room_depth_m + out_m),
        "east": (parameters.room_width_m + out_m, along_m),
        "south": (along_m, -out_m),
        "west": (-out_m, along_m),
    }[wall]


def _pieces(parameters: EvacuationParameters, wall: Wall) -> list[Solid]:
    """What is left of a wall between its open exits. Its inner face lies on the room's edge."""
    spans = sorted(parameters.span_m(door) for door in parameters.open_exits.values() if door.wall == wall)
    ends = [-WALL_RADIUS_M]
    for low, high in spans:
        ends += [low - WALL_RADIUS_M, high + WALL_RADIUS_M]
    ends.append(parameters.wall_length_m(wall) + WALL_RADIUS_M)
    points = [on_wall(parameters, wall, along, WALL_RADIUS_M) for along in ends]
    return [(*start, *end, WALL_RADIUS_M) for start, end in zip(points[::2], points[1::2], strict=True)]


@functools.lru_cache(maxsize=8)
def ways_out(room: Room, radius_m: float) -> Floats:
    """For each door, the length of the way out through it from every node of a grid that covers room and apron.

    Ground near a solid counts as longer, so the way down the map keeps clear of jambs and corners. Ground too close
    for a body of `radius_m` counts as far longer, so that gaps which nobody fits through are a last resort.
    """
    from dss.systems.evacuation.kernel import FAR, spread

    east, north = (
        np.arange(round((side + 2 * APRON_M) / GRID_M) + 1) * GRID_M for side in (room.width_m, room.depth_m)
    )
    x, y = np.meshgrid(east - APRON_M, north - APRON_M, indexing="ij")
    clearance = room.clearance_m(x, y)
    cost = GRID_M * (
        1 + np.clip(1 - clearance / _WALL_CLEARANCE_M, 0, 1) + 20 * np.clip(1 - clearance / radius_m, 0, 1)
    )
    inside = (x >= 0) & (x <= room.width_m) & (y >= 0) & (y <= room.depth_m)
    ways = np.full((len(room.doors), *x.shape), FAR)
    for way, door in zip(ways, room.doors, strict=True):
        beyond, aside = door.offsets(x, y)
        outside = (beyond > 0) & (aside < door.width_m / 2 + 0.5)
        way[outside & (beyond > APRON_M - 1.5 * GRID_M)] = 0.0
        spread(way, np.where((inside | outside) & (clearance > 0), cost, FAR))
    return ways

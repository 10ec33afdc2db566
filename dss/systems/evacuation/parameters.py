"""The room, its exits and obstacles, and the people in it."""

import itertools
import math
from typing import Literal, Self

from pydantic import model_validator

from dss.common.errors import InputError, suggestion
from dss.common.formatting import amount
from dss.models.parameters import Parameters, parameter

Wall = Literal["north", "east", "south", "west"]

DENSEST_START = 2.5
"""People on a square metre. Discs dropped at random stop fitting soon after."""
MOST_PERSON_STEPS = 2e9


class Exit(Parameters):
    """A door in one of the four walls."""

    wall: Wall = parameter("south", "Wall", help="The wall that the exit is in. North is at the top of the plan.")
    position: float = parameter(
        0.5,
        "Position",
        help="Where its middle is: 0 is the west or south end of the wall, and 1 the other end.",
        published=True,
        usual=(0.15, 0.85),
        ge=0,
        le=1,
    )
    width_m: float = parameter(
        1.0, "Width", unit="m", help="The clear width.", published=True, usual=(0.8, 2.4), ge=0.3, le=20
    )


class Obstacle(Parameters):
    """A round column or, with a length, a barrier with round ends."""

    x_m: float = parameter(5.0, "From the west wall", unit="m", help="To its middle.", ge=0, le=60)
    y_m: float = parameter(1.5, "From the south wall", unit="m", help="To its middle.", ge=0, le=60)
    thickness_m: float = parameter(
        0.6, "Thickness", unit="m", help="A column's diameter.", usual=(0.3, 1.5), ge=0.2, le=20
    )
    length_m: float = parameter(
        0.0, "Length", unit="m", help="Between the centres of a barrier's round ends; 0 is a column.", ge=0, le=85
    )
    angle_deg: float = parameter(
        0.0, "Angle", unit="degrees", help="A barrier runs east to west at 0, and north to south at 90.", ge=0, le=180
    )


class EvacuationParameters(Parameters):
    """The layout, the crowd, the contact law and the building costs."""

    people: int = parameter(
        100,
        "People",
        unit="people",
        help="They start at random.",
        published=True,
        usual=(20, 200),
        ge=1,
        le=5_000,
        external=True,
    )
    room_width_m: float = parameter(10.0, "Room width", unit="m", help="West to east.", published=True, ge=2, le=60)
    room_depth_m: float = parameter(10.0, "Room depth", unit="m", help="South to north.", published=True, ge=2, le=60)
    exits: dict[str, Exit] = parameter(
        {"main": {}}, "Exits", help="Each has a name, a wall, a position and a width.", min_length=1, max_length=12
    )
    obstacles: dict[str, Obstacle] = parameter(
        {},
        "Obstacles",
        help="Each has a name, a place and a thickness. With a length it is a barrier, and without one a column.",
        max_length=100,
    )
    blocked_exit: str | None = parameter(
        None, "Blocked exit", help="The name of an exit that cannot be used.", external=True
    )
    behaviour: Literal["calm", "pushing"] = parameter(
        "calm",
        "Behaviour",
        help="Calm people keep their distance. Pushing people, the source's, press on regardless.",
        external=True,
    )
    exit_choice: Literal["quickest", "nearest"] = parameter(
        "quickest", "Choice of exit", help="Made once, at the start. The quickest allows for the queue at each exit."
    )
    speed_m_s: float = parameter(
        1.3, "Desired speed", unit="m/s", help="Up to 5 in a rush.", usual=(0.8, 5), ge=0.1, le=6, external=True
    )
    time_gap_s: float = parameter(
        0.15,
        "Time gap",
        unit="s",
        help="How far a calm person stays behind the one ahead. Fitted to measured flows through doors.",
        usual=(0.1, 0.6),
        ge=0.05,
        le=3,
        external=True,
    )
    wavering_deg: float = parameter(
        15.0, "Wavering", unit="degrees", help="The standard deviation of a person's heading.", ge=0, le=60
    )
    jostling_deg: float = parameter(
        45.0, "Jostling", unit="degrees", help="Added to the wavering of a pushing person at a standstill.", ge=0, le=90
    )
    relaxation_s: float = parameter(
        0.5, "Relaxation time", unit="s", help="How soon a pushing person reaches the desired speed.", ge=0.1, le=5
    )
    calm_relaxation_s: float = parameter(
        0.2,
        "Relaxation time when calm",
        unit="s",
        help="How soon a calm person starts and stops. Fitted to measured flows through doors.",
        ge=0.1,
        le=5,
    )
    mass_kg: float = parameter(80.0, "Mass", unit="kg", help="Of each person.", ge=20, le=200, external=True)
    smallest_radius_m: float = parameter(
        0.2,
        "Smallest radius",
        unit="m",
        help="Radii are uniform from this to the largest.",
        ge=0.15,
        le=0.4,
        external=True,
    )
    largest_radius_m: float = parameter(
        0.25, "Largest radius", unit="m", help="Of a person.", ge=0.15, le=0.4, external=True
    )
    stiffness_n_m: float = parameter(
        1.2e5, "Stiffness", unit="N/m", help="Of the spring that resists overlap.", ge=2e4, le=1e7
    )
    restitution: float = parameter(
        0.4, "Restitution", help="The share of their speed with which two bodies part. It sets damping.", ge=0.1, le=1
    )
    friction: float = parameter(
        0.3,
        "Friction",
        help="Coulomb's coefficient, between people and against walls.",
        usual=(0, 0.8),
        ge=0,
        le=2,
        external=True,
    )
    force_threshold_n: float = parameter(
        2500.0, "Force threshold", unit="N", help="The contact force that counts as dangerous.", gt=0, le=1e6
    )
    time_limit_s: float = parameter(
        300.0, "Time limit", unit="s", help="A run ends here, whoever remains.", ge=1, le=3600
    )
    time_step_s: float = parameter(
        0.004, "Time step", unit="s", help="Of the integration. Halve it to check a result.", ge=1e-5, le=0.02
    )
    exit_cost: float = parameter(
        8.0, "Cost of an exit", unit="US$ k", help="Whatever its width.", ge=0, le=1e6, external=True
    )
    width_cost: float = parameter(
        6.0, "Cost of width", unit="US$ k a metre", help="Of each exit.", ge=0, le=1e6, external=True
    )
    obstacle_cost: float = parameter(
        2.0, "Cost of an obstacle", unit="US$ k", help="Of any size.", ge=0, le=1e6, external=True
    )

    def wall_length_m(self, wall: Wall) -> float:
        return self.room_width_m if wall in ("north", "south") else self.room_depth_m

    def span_m(self, door: Exit) -> tuple[float, float]:
        """Where an exit begins and ends along its wall."""
        middle = door.position * self.wall_length_m(door.wall)
        return middle - door.width_m / 2, middle + door.width_m / 2

    @property
    def open_exits(self) -> dict[str, Exit]:
        """Every exit but the blocked one."""
        return {name: door for name, door in self.exits.items() if name != self.blocked_exit}

    @model_validator(mode="after")
    def _layout_fits(self) -> Self:
        for name, door in self.exits.items():
            low, high = self.span_m(door)
            if low < -1e-9 or high > self.wall_length_m(door.wall) + 1e-9:
                message = f"the exit '{name}' runs past the end of the {door.wall} wall. Move it or make it narrower."
                raise InputError(message, path=("exits", name))
        for (name, door), (other, second) in itertools.combinations(self.exits.items(), 2):
            (low, high), (start, end) = self.span_m(door), self.span_m(second)
            if door.wall == second.wall and max(start - high, low - end) < 0.2 - 1e-9:
                message = f"the exits '{name}' and '{other}' need 0.2 m of wall between them. Move one."
                raise InputError(message, path=("exits", other))
        for name, obstacle in self.obstacles.items():
            if obstacle.x_m > self.room_width_m or obstacle.y_m > self.room_depth_m:
                raise InputError(f"the obstacle '{name}' is outside the room. Move it in.", path=("obstacles", name))
        if self.blocked_exit is not None and self.blocked_exit not in self.exits:
            message = f"there is no exit '{self.blocked_exit}'. {suggestion(self.blocked_exit, self.exits)}"
            raise InputError(message, path=("blocked_exit",))
        return self

    @model_validator(mode="after")
    def _crowd_can_be_simulated(self) -> Self:
        if self.smallest_radius_m > self.largest_radius_m:
            raise InputError("the smallest radius is above the largest. Swap them.", path=("smallest_radius_m",))
        most = math.floor(DENSEST_START * self.room_width_m * self.room_depth_m)
        if self.people > most:
            message = f"at most {most:,} people can start in this room. Take fewer, or make the room larger."
            raise InputError(message, path=("people",))
        # A body wedged among six others, with their dashpots, is the fastest thing that a step has to follow.
        longest_s = 0.25 * math.sqrt(self.mass_kg / self.stiffness_n_m)
        if self.time_step_s > longest_s:
            message = f"contacts this stiff need a time step below {amount(longest_s, 's', 2)}. Shorten it."
            raise InputError(message, path=("time_step_s",))
        if self.people * self.time_limit_s / self.time_step_s > MOST_PERSON_STEPS:
            message = "one run could take minutes. Take fewer people, a shorter time limit or a longer time step."
            raise InputError(message, path=("time_limit_s",))
        return self

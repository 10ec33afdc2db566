"""A net as a model's parameters. Anything that can be drawn passes here; `rules` says what can be simulated."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, field_validator, model_validator

from dss.common import limits
from dss.common.errors import InputError, suggestion
from dss.common.validation import validate
from dss.models.parameters import Parameters, parameter
from dss.sampling import Duration
from dss.sampling.notation import parse_distribution
from dss.systems.petri_net.annotations import read_annotation
from dss.systems.petri_net.arcs import MOST_TOKENS, Arcs, each_arc

RESERVED = re.compile(r"[.,;=\x00-\x1f]")
"""Marks that separate names in dotted keys, annotations and table cells."""
SIDES = ("inputs", "outputs", "inhibitors")


def _from_expression(written: object) -> object:
    return parse_distribution(written) if isinstance(written, str) else written


Time = Annotated[Duration, BeforeValidator(_from_expression)]
Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]


def _route(written: object) -> float | str:
    if isinstance(written, list | tuple) and all(isinstance(name, str) for name in written):
        written = ", ".join(written)
    if isinstance(written, str):
        return written
    if not isinstance(written, int | float) or not 0 <= written <= 1:
        raise InputError("a route takes a probability from 0 to 1, or the names of entity types.")
    return float(written)


class _Part(Parameters):
    @model_validator(mode="before")
    @classmethod
    def _whole_expressions(cls, data: Any) -> Any:
        """Between braces, YAML cuts GAMMA(7,15) at its comma and takes the rest for a key."""
        for key in data if isinstance(data, Mapping) else ():
            if str(key).endswith(")") and data[key] is None:
                raise InputError('between { }, put quotes round a distribution with commas: "UNIF(1,3)".', path=(key,))
        return data


class Failures(_Part):
    """Breakdowns stop all units of a resource from taking new jobs. Jobs under way carry on."""

    by: Literal["count", "time"] = parameter("count", "Counted by", help="Whether uses or time bring a failure.")
    between: Time = parameter(
        ..., "Uses or time between failures", help="From a repair to the next failure.", external=True
    )
    downtime: Time = parameter(..., "Downtime", help="From a failure to its repair, in the net's time unit.")


class Place(_Part):
    """A place, with the fields of its type if it has one."""

    label: str = parameter("", "Label", help="What the place stands for.", max_length=limits.NAME_LENGTH)
    type: Literal["A", "B", "C", "D"] | None = parameter(
        None, "Type", help="A: activity. B: fixed resource. C: control. D: input or variable resource."
    )
    tokens: int = parameter(0, "Tokens", unit="tokens", help="The initial marking.", ge=0, le=MOST_TOKENS)
    capacity: int | None = parameter(
        None, "Capacity", unit="tokens", help="No transition may fill it beyond this.", ge=1, le=MOST_TOKENS
    )
    token_cost: float = parameter(0, "Cost of a token", unit="US$", help="For each initial token.", ge=0, le=1e15)
    delay: Time | None = parameter(None, "Delay", help="A places: how long each token stays, in the net's time unit.")
    routes: dict[str, Annotated[float | str, PlainValidator(_route)]] = parameter(
        {}, "Routes", help="A and D places: a probability, or entity types, for each output transition."
    )
    arrivals: Time | None = parameter(None, "Time between arrivals", help="D places that are inputs.", external=True)
    entity: str = parameter("", "Entity type", help="D places: the type of their tokens; default: the place's name.")
    group: str = parameter("", "Group", help="C places: the group of control places that it belongs to.")
    failures: Failures | None = parameter(None, "Failures", help="B places: how the resource breaks down.")

    @property
    def carries_jobs(self) -> bool:
        """Whether its tokens are jobs, which choose routes and queue."""
        return self.type in ("A", "D")

    @property
    def chances(self) -> dict[str, float]:
        """The probability of each output transition, if it routes by chance."""
        return {name: route for name, route in self.routes.items() if not isinstance(route, str)}

    @property
    def route_of_entity(self) -> list[tuple[str, str]]:
        """Pairs of an entity type and the transition that it takes."""
        by_type = {name: route for name, route in self.routes.items() if isinstance(route, str)}
        return [(entity.strip(), name) for name, route in by_type.items() for entity in route.split(",")]

    @model_validator(mode="before")
    @classmethod
    def _spelt_out(cls, data: Any) -> Any:
        """A bare number is the marking. An annotation gives whatever fields are not written beside it."""
        if data is None or isinstance(data, int):
            return {"tokens": data or 0}
        if not isinstance(data, Mapping) or "annotation" not in data:
            return data
        fields = dict(data)
        try:
            return read_annotation(str(fields.pop("annotation") or "")) | fields
        except InputError as error:
            raise InputError(error.message, path=("annotation",)) from None

    @field_validator("type", mode="before")
    @classmethod
    def _any_case(cls, given: Any) -> Any:
        return given.strip().upper() or None if isinstance(given, str) else given

    @field_validator("routes")
    @classmethod
    def _one_kind_of_route(cls, routes: dict[str, float | str]) -> dict[str, float | str]:
        if len({type(route) for route in routes.values()}) > 1:
            raise ValueError("the routes mix probabilities and entity types. Give all of them one or the other.")
        return routes


class Transition(_Part):
    """A transition, with its arcs and its timing."""

    label: str = parameter("", "Label", help="What the transition stands for.", max_length=limits.NAME_LENGTH)
    inputs: Arcs = parameter({}, "Inputs", help="The places that it takes tokens from, with the arcs' weights.")
    outputs: Arcs = parameter({}, "Outputs", help="The places that it puts tokens in, with the arcs' weights.")
    inhibitors: Arcs = parameter({}, "Inhibitors", help="It waits while one of these holds the arc's weight or more.")
    rate: float | None = parameter(
        None, "Rate", help="Ordinary nets: exponential firings per time unit.", ge=1e-15, le=1e15
    )
    delay: Time | None = parameter(None, "Delay", help="Ordinary nets: any other time to fire, in place of a rate.")
    infinite_server: bool = parameter(False, "Infinite server", help="Timed: every set of tokens has its own clock.")
    weight: float = parameter(1, "Weight", help="Ordinary nets: its odds among immediate rivals.", gt=0, le=1e15)
    priority: int = parameter(1, "Priority", help="Among immediate transitions, higher fires first.", ge=0, le=10**6)

    @property
    def timed(self) -> bool:
        """Whether it has a rate or a delay."""
        return self.rate is not None or self.delay is not None

    @model_validator(mode="after")
    def _one_timing(self) -> Self:
        if self.rate is not None and self.delay is not None:
            raise InputError("it has both a rate and a delay. Keep one, and leave the other empty.", path=("delay",))
        return self


_PLACES = {
    "Waiting": {"type": "D", "arrivals": "EXPO(1)"},
    "Working": {"type": "A", "delay": "EXPO(0.7)"},
    "Machine": {"type": "B", "tokens": 1},
}
_TRANSITIONS = {
    "Start": {"inputs": ["Waiting", "Machine"], "outputs": "Working"},
    "Finish": {"inputs": "Working", "outputs": "Machine"},
}


class Net(_Part):
    """The places, the transitions and the length of a run."""

    horizon: float = parameter(
        160, "Horizon", help="Length of a replication, warm-up included, in the net's time unit.", ge=1e-15, le=1e15
    )
    warm_up: float = parameter(0, "Warm-up", help="Time at the start that the metrics leave out.", ge=0)
    time_unit: Literal["seconds", "minutes", "hours", "days"] = parameter(
        "hours", "Time unit", help="The unit of every delay, rate and horizon in the net."
    )
    fixed_cost: float = parameter(
        0, "Fixed cost", unit="US$", help="Investment beyond the cost of the tokens.", ge=0, le=1e15
    )
    places: dict[str, Place] = parameter(_PLACES, "Places", help="Each place, by its name.")
    transitions: dict[str, Transition] = parameter(_TRANSITIONS, "Transitions", help="Each one, with its arcs.")
    layout: dict[str, tuple[Coordinate, Coordinate]] = parameter(
        {},
        "Layout",
        help="Where each node is drawn, as [x, y] with y downwards. The rest are placed automatically.",
        exclude=True,  # Moving a node must not make results stale.
    )

    @property
    def typed(self) -> bool:
        """Whether it is a net of A, B, C and D places, rather than an ordinary one."""
        return any(place.type for place in self.places.values())

    @property
    def arc_count(self) -> int:
        """The number of arcs, counting each duplicate."""
        return sum(len(each_arc(getattr(each, side))) for each in self.transitions.values() for side in SIDES)

    def entity(self, place: str) -> str:
        """The entity type of the tokens that start in a D place."""
        return self.places[place].entity.strip() or place

    def caption(self, name: str) -> str:
        """A node's name with its label: "P3 (Machine)"."""
        label = (self.places.get(name) or self.transitions[name]).label
        return f"{name} ({label})" if label else name

    def neighbours(self, side: str) -> dict[str, list[str]]:
        """For each place, the transitions that have it among their "inputs", "outputs" or "inhibitors"."""
        found: dict[str, list[str]] = {name: [] for name in self.places}
        for name, transition in self.transitions.items():
            for place in getattr(transition, side):
                found[place].append(name)
        return found

    def written(self) -> dict[str, Any]:
        """As a study file holds it: the run's settings, the whole net, and no other default."""
        nodes = {"places": self.places, "transitions": self.transitions}
        fields = self.model_dump(mode="json", exclude_defaults=True, exclude={*nodes})
        for section, members in nodes.items():
            fields[section] = {
                name: node.model_dump(mode="json", exclude_defaults=True)
                for name, node in members.items()  # type: ignore[attr-defined]
            }
        layout = {name: list(at) for name, at in self.layout.items() if name in self.places or name in self.transitions}
        return {"horizon": self.horizon, "time_unit": self.time_unit} | fields | ({"layout": layout} if layout else {})

    @model_validator(mode="before")
    @classmethod
    def _whole_net(cls, data: Any) -> Any:
        """Half of a user's net is never joined to half of the default one."""
        if not isinstance(data, Mapping) or not {"places", "transitions"} & data.keys():
            return data
        nodes = {section: data.get(section) or {} for section in ("places", "transitions")}
        count = sum(len(members) for members in nodes.values() if isinstance(members, Mapping))
        if count > limits.NET_NODES:
            raise InputError(f"the net has {count:,} places and transitions; the limit is {limits.NET_NODES:,}.")
        return {**data, **nodes}

    @model_validator(mode="after")
    def _joined_up(self) -> Self:
        if self.warm_up >= self.horizon:
            raise InputError("the warm-up leaves nothing to measure. Make the horizon longer.", path=("warm_up",))
        _check_names("places", self.places)
        _check_names("transitions", self.transitions)
        for name, transition in self.transitions.items():
            if name in self.places:
                raise InputError(f"a place is also called '{name}'. Rename one.", path=("transitions", name))
            for side in SIDES:
                for place in getattr(transition, side):
                    if place not in self.places:
                        message = f"there is no place '{place[:60]}'. {suggestion(place, self.places)}"
                        raise InputError(message, path=("transitions", name, side))
        return self


def read_fields(fields: Mapping[str, Any]) -> Net:
    """A net from plain values, with errors that name the node at fault."""
    try:
        return validate(Net, fields)
    except InputError as error:
        section, *rest = error.path or ("",)
        node = f"{str(section).removesuffix('s')} '{str(rest[0])[:60]}': " if rest else ""
        raise InputError(node + error.message, path=error.path) from None


def _check_names(section: str, names: Iterable[str]) -> None:
    for name in names:
        if not name or name != name.strip() or len(name) > limits.NAME_LENGTH or RESERVED.search(name):
            remedy = f"Use up to {limits.NAME_LENGTH} characters, without . , ; = or a space at either end."
            raise InputError(f"'{name[:60]}' cannot be a name. {remedy}", path=(section, name))

"""The defences that an operator can fund, the threat, and what is assumed of each."""

from typing import Any, Literal, Self

from pydantic import model_validator

from dss.common.errors import InputError
from dss.models.parameters import Parameters, parameter
from dss.systems.botnet_defence.sensors import SENSORS


def _share(default: float, label: str, help: str, **flags: Any) -> Any:
    return parameter(default, label, help=help, **flags, ge=0, le=1, usual=(0, 1))


def _points(default: float, label: str, help: str) -> Any:
    return parameter(default, label, unit="points", help=help, ge=0, le=1e9, usual=(0, 3 * default))


def _seconds(default: int, label: str, help: str, *, least: int = 0, **flags: Any) -> Any:
    return parameter(default, label, unit="s", help=help, **flags, ge=least, le=86_400)


class Throttling(Parameters):
    """Routers limit how many new hosts each source may contact."""

    efficacy: float = _share(0.9, "Efficacy", "The share of excess contacts that a covered router stops.")
    release_per_s: float = parameter(
        0.2, "Release rate", unit="contacts/s", help="New contacts that each source is allowed.",
        published=True, ge=0, le=1e6,
    )  # fmt: skip
    source_slots: int = parameter(
        300, "Source table", unit="hosts", help="With more infected hosts than this, throttling weakens in proportion.",
        published=True, ge=1, le=10**9, usual=(100, 1500),
    )  # fmt: skip
    legitimate_loss: float = _share(0.05, "Legitimate loss", "The share of legitimate traffic lost at full coverage.")
    cost_points: float = _points(30, "Cost", "At full coverage; less coverage costs in proportion.")


class FailedConnection(Parameters):
    """Routers filter hosts whose connections often fail."""

    efficacy: float = _share(0.4, "Efficacy", "The share of contacts that a covered router stops.")
    legitimate_loss: float = _share(0.01, "Legitimate loss", "The share of legitimate traffic lost at full coverage.")
    cost_points: float = _points(20, "Cost", "At full coverage; less coverage costs in proportion.")


class Burst(Parameters):
    """Sensors block a channel whose members all speak at once."""

    first_s: int = _seconds(200, "First burst", "When the control channel first bursts.", published=True, external=True)
    period_s: int = _seconds(100, "Period", "The time between bursts.", published=True, least=1, external=True)
    visible_hosts: int = parameter(
        30, "Smallest visible burst", unit="hosts", help="A burst from fewer hosts goes unnoticed.", ge=1, le=10**9
    )
    chat_loss: float = _share(0.3, "Chat loss", "The share of legitimate chat blocked once the filter has tripped.")


class Sim(Parameters):
    """Source IP address monitoring: an overloaded server rejects sources that it has not seen before."""

    efficacy: float = _share(0.98, "Efficacy", "The share of hostile load that it removes.")
    delay_s: int = _seconds(2, "Delay", "How long it takes to notice an overload.")
    legitimate_loss: float = _share(0.35, "Legitimate loss", "Where its loss levels off; the source finds 30-40%.")
    ramp_s: int = _seconds(100, "Ramp", "How long its loss of legitimate requests takes to level off.", least=1)
    cost_points: float = _points(10, "Cost", "For the one filter at the server.")


class BotnetParameters(Parameters):
    """The defences that are funded, the threat and the server."""

    throttling_coverage: float = _share(0, "Throttling coverage", "The share of routers that limit new contacts.")
    failed_connection_coverage: float = _share(
        0, "Failed-connection coverage", "The share of routers that filter hosts whose connections often fail."
    )
    sensors: int = parameter(
        0, "Sensors", unit="sensors", help="How many of the source's twelve sites watch for the control channel.",
        ge=0, le=len(SENSORS), usual=(0, len(SENSORS)),
    )  # fmt: skip
    sensor_placement: Literal["hubs_first", "edges_first"] = parameter(
        "hubs_first", "Sensor placement", help="Start from the sites that see most of the control channel, or least."
    )
    sensor_rule: Literal["channel_size", "burst"] = parameter(
        "channel_size", "Sensor rule", help="Block a channel that has too many members, or one that bursts."
    )
    channel_threshold: int = parameter(
        100, "Channel threshold", unit="members", help="A larger channel is blocked. The source tries 30, 100 and 200.",
        published=True, ge=1, le=10**9, usual=(30, 200),
    )  # fmt: skip
    save_coverage: float = _share(0, "SAVE coverage", "The share of routers that reject forged sources.")
    sim_filter: bool = parameter(False, "SIM filter", help="Under overload, the server rejects unfamiliar sources.")

    vulnerable_hosts: int = parameter(
        1100, "Vulnerable hosts", unit="hosts", help="Inferred from the source's percentages.",
        ge=1, le=1_000_000, usual=(200, 5000), external=True,
    )  # fmt: skip
    initially_infected: int = parameter(
        1,
        "Infected at the start",
        unit="hosts",
        help="They begin the spread.",
        ge=0,
        le=1_000_000,
        usual=(1, 20),
        external=True,
    )
    contact_space: int = parameter(
        65_536,
        "Contact space",
        unit="hosts",
        help="Contacts fall at random among this many hosts.",
        ge=1,
        le=10**15,
        external=True,
    )
    contact_rate_per_s: float = parameter(
        6, "Contact rate", unit="contacts/s", help="For each infected host.",
        published=True, gt=0, le=1e6, usual=(1, 20), external=True,
    )  # fmt: skip
    spread_start_s: int = _seconds(
        100, "Start of the spread", "When infected hosts first act.", published=True, external=True
    )
    decentralised_control: bool = parameter(
        False,
        "Decentralised control",
        help="With no hub, no sensor sees more than a small share of the members.",
        external=True,
    )
    decentralised_visibility: float = _share(
        0.05, "Visibility when decentralised", "The most that a sensor then sees.", external=True
    )
    overload_start_s: int = _seconds(
        400, "Start of the overload", "When hosts turn on the server.", published=True, external=True
    )
    overload_rate_per_s: float = parameter(
        10, "Overload rate", unit="requests/s", help="For each active host. The source tries 10, 30 and 60.",
        published=True, ge=0.001, le=1e6, usual=(10, 60), external=True,
    )  # fmt: skip
    overload_requests: int = parameter(
        1000, "Overload budget", unit="requests", help="Each active host stops after this many.",
        published=True, ge=0, le=10**9, usual=(500, 5000), external=True,
    )  # fmt: skip
    forged_share: float = _share(0.5, "Forged share", "The share of hostile load with a forged source.", external=True)

    capacity_per_s: float = parameter(
        5000, "Server capacity", unit="requests/s", help="Hostile and legitimate requests cost the same.",
        ge=0.001, le=1e12, usual=(1000, 20_000),
    )  # fmt: skip
    queue_requests: int = parameter(
        5000, "Server queue", unit="requests", help="Arrivals that do not fit are dropped.", ge=0, le=10**12
    )
    base_delay_ms: float = parameter(
        5, "Delay without a backlog", unit="ms", help="From the source's testbed.", published=True, ge=0, le=1e6
    )
    demand_per_s: float = parameter(
        200, "Legitimate demand", unit="requests/s", help="Poisson, all through the run.",
        gt=0, le=1e9, usual=(50, 2000), external=True,
    )  # fmt: skip
    chat_share: float = _share(0.1, "Chat share", "The share of all legitimate traffic that is chat.", external=True)
    service_window_s: int = _seconds(
        100, "Service window", "Service is judged over this long from the start of the overload.", least=1
    )
    horizon_s: int = _seconds(600, "Length of the run", "The model moves a second at a time.", least=1)

    throttling: Throttling = parameter(Throttling(), "Throttling")
    failed_connection: FailedConnection = parameter(FailedConnection(), "Failed-connection filter")
    burst: Burst = parameter(Burst(), "Burst rule")
    sim: Sim = parameter(Sim(), "SIM")
    sensor_cost_points: float = _points(2, "Cost of a sensor", "For each site.")
    save_cost_points: float = _points(40, "Cost of SAVE", "At full coverage; less coverage costs in proportion.")

    @property
    def cost_points(self) -> float:
        """The cost of all defences, each in proportion to its coverage."""
        return (
            self.throttling_coverage * self.throttling.cost_points
            + self.failed_connection_coverage * self.failed_connection.cost_points
            + self.sensors * self.sensor_cost_points
            + self.save_coverage * self.save_cost_points
            + self.sim_filter * self.sim.cost_points
        )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.initially_infected > self.vulnerable_hosts:
            message = "more hosts start infected than are vulnerable. Lower it, or raise vulnerable_hosts."
            raise InputError(message, path=("initially_infected",))
        if self.vulnerable_hosts > self.contact_space:
            message = "there are more vulnerable hosts than hosts to contact. Lower it, or raise contact_space."
            raise InputError(message, path=("vulnerable_hosts",))
        if (end := self.overload_start_s + self.service_window_s) > self.horizon_s:
            message = f"the run ends before the service window does. Raise horizon_s to at least {end}."
            raise InputError(message, path=("horizon_s",))
        return self

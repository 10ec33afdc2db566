"""One outbreak, a second at a time: infection spreads, sensors watch its control channel, a server is overloaded."""

import math
from bisect import bisect_left
from collections.abc import Generator
from typing import NamedTuple

import simpy

from dss.common.formatting import counted, number
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.botnet_defence.parameters import BotnetParameters
from dss.systems.botnet_defence.sensors import CHAT_CHANNELS, SENSORS, Sensor


class Second(NamedTuple):
    """What happened in the second that starts at `time`. Counts, except where a name says otherwise."""

    time: int
    infected_hosts: float
    contacts_filtered: float
    contacts_passed: float
    chat_blocked_share: float
    hostile_offered: float
    hostile_arrived: float
    legitimate_offered: float
    legitimate_blocked: float
    legitimate_dropped: float
    overflow: float
    delay_ms: float


class Outbreak:
    """The state of one replication."""

    def __init__(self, parameters: BotnetParameters, streams: Streams, trace: Trace) -> None:
        self._p, self._streams, self._trace = parameters, streams, trace
        self.seconds: list[Second] = []
        self.infected: float = parameters.initially_infected
        self.active_hosts = 0.0
        self.tripped: list[Sensor] = []

        # Sellke's construction: a host falls once the pressure on it passes its own Exp(1) resistance. A second's
        # infections are then binomial, and every option meets the same hosts.
        healthy = parameters.vulnerable_hosts - parameters.initially_infected
        self._resistances = sorted(streams.generator("resistance").standard_exponential(healthy).tolist())
        self._pressure = 0.0

        sites = (SENSORS if parameters.sensor_placement == "hubs_first" else SENSORS[::-1])[: parameters.sensors]
        most = parameters.decentralised_visibility if parameters.decentralised_control else 1
        self._watching = [site._replace(visibility=min(site.visibility, most)) for site in sites]
        too_large = {size for site in sites for size in site.chat if size > parameters.channel_threshold}
        self._chat_blocked = sum(too_large) / sum(CHAT_CHANNELS) if parameters.sensor_rule == "channel_size" else 0.0

        self._router_pass = (1 - parameters.throttling_coverage * parameters.throttling.legitimate_loss) * (
            1 - parameters.failed_connection_coverage * parameters.failed_connection.legitimate_loss
        )
        self._backlog = 0.0
        self._overflowing = False

    def run(self) -> None:
        """Simulate to the horizon, filling `seconds`."""
        env = simpy.Environment()
        env.run(env.process(self._clock(env)))

    def _clock(self, env: simpy.Environment) -> Generator[simpy.Event, None, None]:
        p = self._p
        for now, legitimate in enumerate(self._demand()):
            infected = self.infected
            if self._watching:
                self._watch(now)
            if now == p.overload_start_s:
                self._start_overload(now)
            served = self._serve(now, legitimate)
            contacts = self._spread(now) if now >= p.spread_start_s else (0.0, 0.0)
            self.seconds.append(Second(now, infected, *contacts, self._chat_blocked, *served))
            yield env.timeout(1)

    def _demand(self) -> list[float]:
        p = self._p
        if self._streams.means:
            return [p.demand_per_s] * p.horizon_s
        return list(self._streams.generator("legitimate demand").poisson(p.demand_per_s, p.horizon_s).tolist())

    def _spread(self, now: int) -> tuple[float, float]:
        """Infected hosts contact others at random. Returns the contacts filtered, and those that pass."""
        p, before = self._p, self.infected
        excess = max(0.0, 1 - p.throttling.release_per_s / p.contact_rate_per_s)
        remembered = min(1.0, p.throttling.source_slots / max(before, 1))
        throttled = p.throttling_coverage * p.throttling.efficacy * excess * remembered
        contacts = p.contact_rate_per_s * before
        passed = contacts * (1 - throttled) * (1 - p.failed_connection_coverage * p.failed_connection.efficacy)
        self._pressure += passed / p.contact_space
        if self._streams.means:
            self.infected = p.initially_infected - len(self._resistances) * math.expm1(-self._pressure)
        else:
            self.infected = p.initially_infected + bisect_left(self._resistances, self._pressure)
        if self._trace and round(self.infected) > round(before):
            added = counted(round(self.infected) - round(before), "host")
            self._trace.event(now + 1, "Infection", f"takes {added}, making {round(self.infected):,}")
        return contacts - passed, passed

    def _watch(self, now: int) -> None:
        """A sensor that notices the control channel cuts off the members that it sees."""
        p = self._p
        if p.sensor_rule == "channel_size":
            noticing = [site for site in self._watching if site.visibility * self.infected > p.channel_threshold]
        elif now >= p.burst.first_s and (now - p.burst.first_s) % p.burst.period_s == 0:
            noticing = list(self._watching) if self.infected >= p.burst.visible_hosts else []
            self._chat_blocked = p.burst.chat_loss if noticing else 0.0
        else:
            return
        for site in noticing:
            self._watching.remove(site)
            self.tripped.append(site)
            seen = counted(round(site.visibility * self.infected), "member")
            self._trace.event(now, f"Sensor {site.site}", f"sees {seen} and blocks the control channel")

    def _start_overload(self, now: int) -> None:
        """The hosts that still hear their controller join the overload."""
        self.active_hosts = self.infected * (1 - max((site.visibility for site in self.tripped), default=0))
        self._trace.event(now, "Overload", f"begins, with {number(self.active_hosts)} hosts active")

    def _hostile_load(self, now: int) -> tuple[float, float, float]:
        """Hostile requests offered, those that reach the server, and the share of legitimate ones that SIM rejects."""
        p = self._p
        elapsed = now - p.overload_start_s
        each = min(p.overload_rate_per_s, p.overload_requests - elapsed * p.overload_rate_per_s)
        if elapsed < 0 or each <= 0 or not self.active_hosts:
            return 0.0, 0.0, 0.0
        offered = self.active_hosts * each
        arriving, rejected = offered * (1 - p.save_coverage * p.forged_share), 0.0
        if p.sim_filter and elapsed >= p.sim.delay_s:
            arriving *= 1 - p.sim.efficacy
            rejected = p.sim.legitimate_loss * min(1.0, (elapsed + 1) / p.sim.ramp_s)
            if elapsed == p.sim.delay_s:
                self._trace.event(now, "SIM filter", "starts rejecting unfamiliar sources")
        if not self._streams.means:
            arriving = self._streams.generator("hostile load").poisson(arriving)
        return offered, arriving, rejected

    def _serve(self, now: int, legitimate: float) -> tuple[float, float, float, float, float, float, float]:
        """Both kinds of request share the server's queue, and its overflow in proportion."""
        p = self._p
        offered, hostile, rejected = self._hostile_load(now)
        admitted = legitimate * self._router_pass * (1 - rejected)
        left_over = max(0.0, self._backlog + hostile + admitted - p.capacity_per_s)
        self._backlog = min(left_over, p.queue_requests)
        overflow = left_over - self._backlog
        if (overflow > 0) != self._overflowing:
            self._overflowing = overflow > 0
            self._trace.event(now, "Server", "overflows" if overflow else "stops overflowing")
        dropped = overflow * admitted / (hostile + admitted) if overflow else 0.0
        delay_ms = p.base_delay_ms + 1000 * self._backlog / p.capacity_per_s
        return offered, hostile, legitimate, legitimate - admitted, dropped, overflow, delay_ms

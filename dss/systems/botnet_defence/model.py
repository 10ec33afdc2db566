"""The model's declaration, and its metrics."""

from collections.abc import Mapping, Sequence

from dss.models.contract import Metric, Model, Picture
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.botnet_defence.outbreak import Outbreak, Second
from dss.systems.botnet_defence.parameters import BotnetParameters


class BotnetDefence(Model[BotnetParameters]):
    """Spread, control and overload by a botnet, after Kotenko, Konovalov and Shorov (2012)."""

    name = "botnet_defence"
    title = "Botnet defence (illustrative)"
    description = (
        "An illustrative abstraction in counts and rates: an infection spreads, joins a control channel and overloads "
        "a server, against the defences that an operator funds. Efficacies and costs are assumed, not measured."
    )
    time_unit = "s"
    parameters = BotnetParameters
    metrics = (
        Metric("infected_host_s", "Infection", "host-seconds", "Infected hosts, summed over every second of the run."),
        Metric("infected_at_overload", "Infected at the overload", "hosts", "When the overload begins."),
        Metric(
            "half_infected_s",
            "Half infected at",
            "s",
            "When half the vulnerable hosts are infected; the end of the run if they never are.",
            "higher",
        ),
        Metric("contacts_filtered", "Contacts filtered", "contacts", "Stopped at routers.", "higher"),
        Metric("contacts_passed", "Contacts missed", "contacts", "Made by infected hosts and not stopped."),
        Metric("sensors_tripped", "Sensors tripped", "sensors", "By the end of the run.", "higher"),
        Metric("active_hosts", "Active hosts", "hosts", "Infected hosts still under control when the overload begins."),
        Metric("hostile_requests", "Hostile requests", "requests", "Offered, before any filter."),
        Metric(
            "requests_served_pct",
            "Legitimate requests served",
            "%",
            "In the service window: neither blocked by a defence nor dropped by the server.",
            "higher",
        ),
        Metric("legitimate_blocked_pct", "Legitimate traffic blocked", "%", "Requests and chat, over the whole run."),
        Metric("chat_blocked_pct", "Chat blocked", "%", "Legitimate chat that sensors block, over the whole run."),
        Metric("overflow_s", "Server overflow", "s", "Seconds in which the server drops requests."),
        Metric("delay_ms", "Delay", "ms", "The mean over the service window."),
        Metric("cost_points", "Cost", "points", "The assumed cost of the defences."),
    )

    def replicate(self, parameters: BotnetParameters, streams: Streams, trace: Trace) -> Mapping[str, float]:
        outbreak = Outbreak(parameters, streams, trace)
        outbreak.run()
        if trace:
            for second in outbreak.seconds:
                trace.add("seconds", **second._asdict())
        return {name: float(value) for name, value in _metrics(parameters, outbreak).items()}

    def pictures(self, parameters: BotnetParameters, trace: Trace) -> Sequence[Picture]:
        from dss.systems.botnet_defence.pictures import pictures

        return pictures(parameters, trace)


def _metrics(p: BotnetParameters, outbreak: Outbreak) -> dict[str, float]:
    series = dict(zip(Second._fields, zip(*outbreak.seconds, strict=True), strict=True))
    window = slice(p.overload_start_s, p.overload_start_s + p.service_window_s)
    infected, offered, blocked = series["infected_hosts"], series["legitimate_offered"], series["legitimate_blocked"]
    lost = sum(blocked[window]) + sum(series["legitimate_dropped"][window])
    requests_blocked = sum(blocked) / (sum(offered) or 1)
    chat_blocked = sum(series["chat_blocked_share"]) / p.horizon_s
    half = p.vulnerable_hosts / 2
    return {
        "infected_host_s": sum(infected),
        "infected_at_overload": infected[p.overload_start_s],
        "half_infected_s": next((time for time, hosts in enumerate(infected) if hosts >= half), p.horizon_s),
        "contacts_filtered": sum(series["contacts_filtered"]),
        "contacts_passed": sum(series["contacts_passed"]),
        "sensors_tripped": len(outbreak.tripped),
        "active_hosts": outbreak.active_hosts,
        "hostile_requests": sum(series["hostile_offered"]),
        "requests_served_pct": 100 * (1 - lost / (sum(offered[window]) or 1)),
        "legitimate_blocked_pct": 100 * ((1 - p.chat_share) * requests_blocked + p.chat_share * chat_blocked),
        "chat_blocked_pct": 100 * chat_blocked,
        "overflow_s": sum(overflow > 0 for overflow in series["overflow"]),
        "delay_ms": sum(series["delay_ms"][window]) / p.service_window_s,
        "cost_points": p.cost_points,
    }

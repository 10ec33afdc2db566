"""The mill: five stands that roll until a set wears out, their racks of spares, and the transfer cars."""

from dss.common.formatting import amount
from dss.models.trace import Trace
from dss.sampling import Streams
from dss.systems.rolling_mill.coupling import Message, Side
from dss.systems.rolling_mill.parameters import ROLL_TYPES, WEEK_MIN, MillParameters, RollType
from dss.systems.rolling_mill.resources import Process, Slots, Tally


class Mill(Side):
    """Rolls until a set is due, changes it for one from the rack, and sends the worn set to the shop."""

    def __init__(self, parameters: MillParameters, streams: Streams, trace: Trace) -> None:
        super().__init__(parameters)
        env, self.trace = self.env, trace
        self._since = since = parameters.warm_up_weeks * WEEK_MIN
        self._trip_min = streams.sampler("car trips", parameters.car_trip_min)
        self._change_min = streams.sampler("roll changes", parameters.change_min)
        self.stands = Slots(env, 1, since)
        """Taken while the mill is rolling. One missing set halts all five stands."""
        self.cars = Slots(env, parameters.transfer_cars, since)
        self.racks = {k: Slots(env, parameters.rack_sets, since, parameters.racked_at_start(k)) for k in ROLL_TYPES}
        self.room_in_shop = Slots(env, parameters.entry_slots)
        """The shop's entry slots, as far as its messages have told."""
        self.life_left = {kind: parameters.life(kind) for kind in ROLL_TYPES}
        """Of the sets in the stands."""
        self.in_transit = dict.fromkeys(ROLL_TYPES, 0)
        """Sets that wait for a car, or ride on one."""
        self.intervals = {kind: Tally(env, since) for kind in ROLL_TYPES}
        self.blocked = Tally(env, since)
        self._stoppages: list[float] = []
        self._halted_at: float | None = None
        env.process(self._produce())
        self._note_racks()
        for kind in ROLL_TYPES:
            for _ in range(parameters.spares(kind) - parameters.fresh_at_start(kind)):
                env.process(self._send_to_shop(kind))

    def receive(self, message: Message) -> None:
        if message.what == "slots":
            self.room_in_shop.give(message.rolls)
        else:
            self.env.process(self._fetch(message.kind))

    def metrics(self) -> dict[str, float]:
        p, stoppages = self.parameters, self._stoppages + self._stoppage_so_far()
        return {
            "service_level_percent": 100 * self.stands.utilisation(),
            "stoppages_per_week": len(stoppages) / (p.horizon_weeks - p.warm_up_weeks),
            "longest_stoppage_h": max(stoppages, default=0.0) / 60,
            "rolls_owned": sum(kind.batch * (1 + p.spares(kind)) for kind in ROLL_TYPES),
            "blocked_min": self.blocked.mean(),
            "car_utilisation_percent": 100 * self.cars.utilisation(),
            **{f"{kind.key}_interval_min": self.intervals[kind].mean(otherwise=p.life(kind)) for kind in ROLL_TYPES},
            **{f"{kind.key}_spare_sets": self.racks[kind].mean_free() for kind in ROLL_TYPES},
        }

    def _stoppage_so_far(self) -> list[float]:
        waited = 0.0 if self._halted_at is None else self.env.now - max(self._halted_at, self._since)
        return [waited] if waited > 1e-9 else []

    def _produce(self) -> Process:
        while True:
            minutes = min(self.life_left.values())
            yield from self.stands.take()
            self._note_state("Rolling")
            yield self.env.timeout(minutes)
            self.stands.give()
            self.life_left = {kind: left - minutes for kind, left in self.life_left.items()}

            self._halted_at = self.env.now
            changes = [self.env.process(self._change(kind, why)) for kind, why in self._due().items()]
            self._note_state("Waiting for rolls")
            yield self.env.all_of(changes)
            self._stoppages += self._stoppage_so_far()
            self._halted_at = None
            self._note_state("Changing rolls")
            yield self.env.timeout(self._change_min())

    def _due(self) -> dict[RollType, str]:
        """The sets that come out now, with the reason for each."""
        parameters = self.parameters
        due = {kind: "worn out" for kind, left in self.life_left.items() if left < 1e-6}
        if parameters.mill == "detailed":
            for kind, left in self.life_left.items():
                if left < parameters.life(kind) * parameters.change_threshold_percent / 100:
                    due.setdefault(kind, "below the threshold")
            opened = {kind.stands for kind in due if not kind.work and parameters.coupled_changes}
            for kind in ROLL_TYPES:
                if kind.stands in opened:
                    due.setdefault(kind, "with the intermediate rolls")
        return {kind: due[kind] for kind in ROLL_TYPES if kind in due}

    def _change(self, kind: RollType, why: str) -> Process:
        rolled_min = self.parameters.life(kind) - self.life_left.pop(kind)
        self.intervals[kind].add(rolled_min)
        if self.trace:
            self._note(kind, f"come out after {amount(rolled_min, 'min')} of rolling, {why}")
        self.env.process(self._send_to_shop(kind))
        yield from self.racks[kind].take()
        self.life_left[kind] = self.parameters.life(kind)
        self.send(Message("slots", kind, kind.batch))
        self._note(kind, "go into the stands")
        self._note_racks()

    def _send_to_shop(self, kind: RollType) -> Process:
        """A full shop holds the set back, but not the car, which may be needed to bring fresh rolls."""
        self.in_transit[kind] += 1
        ready_at = self.env.now
        yield from self.room_in_shop.take(kind.batch)
        self.blocked.add(self.env.now - ready_at)
        yield from self.cars.take()
        minutes = self._trip_min()
        self.send(Message("rolls", kind, kind.batch), after_min=minutes)
        self._note(kind, "leave for the shop")
        yield self.env.timeout(minutes)
        self.cars.give()
        self.in_transit[kind] -= 1

    def _fetch(self, kind: RollType) -> Process:
        self.in_transit[kind] += 1
        yield from self.cars.take()
        yield self.env.timeout(self._trip_min())
        self.cars.give()
        self.in_transit[kind] -= 1
        self.racks[kind].give()
        self._note(kind, "reach the mill's rack")
        self._note_racks()

    def _note(self, kind: RollType, what: str) -> None:
        self.trace.event(self.env.now, kind.label, what)

    def _note_state(self, state: str) -> None:
        self.trace.add("mill", time=self.env.now, state=state)

    def _note_racks(self) -> None:
        if self.trace:
            self.trace.add("spare_sets", time=self.env.now, **{k.key: rack.free for k, rack in self.racks.items()})
